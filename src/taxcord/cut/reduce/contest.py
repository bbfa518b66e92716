"""The problem that the solvers take: weighted skeletons in independent groups.

Each color keeps one connected piece of its skeleton, and pieces may not overlap. Unless the
reading is strong, a piece of one node overlaps nothing. At most one color may touch a site, except
at a hub, where colors compete for the branches instead. A branch goes by the site below it.
"""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout
from taxcord.model.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Contest:
    """Sites, nodes and colors are numbered so that those of a group are consecutive."""

    reading: Reading
    layout: Layout
    weight: Floats  # by node; whole numbers
    is_hub: Flags  # by site
    branch: Ints  # by node: the topmost branch on the path up to its parent
    first_node: Ints  # by site, and one more
    children: Ints  # of node s: children[first_child[s]:first_child[s + 1]]
    first_child: Ints
    group_sites: Ints  # by group, and one more: where it starts
    group_nodes: Ints
    group_colors: Ints

    @property
    def group_count(self) -> int:
        return len(self.group_nodes) - 1

    @property
    def color_count(self) -> int:
        return int(self.group_colors[-1])

    def nodes_of(self, group: int) -> slice:
        return slice(int(self.group_nodes[group]), int(self.group_nodes[group + 1]))

    def colors_of(self, group: int) -> slice:
        return slice(int(self.group_colors[group]), int(self.group_colors[group + 1]))

    def sites_of(self, group: int) -> slice:
        return slice(int(self.group_sites[group]), int(self.group_sites[group + 1]))

    def layout_of(self, group: int) -> Layout:
        """With the group's sites, nodes and colors numbered from 0."""
        layout, nodes, sites = self.layout, self.nodes_of(group), self.sites_of(group)
        return Layout(
            np.maximum(layout.site_parent[sites] - self.group_sites[group], -1),
            layout.site[nodes] - self.group_sites[group],
            np.maximum(layout.parent[nodes] - self.group_nodes[group], -1),
            layout.color[nodes] - self.group_colors[group],
        )
