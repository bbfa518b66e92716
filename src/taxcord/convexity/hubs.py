"""The relaxed problem at a soft polytomy, where several pieces may start side by side.

Each of its rings is solved by trying every set of bidders that could be best. From one pass to the
next few rings change, so the last solution of each is remembered.
"""

import numpy as np

from taxcord.convexity.contest import Contest
from taxcord.convexity.rings import Rings
from taxcord.model.arrays import Flags, Floats, Ints


class Hubs(Rings):
    def __init__(
        self, contest: Contest, weight: Floats, charge: Floats, offer: Floats, banned: Flags
    ) -> None:
        Rings.__init__(self, contest, weight, charge, offer, banned)
        nodes, sites = len(weight), len(contest.layout.site_parent)
        self.parent, self.first_node = contest.layout.parent, contest.first_node
        self.with_node: Floats = np.empty(nodes)
        self.without_port: Floats = np.empty(sites)
        # By edge: what its ring was last solved for, and its part of the solution.
        self.solved_for: Floats = np.zeros(6 * nodes)
        self.node_gain: Floats = np.empty(nodes)
        self.port_cost: Floats = np.empty(nodes)
        # By the first edge of a ring.
        self.ring_total: Floats = np.empty(nodes)
        self.ring_bidders: Ints = np.empty(nodes, np.int32)

    def rise(self, hub: int, gain: Floats, cost: Floats) -> float:
        """The best total at the hub.

        Sets each node's `gain` to what the total would gain if that node had no price, and adds
        to each port's `cost` what the total would lose without that port.
        """
        first, last = self.first_node[hub], self.first_node[hub + 1]
        self.form_rings(first, last)
        for node in range(first, last):
            gain[node] = self.weight[node]
        total = 0.0
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            ring = self.ring_of(self.port[edge])
            if self.first_edge[ring] != edge:
                continue
            if self._has_changed(ring):
                self._solve(ring)
            total += self.ring_total[edge]
            while edge >= 0:
                gain[self.parent[edge]] += self.node_gain[edge]
                cost[self.port[edge]] += self.port_cost[edge]
                edge = self.next_edge[edge]
        return total

    def choose(self, hub: int, entrant: int, taken_port: int, chosen: Ints) -> int:
        """List in `chosen` the edges of a best solution, and count them.

        From above come either a piece that holds the node `entrant`, or one that passes through
        `taken_port`, or nothing. What does not come is -1.
        """
        count, first, last = 0, self.first_node[hub], self.first_node[hub + 1]
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            ring = self.ring_of(self.port[edge])
            if self.first_edge[ring] != edge:
                continue
            self._weigh(ring, self._best_set(ring, entrant, taken_port), entrant, taken_port)
            while edge >= 0:
                if self.winner[self.port[edge]] == edge:
                    chosen[count] = edge
                    count += 1
                edge = self.next_edge[edge]
        return count

    def _best_set(self, ring: int, entrant: int, taken_port: int) -> int:
        edge = self.first_edge[ring]
        best_set: int = self.ring_bidders[edge]
        while edge >= 0 and self.parent[edge] != entrant and self.port[edge] != taken_port:
            edge = self.next_edge[edge]
        if edge >= 0:  # What comes from above touches this ring.
            best_total, bidders = -1.0, 0
            while bidders >= 0:
                total = self._weigh(ring, bidders, entrant, taken_port)
                if total > best_total:
                    best_set, best_total = bidders, total
                bidders = self._next_set(ring, bidders)
        return best_set

    def _next_set(self, ring: int, bidders: int) -> int:
        """Depth first through the sets in which each bidder adds to those before it; then -1.

        A bidder that adds nothing to a set adds nothing to a larger one, nor after something from
        above has taken ports.
        """
        end, bit = 1 << self.bidder_count[ring], 1
        while bit <= bidders:
            bit *= 2
        while True:
            total = self._weigh(ring, bidders, -1, -1) if bit < end else 0.0
            while bit < end:
                if self._weigh(ring, bidders + bit, -1, -1) > total:
                    return bidders + bit
                bit *= 2
            if bidders == 0:
                return -1
            while bit > bidders:
                bit //= 2
            bidders, bit = bidders - bit, 2 * bit

    def _has_changed(self, ring: int) -> bool:
        """Also notes the ring as it is now."""
        changes, edge = 0, self.first_edge[ring]
        while edge >= 0:
            fee = self.fee(self.parent[edge]) if self.bit[edge] else 0.0
            changes += self._note(edge, 0, self.offer[edge]) + self._note(edge, 1, self.bid[edge])
            changes += self._note(edge, 2, self.bit[edge]) + self._note(edge, 3, fee)
            changes += self._note(edge, 4, self.first_edge[ring])
            changes += self._note(edge, 5, self.next_edge[edge])
            edge = self.next_edge[edge]
        return changes > 0

    def _note(self, edge: int, field: int, value: float) -> int:
        if self.solved_for[6 * edge + field] == value:
            return 0
        self.solved_for[6 * edge + field] = value
        return 1

    def _solve(self, ring: int) -> None:
        first, bidders = self.first_edge[ring], 0
        while bidders >= 0:
            total = self._weigh(ring, bidders, -1, -1)
            if bidders == 0 or total > self.ring_total[first]:
                self.ring_total[first], self.ring_bidders[first] = total, bidders
            edge, joined = first, total
            while edge >= 0:
                node, port = self.parent[edge], self.port[edge]
                if bidders == 0 or total - self.best[port] > self.without_port[port]:
                    self.without_port[port] = total - self.best[port]
                joined += max(0.0, self.offer[edge] - self.best[port])
                edge = self.next_edge[edge]
                if edge < 0 or self.parent[edge] != node:
                    if bidders == 0 or joined > self.with_node[node]:
                        self.with_node[node] = joined
                    joined = total
            bidders = self._next_set(ring, bidders)
        edge, total = first, self.ring_total[first]
        while edge >= 0:
            node, port = self.parent[edge], self.port[edge]
            self.node_gain[edge] = self.with_node[node] - total
            self.port_cost[edge] = total - self.without_port[port]
            # Several edges share a node or a port, and only the first carries its amount.
            self.with_node[node], self.without_port[port] = total, total
            edge = self.next_edge[edge]

    def _weigh(self, ring: int, bidders: int, entrant: int, taken_port: int) -> float:
        """Give each port to its best edge when these bidders pay their fee; return the total."""
        edge = self.first_edge[ring]
        while edge >= 0:
            self.best[self.port[edge]], self.winner[self.port[edge]] = 0, -1
            edge = self.next_edge[edge]
        total, unpaid = 0.0, bidders
        edge = self.first_edge[ring]
        while edge >= 0:
            node, port = self.parent[edge], self.port[edge]
            if unpaid & self.bit[edge]:
                unpaid -= self.bit[edge]
                total -= self.fee(node)
            is_open = node == entrant or (bidders & self.bit[edge]) != 0
            value = self.offer[edge] if is_open else self.bid[edge]
            if port != taken_port and value > self.best[port]:
                total += value - self.best[port]
                self.best[port], self.winner[port] = value, edge
            edge = self.next_edge[edge]
        return total
