"""Combine two valid solutions into one at least as good as either.

A large group has many spots that the prices get right in different passes. Colors whose pieces in
the two solutions overlap must be taken from the same one; each such set is free to take the better.
"""

import numpy as np

from taxcord.cut.reduce.contest import Contest
from taxcord.model.arrays import Flags, Floats, Ints


def _slot(site: int) -> int:
    return 2 * site


def _slot_above(site: int) -> int:
    """That of the branch above the site."""
    return 2 * site + 1


class Crossover:
    def __init__(self, contest: Contest, weight: Floats) -> None:
        layout = contest.layout
        nodes, sites, colors = len(weight), len(layout.site_parent), contest.color_count
        self.strong = contest.reading.strong
        self.site_parent, self.is_hub = layout.site_parent, contest.is_hub
        self.site, self.parent, self.color = layout.site, layout.parent, layout.color
        self.branch, self.weight = contest.branch, weight
        self.group_sites, self.group_nodes = contest.group_sites, contest.group_nodes
        self.group_colors = contest.group_colors
        # The color that holds each site and each branch, in the one solution and in the other.
        self.held: Ints = np.empty(2 * sites, np.int32)
        self.wanted: Ints = np.empty(2 * sites, np.int32)
        self.kept_below: Ints = np.empty(nodes, np.int32)
        self.kept_total: Ints = np.empty(colors, np.int32)
        self.bound_to: Ints = np.empty(colors, np.int32)
        self.advantage: Floats = np.empty(colors)

    def merge(self, group: int, kept: Flags, candidate: Flags) -> float:
        """Take into `kept` what is better in `candidate`, and return the weight gained."""
        self._claim(group, kept, self.held)
        self._claim(group, candidate, self.wanted)
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.bound_to[color], self.advantage[color] = color, 0
        for i in range(_slot(self.group_sites[group]), _slot(self.group_sites[group + 1])):
            if self.held[i] != self.wanted[i] and self.held[i] >= 0 and self.wanted[i] >= 0:
                self.bound_to[self._set_of(self.held[i])] = self._set_of(self.wanted[i])
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        for node in range(first, last):
            if kept[node] != candidate[node]:
                change = self.weight[node] if candidate[node] else -self.weight[node]
                self.advantage[self._set_of(self.color[node])] += change
        gained = 0.0
        for node in range(first, last):
            if (
                kept[node] != candidate[node]
                and self.advantage[self._set_of(self.color[node])] >= 0
            ):
                gained += self.weight[node] if candidate[node] else -self.weight[node]
                kept[node] = candidate[node]
        return gained

    def _set_of(self, color: int) -> int:
        while self.bound_to[color] != color:
            self.bound_to[color] = self.bound_to[self.bound_to[color]]
            color = self.bound_to[color]
        return color

    def _claim(self, group: int, kept: Flags, owner: Ints) -> None:
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        for i in range(_slot(self.group_sites[group]), _slot(self.group_sites[group + 1])):
            owner[i] = -1
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.kept_total[color] = 0
        for node in range(first, last):
            self.kept_below[node] = kept[node]
            self.kept_total[self.color[node]] += self.kept_below[node]
        for node in range(last - 1, first - 1, -1):
            above, color = self.parent[node], self.color[node]
            if self.strong and kept[node]:
                owner[_slot(self.site[node])] = color
            if above < 0 or self.kept_below[node] == 0:
                continue
            self.kept_below[above] += self.kept_below[node]
            if self.kept_below[node] < self.kept_total[color]:
                self._claim_edge(node, owner)
        if self.strong:
            for site in range(self.group_sites[group], self.group_sites[group + 1]):
                if self.site_parent[site] >= 0 and owner[_slot(self.site_parent[site])] >= 0:
                    owner[_slot(site)] = owner[_slot(self.site_parent[site])]

    def _claim_edge(self, edge: int, owner: Ints) -> None:
        site, top, color = self.site[edge], self.site[self.parent[edge]], self.color[edge]
        if self.strong:
            owner[_slot(self.branch[edge] if self.is_hub[top] else top)] = color
            return
        while True:
            if not self.is_hub[site]:
                owner[_slot(site)] = color
            if site == top:
                return
            owner[_slot_above(site)] = color
            site = self.site_parent[site]
