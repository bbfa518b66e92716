"""How far a clade is from the taxa around it and from its own, not counting its own leaves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from taxcord.convexity.skeletons import build_skeletons
from taxcord.curation.neighbor_loops import NeighborTable
from taxcord.model import tree_loops
from taxcord.model.arrays import Floats, Ints
from taxcord.model.tree import Tree

Singles = NDArray[np.float32]

# The first axis of "reaches": the distance to a taxon's nearest leaf, the gap to the subtree that
# joins its leaves, and that gap in steps.
DISTANCE, GAP, STEPS = range(3)


@dataclass(frozen=True, eq=False)
class Forest:
    """The subtree of each taxon: its leaves, and the nodes where the paths between them branch."""

    parent: Ints
    tree_nodes: Ints

    @classmethod
    def of(cls, tree: Tree, taxa: Ints) -> "Forest":
        skeletons = build_skeletons(tree, taxa, clumped=False)
        return cls(skeletons.layout.parent, skeletons.tree_node[skeletons.layout.site])


class Ruler:
    """Measures a tree with two numbers for each branch, a length and a count of steps."""

    def __init__(self, tree: Tree, lengths: Floats, steps: Floats) -> None:
        self.tree = tree
        self._lengths, self._steps = lengths, steps
        self.heights, self._depths = lengths.copy(), steps.copy()
        tree_loops.add_down(tree.parent, self.heights)
        tree_loops.add_down(tree.parent, self._depths)

    def nearest_taxa(self, taxa: Ints, width: int, nodes: Ints) -> tuple[Ints, Singles]:
        """The `width` taxa nearest to each node outside its clade, or -1, and their reaches.

        The last axis of both goes by node. `taxa` goes by leaf, and leaves with -1 do not count.
        """
        tree = self.tree
        return _sweep(tree.parent, self._lengths, self._steps, tree.leaves, taxa, width, nodes)

    def own_taxon(self, forest: Forest, taxa: Ints, nodes: Ints) -> tuple[Ints, Singles]:
        """`nearest_taxa` for the one taxon that each clade has in `forest`, however far."""
        # Only one subtree reaches into such a clade. Nodes in none go to a spare, empty root.
        parent = np.append(forest.parent, np.int32(-1))
        tree_nodes = np.append(forest.tree_nodes, np.int32(0))
        places = np.full(len(self.tree), len(forest.parent), np.int32)
        places[forest.tree_nodes] = np.arange(len(forest.parent), dtype=np.int32)
        heights, depths = self.heights[tree_nodes], self._depths[tree_nodes]
        lengths, steps = heights - heights[parent], depths - depths[parent]
        return _sweep(parent, lengths, steps, places[self.tree.leaves], taxa, 1, places[nodes])


def _sweep(
    parent: Ints, lengths: Floats, steps: Floats, leaves: Ints, taxa: Ints, width: int, nodes: Ints
) -> tuple[Ints, Singles]:
    found = np.full((2 * len(parent), width), -1, np.int32)
    reaches = np.zeros((2 * len(parent), width, 3), np.float32)
    found[len(parent) + leaves, 0] = taxa
    NeighborTable(found, reaches).sweep(parent, lengths, steps)
    # NumPy is much faster along a long last axis.
    return found.take(nodes, axis=0).T.copy(), reaches.take(nodes, axis=0).T.copy()


def whole_branch_lengths(tree: Tree, lengths: Floats) -> Floats:
    """By node, the length of the branch of the unrooted tree that its own branch is part of."""
    branches = np.arange(len(tree), dtype=np.int32)
    branches[1:][tree.child_counts[tree.parent[1:]] == 1] = -1
    first_fork = int(np.argmax(tree.child_counts != 1))
    if tree.child_counts[first_fork] == 2:
        branches[tree.end[first_fork + 1]] = first_fork + 1
    tree_loops.inherit(tree.parent, branches)
    return np.bincount(branches, lengths)[branches].astype(np.float64)
