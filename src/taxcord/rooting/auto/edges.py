"""The unrooted tree of all leaves, in the form that the features are computed on."""

from dataclasses import dataclass

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Floats, Ints
from taxcord.model.tree import Tree


@dataclass(frozen=True, eq=False)
class Edges:
    """Every node but 0 stands for the edge to its parent. Node 0 may be a leaf.

    A two-child root is dropped: its first child takes its place, and the second carries the edge.
    """

    parent: Ints
    lengths: Floats  # not negative, with a mean of 1
    has_lengths: bool  # without them all are 1
    leaves_below: Ints
    shift: int  # node v here is node v + shift of the tree

    @classmethod
    def of(cls, tree: Tree) -> "Edges":
        """The tree must have two or more leaves, and no one-child node."""
        shift = int(tree.child_counts[0] == 2)
        parent, lengths = tree.parent[shift:] - np.int32(shift), tree.metric[shift:].copy()
        below = tree.leaf_counts()[shift:]
        if shift:
            second = tree.end[1] - 1
            parent[second], below[0] = 0, len(tree.leaves)
            lengths[second] += lengths[0]
        np.maximum(lengths, 0, out=lengths)
        lengths[0] = 0
        has_lengths = _are_measured(lengths[1:])
        if has_lengths:
            lengths /= lengths.max()  # first, lest the sum overflow
            lengths /= lengths[1:].mean()
        else:
            lengths[1:] = 1
        return cls(parent, lengths, has_lengths, below, shift)

    def __len__(self) -> int:
        return len(self.parent)

    @property
    def leaves_above(self) -> Ints:
        above: Ints = self.leaves_below[0] - self.leaves_below
        return above

    def sum_over_nodes(self, lower: Floats, upper: Floats) -> Floats:
        """For a root on each edge, the sum of a term over all nodes of the tree so rooted.

        A node's term depends on which of its edges leads to the root. Given that this is edge v,
        `lower[v]` is the term of node v and `upper[v]` that of its parent. Moving the root from the
        parent's own edge down to v turns only the parent around, so the sums follow in one sweep.
        """
        lower[0] = 0  # stands for no edge
        sums = lower.take(self.parent)
        np.subtract(upper, sums, out=sums)
        sums[0] = lower.sum()
        tree_loops.add_down(self.parent, sums)
        return sums


def damped_excess(totals: Floats, full: float) -> Floats:
    """In place: log(1 + x / full), where x is how far each edge's total lies above the least."""
    totals[0] = totals[1]
    totals -= totals.min()
    totals /= full
    np.log1p(totals, out=totals)
    return totals


def _are_measured(lengths: Floats) -> bool:
    """Programs write a cladogram with 1 on every branch, which makes 2 on the edge of its root."""
    if len(lengths) > 100 and _are_measured(lengths[:100]):
        return True
    usual = np.median(lengths[:3])
    others = lengths[np.abs(lengths - usual) > 1e-9 * usual]
    if len(others) == 1 and len(lengths) > 3:
        return not np.isclose(others[0], 2 * usual, rtol=1e-9, atol=0)
    return len(others) > 0
