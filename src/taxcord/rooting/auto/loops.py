"""The compiled loops of the features. Trees are in preorder, given as each node's parent."""

import numpy as np

from taxcord.model.arrays import Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def compare_heights(
    parent: Ints,
    lengths: Floats,
    slack: float,
    heights: Floats,
    misfits: Floats,
    variances: Floats,
) -> None:
    """Felsenstein's pruning for independent contrasts, towards every edge at once.

    A branch of length l adds l to a height, and l + `slack` to its variance. A node whose children
    bring the heights x, with weights w = 1 / variance, has

        height h = sum(w x) / sum(w),  variance 1 / sum(w),  misfit sum(w (x - h)^2).

    A leaf has zeros. By edge, `heights` and `misfits` receive those of its lower end in row 0 and
    of its upper end in row 1, and `variances` that of the difference between the two heights.
    """
    sums = np.zeros((len(parent), 3))  # of w, w x and w x^2
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            variance = 0.0
            if sums[node, 0] > 0:
                variance = 1 / sums[node, 0]
                heights[0, node] = sums[node, 1] * variance
                misfits[0, node] = max(sums[node, 2] - sums[node, 1] * heights[0, node], 0.0)
            variances[node] = variance + lengths[node] + slack
            weight, reach = 1 / variances[node], heights[0, node] + lengths[node]
            above = parent[node]
            sums[above, 0] += weight
            sums[above, 1] += weight * reach
            sums[above, 2] += weight * reach * reach
        top_is_leaf = True
        for node in range(2, len(parent)):
            top_is_leaf = top_is_leaf and parent[node] != 0
        for node in range(1, len(parent)):
            # The parent's sums now cover all its neighbors. Take this node's part out again.
            above, variance = parent[node], 0.0
            if above or not top_is_leaf:
                weight, reach = 1 / variances[node], heights[0, node] + lengths[node]
                variance = 1 / (sums[above, 0] - weight)
                total = sums[above, 1] - weight * reach
                heights[1, node] = total * variance
                squares = sums[above, 2] - weight * reach * reach
                misfits[1, node] = max(squares - total * heights[1, node], 0.0)
            variances[node] += variance
            weight, reach = 1 / (variance + lengths[node] + slack), heights[1, node] + lengths[node]
            sums[node, 0] += weight
            sums[node, 1] += weight * reach
            sums[node, 2] += weight * reach * reach


def mark_spans(
    parent: Ints, end: Ints, leaves: Ints, colors: Ints, values: Floats, marks: Floats
) -> None:
    """Add marks whose sum over a clade is that of `values` over the colors spanning its edge.

    Put a color's value on each of its leaves, and take it from the common ancestor of each leaf and
    the one before. That leaves it once in every clade that holds the color. Take it once more from
    the common ancestor of them all, and it is left in those that hold some leaves but not all.
    """
    latest = np.full(len(values), -1, np.intc)  # by color: its last leaf so far
    tops = np.full(len(values), len(parent), np.intc)  # the common ancestor of those leaves
    jumps = np.array(parent, np.intc)
    with cython.nogil:
        for leaf in range(len(leaves)):
            node, color = leaves[leaf], colors[leaf]
            if color < 0:
                continue
            marks[node] += values[color]
            fork = node
            if latest[color] >= 0:
                # In preorder, after a leaf comes a child of its common ancestor with the next.
                # From there climb as in Tarjan's offline algorithm, halving finished paths.
                fork = parent[latest[color] + 1]
                while end[fork] <= node:
                    if end[jumps[fork]] <= node:
                        jumps[fork] = jumps[jumps[fork]]
                    fork = jumps[fork]
                marks[fork] -= values[color]
            latest[color], tops[color] = node, min(tops[color], fork)
        for color in range(len(values)):
            if latest[color] >= 0:
                marks[tops[color]] -= values[color]
