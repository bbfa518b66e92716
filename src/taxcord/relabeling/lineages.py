"""The lineage that a leaf's place in the tree speaks for."""

import numpy as np

from taxcord.model.arrays import Floats, Ints, look_up, where
from taxcord.relabeling.choices import NEW, OWN, probabilities
from taxcord.relabeling.survey import Survey

SUPPORT_NEEDED = 0.6  # for a lineage as a whole, down to its last name


def infer_lineages(
    survey: Survey, coefficients: tuple[Floats, ...], first_levels: Ints
) -> tuple[Ints, Floats]:
    """Keep each label above its first level, and replace the rest as far as the tree supports.

    Returns colors by level and leaf, and the probability of each lineage if the label is wrong.
    """
    leaves = survey.units.leaves
    levels, places = survey.terrain.levels, np.arange(len(leaves))
    colors = np.full((len(levels), len(leaves)), -1, np.int32)
    within = np.zeros(len(leaves), np.int32)
    path, support = np.ones(len(leaves)), np.ones(len(leaves))
    # The leaves of a clade share its place, and so its proposal.
    units = survey.units.strongest(survey.units.sizes.astype(np.float64))
    for depth, level in enumerate(levels):
        options = survey.options(depth).take(units)
        offered = options.offered(level.parents, within)
        offered[OWN, first_levels == depth] = False
        shares = probabilities(options.features(), offered, coefficients[depth])[:NEW]
        best, kept = shares.argmax(axis=0), depth < first_levels
        heirs = np.full(level.parents.max() + 2, -1, np.int32)
        heirs[level.parents[level.foregone]] = where(level.foregone)
        heir = heirs[np.minimum(within, len(heirs) - 1)]
        path *= np.where(kept | (heir >= 0), 1, shares[best, places])
        chosen = np.where(heir >= 0, heir, options.taxa[best, places])
        chosen[path < SUPPORT_NEEDED] = -1
        within = np.where(kept, level.taxa[leaves], chosen)
        colors[depth] = look_up(level.colors, within)
        support = np.where(colors[depth] >= 0, path, support)
    return colors, support
