"""Where taxa need only be convex, follow the chosen clades no further than is needed.

All arrays go by tip of a tree of clumps.
"""

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree
from taxcord.repair.groups import are_diverse, best_of_each, number_pairs, totals
from taxcord.repair.taxa.clades import Contents
from taxcord.repair.taxa.model import Labels

_GAP = 2  # clades of others in a row, on the way between two clumps; one is mere paraphyly
_REMOTE = 10  # likewise; what comes from so far is leaving, and breaks nothing that it crosses
_MOST_PARTS = 500  # of a taxon; a longer grade stays whole, and what crosses it is cut in the end
_BETA = 0.5  # of the F-measure of a core: its purity counts twice as much as its completeness
_MIXED = 0.2  # of two taxa together; names that are dealt out at random need a cut of about 0.3
_MOST_WORK = 1e7  # any small cut will do
_GRADE, _WHOLE, _DIVIDED, _UNITED = range(4)


def convex_groups(
    tree: Tree, labels: Labels, clades: Ints, reading: Reading, *, disagrees: bool, keep_names: bool
) -> Ints:
    """What lies far from the core of its taxon leaves it, if the rank `disagrees` with the tree.

    It joins the taxon of its clade, unless that would cost a name which a suffix can keep.
    """
    taxa, pieces, votes = labels.taxa, labels.pieces, labels.votes
    divided = are_diverse(taxa, pieces, taxa.max() + 1)[taxa]
    inside, near = _seen_from_cores(tree, taxa, votes, reading)
    shares, firsts = number_pairs(clades, pieces)
    stays = np.isin(shares, shares[inside | (~divided & (near | (not disagrees)))])
    hosts = tips = np.arange(len(taxa), dtype=np.int32)
    if keep_names:
        rogues = _rogues(tree, shares, clades, votes, reading)
        pieces, stays = np.where(rogues, pieces.max() + 1 + tips, pieces), stays & ~rogues
    else:
        hosts = _hosts(taxa, clades, votes)
    is_grade = np.bincount(labels.pieces[firsts]).take(labels.pieces) > _MOST_PARTS
    stages = np.select([is_grade, stays], [_GRADE, _WHOLE], _DIVIDED)
    return _untangle(
        tree, np.where(is_grade, labels.pieces, pieces), clades, stages, hosts, reading
    )


def _untangle(
    tree: Tree, pieces: Ints, clades: Ints, stages: Ints, hosts: Ints, reading: Reading
) -> Ints:
    """Whole tips are one group for each piece, and divided ones one for each piece and clade.

    A group that crosses another is divided likewise, and what still crosses within a clade is
    united. That ends, at the latest, with the clades themselves.
    """
    while True:
        groups, _ = number_pairs(
            np.where(stages > _WHOLE, clades, UNCOLORED),
            np.where(stages < _UNITED, pieces, UNCOLORED),
        )
        groups = np.where(stages == _DIVIDED, groups[hosts], groups)
        judged = without_leaves(groups, np.isin(groups, groups[stages == _GRADE]))
        if judged.max() < 0 or not (tangled := are_tangled(tree, judged, reading)).any():
            return groups
        stages[tangled & (stages == stages[tangled].min())] += 1


def are_tangled(tree: Tree, colors: Ints, reading: Reading) -> Flags:
    return np.isin(colors, tangled_colors(build_skeletons(tree, colors).layout, reading))


def _seen_from_cores(
    tree: Tree, taxa: Ints, votes: Floats, reading: Reading
) -> tuple[Flags, Flags]:
    """It is in the core of its taxon; and its way there crosses nothing and has no gap."""
    contents = Contents(tree, taxa, votes)
    layout, nodes = contents.layout, contents.nodes
    matches = contents.held / (_BETA**2 * contents.totals[layout.color] + contents.weight[nodes])
    cores = best_of_each(layout.color, matches.round(9))
    cores = cores[np.searchsorted(layout.color[cores], taxa)]
    passed = tree.depth[nodes] - tree.depth[nodes[layout.parent]] - 1
    breaks = (layout.parent < 0) | (passed >= _GAP)
    breaks |= layout.with_edges(passed < _REMOTE).contested(hard=reading.hard)
    tops = np.where(breaks, np.arange(len(nodes), dtype=np.int32), np.int32(-1))
    tree_loops.inherit(layout.parent, tops)
    inside = (nodes[cores] <= tree.leaves) & (tree.leaves < tree.end[nodes[cores]])
    return inside, tops[contents.skeletons.clump] == tops[cores]


def _rogues(tree: Tree, shares: Ints, clades: Ints, votes: Floats, reading: Reading) -> Flags:
    """It is in the smallest cut of a clade whose taxa cross, but are not truly mixed."""
    if not (crossing := are_tangled(tree, shares, reading)).any():
        return crossing
    skeletons = build_skeletons(tree, without_leaves(shares, ~crossing))
    settings = Settings(reading, ties=False, most_work=_MOST_WORK)
    cut = solve(skeletons, settings, np.maximum(votes.round(2), 0.01)).cut
    lost, of = (totals(clades, votes * some, clades.max() + 1) for some in (cut, crossing))
    rogues: Flags = cut & (lost < _MIXED * of)[clades]
    return rogues


def _hosts(taxa: Ints, clades: Ints, votes: Floats) -> Ints:
    """For a tip away from its home, one of the taxon that is at home in its clade; else itself."""
    shares, firsts = number_pairs(clades, taxa)
    votes, is_home = totals(shares, votes, len(firsts)).round(6), np.zeros(len(firsts), np.bool_)
    is_home[best_of_each(taxa[firsts], votes)] = True
    leaders = best_of_each(clades[firsts], is_home, votes)
    leaders = leaders[np.searchsorted(clades[firsts[leaders]], clades)]
    joins = is_home[leaders] & ~is_home[shares]
    return np.where(joins, firsts[leaders], np.arange(len(taxa), dtype=np.int32))
