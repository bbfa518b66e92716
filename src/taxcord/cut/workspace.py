"""A contest with its weights, prices and best solution, which every step of the solver improves."""

import math
from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout
from taxcord.cut.deadline import Deadline
from taxcord.cut.exact.clade_search import CladeSearch
from taxcord.cut.lagrangian.subgradient import Pricing
from taxcord.cut.reduce import contest_loops
from taxcord.cut.reduce.simplify import simplify
from taxcord.model.arrays import Flags, Floats, Ints, one_of_each, where

_COMPONENT_WORK = 2e7  # the sets of facilities at one hub times its edges: some tens of ms a pass
# The work of simplifying and arranging: some hundred NumPy calls over all the nodes.
_SETUP_WORK, _SETUP_PASSES = 20_000, 10


@dataclass(frozen=True, eq=False)
class Problem:
    """Skeletons to solve, perhaps with prices to start from."""

    layout: Layout
    weight: Floats  # by node; whole numbers
    reading: Reading
    # By node: its color's price with all rents above it, and with its own rent too.
    levels: tuple[Floats, Floats] | None = None
    split_cost: float = math.inf  # of each piece of a color after its first; a whole number
    start: Ints | None = None  # a valid solution, with the forks inside its pieces labeled too


class Workspace:
    """`kept` is always a valid solution, and any prices and rents give a valid bound.

    A solution gives each node the label of its piece, or 0 if it is cut. A label is 1 more than
    the number of some node of that color. Its *value* is its weight less the cost of its splits.
    """

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        # `moved` is by node of the problem: its node in the contest, or CUT or KEPT.
        self.contest, self.moved, origin = simplify(problem.layout, problem.weight, problem.reading)
        self.deadline, self._given_split_cost = deadline, problem.split_cost
        deadline.work += _SETUP_WORK + _SETUP_PASSES * len(problem.weight)
        self.weight = self.contest.weight.copy()
        self.price = np.zeros(self.contest.color_count)
        self.rent = np.zeros(len(self.weight))
        self.split_cost = np.full(len(self.price), problem.split_cost, np.float64)
        self.kept = np.zeros(len(self.weight), np.int32)
        if problem.start is not None:
            self._take_solution(problem.start)
        self.pricing = Pricing(
            self.contest, self.weight, self.price, self.rent, self.split_cost, self.kept, deadline
        )
        self.too_many_clades: set[int] = set()  # the groups on which a clade search has given up
        if problem.levels is not None:
            self._take_prices(*(level[origin] for level in problem.levels))
        elif problem.reading.strong:
            self.pricing.rents.start(self.weight)

    def _take_solution(self, start: Ints) -> None:
        """Pieces whose nodes were merged by simplifying become one."""
        given = where((self.moved >= 0) & (start > 0))
        nodes, piece = self.moved[given], np.arange(len(self.kept), dtype=np.int32)
        contest_loops.number_components(nodes, nodes[one_of_each(start[given])], piece)
        self.kept[nodes] = (one_of_each(piece)[nodes] + 1) * (self.weight[nodes] > 0)

    def _take_prices(self, above: Floats, levels: Floats) -> None:
        layout = self.contest.layout
        roots = where(layout.parent < 0)
        np.maximum.at(self.price, layout.color[roots], above[roots])
        levels = np.maximum(levels, self.price[layout.color])
        above = np.where(layout.parent < 0, self.price[layout.color], levels[layout.parent])
        self.rent[:] = (levels - above).clip(0) * (np.diff(self.contest.first_child) > 0)

    def _levels(self, nodes: slice) -> tuple[Floats, Floats]:
        self.pricing.rents.set_charges(nodes.start, nodes.stop)
        levels = np.array(self.pricing.rents.level[nodes])
        return levels - self.rent[nodes], levels

    def reduced_to(self, nodes: Flags, edges: Flags) -> Problem:
        """The whole contest with only these nodes and edges."""
        contest, levels = self.contest, self._levels(slice(0, len(nodes)))
        self.pricing.crossover.trace(self.kept)
        return Problem(
            contest.layout.with_edges(edges),
            contest.weight * nodes,
            contest.reading,
            levels,
            self._given_split_cost,
            np.asarray(self.pricing.crossover.spanned_by),
        )

    def restricted(self, group: int, at_least: float) -> Problem:
        """What the solutions of a group that weigh `at_least` can use."""
        contest, own = self.contest, self.contest.nodes_of(group)
        nodes, edges = np.zeros((2, len(self.kept)), np.bool_)
        self.pricing.mark_viable(group, at_least, nodes, edges)
        layout = contest.layout_of(group).with_edges(edges[own])
        return Problem(
            layout,
            self.weight[own] * nodes[own],
            contest.reading,
            self._levels(own),
            self.split_cost_of(group),
        )

    def split_cost_of(self, group: int) -> float:
        return float(self.split_cost[self.contest.group_colors[group]])

    def value(self, group: int) -> float:
        return self.pricing.crossover.weigh(group, self.kept)

    def merge(self, group: int, other: Ints) -> None:
        """Take what is at least as good in another solution, whose nodes count from 0."""
        candidate, own = np.empty_like(self.kept), self.contest.nodes_of(group)
        candidate[own] = np.where(other > 0, other + own.start, 0)
        self.pricing.crossover.merge(group, self.kept, candidate)

    def widen(self) -> bool:
        """Allow as many facilities in a component as the work permits. Is that more than before?"""
        contest, hubs = self.contest, self.pricing.relaxation.hubs
        edges = np.diff(contest.first_child[contest.first_node])[contest.is_hub].max(initial=1)
        before = hubs.most_facilities
        if not self.deadline.passed():
            affordable = int(np.log2(_COMPONENT_WORK / edges))
            hubs.most_facilities = max(before, min(edges // 2, affordable))
        return hubs.most_facilities > before

    def clade_search(self, group: int) -> CladeSearch:
        return CladeSearch(
            self.contest,
            group,
            self.pricing,
            self.price,
            self.rent,
            self.deadline,
            may_split=math.isfinite(self._given_split_cost),
        )
