"""The taxa that stand between a cut leaf and the rest of its own."""

from collections import defaultdict

import numpy as np

from taxcord.convexity.answers import Reading, Subcoloring
from taxcord.convexity.skeleton_loops import MIXED
from taxcord.convexity.skeletons import clade_colors
from taxcord.convexity.spans import spans_and_tops
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.tree import Tree

MOST_LISTED = 3


def find_conflicts(
    tree: Tree, colors: Ints, subcoloring: Subcoloring, reading: Reading
) -> dict[int, tuple[int, ...]]:
    """For each cut or tied leaf, up to MOST_LISTED other colors, nearest first."""
    leaves = where(subcoloring.cut)
    if not len(leaves):
        return {}
    kept_colors = np.where(subcoloring.cut, np.int32(-1), colors)
    painted, tops = spans_and_tops(tree, kept_colors)
    tops = np.append(tops, np.full(colors.max() + 2 - len(tops), -1, np.int32))
    nodes, own = tree.leaves[leaves], colors[leaves]
    if reading.strong:
        columns = [_nested(tree, kept_colors, nodes, own, tops[own])]
    else:
        columns = _crossed(tree, painted, tops, nodes, own, reading.hard)
    conflicts = {
        leaf: _first_few(row)
        for leaf, row in zip(leaves.tolist(), np.transpose(columns).tolist(), strict=True)
    }
    if subcoloring.ties is not None:
        conflicts |= _rivals_of_kept(conflicts, colors, subcoloring.ties.tied, subcoloring.cut)
    return conflicts


def _first_few(colors: list[int]) -> tuple[int, ...]:
    distinct = dict.fromkeys(colors)
    distinct.pop(-1, None)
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


def _nearest_above(tree: Tree, marked: Flags) -> Ints:
    """For each node the nearest marked one at or above it, or -1; index -1 maps to -1."""
    nearest = np.append(np.where(marked, np.arange(len(tree)), -1), -1).astype(np.int32)
    tree_loops.inherit(tree.parent, nearest)
    return nearest


def _holds(tree: Tree, ancestors: Ints, nodes: Ints) -> Flags:
    return (ancestors <= nodes) & (nodes < tree.end[ancestors])


def _crossed(tree: Tree, owner: Ints, tops: Ints, nodes: Ints, own: Ints, hard: bool) -> list[Ints]:
    """Climb span by span from both ends of each path, as far as their common ancestor."""
    if hard:
        owner[tops[tops >= 0]] = where(tops >= 0)
    nearest = _nearest_above(tree, owner >= 0)
    exits = nearest[tree.parent[tops] if hard else tops]
    columns: list[Ints] = []
    on_way = np.ones(len(nodes), np.bool_)
    for at, goal in ((nearest[nodes], tops[own]), (exits[own], nodes)):
        climbing = on_way.copy()
        for _ in range(MOST_LISTED):
            climbing &= at >= 0
            passed = _holds(tree, at, goal)
            on_way &= ~(climbing & (owner[at] == own))
            climbing &= on_way
            last = np.where(climbing & passed, owner[at], np.int32(-1))
            climbing &= ~passed
            columns.append(np.where(climbing, owner[at], np.int32(-1)))
            if len(columns) == 1:
                at_turn = last
            at = exits[owner[at]]
        on_way &= ~climbing
    # A hard polytomy at the turn of the path is in the way although none of its branches is.
    unexplained = np.max(columns, axis=0) < 0
    return [*columns, np.where(unexplained & hard, at_turn, np.int32(-1))]


def _nested(tree: Tree, kept_colors: Ints, nodes: Ints, own: Ints, own_top: Ints) -> Ints:
    """A taxon that the clade joining each leaf to its own taxon would have to take in."""
    shade = clade_colors(tree.parent, tree.leaves, kept_colors)
    clade = _nearest_above(tree, shade != -1)[nodes]
    at_home = _holds(tree, clade, own_top)
    clade[at_home] = _nearest_above(tree, shade == MIXED)[own_top[at_home]]
    kept_nodes, colors = tree.leaves[kept_colors >= 0], kept_colors[kept_colors >= 0]
    first = np.searchsorted(kept_nodes, clade)
    run_starts = np.append(np.flatnonzero(np.diff(colors)) + 1, len(colors))
    next_color = np.append(colors, np.int32(-1))[
        run_starts[np.searchsorted(run_starts, first, "right")]
    ]
    found = np.where(colors[first] == own, next_color, colors[first])
    return np.where(clade >= 0, found, np.int32(-1))
