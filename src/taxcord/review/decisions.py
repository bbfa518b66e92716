"""From the decisions in reviewed tables to the changes to be made."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, progress
from taxcord.repair.change import Change, contradiction
from taxcord.review.rows import Interpreter, Original
from taxcord.review.tables import Proposal

_MOST_LINES_SHOWN = 10


class _Matter(NamedTuple):
    """What a change settles, and a row marked `keep` may settle otherwise."""

    leaf: int  # or -1
    question: object


@dataclass(frozen=True, eq=False)
class Decisions:
    changes: list[Change]
    counts: Counter[str]  # of rows: by decision, "confident" if --accept took it, or "" for none


def decide(
    dataset: Dataset, rows: Sequence[Proposal], accept: float | None, original: Original
) -> Decisions:
    """A row that is to change nothing need not fit the input."""
    interpreter = Interpreter(dataset, original)
    counts = Counter(row.decision for row in rows)
    kept = dict(_kept(interpreter, rows))
    decided = _changes(interpreter, [row for row in rows if row.decision in ("accept", "drop")])
    for row, change in decided:
        for matter in _matters(row, change):
            if matter in kept:
                name = row["taxon"] if matter.leaf < 0 else dataset.tree.leaf_names[matter.leaf]
                raise contradiction(kept[matter], change.source, repr(name))
    if accept is not None:
        settled = {*kept, *(matter for pair in decided for matter in _matters(*pair))}
        confident = [row for row in rows if not row.decision and row.confidence >= accept]
        for row, change in _changes(interpreter, confident):
            if settled.isdisjoint(_matters(row, change)):  # a person's word goes first
                decided.append((row, change))
                counts.update({"": -1, "confident": 1})
    return Decisions([change for _, change in decided], counts)


def _matters(row: Proposal, change: Change) -> list[_Matter]:
    if change.action == "relabel":
        return [_Matter(change.leaves[0], "label")]
    if change.action == "drop":
        return [_Matter(leaf, matter) for leaf in change.leaves for matter in ("stay", "label")]
    return [_Matter(-1, (replace(change, lineage=()), row["proposed"]))]


def _kept(interpreter: Interpreter, rows: Sequence[Proposal]) -> Iterator[tuple[_Matter, str]]:
    """In the table of `prune`, `keep` says that a leaf stays, and leaves its label open."""
    for row in rows:
        if row.decision == "keep":
            with suppress(InputError):
                yield _matters(row, interpreter.subject(row))[0], row.source


def _changes(interpreter: Interpreter, rows: list[Proposal]) -> list[tuple[Proposal, Change]]:
    """Of several rows that do not fit, the error explains the first and names the others."""
    changes, errors = [], []
    for number, row in enumerate(rows):
        if number % 1000 == 0:
            progress(f"reading decisions ({number:,} of {len(rows):,})")
        try:
            changes.append((row, _change(interpreter, row)))
        except InputError as error:
            errors.append(error)
    if not errors:
        return changes
    first, *others = errors
    cause = first.cause
    if others:
        places = [
            f"line {one.line}" + ("" if one.file == first.file else f" of {one.file}")
            for one in others[:_MOST_LINES_SHOWN]
        ]
        more = ", ..." if len(others) > len(places) else ""
        cause += f"; {counted(len(others), 'more row does', 'more rows do')} not fit either:"
        cause += f" {', '.join(places)}{more}"
    raise InputError(cause, first.file, first.line)


def _change(interpreter: Interpreter, row: Proposal) -> Change:
    subject = interpreter.subject(row)
    if row.decision == "drop" or subject.action == "drop":
        return replace(subject, action="drop", leaves=interpreter.all_leaves(subject))
    return replace(subject, lineage=interpreter.lineage(row, subject))
