"""The taxonomy while it is revised, from the top rank down."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Floats, Indices, Ints, Offsets, look_up, numbering, where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import UNCOLORED, fill_gaps
from taxcord.model.tree import Tree
from taxcord.repair.groups import totals
from taxcord.repair.species import Species
from taxcord.repair.taxa.ages import relative_ages
from taxcord.repair.taxa.clades import Clumps

Taxon = tuple[int, int]  # a depth, and a color there
PROTECTED = 4  # the claim to a name that goes before those of types


@dataclass(frozen=True, eq=False)
class Types:
    """The leaves that carry the names of their taxa."""

    named: Flags  # by depth and leaf: it is, or lies in, the type that was given for its taxon
    listed: Flags  # by leaf: it was given as a type, without saying of what


class Draft:
    """Taxa keep their colors, and each part that is split off gets a new one."""

    def __init__(
        self, dataset: Dataset, types: Types | None, rooted: Tree, *, strong: bool
    ) -> None:
        """`rooted` is the supported tree, which may have been given another root."""
        ranks, count = dataset.taxonomy.ranks, len(dataset.tree.leaves)
        self.dataset, self._types, self.rooted = dataset, types, rooted
        self.strong = strong  # taxa must be clades
        self.given = np.array(fill_gaps(ranks))  # by depth and leaf
        self.colors = self.given.copy()
        self.weights: Floats = np.ones(count) if dataset.weights is None else dataset.weights
        self.relabeled: Flags = np.zeros(count, np.bool_)  # it has a row of its own
        self.changed: Flags = np.zeros(count, np.bool_)  # with its taxon, at a rank that is done
        self.origins: list[Ints] = [  # by color: the taxon that it was split from, or itself
            np.arange(len(rank.taxon_names), dtype=np.int32) for rank in ranks
        ]
        self.respelled: set[Taxon] = set()
        self.discordant: list[int] = []  # the depths at which the input disagrees with the tree
        self.chosen = [depth for depth, rank in enumerate(ranks) if rank in dataset.chosen_ranks]
        self.species = Species.of(dataset.taxonomy)

    @cached_property
    def ages(self) -> Floats:
        """By node of the rooted tree."""
        return relative_ages(self.rooted)

    @cached_property
    def _rooted_leaves(self) -> Ints:
        return self.dataset.tree.leaf_names.find(self.rooted.leaf_names)

    def clumps(self, colors: Ints) -> Clumps:
        """Those of the rooted tree, with `tips` by leaf of the dataset."""
        if self.rooted is self.dataset.supported_tree:
            return Clumps.of(self.rooted, colors)
        clumps = Clumps.of(self.rooted, colors[self._rooted_leaves])
        return replace(clumps, tips=clumps.tips[numbering(self._rooted_leaves, len(colors))[:-1]])

    def claims(self, depth: int) -> Ints:
        """By leaf, its right to keep its name: protection, then a named type, then a listed one."""
        claims = np.zeros(len(self.weights), np.int32)
        if self.dataset.protected is not None:
            claims += PROTECTED * self.dataset.protected
        if self._types:
            claims += 2 * self._types.named[depth] + self._types.listed
        return claims

    def vouched_for(self) -> Flags:
        """By leaf: it is protected or a type, so its label is not in doubt."""
        depths = range(self.species.genus_depth, len(self.colors))
        vouched_for: Flags = np.any([self.claims(depth) > 0 for depth in depths], axis=0)
        return vouched_for

    def votes(self, depth: int) -> Floats:
        """By leaf, what it counts for in the model at a rank.

        A hundred records of a species are one piece of evidence about its genus, and a hundred
        species of a genus one about its family.
        """
        votes = np.ones(len(self.weights))
        for lower in (self.species.depth, self.species.genus_depth):
            if depth < lower < len(self.colors):
                taxa = self.colors[lower] + 1
                sums = np.bincount(taxa, votes)
                votes /= np.where(taxa > 0, sums.take(taxa), 1)
        return votes if self.dataset.weights is None else votes * self.weights / self.weights.mean()

    def parents(self, depth: int, leaves: Indices, *, given: bool = False) -> Offsets:
        """For each leaf, its lowest taxon above a rank as `depth << 32 | color`, or -1."""
        parents = np.full(len(leaves), -1, np.int64)
        for above, colors in enumerate((self.given if given else self.colors)[:depth, leaves]):
            parents = np.where(colors >= 0, colors + np.int64(above << 32), parents)
        return parents

    def add_parts(self, depth: int, origins: Ints) -> Ints:
        """Their colors."""
        first = len(self.origins[depth])
        self.origins[depth] = np.append(self.origins[depth], origins)
        return np.arange(first, first + len(origins), dtype=np.int32)

    def unname(self, depth: int, leaves: Ints) -> None:
        """Leave them without a taxon at this rank. Those in no genus or the like lose the rest."""
        self.colors[depth, leaves] = UNCOLORED
        lower = self.colors[depth : self.species.genus_depth + 1, leaves]
        bare = leaves[(lower < 0).all(axis=0) | self.relabeled[leaves]]
        self.colors[depth:, bare] = UNCOLORED
        self.relabeled[bare] = True

    def tidy(self) -> None:
        """Undo what no row could say. A leaf that is back in its own taxon needs no new label, and
        a taxon can be split off or given another parent only with leaves of its own."""
        leaves, lowest = where(self.relabeled), len(self.colors)
        now = mapped(self.parents(lowest, leaves), self.origins)
        self.relabeled[leaves[now == self.parents(lowest, leaves, given=True)]] = False
        for depth, (given, origins) in enumerate(zip(self.given, self.origins, strict=True)):
            final, count = self.colors[depth], len(origins)
            is_own = (look_up(origins, final) == given) & ~self.relabeled
            is_bare = (totals(final, is_own, count) == 0) & (totals(final, self.changed, count) > 0)
            leaves = where(np.append(is_bare, False)[final])
            is_part = origins[final[leaves]] != final[leaves]
            homes = self.parents(depth, numbering(given, count)[origins[final[leaves]]], given=True)
            self.unname(depth, leaves[is_part | (self.parents(depth, leaves) != homes)])

    def merges(self, depth: int) -> Ints:
        """By color, the taxon that takes its place: for one that is left with no leaves, the other
        taxon that has most of them, and otherwise itself."""
        given, final, origins = self.given[depth], self.colors[depth], self.origins[depth]
        gone = np.bincount(final + 1, minlength=len(origins) + 1) == 0
        joining = gone.take(given + 1) & (given >= 0) & (final >= 0) & ~self.relabeled
        leaves = where(joining & (look_up(origins, final) != given))
        ways, numbers = np.unique([given[leaves], final[leaves]], axis=1, return_inverse=True)
        order = np.argsort(np.bincount(numbers.ravel(), self.weights[leaves]), kind="stable")
        targets = np.arange(len(origins), dtype=np.int32)
        targets[ways[0, order]] = ways[1, order]
        return targets


def mapped(taxa: Offsets, tables: list[Ints]) -> Offsets:
    """What `Draft.parents` gives, with each color looked up in the table of its depth."""
    taxa = taxa.copy()
    for depth, table in enumerate(tables):
        here = taxa >> 32 == depth
        taxa[here] = table[taxa[here] & 0xFFFFFFFF] + np.int64(depth << 32)
    return taxa
