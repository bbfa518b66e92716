"""The default solver: subgradient steps, reduced-cost fixing, and then the gaps that are left."""

from collections.abc import Callable, Iterator

import numpy as np

from taxcord.cut.deadline import Deadline
from taxcord.cut.gap import Gap, SmallerAnswer
from taxcord.cut.reduce.simplify import KEPT, carry, flags_of
from taxcord.cut.workspace import Problem, Workspace
from taxcord.model.arrays import Flags, Ints, one_of_each, where
from taxcord.model.messages import progress

# Few passes while the problem is large, more once narrowing has split it.
_PASSES = (8, 24, 72)
_LARGE, _LATER_PASSES = 5000, 216  # From so many nodes on, the steps of `Gap` cost far more.
_WIDE_PASSES = 3  # each can cost as much as hundreds of the others


class Search:
    """A contest that shrinks as its parts are settled, with a valid solution and a bound."""

    def __init__(self, problem: Problem, deadline: Deadline, name: str = "") -> None:
        """With a `name` it reports its progress."""
        self.deadline, self.integer_programs, self._name = deadline, 0, name
        self._given_weight = problem.weight
        # By node of the problem: its node in the contest, or CUT or KEPT.
        self.fate = np.arange(len(problem.weight), dtype=np.int32)
        # By the same nodes: what tells pieces apart once they have left the contest.
        self._piece_keys = problem.layout.color.copy()
        self._settled_split_cost = 0.0
        self._gap = 0.0  # that the last passes left
        self.was_narrowed = False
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
        for passes in self._rounds():
            self.run_prices(passes)
            if passes > _PASSES[0]:
                self.widen_components()
            if self.is_proven or self.upper_bound < at_least or self.deadline.passed():
                return
            self.narrow(settle_proven=not keep_ties)
        self.run_prices(1)
        self._close_gaps(Gap.close, at_least)

    def _rounds(self) -> Iterator[int]:
        """The passes of each round. A large problem gets more rounds while they shrink its gap."""
        gap = self._gap
        for passes in _PASSES:
            gap = self._gap
            yield passes
        while len(self.space.kept) > _LARGE and self._gap < gap:
            gap = self._gap
            yield _LATER_PASSES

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
        groups = where(self._values < self._ceilings).tolist()
        for done, group in enumerate(groups):
            if spare < 0 or self.deadline.passed():
                return
            if self._name:
                progress(f"{self._name}: proving the cut, in group {done + 1:,} of {len(groups):,}")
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
        return SmallerAnswer(rest.solution(), rest.upper_bound, rest.integer_programs)

    def run_prices(self, passes: int) -> None:
        self.space.pricing.improve_all(passes, self._values, self._ceilings)
        self.space.pricing.check_deadline()
        self._gap = float((self._ceilings - self._values).sum())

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

        settled = (kept > 0) & ~np.repeat(stays, np.diff(contest.group_nodes))
        if settled.any():
            self._piece_keys = self._keys_with(settled)
            self._settled_split_cost += space.weight[settled].sum() - self._values[~stays].sum()
        self.fate = carry(self.fate, np.where(settled, KEPT, np.arange(len(kept), dtype=np.int32)))
        self._enter(space.reduced_to(nodes, edges))
        self.was_narrowed = True

    def _keys_with(self, nodes: Flags) -> Ints:
        """`_piece_keys`, with new ones for the pieces of these kept nodes of the contest."""
        keys, given = self._piece_keys.copy(), where(flags_of(nodes, self.fate))
        keys[given] = self.space.kept[self.fate[given]] + keys.max(initial=0)
        return keys

    @property
    def is_proven(self) -> bool:
        return bool((self._values >= self._ceilings).all())

    @property
    def upper_bound(self) -> float:
        settled = self._given_weight[self.fate == KEPT].sum() - self._settled_split_cost
        return float(settled + self._ceilings.sum())

    def kept_nodes(self) -> Flags:
        """The solution, by node of the problem that was given."""
        return flags_of(self.space.kept > 0, self.fate, kept=True, cut=False)

    def solution(self) -> Ints:
        """The same with the label of each node's piece, as in `Workspace.kept`."""
        labels = one_of_each(self._keys_with(self.space.kept > 0)) + np.int32(1)
        return np.where(self.kept_nodes(), labels, np.int32(0))
