"""Plain measurements by which a reader can check a proposal."""

import numpy as np

from taxcord.convexity.answers import Subcoloring
from taxcord.convexity.discord import RankDiscord
from taxcord.convexity.spans import paint_spans
from taxcord.curation.neighbors import DISTANCE, STEPS, Forest, Ruler
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.tree import Tree


def distances_to(tree: Tree, colors: Ints, leaves: Ints, wanted: Ints) -> Floats:
    """From each of `leaves` to the nearest other leaf of its wanted color, NaN if there is none."""
    ruler = Ruler(tree, tree.metric, tree.metric)
    return _reach(ruler, colors, leaves, wanted, DISTANCE)


def stays_convex(solved: RankDiscord, colors: Ints, leaves: Ints, wanted: Ints) -> Flags:
    """Whether each leaf alone can join its wanted color without crossing another's span."""
    kept = np.where(solved.subcoloring.cut, np.int32(-1), colors)
    kept[leaves] = -1
    taken = (paint_spans(solved.tree, kept) >= 0).astype(np.float64)
    crossed = _reach(Ruler(solved.tree, taken, taken), kept, leaves, wanted, STEPS)
    return ~(crossed > 0)


def _reach(ruler: Ruler, colors: Ints, leaves: Ints, wanted: Ints, measure: int) -> Floats:
    known = np.where(np.isin(colors, wanted), colors, np.int32(-1))
    known[leaves] = -1
    joined = known.copy()
    joined[leaves] = wanted
    tree = ruler.tree
    found, reaches = ruler.own_taxon(Forest.of(tree, joined), known, tree.leaves[leaves])
    return np.where(found[0] >= 0, reaches[measure, 0].astype(np.float64), np.nan)


def cut_status(subcoloring: Subcoloring, leaf: int) -> str:
    """`forced`, `tied` or `kept`; `cut` if it was not settled which of the first two."""
    ties = subcoloring.ties
    if ties and ties.forced[leaf]:
        return "forced"
    if ties and ties.tied[leaf]:
        return "tied"
    return "cut" if subcoloring.cut[leaf] else "kept"


def group_sizes(tree: Tree, trusted: Flags, leaves: Ints, labels: Ints) -> Ints:
    """How many of `leaves` have each one's label and join the trusted leaves at the same node."""
    below = tree.count_below(trusted)
    spanning = where((below > 0) & (below < below[0]))
    joints = np.full(len(tree), -1, np.int32)
    joints[spanning], joints[tree.parent[spanning]] = spanning, tree.parent[spanning]
    tree_loops.inherit(tree.parent, joints)
    # What lies above the trusted leaves joins them at their common ancestor.
    joints[joints < 0] = tree.parent[spanning[0]] if len(spanning) else 0
    keys = labels.astype(np.int64) * len(tree) + joints[tree.leaves[leaves]]
    _, groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    return sizes[groups].astype(np.int32)
