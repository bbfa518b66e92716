"""One order for children and taxa, so that no result depends on the order in a file."""

from dataclasses import replace

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Ints, look_up, numbering
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.threads import side_by_side
from taxcord.model.tree import Tree


def in_standard_order(dataset: Dataset) -> tuple[Dataset, Ints]:
    """The same data, and for each of its leaves the number that it had.

    Children come in the order of their alphabetically first leaves, and taxa in that of the tree.
    """
    count = len(dataset.tree.leaves)
    by_name = numbering(dataset.tree.leaf_names.sorted_order(), count)[:-1]
    order, parent = sorted_preorder(dataset.tree.parent, first_leaves(dataset.tree, by_name))
    leaves = dataset.tree.leaves_before.take(order.compress(dataset.tree.is_leaf.take(order)))
    tree, both = side_by_side(
        lambda: _reordered(dataset.tree, order, parent),
        lambda: _sorted_ranks(dataset, leaves),
        dataset.threads,
    )
    supported, (ranks, source_ranks) = tree, both
    if dataset.supported_tree is not dataset.tree:
        supported = dataset.supported_tree
        firsts = first_leaves(supported, numbering(leaves, count)[:-1])
        supported = _reordered(supported, *sorted_preorder(supported.parent, firsts))
    chosen = (ranks[dataset.taxonomy.ranks.index(rank)] for rank in dataset.chosen_ranks)
    standard = replace(
        dataset,
        tree=tree,
        supported_tree=supported,
        taxonomy=Taxonomy(tree.leaf_names, ranks),
        chosen_ranks=tuple(chosen),
        source_taxonomy=replace(dataset.source_taxonomy, ranks=source_ranks),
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


def _reordered(tree: Tree, order: Ints, parent: Ints) -> Tree:
    texts = (tree.length_texts, tree.node_comments, tree.branch_comments)
    columns = (column.take(order) if column.data else column for column in texts)
    return Tree(parent, tree.labels.take(order), tree.quotes.take(order), *columns)


def _sorted_ranks(dataset: Dataset, leaves: Ints) -> tuple[tuple[Rank, ...], tuple[Rank, ...]]:
    """Those by leaf, and those of the source."""
    ranks = [replace(rank, colors=rank.colors.take(leaves)) for rank in dataset.taxonomy.ranks]
    orders, sources = list(map(_by_first_row, ranks)), dataset.source_taxonomy.ranks
    return tuple(map(_renumbered, ranks, orders)), tuple(map(_renumbered, sources, orders))


def _by_first_row(rank: Rank) -> Ints:
    firsts = np.full(len(rank.taxon_names) + 1, len(rank.colors), np.int32)
    np.minimum.at(firsts, rank.colors, np.arange(len(rank.colors), dtype=np.int32))
    return np.argsort(firsts[:-1], kind="stable").astype(np.int32)


def _renumbered(rank: Rank, order: Ints) -> Rank:
    colors = numbering(order, len(order)).take(rank.colors)
    ids = rank.taxon_ids and rank.taxon_ids.take(order)
    return replace(rank, colors=colors, taxon_names=rank.taxon_names.take(order), taxon_ids=ids)
