"""The taxa that stand between a cut leaf and the rest of its own."""

from collections import defaultdict

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeleton_loops import MIXED
from taxcord.coloring.skeletons import clade_colors
from taxcord.coloring.spans import spans_and_tops
from taxcord.model.arrays import Flags, Ints, look_up, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree

MOST_LISTED = 3


def find_conflicts(
    tree: Tree, colors: Ints, cut: Flags, tied: Flags | None, reading: Reading
) -> dict[int, tuple[int, ...]]:
    """For each cut or tied leaf, up to MOST_LISTED other colors, nearest first."""
    leaves = where(cut)
    if not len(leaves):
        return {}
    kept_colors = without_leaves(colors, cut)
    painted, tops = spans_and_tops(tree, kept_colors, int(colors.max()) + 2)  # one for UNCOLORED
    nodes, own = tree.leaves[leaves], colors[leaves]
    if reading.strong:
        columns = [_nested(tree, kept_colors, nodes, own, tops[own])]
    else:
        columns = _crossed(tree, painted, tops, nodes, own, reading.hard)
    conflicts = {
        leaf: _first_few(row)
        for leaf, row in zip(leaves.tolist(), np.transpose(columns).tolist(), strict=True)
    }
    if tied is not None:
        conflicts |= _rivals_of_kept(conflicts, colors, tied, cut)
    return conflicts


def _first_few(colors: list[int]) -> tuple[int, ...]:
    distinct = dict.fromkeys(colors)
    distinct.pop(UNCOLORED, None)
    return tuple(distinct)[:MOST_LISTED]


def _rivals_of_kept(
    conflicts: dict[int, tuple[int, ...]], colors: Ints, tied: Flags, cut: Flags
) -> dict[int, tuple[int, ...]]:
    """A tied leaf that is kept has the quarrels of the tied leaves that were cut instead."""
    rivals = defaultdict(list)
    losers, winners = where(tied & cut), where(tied & ~cut)
    for leaf, color in zip(losers.tolist(), colors[losers].tolist(), strict=True):
        for other in conflicts[leaf]:
            rivals[color].append(other)
            rivals[other].append(color)
    few = {color: _first_few(others) for color, others in rivals.items()}
    pairs = zip(winners.tolist(), colors[winners].tolist(), strict=True)
    return {leaf: few.get(color, ()) for leaf, color in pairs}


def _holds(tree: Tree, ancestors: Ints, nodes: Ints) -> Flags:
    return (ancestors <= nodes) & (nodes < tree.end[ancestors])


def _crossed(tree: Tree, owner: Ints, tops: Ints, nodes: Ints, own: Ints, hard: bool) -> list[Ints]:
    """The spans on the path from each node to its own taxon: first going up, then going down.

    In (((x,B),B),(C,(C,(A,A)))) let the cut leaf x be an A. Its path climbs through the span of B,
    turns at the root, and goes down through the span of C. So it conflicts with B, then C.

    `owner` is the color whose span holds the branch above each node. A climb jumps from a span to
    the next one above its top, for all nodes at once. The way down is climbed from its other end.
    The result has one array per step, with the color met by each node or UNCOLORED.
    """
    if hard:
        owner[tops[tops >= 0]] = where(tops >= 0)
    nearest = tree.nearest_marked(owner >= 0)
    next_span = nearest[tree.parent[tops] if hard else tops]  # by color

    def climb(at: Ints, other_end: Ints, going: Flags) -> tuple[list[Ints], Flags]:
        """The colors met, and which climbs reached the turn of the path without their own."""
        met, turned = [], np.zeros(len(at), np.bool_)
        for _ in range(MOST_LISTED):
            going = going & ((at < 0) | (owner[at] != own))
            turned |= going & ((at < 0) | _holds(tree, at, other_end))
            going &= ~turned
            met.append(np.where(going, owner[at], np.int32(UNCOLORED)))
            at = next_span[owner[at]]
        return met, turned

    first = nearest[nodes]
    upward, turned = climb(first, tops[own], np.ones(len(nodes), np.bool_))
    columns = upward + climb(next_span[own], nodes, turned)[0]
    # A hard polytomy at the turn is in the way although none of its branches is.
    at_turn = hard & turned & (first >= 0) & (np.max(columns, axis=0) < 0)
    return [*columns, np.where(at_turn, owner[first], np.int32(UNCOLORED))]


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
