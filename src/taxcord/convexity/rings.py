"""Who competes with whom at a soft polytomy.

Each node at the hub has *offers*: what each of its edges would add to a piece. An edge arrives
through a port, and a port serves one edge. To start a piece a node pays a *fee*, its color's price
less its own weight.

With no fee, or with only one offer, a node's edges are *standing bids*, each good by itself.
Any other node that could outbid those and still pay its fee is a *bidder*. Bidders tie the ports
they want into *rings*, which are independent of each other. In a ring with too many bidders, some
split their fee among their edges, which makes these standing bids. Any split can only raise the
bound, and that of a bidder who is sure to win hardly does.
"""

import numpy as np

from taxcord.convexity.contest import Contest
from taxcord.model.arrays import Flags, Floats, Ints


class Rings:
    def __init__(
        self, contest: Contest, weight: Floats, charge: Floats, offer: Floats, banned: Flags
    ) -> None:
        nodes, sites = len(weight), len(contest.layout.site_parent)
        self.port = contest.port
        self.children, self.first_child = contest.children, contest.first_child
        self.weight, self.charge, self.offer, self.banned = weight, charge, offer, banned
        self.most_bidders = 7  # in one ring
        ending = contest.layout.count_by_site(contest.port[contest.children])
        self.is_passage: Flags = contest.layout.loads() > ending  # by port: an edge runs through
        # By edge.
        self.bid: Floats = np.empty(nodes)  # what it is worth unless its node pays the fee
        self.rival: Floats = np.zeros(nodes)  # the best standing bid for its port, unless its own
        self.bit: Ints = np.empty(nodes, np.int32)  # its node's flag in a set of bidders, or 0
        self.next_edge: Ints = np.empty(nodes, np.int32)  # in its ring, node by node
        # By node.
        self.is_bidder: Flags = np.empty(nodes, np.bool_)
        self.home: Ints = np.empty(nodes, np.int32)  # a port in a bidder's ring
        # By port. A ring goes by the number of one of its ports.
        self.ring: Ints = np.empty(sites, np.int32)
        self.bidder_count: Ints = np.empty(sites, np.int32)
        self.first_edge: Ints = np.empty(sites, np.int32)
        self.top_offer: Floats = np.empty(sites)  # of a bidder
        self.second_offer: Floats = np.empty(sites)
        self.best: Floats = np.empty(sites)  # the best bid
        self.winner: Ints = np.empty(sites, np.int32)  # its edge, or -1

    def form_rings(self, first: int, last: int) -> None:
        """For the nodes of one hub."""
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
            if self.is_bidder[node] and (offers == 1 or self.fee(node) <= 0):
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
            if self.is_bidder[node] and self._margin(node, False) <= self.fee(node):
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
            self._rank_offer(port, offer)
            other = self.ring_of(port)
            if ring < 0:
                ring = other
            elif other != ring:
                self.ring[other] = ring
                self.bidder_count[ring] += self.bidder_count[other]
        self.home[node] = ring
        self.bidder_count[ring] += 1
        count: int = self.bidder_count[ring]
        return count

    def _rank_offer(self, port: int, offer: float) -> None:
        self.second_offer[port] = max(self.second_offer[port], min(offer, self.top_offer[port]))
        self.top_offer[port] = max(self.top_offer[port], offer)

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
            if self._is_crowded(node) and self.fee(node) <= part * self._margin(node, True):
                self._retire(node, True)
                found = True
        return found

    def _retire(self, node: int, over_bidders: bool) -> None:
        self._split_fee(node, over_bidders)
        self.bidder_count[self.ring_of(self.home[node])] -= 1

    def _is_crowded(self, node: int) -> bool:
        if not self.is_bidder[node]:
            return False
        crowded: bool = self.bidder_count[self.ring_of(self.home[node])] > self.most_bidders
        return crowded

    def _split_fee(self, node: int, over_bidders: bool) -> None:
        """Make standing bids of a node's edges, which share its fee in proportion to their lead."""
        margin = self._margin(node, over_bidders)
        rate = self.fee(node) / margin if margin > 0 else 0.0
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
            ring = self.ring_of(self.home[node])
            bit = 1 << self.bidder_count[ring]
            self.bidder_count[ring] += 1
        for i in range(self.first_child[node], self.first_child[node + 1]):
            edge = self.children[i]
            if self.offer[edge] > self.rival[edge]:
                ring = self.ring_of(self.port[edge])
                self.next_edge[edge], self.first_edge[ring] = self.first_edge[ring], edge
                self.bit[edge] = bit

    def add_sure_rivals(self, first: int, last: int) -> None:
        """After `form_rings`: count as rivals the bidders who win whatever comes from above.

        What comes can give any node its ports without a fee, or run through one port.
        """
        for i in range(self.first_child[first], self.first_child[last]):
            port = self.port[self.children[i]]
            self.top_offer[port], self.second_offer[port], self.best[port] = 0, 0, 0
        for i in range(self.first_child[first], self.first_child[last]):
            self._rank_offer(self.port[self.children[i]], self.offer[self.children[i]])
        for node in range(first, last):
            if self.is_bidder[node]:
                self._bid_if_sure(node)
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            if self.offer[edge] < self.top_offer[self.port[edge]]:
                self.rival[edge] = max(self.rival[edge], self.best[self.port[edge]])

    def _bid_if_sure(self, node: int) -> None:
        blocked = 0.0
        for i in range(self.first_child[node], self.first_child[node + 1]):
            if self.is_passage[self.port[self.children[i]]]:
                blocked = max(blocked, self._lead(self.children[i], True))
        margin = self._margin(node, True) - blocked
        if margin > self.fee(node):
            for i in range(self.first_child[node], self.first_child[node + 1]):
                edge = self.children[i]
                if (lead := self._lead(edge, True)) > 0:
                    self.best[self.port[edge]] = self.offer[edge] - self.fee(node) * lead / margin

    def fee(self, node: int) -> float:
        fee: float = self.charge[node] - self.weight[node]
        return fee

    def ring_of(self, port: int) -> int:
        while self.ring[port] != port:
            self.ring[port] = self.ring[self.ring[port]]
            port = self.ring[port]
        return port
