"""The default solver: prices, then narrowing by what they rule out, then the gaps that are left."""

from collections.abc import Callable

import numpy as np

from taxcord.convexity.answers import Reading
from taxcord.convexity.branching import Branching
from taxcord.convexity.clock import Deadline
from taxcord.convexity.gap import Gap
from taxcord.convexity.prices import Pricing
from taxcord.convexity.simplify import KEPT, carry, flags_of, simplify
from taxcord.convexity.skeletons import Layout
from taxcord.model.arrays import Flags, Floats, Ints, where

# Few passes while the problem is large, more once narrowing has split it.
_PASSES = (8, 24, 72)
_RING_WORK = 2e7  # the sets of bidders at one hub, times its edges


class Search:
    """A contest that shrinks as its parts are settled, with a valid solution and a bound."""

    def __init__(
        self, layout: Layout, weight: Floats, reading: Reading, deadline: Deadline
    ) -> None:
        self.deadline, self.integer_programs = deadline, 0
        self._given_weight = weight
        # By node of `layout`: its node in the contest, or CUT or KEPT.
        self.fate = np.arange(len(weight), dtype=np.int32)
        self._enter(layout, weight, reading)
        if reading.strong:
            self.pricing.rents.start(self.weight)

    def _enter(self, layout: Layout, weight: Floats, reading: Reading) -> Ints:
        self.contest, moved, self._origin = simplify(layout, weight, reading)
        self.fate = carry(self.fate, moved)
        contest = self.contest
        self.weight = contest.weight.copy()
        self.price = np.zeros(contest.color_count)
        self.rent = np.zeros(len(self.weight))
        self.kept = np.zeros(len(self.weight), np.bool_)
        self.pricing = Pricing(
            contest, self.weight, self.price, self.rent, self.kept, self.deadline
        )
        self._values = np.zeros(contest.group_count)
        self._ceilings = np.zeros(contest.group_count)
        self.past_branching: set[int] = set()  # the groups on which branching has given up
        return moved

    def _levels(self, nodes: slice) -> tuple[Floats, Floats]:
        """By node, the price with all rents above it, and with its own too."""
        self.pricing.rents.set_charges(nodes.start, nodes.stop)
        levels = np.array(self.pricing.rents.level[nodes])
        return levels - self.rent[nodes], levels

    def _take_prices(self, above: Floats, levels: Floats) -> None:
        """From the `_levels` of the layout that was last simplified."""
        layout = self.contest.layout
        roots = where(layout.parent < 0)
        np.maximum.at(self.price, layout.color[roots], above[self._origin[roots]])
        levels = np.maximum(levels[self._origin], self.price[layout.color])
        above = np.where(layout.parent < 0, self.price[layout.color], levels[layout.parent])
        self.rent[:] = (levels - above).clip(0) * (np.diff(self.contest.first_child) > 0)

    def optimize(self, *, keep_ties: bool, at_least: float = 0) -> None:
        """With `keep_ties` every optimum stays in the contest; without, one is enough.

        Gives up once the bound is below `at_least`.
        """
        for passes in _PASSES:
            self.run_prices(passes)
            if passes > _PASSES[0]:
                self.widen_rings()
            if self.is_proven or self.upper_bound < at_least or self.deadline.passed():
                return
            self.narrow(settle_proven=not keep_ties)
        self.run_prices(1)
        self._close_gaps(Gap.close, at_least)

    def optimize_by_highs(self) -> None:
        """Start from the trivial solution and bound, so that prices play no part."""
        if self.contest.group_count:
            self._ceilings = np.add.reduceat(self.weight, self.contest.group_nodes[:-1])
        self._close_gaps(Gap.close_by_highs, 0)
        if not self.is_proven:  # Out of time: one pass of prices beats cutting everything.
            ceilings = self._ceilings.copy()
            self.run_prices(1)
            self._ceilings = np.minimum(self._ceilings, ceilings)

    def _close_gaps(self, close: Callable[[Gap], None], at_least: float) -> None:
        spare = self.upper_bound - at_least
        for group in where(self._values < self._ceilings).tolist():
            if spare < 0 or self.deadline.passed():
                return
            ceiling = self._ceilings[group]
            gap = Gap(self, group, ceiling - spare, ceiling)
            close(gap)
            self._values[group], self._ceilings[group] = gap.value, gap.ceiling
            spare -= ceiling - gap.ceiling

    def finish(self, group: int, at_least: float, at_most: float) -> tuple[float, float]:
        """Make `kept` a best solution of a group, if one weighs `at_least`.

        The caller knows that none weighs over `at_most`. Returns the weight of `kept` and a bound.
        """
        gap = Gap(self, group, at_least, at_most)
        gap.close()
        return gap.value, gap.ceiling

    def run_prices(self, passes: int) -> None:
        self.pricing.improve_all(passes, self._values, self._ceilings)

    def widen_rings(self) -> None:
        """Where gaps remain, spend a few passes on solving the widest polytomies exactly."""
        if not self.is_proven and self.widen():
            self.run_prices(3)

    def widen(self) -> bool:
        """Allow as many bidders in a ring as the work permits. Is that more than before?"""
        contest, hubs = self.contest, self.pricing.relaxation.hubs
        edges = np.diff(contest.first_child[contest.first_node])[contest.is_hub].max(initial=1)
        before = hubs.most_bidders
        if not self.deadline.passed():
            hubs.most_bidders = max(before, min(edges // 2, int(np.log2(_RING_WORK / edges))))
        return hubs.most_bidders > before

    def branching(self, group: int) -> Branching:
        return Branching(self.contest, group, self.pricing, self.price, self.rent, self.deadline)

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
            branching = self.branching(group)
            branching.mark_viable(self._values[group], nodes, edges)
            unmarked[group] = not branching.is_complete
        self.pricing.mark_all_viable(where(unmarked), self._values, nodes, edges)

        kept, levels = self.kept, self._levels(slice(0, len(self.kept)))
        settled = kept & ~np.repeat(stays, np.diff(contest.group_nodes))
        self.fate = carry(self.fate, np.where(settled, KEPT, np.arange(len(kept), dtype=np.int32)))
        moved = self._enter(layout.with_edges(edges), contest.weight * nodes, contest.reading)
        self.kept[moved[(moved >= 0) & kept]] = True
        self._take_prices(*levels)

    def restricted(self, group: int, at_least: float) -> "Search":
        """A search of its own for what the solutions of a group that weigh `at_least` can use."""
        contest, own = self.contest, self.contest.nodes_of(group)
        nodes, edges = np.zeros((2, len(self.kept)), np.bool_)
        self.pricing.mark_viable(group, at_least, nodes, edges)
        layout = contest.layout_of(group)
        rest = Search(
            layout.with_edges(edges[own]),
            self.weight[own] * nodes[own],
            contest.reading,
            self.deadline,
        )
        rest._take_prices(*self._levels(own))
        return rest

    @property
    def is_proven(self) -> bool:
        return bool((self._values >= self._ceilings).all())

    @property
    def upper_bound(self) -> float:
        return float(self._given_weight[self.fate == KEPT].sum() + self._ceilings.sum())

    def kept_nodes(self) -> Flags:
        """The solution, by node of the layout that was given."""
        return flags_of(self.kept, self.fate, kept=True, cut=False)
