"""A change to the taxonomy, and which changes cannot stand together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError

Action = Literal["split", "merge", "move", "relabel", "drop"]
Lineage = tuple[str, ...]  # names from the top rank down, empty for a gap

MEMBER_SEPARATOR = "; "
_MOST_IN_CELL = 32_767  # UTF-16 units in Excel; no text has fewer bytes than those


@dataclass(frozen=True)
class Change:
    action: Action
    depth: int
    taxon: int  # its color in the input; relabel and drop go by their leaves alone
    lineage: Lineage  # the proposed one, down to `depth` or, for relabel, to any rank
    leaves: tuple[int, ...] = ()  # none stands for the whole taxon
    source: str = field(default="", compare=False)  # such as "suspects.tsv, line 7"


def spell_lineage(lineage: Iterable[str]) -> str:
    return ";".join(lineage).rstrip(";")


def member_cells(names: Iterable[str]) -> list[str]:
    """A list of leaves, in as few pieces as a spreadsheet's cells can hold."""
    cells: list[list[str]] = [[]]
    size = 0
    for name in names:
        needed = len(name.encode()) + len(MEMBER_SEPARATOR)
        if cells[-1] and size + needed > _MOST_IN_CELL:
            cells.append([])
            size = 0
        cells[-1].append(name)
        size += needed
    return list(map(MEMBER_SEPARATOR.join, cells))


def contradiction(source: str, other: str, subject: str) -> InputError:
    return InputError(f"{source} and {other} contradict each other about {subject}")


def refuse_contradictions(dataset: Dataset, changes: Sequence[Change]) -> None:
    claims: dict[tuple[object, ...], Change] = {}
    for change in changes:
        for leaf, claim in _claims(change):
            other = claims.setdefault((leaf, *claim), change)
            if other is not change and _effect(other) != _effect(change):
                rank = dataset.taxonomy.ranks[change.depth]
                name = rank.taxon_names[change.taxon] if leaf < 0 else dataset.tree.leaf_names[leaf]
                raise contradiction(other.source, change.source, repr(name))


def _claims(change: Change) -> Iterator[tuple[int, tuple[object, ...]]]:
    """What a change settles, and no other may: each a leaf, or -1, and the matter."""
    if not change.leaves:
        yield -1, (change.depth, change.taxon)
    matters: list[tuple[object, ...]] = [("fate",)]
    if change.action not in ("relabel", "drop"):
        settled = {"split": ["name"], "move": ["parent"], "merge": ["name", "parent"]}
        matters = [(change.depth, matter) for matter in settled[change.action]]
    yield from ((leaf, matter) for leaf in change.leaves for matter in matters)


def _effect(change: Change) -> tuple[str, str]:
    return change.action, spell_lineage(change.lineage)
