"""What a wrong label can befall at one stroke: a leaf, or a small clade with a single lineage."""

from dataclasses import dataclass

import numpy as np

from taxcord.curation.hierarchy import Level
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.tree import Tree

LARGEST_CLADE = 8  # larger ones are found through the cut alone


@dataclass(frozen=True, eq=False)
class Units:
    """Every leaf in order, then the clades. Unit u has `sizes[u]` leaves from `firsts[u]` on."""

    nodes: Ints
    firsts: Ints
    sizes: Ints
    enclosing: Ints  # the unit just above, or -1
    taxa: tuple[Ints, ...]  # by level; -1 also where a clade is most of its taxon

    def __len__(self) -> int:
        return len(self.nodes)

    def totals(self, values: Flags | Floats) -> Floats:
        """Sums of values by leaf."""
        running = np.append(0.0, np.cumsum(values))
        totals: Floats = running[self.firsts + self.sizes] - running[self.firsts]
        return totals

    def strongest(self, values: Floats) -> Ints:
        """By leaf, the unit with the highest value among those that hold it."""
        best = where(self.sizes == 1)
        leaves, above = best.copy(), self.enclosing[best]
        while (held := above >= 0).any():
            leaves, above = leaves[held], above[held]
            best[leaves] = np.where(values[above] > values[best[leaves]], above, best[leaves])
            above = self.enclosing[above]
        return best


def find_units(tree: Tree, levels: tuple[Level, ...]) -> Units:
    firsts = tree.leaves_before[:-1]
    sizes = tree.leaves_before[tree.end] - firsts
    changes = np.zeros(len(tree.leaves), np.bool_)
    for level in levels:
        changes[1:] |= level.taxa[1:] != level.taxa[:-1]
    runs = np.cumsum(changes)
    alike = runs[firsts] == runs[firsts + sizes - 1]
    clades = where(alike & (tree.child_counts > 1) & (sizes <= LARGEST_CLADE))
    nodes = np.concatenate([tree.leaves, clades])
    firsts, sizes = firsts[nodes], sizes[nodes]
    taxa = []
    for level in levels:
        own = level.taxa[firsts]
        taxa.append(np.where((sizes == 1) | (2 * sizes <= level.sizes[own]), own, np.int32(-1)))
    return Units(nodes, firsts, sizes, _enclosing(tree, nodes), tuple(taxa))


def _enclosing(tree: Tree, nodes: Ints) -> Ints:
    nearest = np.full(len(tree), -1, np.int32)
    nearest[nodes] = np.arange(len(nodes), dtype=np.int32)
    tree_loops.inherit(tree.parent, nearest)
    return np.append(nearest, np.int32(-1))[tree.parent[nodes]]
