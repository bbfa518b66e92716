"""From the decisions in reviewed tables to the changes that are made.

A written decision is made, or stops the run. What `--accept` takes gives way to any other row.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from taxcord.model.errors import InputError
from taxcord.model.messages import counted, note, progress, warn
from taxcord.repair.apply import apply_changes
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Contradiction
from taxcord.repair.curated import Curated
from taxcord.review.cautions import few, tell_of_overlaps
from taxcord.review.choice import Choice
from taxcord.review.rows import Interpreter
from taxcord.review.tables import Row, StaleError


@dataclass(frozen=True, eq=False)
class Decided:
    curated: Curated
    # Of rows: by decision, or "confident" if --accept took it, "elsewhere" if another row decides
    # it, "stale" if it was passed over, and "" for the rest.
    counts: Counter[str]
    stale: list[StaleError]
    made: Sequence[Choice]  # the written ones, and those that --accept took


def decide(
    catalog: Catalog,
    rows: Sequence[Row],
    drops: Sequence[Change],
    accept: float | None,
    *,
    skip_stale: bool,
) -> Decided:
    """`drops` are leaves to drop that no row names."""
    reader = _Reader(catalog, rows, accept)
    stale = reader.refuse_or_skip(skip_stale=skip_stale)
    listed = [Choice(None, "drop", one, _rows_of(catalog, one)) for one in drops]
    choices = [*reader.choices, *listed]
    written = [one for one in choices if one.is_written]
    kept = {row for one in written if one.freezes for row in one.leaves} | reader.kept_though_stale
    answered = {key for one in written for key in one.questions}
    offered = (one for one in choices if one.word and not one.is_written)
    taken = [
        one for one in offered if kept.isdisjoint(one.leaves) and answered.isdisjoint(one.questions)
    ]
    curated, made, disputes = _apply_all_that_agree(catalog, written, taken, kept)
    tell_of_overlaps(reader.interpreter, made, curated)
    counts = Counter(one.row.word for one in written if one.row) + Counter(stale=len(stale))
    counts["confident"] = len(made) - len(written)
    left = _undecided([one for one in choices if one not in made], made, curated)
    counts["elsewhere"] = len(choices) - len(made) - len(left)
    counts[""] = len(rows) - counts.total()
    _tell_of_held([one for one in left if one.word], disputes)
    return Decided(curated, counts, stale, list(made))


class _Reader:
    """A row that is to change nothing need not fit the input, nor even make sense."""

    def __init__(self, catalog: Catalog, rows: Sequence[Row], accept: float | None) -> None:
        self._catalog, self.interpreter = catalog, Interpreter(catalog, rows)
        self.choices: list[Choice] = []
        self.kept_though_stale: set[int] = set()
        self._errors: list[tuple[str, InputError]] = []
        for number, row in enumerate(rows):
            if number % 1000 == 0:
                progress(f"reading decisions ({number:,} of {len(rows):,})")
            is_confident = not row.decision and accept is not None and row.confidence >= accept
            word = "accept" if is_confident else row.decision
            try:
                self.choices.append(self._choice(row, word))
            except InputError as error:
                self._errors.append((word, error))
                if word == "keep" and row.command != "prune":
                    with suppress(InputError):
                        self.kept_though_stale.update(self.interpreter.present(row))

    def _choice(self, row: Row, word: str) -> Choice:
        if word == "accept" and self.interpreter.subject(row).action == "drop":
            word = "drop"
        if word != "accept":
            change = self.interpreter.fitting(row, to_drop=word == "drop")
            leaves = _rows_of(self._catalog, change)
            is_off_tree = row.proposes_drop and not self._catalog.on_tree[min(leaves)]
            return Choice(row, word, change, leaves, is_off_tree=is_off_tree)
        change = self.interpreter.change(row)
        is_original = self.interpreter.lineages.is_original(row, change)
        return Choice(row, word, change, _rows_of(self._catalog, change), is_original)

    def refuse_or_skip(self, *, skip_stale: bool) -> list[StaleError]:
        """Of several rows that stop the run, the error explains the first and names the others."""
        fatal, stale = list[InputError](), dict[str, list[StaleError]]()
        for word, error in self._errors:
            if isinstance(error, StaleError) and (word != "accept" or skip_stale):
                stale.setdefault(word, []).append(error)
            elif word in ("accept", "drop"):
                fatal.append(error)
        if fatal:
            raise _summary_of(fatal)
        stale.pop("", None)
        for word, errors in stale.items():
            rows = counted(len(errors), "row", "rows")
            tell = warn if word == "accept" else note
            tell(f"passed over {rows} to {word} that the input no longer fits:{few(errors)}")
        return [error for errors in stale.values() for error in errors]


def _summary_of(errors: list[InputError]) -> InputError:
    first, *others = errors
    cause = first.cause
    if others:
        places = [
            f"line {one.line}" + ("" if one.file == first.file else f" of {one.file}")
            for one in others[:10]
        ]
        more = ", ..." if len(others) > len(places) else ""
        cause += f"; {counted(len(others), 'more row does', 'more rows do')} not fit either:"
        cause += f" {', '.join(places)}{more}"
    if any(isinstance(error, StaleError) for error in errors):
        cause += " (--skip-stale passes over the rows that no longer fit)"
    return InputError(cause, first.file, first.line)


def _rows_of(catalog: Catalog, change: Change) -> frozenset[int]:
    return frozenset(catalog.leaves_of(change).tolist())


def _apply_all_that_agree(
    catalog: Catalog, written: list[Choice], taken: list[Choice], kept: set[int]
) -> tuple[Curated, dict[Choice, None], list[Contradiction]]:
    """Also the choices that were made, and the contradictions among those that were not."""
    disputes: list[Contradiction] = []
    by_hand: Curated | None = None
    while True:
        made = [*written, *taken]
        optional = {one.change.source for one in taken}
        curated = apply_changes(catalog, _changes(made))
        found = [
            *_contradictions(catalog, made),
            *_listed_twice(catalog, made),
            *curated.contradictions,
        ]
        yielding = optional & {side.source for one in found for side in (one.one, one.other)}
        if kept and taken and not yielding:
            by_hand = by_hand or apply_changes(catalog, _changes(written))
            yielding = _disturbing(catalog, kept, taken, by_hand, curated)
        if not yielding:
            break
        disputes += (one for one in found if {one.one.source, one.other.source} <= optional)
        taken = [one for one in taken if one.change.source not in yielding]
    if found:
        first, *others = dict.fromkeys(map(str, found))
        more = (
            f"\nSo do {counted(len(others), 'more pair')} of rows:{few(others)}" if others else ""
        )
        raise InputError(first + more)
    return curated, dict.fromkeys(made), disputes


def _changes(choices: list[Choice]) -> list[Change]:
    return [one.to_make for one in choices if one.word != "keep"]


def _disturbing(
    catalog: Catalog, kept: set[int], taken: list[Choice], by_hand: Curated, curated: Curated
) -> set[str]:
    """The sources of the rows that change a kept leaf by way of a written row's taxon."""
    optional, sources = {one.change.source for one in taken}, set[str]()
    for row in kept.intersection(curated.causes):
        ways = zip(
            *(one.lineage(row) for one in (curated.taxonomy, by_hand.taxonomy, curated.before)),
            strict=True,
        )
        if any(name != written and (name, written) != (own, "") for name, written, own in ways):
            causes = curated.causes[row]
            if direct := optional.intersection(one.source for one in causes):
                sources |= direct
            else:  # they took the last other leaves out of a taxon, which then moved whole
                taxa = (replace(one, members=()) for one in causes if one.taxon >= 0)
                leaves = frozenset().union(*(_rows_of(catalog, one) for one in taxa))
                sources.update(one.change.source for one in taken if leaves & one.leaves)
    return sources


def _contradictions(catalog: Catalog, choices: list[Choice]) -> Iterator[Contradiction]:
    """Those that the changes do not show: of a change with its refusal, and with a drop."""
    names = catalog.taxonomy.row_names
    refused = {key: one for one in choices if one.word == "keep" for key in one.questions}
    dropping, listing = defaultdict(list), dict[int, Choice]()
    for one in choices:
        for row in one.leaves if one.word == "drop" else ():
            dropping[row].append(one)
        if (
            one.is_written
            and one.word == "accept"
            and one.change.members
            and not one.change.is_of_leaf
        ):
            listing.update(dict.fromkeys(one.leaves, one))
    for one in choices:
        if one.word == "drop" or not one.leaves:
            continue
        first, rivals = min(one.leaves), list[Choice]()
        if one.word == "accept":
            rivals += (refused[key] for key in one.questions if key in refused)
        # To drop one leaf leaves the question of its taxon open.
        drops = (
            drop
            for drop in dropping.get(first, ())
            if one.change.is_of_leaf or not drop.change.is_of_leaf
        )
        rivals += (drop for drop in drops if one.leaves <= drop.leaves)
        holder = listing.get(first) if one.change.is_of_leaf and not one.is_written else None
        if holder and holder.file != one.file:
            rivals.append(holder)
        for rival in rivals:
            subject = names[first] if one.change.members else one.change.current[-1]
            pair = sorted((rival, one), key=lambda side: side.order)
            yield Contradiction(pair[0].change, pair[1].change, subject)


def _listed_twice(catalog: Catalog, choices: list[Choice]) -> Iterator[Contradiction]:
    """Only `revise` lists a leaf in two rows of a rank, one of them for its lower taxon's sake."""
    holders: dict[tuple[int, int], Choice] = {}
    for one in choices:
        if one.word == "accept" and one.change.members and one.change.action in ("split", "merge"):
            for row in sorted(one.leaves):
                other = holders.setdefault((one.change.depth, row), one)
                is_planned = one.file == other.file and one.is_original and other.is_original
                if other.change.name != one.change.name and not is_planned:
                    yield Contradiction(other.change, one.change, catalog.taxonomy.row_names[row])
                    break


def _undecided(unmade: Iterable[Choice], made: Iterable[Choice], curated: Curated) -> list[Choice]:
    """Those that no other row decides, by answering the same question or by dropping the leaves."""
    answered = {key for one in made for key in one.questions}
    answered.update(
        ("stay", min(one.leaves)) for one in made if one.change.is_of_leaf and one.is_written
    )
    return [
        one
        for one in unmade
        if answered.isdisjoint(one.questions)
        and not (one.leaves and np.all(curated.dropped[list(one.leaves)]))
    ]


def _tell_of_held(held: list[Choice], disputes: list[Contradiction]) -> None:
    if disputes:
        pairs = list(dict.fromkeys(map(str, disputes)))
        warn(f"--accept took neither of {counted(len(pairs), 'pair')} of rows:{few(pairs)}")
    disputed = {side.source for one in disputes for side in (one.one, one.other)}
    if sources := [one.change.source for one in held if one.change.source not in disputed]:
        rows = counted(len(sources), "row")
        note(f"--accept left {rows} undecided, for the sake of a decision of yours:{few(sources)}")
