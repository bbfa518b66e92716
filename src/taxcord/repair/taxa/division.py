"""Divide the leaves of one rank into the groups that become its taxa."""

import math

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, look_up
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree
from taxcord.repair.groups import are_diverse, best_of_each, number_pairs, totals
from taxcord.repair.taxa.clades import Contents
from taxcord.repair.taxa.draft import Draft
from taxcord.repair.taxa.model import Field, Labels

SPLIT_COST = 2.5  # the one that the weights of the model stand for
_GAP = 2  # clades of others in a row, on the way between two clumps; one is mere paraphyly
_BETA = 0.5  # of the F-measure of a core: its purity counts twice as much as its completeness
_MIXED = 0.2  # of two taxa together; names that are dealt out at random need a cut of about 0.3
_MOST_WORK = 1e7  # any small cut will do
_WHOLE, _DIVIDED, _UNITED = range(3)


def divide(draft: Draft, depth: int, labels: Labels, reading: Reading, split_cost: float) -> Ints:
    """By leaf, its group or -1. Each group is a clade or, unless `reading.strong`, convex."""
    if depth not in draft.chosen or labels.taxa.max() < 0:
        return labels.pieces
    clumps = draft.clumps(labels.pieces)
    tree, taxa, pieces = clumps.tree, labels.taxa[clumps.samples], labels.pieces[clumps.samples]
    # A rank that agrees with the tree is left alone, but for what the higher ranks have divided.
    disagrees = _are_tangled(tree, taxa, reading).any()
    divided = are_diverse(taxa, pieces, taxa.max() + 1)[taxa]
    if not disagrees and not divided.any():
        return labels.pieces

    field = Field(clumps, labels, draft.ages, hard=reading.hard)
    chosen = field.best(field.scores() - math.log(split_cost / SPLIT_COST) * field.features["new"])
    nodes = field.clumps.tree.leaves[field.clumps.tips[clumps.samples]]
    clades = field.clumps.tree.nearest_marked(chosen)[nodes]
    if reading.strong:
        return look_up(clades, clumps.tips)

    votes, (shares, _) = totals(clumps.tips, labels.votes, len(taxa)), number_pairs(clades, pieces)
    inside, near = _seen_from_cores(tree, taxa, votes, reading)
    stays = np.isin(shares, shares[inside | (~divided & (near | ~disagrees))])
    hosts = tips = np.arange(len(taxa), dtype=np.int32)
    if depth < draft.species.genus_depth:
        hosts = _hosts(taxa, clades, votes)
    else:  # to join a neighbor would cost a name, which a suffix can keep
        rogues = _rogues(tree, shares, clades, votes, reading)
        pieces, stays = np.where(rogues, pieces.max() + 1 + tips, pieces), stays & ~rogues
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


def _seen_from_cores(
    tree: Tree, taxa: Ints, votes: Floats, reading: Reading
) -> tuple[Flags, Flags]:
    """By tip: it is in the core of its taxon; and its way there crosses nothing and has no gap."""
    contents = Contents(tree, taxa, votes)
    layout, nodes = contents.layout, contents.nodes
    matches = contents.held / (_BETA**2 * contents.totals[layout.color] + contents.weight[nodes])
    cores = best_of_each(layout.color, matches.round(9))
    cores = cores[np.searchsorted(layout.color[cores], taxa)]
    passed = tree.depth[nodes] - tree.depth[nodes[layout.parent]] - 1
    breaks = (layout.parent < 0) | (passed >= _GAP) | layout.contested(hard=reading.hard)
    tops = np.where(breaks, np.arange(len(nodes), dtype=np.int32), np.int32(-1))
    tree_loops.inherit(layout.parent, tops)
    inside = (nodes[cores] <= tree.leaves) & (tree.leaves < tree.end[nodes[cores]])
    return inside, tops[contents.skeletons.clump] == tops[cores]


def _rogues(tree: Tree, shares: Ints, clades: Ints, votes: Floats, reading: Reading) -> Flags:
    """By tip: it is in the smallest cut of a clade whose taxa cross, but are not truly mixed."""
    if not (crossing := _are_tangled(tree, shares, reading)).any():
        return crossing
    skeletons = build_skeletons(tree, without_leaves(shares, ~crossing))
    settings = Settings(reading, ties=False, most_work=_MOST_WORK)
    cut = solve(skeletons, settings, np.maximum(votes.round(2), 0.01)).cut
    lost, of = (totals(clades, votes * some, clades.max() + 1) for some in (cut, crossing))
    rogues: Flags = cut & (lost < _MIXED * of)[clades]
    return rogues


def _hosts(taxa: Ints, clades: Ints, votes: Floats) -> Ints:
    """By tip away from its home, one of the taxon that is at home in its clade; else itself."""
    shares, firsts = number_pairs(clades, taxa)
    votes, is_home = totals(shares, votes, len(firsts)).round(6), np.zeros(len(firsts), np.bool_)
    is_home[best_of_each(taxa[firsts], votes)] = True
    leaders = best_of_each(clades[firsts], is_home, votes)
    leaders = leaders[np.searchsorted(clades[firsts[leaders]], clades)]
    joins = is_home[leaders] & ~is_home[shares]
    return np.where(joins, firsts[leaders], np.arange(len(taxa), dtype=np.int32))
