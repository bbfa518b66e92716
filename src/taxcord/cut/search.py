"""The default solver: subgradient steps, reduced-cost fixing, and then the gaps that are left."""

from collections.abc import Callable

import numpy as np

from taxcord.cut.deadline import Deadline
from taxcord.cut.gap import Gap, SmallerAnswer
from taxcord.cut.reduce.simplify import KEPT, carry, flags_of
from taxcord.cut.workspace import Problem, Workspace
from taxcord.model.arrays import Flags, where

# Few passes while the problem is large, more once narrowing has split it.
_PASSES = (8, 24, 72)
_WIDE_PASSES = 3  # each can cost as much as hundreds of the others


class Search:
    """A contest that shrinks as its parts are settled, with a valid solution and a bound."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.deadline, self.integer_programs = deadline, 0
        self._given_weight = problem.weight
        # By node of the problem: its node in the contest, or CUT or KEPT.
        self.fate = np.arange(len(problem.weight), dtype=np.int32)
        self._enter(problem)

    def _enter(self, problem: Problem) -> None:
        self.space = Workspace(problem, self.deadline)
        self.fate = carry(self.fate, self.space.moved)
        self._values = np.zeros(self.space.contest.group_count)
        self._ceilings = np.zeros(self.space.contest.group_count)

    def optimize(self, *, keep_ties: bool, at_least: float = 0) -> None:
        """With `keep_ties` every optimum stays in the contest; without, one is enough.

        Gives up once the bound is below `at_least`.
        """
        for passes in _PASSES:
            self.run_prices(passes)
            if passes > _PASSES[0]:
                self.widen_components()
            if self.is_proven or self.upper_bound < at_least or self.deadline.passed():
                return
            self.narrow(settle_proven=not keep_ties)
        self.run_prices(1)
        self._close_gaps(Gap.close, at_least)

    def optimize_by_highs(self) -> None:
        """Start from the trivial solution and bound, so that prices play no part."""
        contest = self.space.contest
        if contest.group_count:
            self._ceilings = np.add.reduceat(self.space.weight, contest.group_nodes[:-1])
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
            value, lowered = self.finish(group, ceiling - spare, ceiling, close)
            self._values[group], self._ceilings[group] = value, lowered
            spare -= ceiling - lowered

    def finish(
        self, group: int, at_least: float, at_most: float, close: Callable[[Gap], None] = Gap.close
    ) -> tuple[float, float]:
        """Make `kept` a best solution of a group, if one weighs `at_least`.

        The caller knows that none weighs over `at_most`. Returns the weight of `kept` and a bound.
        """
        gap = Gap(self.space, group, at_least, at_most, self._solve_smaller)
        close(gap)
        self.integer_programs += gap.integer_programs
        return gap.value, gap.ceiling

    def _solve_smaller(
        self, problem: Problem, at_least: float, most_nodes: float
    ) -> SmallerAnswer | None:
        rest = Search(problem, self.deadline)
        if len(rest.space.kept) > most_nodes:
            return None
        rest.optimize(keep_ties=False, at_least=at_least)
        return SmallerAnswer(rest.kept_nodes(), rest.upper_bound, rest.integer_programs)

    def run_prices(self, passes: int) -> None:
        self.space.pricing.improve_all(passes, self._values, self._ceilings)

    def widen_components(self) -> None:
        """Where gaps remain, spend a few passes on solving the widest polytomies exactly."""
        if not self.is_proven and self.space.widen():
            self.run_prices(_WIDE_PASSES)

    def narrow(self, *, settle_proven: bool = False, by_clades: bool = False) -> None:
        """Drop the nodes and edges that no solution as good as `kept` can use.

        `by_clades` drops more under a strong reading, and needs `kept` to be optimal.
        """
        space, contest, kept = self.space, self.space.contest, self.space.kept
        is_open = self._values < self._ceilings
        stays = is_open if settle_proven else np.ones(len(is_open), np.bool_)
        nodes, edges = np.zeros((2, len(kept)), np.bool_)
        unmarked = stays.copy()
        for group in where(is_open & by_clades & contest.reading.strong).tolist():
            clades = space.clade_search(group)
            clades.mark_viable(self._values[group], nodes, edges)
            unmarked[group] = not clades.is_complete
        space.pricing.mark_all_viable(where(unmarked), self._values, nodes, edges)

        settled = kept & ~np.repeat(stays, np.diff(contest.group_nodes))
        self.fate = carry(self.fate, np.where(settled, KEPT, np.arange(len(kept), dtype=np.int32)))
        self._enter(space.reduced_to(nodes, edges))
        moved = self.space.moved
        self.space.kept[moved[(moved >= 0) & kept]] = True

    @property
    def is_proven(self) -> bool:
        return bool((self._values >= self._ceilings).all())

    @property
    def upper_bound(self) -> float:
        return float(self._given_weight[self.fate == KEPT].sum() + self._ceilings.sum())

    def kept_nodes(self) -> Flags:
        """The solution, by node of the problem that was given."""
        return flags_of(self.space.kept, self.fate, kept=True, cut=False)
