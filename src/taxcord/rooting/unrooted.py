"""The unrooted tree that joins some of the leaves: the tree of the paper's definitions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints
from taxcord.model.tree import Tree
from taxcord.rooting import loops


@dataclass(frozen=True, eq=False)
class Unrooted:
    """No node has exactly two neighbors.

    It is stored in preorder from node 0, which may be a leaf. Every other node also stands for the
    edge to its parent, which is a path of one or more branches in the source tree.
    """

    parent: Ints
    is_leaf: Flags
    source_nodes: Ints
    edges: Ints  # by node of the source tree: the edge that its branch is part of, or 0

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def is_inner(self) -> Flags:
        """Where there are only two nodes, they have to do as inner nodes."""
        return ~self.is_leaf if len(self) > 2 else self.is_leaf

    @cached_property
    def slices(self) -> tuple[Ints, Ints]:
        """Where the leaves below each node start and end, among the leaves from left to right."""
        sizes = self.is_leaf.astype(np.int32)
        starts = np.cumsum(sizes, dtype=np.int32) - sizes
        tree_loops.count_up(self.parent, sizes)
        return starts, starts + sizes


def unroot(tree: Tree, counts: Ints) -> Unrooted:
    """The tree that joins two or more leaves, given as `Tree.count_below` counts them."""
    nodes, parent, edges = (np.zeros(len(tree), np.int32) for _ in range(3))
    size = loops.find_forks(tree.parent, counts, nodes, parent, edges)
    nodes, parent = nodes[:size], parent[:size]
    top_children = np.flatnonzero(parent == 0)
    if len(top_children) == 2:
        # The top is a mere point on an edge. Its first child takes its place.
        second = int(top_children[1])
        nodes, parent = nodes[1:], parent[1:] - 1
        parent[second - 1] = 0
        edges[edges == 1] = second
        edges -= edges > 0
    return Unrooted(parent, counts[nodes] == 1, nodes, edges)
