"""The compiled loops that build skeletons."""

import numpy as np

from taxcord.model.arrays import Flags, Ints
from taxcord.model.taxonomy import UNCOLORED

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython

# The shade of a clade is its one color, or one of these. The .pxd makes C integers of them.
_UNCOLORED = UNCOLORED
_MIXED = MIXED = -2


def blend(parent: Ints, nodes: Ints, colors: Ints, shade: Ints) -> None:
    with cython.nogil:
        for i in range(len(nodes)):
            shade[nodes[i]] = _blended(shade[nodes[i]], colors[i])
        for node in range(len(parent) - 1, 0, -1):
            if parent[node] >= 0:
                shade[parent[node]] = _blended(shade[parent[node]], shade[node])


def _blended(one: int, other: int) -> int:
    """UNCOLORED has all bits set, so `&` gives the other. Branches here would be mispredicted."""
    agree = (one == other) | (one == _UNCOLORED) | (other == _UNCOLORED)
    return (one & other) * agree + _MIXED * (1 - agree)


def counting_sort(keys: Ints, order: Ints, starts: Ints) -> None:
    with cython.nogil:
        for i in range(len(keys)):
            if keys[i] >= 0:
                starts[keys[i] + 2] += 1
        for key in range(2, len(starts)):
            starts[key] += starts[key - 1]
        for i in range(len(keys)):
            if keys[i] >= 0:
                order[starts[keys[i] + 1]] = i
                starts[keys[i] + 1] += 1


def count_loads(site_parent: Ints, site: Ints, parent: Ints, loads: Ints) -> None:
    with cython.nogil:
        for node in range(len(site)):
            if parent[node] >= 0:
                loads[site[node]] += 1
                loads[site[parent[node]]] -= 1
        for below in range(len(site_parent) - 1, 0, -1):
            if site_parent[below] >= 0:
                loads[site_parent[below]] += loads[below]


def find_meetings(site_parent: Ints, site: Ints, parent: Ints, marks: Ints, meets: Flags) -> None:
    """Uses up `marks`, which is by site."""
    with cython.nogil:
        for below in range(len(site_parent)):
            if site_parent[below] >= 0:
                marks[below] += marks[site_parent[below]]
        for node in range(len(site)):
            meets[node] = parent[node] >= 0 and marks[site[node]] > marks[site[parent[node]]]


class Shades:
    """The shades of clades that are asked for in preorder, without a sweep over all nodes."""

    def __init__(self, colors: Ints, end: Ints, leaves_before: Ints) -> None:
        self.colors, self.end, self.leaves_before = colors, end, leaves_before
        # From the latest clade on: the first colored leaf, and the first of another color.
        self.colored, self.other = 0, 0

    def of(self, node: int) -> int:
        first, stop = self.leaves_before[node], self.leaves_before[self.end[node]]
        colored, count = max(self.colored, first), len(self.colors)
        while colored < count and self.colors[colored] == _UNCOLORED:
            colored += 1
        self.colored = colored
        if colored >= stop:
            return _UNCOLORED
        shade: int = self.colors[colored]
        other = max(self.other, colored + 1)
        while other < count and self.colors[other] in (shade, _UNCOLORED):
            other += 1
        self.other = other
        return shade if other >= stop else _MIXED

    def list_top(self, parent: Ints, nodes: Ints, above: Ints, shades: Ints) -> int:
        """List the root and the children of mixed clades, with their parents there. Count them."""
        node, count, places = 0, 0, np.empty(len(parent), np.int32)
        with cython.nogil:
            while node < len(parent):
                nodes[count], places[node], shades[count] = node, count, self.of(node)
                above[count] = places[parent[node]] if node else -1
                node = node + 1 if shades[count] == _MIXED else self.end[node]
                count += 1
        return count


class SkeletonBuilder:
    """Grows all skeletons in one sweep over the tree, which skips the inside of clumps."""

    def __init__(self, site_parent: Ints, tree_node: Ints, leaf_count: int, colors: int) -> None:
        """The two arrays are filled by site, and need room for all nodes of the tree."""
        self.site_parent, self.tree_node = site_parent, tree_node
        self.site_count, self.node_count = 0, 0
        self.site: Ints = np.empty(2 * leaf_count, np.int32)
        self.parent: Ints = np.empty(2 * leaf_count, np.int32)
        self.color: Ints = np.empty(2 * leaf_count, np.int32)
        self.clump: Ints = np.full(leaf_count, -1, np.int32)
        self.latest: Ints = np.full(colors, -1, np.int32)  # each color's last clump so far
        self.path: Ints = np.empty(len(tree_node), np.int32)  # the sites from the root down

    def sweep(self, parent: Ints, shades: Shades, clumped: bool) -> None:
        end, leaves_before, colors = shades.end, shades.leaves_before, shades.colors
        node, depth = 0, 0
        with cython.nogil:
            while node < len(parent):
                shade = shades.of(node)
                if shade == _UNCOLORED:
                    node = end[node]
                    continue
                while depth and self.tree_node[self.path[depth - 1]] != parent[node]:
                    depth -= 1
                site = self.site_count
                self.site_count += 1
                self.site_parent[site] = self.path[depth - 1] if depth else -1
                self.tree_node[site] = node
                if shade == _MIXED or (not clumped and end[node] > node + 1):
                    self.path[depth] = site
                    depth += 1
                    node += 1
                    continue
                clump = self._add_clump(site, shade, depth)
                for leaf in range(leaves_before[node], leaves_before[end[node]]):
                    if colors[leaf] >= 0:
                        self.clump[leaf] = clump
                node = end[node]

    def sort_into(self, site: Ints, parent: Ints, color: Ints, clump: Ints) -> None:
        """Hand over the nodes, stably sorted by site."""
        start: Ints = np.zeros(self.site_count + 1, np.int32)
        place: Ints = np.empty(self.node_count, np.int32)
        with cython.nogil:
            for node in range(self.node_count):
                start[self.site[node] + 1] += 1
            for i in range(self.site_count):
                start[i + 1] += start[i]
            for node in range(self.node_count):
                place[node] = start[self.site[node]]
                start[self.site[node]] += 1
            for node in range(self.node_count):
                site[place[node]], color[place[node]] = self.site[node], self.color[node]
                parent[place[node]] = place[self.parent[node]] if self.parent[node] >= 0 else -1
            for leaf in range(len(clump)):
                clump[leaf] = place[self.clump[leaf]] if self.clump[leaf] >= 0 else -1

    def _add_clump(self, site: int, color: int, depth: int) -> int:
        """Join a clump to its color's skeleton, where its path leaves that of the last clump."""
        last, fork = self.latest[color], -1
        if last >= 0:
            meeting = self._deepest_up_to(self.site[last], depth)
            while self.parent[last] >= 0 and self.site[self.parent[last]] > meeting:
                last = self.parent[last]
            fork = self.parent[last]
            if fork < 0 or self.site[fork] != meeting:
                fork = self._add_node(meeting, color, fork)
                self.parent[last] = fork
        self.latest[color] = self._add_node(site, color, fork)
        return self.node_count - 1

    def _deepest_up_to(self, site: int, depth: int) -> int:
        """The deepest site on the path that is an ancestor of an earlier site."""
        low, high = 0, depth - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if self.path[middle] <= site:
                low = middle
            else:
                high = middle - 1
        deepest: int = self.path[low]
        return deepest

    def _add_node(self, site: int, color: int, parent: int) -> int:
        node = self.node_count
        self.site[node], self.color[node], self.parent[node] = site, color, parent
        self.node_count += 1
        return node
