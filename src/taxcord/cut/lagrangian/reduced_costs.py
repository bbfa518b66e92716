"""Reduced costs: at least how far below the bound a solution is if it uses a node or an edge.

What costs more than the gap between bound and solution is in no optimum (reduced-cost fixing).
"""

import numpy as np

from taxcord.cut.lagrangian.relaxation import Relaxation
from taxcord.model.arrays import Flags, Floats


class ReducedCosts:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxed = relaxation
        self.joining: Floats = np.empty(len(self.relaxed.site))  # by edge
        self.may_be_covered: Flags = np.empty(len(self.relaxed.site_parent), np.bool_)  # by site

    def mark_within(
        self, gap: float, first_site: int, last_site: int, nodes: Flags, edges: Flags
    ) -> None:
        """After `rise`: flag the nodes and edges whose use may cost the bound `gap` at most."""
        for site in range(first_site, last_site):
            self.may_be_covered[site] = False
        for site in range(first_site, last_site):
            if self.relaxed.strong:
                self._mark_clades(site, gap, nodes, edges)
            else:
                self._mark_paths(site, gap, nodes, edges)

    def _mark_paths(self, site: int, gap: float, nodes: Flags, edges: Flags) -> None:
        first, last = self.relaxed.first_node[site], self.relaxed.first_node[site + 1]
        if self.relaxed.is_hub[site]:
            self.relaxed.hubs.add_sure_rivals(first, last)
        for node in range(first, last):
            starting = self.relaxed.top_loss[node]
            if self.relaxed.is_hub[
                site
            ]:  # It forgoes what others would surely make of its branches.
                for i in range(self.relaxed.first_child[node], self.relaxed.first_child[node + 1]):
                    edge = self.relaxed.children[i]
                    starting += min(
                        self.relaxed.hubs.rival[edge], max(0.0, self.relaxed.offer[edge])
                    )
            loss = min(max(0.0, starting), self._from_above(node))
            if loss <= gap or self.relaxed.charge[node] - self.relaxed.weight[node] <= gap:
                nodes[node] = True
            for i in range(self.relaxed.first_child[node], self.relaxed.first_child[node + 1]):
                edge = self.relaxed.children[i]
                self.joining[edge] = loss + self._shortfall(edge)
                if self.joining[edge] <= gap:
                    edges[edge] = True

    def _mark_clades(self, site: int, gap: float, nodes: Flags, edges: Flags) -> None:
        """A piece forgoes all that covering its site would gain, which adds up in `cost`."""
        above, is_hub = self.relaxed.site_parent[site], self.relaxed.is_hub[site]
        first, last = self.relaxed.first_node[site], self.relaxed.first_node[site + 1]
        if above >= 0:
            self.relaxed.cost[site] += self.relaxed.cost[above]
            self.may_be_covered[site] |= self.may_be_covered[above]
        for node in range(first, last):
            if not is_hub and self._starting_clade(node) <= gap:
                self.may_be_covered[site] = True
        for node in range(first, last):
            starting, from_above = self._starting_clade(node), self._from_above(node)
            if min(starting, from_above) <= gap:
                nodes[node] = True
            for i in range(self.relaxed.first_child[node], self.relaxed.first_child[node + 1]):
                edge = self.relaxed.children[i]
                shortfall = self._shortfall(edge) if is_hub else 0.0
                self.joining[edge] = min(starting + shortfall, from_above)
                if self.joining[edge] <= gap:
                    self.may_be_covered[self.relaxed.branch[edge]] = True
                # A fork that may be covered stays for the sake of its rent.
                if self.joining[edge] <= gap or self.may_be_covered[site]:
                    edges[edge] = True

    def _starting_clade(self, node: int) -> float:
        loss: float = (
            self.relaxed.charge[node]
            - self.relaxed.gain[node]
            + self.relaxed.cost[self.relaxed.site[node]]
        )
        return 1e300 if self.relaxed.banned[node] else max(0.0, loss)

    def _from_above(self, node: int) -> float:
        loss: float = self.joining[node] if self.relaxed.parent[node] >= 0 else 1e300
        return loss

    def _shortfall(self, edge: int) -> float:
        """By how much it offers less than nothing or, at a hub, than a rival."""
        shortfall: float = self.relaxed.hubs.rival[edge] - self.relaxed.offer[edge]
        return max(0.0, shortfall)
