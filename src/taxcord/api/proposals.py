"""What the results of `relabel`, `revise` and `prune` share as tables to review."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from taxcord.model.errors import InputError, UsageError
from taxcord.repair.apply import apply_changes
from taxcord.repair.curated import Curated
from taxcord.review.ledger import Carried
from taxcord.review.saving import Review

Rows = Sequence[Sequence[object]]  # of one proposal: its own, and any that continue it


def own_fields(record: object, replicated: bool) -> dict[str, Any]:
    """Of a `Suspect` or a `Revision`. Only a run that has replicates tells of them."""
    return {key: own for key, own in vars(record).items() if replicated or key != "replicates"}


def columns_of(kind: Any, replicated: bool) -> tuple[str, ...]:
    return tuple(one.name for one in fields(kind) if replicated or one.name != "replicates")


def with_notes(
    columns: Sequence[str], proposals: Iterable[Rows], carried: Carried
) -> tuple[list[str], list[list[object]]]:
    """The header and the rows, with the columns that a person has added after taxcord's own."""
    headings, table = carried.note_headings, list[list[object]]()
    for rows, entry in zip(proposals, carried.entries, strict=True):
        for number, row in enumerate(rows):
            table.append([*row, *("" if number else entry.notes.get(one, "") for one in headings)])
    return [*columns, *headings], table


def proposes_only(result: object) -> UsageError:
    return UsageError(
        f"a {type(result).__name__} only proposes changes; to make them, give it to export as"
        " changes, and pass on the result of that"
    )


def corrected(review: Review) -> Curated:
    entries = (
        one
        for one in review.carried.entries
        if one.decision != "keep" and (one.decision != "drop" or one.edited.action == "drop")
    )
    curated = apply_changes(review.catalog, (entry.edited for entry in entries))
    for found in curated.contradictions[:1]:
        raise InputError(
            f"with the edits that were carried over, two rows disagree about {found.subject!r}"
        )
    return curated
