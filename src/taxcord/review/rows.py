"""What a row of a reviewed table means for this input, if it still fits."""

import re
from collections.abc import Callable, Container
from functools import cached_property
from typing import cast

import numpy as np

from taxcord.model.dataset import Dataset
from taxcord.model.messages import warn
from taxcord.model.rank_names import plain
from taxcord.repair.catalog import Catalog, Groups
from taxcord.repair.change import MEMBER_SEPARATOR, Action, Change, Lineage, spell_lineage
from taxcord.review.tables import Proposal

# The taxon that `relabel` proposes for a leaf at a depth, or None if it proposes nothing.
Original = Callable[[int, int], str | None]

_PREFIX = re.compile(r"^(?:[a-z]{1,3}|D_\d+)__")
_SAYS_NO = ("no", "false", "0")


class Interpreter:
    def __init__(self, dataset: Dataset, original: Original) -> None:
        self._taxonomy, self._original = dataset.taxonomy, original
        self._names = dataset.tree.leaf_names
        self._catalog = Catalog(dataset.source_taxonomy)
        self._leaves_by_depth: dict[int, Groups] = {}

    def action(self, row: Proposal) -> Action:
        if row.command != "revise":
            return "relabel" if row.command == "relabel" else "drop"
        if row["action"].lower() not in ("split", "merge", "move", "relabel"):
            raise row.error(f"the action {row['action']!r} is not split, merge, move or relabel")
        return cast(Action, row["action"].lower())

    def subject(self, row: Proposal) -> Change:
        """The taxon and the leaves that the row is about, with no lineage yet."""
        action, depth = self.action(row), self._depth(row)
        leaves = self._listed_leaves(row)
        if action in ("relabel", "drop"):
            if len(leaves) != 1:
                raise row.error(f"a row of relabel names one leaf, not {len(leaves)}")
            self._check_leaf(row, leaves[0], depth)
            return Change(action, depth, -1, (), leaves, row.source)
        taxon = self._taxon(row, depth, leaves)
        return Change(action, depth, taxon, (), leaves, row.source)

    def all_leaves(self, subject: Change) -> tuple[int, ...]:
        if subject.leaves:
            return subject.leaves
        if subject.depth not in self._leaves_by_depth:
            colors = self._taxonomy.ranks[subject.depth].colors
            self._leaves_by_depth[subject.depth] = Groups(colors)
        return tuple(self._leaves_by_depth[subject.depth][subject.taxon].tolist())

    def lineage(self, row: Proposal, subject: Change) -> Lineage:
        """What the row proposes, with the edits that were made to it."""
        if subject.action == "relabel":
            current = self._taxonomy.lineage(subject.leaves[0])
            return self._reconciled(row, subject, subject.depth, current)
        current = self._catalog.lineage_of(subject.depth, subject.taxon)
        if subject.action == "move":
            return self._moved(row, subject, current)
        lineage = self._reconciled(row, subject, subject.depth, current)
        if not lineage[subject.depth]:
            raise row.error(f"a {subject.action} needs a name under 'proposed'")
        return lineage[: subject.depth + 1]

    def _depth(self, row: Proposal) -> int:
        names = [rank.name for rank in self._taxonomy.ranks]
        if "rank" not in row.cells:
            return 0
        for spell in (str, plain):
            if spell(row["rank"]) in (spelled := list(map(spell, names))):
                return spelled.index(spell(row["rank"]))
        raise row.error(f"the input has no rank {row['rank']!r}, only {', '.join(names)}")

    @cached_property
    def _leaves(self) -> dict[str, int]:
        return {name: leaf for leaf, name in enumerate(self._names)}

    @cached_property
    def _numbered_leaves(self) -> dict[float, list[int]]:
        numbers, leaves = self._names.numbers(), dict[float, list[int]]()
        for leaf in np.flatnonzero(np.isfinite(numbers)).tolist():
            leaves.setdefault(float(numbers[leaf]), []).append(leaf)
        return leaves

    def _leaf(self, row: Proposal, name: str) -> int:
        """A spreadsheet makes 7 of the name 007, and 1280.1 of 1280.10."""
        try:
            alike = self._numbered_leaves.get(float(name.replace(",", ".")), [])
        except ValueError:
            alike = []
        if len(alike) > 1 and "current_lineage" in row.cells:
            fitting = [leaf for leaf in alike if self._has_lineage(leaf, row["current_lineage"])]
            alike = fitting if len(fitting) == 1 else alike
        if len(alike) == 1:
            return alike[0]
        if name in self._leaves:
            return self._leaves[name]
        raise row.error(f"the tree has no leaf {name!r}")

    def _listed_leaves(self, row: Proposal) -> tuple[int, ...]:
        if row.command != "revise":
            return (self._leaf(row, row["leaf"]),)
        cells = filter(None, [row["members"], *row.more_members])
        names = [name for cell in cells for name in self._split_members(cell)]
        if not names and (row["whole_taxon"].lower() in _SAYS_NO or row["action"] == "split"):
            raise row.error("this row is about a part of its taxon, but lists no members")
        if names and row["leaves"].isdecimal() and int(row["leaves"]) != len(names):
            raise row.error(
                f"'leaves' says {row['leaves']}, but {len(names):,} members are listed; if the list"
                " was edited, correct the number, or else bring back the rows that continue it"
            )
        return tuple(sorted({self._leaf(row, name) for name in names}))

    def _split_members(self, cell: str) -> list[str]:
        parts, names = cell.split(MEMBER_SEPARATOR[0]), list[str]()
        while len(names) < len(parts):
            _join_known(parts, len(names), self._leaves)
            names.append(parts[len(names)].strip())
        return list(filter(None, names))

    def _has_lineage(self, leaf: int, text: str) -> bool:
        return _tight(spell_lineage(self._taxonomy.lineage(leaf))) == _tight(text)

    def _check_leaf(self, row: Proposal, leaf: int, depth: int) -> None:
        name, lineage = self._names[leaf], self._taxonomy.lineage(leaf)
        heading = "current" if row.command == "relabel" else "taxon"
        if row["current_lineage"]:
            if not self._has_lineage(leaf, row["current_lineage"]):
                found = f"{spell_lineage(lineage)!r} in the input, not {row['current_lineage']!r}"
                raise row.error(f"{name!r} has the lineage {found}")
        elif "rank" in row.cells and row.cells.get(heading, lineage[depth]) != lineage[depth]:
            found = f"{lineage[depth]!r} in the input, not {row[heading]!r}"
            raise row.error(f"the {row['rank']} of {name!r} is {found}")

    def _taxon(self, row: Proposal, depth: int, leaves: tuple[int, ...]) -> int:
        rank, name = self._taxonomy.ranks[depth], row["taxon"]
        if name not in self._catalog.taxa[depth].by_name:
            raise row.error(f"the input has no {rank.name} {name!r}")
        parents = self._parse(row, "current_lineage")[:depth]
        colors = self._catalog.find((*parents, name))
        if not colors:
            raise row.error(f"in the input, {name!r} is not in {spell_lineage(parents)!r}")
        if leaves and rank.colors[leaves[0]] in colors:
            colors = [int(rank.colors[leaves[0]])]
        for leaf in leaves:
            if rank.colors[leaf] != colors[0]:
                raise row.error(f"in the input, {self._names[leaf]!r} is no member of {name!r}")
        if len(colors) > 1:
            raise row.error(
                f"several taxa are called {name!r}, and 'current_lineage' fits them all"
            )
        return colors[0]

    def _parse(self, row: Proposal, heading: str) -> Lineage:
        """A name for every rank. Names may hold semicolons, and a person may type prefixes."""
        parts, taxa = row[heading].rstrip("; ").split(";"), self._catalog.taxa
        for depth in range(len(taxa)):
            _join_known(parts, depth, taxa[depth].by_name)
        if len(parts) > len(taxa):
            cause = f"has {len(parts)} names, but the input has {len(taxa)} ranks"
            raise row.error(f"{heading!r} {cause}")
        parts += [""] * (len(taxa) - len(parts))
        return tuple(self._bare(depth, part) for depth, part in enumerate(parts))

    def _bare(self, depth: int, name: str) -> str:
        name = name.strip()
        return name if name in self._catalog.taxa[depth].by_name else _PREFIX.sub("", name)

    def _moved(self, row: Proposal, subject: Change, current: Lineage) -> Lineage:
        """`proposed` is the new parent, which may be several ranks up."""
        written = self._parse(row, "proposed_lineage")[: subject.depth]
        named = [depth for depth, name in enumerate(written) if name]
        known = [
            depth
            for depth, taxa in enumerate(self._catalog.taxa[: subject.depth])
            if self._bare(depth, row["proposed"]) in taxa.by_name
        ]
        if not subject.depth or not (named or row["proposed"]):
            raise row.error("a move needs a parent under 'proposed'")
        as_written = named and written[named[-1]] == row["proposed"]
        depth = (named if as_written else known or named or [subject.depth - 1])[-1]
        parents = self._reconciled(row, subject, depth, current)[: subject.depth]
        return (*parents, current[subject.depth])

    def _reconciled(self, row: Proposal, subject: Change, depth: int, current: Lineage) -> Lineage:
        """`proposed` and `proposed_lineage` say the same, until a person edits just one."""
        written, name = self._parse(row, "proposed_lineage"), self._bare(depth, row["proposed"])
        has_lineage = any(written) or ("proposed_lineage" in row.cells and not name)
        if has_lineage and ("proposed" not in row.cells or written[depth] == name):
            return written
        if has_lineage and self._lineage_was_edited(row, subject, depth, written, name):
            return written
        parents = (written if has_lineage else current)[:depth]
        if subject.action != "split" and name in self._catalog.taxa[depth].by_name:
            parents = self._parents_of(row, name, parents, current[:depth])
        return (*parents, name, *[""] * (len(written) - depth - 1))

    def _lineage_was_edited(
        self, row: Proposal, subject: Change, depth: int, written: Lineage, name: str
    ) -> bool:
        if subject.action == "relabel":
            # Whichever cell names a taxon that the input lacks is not what relabel wrote.
            is_known = not name or name in self._catalog.taxa[depth].by_name
            if is_known != self._catalog.is_known(written):
                return is_known
            original = self._original(subject.leaves[0], depth)
            if original is not None and original in (name, written[depth]):
                return original == name
        if name:
            warn(
                f"{row.source}: 'proposed' says {name!r} and 'proposed_lineage' {written[depth]!r};"
                f" taking {name!r} (to choose the other, put it in both)"
            )
        return not name

    def _parents_of(self, row: Proposal, name: str, *likely: Lineage) -> Lineage:
        depth = len(likely[0])
        for parents in (*likely, ("",) * depth):
            if len(colors := self._catalog.find((*parents, name))) == 1:
                return self._catalog.lineage_of(depth, colors[0])[:depth]
        raise row.error(f"several taxa are called {name!r}; spell out 'proposed_lineage'")


def _join_known(parts: list[str], place: int, known: Container[str]) -> None:
    """Undo the cutting of a known name that holds semicolons and begins at `place`."""
    for end in range(min(len(parts), place + 10), place + 1, -1):
        if (name := ";".join(parts[place:end]).strip()) in known:
            parts[place:end] = [name]
            return


def _tight(lineage: str) -> str:
    return re.sub(r"\s*;\s*", ";", lineage).rstrip(";")
