"""Combine two valid solutions into one at least as good as either.

A large group has many spots that the prices get right in different passes. Colors whose pieces in
the two solutions overlap must be taken from the same one; each such set is free to take the better.
"""

import numpy as np

from taxcord.cut.reduce.contest import Contest
from taxcord.model.arrays import Floats, Ints


def _slot(site: int) -> int:
    return 2 * site


def _slot_above(site: int) -> int:
    """That of the branch above the site."""
    return 2 * site + 1


class Crossover:
    """Takes solutions in the form of `Workspace.kept`."""

    def __init__(self, contest: Contest, weight: Floats, split_cost: Floats) -> None:
        layout = contest.layout
        nodes, sites, colors = len(weight), len(layout.site_parent), contest.color_count
        self.strong = contest.reading.strong
        self.site_parent, self.is_hub = layout.site_parent, contest.is_hub
        self.site, self.parent, self.color = layout.site, layout.parent, layout.color
        self.branch, self.weight, self.split_cost = contest.branch, weight, split_cost
        self.group_sites, self.group_nodes = contest.group_sites, contest.group_nodes
        self.group_colors = contest.group_colors
        # The color that holds each site and each branch, in the one solution and in the other.
        self.held: Ints = np.empty(2 * sites, np.int32)
        self.wanted: Ints = np.empty(2 * sites, np.int32)
        self.spanned_by: Ints = np.zeros(nodes, np.int32)  # like `kept`, but with the forks too
        self.kept_below: Ints = np.empty(nodes, np.int32)
        self.piece_size: Ints = np.empty(nodes + 1, np.int32)  # by label
        # By color.
        self.piece_count: Ints = np.empty(colors, np.int32)
        self.value: Floats = np.empty(colors)
        self.bound_to: Ints = np.empty(colors, np.int32)
        self.advantage: Floats = np.empty(colors)

    def merge(self, group: int, kept: Ints, candidate: Ints) -> float:
        """Take into `kept` what is better in `candidate`, and return the value gained."""
        first_color, last_color = self.group_colors[group], self.group_colors[group + 1]
        self.claim(group, kept, self.held)
        for color in range(first_color, last_color):
            self.bound_to[color], self.advantage[color] = color, -self.value[color]
        self.claim(group, candidate, self.wanted)
        for i in range(_slot(self.group_sites[group]), _slot(self.group_sites[group + 1])):
            if self.held[i] != self.wanted[i] and self.held[i] >= 0 and self.wanted[i] >= 0:
                self.bound_to[self._set_of(self.held[i])] = self._set_of(self.wanted[i])
        for color in range(first_color, last_color):
            change, self.advantage[color] = self.advantage[color] + self.value[color], 0
            self.advantage[self._set_of(color)] += change
        gained = 0.0
        for color in range(first_color, last_color):
            gained += max(0.0, self.advantage[color])
        for node in range(self.group_nodes[group], self.group_nodes[group + 1]):
            if (
                kept[node] != candidate[node]
                and self.advantage[self._set_of(self.color[node])] >= 0
            ):
                kept[node] = candidate[node]
        return gained

    def weigh(self, group: int, kept: Ints) -> float:
        """The weight of a solution less the cost of its splits. `value` gets it by color."""
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        for color in range(self.group_colors[group], self.group_colors[group + 1]):
            self.piece_count[color], self.value[color] = 0, 0
        for node in range(first, last):
            self.piece_size[node + 1] = 0
        total = 0.0
        for node in range(first, last):
            if not kept[node]:
                continue
            color, value = self.color[node], self.weight[node]
            if self.piece_size[kept[node]] == 0:
                if self.piece_count[color]:
                    value -= self.split_cost[color]
                self.piece_count[color] += 1
            self.piece_size[kept[node]] += 1
            self.value[color] += value
            total += value
        return total

    def trace(self, kept: Ints) -> None:
        """Fill `spanned_by` for all groups."""
        for group in range(len(self.group_nodes) - 1):
            self.claim(group, kept, self.held)

    def claim(self, group: int, kept: Ints, owner: Ints) -> None:
        """`weigh`, and mark in `owner` what the pieces take of the tree."""
        first, last = self.group_nodes[group], self.group_nodes[group + 1]
        self.weigh(group, kept)
        for i in range(_slot(self.group_sites[group]), _slot(self.group_sites[group + 1])):
            owner[i] = -1
        for node in range(first, last):
            self.spanned_by[node], self.kept_below[node] = kept[node], kept[node] != 0
        for node in range(last - 1, first - 1, -1):
            above, label = self.parent[node], self.spanned_by[node]
            if self.strong and kept[node]:
                owner[_slot(self.site[node])] = self.color[node]
            if above >= 0 and label and self.kept_below[node] < self.piece_size[label]:
                self.spanned_by[above] = label
                self.kept_below[above] += self.kept_below[node]
                self._claim_edge(node, owner)
        if self.strong:
            for site in range(self.group_sites[group], self.group_sites[group + 1]):
                if self.site_parent[site] >= 0 and owner[_slot(self.site_parent[site])] >= 0:
                    owner[_slot(site)] = owner[_slot(self.site_parent[site])]

    def holder(self, node: int) -> int:
        """After a `claim` into `held`: the color that holds the node's site, or -1."""
        color: int = self.held[_slot(self.site[node])]
        return color

    def _set_of(self, color: int) -> int:
        while self.bound_to[color] != color:
            self.bound_to[color] = self.bound_to[self.bound_to[color]]
            color = self.bound_to[color]
        return color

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
