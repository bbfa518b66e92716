"""The simplest repairs, which only take names off."""

import numpy as np

import taxcord
from benchmarks.revisions.sets import Names, Revised
from taxcord.model.arrays import Ints
from taxcord.model.tree import Tree
from taxcord.read.load import load
from taxcord.repair.groups import best_of_each
from taxcord.repair.taxa.clades import Contents


def bare_cut(data: Revised) -> dict[str, Names]:
    """Each leaf loses its name where it is cut."""
    cuts = {one.rank: set(one.cut) for one in taxcord.check(data.tree, data.earlier).ranks}
    return {
        rank: {leaf: name for leaf, name in data.given[rank].items() if leaf not in cuts[rank]}
        for rank in data.ranks
    }


def best_nodes(tree: Tree, colors: Ints) -> dict[int, int]:
    """By color, the node whose clade matches it best, by the F-measure."""
    contents = Contents(tree, colors, np.ones(len(tree.leaves)))
    colors, nodes = contents.layout.color, contents.nodes
    best = best_of_each(colors, contents.held / (contents.totals[colors] + contents.weight[nodes]))
    return dict(zip(colors[best].tolist(), nodes[best].tolist(), strict=True))


def best_clades(data: Revised) -> dict[str, Names]:
    """Each taxon keeps only its leaves in the clade that matches it best."""
    dataset, repaired = load(data.tree, data.earlier, literal=True), {}
    tree = dataset.tree
    for rank in dataset.taxonomy.ranks:
        clades = best_nodes(tree, rank.colors)
        repaired[rank.name] = {
            name: rank.taxon_names[color]
            for name, color, node in zip(
                tree.leaf_names, rank.colors.tolist(), tree.leaves.tolist(), strict=True
            )
            if color >= 0 and clades[color] <= node < tree.end[clades[color]]
        }
    return repaired


RIVALS = {"best clade": best_clades, "bare cut": bare_cut}
