"""How far a leaf lies from the rest of its taxon."""

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.model import tree_loops
from taxcord.model.arrays import Floats, Ints
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree


def most_remote_first(tree: Tree, colors: Ints, leaves: Ints) -> Ints:
    """Order leaves in a way that depends on neither the root nor the order of children."""
    wanted = np.zeros(colors.max() + 2, np.bool_)
    wanted[colors[leaves]] = True
    distances = mean_distances(tree, without_leaves(colors, ~wanted[colors]))[leaves]
    order = np.argsort(-distances)
    # Sums taken in another order differ in their last digits, and must still count as equal.
    steps = -np.diff(distances[order], prepend=distances[order[0]])
    level = np.empty(len(leaves), np.int64)
    level[order] = np.cumsum(steps > 1e-9 * np.abs(distances).max())
    keys = list(zip(level.tolist(), tree.leaf_names.take(leaves).tolist(), strict=True))
    return leaves[sorted(range(len(leaves)), key=keys.__getitem__)]


def mean_distances(tree: Tree, colors: Ints) -> Floats:
    """By leaf, its mean distance to the other leaves of its color; 0 if there is none."""
    skeletons = build_skeletons(tree, colors, clumped=False)
    layout, colored = skeletons.layout, colors >= 0
    height = tree.root_distances[skeletons.tree_node[layout.site]]
    is_top = layout.parent < 0
    length = np.where(is_top, 0, height - height[layout.parent])
    below = np.bincount(skeletons.clump[colored], minlength=len(height)).astype(np.int32)
    tree_loops.count_up(layout.parent, below)
    size = np.bincount(colors[colored])[layout.color]
    # Going down an edge brings the leaves below it closer and takes the others farther.
    total: Floats = length * (size - 2 * below)
    total[is_top] = np.bincount(layout.color, length * below)[layout.color[is_top]]
    tree_loops.add_down(layout.parent, total)
    return np.append(total / np.maximum(size - 1, 1), 0)[skeletons.clump]
