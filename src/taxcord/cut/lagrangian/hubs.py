"""The Lagrangian subproblem at a hub, where several pieces may start side by side.

Each component is solved by trying every set of facilities that could be best; a set is the bits of
an integer. With `best` the total of the best set, the pass up needs two more figures:

    gain(node)   = best when the node opens without a fee - best
    cost(branch) = best - best when the branch serves no edge

In the example of `components.py`, best is 5. A that is entered from above pays no fee and makes 8,
so its gain is 3. Without branch 2 the best is A alone with 4 - 3, so a path through it costs 4.

From one pass to the next few components change, so the last solution of each is remembered.
"""

import numpy as np

from taxcord.cut.lagrangian.components import Components
from taxcord.cut.reduce.contest import Contest
from taxcord.model.arrays import Flags, Floats, Ints


def _note(last: Floats, edge: int, value: float) -> int:
    """Store the value; 1 if that changes it."""
    if last[edge] == value:
        return 0
    last[edge] = value
    return 1


class Hubs(Components):
    def __init__(
        self, contest: Contest, weight: Floats, charge: Floats, offer: Floats, banned: Flags
    ) -> None:
        Components.__init__(self, contest, weight, charge, offer, banned)
        nodes, sites = len(weight), len(contest.layout.site_parent)
        self.parent, self.first_node = contest.layout.parent, contest.first_node
        self.edges_weighed = 0  # the measure of its work
        self.with_node: Floats = np.empty(nodes)
        self.without_branch: Floats = np.empty(sites)
        # By edge: what its component was last solved for, and its part of the solution.
        self.last_offer: Floats = np.zeros(nodes)
        self.last_net_offer: Floats = np.zeros(nodes)
        self.last_bit: Floats = np.zeros(nodes)
        self.last_fee: Floats = np.zeros(nodes)
        self.last_first: Floats = np.zeros(nodes)
        self.last_next: Floats = np.zeros(nodes)
        self.node_gain: Floats = np.empty(nodes)
        self.branch_cost: Floats = np.empty(nodes)
        # By the first edge of a component.
        self.component_total: Floats = np.empty(nodes)
        self.component_facilities: Ints = np.empty(nodes, np.int32)

    def rise(self, hub: int, gain: Floats, cost: Floats) -> float:
        """The best total at the hub.

        Sets each node's `gain` to what the total would gain if that node had no price, and adds
        to each branch's `cost` what the total would lose without that branch.
        """
        first, last = self.first_node[hub], self.first_node[hub + 1]
        self.form_components(first, last)
        for node in range(first, last):
            gain[node] = self.weight[node]
        total = 0.0
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            component = self.component_of(self.branch[edge])
            if self.first_edge[component] != edge:
                continue
            if self._has_changed(component):
                self._solve(component)
            total += self.component_total[edge]
            while edge >= 0:
                gain[self.parent[edge]] += self.node_gain[edge]
                cost[self.branch[edge]] += self.branch_cost[edge]
                edge = self.next_edge[edge]
        return total

    def choose(self, hub: int, entrant: int, taken_branch: int, chosen: Ints) -> int:
        """List in `chosen` the edges of a best solution, and count them.

        From above come either a piece that holds the node `entrant`, or one that passes through
        `taken_branch`, or nothing. What does not come is -1.
        """
        count, first, last = 0, self.first_node[hub], self.first_node[hub + 1]
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            component = self.component_of(self.branch[edge])
            if self.first_edge[component] != edge:
                continue
            self._weigh(
                component, self._best_set(component, entrant, taken_branch), entrant, taken_branch
            )
            while edge >= 0:
                if self.winner[self.branch[edge]] == edge:
                    chosen[count] = edge
                    count += 1
                edge = self.next_edge[edge]
        return count

    def _best_set(self, component: int, entrant: int, taken_branch: int) -> int:
        edge = self.first_edge[component]
        best_set: int = self.component_facilities[edge]
        while edge >= 0 and self.parent[edge] != entrant and self.branch[edge] != taken_branch:
            edge = self.next_edge[edge]
        if edge >= 0:  # What comes from above touches this component.
            best_total, facilities = -1.0, 0
            while facilities >= 0:
                total = self._weigh(component, facilities, entrant, taken_branch)
                if total > best_total:
                    best_set, best_total = facilities, total
                facilities = self._next_set(component, facilities)
        return best_set

    def _next_set(self, component: int, facilities: int) -> int:
        """Depth first through the sets in which each facility adds to those before it; then -1.

        A facility that adds nothing to a set adds nothing to a larger one, nor after something from
        above has taken branches.
        """
        end, bit = 1 << self.facility_count[component], 1
        while bit <= facilities:
            bit *= 2
        while True:
            total = self._weigh(component, facilities, -1, -1) if bit < end else 0.0
            while bit < end:
                if self._weigh(component, facilities + bit, -1, -1) > total:
                    return facilities + bit
                bit *= 2
            if facilities == 0:
                return -1
            while bit > facilities:
                bit //= 2
            facilities, bit = facilities - bit, 2 * bit

    def _has_changed(self, component: int) -> bool:
        """Also notes the component as it is now."""
        changes, edge = 0, self.first_edge[component]
        while edge >= 0:
            fee = self.fee(self.parent[edge]) if self.bit[edge] else 0.0
            changes += _note(self.last_offer, edge, self.offer[edge])
            changes += _note(self.last_net_offer, edge, self.net_offer[edge])
            changes += _note(self.last_bit, edge, self.bit[edge])
            changes += _note(self.last_fee, edge, fee)
            changes += _note(self.last_first, edge, self.first_edge[component])
            changes += _note(self.last_next, edge, self.next_edge[edge])
            edge = self.next_edge[edge]
        return changes > 0

    def _solve(self, component: int) -> None:
        first, facilities = self.first_edge[component], 0
        while facilities >= 0:
            total = self._weigh(component, facilities, -1, -1)
            if facilities == 0 or total > self.component_total[first]:
                self.component_total[first], self.component_facilities[first] = total, facilities
            edge, joined = first, total
            while edge >= 0:
                node, branch = self.parent[edge], self.branch[edge]
                if facilities == 0 or total - self.best[branch] > self.without_branch[branch]:
                    self.without_branch[branch] = total - self.best[branch]
                joined += max(0.0, self.offer[edge] - self.best[branch])
                edge = self.next_edge[edge]
                if edge < 0 or self.parent[edge] != node:
                    if facilities == 0 or joined > self.with_node[node]:
                        self.with_node[node] = joined
                    joined = total
            facilities = self._next_set(component, facilities)
        edge, total = first, self.component_total[first]
        while edge >= 0:
            node, branch = self.parent[edge], self.branch[edge]
            self.node_gain[edge] = self.with_node[node] - total
            self.branch_cost[edge] = total - self.without_branch[branch]
            # Several edges share a node or a branch, and only the first carries its amount.
            self.with_node[node], self.without_branch[branch] = total, total
            edge = self.next_edge[edge]

    def _weigh(self, component: int, facilities: int, entrant: int, taken_branch: int) -> float:
        """Give each branch to its best edge with these facilities open; return the total."""
        edge = self.first_edge[component]
        while edge >= 0:
            self.best[self.branch[edge]], self.winner[self.branch[edge]] = 0, -1
            edge = self.next_edge[edge]
        total, unpaid = 0.0, facilities
        edge = self.first_edge[component]
        while edge >= 0:
            node, branch = self.parent[edge], self.branch[edge]
            self.edges_weighed += 1
            if unpaid & self.bit[edge]:
                unpaid -= self.bit[edge]
                total -= self.fee(node)
            is_open = node == entrant or (facilities & self.bit[edge]) != 0
            value = self.offer[edge] if is_open else self.net_offer[edge]
            if branch != taken_branch and value > self.best[branch]:
                total += value - self.best[branch]
                self.best[branch], self.winner[branch] = value, edge
            edge = self.next_edge[edge]
        return total
