"""The lineage that a leaf's place in the tree speaks for."""

from collections.abc import Iterator

import numpy as np

from taxcord.model.arrays import Floats, Ints, look_up, where
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.threads import map_on_threads
from taxcord.repair.records.choices import NEW, OWN, Candidates
from taxcord.repair.records.places.neighbors import DISTANCE
from taxcord.repair.records.surroundings import Neighborhood, Surroundings

# For a lineage as a whole, down to its last name. Above a half, so a toss-up names no taxon.
SUPPORT_NEEDED = 0.6


def infer_lineages(
    surroundings: Surroundings, coefficients: tuple[Floats, ...], firsts: Ints, kept: Ints
) -> tuple[Ints, Floats]:
    """Replace each label from level `firsts` up to `kept`, as far as the tree supports.

    Returns colors by level and leaf, and the probability of each lineage if the label is wrong.
    """
    leaves = surroundings.units.leaves
    levels, places = surroundings.labeled_tree.levels, np.arange(len(leaves))
    colors = np.full((len(levels), len(leaves)), UNCOLORED, np.int32)
    within = np.zeros(len(leaves), np.int32)
    path, support = np.ones(len(leaves)), np.ones(len(leaves))
    by_level = _candidates(surroundings, _speakers(surroundings, firsts, kept))
    for depth, (level, candidates) in enumerate(zip(levels, by_level, strict=True)):
        offered = candidates.offered(level.parents, within)
        offered[OWN, firsts == depth] = False
        shares = candidates.shares(offered, coefficients[depth])[:NEW]
        best, stays = shares.argmax(axis=0), (depth < firsts) | (depth >= kept)
        only_children = np.full(level.parents.max() + 2, UNCOLORED, np.int32)
        only_children[level.parents[level.implied]] = where(level.implied)
        only_child = only_children[np.minimum(within, len(only_children) - 1)]
        path *= np.where(stays | (only_child >= 0), 1, shares[best, places])
        chosen = np.where(only_child >= 0, only_child, candidates.taxa[best, places])
        chosen[path < SUPPORT_NEEDED] = UNCOLORED
        within = np.where(stays, level.taxa[leaves], chosen)
        colors[depth] = look_up(level.colors, within)
        support = np.where(~stays & (colors[depth] != UNCOLORED), path, support)
    return colors, support


def _speakers(surroundings: Surroundings, firsts: Ints, kept: Ints) -> Ints:
    """By leaf, the unit from whose place its lineage is inferred.

    The leaves of a clade share its place. Those of a taxon that moves share that of the one at the
    median distance from the trusted leaves, so that the taxon ends up under one parent.
    """
    units, levels = surroundings.units, surroundings.labeled_tree.levels
    speakers = units.strongest(units.sizes.astype(np.float64))
    for depth, level in enumerate(levels):
        rows = where(kept == depth)
        keys = level.taxa[units.leaves[rows]].astype(np.int64) * len(levels) + firsts[rows]
        order = np.lexsort((surroundings.stems[DISTANCE, speakers[rows]], keys))
        _, starts, counts = np.unique(keys[order], return_index=True, return_counts=True)
        rows = rows[order]
        speakers[rows] = speakers[rows[np.repeat(starts + (counts - 1) // 2, counts)]]
    return speakers


def _candidates(surroundings: Surroundings, units: Ints) -> Iterator[Candidates]:
    """Level by level. If the units are many, no more of them at once than there are threads."""
    tree = surroundings.labeled_tree
    depths = range(len(tree.levels))
    step = max(tree.threads, len(tree.labeled) // max(len(units), 1))
    for start in depths[::step]:
        yield from map_on_threads(
            lambda depth: Neighborhood(surroundings, depth).candidates(units),
            reversed(depths[start : start + step]),  # the lowest take longest
            tree.threads,
        )[::-1]
