"""With which taxon a cut leaf lies."""

import numpy as np

from taxcord.coloring.skeletons import clade_colors
from taxcord.coloring.spans import paint_with_stems
from taxcord.concordance.shape import Shape
from taxcord.model.arrays import Flags, Ints
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree


def find_hosts(shape: Shape, kept: Ints, leaves: Ints) -> tuple[Ints, Flags]:
    """For leaves that are not in the convex coloring `kept`: the color of each one's host, or
    UNCOLORED, and whether a supported clade holds the leaf with kept leaves of that color only."""
    nodes, sisters = _sisters(shape.tree, kept, leaves)
    hosts = sisters
    if sisters.min() < 0:  # a leaf beside several taxa may still be on the span of one
        hosts = np.where(sisters >= 0, sisters, paint_with_stems(shape.tree, kept)[nodes])
    if shape.supported is not shape.tree:
        _, sisters = _sisters(shape.supported, kept, leaves)
    return hosts, sisters >= 0


def _sisters(tree: Tree, kept: Ints, leaves: Ints) -> tuple[Ints, Ints]:
    """Where each leaf joins the kept ones, and the color of that clade if it has only one."""
    shade = clade_colors(tree.parent, tree.leaves, kept)
    nodes = tree.nearest_marked(shade != UNCOLORED)[tree.leaves[leaves]]
    return nodes, shade[nodes]
