"""A valid cut in linear time, for a recursion that has given up."""

import numpy as np

from taxcord.cut.paper.reduction import ReducedTree
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints
from taxcord.model.taxonomy import UNCOLORED


def cut_greedily(reduced: ReducedTree, cut: Flags, strong: bool) -> Flags:
    """Extend a cut, by node: split the tree into one-color pieces, and keep each color's best."""
    tree = reduced.tree
    colors, weights = _grow_pieces(reduced, cut, strong)
    starts = np.append(True, colors[1:] != colors[tree.parent[1:]])
    tops = np.flatnonzero(starts & (colors != UNCOLORED))
    heaviest_first = tops[np.argsort(-np.array(weights)[tops], kind="stable")]
    _, best = np.unique(colors[heaviest_first], return_index=True)
    kept = np.where(starts, 0, -1).astype(np.int32)
    kept[heaviest_first[best]] = 1
    tree_loops.inherit(tree.parent, kept)
    return np.where(kept == 1, cut, tree.is_leaf)


def _grow_pieces(reduced: ReducedTree, cut: Flags, strong: bool) -> tuple[Ints, list[float]]:
    """Give each node the color of the heaviest unfinished piece below it, and that weight."""
    parent: list[int] = reduced.tree.parent.tolist()
    leaf_colors = np.where(cut, UNCOLORED, reduced.colors)
    totals = np.bincount(leaf_colors + 1, reduced.weights)[1:].tolist()
    colors: list[int] = leaf_colors.tolist()
    weights: list[float] = reduced.weights.tolist()
    rising: dict[int, dict[int, float]] = {}  # by node: the weight of each color from its children
    for node in reversed(range(len(parent))):
        pieces = rising.pop(node, None)
        if pieces:
            if strong and len(pieces) > 1:
                pieces = {UNCOLORED: 0}  # which rises too, as every clade above is mixed
            colors[node] = max(pieces, key=pieces.__getitem__)
            weights[node] = pieces[colors[node]]
        elif colors[node] == UNCOLORED:
            continue
        color = colors[node]
        if strong or weights[node] < totals[color]:
            above = rising.setdefault(parent[node], {})
            above[color] = above.get(color, 0) + weights[node]
    return np.array(colors, np.int32), weights
