"""The lineage that a row proposes, with a person's edits and the parts that it refers to."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from taxcord.model.suffixes import without_suffixes
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Lineage, Part, identify, lowest_name
from taxcord.review.records import Records, join_known
from taxcord.review.tables import Row

# The taxon that `relabel` proposes for a leaf at a depth, or None if it proposes nothing.
Original = Callable[[str, int], str | None]

_PREFIX = re.compile(r"^(?:[a-z]{1,3}|D_\d+)__")


def parse_lineage(catalog: Catalog, row: Row, heading: str) -> Lineage:
    """A name for every rank. Names may hold semicolons, and a person may type prefixes."""
    parts, taxa = row[heading].rstrip("; ").split(";"), catalog.taxa
    for depth in range(len(taxa)):
        join_known(parts, depth, taxa[depth].punctuated)
    if len(parts) > len(taxa):
        raise row.stale(f"{heading!r} has {len(parts)} names, but the input has {len(taxa)} ranks")
    parts += [""] * (len(taxa) - len(parts))
    return tuple(_bare(catalog, depth, part) for depth, part in enumerate(parts))


def _bare(catalog: Catalog, depth: int, name: str) -> str:
    name = name.strip()
    return name if name in catalog.taxa[depth].punctuated else _PREFIX.sub("", name)


class Lineages:
    def __init__(
        self,
        catalog: Catalog,
        records: Records,
        splits: Sequence[tuple[Row, Change]],
        original: Original,
    ) -> None:
        self._catalog, self._records, self._original = catalog, records, original
        self.doubts: dict[Row, str] = {}  # what had to be assumed
        self._named: dict[tuple[int, str], list[tuple[Row, Change]]] = defaultdict(list)
        self._of_taxon: dict[tuple[int, str], list[tuple[Row, Change]]] = defaultdict(list)
        # Other rows use the name that taxcord wrote, and people edit `proposed` first.
        for heading in ("proposed_lineage", "proposed"):
            for row, split in splits:
                cell = row[heading] if heading == "proposed" else row[heading].rpartition(";")[2]
                self._named[split.depth, _bare(catalog, split.depth, cell)].append((row, split))
        for row, split in splits:
            self._of_taxon[split.depth, without_suffixes(split.current[-1])].append((row, split))

    def proposed_by(self, row: Row, subject: Change) -> Change:
        if subject.action == "move":
            lineage = self._moved(row, subject)
        else:
            lineage = self._reconciled(row, subject, subject.depth)[: len(subject.current)]
        if subject.action in ("split", "merge") and not lineage[-1]:
            raise row.error(f"a {subject.action} needs a name under 'proposed'")
        return self._with_parts(row, subject, lineage)

    def as_written(self, row: Row, subject: Change) -> Change:
        """By `proposed_lineage` alone."""
        lineage = parse_lineage(self._catalog, row, "proposed_lineage")[: len(subject.current)]
        return self._with_parts(row, subject, lineage)

    def is_original(self, row: Row, change: Change) -> bool:
        """Whether the row's id says that taxcord proposed this, whatever the parts are called."""
        members = self._records.written(row)
        return row["id"] == identify(change.action, change.current, change.unnamed, members)

    def _with_parts(self, row: Row, subject: Change, lineage: Lineage) -> Change:
        """A name that no row gives is a new taxon if a person typed it, and else a refused part."""
        made, orphans = list[Part](), list[Part]()
        for depth, name in enumerate(
            lineage[: subject.depth] if subject.action == "split" else lineage
        ):
            if not name or name in self._catalog.taxa[depth].by_name:
                continue
            if split := self._split_that_names(row, depth, name):
                made.append(Part(depth, split.id, split.current))
            elif origin := self._origin(subject, lineage[: depth + 1]):
                orphans.append(Part(depth, "", origin))
        change = replace(subject, proposed=lineage, parts=(*made, *orphans))
        if not orphans or self.is_original(row, change):
            return change
        typed, lowest = replace(change, parts=tuple(made)), max(one.depth for one in change.parts)
        is_part = _mentions(row["explanation"], lineage[lowest]) and not self.is_original(
            row, typed
        )
        return change if is_part else typed

    def _split_that_names(self, row: Row, depth: int, name: str) -> Change | None:
        named = self._named.get((depth, name), [])
        found = [split for other, split in named if other.file == row.file]
        if not found and (stem := without_suffixes(name)) != name:
            found = [
                split
                for other, split in self._of_taxon.get((depth, stem), [])
                if other.file == row.file and _was_called(other, split, name)
            ]
        if not named and len(found) > 1:
            raise row.error(f"{name!r} could be several parts that were renamed; give its new name")
        return next(iter(found or [split for _, split in named]), None)

    def _origin(self, subject: Change, lineage: Lineage) -> Lineage:
        """The taxon that a name with a suffix would be a part of, if there is just one."""
        depth, stem = len(lineage) - 1, without_suffixes(lineage[-1])
        if stem == lineage[-1]:
            return ()
        if without_suffixes(subject.current[depth]) == stem:
            return subject.current[: depth + 1]
        found = self._catalog.find((*lineage[:-1], stem)) or self._catalog.find(
            ("",) * depth + (stem,)
        )
        return self._catalog.names_of(found[0]) if len(found) == 1 else ()

    def _moved(self, row: Row, subject: Change) -> Lineage:
        """`proposed` is the new parent, which may be several ranks up."""
        written = parse_lineage(self._catalog, row, "proposed_lineage")[: subject.depth]
        named = [depth for depth, name in enumerate(written) if name]
        known = [
            depth
            for depth, taxa in enumerate(self._catalog.taxa[: subject.depth])
            for name in [_bare(self._catalog, depth, row["proposed"])]
            if name in taxa.by_name or (name and (depth, name) in self._named)
        ]
        if not subject.depth or not (named or row["proposed"] or row["proposed_lineage"]):
            raise row.error("a move needs a parent under 'proposed'")
        if row["proposed_lineage"] and lowest_name(written) == row["proposed"]:
            return (*written, subject.current[-1])
        depth = (known or named or [subject.depth - 1])[-1]
        return (*self._reconciled(row, subject, depth)[: subject.depth], subject.current[-1])

    def _reconciled(self, row: Row, subject: Change, depth: int) -> Lineage:
        """`proposed` and `proposed_lineage` say the same, until a person edits just one."""
        catalog, current = self._catalog, subject.current
        written, name = (
            parse_lineage(catalog, row, "proposed_lineage"),
            _bare(catalog, depth, row["proposed"]),
        )
        has_lineage = any(written) or ("proposed_lineage" in row.cells and not name)
        if has_lineage and ("proposed" not in row.cells or written[depth] == name):
            return written
        if has_lineage and self._lineage_was_edited(row, subject, depth, written, name):
            return written
        parents = (written if has_lineage else current)[:depth]
        if subject.action != "split" and name in catalog.taxa[depth].by_name:
            parents = self._parents_of(row, name, parents, current[:depth])
        return (*parents, name, *[""] * (len(written) - depth - 1))

    def _lineage_was_edited(
        self, row: Row, subject: Change, depth: int, written: Lineage, name: str
    ) -> bool:
        if row["id"] and subject.action != "split":
            return not self.is_original(row, self.as_written(row, subject))
        if row["id"] and (edited := _is_suffixed(subject, name)) != _is_suffixed(
            subject, written[depth]
        ):
            return edited or not name
        if subject.action == "relabel":
            # Whichever cell names a taxon that the input lacks is not what relabel wrote.
            is_known = not name or name in self._catalog.taxa[depth].by_name
            if is_known != self._catalog.is_known(written):
                return is_known
            original = self._original(subject.members[0], depth)
            if original is not None and original in (name, written[depth]):
                return original == name
        if name:
            self.doubts[row] = (
                f"'proposed' says {name!r} and 'proposed_lineage' {written[depth]!r};"
                f" taking {name!r} (to choose the other, put it in both)"
            )
        return not name

    def _parents_of(self, row: Row, name: str, *likely: Lineage) -> Lineage:
        for parents in (*likely, ("",) * len(likely[0])):
            if len(found := self._catalog.find((*parents, name))) == 1:
                return self._catalog.names_of(found[0][:-1])
        raise row.error(f"several taxa are called {name!r}; spell out 'proposed_lineage'")


def is_named_by_taxcord(split: Change) -> bool:
    return _is_suffixed(split, split.name)


def _is_suffixed(split: Change, name: str) -> bool:
    taxon = split.current[-1]
    return name != taxon and without_suffixes(name) == without_suffixes(taxon)


def _mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text))


def _was_called(row: Row, split: Change, name: str) -> bool:
    """With both cells of a split edited, only its explanation still has the name it was given."""
    if advice := row["explanation"].rpartition("Call ")[2]:  # before that, a neighbor may be named
        return _mentions(advice, name) and not _mentions(advice, row["proposed"])
    return not _is_suffixed(split, row["proposed"])
