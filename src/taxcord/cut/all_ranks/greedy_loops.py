"""The compiled greedy method: keep bundles in a given order, each if it fits at every rank.

Each color's piece grows along its skeleton, and claims the sites and branches that it needs.
"""

import numpy as np

from taxcord.cut.all_ranks.joint import Joint
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints

FREE, MIXED = -1, -2


class Packing:
    def __init__(self, joint: Joint) -> None:
        contest, layout = joint.contest, joint.contest.layout
        sites = len(layout.site_parent)
        self.strong, self.is_hub = contest.reading.strong, contest.is_hub
        self.branch, self.site_parent = contest.branch, layout.site_parent
        self.site_end = tree_loops.clade_ends(layout.site_parent)
        self.site, self.parent, self.color = layout.site, layout.parent, layout.color
        self.nodes = joint.bundles.nodes
        self.obstacle: Ints = np.empty(len(joint.bundles), np.int32)  # see `_extend_all`
        self.top: Ints = np.empty(contest.color_count, np.int32)  # of each color's piece, or -1
        self.in_piece: Flags = np.empty(len(layout.site), np.bool_)
        # By site: colors, or FREE.
        self.holder: Ints = np.empty(sites, np.int32)
        self.branch_holder: Ints = np.empty(sites, np.int32)  # of the branch above
        self.shade: Ints = np.empty(sites, np.int32)  # strong: what is kept below; may be MIXED
        self.visits = 0  # of sites, as a measure of work

    def pack(self, order: Ints) -> Flags:
        """Start afresh, try all bundles in this order, and flag those that fit."""
        for color in range(len(self.top)):
            self.top[color] = -1
        for node in range(len(self.site)):
            self.in_piece[node] = False
        for site in range(len(self.holder)):
            self.holder[site], self.branch_holder[site], self.shade[site] = FREE, FREE, FREE
        for i in range(len(order)):
            self.obstacle[order[i]] = self._extend_all(order[i], False)
            if self.obstacle[order[i]] < 0:
                self._extend_all(order[i], True)
        return np.asarray(self.obstacle) < 0

    def _extend_all(self, bundle: int, claim: bool) -> int:
        """The first rank at which the bundle does not fit, or -1."""
        for rank in range(self.nodes.shape[1]):
            node = self.nodes[bundle, rank]
            if node >= 0 and not self._extend(node, claim):
                return rank
        return -1

    def _extend(self, node: int, claim: bool) -> bool:
        """Whether the path from a node to its color's piece is free. With `claim`, take it."""
        color = self.color[node]
        if self.strong and not self._cover(self.site[node], color, claim):
            return False
        if self.strong and claim:
            self._shade_upwards(self.site[node], color)
        top = self.top[color] if self.top[color] >= 0 else node
        # Ancestors have the smaller numbers, so lifting the larger end leads to where they meet.
        while node != top and not (self.in_piece[node] and node > top):
            edge = max(node, top)
            if self.parent[edge] < 0 or not self._use_edge(edge, claim):
                return False
            if claim:
                self.in_piece[edge] = True
            if edge == node:
                node = self.parent[edge]
            else:
                top = self.parent[edge]
        if claim:
            self.top[color], self.in_piece[top] = top, True
        return True

    def _use_edge(self, edge: int, claim: bool) -> bool:
        site, last, color = self.site[edge], self.site[self.parent[edge]], self.color[edge]
        if self.strong:
            return self._cover(self.branch[edge] if self.is_hub[last] else last, color, claim)
        while True:
            self.visits += 1
            if self.holder[site] not in (FREE, color):
                return False
            if claim and not self.is_hub[site]:
                self.holder[site] = color
            if site == last:
                return True
            if self.branch_holder[site] not in (FREE, color):
                return False
            if claim:
                self.branch_holder[site] = color
            site = self.site_parent[site]

    def _cover(self, top: int, color: int, claim: bool) -> bool:
        """Whether a color can have the whole clade of a site."""
        self.visits += 1
        if self.holder[top] not in (FREE, color) or self.shade[top] not in (FREE, color):
            return False
        site = top
        while claim and site < self.site_end[top]:
            if self.holder[site] == color:
                site = self.site_end[site]
            else:
                self.holder[site] = color
                site += 1
        return True

    def _shade_upwards(self, site: int, color: int) -> None:
        while site >= 0 and self.shade[site] not in (color, MIXED):
            self.shade[site] = color if self.shade[site] == FREE else MIXED
            site = self.site_parent[site]
