"""Taxa that hold together under the wrong parent. They keep their names, and move as a whole.

A wrong label is wrong from some rank down. But if all leaves of a genus lie side by side in
another family, then it is the genus that is filed wrongly, and its name is still good. A taxon
holds together in any of these cases:

- None of its leaves is trusted, and most of them join the trusted tree at one node.
- Most of its leaves, and all trusted ones, fill most of the smallest clade around them. If at least
  half are trusted, a leaf in doubt is not one of these if its place speaks for another taxon.
- It has one leaf, which does not lie inside another taxon.

Those leaves are its members. The others are strays, and are relabeled like any leaf.
"""

import re
from dataclasses import dataclass

import numpy as np

from taxcord.coloring.skeletons import build_skeletons, sort_by
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.taxonomy import UNCOLORED, Rank, without_leaves
from taxcord.model.threads import map_on_threads
from taxcord.model.tree import Tree
from taxcord.repair.records.choices import NEW, OTHERS
from taxcord.repair.records.evidence import find_joints, group_sizes
from taxcord.repair.records.fitting import LIKELY, NEGLIGIBLE, Fit
from taxcord.repair.records.places.hierarchy import Level
from taxcord.repair.records.surroundings import LabeledTree, Neighborhood, Surroundings

_FILLED = 2 / 3  # of the clade; a half would let two leaves hold together around a third
_INSIDE = 0.01  # steps from a taxon's span, which is to say none


@dataclass(frozen=True, eq=False)
class _Together:
    """The taxa of one level that may hold together, of those with a leaf in doubt above it."""

    members: Flags  # by leaf
    unsure: Ints  # the members that their place is still to confirm


def find_misfiled(labeled_tree: LabeledTree, fit: Fit, cuts: Flags, protected: Flags) -> Flags:
    """By level and leaf: it is a member of a taxon that holds together there.

    The members of a taxon are right or wrong together about the levels above it, so in
    `fit.wrong` each gets their mean. `cuts` goes by level and leaf.
    """
    tree, levels, wrong = labeled_tree.ruler.tree, labeled_tree.levels, fit.wrong
    held = np.zeros(wrong.shape, np.bool_)
    chance = wrong.sum(axis=0)
    trusted = labeled_tree.labeled & (chance < LIKELY)
    leaves = where((chance >= NEGLIGIBLE) | cuts.any(axis=0))
    # By level and one of `leaves`: it is in doubt at that level or above.
    doubted = (wrong[:, leaves].cumsum(axis=0) >= NEGLIGIBLE) | (cuts[:, leaves].cumsum(axis=0) > 0)
    depths = [depth for depth in range(1, len(levels)) if doubted[depth - 1].any()]
    if not depths:
        return held
    joints = find_joints(tree, trusted)
    found = map_on_threads(
        lambda depth: _together(tree, levels[depth], leaves[doubted[depth - 1]], trusted, joints),
        depths,
        labeled_tree.threads,
    )
    _confirm(labeled_tree, fit, trusted, dict(zip(depths, found, strict=True)))
    for depth, together in zip(depths, found, strict=True):
        held[depth] = together.members
        _pool(wrong, levels[: depth + 1], together.members, leaves[doubted[depth - 1]], protected)
    return held


def _together(tree: Tree, level: Level, doubted: Ints, trusted: Flags, joints: Ints) -> _Together:
    doubted = doubted[level.taxa[doubted] >= 0]
    doubted = doubted[level.colors[level.taxa[doubted]] != UNCOLORED]
    taxa, sizes, trusted_counts = level.taxa[doubted], level.sizes, level.count(trusted)
    asked = np.zeros(len(sizes), np.bool_)
    asked[taxa] = sizes[taxa] > 1
    members = _fill_clades(tree, level, asked, trusted)
    members[doubted[sizes[taxa] == 1]] = True
    unsure = members[doubted] & ((sizes[taxa] == 1) | (2 * trusted_counts[taxa] >= sizes[taxa]))
    loose = doubted[trusted_counts[taxa] == 0]
    members[loose[2 * group_sizes(joints[loose], level.taxa[loose]) > sizes[level.taxa[loose]]]] = (
        True
    )
    return _Together(members, doubted[unsure])


def _fill_clades(tree: Tree, level: Level, asked: Flags, trusted: Flags) -> Flags:
    """By leaf: it is among those of an asked taxon that fill a clade.

    Only trusted leaves of other taxa are in their way. Leaves that fill a clade have few of those
    between them, so each taxon is cut into runs, and its one run of over half its leaves is tried.
    """
    members = np.zeros(len(trusted), np.bool_)
    leaves, _ = sort_by(without_leaves(level.taxa, ~asked.take(level.taxa)), len(asked))
    if not len(leaves):
        return members
    taxa = level.taxa.take(leaves)
    before = np.append([0], np.cumsum(trusted & (level.taxa >= 0), dtype=np.int32))
    between = before.take(leaves[1:]) - before.take(leaves[:-1] + 1)
    breaks = (taxa[1:] != taxa[:-1]) | (between > level.sizes.take(taxa[1:]) * (1 / _FILLED - 1))
    starts = where(np.append(True, breaks))
    sizes, taxa = np.diff(starts, append=len(leaves)), taxa[starts]
    own = np.add.reduceat(trusted.take(leaves), starts, dtype=np.int32)
    filling = (2 * sizes > level.sizes[taxa]) & (own == level.count(trusted)[taxa])
    # The first and the last leaf of a run have the same common ancestor as all of them.
    runs, outermost = where(filling), np.full(len(trusted), UNCOLORED, np.int32)
    if not len(runs):
        return members
    outermost[leaves[starts[runs]]] = outermost[leaves[starts[runs] + sizes[runs] - 1]] = runs
    skeletons = build_skeletons(tree, outermost, clumped=False)
    roots = where(skeletons.layout.parent < 0)
    runs, tops = skeletons.layout.color[roots], skeletons.tree_node[skeletons.layout.site[roots]]
    within = before[tree.leaves_before[tree.end[tops]]] - before[tree.leaves_before[tops]]
    filling[runs] = sizes[runs] > _FILLED * (sizes[runs] + within - own[runs])
    members[leaves] = np.repeat(filling, sizes)
    return members


def _confirm(
    labeled_tree: LabeledTree, fit: Fit, trusted: Flags, found: dict[int, _Together]
) -> None:
    """Take off the members that their place speaks against, whatever the parents of the taxa."""
    asked = np.zeros(len(trusted), np.bool_)
    for together in found.values():
        asked[together.unsure] = True
    if not asked.any():
        return
    surroundings = Surroundings(labeled_tree, trusted, labeled_tree.units.among(asked))

    def confirm(depth: int) -> None:
        leaves, level = found[depth].unsure, labeled_tree.levels[depth]
        units = np.searchsorted(surroundings.units.leaves, leaves)
        candidates = Neighborhood(surroundings, depth).candidates(units)
        offered = np.vstack([candidates.taxa >= 0, np.ones(len(leaves), np.bool_)])
        shares = candidates.shares(offered, fit.coefficients[depth])
        within = (candidates.steps_to_span() < _INSIDE) & (candidates.sizes > 1)
        inside = (within & (shares[:NEW] > LIKELY))[OTHERS].any(axis=0)
        alone = level.sizes[level.taxa[leaves]] == 1
        apart = np.where(alone, inside, shares[:NEW][OTHERS].sum(axis=0) > LIKELY)
        found[depth].members[leaves[apart]] = False

    depths = [depth for depth in reversed(found) if len(found[depth].unsure)]
    map_on_threads(confirm, depths, labeled_tree.threads)


def _pool(
    wrong: Floats, levels: tuple[Level, ...], members: Flags, doubted: Ints, protected: Flags
) -> None:
    """Give the members of each taxon at the last of `levels` their mean probability above it."""
    depth, level = len(levels) - 1, levels[-1]
    doubted = doubted[members[doubted]]
    sizes, taxa = np.maximum(level.count(members), 1), level.taxa[doubted]
    means = np.array([np.bincount(taxa, row[doubted], len(sizes)) for row in wrong[:depth]]) / sizes
    # A protected member holds its whole taxon in place.
    means[:, level.count(members & protected) > 0] = 0
    # Where the members are a whole higher taxon too, and some are trusted, the doubt was only
    # whether they belong together.
    doubts = np.bincount(taxa, wrong[:depth, doubted].sum(axis=0) >= LIKELY, len(sizes))
    for above, row in zip(levels, means, strict=False):
        alone = above.sizes[above.taxa[doubted]] == sizes[taxa]
        row[taxa[alone & (doubts[taxa] < sizes[taxa]) & (sizes[taxa] > 1)]] = 0
    totals = means.sum(axis=0)
    changed = members & (totals >= NEGLIGIBLE).take(level.taxa)
    changed[doubted] = True
    leaves = where(changed)
    wrong[:depth, leaves] = means[:, level.taxa[leaves]]
    # A taxon that moves takes all names below it along. What is wrong among those shows once it
    # has moved. Otherwise the probabilities only must not add up to more than 1.
    pooled, below = totals[level.taxa[leaves]], wrong[depth:, leaves].sum(axis=0)
    room = np.where(pooled < LIKELY, 1 - pooled, 0)
    wrong[depth:, leaves] *= np.divide(room, below, out=np.ones(len(leaves)), where=below > room)


def first_kept_levels(
    held: Flags,
    levels: tuple[Level, ...],
    ranks: tuple[Rank, ...],
    leaves: Ints,
    first_wrong: Ints,
    identical: Flags,
) -> Ints:
    """By leaf of `leaves`, the level from which it keeps its names, or the number of levels.

    A taxon of one leaf has only its name to stand on. It goes if the sequence is `identical` to
    that of another taxon, or if it repeats the name that goes above it, as a species does.
    """
    kept = np.full(len(leaves), len(levels), np.int32)
    for depth in range(1, len(levels)):
        level, rank, above = levels[depth], ranks[depth], ranks[depth - 1]
        keeps = held[depth, leaves] & (first_wrong < depth) & (kept > depth)
        alone = keeps & (level.sizes[level.taxa[leaves]] == 1)
        keeps &= ~(alone & identical)
        for row in where(alone & keeps).tolist():
            keeps[row] = not _repeats(rank.taxon_of(leaves[row]), above.taxon_of(leaves[row]))
        kept[keeps] = depth
    return kept


def _repeats(name: str, parent: str) -> bool:
    """As `[Eubacterium] hallii` and `Bacillus_A cereus` repeat `Eubacterium` and `Bacillus_A`."""
    words, start = (re.findall(r"[^\W_]+", text) for text in (name, parent))
    return bool(start) and len(words) > len(start) and words[: len(start)] == start


def join_namesakes(colors: Ints, kept: Ints, ranks: tuple[Rank, ...]) -> None:
    """A taxon that moves to a parent which already has one of its name becomes that one.

    `colors` are the proposed ones, by rank and listed leaf.
    """
    for depth, rank in enumerate(ranks):
        rows = where((kept <= depth) & (colors[depth] != UNCOLORED))
        if not len(rows):
            continue
        codes = rank.taxon_names.factorize()[0]
        rows = rows[np.bincount(codes)[codes[colors[depth, rows]]] > 1]
        if not len(rows):
            continue
        namesakes = where(np.append(np.isin(codes, codes[colors[depth, rows]]), False)[rank.colors])
        lineages = np.unique([one.colors[namesakes] for one in ranks[: depth + 1]], axis=1)
        known = {(*above, codes[color]): color for *above, color in lineages.T.tolist()}
        for row, (*above, color) in zip(rows, colors[: depth + 1, rows].T.tolist(), strict=True):
            colors[depth, row] = known.get((*above, codes[color]), color)
