"""How far a clade is from the taxa around it and from its own, not counting its own leaves."""

import numpy as np

from taxcord.coloring.skeletons import build_skeletons, clade_colors
from taxcord.model import tree_loops
from taxcord.model.arrays import Bytes, Flags, Floats, Ints, numbering, where
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree
from taxcord.relabeling.neighbor_loops import NeighborTable, ReachTable, Singles, measure_paths

# The first axis of "reaches": the distance to a taxon's nearest leaf, the gap to the subtree that
# joins its leaves, and that gap in steps. Without such a leaf the distance is negative.
DISTANCE, GAP, STEPS = range(3)


class Ruler:
    """Measures a tree with two numbers for each branch, a length and a count of steps."""

    def __init__(self, tree: Tree, lengths: Floats, steps: Floats) -> None:
        self.tree = tree
        self.branches = np.column_stack([lengths, steps]).astype(np.float32)
        # Sweep after sweep uses these rows. A forest has at most two nodes for each leaf.
        most_nodes = max(len(tree), 2 * len(tree.leaves))
        self._rows = np.full((2 * most_nodes + 1, 3), -1, np.float32)
        self.heights, self._depths = lengths.copy(), steps.copy()
        tree_loops.add_down(tree.parent, self.heights)
        tree_loops.add_down(tree.parent, self._depths)

    def between(self, nodes: Ints, ancestors: Ints) -> Singles:
        """By node, the length and the steps of the path up to its ancestor."""
        paths = np.empty((len(nodes), 2), np.float32)
        measure_paths(self.heights, self._depths, nodes, ancestors, paths)
        return paths

    def to_any(self, counted: Flags, nodes: Ints) -> tuple[Singles, Singles]:
        """The reaches to the counted leaves, as one taxon: within every clade, and outside some."""
        table = self.gather(self.tree.parent, self.branches, self.tree.leaves[counted], nodes)
        below = self._rows[: 2 * len(self.tree) : 2].copy()
        return below.T, self.spread(table, nodes)

    def gather(self, parent: Ints, branches: Singles, leaves: Ints, nodes: Ints) -> ReachTable:
        table = ReachTable(self._rows, parent, branches, _marks(len(parent), nodes))
        table.gather(_marks(len(parent), leaves))
        return table

    def spread(self, table: ReachTable, nodes: Ints) -> Singles:
        """Node -1 reaches nothing."""
        table.spread()
        return self._rows.take(2 * nodes + 1, axis=0).T


class TaxonSubtrees:
    """The subtree of each taxon: its leaves, and the nodes where the paths between them branch."""

    def __init__(self, ruler: Ruler, taxa: Ints) -> None:
        skeletons = build_skeletons(ruler.tree, taxa, clumped=False)
        nodes = skeletons.tree_node[skeletons.layout.site]
        # Only one subtree reaches into a clade of one taxon. Nodes in none get -1.
        self._places = numbering(nodes, len(ruler.tree))
        self._ruler = ruler
        self._parent, self._leaves = skeletons.layout.parent, skeletons.clump
        self._branches = ruler.between(nodes, nodes[self._parent])

    def to_own(self, counted: Flags, nodes: Ints) -> Singles:
        """The reaches from clades of one taxon to its counted leaves elsewhere, however far."""
        places = self._places.take(nodes)
        table = self._ruler.gather(self._parent, self._branches, self._leaves[counted], places)
        return self._ruler.spread(table, places)


def _marks(count: int, nodes: Ints) -> Bytes:
    """With a spare place for node -1."""
    marks = np.zeros(count + 1, np.uint8)
    marks[nodes] = 1
    return marks


class CollapsedTree:
    """The tree with each largest clade of one taxon, or of none, drawn in to a tip.

    All leaves of such a clade have the same other taxa around them, so most ranks need few nodes.
    """

    def __init__(self, ruler: Ruler, taxa: Ints) -> None:
        tree, self._ruler = ruler.tree, ruler
        clade_taxa = clade_colors(tree.parent, tree.leaves, taxa + 1)
        self._nodes = where(np.append(True, clade_taxa[tree.parent[1:]] < 0))
        self._places = tree.nearest_among(self._nodes)
        self._parent = self._places[tree.parent[self._nodes]]
        self._tips = where(clade_taxa[self._nodes] > 0)
        self._taxa = clade_taxa[self._nodes[self._tips]] - 1

    def nearest_taxa(self, below: Singles, width: int, nodes: Ints) -> tuple[Ints, Singles]:
        """The `width` taxa nearest to each node outside its tip, or UNCOLORED, and their reaches.

        The last axis of both goes by node. `below` is from `Ruler.to_any`.
        """
        size, within = len(self._nodes), below.T.take(self._nodes[self._tips], axis=0)
        taxa = np.full((2 * size, width), UNCOLORED, np.int32)
        reaches = np.zeros((2 * size, width, 3), np.float32)
        taxa[size + self._tips, 0] = np.where(within[:, DISTANCE] < 0, UNCOLORED, self._taxa)
        reaches[size + self._tips, 0] = within
        branches = self._ruler.branches.take(self._nodes, axis=0)
        places = self._places.take(nodes)
        table = NeighborTable(taxa, reaches)
        table.sweep(self._parent, branches, _marks(size, places))
        return table.read(places, self._ruler.between(nodes, self._nodes.take(places)))


def whole_branch_lengths(tree: Tree, lengths: Floats) -> Floats:
    """By node, the length of the branch of the unrooted tree that its own branch is part of."""
    branches = np.arange(len(tree), dtype=np.int32)
    branches[1:][tree.child_counts[tree.parent[1:]] == 1] = -1
    first_fork = int(np.argmax(tree.child_counts != 1))
    if tree.child_counts[first_fork] == 2:
        branches[tree.end[first_fork + 1]] = first_fork + 1
    tree_loops.inherit(tree.parent, branches)
    return np.bincount(branches, lengths)[branches].astype(np.float64)
