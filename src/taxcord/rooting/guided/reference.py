"""From a rooted reference tree to the leaves that its root would part."""

from collections.abc import Iterator

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.model import tree_loops
from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import examples, warn
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.rooting.guided.split import Guide


def guide_by_reference(dataset: Dataset, reference: Dataset) -> Guide:
    """Find each leaf a node in the reference. The highest fork between those nodes is the root.

    A shared leaf is its own node. Shared leaves say more than taxa, which may be wrong, so if they
    are half of the tree, or half of the reference and on both sides of its root, they decide alone.
    Otherwise a leaf that is not shared goes to the common ancestor of its lowest shared taxon.
    """
    tree, file = reference.tree, next(iter(reference.input_paths), reference.name)
    top = int(np.argmax(tree.child_counts != 1))
    if tree.child_counts[top] > 2 and (reason := root_looks_arbitrary(tree)):
        raise InputError(f"--like needs a rooted tree, but {reason}", file)
    if reference.marked_unrooted:
        warn(f"{file} is marked as unrooted; its root is taken as it is written")
    nodes = look_up(tree.leaves, _find(tree.leaf_names, dataset.tree.leaf_names))
    is_shared, fork = nodes >= 0, _highest_fork(tree, nodes)
    twice = 2 * np.count_nonzero(is_shared)
    if fork < 0 or not (twice >= len(nodes) or (twice >= len(tree.leaves) and fork == top)):
        ranks = dataset.taxonomy.ranks[::-1]
        for rank, colors in zip(ranks, _colors_in(reference, dataset), strict=True):
            ancestors = _common_ancestors(tree, colors, len(rank.taxon_names))
            nodes = np.where(nodes >= 0, nodes, look_up(ancestors, rank.colors))
        fork = _highest_fork(tree, nodes)
    if fork < 0:
        theirs, ours = (examples(t.leaf_names, len(t.leaves), 3) for t in (tree, dataset.tree))
        raise InputError(
            f"shares too few leaves or taxa with {dataset.name} to place a root;"
            f" it has {theirs}, where that tree has {ours}."
            " A TAXONOMY with rows for the leaves of both would link them",
            file,
        )
    placed = (nodes > fork) & (nodes < tree.end[fork])
    sides = np.searchsorted(where(tree.parent == fork), nodes, side="right") - 1
    sizes = np.bincount(sides[placed])
    if (count := np.count_nonzero(sizes)) > 2:
        warn(
            f"{file} leaves the root open among {count:,} clades;"
            " it goes between the largest and the others"
        )
    largest = placed & (sides == sizes.argmax())
    return Guide("like", file, placed & ~largest, largest, int(np.sum(placed & ~is_shared)))


def _highest_fork(tree: Tree, nodes: Ints) -> int:
    """The first node that has some of `nodes` under two of its children, or -1."""
    counts = np.bincount(nodes[nodes >= 0], minlength=len(tree)).astype(np.int32)
    tree_loops.count_up(tree.parent, counts)
    forks = np.bincount(tree.parent[1:][counts[1:] > 0], minlength=1) > 1
    return int(forks.argmax()) if forks.any() else -1


def _colors_in(reference: Dataset, dataset: Dataset) -> Iterator[Ints]:
    """The dataset's taxa on the leaves of the reference, from the lowest rank up.

    A leaf may have a row in the dataset's taxonomy, be named after a taxon, or bring a lineage.
    """
    names, taxonomy = reference.tree.leaf_names, dataset.source_taxonomy
    rows = _find(taxonomy.row_names, names)
    for rank in taxonomy.ranks[::-1]:
        colors = look_up(rank.colors, rows)
        colors = np.where(colors >= 0, colors, _find(rank.taxon_names, names))
        for own in reference.taxonomy.ranks:
            named = look_up(_find(rank.taxon_names, own.taxon_names), own.colors)
            colors = np.where(colors >= 0, colors, named)
        yield colors
        # Any row of a leaf's taxon gives its higher taxa.
        some_row = np.full(len(rank.taxon_names) + 1, -1, np.int32)
        some_row[rank.colors] = np.arange(len(rank.colors))
        rows = np.where(rows >= 0, rows, look_up(some_row[:-1], colors))


def _common_ancestors(tree: Tree, colors: Ints, count: int) -> Ints:
    """By color, or -1."""
    ancestors = np.full(count, -1, np.int32)
    if colors.max() >= 0:
        skeletons = build_skeletons(tree, colors, clumped=False)
        layout, is_top = skeletons.layout, skeletons.layout.parent < 0
        ancestors[layout.color[is_top]] = skeletons.tree_node[layout.site[is_top]]
    return ancestors


def _find(known: Texts, wanted: Texts) -> Ints:
    """Where each wanted name is, or -1. Underscores are blanks, and homonyms match nothing."""
    if not len(known) or not len(wanted):
        return np.full(len(wanted), -1, np.int32)
    exact = _find_once(known, wanted)
    if exact.min() >= 0:
        return exact
    known, wanted = (Texts(t.data.replace(b"_", b" "), t.starts, t.ends) for t in (known, wanted))
    return np.where(exact >= 0, exact, _find_once(known, wanted))


def _find_once(known: Texts, wanted: Texts) -> Ints:
    codes, _ = known.factorize()
    places = known.find(wanted)
    return np.where(np.bincount(codes)[codes[places]] == 1, places, np.int32(-1))
