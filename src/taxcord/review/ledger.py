"""Earlier decisions, carried over to the proposals of a later run.

A row is about a proposal if it has its id, or its leaf, or its taxon and some of its members. Its
decision is carried only if the substance is the same too: the same destination, and much the same
leaves.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, zip_longest

from taxcord.model.errors import InputError
from taxcord.model.messages import counted, note
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Contradiction, lowest_name
from taxcord.repair.names import name_parts, renamed
from taxcord.review.cautions import few
from taxcord.review.lineages import is_named_by_taxcord
from taxcord.review.rows import Interpreter, subject_name
from taxcord.review.tables import Row

# A decision was made for the leaves that the person saw. It is carried to a few more or fewer.
_MOST_DRIFT = 0.25  # of those that she saw


@dataclass(frozen=True, eq=False)
class Entry:
    """A proposed change in the light of the ledger. Parts have the names that they were given."""

    proposed: Change
    edited: Change
    decision: str = ""
    notes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Carried:
    entries: list[Entry]  # one for each change
    new: int = 0  # the changes that no earlier row is about
    # The rows with a person's work in them that found their change otherwise, and not at all.
    changed: Sequence[Row] = ()
    stale: Sequence[Row] = ()

    @classmethod
    def nothing(cls, changes: Iterable[Change]) -> "Carried":
        return cls([Entry(change, change) for change in changes])

    @property
    def note_headings(self) -> list[str]:
        return list(dict.fromkeys(chain.from_iterable(entry.notes for entry in self.entries)))

    def tell(self, files: str) -> None:
        carried = sum(bool(entry.decision) for entry in self.entries)
        note(
            f"decisions from {files}: {carried:,} carried, {self.new:,} new,"
            f" {len(self.changed):,} changed, {len(self.stale):,} stale;"
            f" {counted(len(self.entries) - carried, 'row is', 'rows are')} left to decide"
        )
        for rows, cause in (
            (self.changed, "changed, so decide again"),
            (self.stale, "stale, as nothing like it is proposed"),
        ):
            if rows:
                lines = [
                    f"{one.source}: {subject_name(one)} ({one.word or 'edited'})" for one in rows
                ]
                note(f"{cause}:{few(lines)}")


class Ledger:
    def __init__(self, catalog: Catalog, rows: Sequence[Row], latest: Sequence[Row] = ()) -> None:
        """Two rows must not decide a change differently, unless one is among the `latest`."""
        self._catalog, self._latest = catalog, set(latest)
        self._rows = [*rows, *latest]
        self._ids = {row["id"] for row in self._rows}
        self._interpreter = Interpreter(catalog, self._rows)
        self._earlier: dict[Row, Change] = {}
        for row in self._rows:
            with suppress(InputError):
                subject = self._interpreter.subject(row)
                is_drop = subject.action == "drop"
                lineages = self._interpreter.lineages
                self._earlier[row] = subject if is_drop else lineages.proposed_by(row, subject)

    def holds_work(self, row: Row) -> bool:
        """Whether a person has decided, annotated or edited the row."""
        if row.word or any(row.notes.values()) or row in self._interpreter.lineages.doubts:
            return True
        if (change := self._earlier.get(row)) is None or change.action == "drop":
            return False
        if change.action == "split" and not is_named_by_taxcord(change):
            return True
        return bool(row["id"]) and not self._interpreter.lineages.is_original(row, change)

    def carry(self, changes: Sequence[Change]) -> Carried:
        by_id, by_subject = {one.id: one for one in changes}, defaultdict(list)
        for change in changes:
            by_subject[_subject(change)].append(change)
        related: dict[Row, Change] = {}
        for row, earlier in self._earlier.items():
            alike = by_subject.get(_subject(earlier), [])
            own = by_id.get(row["id"])
            if found := own if own in alike else _nearest(earlier, alike):
                related[row] = found
        # By the id of an earlier split, that of the one that makes the same part now.
        parts = {
            self._earlier[row].id: change.id
            for row, change in related.items()
            if change.action == "split"
            and (row["id"] == change.id or _share_most(self._earlier[row], change))
        }
        same: dict[Row, Change] = {}
        # Taxa that differ only by their tax ids can have changes that no row tells apart.
        with_id = Counter(change.id for change in changes)
        for row, change in related.items():
            if with_id[change.id] == 1 and (edited := self._carried(row, change, parts)):
                same[row] = edited
        names = self._names(changes, parts)
        rows_of = defaultdict(list)
        for row in same:
            rows_of[related[row].id].append(row)
        entries = [self._entry(one, rows_of[one.id], same, names) for one in changes]
        lost = [row for row in self._rows if row not in same and self.holds_work(row)]
        seen = {change.id for change in related.values()}
        return Carried(
            entries,
            new=sum(change.id not in seen for change in changes),
            changed=[row for row in lost if row in related],
            stale=[row for row in lost if row not in related],
        )

    def _carried(self, row: Row, change: Change, parts: Mapping[str, str]) -> Change | None:
        """The change with the row's edits, if the row was made for the same in substance."""
        earlier = self._earlier[row]
        if change.action == "drop":
            return change
        if row["id"] == change.id and change.members:
            change = replace(change, members=self._edited_members(earlier, change))
        elif not self._has_same_leaves(row, earlier, change):
            return None
        known = (replace(one, split=parts.get(one.split, "?")) for one in earlier.parts)
        earlier = replace(earlier, parts=tuple(known))
        agrees = _substance(earlier) == _substance(change)
        if not self._was_made_for(row, earlier, change, agrees=agrees):
            return None
        edited = replace(change, proposed=earlier.proposed, parts=earlier.parts, colors=())
        return change if agrees else edited

    def _edited_members(self, earlier: Change, change: Change) -> tuple[str, ...]:
        rows = self._catalog.rows_named(earlier.members).tolist()
        pairs = zip(earlier.members, rows, strict=True)
        members = tuple(name for name, row in pairs if row >= 0 and self._catalog.on_tree[row])
        return members if set() < set(members) != set(change.members) else change.members

    def _was_made_for(self, row: Row, earlier: Change, change: Change, *, agrees: bool) -> bool:
        """Whether the row had the change's destination before anyone edited it."""
        lineages = self._interpreter.lineages
        if not row["id"]:  # then only a cell that was left alone can tell
            written = lineages.as_written(row, earlier)
            is_edited = any(written.proposed) and written.name != row["proposed"]
            has_a_cell = change.name == row["proposed"] or change.unnamed == written.unnamed
            return agrees or (is_edited and has_a_cell)
        if lineages.is_original(row, earlier):
            # An id does not tell parts apart. If the table had both, a person chose the other.
            had_both = all(part.split in self._ids for part in (*earlier.parts, *change.parts))
            return agrees or (row["id"] == change.id and had_both)
        # An id that does not fit a list of members may mean that the list was edited.
        return (
            row["id"] == change.id
            or lineages.is_original(row, replace(change, current=earlier.current))
            or (agrees and (change.action == "relabel" or not change.members))
        )

    def _has_same_leaves(self, row: Row, earlier: Change, change: Change) -> bool:
        """No leaf that is still there has left a list, and none is dropped unseen."""
        if not change.members:
            count = len(self._catalog.leaves_of(change))
            return (
                row.word != "drop" or not row["leaves"].isdecimal() or count <= int(row["leaves"])
            )
        seen, now = set(earlier.members), set(change.members)
        gone, gained = self._catalog.rows_named(seen - now), len(now - seen)
        if self._catalog.on_tree[gone[gone >= 0]].any() or (gained and row.word == "drop"):
            return False
        return len(gone) + gained <= _MOST_DRIFT * len(seen)

    def _names(self, changes: Sequence[Change], parts: Mapping[str, str]) -> dict[str, str]:
        """A part keeps its name, and the name of one that was decided on goes to no other."""
        given, holders, reserved = dict[str, str](), dict[str, str](), list[str]()
        splits = [(row, one) for row, one in self._earlier.items() if one.action == "split"]
        for row, split in sorted(splits, key=lambda pair: self._weight(pair[0])):
            if split.id in parts:
                if is_named_by_taxcord(split):  # two runs may have given one suffix to two parts
                    given.pop(holders.get(split.name, ""), None)
                given[parts[split.id]], holders[split.name] = split.name, parts[split.id]
            reserved += [split.name] * self.holds_work(row)
        if not splits:
            return {}
        in_use = chain(reserved, *(taxa.by_name for taxa in self._catalog.taxa))
        return name_parts([one for one in changes if one.action == "split"], given, in_use)

    def _weight(self, row: Row) -> tuple[bool, bool, bool]:
        return self.holds_work(row), bool(row.word), row in self._latest

    def _entry(
        self, change: Change, rows: list[Row], same: Mapping[Row, Change], names: Mapping[str, str]
    ) -> Entry:
        proposed = renamed(change, names)
        if not rows:
            return Entry(proposed, proposed)
        *others, row = rows = sorted(rows, key=self._weight)
        for other in others if row not in self._latest else ():
            if other.word and self._verdict(other, same[other]) != self._verdict(row, same[row]):
                subject = change.members[0] if change.is_of_leaf else change.current[-1]
                pair = self._earlier[other], self._earlier[row]
                raise InputError(str(Contradiction(*pair, subject)))
        notes = {heading: text for one in rows for heading, text in one.notes.items() if text}
        return Entry(proposed, renamed(same[row], names), row.word, notes)

    def _verdict(self, row: Row, edited: Change) -> tuple[object, ...]:
        if edited.action == "drop" or row.word != "accept":
            return ("drop" if row.word == "accept" else row.word,)
        is_named = edited.action == "split" and not is_named_by_taxcord(self._earlier[row])
        return _substance(edited), edited.members, is_named and self._earlier[row].name


def _subject(change: Change) -> tuple[object, ...]:
    if change.is_of_leaf:
        return change.action, change.members[0]
    return change.action, change.depth, change.current[-1], bool(change.members)


def _nearest(earlier: Change, alike: Sequence[Change]) -> Change | None:
    """The one that shares most members or, of homonyms, the one under the same parent."""
    members, parent = set(earlier.members), lowest_name(earlier.current[:-1])

    def likeness(change: Change) -> int:
        if members:
            return len(members.intersection(change.members))
        return int(not parent or lowest_name(change.current[:-1]) == parent)

    best = max(alike, key=likeness, default=None)
    return best if best and likeness(best) else None


def _share_most(earlier: Change, change: Change) -> bool:
    return 2 * len(set(earlier.members).intersection(change.members)) > len(earlier.members)


def _substance(change: Change) -> list[tuple[str, str]]:
    """Each name that it replaces, and by what. Names that it leaves may change between releases."""
    lineage = list(change.unnamed)
    for part in change.parts:
        lineage[part.depth] = part.split
    pairs = zip_longest(change.current, lineage, fillvalue="")
    return [(old, new) for old, new in pairs if old != new]
