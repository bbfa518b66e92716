"""One order for children and taxa, so that no result depends on the order in a file."""

from dataclasses import replace

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Ints, look_up, numbering
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree


def in_standard_order(dataset: Dataset) -> tuple[Dataset, Ints]:
    """The same data, and for each of its leaves the number that it had.

    Children come in the order of their alphabetically first leaves, and taxa in that of the tree.
    """
    count = len(dataset.tree.leaves)
    by_name = numbering(dataset.tree.leaf_names.sorted_order(), count)[:-1]
    tree, leaves = _sorted_tree(dataset.tree, by_name)
    supported = tree
    if dataset.supported_tree is not dataset.tree:
        supported, _ = _sorted_tree(dataset.supported_tree, numbering(leaves, count)[:-1])
    taxonomy, source = dataset.taxonomy.take(leaves, tree.leaf_names), dataset.source_taxonomy
    orders = [_by_first_row(rank) for rank in taxonomy.ranks]
    ranks = tuple(map(_renumbered, taxonomy.ranks, orders))
    chosen = (ranks[dataset.taxonomy.ranks.index(rank)] for rank in dataset.chosen_ranks)
    standard = replace(
        dataset,
        tree=tree,
        supported_tree=supported,
        taxonomy=replace(taxonomy, ranks=ranks),
        chosen_ranks=tuple(chosen),
        source_taxonomy=replace(source, ranks=tuple(map(_renumbered, source.ranks, orders))),
        source_rows=dataset.source_rows[leaves],
        weights=None if dataset.weights is None else dataset.weights[leaves],
        protected=None if dataset.protected is None else dataset.protected[leaves],
    )
    return standard, leaves


def first_leaves(tree: Tree, places: Ints) -> Ints:
    """By node, the least of the places of its leaves."""
    firsts = np.full(len(tree), len(places), np.int32)
    firsts[tree.leaves] = places
    tree_loops.least_up(tree.parent, firsts)
    return firsts


def sorted_preorder(parent: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """The nodes in preorder with children sorted by their keys, and the parents in that order.

    The nodes may be given in any order that has each one after its parent.
    """
    sizes = np.ones(len(parent), np.int32)
    tree_loops.count_up(parent, sizes)
    children = np.argsort(parent.astype(np.int64) << 32 | keys, kind="stable")[1:]
    before = np.cumsum(sizes[children], dtype=np.int64) - sizes[children]
    is_first = np.diff(parent[children], prepend=-1) > 0
    places = np.zeros(len(parent), np.int32)
    places[children] = 1 + before - np.maximum.accumulate(before * is_first)
    tree_loops.count_down(parent, places)
    order = numbering(places, len(places))[:-1]
    return order, look_up(places, parent[order])


def _sorted_tree(tree: Tree, places: Ints) -> tuple[Tree, Ints]:
    order, parent = sorted_preorder(tree.parent, first_leaves(tree, places))
    texts = (tree.length_texts, tree.node_comments, tree.branch_comments)
    columns = (column.take(order) for column in texts)
    new = Tree(parent, tree.labels.take(order), tree.quotes[order], *columns)
    return new, tree.leaves_before[order[new.leaves]]


def _by_first_row(rank: Rank) -> Ints:
    firsts = np.full(len(rank.taxon_names) + 1, len(rank.colors), np.int32)
    np.minimum.at(firsts, rank.colors, np.arange(len(rank.colors), dtype=np.int32))
    return np.argsort(firsts[:-1], kind="stable").astype(np.int32)


def _renumbered(rank: Rank, order: Ints) -> Rank:
    colors = numbering(order, len(order)).take(rank.colors)
    ids = rank.taxon_ids and rank.taxon_ids.take(order)
    return replace(rank, colors=colors, taxon_names=rank.taxon_names.take(order), taxon_ids=ids)
