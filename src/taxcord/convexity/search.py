"""The default solver: prices, then narrowing by what they rule out, then HiGHS for what is left."""

from dataclasses import replace

import numpy as np

from taxcord.convexity.answers import Reading
from taxcord.convexity.clock import Deadline
from taxcord.convexity.integer_program import solve_group
from taxcord.convexity.prices import Pricing
from taxcord.convexity.simplify import KEPT, carry, simplify
from taxcord.convexity.skeletons import Layout, Skeletons
from taxcord.model.arrays import Flags, Floats, Ints

# Few passes while the problem is large, more once narrowing has split it.
_PASSES = (8, 24, 72, 300, 300)


class Search:
    """A contest that shrinks as its parts are settled, with a valid solution and a bound."""

    def __init__(
        self, skeletons: Skeletons, weights: Floats, reading: Reading, deadline: Deadline
    ) -> None:
        self.deadline, self.integer_programs = deadline, 0
        self._clump = skeletons.clump
        layout = skeletons.layout
        self._clump_weight: Floats = np.bincount(self._clump + 1, weights, len(layout.site) + 1)[1:]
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
        order = np.lexsort((-self.weight, color))
        second = np.flatnonzero(np.diff(color[order], prepend=-1))[:, None] + [0, 1]
        second = order[second[second[:, 1] < len(order)]]
        second = second[color[second[:, 0]] == color[second[:, 1]], 1]
        self.price[color[second]] = self.weight[second]

    def optimize(self, *, keep_ties: bool) -> None:
        """With `keep_ties` every optimum stays in the contest; without, one is enough."""
        for passes in _PASSES:
            self.run_prices(passes)
            if self.is_proven or self.deadline.passed():
                return
            self.narrow(settle_proven=not keep_ties)
        self.run_prices(1)
        self.run_integer_programs()

    def run_prices(self, passes: int) -> None:
        self.pricing.improve_all(passes, self._values, self._ceilings)

    def run_integer_programs(self) -> None:
        for group in np.flatnonzero(self._values < self._ceilings).tolist():
            if self.deadline.passed():
                return
            self._values[group], ceiling = self.ask_highs(group, self._values[group] + 1)
            self._ceilings[group] = min(self._ceilings[group], ceiling)

    def run_integer_programs_alone(self) -> None:
        """Start from the trivial solution and bound, so that prices play no part."""
        if self.contest.group_count:
            self._ceilings = np.add.reduceat(self.weight, self.contest.group_nodes[:-1])
        self.run_integer_programs()

    def ask_highs(self, group: int, at_least: float) -> tuple[float, float]:
        """Improve `kept` if a solution weighs `at_least`. Returns its weight and a bound."""
        self.integer_programs += 1
        nodes = self.contest.nodes_of(group)
        found = solve_group(self.contest, group, self.weight, at_least, self.deadline)
        weight, kept = self.weight[nodes], self.kept[nodes]
        if found.kept is not None and weight[found.kept].sum() > weight[kept].sum():
            kept[:] = found.kept
        if found.prices is not None:
            self.price[self.contest.colors_of(group)] = found.prices
        return float(weight[kept].sum()), found.ceiling

    def narrow(self, *, settle_proven: bool = False) -> None:
        """Drop the nodes and edges that no solution as good as `kept` can use."""
        contest, layout, kept = self.contest, self.contest.layout, self.kept
        bounds = np.empty(contest.group_count)
        self.pricing.bound_all(bounds)
        node_loss, edge_loss = np.zeros(len(kept)), np.zeros(len(kept))
        self.pricing.relaxation.losses(node_loss, edge_loss)
        gaps = bounds - self._values
        if settle_proven:
            gaps[self._values >= self._ceilings] = -1
        gap = contest.by_node(gaps)
        settled = np.where(kept & (gap < 0), KEPT, np.arange(len(kept))).astype(np.int32)
        self._fate = carry(self._fate, settled)
        price = self.price[layout.color]
        moved = self._enter(
            replace(layout, parent=np.where(edge_loss <= gap, layout.parent, np.int32(-1))),
            np.where(node_loss <= gap, contest.weight, 0),
            contest.reading,
        )
        stays = moved >= 0
        self.kept[moved[stays & kept]] = True
        self.price[self.contest.layout.color[moved[stays]]] = price[stays]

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
