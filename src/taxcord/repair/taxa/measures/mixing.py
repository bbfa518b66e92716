"""Which taxa touch, and how thoroughly two of them are mixed."""

import numpy as np

from taxcord.coloring.skeleton_loops import MIXED
from taxcord.coloring.skeletons import build_skeletons, clade_colors
from taxcord.model.arrays import Flags, Floats, Ints, numbering, where
from taxcord.model.tree import Tree
from taxcord.repair.groups import Groups

_SIGNIFICANCE = 0.05


def side_by_side(tree: Tree, numbers: Ints) -> tuple[Tree, Ints]:
    """The subtree that each number's leaves induce, all under one root; and its leaves' sources."""
    skeletons = build_skeletons(tree, numbers, clumped=False)
    layout, leaves = skeletons.layout, where(numbers >= 0)
    order = Groups(layout.color, int(numbers.max()) + 1).order
    places = numbering(order, len(order))
    forest = Tree.build(np.append(-1, places[layout.parent[order]] + 1))
    return forest, leaves[np.argsort(places[skeletons.clump[leaves]])]


def look_random(forest: Tree, colors: Ints, pairs: Ints) -> Flags:
    """By pair: no branch of its subtree sorts the two names better than chance could.

    Each branch makes a table of two sides by two names, and gets a G-test, with Bonferroni's
    correction. It fails where a large genus has left a few old labels among a small one.
    """
    firsts = forest.count_below(np.isin(colors, pairs[:, 0])).astype(np.float64)
    seconds = forest.leaf_counts() - firsts
    tops = where(forest.parent == 0)
    subtrees = forest.nearest_among(tops)[1:-1]
    below = np.array([firsts[1:], seconds[1:]])
    names = np.array([firsts[tops], seconds[tops]])[:, subtrees]
    cells = np.array([below, names - below])

    def entropy(counts: Floats) -> Floats:
        """Times the total, for each last index."""
        shares = np.maximum(counts, 1) / np.maximum(counts.sum(axis=0), 1)
        return np.asarray(-(counts * np.log(shares)).sum(axis=0))

    g = 2 * (entropy(names) - entropy(cells[0]) - entropy(cells[1]))
    # The chance of a larger G at one branch is below exp(-G / 2).
    sorting = g > 2 * np.log(names.sum(axis=0) / _SIGNIFICANCE)
    sorted_colors = colors[forest.leaves_before[tops[subtrees[sorting]]]]
    return np.logical_not(np.isin(pairs, sorted_colors).any(axis=1))


def touching(tree: Tree, colors: Ints) -> tuple[Ints, Ints]:
    """The pairs of colors that have clumps as sisters, and how often."""
    leaves = where(colors >= 0)
    mixed = clade_colors(tree.parent, tree.leaves, colors) == MIXED
    forks = tree.nearest_marked(mixed)[tree.leaves[leaves]]
    order = np.argsort(forks, kind="stable")
    forks, found = forks[order], colors[leaves[order]].astype(np.int64)
    meet = (forks[1:] == forks[:-1]) & (found[1:] != found[:-1])
    ones, others = found[:-1][meet], found[1:][meet]
    keys = np.minimum(ones, others) << 32 | np.maximum(ones, others)
    keys, counts = np.unique(keys, return_counts=True)
    return np.column_stack(np.divmod(keys, 1 << 32)).astype(np.int32), counts.astype(np.int32)
