"""Which leaves every optimum cuts and which only some, and the most plausible optimum."""

from collections import defaultdict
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
_FEW_NODES = 200  # probing so many takes about as long as narrowing them
_MOSTLY_KEPT = 0.8  # of the weight; where more is cut, even a small contest can be hard
_COARSE_TOTAL = 1e6  # below this weight, `Probes.spare_least` has digits enough for any penalties


class TieBreaker:
    """Classifies the leaves of a search that is proven, and can then choose among its optima."""

    def __init__(self, search: Search, skeletons: Skeletons, measured: Tree, name: str) -> None:
        if not _is_quick_to_probe(search):
            _narrow_fully(search)
        self._search, self._probes = search, Probes(search)
        self._fate = fate = _leaf_fates(search, skeletons)
        groups = _smallest_first(search)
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
    return np.concatenate((search.fate, [KEPT]), dtype=np.int32).take(skeletons.clump)


def _smallest_first(search: Search) -> list[int]:
    """The groups, in an order in which a large one cannot use up the budget of all."""
    starts = search.space.contest.group_nodes
    groups: list[int] = (starts[1:] - starts[:-1]).argsort(kind="stable").tolist()
    return groups


def _is_quick_to_probe(search: Search) -> bool:
    """Whether the contest is so small and easy that narrowing would cost more than all probes.

    A strong reading needs its narrowing by clades. And the choice among equal splits, or among
    very fine weights, depends on the groups.
    """
    space, total = search.space, search.space.weight.sum()
    if search.was_narrowed or len(space.kept) > _FEW_NODES or space.contest.reading.strong:
        return False
    is_plain = np.isinf(space.split_cost).all() and total < _COARSE_TOTAL
    return bool(is_plain and space.weight[space.kept > 0].sum() >= _MOSTLY_KEPT * total)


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
    penalties = dict.fromkeys(leaf_nodes.tolist(), 0.0)  # by node, in the order of first leaves
    for node in leaf_nodes[cut_above].tolist():
        penalties[node] += 1
    starts, turns = search.space.contest.group_nodes, defaultdict(list)
    groups = starts.searchsorted(list(penalties), side="right") - 1
    for node, group in zip(penalties, groups.tolist(), strict=True):
        turns[group].append(node)
    for group in filter(turns.__contains__, _smallest_first(search)):
        own = np.array(turns[group], np.int32)
        penalty = [penalties[node] for node in turns[group]]
        if any(penalty) and not probes.spare_least(group, own, np.array(penalty)):
            own = own[np.argsort(np.negative(penalty), kind="stable")]
        probes.cut_in_turn(group, own)


def _most_remote_first(tree: Tree, colors: Ints, leaves: Ints) -> Ints:
    """By distance from the rest of their taxa, whatever the root and the order of children."""
    wanted = np.zeros(colors.max() + 2, np.bool_)
    wanted[colors[leaves]] = True
    distances = mean_distances(tree, without_leaves(colors, ~wanted.take(colors)))[leaves]
    order = np.argsort(-distances)
    # Sums taken in another order differ in their last digits, and must still count as equal.
    steps = distances[order[:-1]] - distances[order[1:]]
    level = np.zeros(len(leaves), np.int64)
    level[order[1:]] = (steps > 1e-9 * np.abs(distances).max()).cumsum()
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
    return np.append(total / np.maximum(size - 1, 1), [0]).take(skeletons.clump)
