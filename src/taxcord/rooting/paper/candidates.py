"""Which of the edges at the taxonomic roots may take the root."""

import numpy as np

from taxcord.model.arrays import Flags, Ints
from taxcord.rooting import loops
from taxcord.rooting.paper.arrows import Arrows
from taxcord.rooting.unrooted import Unrooted


def candidate_edges(arrows: Arrows, colors: Ints, dividers: Ints) -> Flags:
    """The edges along which a root points; those that no taxon spans, if there are any.

    `dividers` are the delicate roots with a single taxon on each side. Arrows point to the most
    varied side, and so away from a small outgroup. Rather than split a taxon at a divider, take
    the unspanned edges there; if it has none, no edge is returned, and the divider is the root.
    """
    tree = arrows.tree
    edges, free = arrows.root_edges(), _unspanned(tree, colors)
    if (edges & free).any():
        return edges & free
    if not len(dividers):
        return edges
    divides = np.zeros(len(tree), np.bool_)
    divides[dividers] = True
    return free & (divides | divides.take(tree.parent))


def _unspanned(tree: Unrooted, colors: Ints) -> Flags:
    """The edges that have no color on both sides."""
    places = np.arange(len(colors), dtype=np.int32)
    free = np.ones(len(tree), np.bool_)
    starts, ends = tree.slices
    # No color below an edge may begin before its slice or, with signs turned, end after it.
    for signed, limits in ((places, starts), (-places, 1 - ends)):
        extremes = np.full(colors.max() + 1, len(colors), np.int32)
        np.minimum.at(extremes, colors, signed)
        reach = np.full(len(tree), len(colors), np.int32)
        reach[tree.is_leaf] = extremes.take(colors)
        loops.least_up(tree.parent, reach)
        free &= reach >= limits
    free[0] = False
    return free
