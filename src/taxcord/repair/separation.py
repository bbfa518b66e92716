"""How firmly the tree holds some leaves apart from the rest of their taxon."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.standing import branch_supports
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.tree import Tree
from taxcord.repair.groups import Groups

_MOST_COUNTED = 100  # branches on either side; on a ladder, all of them would be quadratic


@dataclass(frozen=True, eq=False)
class Separation:
    """For pairs of groups, the clades that hold one, more besides, and nothing of the other.

    In (((a,X),Y),(A,Z)) there are three for a and A: (a,X), ((a,X),Y) and (A,Z).
    """

    branches: Ints
    length: Floats  # of their branches together
    support: Floats  # the highest of them, from 0 to 1, or NaN


def scaled_supports(tree: Tree) -> Floats | None:
    """By node, from 0 to 1, or NaN."""
    supports = branch_supports(tree)
    if supports is None:
        return None
    top = np.fmax.reduce(supports, initial=0.0)
    scaled: Floats = supports / (1 if top <= 1 else max(top, 100))
    return scaled


class Grouping:
    """Groups of leaves on a tree. Group -1 is one with no leaves."""

    def __init__(self, tree: Tree, labels: Ints, count: int) -> None:
        self._tree, groups = tree, Groups(labels, count + 1)
        self._keys = labels[groups.order].astype(np.int64) << 32 | groups.order
        self.sizes = groups.sizes
        skeletons = build_skeletons(tree, labels, clumped=False)
        layout, roots = skeletons.layout, where(skeletons.layout.parent < 0)
        self.tops = np.zeros(count + 1, np.int32)  # the common ancestor of each, or the root
        self.tops[layout.color[roots]] = skeletons.tree_node[layout.site[roots]]
        # Likewise, but the top of any one-child nodes above that.
        self.heads = self.tops.copy()
        if (tree.child_counts == 1).any():
            self.heads = tree.nearest_marked(tree.child_counts[tree.parent] != 1)[self.tops]

    def meets(self, nodes: Ints, groups: Ints) -> Flags:
        """Whether each clade has a leaf of its group."""
        keys, before = groups.astype(np.int64) << 32, self._tree.leaves_before
        first, last = (
            self._keys.searchsorted(keys | before[n]) for n in (nodes, self._tree.end[nodes])
        )
        meets: Flags = first < last
        return meets

    def separation(self, these: Ints, those: Ints, supports: Floats | None) -> Separation:
        tree, groups, others = self._tree, np.append(these, those), np.append(those, these)
        nodes = tree.parent[self.heads[groups]]
        counts, lengths = np.zeros(len(nodes), np.int32), np.zeros(len(nodes))
        best, climbing = np.full(len(nodes), np.nan), where((nodes > 0) & (self.sizes[others] > 0))
        for _ in range(_MOST_COUNTED):
            climbing = climbing[~self.meets(nodes[climbing], others[climbing])]
            at = nodes[climbing]
            if not len(climbing):
                break
            counts[climbing] += tree.child_counts[at] > 1
            lengths[climbing] += np.maximum(tree.metric[at], 0)
            if supports is not None:
                best[climbing] = np.fmax(best[climbing], supports[at])
            nodes[climbing] = tree.parent[at]
        branches, length = (values.reshape(2, -1).sum(axis=0) for values in (counts, lengths))
        return Separation(branches, length, np.fmax(*best.reshape(2, -1)))
