"""The taxon that each piece lies inside or beside."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.spans import spans_and_tops
from taxcord.model.arrays import Flags, Floats, Ints, look_up
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree
from taxcord.repair.groups import Groups, are_diverse
from taxcord.repair.taxa.measures.ages import common_ancestors, oldest_usual
from taxcord.repair.taxa.pieces import Pieces


@dataclass(frozen=True, eq=False)
class Hosts:
    """By piece."""

    tops: Ints  # the common ancestor of its leaves
    neighbors: Ints  # the anchor around it, or else the one that is its whole sister; or -1
    inside: Flags
    fits: Flags  # it could belong to that neighbor


def find_hosts(
    tree: Tree, pieces: Pieces, units: Ints, divergence: Floats | None, is_light: Flags
) -> Hosts:
    """A piece fits a neighbor if it is all that the neighbor encloses, or their fork is young.

    Where the ages of the rank are unknown, it fits one that it lies in or, if light, beside.
    """
    labels, count = pieces.labels, len(pieces.taxa)
    anchored = np.append(pieces.is_anchor, False)[labels]
    anchors = without_leaves(labels, ~anchored)
    painted, _ = spans_and_tops(tree, anchors)
    tops, below = common_ancestors(tree, labels, count), tree.count_below(anchored)
    groups = Groups(anchors, count)

    # Climb to the last node with no more anchors below it than the piece has.
    last = tree.nearest_marked(np.append(True, below[1:] < below[tree.parent[1:]]))[tops]
    joints = np.maximum(tree.parent[last], 0)
    encloses = ~pieces.is_anchor & (below[tops] > 0)
    joints[encloses] = tops[encloses]
    neighbors = painted[joints]
    inside = neighbors >= 0

    before = np.append(0, np.cumsum(anchored))
    start, own_start = (before[tree.leaves_before[nodes]] for nodes in (joints, tops))
    own = np.where(pieces.is_anchor, below[tops], 0)
    first = np.minimum(np.where(start == own_start, start + own, start), anchored.sum() - 1)
    sisters = look_up(anchors[anchored], first)
    is_whole = (groups.sizes[sisters] == below[joints] - own) & (tops[sisters] >= joints)
    is_whole &= (tops[sisters] < tree.end[joints]) & (sisters != np.arange(count)) & (sisters >= 0)
    neighbors = np.where(~inside & is_whole, sisters, neighbors)

    is_clade = pieces.is_anchor & (below[tops] == groups.sizes)
    several_units = are_diverse(anchors, units, count)
    oldest = oldest_usual(divergence, tops[is_clade & several_units])
    if divergence is None or oldest is None:
        fits = inside | is_light
    else:
        is_tight = below[tops[neighbors]] == groups.sizes[neighbors] + own
        fits = (inside & is_tight) | (divergence[joints] >= oldest)
    return Hosts(tops, neighbors, inside, fits & (neighbors >= 0))
