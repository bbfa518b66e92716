"""The paper's equivalence: a convex subcoloring extends to a convex coloring of all nodes."""

from itertools import chain

import numpy as np

from taxcord.coloring.spans import paint_spans
from taxcord.model.arrays import Ints, where
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree


def recolor(tree: Tree, colors_after_cut: Ints) -> Ints:
    """A color for every node, in linear time, that agrees with a convex coloring of some leaves.

    A node in a span takes its color, and any other that of the closest such node, counted in
    branches. A soft polytomy in several spans takes the color of one. With no colored leaf, every
    node stays UNCOLORED.
    """
    colors = paint_spans(tree, colors_after_cut).copy()
    spanned = where(colors != UNCOLORED)
    below_tops = spanned[colors[tree.parent[spanned]] == UNCOLORED]
    tops, first = np.unique(tree.parent[below_tops], return_index=True)
    colors[tops] = colors[below_tops[first]]
    colors[tree.leaves] = colors_after_cut
    return _spread(tree, colors)


def _spread(tree: Tree, seeds: Ints) -> Ints:
    """Each node copies a neighbor that is closer to a seed, so every color stays connected."""
    parent, colors = tree.parent.tolist(), seeds.tolist()
    distances = np.where(seeds == UNCOLORED, len(tree), 0).tolist()
    blank = where(seeds == UNCOLORED)
    below_blank = where(seeds[tree.parent[1:]] == UNCOLORED) + 1
    upward = ((node, parent[node]) for node in reversed(below_blank.tolist()))
    downward = ((parent[node], node) for node in blank[blank > 0].tolist())
    for source, target in chain(upward, downward):
        if distances[source] + 1 < distances[target]:
            distances[target], colors[target] = distances[source] + 1, colors[source]
    return np.array(colors, np.int32)
