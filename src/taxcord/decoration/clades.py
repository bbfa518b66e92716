"""The result of a decoration: for each rank, where its taxa lie."""

from dataclasses import dataclass

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints, look_up, where
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree


@dataclass(frozen=True, eq=False)
class PlacedRank:
    rank: Rank  # the labels as given, but with a color and a name for each further part
    whole: Rank  # the labels as given
    taxa: Ints  # by color of `rank`: its color in `whole`
    nodes: Ints  # by color: the node that bears the name, which may be a leaf; or -1
    implied: Ints  # by leaf: the color whose clade holds it, or -1


@dataclass(frozen=True, eq=False)
class Decoration:
    tree: Tree
    ranks: tuple[PlacedRank, ...]  # from general to specific


def cover(tree: Tree, nodes: Ints) -> Ints:
    """By leaf, the color whose clade holds it, given the node of each color or -1."""
    placed = where(nodes >= 0)
    return look_up(placed, tree.nearest_among(nodes[placed])[tree.leaves])


class Zones:
    """Where the taxa of the next rank may lie, given the names of the higher ones."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self.above_name: Flags = np.zeros(len(tree), np.bool_)

    def add(self, nodes: Ints) -> None:
        """Take note of one more rank's names."""
        parent = self._tree.parent
        counts = np.zeros(len(parent), np.int32)
        counts[parent[nodes[nodes > 0]]] = 1
        tree_loops.count_up(parent, counts)
        self.above_name |= counts > 0

    def by_node(self) -> Ints:
        """The top of each node's zone, or -1."""
        is_top = ~self.above_name & self.above_name[self._tree.parent]
        is_top[0] = not self.above_name[0]
        return self._tree.nearest_marked(is_top)[:-1]
