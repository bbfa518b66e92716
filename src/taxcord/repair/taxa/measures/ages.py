"""Whether a fork is young enough to lie within one taxon of a rank."""

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.model import tree_loops
from taxcord.model.arrays import Floats, Ints, where
from taxcord.model.tree import Tree

_FEWEST_TAXA = 10  # to learn a rank's ages from
_OLDEST_SHARE = 0.05  # of its taxa are taken for outliers


def relative_divergence(tree: Tree) -> Floats:
    """By node, its relative evolutionary divergence (RED): 0 at the root and 1 at the leaves.

    Of the way that its parent has left, a node covers the share that its branch has of the mean
    path from the parent through it to a leaf. So 1 - RED is a product along the path from the
    root, of `height / (branch + height)`. This evens out the rates of different lineages.
    """
    lengths, counts = np.maximum(tree.metric, 0), tree.leaf_counts()
    paths: Floats = counts.astype(np.float64) * lengths
    tree_loops.add_up(tree.parent, paths)
    through = paths / counts
    left = 1 - np.divide(lengths, through, out=np.zeros(len(tree)), where=through > 0)
    logs: Floats = np.log(np.maximum(left, 1e-12))
    tree_loops.add_down(tree.parent, logs)
    return -np.expm1(logs)


def common_ancestors(tree: Tree, labels: Ints, count: int) -> Ints:
    """By label; the root for one without leaves."""
    skeletons, tops = build_skeletons(tree, labels, clumped=False), np.zeros(count, np.int32)
    roots = where(skeletons.layout.parent < 0)
    tops[skeletons.layout.color[roots]] = skeletons.tree_node[skeletons.layout.site[roots]]
    return tops


def oldest_usual(divergence: Floats | None, crowns: Ints) -> float | None:
    """The least divergence at which taxa begin, given their first forks. None if unknown."""
    if divergence is None or len(crowns) < _FEWEST_TAXA:
        return None
    return float(np.quantile(divergence[crowns], _OLDEST_SHARE))
