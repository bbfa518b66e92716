"""How far a clade is from the taxa around it and from its own, not counting its own leaves."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.skeletons import build_skeletons, collapse
from taxcord.model import tree_loops
from taxcord.model.arrays import Bytes, Flags, Floats, Ints, numbering, where
from taxcord.model.tree import Tree
from taxcord.repair.records.places.neighbor_loops import (
    FORCED,
    SCARCE,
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
        measure_paths(self.heights, self._depths, nodes, ancestors, lengths, steps)
        return lengths, steps

    def to_any(self, counted: Flags, nodes: Ints) -> tuple["AnyReaches", Singles]:
        """The reaches to the counted leaves as one taxon, and those outside each of `nodes`."""
        tree = self.tree
        below = Reaches(len(tree))
        below.arrive(tree.leaves.compress(counted))
        asked, beside, outside = _sweep(self.branches, len(tree), nodes, below)
        paths = where(asked.view(np.bool_))
        rows = numbering(paths, len(tree))
        parent_rows = rows.take(tree.parent.take(paths))
        found = AnyReaches(below, beside, asked, paths, parent_rows, rows.take(nodes))
        return found, outside.take(nodes)


@dataclass(frozen=True, eq=False)
class AnyReaches:
    """The reaches to some leaves, whatever their taxon. All levels share them."""

    below: Reaches  # by node: into its clade
    beside: Reaches  # by node, if on the paths: from its parent into the clades of its siblings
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
        # The last node stands apart, for the leaves of no taxon.
        nodes, parent = np.append(nodes, np.int32(0)), np.append(parent, np.int32(-1))
        self._branches = Branches(parent, *ruler.between(nodes, nodes.take(parent)))
        self.size, self.rows = len(nodes), skeletons.clump  # by leaf
        self.rows[self.rows < 0] = self.size - 1

    def to_own(self, below: Reaches, asked: Ints) -> Reaches:
        """By asked row, the reach to the others of its taxon. `below` is how each is reached."""
        return _sweep(self._branches, self.size, np.append(asked, [-1]), below)[-1]


class CollapsedTree:
    """The tree with each largest clade of one taxon, or of none, drawn in to a tip.

    All leaves of such a clade have the same taxa around them, so most ranks need few nodes.
    """

    def __init__(
        self, ruler: Ruler, taxa: Ints, everyone: AnyReaches, scarce: Flags, forced: Flags
    ) -> None:
        """`scarce` and `forced` go by leaf, and decide which leaves are references."""
        tree, self._ruler = ruler.tree, ruler
        top, self._sources, shades = collapse(tree, taxa + 1)
        self._parent, self._depths, tips = top.parent, top.depth, top.leaves
        self._taxa, self._tips = shades - 1, numbering(tips, len(top))
        self._nodes = self._sources[tips]
        paths = ruler.between(self._sources, self._sources[top.parent])
        self._branches = Branches(top.parent, *paths)
        self._subtrees = TaxonSubtrees(top, self._taxa[tips], ruler, self._sources)
        rows, firsts = self._subtrees.rows, tree.leaves_before[self._nodes]
        self._rows = np.append(rows, np.int32(self._subtrees.size - 1)).take(self._tips)
        kinds = np.zeros(len(tips), np.uint8)
        kinds[firsts.searchsorted(where(forced), "right") - 1] = FORCED
        self._unforced: Flags = np.repeat(kinds == 0, np.diff(firsts, append=len(taxa)))
        kinds[scarce[firsts]] = SCARCE
        self._kinds = kinds.take(self._tips)
        self._plain = rows.compress(kinds == 0), self._nodes.compress(kinds == 0)
        scarce_tips = where(kinds == SCARCE)
        self._scarce = rows[scarce_tips], np.arange(len(scarce_tips), dtype=np.int32)
        self._everyone = everyone.below.subset(self._nodes[scarce_tips]), everyone.beside
        self._scarce_leaves = scarce

    def references(self, trusted: Flags) -> Flags:
        """The leaves that show where a unit's own taxon lies.

        Displaced leaves cannot vouch for each other, and the parts of a scarce taxon always see
        each other, so that neither is cleared just because the other was suspected first.
        """
        return (trusted & self._unforced) | self._scarce_leaves

    def to_own(self, trusted: AnyReaches) -> tuple[Singles, Ints]:
        """By node that was asked for, its reach to the references of its taxon, and its tip."""
        asked = self._subtrees.rows.compress(trusted.on_paths.take(self._nodes).view(np.bool_))
        below, (below_all, beside_all) = Reaches(self._subtrees.size), self._everyone
        for (rows, nodes), source in (self._plain, trusted.below), (self._scarce, below_all):
            below.take_over(rows, source, nodes)
        outside = Reaches(len(trusted.paths), cleared=False)
        places = np.empty(len(trusted.paths), np.int32)
        self._ruler.branches.enter_tips(
            trusted.paths,
            trusted.parent_rows,
            self._sources,
            self._subtrees.to_own(below, asked),
            self._rows,
            self._kinds,
            trusted.beside,
            beside_all,
            outside,
            places,
        )
        return outside.take(trusted.rows), places.take(trusted.rows)

    def find_neighbors(self, trusted: AnyReaches, width: int) -> "Neighbors":
        """The `width` taxa nearest to each tip that holds a node that was asked for."""
        asked, tips = trusted.on_paths.take(self._sources), self._tips
        inside, outside = np.empty(len(asked), np.int32), np.empty(len(asked), np.int32)
        kept, slots = assign_rows(self._parent, tips, self._depths, asked, width, inside, outside)
        table, below = NeighborTable(slots, width), trusted.below.subset(self._nodes)
        table.sweep(self._branches, tips, self._taxa, below, inside, outside)
        table.shorten(kept)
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
        self.table.read(self.rows.take(tips), *paths, taxa, reaches)


def _sweep(
    branches: Branches, count: int, nodes: Ints, below: Reaches
) -> tuple[Bytes, Reaches, Reaches]:
    asked = np.zeros(count, np.uint8)
    asked[nodes.astype(np.intp)] = 1
    beside, outside = Reaches(count, cleared=False), Reaches(count, cleared=False)
    branches.sweep(asked, below, beside, outside)
    return asked, beside, outside


def whole_branches(tree: Tree) -> Ints:
    """By node, the first node of the branch of the unrooted tree that its own is part of."""
    branches = np.arange(len(tree), dtype=np.int32)
    branches[1:][tree.child_counts[tree.parent[1:]] == 1] = -1
    first_fork = int(np.argmax(tree.child_counts != 1))
    if tree.child_counts[first_fork] == 2:
        branches[tree.end[first_fork + 1]] = first_fork + 1
    tree_loops.inherit(tree.parent, branches)
    return branches
