"""What keeps taxa from being clades: the others inside them, and their own stray clumps.

A clump of a polyphyletic taxon is stray unless it is larger than each of that taxon's others.
"""

import numpy as np

from taxcord.coloring import standing_loops
from taxcord.coloring.skeletons import Layout, Skeletons, sort_by
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Indices, Ints, where

_MOST_ENCLOSED = 10  # taxa that are listed
_MOST_SISTERS = 3  # a clump beside more taxa than these lies with none of them
_MOST_SCANNED = 200  # foreign clumps per branch; on a ladder, all of them would be quadratic


class Breakers:
    def __init__(self, skeletons: Skeletons, sizes: Ints, gains: Ints, losses: Ints) -> None:
        """The arrays are by color, as in `Standings`."""
        self._layout = layout = skeletons.layout
        self._leaf_clumps, self._sizes = skeletons.clump, sizes
        self._is_paraphyletic = (gains == 1) & (losses > 0)
        self._site_ends = tree_loops.clade_ends(layout.site_parent)
        self._node_sizes = np.bincount(skeletons.clump + 1, minlength=len(layout.site) + 1)[1:]
        clumps = where(self._node_sizes > 0)
        self._clump_sites, self._clump_colors = layout.site[clumps], layout.color[clumps]
        apart = clumps[gains[self._clump_colors] > 1]
        self._strays = apart[~_is_sole_largest(layout.color[apart], self._node_sizes[apart])]

    def pairs(self) -> tuple[Ints, Ints]:
        """Colors, and others that they enclose or that are sisters of their stray clumps."""
        found = self.enclosed(), self._sisters()
        colors = np.concatenate([own.repeat(lists.shape[1]) for own, lists in found])
        others = np.concatenate([lists.ravel() for _, lists in found])
        return colors[others >= 0], others[others >= 0]

    def lone_strays(self) -> Flags:
        """By leaf: whether it is a stray clump all by itself."""
        is_lone = np.zeros(len(self._node_sizes) + 1, np.bool_)
        is_lone[self._strays] = self._node_sizes[self._strays] == 1
        return is_lone.take(self._leaf_clumps)

    def enclosed(self) -> tuple[Ints, Ints]:
        """The paraphyletic colors, and a row for each of others in its clade, padded with -1."""
        layout, colors = self._layout, where(self._is_paraphyletic)
        lists = np.full((len(colors), _MOST_ENCLOSED), -1, np.int32)
        if len(colors):
            below_top = (layout.parent >= 0) & (layout.parent[layout.parent] < 0)
            edges = where(below_top & self._is_paraphyletic[layout.color])
            own = layout.color[edges]
            firsts, lasts = self._clumps_in(_top_branches(layout, edges))
            lasts = np.minimum(lasts, firsts + self._sizes[own] + _MOST_SCANNED)
            rows = colors.searchsorted(own).astype(np.int32)
            standing_loops.list_others(self._clump_colors, firsts, lasts, own, rows, lists)
        return colors, lists

    def _sisters(self) -> tuple[Ints, Ints]:
        """Likewise for each stray clump."""
        layout, strays = self._layout, self._strays
        own, lists = layout.color[strays], np.full((len(strays), _MOST_SISTERS + 1), -1, np.int32)
        firsts, lasts = self._clumps_in(_forks_above(layout)[layout.site[strays]])
        rows = where(lasts - firsts <= _MOST_SCANNED)
        ranges = firsts[rows], lasts[rows], own[rows]
        standing_loops.list_others(self._clump_colors, *ranges, rows, lists)
        lists[lists[:, -1] >= 0] = -1
        return own, lists

    def _clumps_in(self, sites: Ints) -> Ints:
        """Two rows: where the clumps below each site start among all, and where they end."""
        return self._clump_sites.searchsorted([sites, self._site_ends[sites]]).astype(np.int32)


def _top_branches(layout: Layout, edges: Ints) -> Ints:
    """The child of each edge's upper site through which the edge goes down."""
    sites, _ = sort_by(layout.site_parent, len(layout.site_parent))
    keys = layout.site_parent[sites].astype(np.int64) << 32 | sites
    wanted = layout.site[layout.parent[edges]].astype(np.int64) << 32 | layout.site[edges]
    branches: Ints = sites[np.searchsorted(keys, wanted, "right") - 1]
    return branches


def _is_sole_largest(colors: Ints, sizes: Indices) -> Flags:
    """Which are larger than every other of their color."""
    largest = np.zeros(int(colors.max(initial=0)) + 1, sizes.dtype)
    np.maximum.at(largest, colors, sizes)
    is_largest = sizes == largest[colors]
    found: Flags = is_largest & (np.bincount(colors[is_largest])[colors] == 1)
    return found


def _forks_above(layout: Layout) -> Ints:
    """By site, the nearest one above it with several children."""
    is_fork = layout.count_by_site(layout.site_parent[layout.site_parent >= 0]) > 1
    nearest = np.where(is_fork, np.arange(len(is_fork), dtype=np.int32), np.int32(-1))
    tree_loops.inherit(layout.site_parent, nearest)
    above: Ints = nearest[layout.site_parent]
    return above
