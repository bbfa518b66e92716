"""The taxa that stand between a cut leaf and the rest of its own."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring import span_loops
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeleton_loops import MIXED
from taxcord.coloring.skeletons import clade_colors
from taxcord.coloring.spans import spans_and_tops
from taxcord.model.arrays import Flags, Ints, look_up, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree

MOST_LISTED = 3


@dataclass(frozen=True, eq=False)
class Conflicts:
    leaves: Ints  # those that are cut or tied, in order
    rivals: Ints  # by those and MOST_LISTED: other colors, nearest first, and then UNCOLORED

    def by_leaf(self) -> dict[int, tuple[int, ...]]:
        counts = np.count_nonzero(self.rivals >= 0, axis=1).tolist()
        rows = zip(self.leaves.tolist(), self.rivals.tolist(), counts, strict=True)
        return {leaf: tuple(row[:count]) for leaf, row, count in rows}


def find_conflicts(
    tree: Tree,
    colors: Ints,
    cut: Flags,
    tied: Flags | None,
    reading: Reading,
    taxa: Ints | None = None,
) -> Conflicts:
    """If the colors are parts of split taxa, `taxa` gives the taxon of each, which is listed."""
    leaves = where(cut if tied is None else cut | tied)
    is_cut = cut.take(leaves)
    if not is_cut.any():
        return Conflicts(leaves, np.full((len(leaves), MOST_LISTED), UNCOLORED, np.int32))
    kept_colors, color_count = without_leaves(colors, cut), int(colors.max()) + 1
    painted, tops = spans_and_tops(tree, kept_colors, color_count + 1)  # one for UNCOLORED
    nodes, own = tree.leaves[leaves[is_cut]], colors[leaves]
    if reading.strong:
        met = _nested(tree, kept_colors, nodes, own[is_cut], tops[own[is_cut]])[:, None]
    else:
        met = _crossed(tree, painted, tops, nodes, own[is_cut], reading.hard)
    if taxa is not None:
        met, own = look_up(taxa, met), taxa[own]
        met[met == own[is_cut, None]] = UNCOLORED
    rows = np.repeat(where(is_cut), met.shape[1])
    rivals = _first_few(rows, met.ravel(), len(leaves))
    if tied is not None and not is_cut.all():
        # A tied leaf that is kept has the quarrels of the tied leaves that were cut instead.
        losers = tied[leaves] & is_cut
        pairs = np.column_stack([np.repeat(own[losers], MOST_LISTED), rivals[losers].ravel()])
        pairs = pairs[pairs[:, 1] >= 0]
        rivals[~is_cut] = _first_few(pairs.ravel(), pairs[:, ::-1].ravel(), color_count)[
            own[~is_cut]
        ]
    return Conflicts(leaves, rivals)


def _first_few(rows: Ints, colors: Ints, row_count: int) -> Ints:
    """For each row, the first MOST_LISTED different colors that are paired with it."""
    few = np.full((row_count, MOST_LISTED), UNCOLORED, np.int32)
    span_loops.add_distinct(rows, colors, few)
    return few


def _holds(tree: Tree, ancestors: Ints, nodes: Ints) -> Flags:
    return (ancestors <= nodes) & (nodes < tree.end[ancestors])


def _crossed(tree: Tree, owner: Ints, tops: Ints, nodes: Ints, own: Ints, hard: bool) -> Ints:
    """The spans on the path from each node to its own taxon: first going up, then going down.

    In (((x,B),B),(C,(C,(A,A)))) let the cut leaf x be an A. Its path climbs through the span of B,
    turns at the root, and goes down through the span of C. So it conflicts with B, then C.

    `owner` is the color whose span holds the branch above each node. A climb jumps from a span to
    the next one above its top. The way down is climbed from its other end.
    The result has a row for each node, with the color met at each step or UNCOLORED.
    """
    if hard:
        owner[tops[tops >= 0]] = where(tops >= 0)
    nearest = tree.nearest_marked(owner >= 0)
    next_span = nearest[tree.parent[tops] if hard else tops]  # by color
    first, turned = nearest[nodes], np.ones(len(nodes), np.bool_)
    met = np.full((len(nodes), 2 * MOST_LISTED), UNCOLORED, np.int32)
    up, down, spans = met[:, :MOST_LISTED], met[:, MOST_LISTED:], (tree.end, owner, next_span)
    span_loops.climb(*spans, first, tops[own], own, turned, up)
    span_loops.climb(*spans, next_span[own], nodes, own, turned.copy(), down)
    if hard:  # A polytomy at the turn is in the way although none of its branches is.
        at_turn = turned & (first >= 0) & (met.max(axis=1) < 0)
        met[at_turn, 0] = owner[first[at_turn]]
    return met


def _nested(tree: Tree, kept_colors: Ints, nodes: Ints, own: Ints, own_top: Ints) -> Ints:
    """A taxon that the clade joining each leaf to its own taxon would have to take in."""
    shade = clade_colors(tree.parent, tree.leaves, kept_colors)
    clade = tree.nearest_marked(shade != UNCOLORED)[nodes]
    at_home = _holds(tree, clade, own_top)
    clade[at_home] = tree.nearest_marked(shade == MIXED)[own_top[at_home]]
    kept_nodes, colors = tree.leaves[kept_colors >= 0], kept_colors[kept_colors >= 0]
    first = np.searchsorted(kept_nodes, clade)
    run_starts = np.flatnonzero(np.diff(colors)) + 1
    next_color = look_up(colors[run_starts], np.searchsorted(run_starts, first, "right"))
    found = np.where(colors[first] == own, next_color, colors[first])
    return np.where(clade >= 0, found, np.int32(UNCOLORED))
