"""Explore the optima of a group by changing the weights of its nodes.

With a node's weight at 0, the best total stays the same exactly when some optimum cuts the node.
With 1 added, it grows by 1 exactly when some optimum keeps it.
"""

import numpy as np

from taxcord.cut.lagrangian.crossover import Crossover
from taxcord.cut.lagrangian.subgradient import Pricing
from taxcord.cut.search import Search
from taxcord.model.arrays import Flags, Floats, Ints

_LEAST_REACH = 7  # nodes; fewer are probed one by one as quickly


class OutOfTimeError(Exception):
    """The search's solution is still optimal, but some questions are open."""


class Probes:
    def __init__(self, search: Search) -> None:
        """The search's solution must be optimal, and stays so."""
        space, contest = search.space, search.space.contest
        self.search = search
        self.pricing: Pricing = space.pricing
        self.weight, self.price, self.kept = space.weight, space.price, space.kept
        self.rent, self.split_cost = space.rent, space.split_cost
        self.crossover: Crossover = space.pricing.crossover
        self.strong, self.color = contest.reading.strong, contest.layout.color
        self.group_nodes, self.group_colors = contest.group_nodes, contest.group_colors
        self.passes = 300  # before prices give way to `Gap`, whose steps cost far more
        self.joint_passes = 6  # of a probe of many nodes, which succeeds at once or not at all
        self.doubtful: Ints = np.empty(len(space.kept), np.int32)
        self.ever_kept: Flags = np.zeros(len(space.kept), np.bool_)
        self.ever_cut: Flags = np.zeros(len(space.kept), np.bool_)
        self.is_settled: Flags = np.zeros(len(space.kept), np.bool_)  # proven not to be tied
        self.saved_kept: Ints = np.zeros(len(space.kept), np.int32)
        self.is_needed: Flags = np.zeros(len(space.kept), np.bool_)  # after the cuts made so far
        self.saved_weight: Floats = np.zeros(len(space.kept))
        self.saved_rent: Floats = np.zeros(len(space.kept))
        self.saved_price: Floats = np.zeros(len(space.price))
        self.saved_split_cost = 0.0
        self.replaceable: Flags = np.zeros(len(space.price), np.bool_)

    def classify(self, group: int) -> None:
        """Complete `ever_kept` and `ever_cut`."""
        optimum = self.crossover.weigh(group, self.kept)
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
        holds = self._still_best(group)
        self._record(group)
        return holds

    def _still_best(self, group: int) -> bool:
        """End a probe of many nodes."""
        target = self.crossover.weigh(group, self.kept) + 1
        self.pricing.improve(group, self.joint_passes, target, np.inf)
        self._restore_problem(group)
        # What was found may be an optimum in some places and fall short in others.
        self.crossover.merge(group, self.saved_kept, self.kept)
        self._restore_kept(group)
        return self.pricing.ceiling < target

    def spare_least(self, group: int, nodes: Ints, penalties: Floats) -> bool:
        """Go on among only those optima whose kept `nodes` have the least total penalty.

        False if the weights are too fine for floating point to resolve a penalty beside them.
        """
        scale = 1.0
        for i in range(len(nodes)):
            scale += penalties[i]
        if not self._scale(group, scale):
            return False
        for i in range(len(nodes)):
            self.weight[nodes[i]] -= penalties[i]
        self.pricing.improve(group, self.passes, 0, np.inf)
        if self.pricing.value < self.pricing.ceiling:
            value, ceiling = self.search.finish(group, 0, self.pricing.ceiling)
            if value < ceiling:
                raise OutOfTimeError
        return True

    def _scale(self, group: int, scale: float) -> bool:
        """Multiply the whole problem, if floating point allows."""
        # Of a double's 15 digits, sums lose some.
        if scale * self.crossover.weigh(group, self.kept) > 1e12:
            return False
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.weight[node] *= scale
            self.rent[node] *= scale
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.price[color] *= scale
            self.split_cost[color] *= scale
        return True

    def cut_in_turn(self, group: int, nodes: Ints) -> None:
        """Cut each node that an optimum can do without, along with those cut before it.

        A probe per node would be quadratic where many are alike. So each probe also looks ahead,
        four times as far each time that this works (a galloping search).
        """
        optimum = self.crossover.weigh(group, self.kept)
        cut_reach, keep_reach = 1, 1
        for i in range(len(nodes)):
            node = nodes[i]
            if self.is_needed[node]:
                continue
            if not self.kept[node]:
                self.weight[node] = 0
                continue
            is_cut = False
            if cut_reach >= _LEAST_REACH:
                is_cut = self._cuts_with_rest(group, optimum, nodes[i : i + cut_reach])
                cut_reach = cut_reach if is_cut else cut_reach // 4
            if is_cut or self._probe(group, node, 0, optimum):
                self.weight[node], cut_reach = 0, min(4 * cut_reach + 3, len(nodes))
                continue
            keep_reach = min(4 * keep_reach + 3, len(nodes))
            while keep_reach >= _LEAST_REACH and not self._need_all(
                group, nodes[i + 1 : i + keep_reach]
            ):
                keep_reach //= 4

    def _cuts_with_rest(self, group: int, optimum: float, nodes: Ints) -> bool:
        """Soon find an optimum without the first node, and still without those that are cut."""
        self._save(group)
        for i in range(len(nodes)):
            if i == 0 or not self.kept[nodes[i]]:
                self.weight[nodes[i]] = 0
        self.pricing.improve(group, self.joint_passes, optimum, optimum)
        self._restore_problem(group)
        if self.pricing.value >= optimum:
            return True
        self._restore_kept(group)
        return False

    def _need_all(self, group: int, nodes: Ints) -> bool:
        """Soon prove that every optimum keeps those of the nodes that are kept, and mark them.

        Their weights are lowered by less than 1 in all, which can only tell optima apart.
        """
        self._save(group)
        self.crossover.weigh(group, self.kept)
        self._scale(group, len(nodes) + 1)
        for i in range(len(nodes)):
            # A piece of one node can often move, and would spoil the probe.
            label = self.kept[nodes[i]]
            self.doubtful[i] = label != 0 and self.crossover.piece_size[label] > 1
            self.weight[nodes[i]] -= self.doubtful[i]
        if not self._still_best(group):
            return False
        for i in range(len(nodes)):
            if self.doubtful[i]:
                self.is_needed[nodes[i]] = True
        return True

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
        if self.pricing.check_deadline():
            raise OutOfTimeError
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.saved_kept[node], self.saved_weight[node] = self.kept[node], self.weight[node]
            self.saved_rent[node] = self.rent[node]
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.saved_price[color] = self.price[color]
        self.saved_split_cost = self.split_cost[self.group_colors[group]]

    def _restore_problem(self, group: int) -> None:
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.weight[node], self.rent[node] = self.saved_weight[node], self.saved_rent[node]
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.price[color] = self.saved_price[color]
            self.split_cost[color] = self.saved_split_cost

    def _restore_kept(self, group: int) -> None:
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            self.kept[node] = self.saved_kept[node]

    def _record(self, group: int) -> None:
        """Note an optimum, and those in which a single node stands in for a piece of its weight."""
        if self.strong:
            self.crossover.claim(group, self.kept, self.crossover.held)
        else:
            self.crossover.weigh(group, self.kept)
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.replaceable[color] = False
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        for node in range(first, last):
            if not self.kept[node]:
                self.ever_cut[node] = True
                color = self.color[node]
                has_room = not self.strong or self.crossover.holder(node) in (-1, color)
                if has_room and 0 < self.weight[node] == self.crossover.value[color]:
                    self.ever_kept[node], self.replaceable[color] = True, True
        for node in range(first, last):
            if self.kept[node]:
                self.ever_kept[node] = True
                if self.replaceable[self.color[node]]:
                    self.ever_cut[node] = True
