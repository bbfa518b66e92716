"""Close the gap that the prices leave in one group, by ever dearer means."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from taxcord.convexity.integer_program import GroupProgram
from taxcord.model.arrays import Flags

if TYPE_CHECKING:
    from taxcord.convexity.search import Search

_PASSES = 24
_PATIENCE = 8  # shakes without a gain
_SCALE = 64  # keeps shaken weights whole
_SHAKES = (32, 8, 16, 2)  # the most that is added, in units of the smallest weight / _SCALE
_WORTH_NARROWING = 0.8  # the share of the nodes that is left


class Gap:
    """Makes the search's `kept` a best solution of the group, if one weighs `at_least`."""

    def __init__(self, search: "Search", group: int, at_least: float, ceiling: float) -> None:
        self._search, self._group, self._at_least = search, group, at_least
        self.ceiling = ceiling  # no solution weighs more
        self._nodes = search.contest.nodes_of(group)
        self._weight, self._kept = search.weight[self._nodes], search.kept[self._nodes]
        self._price = search.price[search.contest.colors_of(group)]

    @property
    def value(self) -> float:
        return float(self._weight[self._kept].sum())

    @property
    def _needed(self) -> float:
        return max(self._at_least, self.value + 1)

    def _is_open(self) -> bool:
        return self._needed <= self.ceiling and not self._search.deadline.passed()

    def close(self) -> None:
        if self._is_open() and self._search.widen():
            self._improve()
        if self._search.contest.reading.strong:
            steps = [self._branch]
        else:
            steps = [self._aim_high, self._shake]
        for step in [*steps, self._relax, self._aim_high, self._maximize]:
            if self._is_open():
                step()

    def close_by_highs(self) -> None:
        for step in (self._relax, self._maximize):
            if self._is_open():
                step()

    def _improve(self) -> None:
        pricing = self._search.pricing
        pricing.improve(self._group, _PASSES, self._at_least, self.ceiling)
        self.ceiling = min(self.ceiling, pricing.ceiling)

    def _branch(self) -> None:
        if self._group in self._search.past_branching:
            return
        branching = self._search.branching(self._group)
        branching.maximize(self._at_least, self.ceiling)
        if branching.is_complete:
            self.ceiling = self._needed - 1
        else:
            self._search.past_branching.add(self._group)

    def _aim_high(self) -> None:
        """Suppose that the bound is reached, which rules out far more than the solution does.

        Solving what is left either finds the best solution or lowers the bound.
        """
        self._improve()
        for doubt in (0, 1 / 8, 1 / 2, 1):
            if not self._is_open():
                return
            target = math.ceil(self.ceiling - doubt * (self.ceiling - self._needed))
            rest = self._search.restricted(self._group, target)
            if len(rest.kept) > _WORTH_NARROWING * len(self._kept):
                return
            rest.optimize(keep_ties=False, at_least=target)
            self._search.integer_programs += rest.integer_programs
            self.ceiling = min(self.ceiling, max(target - 1, rest.upper_bound))
            self._merge(rest.kept_nodes())

    def _shake(self) -> None:
        """Break ties at random: the prices can cycle among a few of many relaxed optima."""
        random, idle = np.random.default_rng(0), 0
        weight, kept = self._weight.copy(), self._kept
        unit = np.where(weight > 0, weight[weight > 0].min(), 0)
        while idle < _PATIENCE and self._is_open():
            before, price, best = (self.value, self.ceiling), self._price.copy(), kept.copy()
            bonus = unit * random.integers(_SHAKES[idle % len(_SHAKES)], size=len(weight))
            self._weight[:], self._price[:] = _SCALE * weight + bonus, _SCALE * price
            self._search.pricing.improve(self._group, _PASSES, 0, np.inf)
            self._weight[:], self._price[:] = weight, price
            self._merge(best)
            self._improve()
            idle = idle + 1 if (self.value, self.ceiling) == before else 0

    def _relax(self) -> None:
        self._search.integer_programs += 1
        found = self._program.relax(self._search.deadline)
        self.ceiling = min(self.ceiling, found.ceiling)
        self._merge(found.kept)
        if found.prices is not None:
            self._price[:] = found.prices
        if found.rents is not None:
            self._search.rent[self._nodes] = found.rents

    def _maximize(self) -> None:
        found = self._program.maximize(self._needed, self._search.deadline)
        self.ceiling = min(self.ceiling, found.ceiling)
        self._merge(found.kept)

    @cached_property
    def _program(self) -> GroupProgram:
        return GroupProgram(self._search.contest, self._group, self._weight)

    def _merge(self, other: Flags | None) -> None:
        """Take what is at least as good in another solution of the group."""
        if other is not None:
            search = self._search
            candidate = np.empty_like(search.kept)
            candidate[self._nodes] = other
            search.pricing.crossover.merge(self._group, search.kept, candidate)
