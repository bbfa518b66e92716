"""What `curate` says of records and species: its tables, and its summary."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from taxcord.model.messages import counted
from taxcord.repair.shared import Sharer

RECORD_COLUMNS = ("name", "length", "leaf", "flags", "confidence", "proposed_lineage")
SHARED_COLUMNS = ("group", "species", "verdict", "records", "elsewhere", "names")
FLAGS = {
    "reversed": "turned round",
    "short": "too short",
    "ambiguous": "too ambiguous",
    "off_target": "not of this marker",
}
_MOST_NAMES = 500  # in a cell; a spreadsheet cuts off a longer one


class Flagged(Protocol):
    @property
    def leaf(self) -> str | None: ...
    @property
    def flags(self) -> tuple[str, ...]: ...


def shared_rows(shared: Sequence[Sequence[Sharer]], names: Sequence[str]) -> Iterator[list[Any]]:
    for number, sharers in enumerate(shared, 1):
        for one in sharers:
            own = sorted(names[record] for record in one.records)
            shown = own[:_MOST_NAMES] + ["..."] * (len(own) > _MOST_NAMES)
            yield [number, one.species, one.verdict, len(own), one.elsewhere, "; ".join(shown)]


def grade(taxon: Mapping[str, Any], is_shared: bool) -> str:
    """Of a species, from its row of `taxa.tsv`."""
    if is_shared:
        return "shares a sequence"
    if taxon["size"] < 2:
        return "too few records"
    return "split" if taxon["cut"] or taxon["standing"] == "polyphyletic" else "distinct"


def describe_screen(records: Sequence[Flagged]) -> str:
    flags = Counter(flag for record in records for flag in record.flags)
    placed = sum(record.leaf is not None for record in records)
    found = ", ".join(f"{flags[flag]:,} {words}" for flag, words in FLAGS.items() if flags[flag])
    on_tree = f"{placed:,} of {counted(len(records), 'record')} are on the tree"
    return f"{on_tree}; {found or 'the screen flags none'}."


def describe_shared(shared: Sequence[Sequence[Sharer]], rank: str) -> str:
    taxa = "species" if rank.lower() == "species" else f"taxa of rank {rank}"
    if not shared:
        return f"No two {taxa} share a sequence."
    sharers = [one for group in shared for one in group]
    copies = sum(len(one.records) for one in sharers if one.verdict == "copy")
    alike = len({one.color for one in sharers if one.verdict == "inseparable"})
    return (
        f"{counted(len(shared), 'sequence is', 'sequences are')} shared by"
        f" {len({one.color for one in sharers}):,} {taxa}: the marker cannot separate {alike:,},"
        f" and {counted(copies, 'record is a', 'records are')} likely"
        f" {'copy' if copies == 1 else 'copies'} under a wrong name."
    )
