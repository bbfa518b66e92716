"""Move the prices by subgradient steps until the Lagrangian bound meets a valid solution.

The bound's subgradient in a color's price is 1 less the number of its pieces. Only its sign is
used, and each price has a step of its own that adapts as in resilient propagation (Rprop).
Where a color may split, its price stops at the cost of a split, and there all its pieces stay.
"""

import numpy as np

from taxcord.cut.deadline import Deadline
from taxcord.cut.lagrangian.crossover import Crossover
from taxcord.cut.lagrangian.reduced_costs import ReducedCosts
from taxcord.cut.lagrangian.relaxation import Relaxation
from taxcord.cut.reduce.contest import Contest
from taxcord.model.arrays import Flags, Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython

_WORTH_A_THREAD = 1000  # sites; for fewer, getting the GIL back takes longer than a pass
_WORK_BETWEEN_CHECKS = 200_000  # a few ms: soon enough for Ctrl-C, and seldom enough for the GIL


def _rounding_margin(bound: float) -> float:
    """More than floating point can have lost in a bound of this size."""
    return 1e-6 + 1e-13 * bound


def _next_step(step: float, pieces: int, first_rise: float, smallest: float) -> float:
    """Up for several pieces and down for none; faster while the direction holds.

    The first step goes half of the way to where the second piece would close. The factors are near
    Rprop's 1.2 and 0.5, and their product is below 1, so that a price that swings settles.
    """
    if step == 0:
        return 0.5 * max(smallest, first_rise) if pieces else -0.5 * smallest
    return step * (1.3 if (step > 0) == (pieces > 0) else -0.6)


class Pricing:
    """Works on the arrays `weight`, `price`, `rent` and `kept` in place. `kept` is always valid."""

    def __init__(
        self,
        contest: Contest,
        weight: Floats,
        price: Floats,
        rent: Floats,
        split_cost: Floats,
        kept: Ints,
        deadline: Deadline,
    ) -> None:
        nodes, colors = len(weight), len(price)
        self.strong, self.color = contest.reading.strong, contest.layout.color
        self.group_sites, self.group_nodes = contest.group_sites, contest.group_nodes
        self.group_colors = contest.group_colors
        self.weight, self.price, self.rent, self.kept = weight, price, rent, kept
        self.split_cost = split_cost
        self.relaxation = Relaxation(contest, weight, price, rent, split_cost)
        self.rents = self.relaxation.rents
        self.reduced_costs = ReducedCosts(self.relaxation)
        self.crossover = Crossover(contest, weight, split_cost)
        self.deadline, self.expired, self.work_since_check = deadline, deadline.passed(), 0
        self.value = 0.0  # of `kept` in the group last worked on
        self.ceiling = 0.0  # the most that any solution of that group can weigh
        self.candidate: Ints = np.zeros(nodes, np.int32)
        self.piece_weight: Floats = np.empty(nodes)
        self.times_opened: Ints = np.zeros(nodes, np.int32)  # in the last call of `improve`
        self.rent_step: Floats = np.empty(nodes)
        # By color.
        self.floor: Floats = np.empty(colors)
        self.step: Floats = np.empty(colors)  # signed: the last move
        self.best_price: Floats = np.empty(colors)
        self.piece_count: Ints = np.empty(colors, np.int32)
        self.best_piece: Ints = np.empty(colors, np.int32)
        self.runner_up: Floats = np.empty(colors)  # the weight of the second best piece

    def improve_all(self, passes: int, values: Floats, ceilings: Floats) -> None:
        unlimited: float = np.inf
        with cython.nogil:
            for group in range(len(values)):
                self._improve(group, passes, 0, unlimited)
                values[group], ceilings[group] = self.value, self.ceiling

    def improve(self, group: int, passes: int, at_least: float, enough: float) -> None:
        """Stop early when `value` reaches `ceiling` or `enough`, or `at_least` is ruled out."""
        if self.group_sites[group + 1] - self.group_sites[group] < _WORTH_A_THREAD:
            self._improve(group, passes, at_least, enough)
            return
        with cython.nogil:
            self._improve(group, passes, at_least, enough)

    def _improve(self, group: int, passes: int, at_least: float, enough: float) -> int:
        """Returns 0, so that compiled callers can tell a failure without the GIL."""
        first_color, last_color = self.group_colors[group], self.group_colors[group + 1]
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        smallest = self._prepare(group)
        best_bound = 0.0
        for number in range(passes):
            bound = self._bound(group)
            if number == 0 or bound < best_bound:
                best_bound, self.ceiling = bound, _whole_part(bound + _rounding_margin(bound))
                for color in range(first_color, last_color):
                    self.best_price[color] = self.price[color]
                if self.strong:
                    self.rents.keep_as_best(first, last)
            if self.ceiling <= self.value or self.ceiling < at_least:
                break
            self._find_candidate(group)
            self.value += self.crossover.merge(group, self.kept, self.candidate)
            if min(self.ceiling, enough) <= self.value or self._is_late():
                break
            self._move_prices(group, smallest)
        for color in range(first_color, last_color):
            self.price[color] = self.best_price[color]
        if self.strong:
            self.rents.return_to_best(first, last)
        return 0

    def _bound(self, group: int) -> float:
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.price[color] = min(self.price[color], self.split_cost[color])
        bound = self.relaxation.rise(self.group_sites[group], self.group_sites[group + 1])
        self.work_since_check += self.group_sites[group + 1] - self.group_sites[group]
        self.work_since_check += self.group_nodes[group + 1] - self.group_nodes[group]
        self.work_since_check += self.relaxation.hubs.edges_weighed // 8  # as much quicker
        self.relaxation.hubs.edges_weighed = 0
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            bound += self.price[color]
        return bound

    def mark_viable(self, group: int, value: float, nodes: Flags, edges: Flags) -> None:
        """Flag the nodes and edges that a solution of at least this value might use."""
        self._mark_viable(group, value, nodes, edges)

    def _mark_viable(self, group: int, value: float, nodes: Flags, edges: Flags) -> None:
        bound = self._bound(group)
        gap = bound + _rounding_margin(bound) - value
        first, last = self.group_sites[group], self.group_sites[group + 1]
        self.reduced_costs.mark_within(gap, first, last, nodes, edges)

    def mark_all_viable(self, groups: Ints, values: Floats, nodes: Flags, edges: Flags) -> None:
        with cython.nogil:
            for i in range(len(groups)):
                self._mark_viable(groups[i], values[groups[i]], nodes, edges)

    def _prepare(self, group: int) -> float:
        """Lift the prices to their floors, weigh `kept`, and return the smallest weight."""
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.floor[color], self.step[color] = 0, 0
        smallest = 0.0
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            weight, color = self.weight[node], self.color[node]
            self.times_opened[node], self.rent_step[node] = 0, 0
            if weight == 0:
                self.kept[node] = 0
                continue
            if smallest == 0 or weight < smallest:
                smallest = weight
            # A single node is a piece that needs no room, so a lower price would let all in.
            if not self.strong and weight > self.floor[color]:
                self.floor[color] = min(weight, self.split_cost[color])
                self.price[color] = max(self.price[color], self.floor[color])
        self.value = self.crossover.weigh(group, self.kept)
        return max(smallest, 1.0)

    def _find_candidate(self, group: int) -> None:
        """Of each color keep the best piece of the relaxed solution, or a better single node.

        Also keep the others that are worth a split.
        """
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        self.relaxation.descend(self.group_sites[group], self.group_sites[group + 1])
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.piece_count[color], self.best_piece[color], self.runner_up[color] = 0, -1, 0
        for node in range(first, last):
            self.piece_weight[node] = self.weight[node]
            if self.relaxation.piece[node] not in (-1, node):
                self.piece_weight[self.relaxation.piece[node]] += self.weight[node]
        for node in range(first, last):
            if self.relaxation.piece[node] == node:
                self.piece_count[self.color[node]] += 1
                self.times_opened[node] += 1
                self._compare_piece(node)
            elif self.weight[node] > 0 and self.relaxation.is_free(node):
                self._compare_piece(node)
        for node in range(first, last):
            self.candidate[node] = self._kept_top(node) + 1 if self.weight[node] > 0 else 0

    def _kept_top(self, node: int) -> int:
        """The top of the candidate's piece that holds the node, or -1."""
        color = self.color[node]
        best: int = self.best_piece[color]
        top: int = self.relaxation.piece[node]
        if best >= 0 and best in (node, top):
            return best
        if top < 0 and not self.strong:
            top = node
        return top if top >= 0 and self.piece_weight[top] > self.split_cost[color] else -1

    def _compare_piece(self, top: int) -> None:
        color, loser = self.color[top], top
        best = self.best_piece[color]
        if best < 0 or self.piece_weight[top] > self.piece_weight[best]:
            self.best_piece[color], loser = top, best
        if loser >= 0:
            self.runner_up[color] = max(self.runner_up[color], self.piece_weight[loser])

    def _move_prices(self, group: int, smallest: float) -> None:
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        if self.strong:  # Pieces that meet at a fork raise its rent, and not their color's price.
            for color in range(self.group_colors[group], self.group_colors[group + 1]):
                self.piece_count[color] = 0
            self.rents.count(
                first, last, self.relaxation.piece, self.piece_weight, self.piece_count
            )
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            price, pieces = self.price[color], self.piece_count[color]
            if (pieces > 1 and price < self.split_cost[color]) or (
                pieces == 0 and price > self.floor[color]
            ):
                step = _next_step(self.step[color], pieces, self.runner_up[color] - price, smallest)
                self.price[color], self.step[color] = max(self.floor[color], price + step), step
        if self.strong:
            for node in range(first, last):
                self._move_rent(node, smallest)

    def _move_rent(self, node: int, smallest: float) -> None:
        """A fork with a rent holds its level when that above it moves."""
        pieces, level = self.rents.holders[node], self.rents.level[node]
        if pieces <= 1 and self.rent[node] == 0:
            level = 0.0
        elif pieces > 1 and level >= self.split_cost[self.color[node]]:
            self.rent_step[node] = 0
        elif pieces != 1 and self.relaxation.is_free(node):
            first_rise = self.rents.runner_up[node] - level
            self.rent_step[node] = _next_step(self.rent_step[node], pieces, first_rise, smallest)
            level += self.rent_step[node]
        self.rents.set_level(node, level)

    def _is_late(self) -> bool:
        if self.work_since_check > _WORK_BETWEEN_CHECKS:
            with cython.gil:
                self.check_deadline()
        return self.expired

    def check_deadline(self) -> bool:
        """Report the work done, and tell whether to stop."""
        self.deadline.work += self.work_since_check
        self.expired, self.work_since_check = self.deadline.passed(), 0
        return self.expired


def _whole_part(number: float) -> float:
    return number // 1
