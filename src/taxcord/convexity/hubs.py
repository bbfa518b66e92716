"""The relaxed problem at a soft polytomy, where several pieces may start side by side.

Each node at the hub has *offers*: what each of its edges would add to a piece. An edge arrives
through a port, and a port serves one edge. To start a piece a node pays a *fee*, its color's price
less its own weight.

With no fee, or with only one offer, a node's edges are *standing bids*, each good by itself.
Any other node that could outbid those and still pay its fee is a *bidder*. Bidders tie the ports
they want into *rings*, and a ring is solved by trying every set of its bidders. In a ring too large
for that, some split their fee among their edges, which makes them standing bids. Any split can only
raise the bound, and that of a bidder who is sure to win hardly does.
"""

import numpy as np

from taxcord.convexity.contest import Contest
from taxcord.model.arrays import Flags, Floats, Ints


class Hubs:
    def __init__(
        self, contest: Contest, weight: Floats, price: Floats, offer: Floats, banned: Flags
    ) -> None:
        layout = contest.layout
        nodes, sites = len(weight), len(layout.site_parent)
        self.parent, self.color, self.port = layout.parent, layout.color, contest.port
        self.first_node, self.first_child = contest.first_node, contest.first_child
        self.children = contest.children
        self.weight, self.price, self.offer, self.banned = weight, price, offer, banned
        self.most_bidders = 7  # in one ring
        # By edge.
        self.bid: Floats = np.empty(nodes)  # what it is worth unless its node is in the set tried
        self.rival: Floats = np.zeros(nodes)  # the best standing bid for its port, unless its own
        self.bit: Ints = np.empty(nodes, np.int32)  # its node's flag in a set of bidders, or 0
        self.next_edge: Ints = np.empty(nodes, np.int32)  # in its ring, node by node
        # By node.
        self.is_bidder: Flags = np.empty(nodes, np.bool_)
        self.home: Ints = np.empty(nodes, np.int32)  # a port in a bidder's ring
        self.with_node: Floats = np.empty(nodes)
        # By port. A ring goes by the number of one of its ports.
        self.ring: Ints = np.empty(sites, np.int32)
        self.bidder_count: Ints = np.empty(sites, np.int32)
        self.first_edge: Ints = np.empty(sites, np.int32)
        self.top_offer: Floats = np.empty(sites)  # of a bidder
        self.second_offer: Floats = np.empty(sites)
        self.winner: Ints = np.empty(sites, np.int32)
        self.best: Floats = np.empty(sites)
        self.without_port: Floats = np.empty(sites)

    def rise(self, hub: int, gain: Floats, cost: Floats) -> float:
        """The best total at the hub.

        Sets each node's `gain` to what the total would gain if that node had no price, and adds
        to each port's `cost` what the total would lose without that port.
        """
        first, last = self.first_node[hub], self.first_node[hub + 1]
        self._form_rings(first, last)
        for node in range(first, last):
            gain[node] = self.weight[node]
        total = 0.0
        for i in range(self.first_child[first], self.first_child[last]):
            ring = self._ring_of(self.port[self.children[i]])
            if self.first_edge[ring] == self.children[i]:
                total += self._rise_ring(ring, gain, cost)
        return total

    def choose(self, hub: int, entrant: int, taken_port: int, chosen: Ints) -> int:
        """List in `chosen` the edges of a best solution, and count them.

        From above come either a piece that holds the node `entrant`, or one that passes through
        `taken_port`, or nothing. What does not come is -1.
        """
        count, first, last = 0, self.first_node[hub], self.first_node[hub + 1]
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            ring = self._ring_of(self.port[edge])
            if self.first_edge[ring] != edge:
                continue
            best_set, best_total = 0, -1.0
            for bidders in range(1 << self.bidder_count[ring]):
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

    def _form_rings(self, first: int, last: int) -> None:
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            self.best[self.port[edge]], self.winner[self.port[edge]] = 0, -1
            self.bid[edge], self.rival[edge] = 0, 0
        for node in range(first, last):
            self.is_bidder[node] = not self.banned[node]
            offers = 0
            for i in range(self.first_child[node], self.first_child[node + 1]):
                if self.offer[self.children[i]] > 0:
                    offers += 1
            if self.is_bidder[node] and (offers == 1 or self._fee(node) <= 0):
                self._split_fee(node, False)
        while self._tie_ports(first, last) > self.most_bidders:
            self._thin_out(first, last)
        for i in range(self.first_child[first], self.first_child[last]):
            self.bidder_count[self.port[self.children[i]]] = 0
        for node in range(first, last):
            self._enter_rings(node)

    def _tie_ports(self, first: int, last: int) -> int:
        """Find the bidders and their rings, and return the most bidders in one."""
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            port = self.port[edge]
            self.rival[edge] = 0 if self.winner[port] == edge else self.best[port]
            self.ring[port], self.bidder_count[port], self.first_edge[port] = port, 0, -1
            self.top_offer[port], self.second_offer[port] = 0, 0
        most = 0
        for node in range(first, last):
            if self.is_bidder[node] and self._margin(node, False) <= self._fee(node):
                self.is_bidder[node] = False
            if self.is_bidder[node]:
                most = max(most, self._add_bidder(node))
        return most

    def _add_bidder(self, node: int) -> int:
        ring = -1
        for i in range(self.first_child[node], self.first_child[node + 1]):
            edge = self.children[i]
            port, offer = self.port[edge], self.offer[edge]
            if offer <= self.rival[edge]:
                continue
            self.second_offer[port] = max(self.second_offer[port], min(offer, self.top_offer[port]))
            self.top_offer[port] = max(self.top_offer[port], offer)
            other = self._ring_of(port)
            if ring < 0:
                ring = other
            elif other != ring:
                self.ring[other] = ring
                self.bidder_count[ring] += self.bidder_count[other]
        self.home[node] = ring
        self.bidder_count[ring] += 1
        count: int = self.bidder_count[ring]
        return count

    def _thin_out(self, first: int, last: int) -> None:
        """Make standing bids of bidders in crowded rings, those first who lose least by it."""
        if self._retire_winners(first, last, 0.5) or self._retire_winners(first, last, 1.0):
            return
        for node in range(first, last):
            if self._is_crowded(node):
                self._retire(node, False)

    def _retire_winners(self, first: int, last: int, part: float) -> bool:
        """Those whose fee is at most this part of their lead over all others. Were there any?"""
        found = False
        for node in range(first, last):
            if self._is_crowded(node) and self._fee(node) <= part * self._margin(node, True):
                self._retire(node, True)
                found = True
        return found

    def _retire(self, node: int, over_bidders: bool) -> None:
        self._split_fee(node, over_bidders)
        self.bidder_count[self._ring_of(self.home[node])] -= 1

    def _is_crowded(self, node: int) -> bool:
        if not self.is_bidder[node]:
            return False
        crowded: bool = self.bidder_count[self._ring_of(self.home[node])] > self.most_bidders
        return crowded

    def _split_fee(self, node: int, over_bidders: bool) -> None:
        """Make standing bids of a node's edges, which share its fee in proportion to their lead."""
        margin = self._margin(node, over_bidders)
        rate = self._fee(node) / margin if margin > 0 else 0.0
        self.is_bidder[node] = False
        for i in range(self.first_child[node], self.first_child[node + 1]):
            edge = self.children[i]
            self.bid[edge] = self.offer[edge] - rate * self._lead(edge, over_bidders)
            if self.bid[edge] > self.best[self.port[edge]]:
                self.best[self.port[edge]], self.winner[self.port[edge]] = self.bid[edge], edge

    def _margin(self, node: int, over_bidders: bool) -> float:
        margin = 0.0
        for i in range(self.first_child[node], self.first_child[node + 1]):
            margin += self._lead(self.children[i], over_bidders)
        return margin

    def _lead(self, edge: int, over_bidders: bool) -> float:
        """By how much an offer beats the standing bids and, if asked, the other bidders too."""
        beaten = self.rival[edge]
        if over_bidders:
            port = self.port[edge]
            is_top = self.offer[edge] >= self.top_offer[port]
            beaten = max(beaten, self.second_offer[port] if is_top else self.top_offer[port])
        lead: float = self.offer[edge] - beaten
        return max(0.0, lead)

    def _enter_rings(self, node: int) -> None:
        bit = 0
        if self.is_bidder[node]:
            ring = self._ring_of(self.home[node])
            bit = 1 << self.bidder_count[ring]
            self.bidder_count[ring] += 1
        for i in range(self.first_child[node], self.first_child[node + 1]):
            edge = self.children[i]
            if self.offer[edge] > self.rival[edge]:
                ring = self._ring_of(self.port[edge])
                self.next_edge[edge], self.first_edge[ring] = self.first_edge[ring], edge
                self.bit[edge] = bit

    def _fee(self, node: int) -> float:
        fee: float = self.price[self.color[node]] - self.weight[node]
        return fee

    def _ring_of(self, port: int) -> int:
        while self.ring[port] != port:
            self.ring[port] = self.ring[self.ring[port]]
            port = self.ring[port]
        return port

    def _rise_ring(self, ring: int, gain: Floats, cost: Floats) -> float:
        best_total = 0.0
        for bidders in range(1 << self.bidder_count[ring]):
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
            cost[port] += best_total - self.without_port[port]
            self.without_port[port] = best_total  # Several edges share a port; charge it once.
            edge = self.next_edge[edge]
            if edge < 0 or self.parent[edge] != node:
                gain[node] += self.with_node[node] - best_total
        return best_total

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
                total -= self._fee(node)
            is_open = node == entrant or (bidders & self.bit[edge]) != 0
            value = self.offer[edge] if is_open else self.bid[edge]
            if port != taken_port and value > self.best[port]:
                total += value - self.best[port]
                self.best[port], self.winner[port] = value, edge
            edge = self.next_edge[edge]
        return total
