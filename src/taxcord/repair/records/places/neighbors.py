"""How far a clade is from the taxa around it and from its own, not counting its own leaves."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.skeletons import build_skeletons, clade_colors
from taxcord.model import tree_loops
from taxcord.model.arrays import Bytes, Flags, Floats, Ints, numbering, where
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree
from taxcord.repair.records.places.neighbor_loops import (
    Branches,
    NeighborTable,
    Reaches,
    Singles,
    assign_rows,
    measure_paths,
)

# The first axis of "reaches": the distance to a taxon's nearest leaf, the gap to the subtree that
# joins its leaves, and that gap in steps. Without such a leaf the distance is negative.
DISTANCE, GAP, STEPS = range(3)


class Ruler:
    """Measures a tree with two numbers for each branch, a length and a count of steps."""

    def __init__(self, tree: Tree, lengths: Floats, steps: Floats) -> None:
        self.tree = tree
        self.branches = Branches(tree.parent, lengths.astype(np.float32), steps.astype(np.float32))
        self.heights, self._depths = lengths.copy(), steps.copy()
        tree_loops.add_down(tree.parent, self.heights)
        tree_loops.add_down(tree.parent, self._depths)

    def between(self, nodes: Ints, ancestors: Ints) -> tuple[Singles, Singles]:
        """By node, the length and the steps of the path up to its ancestor."""
        lengths, steps = np.empty((2, len(nodes)), np.float32)
        measure_paths(self.heights, nodes, ancestors, lengths)
        measure_paths(self._depths, nodes, ancestors, steps)
        return lengths, steps

    def to_any(self, counted: Flags, nodes: Ints) -> tuple["AnyReaches", Singles]:
        """The reaches to the counted leaves as one taxon, and those outside each of `nodes`."""
        tree = self.tree
        below, asked = _no_reaches(len(tree)), _marks(len(tree), nodes)
        below[DISTANCE, tree.leaves[counted]] = 0
        beside, outside = _sweep(self.branches, asked, below)
        paths = where(asked.view(np.bool_))
        rows = numbering(paths, len(tree))
        parent_rows = rows.take(tree.parent.take(paths))
        found = AnyReaches(below, beside, asked, paths, parent_rows, rows.take(nodes))
        return found, outside.take(nodes, axis=1)


@dataclass(frozen=True, eq=False)
class AnyReaches:
    """The reaches to some leaves, whatever their taxon. All levels share them."""

    below: Singles  # by node: into its clade
    beside: Singles  # by node, if on the paths: from its parent into the clades of its siblings
    on_paths: Bytes  # by node: it was asked for, or is an ancestor of one that was
    paths: Ints  # those nodes
    parent_rows: Ints  # by place in `paths`: that of the parent
    rows: Ints  # by node that was asked for: its place in `paths`


class TaxonSubtrees:
    """The subtree of each taxon: its leaves, and the nodes where the paths between them branch."""

    def __init__(self, tree: Tree, taxa: Ints, ruler: Ruler, sources: Ints | None = None) -> None:
        """If `tree` is the top of the ruler's tree, `sources` gives the nodes there."""
        skeletons = build_skeletons(tree, taxa, clumped=False)
        nodes, parent = skeletons.tree_node[skeletons.layout.site], skeletons.layout.parent
        nodes = nodes if sources is None else sources[nodes]
        self._branches = Branches(parent, *ruler.between(nodes, nodes[parent]))
        self._size, self._leaves = len(nodes) + 1, skeletons.clump  # with a spare node, -1

    def to_own(self, below: Singles, asked: Flags) -> Singles:
        """By asked leaf, the reach to the others of its taxon. `below` is how each is reached."""
        within, places = _no_reaches(self._size), self._leaves[asked]
        for measure, values in zip(within, below, strict=True):
            measure[self._leaves] = values
        _, outside = _sweep(self._branches, _marks(self._size, places), within)
        outside[:, -1] = -1
        return outside.take(places, axis=1)


def collapse(tree: Tree, mixed: Flags) -> tuple[Tree, Ints, Ints]:
    """Draw in to a tip each largest clade that is not `mixed`.

    Returns the smaller tree, the source of each of its nodes, and the place of each old node.
    """
    sources = where(np.append(True, mixed.take(tree.parent[1:])))
    places = tree.nearest_among(sources)
    return Tree.build(places[tree.parent[sources]]), sources, places


class CollapsedTree:
    """The tree with each largest clade of one taxon, or of none, drawn in to a tip.

    All leaves of such a clade have the same taxa around them, so most ranks need few nodes.
    """

    def __init__(
        self, ruler: Ruler, taxa: Ints, everyone: AnyReaches, scarce: Flags, forced: Flags
    ) -> None:
        """`scarce` and `forced` go by leaf, and decide which leaves are references."""
        tree, self._ruler = ruler.tree, ruler
        mixed = clade_colors(tree.parent, tree.leaves, taxa + 1) < 0
        top, self._sources, places = collapse(tree, mixed)
        self._tips, self._tip_nodes = top.leaves, self._sources[top.leaves]
        firsts = tree.leaves_before[self._tip_nodes]
        self._taxa = taxa[firsts]
        paths = ruler.between(self._sources, self._sources[top.parent])
        self._parent, self._depths = top.parent, top.depth
        self._branches = Branches(top.parent, *paths)
        self._subtrees = TaxonSubtrees(top, self._taxa, ruler, self._sources)
        self._scarce, self._forced = np.zeros((2, len(top)), np.bool_)
        self._scarce[self._tips] = scarce[firsts]
        self._forced[places[tree.leaves[forced]]] = True
        self._scarce_tips = where(self._scarce[self._tips])
        self._below_all = everyone.below.take(self._tip_nodes[self._scarce_tips], axis=1)
        self._beside_all = Reaches(everyone.beside)
        self._scarce_leaves = scarce
        self._unforced = ~self._forced.take(places.take(tree.leaves))

    def references(self, trusted: Flags) -> Flags:
        """The leaves that show where a unit's own taxon lies.

        Displaced leaves cannot vouch for each other, and the parts of a scarce taxon always see
        each other, so that neither is cleared just because the other was suspected first.
        """
        return (trusted & self._unforced) | self._scarce_leaves

    def to_own(self, trusted: AnyReaches) -> tuple[Singles, Ints]:
        """By node that was asked for, its reach to the references of its taxon, and its tip."""
        below = trusted.below.take(self._tip_nodes, axis=1)
        below[DISTANCE, self._forced[self._tips]] = -1
        below[:, self._scarce_tips] = self._below_all
        asked = trusted.on_paths.take(self._tip_nodes).view(np.bool_)
        at_tops = _no_reaches(len(self._sources))
        at_tops[:, self._tips[asked]] = self._subtrees.to_own(below, asked)
        outside = np.empty((3, len(trusted.paths)), np.float32)
        places = np.empty(len(trusted.paths), np.int32)
        self._ruler.branches.enter_tips(
            trusted.paths,
            trusted.parent_rows,
            self._sources,
            Reaches(at_tops),
            self._scarce.view(np.uint8),
            self._forced.view(np.uint8),
            Reaches(trusted.beside),
            self._beside_all,
            Reaches(outside),
            places,
        )
        return outside.take(trusted.rows, axis=1), places.take(trusted.rows)

    def find_neighbors(self, trusted: AnyReaches, width: int) -> "Neighbors":
        """The `width` taxa nearest to each tip that holds a node that was asked for."""
        asked, tips = (
            trusted.on_paths.take(self._sources),
            numbering(self._tips, len(self._sources)),
        )
        inside, outside = np.empty(len(asked), np.int32), np.empty(len(asked), np.int32)
        slots = assign_rows(self._parent, tips, self._depths, asked, width, inside, outside)
        taxa, reaches = np.full(slots, UNCOLORED, np.int32), np.zeros((3, slots), np.float32)
        below = Reaches(trusted.below.take(self._tip_nodes, axis=1))
        table = NeighborTable(taxa, Reaches(reaches), width)
        table.sweep(self._branches, tips, self._taxa, below, inside, outside)
        kept = width * np.count_nonzero(asked.take(self._tips))
        table = NeighborTable(taxa[:kept].copy(), Reaches(reaches[:, :kept].copy()), width)
        return Neighbors(self._ruler, self._sources, table, outside)


@dataclass(frozen=True, eq=False)
class Neighbors:
    """The taxa nearest to some tips of a collapsed tree."""

    ruler: Ruler
    sources: Ints  # by node of the collapsed tree
    table: NeighborTable
    rows: Ints  # by node of the collapsed tree: the first slot of its row

    def read(self, nodes: Ints, tips: Ints, taxa: Ints, reaches: Singles) -> None:
        """Fill in, by slot and node, the taxa outside its tip and the reaches to them."""
        paths = self.ruler.between(nodes, self.sources.take(tips))
        out = Reaches([measure.ravel() for measure in reaches])
        self.table.read(self.rows.take(tips), *paths, taxa.ravel(), out)


def _no_reaches(count: int) -> Singles:
    reaches = np.zeros((3, count), np.float32)
    reaches[DISTANCE] = -1
    return reaches


def _marks(count: int, nodes: Ints) -> Bytes:
    marks = np.zeros(count, np.uint8)
    marks[nodes] = 1
    return marks


def _sweep(branches: Branches, asked: Bytes, below: Singles) -> tuple[Singles, Singles]:
    beside, outside = np.empty_like(below), np.empty_like(below)
    branches.sweep(asked, Reaches(below), Reaches(beside), Reaches(outside))
    return beside, outside


def whole_branches(tree: Tree) -> Ints:
    """By node, the first node of the branch of the unrooted tree that its own is part of."""
    branches = np.arange(len(tree), dtype=np.int32)
    branches[1:][tree.child_counts[tree.parent[1:]] == 1] = -1
    first_fork = int(np.argmax(tree.child_counts != 1))
    if tree.child_counts[first_fork] == 2:
        branches[tree.end[first_fork + 1]] = first_fork + 1
    tree_loops.inherit(tree.parent, branches)
    return branches
