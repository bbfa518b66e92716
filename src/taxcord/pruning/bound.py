"""What any pruning must cost, if all chosen ranks are to agree."""

from dataclasses import replace

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.coloring.weights import WholeWeights
from taxcord.cut.answers import Subcoloring
from taxcord.cut.per_rank import Discord
from taxcord.cut.solve import solve
from taxcord.model.arrays import Ints
from taxcord.model.taxonomy import without_leaves


def least_cost(discord: Discord, whole: WholeWeights, achieved: float) -> float:
    """A lower bound in whole weights. If it is `achieved` at once, no better one is sought."""
    cuts = (_least_cut(one.rank.colors, one.subcoloring, whole) for one in discord.ranks)
    worst = max(cuts, default=0.0)
    if worst == achieved or not all(one.subcoloring.optimal for one in discord.ranks):
        return worst
    return max(worst, _sum_of_disjoint_cuts(discord, whole))


def _least_cut(colors: Ints, subcoloring: Subcoloring, whole: WholeWeights) -> float:
    most_kept = round(subcoloring.upper_bound / float(whole.unit))
    return float(whole.values[colors >= 0].sum() - most_kept)


def _sum_of_disjoint_cuts(discord: Discord, whole: WholeWeights) -> float:
    """Give each rank, from the lowest up, the leaves of its tangled taxa that are still free.

    Any part of a convex coloring is convex, so a pruning removes a cut from each rank's share.
    The shares have no leaf in common, so their smallest cuts add up.
    """
    tree, settings = discord.dataset.supported_tree, replace(discord.settings, ties=False)
    free, total = np.ones(len(tree.leaves), np.bool_), 0.0
    for solved in reversed(discord.ranks):
        if not solved.subcoloring.cut.any():
            continue
        colors = without_leaves(solved.rank.colors, ~free)
        tangled = tangled_colors(build_skeletons(tree, colors).layout, settings.reading)
        colors[~np.isin(colors, tangled)] = -1
        subcoloring = solve(build_skeletons(tree, colors), settings, discord.dataset.weights)
        total += _least_cut(colors, subcoloring, whole)
        free &= colors < 0
    return total
