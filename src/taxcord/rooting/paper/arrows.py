"""The induced arrow tree and the taxonomic roots, as Matsen and Gallagher define them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.rooting import loops
from taxcord.rooting.ranks import SideRanks
from taxcord.rooting.unrooted import Unrooted


@dataclass(frozen=True, eq=False)
class Arrows:
    """Each node points to those of its sides that have the highest rank."""

    tree: Unrooted
    down: Flags  # by edge: the parent points to the node
    up: Flags  # by edge: the node points to its parent

    @cached_property
    def multi_arrow(self) -> Flags:
        """Which nodes are the origin of two or more arrows."""
        counts = np.bincount(self.tree.parent[self.down], minlength=len(self.tree)) + self.up
        multi_arrow: Flags = counts > 1
        return multi_arrow

    @cached_property
    def heading(self) -> Ints:
        """The neighbor that each node points to, -1 for a multi-arrow node."""
        heading = self.tree.parent.copy()
        heading[self.tree.parent[self.down]] = where(self.down)
        heading[self.multi_arrow] = -1
        return heading

    def walk(self, start: int = 0) -> int:
        """A taxonomic root. Every step leads away from `start`, so the diameter bounds them."""
        return int(loops.walk(self.heading, start))

    @cached_property
    def roots(self) -> Ints:
        """The multi-arrow nodes or, if there is none, the two ends of the bi-arrow edge."""
        root = self.walk()
        if self.multi_arrow[root]:
            return where(self.multi_arrow)
        return np.array([root, self.heading[root]], np.int32)

    def root_edges(self) -> Flags:
        """The edges along which a root points: the bi-arrow edge, if there is no other root."""
        is_root = np.zeros(len(self.tree), np.bool_)
        is_root[self.roots] = True
        return (self.up & is_root) | (self.down & is_root.take(self.tree.parent))


def induce_arrows(tree: Unrooted, ranks: SideRanks) -> Arrows:
    down = ranks.below == ranks.subranks.take(tree.parent)
    return Arrows(tree, down, ranks.above == ranks.subranks)


def delicate_roots(tree: Unrooted, ranks: SideRanks) -> Ints:
    """The inner nodes of least subrank."""
    return where(tree.is_inner & (ranks.subranks == ranks.subranks[tree.is_inner].min()))
