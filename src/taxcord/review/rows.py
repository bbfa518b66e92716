"""The change that a row of a reviewed table stands for, and whether it still fits the input."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, cast, get_args

from taxcord.model.errors import InputError
from taxcord.model.rank_names import plain
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Action, Change, Lineage, spell_lineage
from taxcord.review.lineages import Lineages, Original, parse_lineage
from taxcord.review.records import Records
from taxcord.review.tables import Row, Table, read_table

_SAYS_NO = ("no", "false", "0")


def read_tables(
    catalog: Catalog, tables: Sequence[Any], encoding: str | None, role: str
) -> list[Table]:
    """A table that is no file is called by its role, with a number if there are several."""
    na_is_name = bool(tables) and (
        catalog.rows_named(["NA"])[0] >= 0 or any("NA" in taxa.by_name for taxa in catalog.taxa)
    )
    return [
        read_table(
            table, encoding, na_is_name=na_is_name, name=f"{role} {n}" if len(tables) > 1 else role
        )
        for n, table in enumerate(tables, 1)
    ]


class Interpreter:
    def __init__(self, catalog: Catalog, rows: Sequence[Row]) -> None:
        self._catalog, self._ranks = catalog, catalog.taxonomy.ranks
        self.records = Records(catalog, rows)
        self._subjects: dict[Row, Change] = {}
        splits = []
        for row in rows:
            if row["action"].lower() == "split":
                with suppress(InputError):
                    splits.append((row, self.subject(row)))
        self.lineages = Lineages(catalog, self.records, splits, _proposals_of_relabel(catalog))

    def subject(self, row: Row) -> Change:
        """The taxon and the leaves that the row is about, with no lineage yet. They may be gone.

        Its id stands for just that much, so that the same split is one in any table.
        """
        if row not in self._subjects:
            action, depth, written = self._action(row), self._depth(row), self._members(row)
            members = tuple(dict.fromkeys(map(self.records.today, written)))
            current = parse_lineage(self._catalog, row, "current_lineage")
            if action in ("split", "merge", "move"):
                current = (*current[:depth], row["taxon"])
                if not row["current_lineage"] and len(found := self._taxa(row, current)) == 1:
                    current = self._catalog.lineage_of(depth, found[0])
            elif not row["current_lineage"] and (record := self.records.find(written[0])) >= 0:
                current = self._catalog.taxonomy.lineage(record)
            self._subjects[row] = Change(action, depth, current, (), members, source=row.source)
        return self._subjects[row]

    def present(self, row: Row) -> list[int]:
        """The rows in the catalog of those of its leaves that are still there, however labeled."""
        subject = self.subject(row)
        if subject.members:
            found = map(self.records.find, self.records.written(row))
            return [record for record in found if record >= 0]
        taxa = self._taxa(row, subject.current) or self._catalog.taxa[subject.depth].by_name.get(
            row["taxon"], []
        )
        leaves = (self._catalog.leaves_of(replace(subject, taxon=taxon)) for taxon in taxa)
        return [record for some in leaves for record in some.tolist()]

    def fitting(self, row: Row, *, to_drop: bool = False) -> Change:
        """The subject, if the input has it as the row says. What is to be dropped may have left."""
        subject, names = self.subject(row), self.records.written(row)
        records = list(map(self.records.find, names))
        to_drop |= row.proposes_drop  # the screen of `curate` keeps such records off the tree
        gone = [
            name
            for name, record in zip(names, records, strict=True)
            if record < 0 or not (to_drop or self._catalog.on_tree[record])
        ]
        if gone and (not to_drop or len(gone) == len(names)):
            raise row.stale(f"the tree has no leaf {gone[0]!r}")
        if subject.is_of_leaf:
            self._check_leaf(row, subject, records[0])
            return subject
        records = [record for record in records if record >= 0]
        members = tuple(self._catalog.taxonomy.row_names[record] for record in sorted(set(records)))
        return replace(subject, members=members, taxon=self._taxon(row, subject, records))

    def change(self, row: Row) -> Change:
        """What the row proposes, with the edits that were made to it."""
        change = self.lineages.proposed_by(row, self.fitting(row))
        is_original = self.lineages.is_original(row, change)
        if (
            change.action == "split"
            and change.depth
            and not (row["proposed_lineage"] or is_original)
        ):
            self._do_without_parent(row)
        if is_original or change.parts:
            self._check_destination(row, change, is_original)
        if change.action == "split" and not row["id"]:
            found = self._catalog.find((*change.proposed[:-1], change.current[-1]))
            return replace(change, loose=change.taxon in [colors[-1] for colors in found])
        return replace(change, loose=change.action == "move" and bool(change.members))

    def _do_without_parent(self, row: Row) -> None:
        if row["id"] or row["current_lineage"] or row["confidence"]:  # revise wrote it
            raise row.error("a split needs its 'proposed_lineage', which says where the part goes")
        self.lineages.doubts[row] = "with no 'proposed_lineage', the part keeps its taxon's parent"

    def _check_destination(self, row: Row, change: Change, is_original: bool) -> None:
        """A taxon that has left the input must not come back as a new one."""
        lineage = change.proposed if change.action != "split" else change.proposed[:-1]
        while lineage and lineage[-1] in ("", change.current[len(lineage) - 1]):
            lineage = lineage[:-1]
        parts = {part.depth: part.origin for part in change.parts}
        wanted = list(parts.values())
        if is_original and len(lineage) - 1 not in parts:
            wanted.append(lineage)
        for lineage in filter(None, wanted):
            if not self._catalog.find(lineage):
                raise row.stale(f"the input no longer has {spell_lineage(lineage)!r}")

    def _action(self, row: Row) -> Action:
        if row.command != "revise":
            return "relabel" if row.command == "relabel" else "drop"
        if row["action"].lower() not in get_args(Action):
            raise row.error(
                f"the action {row['action']!r} is not split, merge, move, relabel or drop"
            )
        return cast(Action, row["action"].lower())

    def _depth(self, row: Row) -> int:
        names = [rank.name for rank in self._ranks]
        if "rank" not in row.cells:
            return 0
        for spell in (str, plain):
            if spell(row["rank"]) in (spelled := list(map(spell, names))):
                return spelled.index(spell(row["rank"]))
        raise row.stale(f"the input has no rank {row['rank']!r}, only {', '.join(names)}")

    def _members(self, row: Row) -> list[str]:
        names, action = self.records.written(row), row["action"].lower()
        if not names and (row["whole_taxon"].lower() in _SAYS_NO or action == "split"):
            raise row.error("this row is about a part of its taxon, but lists no members")
        if names and row["leaves"].isdecimal() and int(row["leaves"]) != len(names):
            raise row.error(
                f"'leaves' says {row['leaves']}, but {len(names):,} members are listed; if the list"
                " was edited, correct the number, or else bring back the rows that continue it"
            )
        if action in ("relabel", "drop") and len(names) != 1:
            raise row.error(f"a row of {action} names one leaf, not {len(names)}")
        return names

    def _check_leaf(self, row: Row, subject: Change, record: int) -> None:
        name, lineage = subject.members[0], self._catalog.taxonomy.lineage(record)
        heading, own = "current" if row.command == "relabel" else "taxon", lineage[subject.depth]
        if row["current_lineage"]:
            if not self.records.has_lineage(record, row["current_lineage"]):
                found = f"{spell_lineage(lineage)!r} in the input, not {row['current_lineage']!r}"
                raise row.stale(f"{name!r} has the lineage {found}")
        elif "rank" in row.cells and row.cells.get(heading, own) != own:
            found = f"{own!r} in the input, not {row[heading]!r}"
            raise row.stale(f"the {row['rank']} of {name!r} is {found}")

    def _taxa(self, row: Row, lineage: Lineage) -> list[int]:
        """Those that fit the lineage or, of several, the one that holds the first member."""
        colors = [found[-1] for found in self._catalog.find(lineage)]
        for record in map(self.records.find, self.records.written(row)):
            if (
                record >= 0
                and (own := int(self._catalog.colors[len(lineage) - 1, record])) in colors
            ):
                return [own]
        return colors

    def _taxon(self, row: Row, subject: Change, records: list[int]) -> int:
        depth, name = subject.depth, row["taxon"]
        if name not in self._catalog.taxa[depth].by_name:
            raise row.stale(f"the input has no {self._ranks[depth].name} {name!r}")
        if not (colors := self._taxa(row, subject.current)):
            parents = spell_lineage(subject.current[:-1])
            raise row.stale(f"in the input, {name!r} is not in {parents!r}")
        for record in records:
            if self._catalog.colors[depth, record] != colors[0]:
                leaf = self._catalog.taxonomy.row_names[record]
                raise row.stale(f"in the input, {leaf!r} is no member of {name!r}")
        if len(colors) > 1:
            raise row.error(
                f"several taxa are called {name!r}, and 'current_lineage' fits them all"
            )
        return colors[0]


def subject_name(row: Row) -> str:
    """Such as `split Bacillus`, for messages."""
    if row.command == "revise" and row["action"] not in ("relabel", "drop"):
        return f"{row['action']} {row['taxon']}"
    return row["leaf"] or row["members"]


def _proposals_of_relabel(catalog: Catalog) -> Original:
    """In a table without ids, only running `relabel` again shows which of two cells was edited."""

    @cache
    def proposals() -> dict[str, Lineage]:
        from taxcord.cut.answers import Settings
        from taxcord.cut.per_rank import find_discord
        from taxcord.repair.records.propose import propose

        found = propose(find_discord(catalog.dataset, Settings()), 0, unlabeled=True)
        return {one.change.members[0]: one.change.proposed for one in found.proposals.values()}

    return lambda leaf, depth: proposals()[leaf][depth] if leaf in proposals() else None
