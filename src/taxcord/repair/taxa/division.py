"""Divide the leaves of one rank into the groups that become its taxa."""

import math

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.model.arrays import Flags, Floats, Ints, look_up
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree
from taxcord.repair.groups import are_diverse, best_of_each, number_pairs, totals
from taxcord.repair.taxa.clades import Contents
from taxcord.repair.taxa.draft import Draft
from taxcord.repair.taxa.model import Field, Labels

SPLIT_COST = 2.5  # the one that the weights of the model stand for
_SCATTERED = 2  # clades of others between two clumps, on average; with one it is only paraphyletic
_BETA = 0.5  # of the F-measure of a core: its purity counts twice as much as its completeness
_WHOLE, _DIVIDED, _UNITED = range(3)


def divide(draft: Draft, depth: int, labels: Labels, reading: Reading, split_cost: float) -> Ints:
    """By leaf, its group or -1. Each group is a clade or, unless `reading.strong`, convex."""
    if depth not in draft.chosen or labels.taxa.max() < 0:
        return labels.pieces
    clumps = draft.clumps(labels.pieces)
    tree, taxa, pieces = clumps.tree, labels.taxa[clumps.samples], labels.pieces[clumps.samples]
    # A rank that agrees with the tree is left alone, but for what the higher ranks have divided.
    at_fault = _are_tangled(tree, taxa, reading)
    if at_fault.any():
        at_fault |= _are_scattered(tree, taxa)
    at_fault |= are_diverse(taxa, pieces, taxa.max() + 1)[taxa]
    if not at_fault.any():
        return labels.pieces

    field = Field(clumps, labels, draft.ages, hard=reading.hard)
    chosen = field.best(field.scores() - math.log(split_cost / SPLIT_COST) * field.features["new"])
    nodes = field.clumps.tree.leaves[field.clumps.tips[clumps.samples]]
    clades = field.clumps.tree.nearest_marked(chosen)[nodes]
    if reading.strong:
        return look_up(clades, clumps.tips)

    votes, (shares, _) = totals(clumps.tips, labels.votes, len(taxa)), number_pairs(clades, pieces)
    stays = np.isin(shares, shares[~at_fault | _are_in_cores(tree, taxa, votes)])
    # From genus down, to join a neighbor would cost a name that a suffix can keep.
    is_high = depth < draft.species.genus_depth
    hosts = _hosts(taxa, clades, votes) if is_high else np.arange(len(taxa), dtype=np.int32)
    return look_up(_as_needed(tree, pieces, clades, stays, hosts, reading), clumps.tips)


def _as_needed(
    tree: Tree, pieces: Ints, clades: Ints, stays: Flags, hosts: Ints, reading: Reading
) -> Ints:
    """By tip, convex groups that follow the clades no further than they must.

    The tips that stay are one group for each piece, and the others one for each piece and clade.
    A group that crosses another is divided likewise, and what still crosses within a clade is
    united. That ends, at the latest, with the clades themselves.
    """
    stages = np.where(stays, _WHOLE, _DIVIDED)
    while True:
        groups, _ = number_pairs(
            np.where(stages > _WHOLE, clades, UNCOLORED),
            np.where(stages < _UNITED, pieces, UNCOLORED),
        )
        groups = np.where(stages == _DIVIDED, groups[hosts], groups)
        if not (tangled := _are_tangled(tree, groups, reading)).any():
            return groups
        stages[tangled & (stages == stages[tangled].min())] += 1


def _are_tangled(tree: Tree, colors: Ints, reading: Reading) -> Flags:
    return np.isin(colors, tangled_colors(build_skeletons(tree, colors).layout, reading))


def _are_scattered(tree: Tree, taxa: Ints) -> Flags:
    skeletons, count = build_skeletons(tree, taxa), int(taxa.max()) + 1
    layout, depths = skeletons.layout, tree.depth[skeletons.tree_node[skeletons.layout.site]]
    passed = np.where(layout.parent >= 0, depths - depths[layout.parent] - 1.0, 0)
    ways = np.maximum(totals(taxa, None, count) - 1, 1)
    scattered: Flags = totals(layout.color, passed, count) >= _SCATTERED * ways
    return scattered[taxa]


def _are_in_cores(tree: Tree, taxa: Ints, votes: Floats) -> Flags:
    contents = Contents(tree, taxa, votes)
    colors, nodes = contents.layout.color, contents.nodes
    matches = contents.held / (_BETA**2 * contents.totals[colors] + contents.weight[nodes])
    best = best_of_each(colors, matches.round(9))
    cores = nodes[best[np.searchsorted(colors[best], taxa)]]
    return (cores <= tree.leaves) & (tree.leaves < tree.end[cores])


def _hosts(taxa: Ints, clades: Ints, votes: Floats) -> Ints:
    """By tip away from its home, one of the taxon that is at home in its clade; else itself."""
    shares, firsts = number_pairs(clades, taxa)
    votes, is_home = totals(shares, votes, len(firsts)).round(6), np.zeros(len(firsts), np.bool_)
    is_home[best_of_each(taxa[firsts], votes)] = True
    leaders = best_of_each(clades[firsts], is_home, votes)
    leaders = leaders[np.searchsorted(clades[firsts[leaders]], clades)]
    joins = is_home[leaders] & ~is_home[shares]
    return np.where(joins, firsts[leaders], np.arange(len(taxa), dtype=np.int32))
