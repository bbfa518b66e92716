"""The taxonomy while it is revised, with the evidence for what was done to it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from taxcord.model.arrays import Flags, Floats, Indices, Ints, look_up
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import UNCOLORED, Taxonomy, fill_gaps, without_leaves
from taxcord.model.texts import Texts
from taxcord.repair.taxa.measures.ages import relative_divergence

Taxon = tuple[int, int]  # a depth, and a color there
Reason = Literal[
    "inside", "beside", "apart", "mixed", "spelling", "homonym", "misidentified", "displaced"
]


@dataclass(frozen=True)
class Finding:
    reason: Reason
    saves: float
    confidence: float
    neighbor: tuple[int, int] | None = None  # a depth and a leaf, whose taxon there may yet change
    branches: int | None = None
    support: float | None = None
    tied: bool = False
    identical_to: str = ""
    depth: int = 0  # of the taxon that `branches` lead to


@dataclass(frozen=True, eq=False)
class Types:
    """The leaves that carry the names of their taxa."""

    named: Flags  # by depth and leaf: it is, or lies in, the type that was given for its taxon
    listed: Flags  # by leaf: it was given as a type, without saying of what


class Draft:
    """Taxa keep their colors, and each part that is split off gets a new one."""

    def __init__(self, dataset: Dataset, types: Types | None) -> None:
        ranks, count = dataset.taxonomy.ranks, len(dataset.tree.leaves)
        self.dataset, self.tree, self.types = dataset, dataset.supported_tree, types
        self.colors = np.array(fill_gaps(ranks))  # by depth and leaf
        self._gaps = self.colors != [rank.colors for rank in ranks]
        self.weights: Floats = np.ones(count) if dataset.weights is None else dataset.weights
        self.protected: Flags = np.zeros(count, np.bool_)
        if dataset.protected is not None:
            self.protected |= dataset.protected
        self.strays: Flags = np.zeros(count, np.bool_)
        # Above this depth a leaf has its taxa from a new parent, and not from the input.
        self.own_from = np.zeros(count, np.int32)
        self.origins: dict[Taxon, int] = {}  # of each part: the taxon that it was split from
        self.splits: dict[Taxon, Finding] = {}
        self.merges: dict[Taxon, tuple[int, Finding]] = {}
        self.moves: dict[Taxon, Finding] = {}
        self.joins: dict[tuple[int, int], Finding] = {}  # by depth and leaf
        self.relabels: dict[int, Finding] = {}
        self.counts = [len(rank.taxon_names) for rank in ranks]

    @cached_property
    def genus_depth(self) -> int:
        """From here down, a leaf that changes its taxon changes the name that it is known by."""
        names = [rank.name.lower() for rank in self.dataset.taxonomy.ranks]
        if "genus" in names:
            return names.index("genus")
        return len(names) - 1

    @cached_property
    def divergence(self) -> Floats | None:
        """By node; None in a tree without lengths."""
        return relative_divergence(self.tree) if self.tree.has_lengths else None

    def judged(self, depth: int) -> Ints:
        """The coloring to solve: without strays, and with the gaps that the input has."""
        blank = self._gaps[depth] & (self.own_from <= depth)
        return without_leaves(self.colors[depth], self.strays | blank)

    def claims(self, depth: int) -> Ints:
        """By leaf, its right to keep its name: protection, then a named type, then a listed one."""
        claims = 4 * self.protected.astype(np.int32)
        if self.types:
            claims += 2 * self.types.named[depth].astype(np.int32) + self.types.listed
        return claims

    def own_weights(self, depth: int) -> Floats:
        """By leaf, its weight if it had its taxon from the start: arrivals do not own a name."""
        origins = np.arange(self.counts[depth], dtype=np.int32)
        for (at, part), origin in self.origins.items():
            if at == depth:
                origins[part] = origin
        is_own = look_up(origins, self.colors[depth]) == self.dataset.taxonomy.ranks[depth].colors
        return np.where(is_own, self.weights, 0.0)

    def units(self, depth: int) -> tuple[Ints, Ints]:
        """By leaf, the depth and the color of its highest taxon below `depth`, or -1 twice."""
        depths, colors = np.full((2, self.colors.shape[1]), -1, np.int32)
        for lower in range(len(self.colors) - 1, depth, -1):
            named = self.colors[lower] >= 0
            depths[named] = lower
            np.copyto(colors, self.colors[lower], where=named)
        return depths, colors

    def unit_numbers(self, depth: int) -> Ints:
        """By leaf, a number for its unit. A leaf without a lower taxon is a unit by itself."""
        depths, colors = self.units(depth)
        starts = np.cumsum([len(depths), *self.counts], dtype=np.int32)
        return np.where(depths < 0, np.arange(len(depths), dtype=np.int32), starts[depths] + colors)

    def lineages(self, depth: int) -> Ints:
        """By rank down to `depth` and by color, the lineage of each taxon as it is now."""
        leaves = np.full(self.counts[depth] + 1, -1, np.int32)
        leaves[self.colors[depth]] = np.arange(self.colors.shape[1], dtype=np.int32)
        return np.where(leaves[:-1] >= 0, self.colors[: depth + 1, leaves[:-1]], UNCOLORED)

    def origin(self, depth: int, color: int) -> int:
        return self.origins.get((depth, color), color)

    def split(self, depth: int, leaves: Ints, evidence: Finding) -> int | None:
        """Make the leaves a new taxon, named after the one that most of them have in the input.

        Leaves that were moved here count only if there are no others, and relabeled ones never.
        """
        given, own_from = self.dataset.taxonomy.ranks[depth].colors[leaves], self.own_from[leaves]
        named = (given >= 0) & (own_from < len(self.colors))
        unmoved = named & (own_from <= depth)
        given = given[unmoved if unmoved.any() else named]
        if not len(given):
            return None
        new = self.counts[depth]
        sources, counts = np.unique(given, return_counts=True)
        self.counts[depth] += 1
        self.origins[depth, new] = int(sources[counts.argmax()])
        self.splits[depth, new] = evidence
        self.colors[depth, leaves] = new
        return new

    def place(self, leaves: Indices, lineage: Ints, own_from: int) -> None:
        """Give the leaves these taxa, from the top down."""
        self.colors[: len(lineage), leaves] = lineage[:, None]
        self.own_from[leaves] = np.maximum(self.own_from[leaves], own_from)

    def merge(self, leaves: Ints, lineage: Ints, evidence: Finding) -> None:
        """Put all leaves of a taxon into another of its rank."""
        depth = len(lineage) - 1
        self.merges[depth, int(self.colors[depth, leaves[0]])] = int(lineage[-1]), evidence
        self.place(leaves, lineage, depth)

    def taxonomy(self) -> Taxonomy:
        """As it is now. Parts have no names yet, and get their number as a suffix."""
        ranks = []
        for depth, rank in enumerate(self.dataset.taxonomy.ranks):
            names, parts = rank.taxon_names, range(len(rank.taxon_names), self.counts[depth])
            if parts:
                added = (f"{names[self.origins[depth, part]]}_{part}" for part in parts)
                names = Texts.concatenate([names, Texts.of(added)])
            blank = self._gaps[depth] & (self.own_from <= depth)
            colors = without_leaves(self.colors[depth], blank)
            ranks.append(replace(rank, colors=colors, taxon_names=names, taxon_ids=None))
        return replace(self.dataset.taxonomy, ranks=tuple(ranks))
