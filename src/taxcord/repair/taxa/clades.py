"""The clades that could be taxa of a rank, as a small tree with a tip for each clump."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.coloring.skeletons import Layout, build_skeletons, clade_colors
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Indices, Ints, look_up, numbering, where
from taxcord.model.ordering import sorted_preorder
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree
from taxcord.repair.groups import totals
from taxcord.repair.taxa import loops


@dataclass(frozen=True, eq=False)
class Clumps:
    """A tree without its uncolored leaves, and with each largest clade of one color as a tip."""

    tree: Tree
    nodes: Ints  # by node: the node of the whole tree that it stands for
    tips: Ints  # by leaf of the whole tree: its tip, or -1

    @classmethod
    def of(cls, tree: Tree, colors: Ints) -> "Clumps":
        shade = clade_colors(tree.parent, tree.leaves, colors)
        colored, mixed = shade != UNCOLORED, shade < UNCOLORED
        forks = np.bincount(tree.parent[1:][colored[1:]], minlength=len(tree)) > 1
        real = forks | (colored & tree.is_leaf)
        above = tree.nearest_marked(real).take(tree.parent)
        nodes = where(real & (mixed | (above < 0) | mixed.take(above)))
        places = tree.nearest_among(nodes)
        small = Tree.build(places[tree.parent[nodes]])
        tips = small.leaves_before.take(places.take(tree.leaves))
        return cls(small, nodes, np.where(colors >= 0, tips, np.int32(-1)))

    @cached_property
    def samples(self) -> Ints:
        """By tip, one of its leaves."""
        return numbering(self.tips, len(self.tree.leaves))[:-1]

    def grouped(self, keys: Ints) -> "Clumps":
        """With a new node above the children of a polytomy that have one key, unless it is -1."""
        parent, count = self.tree.parent, len(self.tree)
        nodes = where((keys >= 0) & (self.tree.child_counts[parent] > 2) & (parent >= 0))
        pairs = parent[nodes].astype(np.int64) << 32 | keys[nodes]
        pairs, groups, sizes = np.unique(pairs, return_inverse=True, return_counts=True)
        forks = (pairs >> 32).astype(np.int32)
        made = (sizes > 1) & (sizes < self.tree.child_counts[forks])
        if not made.any():
            return self
        nodes, groups = nodes[made[groups]], (np.cumsum(made) - 1)[groups[made[groups]]]
        sources = np.append(np.arange(count, dtype=np.int32), forks[made])
        parent = np.append(parent, forks[made])
        parent[nodes] = count + groups
        # Each new node comes right after its polytomy, and so before its own children.
        listed = np.argsort(sources, kind="stable").astype(np.int32)
        order, parent = sorted_preorder(numbering(listed, len(listed))[parent[listed]], listed)
        tree, sources = Tree.build(parent), sources[listed[order]]
        tips = numbering(self.tree.leaves_before[sources[tree.leaves]], len(tree.leaves))
        return Clumps(tree, self.nodes[sources], tips[self.tips])


class Contents:
    """By node of a tree, what it holds of each taxon. Taxa and weights go by leaf."""

    def __init__(self, tree: Tree, taxa: Ints, weights: Floats) -> None:
        skeletons = build_skeletons(tree, taxa, clumped=False)
        self.tree, self.skeletons = tree, skeletons
        self.layout: Layout = skeletons.layout
        self.nodes = skeletons.tree_node[self.layout.site]  # by skeleton node
        self.held = self.of_each_taxon(weights)
        self.totals = totals(taxa, weights, int(taxa.max()) + 1)  # by taxon
        self.weight = self.add(tree.leaves, np.where(taxa >= 0, weights, 0))
        # The taxon of which it holds most, and how much that is.
        self.main, self.main_weight = np.full(len(tree), UNCOLORED, np.int32), np.zeros(len(tree))
        order = np.lexsort((-self.layout.color, self.held))
        self.main[self.nodes[order]] = self.layout.color[order]
        self.main_weight[self.nodes[order]] = self.held[order]
        loops.heaviest_up(tree.parent, self.main_weight, self.main)

    def of_each_taxon(self, values: Floats) -> Floats:
        """By skeleton node, the sum over the leaves of its taxon below it."""
        sums = self.skeletons.weigh(values)
        tree_loops.add_up(self.layout.parent, sums)
        return sums

    def add(self, nodes: Indices, values: Floats | None = None) -> Floats:
        """By node, the sum of the values that are at it or below it."""
        sums = np.bincount(nodes, values, len(self.tree)).astype(np.float64)
        tree_loops.add_up(self.tree.parent, sums)
        return sums

    def over_taxa(self, values: Floats) -> Floats:
        """By node, the sum over its taxa of the value at the highest skeleton node in it."""
        below = totals(self.layout.parent, values, len(values))
        return self.add(self.nodes, values - below)

    def forks(self) -> Flags:
        """By node: two of its children hold the same taxon."""
        return totals(look_up(self.nodes, self.layout.parent), None, len(self.tree)) > 0


def is_pure(tree: Tree, colors: Ints) -> Flags:
    """By node: its leaves have one color at most."""
    return clade_colors(tree.parent, tree.leaves, colors) >= UNCOLORED
