"""The default solver: prices, then narrowing by what they rule out, then HiGHS for what is left."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from taxcord.convexity.answers import Reading
from taxcord.convexity.branching import Branching
from taxcord.convexity.clock import Deadline
from taxcord.convexity.integer_program import solve_group
from taxcord.convexity.prices import Pricing
from taxcord.convexity.simplify import KEPT, carry, simplify
from taxcord.convexity.skeletons import Layout, Skeletons
from taxcord.model.arrays import Flags, Floats, Ints, where

# Few passes while the problem is large, more once narrowing has split it.
_PASSES = (8, 24, 72, 300, 300)
_RING_WORK = 2e7  # the sets of bidders tried at one hub, times its edges


class Search:
    """A contest that shrinks as its parts are settled, with a valid solution and a bound."""

    def __init__(
        self, skeletons: Skeletons, weights: Floats, reading: Reading, deadline: Deadline
    ) -> None:
        self.deadline, self.integer_programs = deadline, 0
        self._clump = skeletons.clump
        layout = skeletons.layout
        sums = np.bincount(self._clump + 1, weights, len(layout.site) + 1)
        self._clump_weight = sums[1:].astype(np.float64)
        self._fate = np.arange(len(layout.site), dtype=np.int32)
        self._enter(layout, self._clump_weight, reading)
        if reading.strong:
            self._start_at_second_heaviest()

    def _enter(self, layout: Layout, weight: Floats, reading: Reading) -> Ints:
        self.contest, moved = simplify(layout, weight, reading)
        self._fate = carry(self._fate, moved)
        contest = self.contest
        self.weight = contest.weight.copy()
        self.price = np.zeros(contest.color_count)
        self.kept = np.zeros(len(self.weight), np.bool_)
        self.pricing = Pricing(contest, self.weight, self.price, self.kept, self.deadline)
        self._values = np.zeros(contest.group_count)
        self._ceilings = np.zeros(contest.group_count)
        return moved

    def _start_at_second_heaviest(self) -> None:
        """The lowest prices at which no color opens two single nodes."""
        color = self.contest.layout.color
        order = np.lexsort((self.weight, color))
        outweighed = order[:-1][np.diff(color[order]) == 0]
        np.maximum.at(self.price, color[outweighed], self.weight[outweighed])

    def optimize(self, *, keep_ties: bool) -> None:
        """With `keep_ties` every optimum stays in the contest; without, one is enough."""
        for passes in _PASSES:
            self.run_prices(passes)
            if passes > _PASSES[0]:
                self.widen_rings()
            if self.is_proven or self.deadline.passed():
                return
            self.narrow(settle_proven=not keep_ties)
        self.run_prices(1)
        self._close_gaps(self.finish)

    def optimize_by_highs(self) -> None:
        """Start from the trivial solution and bound, so that prices play no part."""
        if self.contest.group_count:
            self._ceilings = np.add.reduceat(self.weight, self.contest.group_nodes[:-1])
        self._close_gaps(self._ask_highs)
        if not self.is_proven:  # Out of time: one pass of prices beats cutting everything.
            ceilings = self._ceilings.copy()
            self.run_prices(1)
            self._ceilings = np.minimum(self._ceilings, ceilings)

    def run_prices(self, passes: int) -> None:
        self.pricing.improve_all(passes, self._values, self._ceilings)

    def widen_rings(self) -> None:
        """Where gaps remain, spend a few passes on solving the widest polytomies exactly."""
        if not self.is_proven and self._widen():
            self.run_prices(3)

    def _widen(self) -> bool:
        """Allow as many bidders in a ring as the work permits. Is that more than before?"""
        contest, hubs = self.contest, self.pricing.relaxation.hubs
        edges = np.diff(contest.first_child[contest.first_node])[contest.is_hub].max(initial=1)
        before = hubs.most_bidders
        if not self.deadline.passed():
            hubs.most_bidders = max(before, min(edges // 2, int(np.log2(_RING_WORK / edges))))
        return hubs.most_bidders > before

    def _close_gaps(self, solver: Callable[[int, float, float], tuple[float, float]]) -> None:
        for group in where(self._values < self._ceilings).tolist():
            if self.deadline.passed():
                return
            ceiling = self._ceilings[group]
            self._values[group], bound = solver(group, self._values[group] + 1, ceiling)
            self._ceilings[group] = min(ceiling, bound)

    def finish(self, group: int, at_least: float, at_most: float) -> tuple[float, float]:
        """Make `kept` a best solution of a group, if one weighs `at_least`.

        The caller knows that none weighs over `at_most`. Returns the weight of `kept` and a bound.
        """
        pricing = self.pricing
        if self._widen():
            pricing.improve(group, _PASSES[1], at_least, at_most)
            if min(pricing.ceiling, at_most) < max(pricing.value + 1, at_least):
                return pricing.value, min(pricing.ceiling, at_most)
        if self.contest.reading.strong:
            branching = self._branching(group)
            branching.maximize(at_least, at_most)
            if branching.is_complete:
                return pricing.value, max(pricing.value, at_least - 1)
        return self._ask_highs(group, at_least, at_most)

    def _branching(self, group: int) -> Branching:
        return Branching(self.contest, group, self.pricing, self.price, self.deadline)

    def _ask_highs(self, group: int, at_least: float, at_most: float) -> tuple[float, float]:
        nodes = self.contest.nodes_of(group)
        weight, kept = self.weight[nodes], self.kept[nodes]
        if self.deadline.passed():
            return float(weight[kept].sum()), at_most
        self.integer_programs += 1
        found = solve_group(self.contest, group, self.weight, at_least, self.deadline)
        if found.kept is not None and weight[found.kept].sum() > weight[kept].sum():
            kept[:] = found.kept
        if found.prices is not None:
            self.price[self.contest.colors_of(group)] = found.prices
        return float(weight[kept].sum()), min(found.ceiling, at_most)

    def narrow(self, *, settle_proven: bool = False, by_branching: bool = False) -> None:
        """Drop the nodes and edges that no solution as good as `kept` can use.

        `by_branching` drops more under a strong reading, and needs `kept` to be optimal.
        """
        contest, layout = self.contest, self.contest.layout
        is_open = self._values < self._ceilings
        stays = is_open if settle_proven else np.ones(len(is_open), np.bool_)
        nodes, edges = np.zeros((2, len(self.kept)), np.bool_)
        unmarked = stays.copy()
        for group in where(is_open & by_branching & contest.reading.strong).tolist():
            branching = self._branching(group)
            branching.mark_viable(self._values[group], nodes, edges)
            unmarked[group] = not branching.is_complete
        self.pricing.mark_all_viable(where(unmarked), self._values, nodes, edges)

        kept, price = self.kept, self.price[layout.color]
        settled = kept & ~np.repeat(stays, np.diff(contest.group_nodes))
        self._fate = carry(
            self._fate, np.where(settled, KEPT, np.arange(len(kept), dtype=np.int32))
        )
        moved = self._enter(
            replace(layout, parent=np.where(edges, layout.parent, np.int32(-1))),
            np.where(nodes, contest.weight, 0),
            contest.reading,
        )
        self.kept[moved[(moved >= 0) & kept]] = True
        self.price[self.contest.layout.color[moved[moved >= 0]]] = price[moved >= 0]

    @property
    def is_proven(self) -> bool:
        return bool((self._values >= self._ceilings).all())

    @property
    def upper_bound(self) -> float:
        return float(self._clump_weight[self._fate == KEPT].sum() + self._ceilings.sum())

    def leaf_nodes(self) -> Ints:
        """By leaf: its node in the contest, or CUT or KEPT. Uncolored leaves count as kept."""
        return np.append(self._fate, np.int32(KEPT))[self._clump]

    def cut_leaves(self) -> Flags:
        is_cut = np.append(~self.kept, [False, True])[self._fate]
        return np.append(is_cut, False)[self._clump]
