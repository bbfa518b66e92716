"""Whether a tree seems to have no meaningful root. It takes a few sweeps, and no taxonomy."""

import numpy as np

from taxcord.model.tree import Tree
from taxcord.rooting.minvar import Variances

# In published rooted trees the variance of root-to-tip distance is up to 5 times the least that
# any root gives. Near a perfect clock a ratio says little, so the excess must also be a fair part
# of the squared height. In a small tree one odd branch can cause both.
_MOST_VARIANCE_RATIO = 6
_MOST_EXCESS_VARIANCE = 0.04
_FEWEST_LEAVES = 20
_CLOCK_TOLERANCE = 1e-3  # of the height: dated trees are written with few digits


def root_looks_arbitrary(tree: Tree, *, marked_unrooted: bool = False) -> str | None:
    """The reason for doubting the root, as a clause, or None if there is none."""
    if reason := written_as_unrooted(tree, marked_unrooted=marked_unrooted):
        return reason
    is_measurable = tree.has_lengths and len(tree.leaves) >= _FEWEST_LEAVES
    if not is_measurable or tree.child_counts[0] != 2 or _is_dated(tree):
        return None
    variances, heights = Variances(tree, tree.leaf_counts()).least_by_branch()
    best = int(variances[2:].argmin()) + 2
    given, least = variances[tree.end[1]], variances[best]
    if given > max(
        _MOST_VARIANCE_RATIO * least, least + _MOST_EXCESS_VARIANCE * heights[best] ** 2
    ):
        return "its leaves lie at far more uneven distances from the root than from another point"
    return None


def written_as_unrooted(tree: Tree, *, marked_unrooted: bool) -> str | None:
    """Those of the reasons that are certain enough to act on."""
    if marked_unrooted:
        return "the file marks the tree as unrooted"
    children = int(tree.child_counts[np.argmax(tree.child_counts != 1)])
    if children > 2 and not _is_dated(tree):
        return f"its root has {children} children, which is how unrooted trees are written"
    return None


def _is_dated(tree: Tree) -> bool:
    depths = tree.root_distances[tree.leaves]
    return bool(tree.has_lengths and np.ptp(depths) <= _CLOCK_TOLERANCE * depths.max())
