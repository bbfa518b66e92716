"""The relaxed problem at a soft polytomy, where several pieces may start side by side.

Each node at the hub has *offers*: what each of its edges would add to a piece. An edge arrives
through a port, and a port serves one edge. A node whose offers can pay its price is a *bidder*.
Bidders that want a common port form a *ring*, and each ring is solved by trying every set of its
bidders. In a ring too large for that, the further bidders pay their price in shares, port by port,
which can only raise the bound.
"""

import numpy as np

from taxcord.convexity.contest import Contest
from taxcord.model.arrays import Floats, Ints


class Hubs:
    def __init__(self, contest: Contest, weight: Floats, price: Floats, offer: Floats) -> None:
        layout = contest.layout
        nodes, sites = len(weight), len(layout.site_parent)
        self.parent, self.color, self.port = layout.parent, layout.color, contest.port
        self.first_node, self.first_child = contest.first_node, contest.first_child
        self.children = contest.children
        self.weight, self.price, self.offer = weight, price, offer
        self.most_tried = 7  # bidders per ring
        # By node at a hub. A ring goes by the number of one of its bidders.
        self.ring: Ints = np.empty(nodes, np.int32)
        self.bit: Ints = np.empty(nodes, np.int32)  # its flag in a set of bidders, or 0
        self.share: Floats = np.empty(nodes)  # the part of its offers that counts in any set
        self.with_node: Floats = np.empty(nodes)
        # By ring: its edges as a linked list, in which those of one node are adjacent.
        self.set_count: Ints = np.empty(nodes, np.int32)
        self.first_edge: Ints = np.empty(nodes, np.int32)
        self.next_edge: Ints = np.empty(nodes, np.int32)
        # By port.
        self.wanted_by: Ints = np.empty(sites, np.int32)
        self.winner: Ints = np.empty(sites, np.int32)
        self.best: Floats = np.empty(sites)
        self.without_port: Floats = np.empty(sites)

    def rise(self, hub: int, gain: Floats, cost: Floats) -> float:
        """The best total at the hub.

        Sets each node's `gain` to what the total would gain if that node were open for free, and
        adds to each port's `cost` what the total would lose without that port.
        """
        self._form_rings(hub, gain)
        total = 0.0
        for node in range(self.first_node[hub], self.first_node[hub + 1]):
            if self.first_edge[node] >= 0:
                total += self._rise_ring(node, gain, cost)
        return total

    def choose(self, hub: int, entrant: int, taken_port: int, chosen: Ints) -> int:
        """List in `chosen` the edges of a best solution, and count them.

        From above come either a piece that holds the node `entrant`, or one that passes through
        `taken_port`, or nothing. What does not come is -1.
        """
        count = 0
        if entrant >= 0:
            for i in range(self.first_child[entrant], self.first_child[entrant + 1]):
                edge = self.children[i]
                if self.offer[edge] > 0 and self.wanted_by[self.port[edge]] < 0:
                    chosen[count] = edge
                    count += 1
        for ring in range(self.first_node[hub], self.first_node[hub + 1]):
            edge = self.first_edge[ring]
            if edge < 0:
                continue
            best_set, best_total = 0, -1.0
            for bidders in range(self.set_count[ring]):
                total = self._weigh(ring, bidders, entrant, taken_port)
                if total > best_total:
                    best_set, best_total = bidders, total
            self._weigh(ring, best_set, entrant, taken_port)
            while edge >= 0:
                if self.winner[self.port[edge]] == edge:
                    chosen[count] = edge
                    count += 1
                edge = self.next_edge[edge]
        return count

    def _form_rings(self, hub: int, gain: Floats) -> None:
        """Also starts each node's `gain` with its weight and the offers that no bidder wants."""
        first, last = self.first_node[hub], self.first_node[hub + 1]
        for i in range(self.first_child[first], self.first_child[last]):
            self.wanted_by[self.port[self.children[i]]] = -1
        for node in range(first, last):
            self._enter_bid(node)
        for node in range(first, last):
            gain[node] = self.weight[node]
            ring = self._ring_of(node)
            if 0 < self.share[node] < 1 and self.set_count[ring] < 1 << self.most_tried:
                self.bit[node], self.share[node] = self.set_count[ring], 0
                self.set_count[ring] *= 2
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            if self.offer[edge] <= 0:
                continue
            if self.wanted_by[self.port[edge]] < 0:
                gain[self.parent[edge]] += self.offer[edge]
            else:
                ring = self._ring_of(self.wanted_by[self.port[edge]])
                self.next_edge[edge], self.first_edge[ring] = self.first_edge[ring], edge

    def _enter_bid(self, node: int) -> None:
        self.ring[node], self.set_count[node], self.first_edge[node] = node, 1, -1
        self.bit[node], self.share[node] = 0, 0
        offered = 0.0
        for i in range(self.first_child[node], self.first_child[node + 1]):
            offered += max(0.0, self.offer[self.children[i]])
        if offered <= self._fee(node):
            return
        self.share[node] = 1 - self._fee(node) / offered
        for i in range(self.first_child[node], self.first_child[node + 1]):
            port = self.port[self.children[i]]
            if self.offer[self.children[i]] > 0:
                if self.wanted_by[port] < 0:
                    self.wanted_by[port] = node
                self.ring[self._ring_of(node)] = self._ring_of(self.wanted_by[port])

    def _fee(self, node: int) -> float:
        fee: float = self.price[self.color[node]] - self.weight[node]
        return fee

    def _ring_of(self, node: int) -> int:
        while self.ring[node] != node:
            self.ring[node] = self.ring[self.ring[node]]
            node = self.ring[node]
        return node

    def _rise_ring(self, ring: int, gain: Floats, cost: Floats) -> float:
        best_total = 0.0
        for bidders in range(self.set_count[ring]):
            total = self._weigh(ring, bidders, -1, -1)
            best_total = max(best_total, total)
            edge, joined = self.first_edge[ring], total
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
        edge = self.first_edge[ring]
        while edge >= 0:
            node, port = self.parent[edge], self.port[edge]
            if self.wanted_by[port] == node:
                cost[port] += best_total - self.without_port[port]
            edge = self.next_edge[edge]
            if edge < 0 or self.parent[edge] != node:
                gain[node] += self.with_node[node] - best_total
        return best_total

    def _weigh(self, ring: int, bidders: int, entrant: int, taken_port: int) -> float:
        """Give each port to its best edge when these bidders are open, and return the total."""
        edge = self.first_edge[ring]
        while edge >= 0:
            self.best[self.port[edge]], self.winner[self.port[edge]] = 0, -1
            edge = self.next_edge[edge]
        total, unpaid = 0.0, bidders
        edge = self.first_edge[ring]
        while edge >= 0:
            node, port = self.parent[edge], self.port[edge]
            if unpaid & self.bit[node]:
                unpaid -= self.bit[node]
                total -= self._fee(node)
            value = self.offer[edge]
            if node != entrant and not bidders & self.bit[node]:
                value *= self.share[node]
            if port != taken_port and value > self.best[port]:
                total += value - self.best[port]
                self.best[port], self.winner[port] = value, edge
            edge = self.next_edge[edge]
        return total
