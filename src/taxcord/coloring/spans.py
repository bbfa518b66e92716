"""Whether a coloring is convex, and where the spans of a convex one lie."""

import numpy as np

from taxcord.coloring import span_loops
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout, build_skeletons
from taxcord.model.arrays import Flags, Ints
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree


def is_convex(tree: Tree, colors: Ints, reading: Reading) -> bool:
    return skeletons_are_convex(build_skeletons(tree, colors).layout, reading)


def skeletons_are_convex(layout: Layout, reading: Reading) -> bool:
    if reading.strong:
        return not len(tangled_colors(layout, reading))
    return bool(((layout.occupancies() if reading.hard else layout.loads()) <= 1).all())


def tangled_colors(layout: Layout, reading: Reading) -> Ints:
    """The colors, some repeated, that are not convex under this reading."""
    hanging, upper_site = layout.parent >= 0, layout.site[layout.parent]
    if reading == Reading(strong=True):
        # Clumps are maximal, so whole child clades of one node are clumps right under one fork.
        apart: Flags = (layout.site_parent[layout.site] != upper_site) | hanging[layout.parent]
        return layout.color[hanging & apart]
    if reading.strong:
        return layout.color[hanging]
    return layout.color[layout.contested(hard=reading.hard)]


def paint_spans(tree: Tree, colors: Ints) -> Ints:
    """For a convex coloring, the color whose span holds the branch above each node, if any."""
    return spans_and_tops(tree, colors)[0]


def paint_with_stems(tree: Tree, colors: Ints) -> Ints:
    """`paint_spans`, and each color's stem too, unless another color has a claim to it."""
    paint, tops = spans_and_tops(tree, colors)
    present = np.flatnonzero(tops >= 0)
    claims = np.bincount(tops[present], minlength=len(tree)) + (paint >= 0)
    alone = present[claims[tops[present]] == 1]
    paint[tops[alone]] = alone
    paint[tree.leaves] = colors
    return paint


def spans_and_tops(tree: Tree, colors: Ints, least_colors: int = 0) -> tuple[Ints, Ints]:
    """`paint_spans`, and by color the common ancestor of its leaves, or -1."""
    colors = np.ascontiguousarray(colors, np.int32)
    painted = np.full(len(tree), UNCOLORED, np.int32)
    tops = np.full(max(int(colors.max()) + 1, least_colors), -1, np.int32)
    span_loops.paint(tree.parent, tree.end, tree.leaves, colors, painted, tops)
    return painted, tops
