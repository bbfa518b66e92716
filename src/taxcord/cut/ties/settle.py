"""Which leaves every optimum cuts and which only some, and the most plausible optimum."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from taxcord.coloring.remoteness import most_remote_first
from taxcord.coloring.skeletons import Skeletons
from taxcord.cut.answers import Ties
from taxcord.cut.reduce.simplify import CUT, KEPT, flags_of
from taxcord.cut.search import Search
from taxcord.cut.ties.probes import OutOfTimeError, Probes
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.messages import progress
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
            self._in_turn = most_remote_first(measured, skeletons.colors, self._in_turn)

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
