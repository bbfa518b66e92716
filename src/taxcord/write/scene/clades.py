"""Sums over clades, and the order and positions in which a tree is drawn."""

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree


def all_below(tree: Tree, flags: Flags) -> Flags:
    """For each node, whether every leaf of its clade is flagged."""
    return np.equal(tree.count_below(flags), tree.leaf_counts())


def ladder_order(tree: Tree) -> Ints:
    """The nodes in the preorder that puts smaller clades before their larger sisters."""
    children = 1 + np.lexsort((tree.leaf_counts()[1:], tree.parent[1:]))
    sizes = tree.end[children] - children
    before = np.cumsum(sizes) - sizes
    eldest = np.searchsorted(tree.parent[children], tree.parent[children])
    places = np.zeros(len(tree), np.int32)
    places[children] = 1 + before - before[eldest]
    tree_loops.count_down(tree.parent, places)
    return np.argsort(places).astype(np.int32)


def subtree(tree: Tree, nodes: Ints) -> Tree:
    """The tree on `nodes`, given in a preorder. A branch spans the nodes that are left out."""
    parent = tree.nearest_among(nodes)[tree.parent[nodes]]

    length_texts = tree.length_texts.take(nodes)
    joined = 1 + np.flatnonzero(nodes[parent[1:]] != tree.parent[nodes[1:]])
    if tree.has_lengths and len(joined):
        lengths = tree.root_distances[nodes[joined]] - tree.root_distances[nodes[parent[joined]]]
        length_texts = length_texts.replace(joined, (f"{value:.6g}" for value in lengths.tolist()))
    blank = Texts.blank(len(nodes))
    return Tree(parent, tree.labels.take(nodes), tree.quotes[nodes], length_texts, blank, blank)


def drawn_distances(tree: Tree) -> tuple[Floats, Ints]:
    """How far from the root each node is drawn, and the branches that are drawn shortened.

    Those are the branches longer than the way from the root to nine leaves in ten, such as a remote
    outgroup's, which would squeeze all the rest. Negative lengths count as 0. A tree without
    lengths has its leaves in line and its larger clades nearer the root.
    """
    if not tree.has_lengths:
        reach = np.sqrt(tree.leaf_counts().astype(np.float64))
        return float(reach[0]) - reach, np.empty(0, np.int32)
    lengths = np.maximum(tree.metric, 0)
    distances = lengths.copy()
    tree_loops.add_down(tree.parent, distances)
    usual = float(np.quantile(distances[tree.leaves], 0.9))
    shortened = where((lengths > usual) & (0 < 1.5 * usual < distances.max()))
    lengths[shortened] = 0.75 * usual
    tree_loops.add_down(tree.parent, lengths)
    return lengths, shortened
