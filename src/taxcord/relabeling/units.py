"""What a wrong label can befall at one stroke: a leaf, or a small clade with a single lineage."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, numbering, where
from taxcord.model.tree import Tree
from taxcord.relabeling.hierarchy import Level

# Each size takes a column of `Units._by_place`. Larger clades are found through the cut alone.
LARGEST_CLADE = 8


@dataclass(frozen=True, eq=False)
class Units:
    """Leaves in order, then the clades. Unit u has `sizes[u]` leaves from `firsts[u]` on."""

    leaf_count: int  # of the tree
    nodes: Ints
    firsts: Ints
    sizes: Ints
    enclosing: Ints  # the unit just above, or -1

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def leaves(self) -> Ints:
        return self.firsts[: np.count_nonzero(self.sizes == 1)]

    def among(self, chosen: Flags) -> "Units":
        """The units that hold chosen leaves only."""
        kept = where(self.totals(chosen) == self.sizes)
        return Units(
            self.leaf_count,
            self.nodes[kept],
            self.firsts[kept],
            self.sizes[kept],
            numbering(kept, len(self))[self.enclosing[kept]],
        )

    def scarce(self, level: Level) -> Flags:
        """By leaf: its taxon is one unit or two, which have only each other to be judged by."""
        tops = np.zeros(self.leaf_count, np.bool_)
        tops[self.firsts[self.enclosing < 0]] = True
        scarce: Flags = (level.count(tops) <= 2)[level.taxa] & (level.taxa >= 0)
        return scarce

    def partners(self, level: Level, counted: Flags) -> Ints:
        """By unit, the unit made of all other counted leaves of its taxon, or -1."""
        partners, taxa = np.full(len(self), -1, np.int32), level.taxa[self.firsts]
        held = self.totals(counted).astype(np.int32)
        counts = level.count(counted)
        others = counts[taxa] - held
        units = where((others > 0) & (others <= LARGEST_CLADE) & (taxa >= 0))
        # If those leaves are a unit, it starts or ends where the taxon does.
        leaves = where(counted & (counts <= 2 * LARGEST_CLADE)[level.taxa])
        starts, ends = np.full((2, len(level.sizes)), [[len(counted)], [0]], np.int32)
        np.minimum.at(starts, level.taxa[leaves], leaves)
        np.maximum.at(ends, level.taxa[leaves], leaves + 1)
        own, firsts, sizes = taxa[units], self.firsts[units], others[units]
        starts = np.where(starts[own] < firsts, starts[own], ends[own] - sizes)
        found = self._by_place[np.maximum(starts, 0), sizes - 1]
        apart = (starts + sizes <= firsts) | (starts >= firsts + self.sizes[units])
        whole = (found >= 0) & (taxa[found] == own) & (held[found] == sizes)
        partners[units] = np.where(apart & whole, found, -1)
        return partners

    @cached_property
    def _by_place(self) -> Ints:
        """The unit with each first leaf and size."""
        units = np.full((self.leaf_count, LARGEST_CLADE), -1, np.int32)
        units[self.firsts, self.sizes - 1] = np.arange(len(self))
        return units

    def totals(self, values: Flags | Floats) -> Floats:
        """Sums of values by leaf."""
        running = np.append(0, np.cumsum(values))
        totals: Floats = running[self.firsts + self.sizes] - running[self.firsts]
        return totals

    def strongest(self, values: Floats) -> Ints:
        """For each of `leaves`, the unit with the highest value among those that hold it."""
        best = where(self.sizes == 1)
        leaves, above = best.copy(), self.enclosing[best]
        while (held := above >= 0).any():
            leaves, above = leaves[held], above[held]
            best[leaves] = np.where(values[above] > values[best[leaves]], above, best[leaves])
            above = self.enclosing[above]
        return best


def find_units(tree: Tree, levels: tuple[Level, ...]) -> Units:
    firsts, sizes = tree.leaves_before[:-1], tree.leaf_counts()
    changes = np.zeros(len(tree.leaves), np.bool_)
    for level in levels:
        changes[1:] |= level.taxa[1:] != level.taxa[:-1]
    runs = np.cumsum(changes)
    alike = runs[firsts] == runs[firsts + sizes - 1]
    clades = where(alike & (tree.child_counts > 1) & (sizes <= LARGEST_CLADE))
    nodes = np.concatenate([tree.leaves, clades])
    enclosing = tree.nearest_among(nodes)[tree.parent[nodes]]
    return Units(len(tree.leaves), nodes, firsts[nodes], sizes[nodes], enclosing)
