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
from taxcord.model.tree import Tree

_PASSES = 100  # many, since a tighter bound here spares probes, which cost more
_WORTH_REPEATING = 0.8  # narrowing that leaves more of the nodes is not repeated


def settle_ties(search: Search, skeletons: Skeletons, measured: Tree, cut_above: Flags) -> Ties:
    """Classify the leaves, and leave the most plausible optimum in a search that is proven."""
    _narrow_fully(search)
    probes, fate = Probes(search), _leaf_fates(search, skeletons)
    with suppress(OutOfTimeError):
        for group in range(search.space.contest.group_count):
            probes.classify(group)
    ever_kept, ever_cut, is_settled = (
        np.asarray(flags).astype(np.bool_)
        for flags in (probes.ever_kept, probes.ever_cut, probes.is_settled)
    )
    ties = Ties(
        forced=flags_of(is_settled & ~ever_kept, fate, cut=True),
        tied=flags_of(ever_kept & ever_cut, fate),
        undecided=flags_of(~is_settled & ~(ever_kept & ever_cut), fate),
    )
    if not ties.tied.any():
        return ties
    if not search.deadline.passed():
        leaves = most_remote_first(measured, skeletons.colors, where(ties.tied))
        with suppress(OutOfTimeError):
            _choose(search, probes, fate[leaves], cut_above[leaves])
            return ties
    return replace(ties, cut_is_arbitrary=True)


def open_ties(search: Search, skeletons: Skeletons) -> Ties:
    """What is known of a search that ran out of time."""
    fate = _leaf_fates(search, skeletons)
    return Ties(fate == CUT, np.zeros(len(fate), np.bool_), fate >= 0)


def _leaf_fates(search: Search, skeletons: Skeletons) -> Ints:
    """By leaf: its node in the contest, or CUT or KEPT. Uncolored leaves count as kept."""
    return np.append(search.fate, np.int32(KEPT))[skeletons.clump]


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
    for group, start, end, has_penalty in zip(
        groups[starts].tolist(), starts, [*starts[1:], len(nodes)], penalized, strict=True
    ):
        own, penalty = nodes[start:end], penalties[start:end]
        if has_penalty and not probes.spare_least(group, own, penalty):
            own = own[np.argsort(-penalty, kind="stable")]
        probes.cut_in_turn(group, own)
