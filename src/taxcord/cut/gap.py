"""Close the gap that the prices leave in one group, by ever dearer means."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from taxcord.cut.exact.integer_program import GroupProgram
from taxcord.cut.workspace import Problem, Workspace
from taxcord.model.arrays import Ints

_PASSES = 24  # after each step, to let the prices follow what it changed
_DOUBTS = (0, 1 / 8, 1 / 2, 1)  # how far down the gap to aim; the bound is most often right
_WORTH_NARROWING = 0.8  # with more of the nodes left, the smaller problem is no easier
_SCALE = 64  # keeps shaken weights whole
_SHAKES = (32, 8, 16, 2)  # the most that is added, in units of the smallest weight / _SCALE
_PATIENCE = 2 * len(_SHAKES)  # shakes without a gain: each size twice


class SmallerAnswer(NamedTuple):
    kept: Ints  # by node of the problem, the label of its piece
    upper_bound: float
    integer_programs: int


# Takes a problem, the weight worth finding, and the most nodes that may be left once it is
# simplified. None if more are.
SolveSmaller = Callable[[Problem, float, float], SmallerAnswer | None]


class Gap:
    """Makes the workspace's `kept` a best solution of the group, if one weighs `at_least`."""

    def __init__(
        self, space: Workspace, group: int, at_least: float, ceiling: float, solve: SolveSmaller
    ) -> None:
        self._space, self._group, self._at_least, self._solve = space, group, at_least, solve
        self.integer_programs = 0
        self.ceiling = ceiling  # no solution weighs more
        self._nodes = space.contest.nodes_of(group)
        self._weight, self._kept = space.weight[self._nodes], space.kept[self._nodes]
        self._price = space.price[space.contest.colors_of(group)]
        self._split_cost = space.split_cost[space.contest.colors_of(group)]

    @property
    def value(self) -> float:
        return self._space.value(self._group)

    @property
    def _needed(self) -> float:
        return max(self._at_least, self.value + 1)

    def _is_open(self) -> bool:
        return self._needed <= self.ceiling and not self._space.pricing.check_deadline()

    def close(self) -> None:
        if self._is_open() and self._space.widen():
            self._improve()
        if self._space.contest.reading.strong:
            steps = [self._decide_clades]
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
        pricing = self._space.pricing
        pricing.improve(self._group, _PASSES, self._at_least, self.ceiling)
        self.ceiling = min(self.ceiling, pricing.ceiling)

    def _decide_clades(self) -> None:
        if self._group in self._space.too_many_clades:
            return
        clades = self._space.clade_search(self._group)
        clades.maximize(self._at_least, self.ceiling)
        if clades.is_complete:
            self.ceiling = self._needed - 1
        else:
            self._space.too_many_clades.add(self._group)

    def _aim_high(self) -> None:
        """Suppose that the bound is reached, which rules out far more than the solution does.

        Solving what is left either finds the best solution or lowers the bound.
        """
        self._improve()
        for doubt in _DOUBTS:
            if not self._is_open():
                return
            target = math.ceil(self.ceiling - doubt * (self.ceiling - self._needed))
            smaller = self._space.restricted(self._group, target)
            rest = self._solve(smaller, target, _WORTH_NARROWING * len(self._kept))
            if rest is None:
                return
            self.integer_programs += rest.integer_programs
            self.ceiling = min(self.ceiling, max(target - 1, rest.upper_bound))
            self._merge(rest.kept)

    def _shake(self) -> None:
        """Break ties at random: the prices can cycle among a few of many relaxed optima."""
        random, idle = np.random.default_rng(0), 0
        weight, split_cost = self._weight.copy(), self._split_cost.copy()
        unit = np.where(weight > 0, weight[weight > 0].min(), 0)
        while idle < _PATIENCE and self._is_open():
            before, price = (self.value, self.ceiling), self._price.copy()
            best = np.maximum(self._kept - self._nodes.start, 0)
            bonus = unit * random.integers(_SHAKES[idle % len(_SHAKES)], size=len(weight))
            self._weight[:], self._price[:] = _SCALE * weight + bonus, _SCALE * price
            self._split_cost[:] = _SCALE * split_cost
            self._space.pricing.improve(self._group, _PASSES, 0, np.inf)
            self._weight[:], self._price[:], self._split_cost[:] = weight, price, split_cost
            self._merge(best)
            self._improve()
            idle = idle + 1 if (self.value, self.ceiling) == before else 0

    def _relax(self) -> None:
        self.integer_programs += 1
        found = self._program.relax(self._space.deadline)
        self.ceiling = min(self.ceiling, found.ceiling)
        self._merge(found.kept)
        if found.prices is not None:
            self._price[:] = found.prices
        if found.rents is not None:
            self._space.rent[self._nodes] = found.rents

    def _maximize(self) -> None:
        found = self._program.maximize(self._needed, self._space.deadline)
        self.ceiling = min(self.ceiling, found.ceiling)
        self._merge(found.kept)

    @cached_property
    def _program(self) -> GroupProgram:
        space, group = self._space, self._group
        return GroupProgram(space.contest, group, self._weight, space.split_cost_of(group))

    def _merge(self, other: Ints | None) -> None:
        if other is not None:
            self._space.merge(self._group, other)
