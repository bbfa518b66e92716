"""Faults of a taxonomy: names that differ by a slip, stand at two ranks, or under the wrong genus.

All rows are looked at, not only those on the tree. Each fault is a hint for a person to judge.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.slips import find_slips
from taxcord.model.taxonomy import Rank

Kind = Literal["slip", "two ranks", "wrong genus", "contradiction"]

_BINOMIAL = re.compile(r"(?:Candidatus[ _])?\[?([A-Z][a-z]+)\]?(?:_[A-Z]+)?[ _][a-z]{3,}")
_WORD = re.compile(r"[A-Z][a-z]{3,}")


@dataclass(frozen=True, kw_only=True)
class Fault:
    """Something in the taxonomy that is likely a mistake."""

    kind: Kind
    rank: str
    names: tuple[str, ...]
    leaves: tuple[int, ...]
    """For each name, the leaves of the tree that it bears on."""
    text: str
    """The fault in a sentence."""


@dataclass(frozen=True, eq=False)
class Taxa:
    """The taxa of one rank, with what the rows say of their parents."""

    rank: Rank  # by row
    by_leaf: Ints  # the same colors
    sizes: Ints  # by color: its leaves on the tree
    above: tuple["Taxa", ...]

    @cached_property
    def names(self) -> list[str]:
        return self.rank.taxon_names.tolist()

    @cached_property
    def _first_rows(self) -> Ints:
        rows = np.full(len(self.names) + 1, -1, np.int32)
        rows[self.rank.colors[::-1]] = np.arange(len(self.rank.colors), dtype=np.int32)[::-1]
        return rows[:-1]

    @cached_property
    def has_rows(self) -> Flags:
        return self._first_rows >= 0

    @cached_property
    def used(self) -> list[int]:
        return list(where(self.has_rows).tolist())

    def lineage(self, color: int) -> list[str]:
        """The names above a taxon in its first row, from general to specific."""
        row = int(self._first_rows[color])
        return [name for upper in self.above if (name := upper.rank.taxon_of(row))]

    def fault(self, kind: Kind, colors: list[int], text: str) -> Fault:
        names = tuple(self.names[color] for color in colors)
        leaves = tuple(self.sizes[colors].tolist())
        return Fault(kind=kind, rank=self.rank.name, names=names, leaves=leaves, text=text)

    def ancestor(self, color: int, upper: "Taxa") -> str:
        return upper.rank.taxon_of(int(self._first_rows[color]))


def taxa_by_rank(dataset: Dataset) -> list[Taxa]:
    levels: list[Taxa] = []
    for rank, by_leaf in zip(dataset.source_taxonomy.ranks, dataset.taxonomy.ranks, strict=True):
        levels.append(Taxa(rank, by_leaf.colors, by_leaf.sizes(), tuple(levels)))
    return levels


def find_faults(dataset: Dataset, levels: list[Taxa]) -> list[Fault]:
    """Those that touch the tree come first."""
    faults = [fault for place in range(len(levels)) for fault in _slips(levels, place)]
    faults += [*_at_two_ranks(levels), *_under_wrong_genus(levels), *_contradictions(dataset)]
    return sorted(faults, key=lambda fault: not all(fault.leaves))


def _slips(levels: list[Taxa], place: int) -> Iterator[Fault]:
    """Real names may be as close, but then they lie apart in the taxonomy or on the tree."""
    taxa = levels[place]
    if not (pairs := find_slips(taxa.names[color] for color in taxa.used)):
        return
    children, neighbors = _children(levels, place), _neighbors(taxa.by_leaf)
    for pair in pairs:
        one, other = sorted((taxa.used[n] for n in pair), key=lambda color: taxa.sizes[color])
        names, sizes = (taxa.names[one], taxa.names[other]), taxa.sizes[[one, other]].tolist()
        short, long = sorted((taxa.lineage(one), taxa.lineage(other)), key=len)
        are_siblings = not short or short[-1] in (long if len(short) < len(long) else long[-1:])
        share_a_child = bool(children.get(one, set()) & children.get(other, set()))
        are_neighbors = (min(one, other), max(one, other)) in neighbors
        apart = sizes[0] > 0 and not (share_a_child or are_neighbors)
        if share_a_child or (are_siblings and not (apart and sizes[0] > 1)):
            text = f"{names[0]!r} and {names[1]!r} differ by a slip, but count as two taxa"
            if apart:
                text = f"{names[0]!r} and {names[1]!r} are spelled nearly alike, but lie apart"
            yield taxa.fault("slip", [one, other], text)


def _neighbors(colors: Ints) -> set[tuple[int, int]]:
    """The pairs of colors whose leaves follow each other somewhere on the tree."""
    colors = colors[colors >= 0]
    steps = where(colors[1:] != colors[:-1])
    lower, upper = np.sort([colors[steps], colors[steps + 1]], axis=0).tolist()
    return set(zip(lower, upper, strict=True))


def _children(levels: list[Taxa], place: int) -> dict[int, set[str]]:
    """By color: the names at the next rank that has any below it."""
    children: dict[int, set[str]] = defaultdict(set)
    colors, open_rows = levels[place].rank.colors, levels[place].rank.colors >= 0
    for lower in levels[place + 1 :]:
        rows, base = open_rows & (lower.rank.colors >= 0), len(lower.names)
        pairs = colors[rows].astype(np.int64) * base + lower.rank.colors[rows]
        for pair in np.unique(pairs).tolist():
            children[pair // base].add(lower.names[pair % base])
        open_rows = open_rows & ~rows
    return children


def _at_two_ranks(levels: list[Taxa]) -> Iterator[Fault]:
    """One name at two ranks in different lineages is the mark of rows that have slid sideways."""
    for upper, lower in combinations(levels, 2):
        same = upper.rank.taxon_names.find(lower.rank.taxon_names)
        for color in where((same >= 0) & lower.has_rows).tolist():
            name = lower.names[color]
            if _WORD.fullmatch(name) and name not in lower.lineage(color):
                text = f"{name!r} is also a taxon at rank {upper.rank.name}, in another lineage"
                yield lower.fault("two ranks", [color], text)


def _under_wrong_genus(levels: list[Taxa]) -> Iterator[Fault]:
    """A species whose name starts with another genus of the taxonomy than its own."""
    by_name = {taxa.rank.name.lower(): taxa for taxa in levels}
    if not {"genus", "species"} <= by_name.keys():
        return
    genera, species = by_name["genus"], by_name["species"]
    known = set(genera.names)
    for color in species.used:
        name = species.names[color]
        stated = _BINOMIAL.match(name)
        if not stated or stated[1] not in known or name.startswith("["):  # NCBI's known misfits
            continue
        if (genus := species.ancestor(color, genera)) and stated[1] not in genus:
            text = f"{name!r} stands under the genus {genus!r}"
            yield species.fault("wrong genus", [color], text)


def _contradictions(dataset: Dataset) -> Iterator[Fault]:
    """Rows of one name with different taxa. If a leaf had that name, reading would have stopped."""
    taxonomy = dataset.source_taxonomy
    codes, firsts = taxonomy.row_names.factorize()
    told = {"", "NA"}
    for rank in taxonomy.ranks:
        for row in where(rank.colors != rank.colors[firsts[codes]]).tolist():
            if (name := taxonomy.row_names[row]) not in told:
                told.add(name)
                taxa = " and ".join(repr(rank.taxon_of(n)) for n in (firsts[codes[row]], row))
                text = f"two rows give {name!r}, which is not on the tree, the taxa {taxa}"
                yield Fault(
                    kind="contradiction", rank=rank.name, names=(name,), leaves=(0,), text=text
                )
