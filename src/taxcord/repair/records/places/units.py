"""What a wrong label can befall at one stroke: a leaf, or a small clade with a single lineage."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, numbering
from taxcord.model.tree import Tree
from taxcord.repair.records.places import unit_loops
from taxcord.repair.records.places.hierarchy import Level

# A leaf is judged once in each unit that holds it. Larger clades are found through the cut alone.
LARGEST_CLADE = 8
# Units that are worked on at once. More would overflow the processor's cache, and with fewer the
# steps of NumPy get so short that threads mostly wait for each other to hand over the GIL.
_CHUNK = 50_000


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

    def chunks(self) -> Iterator[slice]:
        return (slice(start, start + _CHUNK) for start in range(0, len(self), _CHUNK))

    def among(self, chosen: Flags) -> "Units":
        """The units that hold chosen leaves only."""
        kept = np.flatnonzero(self.count(chosen) == self.sizes)
        return Units(
            self.leaf_count,
            self.nodes[kept],
            self.firsts[kept],
            self.sizes[kept],
            numbering(kept, len(self)).take(self.enclosing[kept]),
        )

    def scarce(self, levels: tuple[Level, ...]) -> list[Flags]:
        """By level and leaf: its taxon is one unit or two, which have only each other to go by."""
        tops = np.zeros(self.leaf_count, np.bool_)
        tops[self.firsts[self.enclosing < 0]] = True
        return [((one.count(tops) <= 2) & (one.sizes > 0)).take(one.taxa) for one in levels]

    def partners(self, level: Level, counted: Flags) -> tuple[Ints, Ints]:
        """By unit, how many other counted leaves its taxon has, and the unit they form or -1."""
        others, partners = np.empty((2, len(self)), np.int32)
        starts, ends = np.zeros((2, len(level.sizes)), np.int32)
        unit_loops.bound_taxa(level.taxa, counted.view(np.uint8), starts, ends)
        unit_loops.find_partners(
            self.firsts,
            self.sizes,
            self.enclosing,
            self._of_leaf,
            self.count(counted),
            level.taxa,
            level.count(counted),
            starts,
            ends,
            others,
            partners,
            LARGEST_CLADE,
        )
        return others, partners

    @cached_property
    def _of_leaf(self) -> Ints:
        return numbering(self.leaves, self.leaf_count)

    def count(self, counted: Flags) -> Ints:
        """How many of the counted leaves each unit holds."""
        counts = np.empty(len(self), np.int32)
        unit_loops.count_held(self.firsts, self.sizes, counted.view(np.uint8), counts)
        return counts

    def strongest(self, values: Floats) -> Ints:
        """For each of `leaves`, the unit with the highest value among those that hold it."""
        best = np.empty(len(self.leaves), np.int32)
        unit_loops.find_strongest(self.enclosing, values, best)
        return best


def find_units(tree: Tree, levels: tuple[Level, ...]) -> Units:
    firsts, sizes = tree.leaves_before[:-1], tree.leaf_counts()
    changes = np.zeros(len(tree.leaves), np.bool_)
    for level in levels:
        changes[1:] |= level.taxa[1:] != level.taxa[:-1]
    runs = np.cumsum(changes, dtype=np.int32)
    small = np.flatnonzero((tree.child_counts > 1) & (sizes <= LARGEST_CLADE))
    clades = small.compress(runs.take(firsts[small]) == runs.take(firsts[small] + sizes[small] - 1))
    nodes = np.concatenate([tree.leaves, clades])
    enclosing = tree.nearest_among(nodes).take(tree.parent[nodes])
    return Units(len(tree.leaves), nodes.astype(np.int32), firsts[nodes], sizes[nodes], enclosing)
