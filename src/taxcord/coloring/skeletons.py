"""Clumps and skeletons: all that matters about a coloring, in fewer than 2n nodes.

A skeleton edge stands for a path of the tree, and a node also stands for the edge above it.
"""

from dataclasses import dataclass, replace

import numpy as np

from taxcord.coloring import skeleton_loops
from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree
from taxcord.model.tree_loops import tally


@dataclass(frozen=True, eq=False)
class Layout:
    """Skeleton nodes on a forest of sites. Ancestors come first, and nodes are sorted by site."""

    site_parent: Ints
    site: Ints
    parent: Ints
    color: Ints

    def loads(self) -> Ints:
        """How many skeletons use the branch above each site."""
        loads = np.zeros(len(self.site_parent), np.int32)
        skeleton_loops.count_loads(self.site_parent, self.site, self.parent, loads)
        return loads

    def occupancies(self) -> Ints:
        """How many skeletons touch each site."""
        return self.loads() + self.count_by_site(self.site[self.parent < 0])

    def meets(self, marked: Flags) -> Flags:
        """Which skeleton edges have a marked site on their path, its upper end left out."""
        marks, meets = marked.astype(np.int32), np.empty(len(self.site), np.bool_)
        skeleton_loops.find_meetings(self.site_parent, self.site, self.parent, marks, meets)
        return meets

    def contested(self, *, hard: bool) -> Flags:
        """Which skeleton edges share a branch with another skeleton or, if `hard`, a site."""
        if not hard:
            return self.meets(self.loads() > 1)
        crowded = self.occupancies() > 1
        return self.meets(crowded) | ((self.parent >= 0) & crowded[self.site[self.parent]])

    def with_edges(self, stays: Flags) -> "Layout":
        return replace(self, parent=np.where(stays, self.parent, np.int32(-1)))

    def count_by_site(self, sites: Ints) -> Ints:
        return np.bincount(sites, minlength=len(self.site_parent)).astype(np.int32)


@dataclass(frozen=True, eq=False)
class Skeletons:
    tree: Tree
    colors: Ints  # by leaf
    layout: Layout
    tree_node: Ints  # by site
    clump: Ints  # by leaf: the skeleton node that holds it, or -1 if it is uncolored

    def weigh(self, leaf_weights: Floats | None) -> Floats:
        """The weight of each skeleton node. Without weights each leaf counts 1."""
        if leaf_weights is None:
            return tally(self.clump, len(self.layout.site)).astype(np.float64)
        sums = np.bincount(self.clump + 1, leaf_weights, len(self.layout.site) + 1)
        return sums[1:].astype(np.float64)


def build_skeletons(tree: Tree, colors: Ints, *, clumped: bool = True) -> Skeletons:
    """Without `clumped`, every colored leaf is a clump of its own."""
    colors = np.ascontiguousarray(colors, np.int32)
    above, tree_node = np.empty(len(tree), np.int32), np.empty(len(tree), np.int32)
    builder = skeleton_loops.SkeletonBuilder(above, tree_node, len(colors), int(colors.max()) + 1)
    builder.sweep(tree.parent, skeleton_loops.Shades(colors, tree.end, tree.leaves_before), clumped)
    site, parent, color = (np.empty(builder.node_count, np.int32) for _ in range(3))
    clump, sites = np.empty(len(colors), np.int32), builder.site_count
    builder.sort_into(site, parent, color, clump)
    layout = Layout(above[:sites], site, parent, color)
    return Skeletons(tree, colors, layout, tree_node[:sites], clump)


def collapse(tree: Tree, colors: Ints) -> tuple[Tree, Ints, Ints]:
    """Draw in to a tip each largest clade with at most one color. A MIXED leaf stays by itself.

    Returns the smaller tree, and the source and the shade of each of its nodes.
    """
    nodes, above, shades = (np.empty(len(tree), np.int32) for _ in range(3))
    clades = skeleton_loops.Shades(colors, tree.end, tree.leaves_before)
    count = clades.list_top(tree.parent, nodes, above, shades)
    return Tree.build(above[:count]), nodes[:count].copy(), shades[:count].copy()


def clade_colors(parent: Ints, nodes: Ints, colors: Ints) -> Ints:
    """The one color of each clade, given those of some nodes; else UNCOLORED or MIXED."""
    shade = np.full(len(parent), UNCOLORED, np.int32)
    skeleton_loops.blend(parent, nodes, colors, shade)
    return shade


def sort_by(keys: Ints, key_count: int) -> tuple[Ints, Ints]:
    """A stable order by key, negative keys left out, and where each key starts in it."""
    order, starts = np.empty(len(keys), np.int32), np.zeros(key_count + 2, np.int32)
    skeleton_loops.counting_sort(keys, order, starts)
    return order[: starts[key_count]], starts[: key_count + 1]
