"""Local prices, for strong convexity.

A color's price holds everywhere, and so is wasted where another piece covers the color's clade. A
fork's *rent* is paid only by the pieces below it, and counts only while its site is uncovered.
"""

import numpy as np

from taxcord.cut.reduce.contest import Contest
from taxcord.model.arrays import Floats, Ints


class Rents:
    """Works on `rent` in place. Its methods take the nodes of one group."""

    def __init__(
        self, contest: Contest, price: Floats, rent: Floats, charge: Floats, split_cost: Floats
    ) -> None:
        layout, nodes = contest.layout, len(rent)
        self.site, self.parent, self.color = layout.site, layout.parent, layout.color
        self.is_hub, self.price, self.rent, self.charge = contest.is_hub, price, rent, charge
        self.split_cost = split_cost  # by color: no level may exceed it
        self.level: Floats = np.empty(nodes)  # the price and all rents down to a node's own
        self.best_rent: Floats = np.empty(nodes)
        self.holders: Ints = np.empty(nodes, np.int32)  # a node's children with a piece below
        self.heaviest: Floats = np.empty(nodes)  # of those pieces
        self.runner_up: Floats = np.empty(nodes)  # the heaviest below another child

    def start(self, weight: Floats) -> None:
        """The lowest rents at which no color opens two single nodes."""
        self._clear(0, len(weight))
        for node in range(len(weight) - 1, -1, -1):
            self._hand_up(node, max(weight[node], self.heaviest[node]))
        for node in range(len(weight)):
            self.set_level(node, self.runner_up[node])

    def set_level(self, node: int, level: float) -> None:
        """After its parent's, below which it cannot be."""
        above, level = self._above(node), min(level, self.split_cost[self.color[node]])
        self.level[node], self.rent[node] = max(above, level), max(0.0, level - above)

    def set_charges(self, first: int, last: int) -> None:
        """A piece that starts at a hub leaves it uncovered, and so pays the rent there too."""
        for node in range(first, last):
            above = self._above(node)
            room = max(0.0, self.split_cost[self.color[node]] - above)
            self.rent[node] = min(self.rent[node], room)
            self.level[node] = above + self.rent[node]
            self.charge[node] = self.level[node] if self.is_hub[self.site[node]] else above

    def count(self, first: int, last: int, piece: Ints, weight: Floats, roots: Ints) -> None:
        """Find where pieces meet. `roots` gets, by color, its roots with a piece at or below."""
        self._clear(first, last)
        for node in range(last - 1, first - 1, -1):
            if piece[node] == node and self.is_hub[self.site[node]]:
                self._add(node, weight[node])
            if self.holders[node] or piece[node] == node:
                self._hand_up(node, self.heaviest[node] if self.holders[node] else weight[node])
                if self.parent[node] < 0:
                    roots[self.color[node]] += 1

    def keep_as_best(self, first: int, last: int) -> None:
        for node in range(first, last):
            self.best_rent[node] = self.rent[node]

    def return_to_best(self, first: int, last: int) -> None:
        for node in range(first, last):
            self.rent[node] = self.best_rent[node]

    def _above(self, node: int) -> float:
        parent = self.parent[node]
        above: float = self.price[self.color[node]] if parent < 0 else self.level[parent]
        return above

    def _clear(self, first: int, last: int) -> None:
        for node in range(first, last):
            self.holders[node], self.heaviest[node], self.runner_up[node] = 0, 0, 0

    def _hand_up(self, node: int, weight: float) -> None:
        if self.parent[node] >= 0:
            self._add(self.parent[node], weight)

    def _add(self, node: int, weight: float) -> None:
        self.holders[node] += 1
        self.runner_up[node] = max(self.runner_up[node], min(weight, self.heaviest[node]))
        self.heaviest[node] = max(self.heaviest[node], weight)
