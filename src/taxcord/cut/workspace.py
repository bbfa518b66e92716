"""A contest with its weights, prices and best solution, which every step of the solver improves."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout
from taxcord.cut.deadline import Deadline
from taxcord.cut.exact.clade_search import CladeSearch
from taxcord.cut.lagrangian.subgradient import Pricing
from taxcord.cut.reduce.simplify import simplify
from taxcord.model.arrays import Flags, Floats, where

_COMPONENT_WORK = 2e7  # the sets of facilities at one hub times its edges: some tens of ms a pass


@dataclass(frozen=True, eq=False)
class Problem:
    """Skeletons to solve, perhaps with prices to start from."""

    layout: Layout
    weight: Floats  # by node; whole numbers
    reading: Reading
    # By node: its color's price with all rents above it, and with its own rent too.
    levels: tuple[Floats, Floats] | None = None


class Workspace:
    """`kept` is always a valid solution, and any prices and rents give a valid bound."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        # `moved` is by node of the problem: its node in the contest, or CUT or KEPT.
        self.contest, self.moved, origin = simplify(problem.layout, problem.weight, problem.reading)
        self.deadline = deadline
        self.weight = self.contest.weight.copy()
        self.price = np.zeros(self.contest.color_count)
        self.rent = np.zeros(len(self.weight))
        self.kept = np.zeros(len(self.weight), np.bool_)
        self.pricing = Pricing(
            self.contest, self.weight, self.price, self.rent, self.kept, deadline
        )
        self.too_many_clades: set[int] = set()  # the groups on which a clade search has given up
        if problem.levels is not None:
            self._take_prices(*(level[origin] for level in problem.levels))
        elif problem.reading.strong:
            self.pricing.rents.start(self.weight)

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
        return Problem(
            contest.layout.with_edges(edges), contest.weight * nodes, contest.reading, levels
        )

    def restricted(self, group: int, at_least: float) -> Problem:
        """What the solutions of a group that weigh `at_least` can use."""
        contest, own = self.contest, self.contest.nodes_of(group)
        nodes, edges = np.zeros((2, len(self.kept)), np.bool_)
        self.pricing.mark_viable(group, at_least, nodes, edges)
        layout = contest.layout_of(group).with_edges(edges[own])
        return Problem(layout, self.weight[own] * nodes[own], contest.reading, self._levels(own))

    def merge(self, group: int, other: Flags) -> None:
        """Take what is at least as good in another solution, given by node of the group."""
        candidate = np.empty_like(self.kept)
        candidate[self.contest.nodes_of(group)] = other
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
        return CladeSearch(self.contest, group, self.pricing, self.price, self.rent, self.deadline)
