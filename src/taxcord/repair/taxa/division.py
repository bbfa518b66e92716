"""Divide the leaves of one rank into the groups that become its taxa."""

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.model.arrays import Ints, look_up
from taxcord.repair.groups import are_diverse, totals
from taxcord.repair.taxa.convex import are_tangled, convex_groups
from taxcord.repair.taxa.draft import Draft
from taxcord.repair.taxa.model import Field, Labels

SPLIT_COST = 2.5  # the one that the weights of the model stand for


def divide(draft: Draft, depth: int, labels: Labels, reading: Reading, split_cost: float) -> Ints:
    """By leaf, its group or -1. Each group is a clade or, unless `reading.strong`, convex."""
    if depth not in draft.chosen or labels.taxa.max() < 0:
        return labels.pieces
    clumps = draft.clumps(labels.pieces)
    tree, taxa, pieces = clumps.tree, labels.taxa[clumps.samples], labels.pieces[clumps.samples]
    # A rank that agrees with the tree is left alone, but for what the higher ranks have divided.
    tangled = are_tangled(tree, taxa, reading).any()
    if not tangled and not are_diverse(taxa, pieces, taxa.max() + 1).any():
        return labels.pieces

    field = Field(clumps, labels, draft.ages, hard=reading.hard)
    # A part never costs more than its leaves, which could lose their names instead.
    costs = [np.minimum(cost, field.contents.weight) for cost in (split_cost, SPLIT_COST)]
    chosen = field.best(field.scores() - (costs[0] - costs[1]) * field.features["new"])
    nodes = field.clumps.tree.leaves[field.clumps.tips[clumps.samples]]
    clades = field.clumps.tree.nearest_marked(chosen)[nodes]
    if not reading.strong:
        clades = convex_groups(
            tree,
            Labels(taxa, pieces, totals(clumps.tips, labels.votes, len(taxa)), []),
            clades,
            reading,
            disagrees=bool(tangled) and depth in draft.discordant,
            keep_names=depth >= draft.species.genus_depth,
        )
    return look_up(clades, clumps.tips)
