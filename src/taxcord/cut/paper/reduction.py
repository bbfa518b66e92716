"""The tree that the recursion works on: the same optimum, without the nodes that decide nothing."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree


@dataclass(frozen=True, eq=False)
class ReducedTree:
    """Without uncolored leaves and one-child nodes, and with each one-color clade as one leaf."""

    tree: Tree
    colors: Ints  # by node; UNCOLORED at inner nodes
    weights: Floats  # by node: of its whole clade
    stand_ins: Ints  # by leaf of the full tree: the node that stands for it, or -1

    def expand(self, flags: Flags) -> Flags:
        """Flags by node, carried over to the leaves of the full tree."""
        return flags[self.stand_ins] & (self.stand_ins >= 0)


def reduce_tree(tree: Tree, colors: Ints, weights: Floats) -> ReducedTree:
    """At least one leaf must be colored."""
    colored = where(colors != UNCOLORED)
    # The clade of a node holds the leaves colored[start:stop].
    colored_before = np.append([0], np.cumsum(colors != UNCOLORED))[tree.leaves_before]
    start, stop = colored_before[:-1], colored_before[tree.end]
    count = stop - start
    changes = np.append([0], np.cumsum(np.diff(colors[colored]) != 0))
    mixed = (count > 0) & (changes[stop - 1] > changes.take(start, mode="clip"))

    stays = (count > 0) & (count < count[tree.parent]) & mixed[tree.parent]
    stays[0] = True
    nodes = where(stays)
    stand_in = tree.nearest_among(nodes)

    weight_before = np.append([0], np.cumsum(weights[colored]))
    return ReducedTree(
        Tree.build(stand_in[tree.parent[nodes]]),
        np.where(mixed[nodes], UNCOLORED, colors[colored[start[nodes]]]),
        weight_before[stop[nodes]] - weight_before[start[nodes]],
        np.where(colors == UNCOLORED, -1, stand_in[tree.leaves]),
    )
