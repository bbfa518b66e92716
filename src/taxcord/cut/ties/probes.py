"""Explore the optima of a group by changing the weights of its nodes.

With a node's weight at 0, the best total stays the same exactly when some optimum cuts the node.
With 1 added, it grows by 1 exactly when some optimum keeps it.
"""

import numpy as np

from taxcord.cut.lagrangian.subgradient import Pricing
from taxcord.cut.search import Search
from taxcord.model.arrays import Flags, Floats, Ints


class OutOfTimeError(Exception):
    """The search's solution is still optimal, but some questions are open."""


class Probes:
    def __init__(self, search: Search) -> None:
        """The search's solution must be optimal, and stays so."""
        space, contest = search.space, search.space.contest
        self.search = search
        self.pricing: Pricing = space.pricing
        self.weight, self.price, self.kept = space.weight, space.price, space.kept
        self.rent = space.rent
        self.strong, self.color = contest.reading.strong, contest.layout.color
        self.group_nodes, self.group_colors = contest.group_nodes, contest.group_colors
        self.passes = 300  # before prices give way to `Gap`, whose steps cost far more
        self.joint_passes = 6  # of a probe of many nodes, which succeeds at once or not at all
        self.doubtful: Ints = np.empty(len(space.kept), np.int32)
        self.ever_kept: Flags = np.zeros(len(space.kept), np.bool_)
        self.ever_cut: Flags = np.zeros(len(space.kept), np.bool_)
        self.is_settled: Flags = np.zeros(len(space.kept), np.bool_)  # proven not to be tied
        self.saved_kept: Flags = np.zeros(len(space.kept), np.bool_)
        self.saved_weight: Floats = np.zeros(len(space.kept))
        self.saved_rent: Floats = np.zeros(len(space.kept))
        self.saved_price: Floats = np.zeros(len(space.price))
        self.color_weight: Floats = np.zeros(len(space.price))
        self.replaceable: Flags = np.zeros(len(space.price), np.bool_)

    def classify(self, group: int) -> None:
        """Complete `ever_kept` and `ever_cut`."""
        optimum = self._weigh(group)
        self._record(group)
        for change in (1, -1):
            count = 0
            for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
                if self._is_doubtful(node, change):
                    self.doubtful[count] = node
                    count += 1
            self._sift(group, optimum, change, self.doubtful[:count])

    def _is_doubtful(self, node: int, change: int) -> bool:
        """With `change` 1, whether no optimum so far keeps the node; with -1, cuts it."""
        seen = self.ever_kept[node] if change > 0 else self.ever_cut[node]
        return self.weight[node] > 0 and not seen

    def _sift(self, group: int, optimum: float, change: int, nodes: Ints) -> None:
        """Decide the doubtful ones among `nodes` together, or else each half of them.

        Halves interleave, because it is neighbors that spoil each other's probe.
        """
        count = 0
        for i in range(len(nodes)):
            count += self._is_doubtful(nodes[i], change)
        together = count > 3  # Fewer are probed one by one as quickly.
        if together and not self._settles(group, change, nodes):
            self._sift(group, optimum, change, nodes[::2])
            self._sift(group, optimum, change, nodes[1::2])
            return
        for i in range(len(nodes)):
            node = nodes[i]
            if not self._is_doubtful(node, change):
                continue
            weight = self.weight[node] + 1 if change > 0 else 0
            if not together and self._probe(group, node, weight, optimum + max(change, 0)):
                self._record(group)
                continue
            self.is_settled[node] = True
            if change > 0:  # No optimum needs it, and later probes are simpler without.
                self.weight[node] = 0

    def _settles(self, group: int, change: int, nodes: Ints) -> bool:
        """Whether `kept` is still best with all these weights changed in favor of other optima."""
        self._save(group)
        for i in range(len(nodes)):
            if self._is_doubtful(nodes[i], change):
                self.weight[nodes[i]] += change
        target = self._weigh(group) + 1
        self.pricing.improve(group, self.joint_passes, target, np.inf)
        self._restore_problem(group)
        # What was found may be an optimum in some places and fall short in others.
        self.pricing.crossover.merge(group, self.saved_kept, self.kept)
        self._restore_kept(group)
        self._record(group)
        return self.pricing.ceiling < target

    def spare_least(self, group: int, nodes: Ints, penalties: Floats) -> bool:
        """Go on among only those optima whose kept `nodes` have the least total penalty.

        False if the weights are too fine for floating point to resolve a penalty beside them.
        """
        scale = 1.0
        for i in range(len(nodes)):
            scale += penalties[i]
        if scale * self._weigh(group) > 1e12:  # of a double's 15 digits, sums lose some
            return False
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.weight[node] *= scale
            self.rent[node] *= scale
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.price[color] *= scale
        for i in range(len(nodes)):
            self.weight[nodes[i]] -= penalties[i]
        self.pricing.improve(group, self.passes, 0, np.inf)
        if self.pricing.value < self.pricing.ceiling:
            value, ceiling = self.search.finish(group, 0, self.pricing.ceiling)
            if value < ceiling:
                raise OutOfTimeError
        return True

    def cut_in_turn(self, group: int, nodes: Ints) -> None:
        """Cut each node that an optimum can do without, along with those cut before it."""
        optimum = self._weigh(group)
        for i in range(len(nodes)):
            if not self.kept[nodes[i]] or self._probe(group, nodes[i], 0, optimum):
                self.weight[nodes[i]] = 0

    def _probe(self, group: int, node: int, weight: float, target: float) -> bool:
        """Whether a solution reaches the target with this weight; if so it becomes `kept`."""
        self._save(group)
        self.weight[node] = weight
        self.pricing.improve(group, self.passes, target, target)
        value, ceiling = self.pricing.value, self.pricing.ceiling
        if value < target <= ceiling:
            value, ceiling = self.search.finish(group, target, target)
        self._restore_problem(group)
        if value >= target:
            return True
        self._restore_kept(group)
        if ceiling >= target:
            raise OutOfTimeError
        return False

    def _save(self, group: int) -> None:
        """Begin a probe, if there is time."""
        if self.search.deadline.passed():
            raise OutOfTimeError
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.saved_kept[node], self.saved_weight[node] = self.kept[node], self.weight[node]
            self.saved_rent[node] = self.rent[node]
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.saved_price[color] = self.price[color]

    def _restore_problem(self, group: int) -> None:
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.weight[node], self.rent[node] = self.saved_weight[node], self.saved_rent[node]
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.price[color] = self.saved_price[color]

    def _restore_kept(self, group: int) -> None:
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.kept[node] = self.saved_kept[node]

    def _weigh(self, group: int) -> float:
        """The weight of `kept`, also by color."""
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.color_weight[color], self.replaceable[color] = 0, False
        total = 0.0
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            if self.kept[node]:
                self.color_weight[self.color[node]] += self.weight[node]
                total += self.weight[node]
        return total

    def _record(self, group: int) -> None:
        """Note an optimum, and those in which a single node stands in for a piece of its weight."""
        self._weigh(group)
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        for node in range(first, last):
            if not self.kept[node]:
                self.ever_cut[node] = True
                if not self.strong and 0 < self.weight[node] == self.color_weight[self.color[node]]:
                    self.ever_kept[node], self.replaceable[self.color[node]] = True, True
        for node in range(first, last):
            if self.kept[node]:
                self.ever_kept[node] = True
                if self.replaceable[self.color[node]]:
                    self.ever_cut[node] = True
