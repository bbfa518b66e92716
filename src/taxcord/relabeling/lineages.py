"""The lineage that a leaf's place in the tree speaks for."""

import numpy as np

from taxcord.model.arrays import Floats, Ints, look_up, where
from taxcord.model.taxonomy import UNCOLORED
from taxcord.relabeling.choices import NEW, OWN, probabilities
from taxcord.relabeling.surroundings import Surroundings

# For a lineage as a whole, down to its last name. Above a half, so a toss-up names no taxon.
SUPPORT_NEEDED = 0.6


def infer_lineages(
    surroundings: Surroundings, coefficients: tuple[Floats, ...], first_levels: Ints
) -> tuple[Ints, Floats]:
    """Keep each label above its first level, and replace the rest as far as the tree supports.

    Returns colors by level and leaf, and the probability of each lineage if the label is wrong.
    """
    leaves = surroundings.units.leaves
    levels, places = surroundings.labeled_tree.levels, np.arange(len(leaves))
    colors = np.full((len(levels), len(leaves)), UNCOLORED, np.int32)
    within = np.zeros(len(leaves), np.int32)
    path, support = np.ones(len(leaves)), np.ones(len(leaves))
    # The leaves of a clade share its place, and so its proposal.
    units = surroundings.units.strongest(surroundings.units.sizes.astype(np.float64))
    for depth, level in enumerate(levels):
        candidates = surroundings.candidates(depth).take(units)
        offered = candidates.offered(level.parents, within)
        offered[OWN, first_levels == depth] = False
        shares = probabilities(candidates.features(), offered, coefficients[depth])[:NEW]
        best, kept = shares.argmax(axis=0), depth < first_levels
        only_children = np.full(level.parents.max() + 2, UNCOLORED, np.int32)
        only_children[level.parents[level.implied]] = where(level.implied)
        only_child = only_children[np.minimum(within, len(only_children) - 1)]
        path *= np.where(kept | (only_child >= 0), 1, shares[best, places])
        chosen = np.where(only_child >= 0, only_child, candidates.taxa[best, places])
        chosen[path < SUPPORT_NEEDED] = UNCOLORED
        within = np.where(kept, level.taxa[leaves], chosen)
        colors[depth] = look_up(level.colors, within)
        support = np.where(colors[depth] >= 0, path, support)
    return colors, support
