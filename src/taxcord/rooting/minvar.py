"""Choose the point with the least variance of root-to-tip distance (MinVar).

Sums taken in another order differ in their last digits. So that the choice does not depend on how
the input was rooted or ordered, near ties count as ties, and leaf names settle them in the end.
"""

from dataclasses import dataclass

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.tree import Tree
from taxcord.rooting import loops
from taxcord.rooting.landmarks import Landmarks

_TIE = 1e-11
_LEAST_SCALE = 1e-6  # of the longest branch; keeps noise from passing for a difference near zero


@dataclass(frozen=True)
class Point:
    """A point on the branch above a node. The two branches of a two-child root count as one."""

    node: int
    share: float  # of the branch's length that lies between the point and the node
    scale: float  # the mean distance to the leaves, which sets how many digits are worth writing


class Variances:
    """The spread of distances to the counted leaves, in a tree that has no one-child node."""

    def __init__(self, tree: Tree, counts: Ints) -> None:
        self._tree, self._counts = tree, counts
        lengths = tree.metric.copy()
        # A two-child root is moved onto its first child, and the second carries the whole edge.
        self._has_joint = tree.child_counts[0] == 2
        if self._has_joint:
            lengths[tree.end[1]] += lengths[1]
            lengths[1] = 0
        self._unit = float(max(lengths.max(), -lengths.min())) or 1.0
        lengths /= self._unit
        self._lengths = lengths
        self._gaps, self._means, self._variances = (np.zeros(len(tree)) for _ in range(3))
        loops.measure(tree.parent, lengths, counts, self._gaps, self._means, self._variances)

    def best_point(self, branches: Flags) -> Point:
        """Among equal points: the longest branch, the most even split, the first leaf names."""
        nodes = self._nodes_below(branches)
        lengths, gaps = self._lengths[nodes], self._gaps[nodes]
        above, inside = self._tree.parent[nodes], self._counts[nodes] / self._counts[0]
        descents = np.clip(gaps / 2, np.minimum(lengths, 0), np.maximum(lengths, 0))
        variances = self._variances[above] + 4 * inside * (1 - inside) * descents * (
            descents - gaps
        )
        scales = np.maximum(np.abs(self._means[above] + descents * (1 - 2 * inside)), _LEAST_SCALE)
        tied = _least(variances, scales[variances.argmin()] ** 2)
        tied = tied[_least(-lengths[tied], np.abs(lengths[tied]).max())]
        tied = tied[_least(np.abs(inside[tied] - 0.5), 1.0)]
        best = tied[self._first_by_name(nodes[tied], self._upper_ends(nodes[tied]))]
        share = 1 - descents[best] / lengths[best] if lengths[best] else 0.5
        return Point(int(nodes[best]), float(share), float(scales[best] * self._unit))

    def least_by_branch(self) -> tuple[Floats, Floats]:
        """The least variance on each branch, and the mean distance from that point.

        The unit is the longest branch. The edge of a two-child root is under its second child.
        """
        tree, lengths, inside = self._tree, self._lengths, self._counts / self._counts[0]
        depths = lengths.copy()
        tree_loops.add_down(tree.parent, depths)
        at_top = depths[tree.is_leaf & (self._counts > 0)].var()
        descents = np.clip(self._gaps / 2, np.minimum(lengths, 0), np.maximum(lengths, 0))
        change = 4 * inside * (1 - inside) * descents * (descents - self._gaps)
        above = np.maximum(tree.parent, 0)
        variances = np.maximum(at_top + self._variances[above] + change, 0)
        return variances, self._means[above] + descents * (1 - 2 * inside)

    def best_node(self, nodes: Ints) -> int:
        variances = self._variances[nodes]
        scale = max(abs(self._means[nodes[variances.argmin()]]), _LEAST_SCALE)
        tied = nodes[_least(variances, scale**2)]
        return int(tied[self._first_by_name(tied, tied)])

    def inner_ends(self, branches: Flags) -> Ints:
        """The nodes with three or more neighbors at the ends of these branches."""
        nodes = self._nodes_below(branches)
        touched = np.zeros(len(self._tree), np.bool_)
        touched[nodes] = touched[self._upper_ends(nodes)] = True
        return where(touched & ~self._tree.is_leaf)

    def _nodes_below(self, branches: Flags) -> Ints:
        first = 2 if self._has_joint else 1
        return where(branches[first:]) + np.int32(first)

    def _upper_ends(self, nodes: Ints) -> Ints:
        above = self._tree.parent[nodes]
        return np.maximum(above, np.int32(self._has_joint))

    def _first_by_name(self, ends: Ints, other_ends: Ints) -> int:
        """The place of the edge, given by its two ends, whose landmarks sort first."""
        if len(ends) == 1:
            return 0
        keys = Landmarks(self._tree).keys(np.concatenate([ends, other_ends]))
        pairs = keys.reshape(2, -1, 3).swapaxes(0, 1).tolist()
        return min(range(len(pairs)), key=lambda place: sorted(pairs[place]))


def _least(values: Floats, scale: float) -> Ints:
    return where(values <= values.min() + _TIE * scale)
