"""Which leaves every optimum cuts and which only some, and the most plausible optimum."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from taxcord.coloring.skeletons import Skeletons, build_skeletons
from taxcord.cut.answers import Ties
from taxcord.cut.reduce.simplify import CUT, KEPT, flags_of
from taxcord.cut.search import Search
from taxcord.cut.ties.probes import OutOfTimeError, Probes
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.messages import progress
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree

_PASSES = 100  # many, since a tighter bound here spares probes, which cost more
_WORTH_REPEATING = 0.8  # narrowing that leaves more of the nodes is not repeated


class TieBreaker:
    """Classifies the leaves of a search that is proven, and can then choose among its optima."""

    def __init__(self, search: Search, skeletons: Skeletons, measured: Tree, name: str) -> None:
        _narrow_fully(search)
        self._search, self._probes = search, Probes(search)
        self._fate = fate = _leaf_fates(search, skeletons)
        # Small groups first, so that one large group cannot use up the budget of all.
        groups = np.argsort(np.diff(search.space.contest.group_nodes), kind="stable").tolist()
        with suppress(OutOfTimeError):
            for done, group in enumerate(groups):
                if len(groups) - done < 10 or done % 1000 == 0:
                    progress(f"{name}: finding ties, in group {done + 1:,} of {len(groups):,}")
                self._probes.classify(group)
        ever_kept, ever_cut, is_settled = (
            np.asarray(flags).astype(np.bool_)
            for flags in (self._probes.ever_kept, self._probes.ever_cut, self._probes.is_settled)
        )
        self.ties = Ties(
            forced=flags_of(is_settled & ~ever_kept, fate, cut=True),
            tied=flags_of(ever_kept & ever_cut, fate),
            undecided=flags_of(~is_settled & ~(ever_kept & ever_cut), fate),
        )
        self._in_turn = where(self.ties.tied)
        if len(self._in_turn) and search.deadline.seconds_left():
            self._in_turn = _most_remote_first(measured, skeletons.colors, self._in_turn)

    def choose(self, cut_above: Flags) -> Ties:
        """Leave the most plausible optimum in the search."""
        leaves = self._in_turn
        if not len(leaves):
            return self.ties
        if not self._search.space.pricing.check_deadline():
            with suppress(OutOfTimeError):
                _choose(self._search, self._probes, self._fate[leaves], cut_above[leaves])
                return self.ties
        return replace(self.ties, cut_is_arbitrary=True)


def open_ties(search: Search, skeletons: Skeletons) -> Ties:
    """What is known of a search that ran out of time."""
    fate = _leaf_fates(search, skeletons)
    return Ties(fate == CUT, np.zeros(len(fate), np.bool_), fate >= 0)


def _leaf_fates(search: Search, skeletons: Skeletons) -> Ints:
    """By leaf: its node in the contest, or CUT or KEPT. Uncolored leaves count as kept."""
    return np.append(search.fate, np.int32(KEPT)).take(skeletons.clump)


def _narrow_fully(search: Search) -> None:
    """Probes cost time in proportion to their group, so split the groups while that pays."""
    size = np.inf
    while not search.deadline.passed():
        search.run_prices(_PASSES)
        search.widen_components()
        if not 0 < len(search.space.kept) < _WORTH_REPEATING * size:
            return
        size = len(search.space.kept)
        search.narrow(by_clades=True)


def _choose(search: Search, probes: Probes, leaf_nodes: Ints, cut_above: Flags) -> None:
    """Cut the most leaves that a higher rank cut, then the tied leaves in the order given."""
    nodes, first_leaf, place = np.unique(leaf_nodes, return_index=True, return_inverse=True)
    penalties = np.bincount(place, cut_above).astype(np.float64)
    groups = np.searchsorted(search.space.contest.group_nodes, nodes, side="right") - 1
    order = np.lexsort((first_leaf, groups))
    nodes, penalties = nodes[order], penalties[order]
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    penalized = np.add.reduceat(penalties, starts) > 0
    ends = np.append(starts[1:], len(nodes))
    sizes = np.diff(search.space.contest.group_nodes)[groups[starts]]
    turns = np.column_stack([groups[starts], starts, ends, penalized])
    for group, start, end, has_penalty in turns[np.argsort(sizes, kind="stable")].tolist():
        own, penalty = nodes[start:end], penalties[start:end]
        if has_penalty and not probes.spare_least(group, own, penalty):
            own = own[np.argsort(-penalty, kind="stable")]
        probes.cut_in_turn(group, own)


def _most_remote_first(tree: Tree, colors: Ints, leaves: Ints) -> Ints:
    """By distance from the rest of their taxa, whatever the root and the order of children."""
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
