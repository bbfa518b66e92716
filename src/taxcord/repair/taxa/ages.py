"""How old a fork is, on a scale that evens out the rates of different lineages."""

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Floats
from taxcord.model.tree import Tree


def relative_ages(tree: Tree) -> Floats:
    """By node, from 1 at the root to 0 at the leaves: 1 - relative evolutionary divergence (RED).

    Of the way that its parent has left, a node covers the share that its branch has of the mean
    path from the parent through it to a leaf. So the age is a product along the path from the
    root, of `height / (branch + height)`.
    """
    lengths, through = np.maximum(tree.metric, 0), mean_paths(tree)
    left = 1 - np.divide(lengths, through, out=np.zeros(len(tree)), where=through > 0)
    logs: Floats = np.log(np.maximum(left, 1e-12))
    tree_loops.add_down(tree.parent, logs)
    return np.where(tree.is_leaf, 0.0, np.exp(logs))


def mean_paths(tree: Tree) -> Floats:
    """By node, the mean distance from its parent to its leaves."""
    counts = tree.leaf_counts()
    paths: Floats = counts.astype(np.float64) * np.maximum(tree.metric, 0)
    tree_loops.add_up(tree.parent, paths)
    return paths / counts
