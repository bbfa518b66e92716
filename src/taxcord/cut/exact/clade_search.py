"""Decide the large clades by branching on the Lagrangian bound, for strong convexity.

There the relaxation can mix one huge clade with many small ones, which leaves a gap that no prices
or rents close. Deciding the large clades first closes it in a few steps. This is part of the
default method; `--method branch-and-bound` is the paper's, in `paper/recursion.py`.
"""

from collections.abc import Callable, Iterator

import numpy as np

from taxcord.cut.deadline import Deadline
from taxcord.cut.lagrangian.subgradient import Pricing
from taxcord.cut.reduce.contest import Contest
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats

_PASSES = 40  # per branch, which starts from its parent's prices and so needs few
# Gaps in many separate clades multiply the branches, and there HiGHS does better.
_MOST_BRANCHES = 500


class CladeSearch:
    """Splits the solutions of one group by which nodes may be the top of a piece."""

    def __init__(
        self,
        contest: Contest,
        group: int,
        pricing: Pricing,
        price: Floats,
        rent: Floats,
        deadline: Deadline,
        *,
        may_split: bool,
    ) -> None:
        self._group, self._pricing, self._deadline = group, pricing, deadline
        nodes, layout = contest.nodes_of(group), contest.layout_of(group)
        self._site, self._color = layout.site, layout.color
        self._end = tree_loops.clade_ends(layout.site_parent)[layout.site]
        # The trees of a group's forest may interleave.
        roots = np.where(layout.site_parent < 0, np.arange(len(layout.site_parent)), -1)
        roots = roots.astype(np.int32)
        tree_loops.inherit(layout.site_parent, roots)
        self._root = roots[layout.site]
        self._at_hub = contest.is_hub[contest.sites_of(group)][layout.site]
        self._price, self._rent = price[contest.colors_of(group)], rent[nodes]
        self._banned = np.asarray(pricing.relaxation.banned).view(np.bool_)[nodes]
        self._opened = np.asarray(pricing.times_opened)[nodes]
        self._may_split, self.is_complete = may_split, False

    def maximize(self, at_least: float, at_most: float) -> None:
        """Leave in `kept` a best solution, if one weighs `at_least`. None weighs over `at_most`."""

        def is_open() -> bool:
            needed = max(at_least, self._pricing.value + 1)
            return needed <= min(self._pricing.ceiling, at_most)

        for _ in self._leaves(at_least, is_open):
            if self._pricing.value >= at_most:
                self.is_complete = True
                return

    def mark_viable(self, optimum: float, nodes: Flags, edges: Flags) -> None:
        """Flag all that the optima use, with bounds tight enough to leave out most else."""
        for _ in self._leaves(optimum, lambda: self._pricing.ceiling > optimum):
            if self._pricing.ceiling >= optimum:
                self._pricing.mark_viable(self._group, optimum, nodes, edges)

    def _leaves(self, at_least: float, is_open: Callable[[], bool]) -> Iterator[None]:
        """Pause at each branch that needs no splitting, with its bans and prices in place."""
        start = self._banned.copy(), self._price.copy(), self._rent.copy()
        pending = [start]
        try:
            for _ in range(_MOST_BRANCHES):
                self._banned[:], self._price[:], self._rent[:] = pending.pop()
                self._pricing.improve(self._group, _PASSES, at_least, np.inf)
                if not is_open():
                    yield
                elif (branches := self._split()) and not self._deadline.passed():
                    pending += [
                        (banned, self._price.copy(), self._rent.copy()) for banned in branches
                    ]
                else:
                    return
                if not pending:
                    self.is_complete = True
                    return
        finally:
            self._banned[:], self._price[:], self._rent[:] = start

    def _split(self) -> list[Flags]:
        """Either a color starts at or above one node, or it does not."""
        opened, site, end = self._opened, self._site, self._end
        # A large clade that half of the passes opened. The 0.01 ranks those that all opened.
        doubt = np.minimum(opened, _PASSES - opened + 0.01) * (end - site)
        for node in np.argsort(-doubt, kind="stable")[: np.count_nonzero(opened)].tolist():
            near = self._root == self._root[node]
            above = near & (site <= site[node]) & (end > site[node])
            own = self._color == self._color[node]
            # A piece that starts at a hub takes only some of the clades below it.
            whole_above = above & ~self._at_hub
            if self._at_hub[node]:
                starts, in_the_way = own & above, whole_above
            else:
                starts = own & whole_above
                in_the_way = whole_above | (near & (site > site[node]) & (site < end[node]))
            excluded = (in_the_way if self._may_split else own | in_the_way) & ~starts
            if (excluded & ~self._banned).any():
                return [self._banned | starts, self._banned | excluded]
        return []
