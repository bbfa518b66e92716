"""The Lagrangian subproblem: a color may have any number of pieces, and pays its price for each.

One pass up finds the best total, which with the sum of the prices is an upper bound on the real
problem. One pass down finds the pieces. For a skeleton node s and a site v:

    offer(t) = gain(t) - the tolls from t's site up to, not including, its parent's
    gain(s)  = weight(s) + the sum over its children t of max(0, offer(t))
    toll(v)  = max(0, the largest gain(s) - price(s) of the nodes s at v)
"""

import numpy as np

from taxcord.cut.lagrangian.hubs import Hubs
from taxcord.cut.lagrangian.rents import Rents
from taxcord.cut.reduce.contest import Contest
from taxcord.model.arrays import Flags, Floats, Ints


class Relaxation:
    def __init__(
        self,
        contest: Contest,
        weight: Floats,
        price: Floats,
        rent: Floats,
        split_cost: Floats | None = None,
    ) -> None:
        """The arrays are shared with the caller, who changes them between passes."""
        layout = contest.layout
        nodes, sites = len(weight), len(layout.site_parent)
        if split_cost is None:
            split_cost = np.full(len(price), np.inf)
        self.strong = contest.reading.strong
        self.site_parent, self.is_hub = layout.site_parent, contest.is_hub
        self.site, self.parent, self.color = layout.site, layout.parent, layout.color
        self.branch, self.first_node = contest.branch, contest.first_node
        self.first_child, self.children = contest.first_child, contest.children
        self.full_weight, self.price, self.rent = weight, price, rent
        # A single node needs no room, so what it weighs over its price is earned in any case. The
        # rest is at stake. That is all of it, unless the cost of a split holds the price down.
        at_stake: Floats = weight if self.strong else np.empty(nodes)
        self.weight = at_stake
        charge: Floats = np.empty(nodes)
        self.charge = charge  # what a piece pays to start at a node
        self.rents = Rents(contest, price, rent, charge, split_cost)
        offer: Floats = np.zeros(nodes)
        self.offer = offer  # what the edge above a node would add to its parent's piece
        banned: Flags = np.zeros(nodes, np.bool_)
        self.banned = banned  # strong: the nodes at which no piece may start
        self.hubs = Hubs(contest, at_stake, charge, offer, banned)
        self.gain: Floats = np.empty(nodes)  # the worth of the best piece from a node down
        self.below: Floats = np.empty(nodes)  # strong: the weight at and under a node
        self.top_loss: Floats = np.empty(nodes)  # the least that starting a piece here forgoes
        self.opener: Ints = np.empty(sites, np.int32)  # the node that bids most for a site, or -1
        self.clade_value: Floats = np.empty(sites)  # strong: the best total at and under a site
        # A union-find that sums tolls: passing from a site up to `jump` costs `cost`.
        self.jump: Ints = np.empty(sites, np.int32)
        self.cost: Floats = np.empty(sites)
        self.piece: Ints = np.empty(nodes, np.int32)  # the top of a node's piece, or -1
        self.arrival: Ints = np.empty(sites, np.int32)  # the edge on the branch above, or -1
        self.onward: Ints = np.empty(sites, np.int32)  # where that edge goes next, or -1
        self.chosen: Ints = np.empty(nodes, np.int32)

    def rise(self, first_site: int, last_site: int) -> float:
        """The best total of weights less prices over these sites: the sum of their tolls."""
        if self.strong:
            return self._rise_clades(first_site, last_site)
        total = 0.0
        for site in range(last_site - 1, first_site - 1, -1):
            self.jump[site] = self.site_parent[site]
            for node in range(self.first_node[site], self.first_node[site + 1]):
                self.weight[node] = min(self.full_weight[node], self.price[self.color[node]])
                total += self.full_weight[node] - self.weight[node]
                self._gather_paths(node)
            total += self._toll(site)
        return total

    def _rise_clades(self, first_site: int, last_site: int) -> float:
        """Here the total has the rents too."""
        self.rents.set_charges(self.first_node[first_site], self.first_node[last_site])
        for site in range(first_site, last_site):
            self.clade_value[site] = 0
        total = 0.0
        for site in range(last_site - 1, first_site - 1, -1):
            rents = 0.0
            for node in range(self.first_node[site], self.first_node[site + 1]):
                rents += self.rent[node]
            self.clade_value[site] += rents
            for node in range(self.first_node[site], self.first_node[site + 1]):
                self._gather_clade(node)
            toll = self._toll(site)
            self.clade_value[site] += toll
            if self.site_parent[site] >= 0:
                self.clade_value[self.site_parent[site]] += self.clade_value[site]
            total += rents + toll
        return total

    def _gather_paths(self, node: int) -> None:
        gain = self.weight[node]
        for i in range(self.first_child[node], self.first_child[node + 1]):
            child = self.children[i]
            self.offer[child] = self.gain[child] - self._tolls(self.site[child], self.site[node])
            gain += max(0.0, self.offer[child])
        self.gain[node], self.charge[node] = gain, self.price[self.color[node]]
        self.top_loss[node] = self.charge[node] - gain

    def _gather_clade(self, node: int) -> None:
        below = self.weight[node]
        for i in range(self.first_child[node], self.first_child[node + 1]):
            child = self.children[i]
            self.offer[child] = self.below[child] - self.clade_value[self.branch[child]]
            below += self.below[child]
        self.below[node] = below
        self.gain[node] = below - self.clade_value[self.site[node]]
        loss = self.charge[node] - self.gain[node]
        self.top_loss[node] = 1e300 if self.banned[node] else loss

    def _tolls(self, site: int, top: int) -> float:
        """The tolls from a site up to, not including, the one that is being priced."""
        total = 0.0
        while site != top:
            above = self.jump[site]
            # Shortcuts stop short of the branch, whose cost a hub may yet raise.
            if above != top and self.jump[above] != top:
                self.cost[site] += self.cost[above]
                self.jump[site] = self.jump[above]
            total += self.cost[site]
            site = self.jump[site]
        return total

    def _toll(self, site: int) -> float:
        self.cost[site], self.opener[site] = 0, -1
        if self.is_hub[site]:
            toll: float = self.hubs.rise(site, self.gain, self.cost)
            return toll
        toll = 0.0
        for node in range(self.first_node[site], self.first_node[site + 1]):
            if -self.top_loss[node] > toll:
                toll, self.opener[site] = -self.top_loss[node], node
        for node in range(self.first_node[site], self.first_node[site + 1]):
            self.top_loss[node] += toll
        self.cost[site] = toll
        return toll

    def descend(self, first_site: int, last_site: int) -> None:
        """Fill `piece` with a best relaxed solution, after `rise`."""
        for site in range(first_site, last_site):
            self.arrival[site], self.onward[site] = -1, -1
        for node in range(self.first_node[first_site], self.first_node[last_site]):
            self.piece[node] = -1
        for site in range(first_site, last_site):
            if self.strong:
                self._descend_clades(site)
            else:
                self._descend_paths(site)

    def _descend_paths(self, site: int) -> None:
        node = self.arrival[site]
        if self.onward[site] >= 0:
            node = -1
        if self.is_hub[site]:
            for i in range(self.hubs.choose(site, node, self.onward[site], self.chosen)):
                self._take_path(self.chosen[i])
            return
        if self.arrival[site] < 0:
            node = self.opener[site]
        if node >= 0:
            for i in range(self.first_child[node], self.first_child[node + 1]):
                if self.offer[self.children[i]] > 0:
                    self._take_path(self.children[i])

    def _take_path(self, edge: int) -> None:
        self._join(edge)
        site, top, came_from = self.site[edge], self.site[self.parent[edge]], -1
        while site != top:
            self.arrival[site], self.onward[site] = edge, came_from
            site, came_from = self.site_parent[site], site

    def _descend_clades(self, site: int) -> None:
        """Here `arrival` marks a site inside a piece, and `onward` one whose children are."""
        above = self.site_parent[site]
        if self.arrival[site] >= 0 or (above >= 0 and self.onward[above] >= 0):
            self.onward[site] = site
        elif self.is_hub[site]:
            for i in range(self.hubs.choose(site, -1, -1, self.chosen)):
                self._join(self.chosen[i])
                self.arrival[self.branch[self.chosen[i]]] = self.chosen[i]
            return
        elif self.opener[site] >= 0:
            self.piece[self.opener[site]] = self.opener[site]
            self.onward[site] = site
        for node in range(self.first_node[site], self.first_node[site + 1]):
            if self.piece[node] >= 0:
                for i in range(self.first_child[node], self.first_child[node + 1]):
                    self._join(self.children[i])

    def is_free(self, node: int) -> bool:
        """Whether a node alone is a piece that overlaps none of those that `descend` found."""
        return not self.strong or self.onward[self.site[node]] < 0

    def _join(self, edge: int) -> None:
        above = self.parent[edge]
        if self.piece[above] < 0:
            self.piece[above] = above
        self.piece[edge] = self.piece[above]
