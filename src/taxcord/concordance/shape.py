"""A tree as it is judged: with or without its root, and with and without its weak branches."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Ints, look_up, numbering, where
from taxcord.model.tree import Tree
from taxcord.rooting.reroot import turn


@dataclass(frozen=True, eq=False)
class Shape:
    """A tree without a root hangs from its centroid. Then every clade is the smaller side of its
    branch, and what lies inside or beside what does not depend on how the tree was written."""

    tree: Tree
    supported: Tree  # the same leaves in the same order, with the weak branches collapsed
    leaves: Ints  # by leaf: its number in the tree as given, or -1 for what was above its root
    rooted: bool

    @classmethod
    def of(cls, tree: Tree, weak: Flags | None, *, rooted: bool) -> "Shape":
        leaves = np.arange(len(tree.leaves), dtype=np.int32)
        centroid = 0 if rooted else int(where(2 * tree.leaf_counts() > len(leaves))[-1])
        if centroid and not tree.is_leaf[centroid]:
            order, parent, branches = turn(tree, centroid)
            parent[centroid], branches[centroid] = -1, 0
            places = numbering(tree.leaves, len(tree))
            tree = Tree.build(numbering(order, len(tree))[parent[order]])
            leaves = places[order[tree.leaves]]
            weak = None if weak is None else weak[branches[order]] & ~tree.is_leaf
        if weak is None or not weak.any():
            return cls(tree, tree, leaves, rooted)
        kept = where(~weak)
        return cls(tree, Tree.build(tree.nearest_among(kept)[tree.parent[kept]]), leaves, rooted)

    def arrange(self, colors: Ints) -> Ints:
        """A coloring of the tree as given, for this one."""
        return look_up(colors, self.leaves)
