"""Plain measurements by which a reader can check a proposal."""

import numpy as np

from taxcord.coloring.spans import paint_spans
from taxcord.cut.answers import Subcoloring
from taxcord.cut.per_rank import RankDiscord
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Indices, Ints, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree
from taxcord.relabeling.neighbors import DISTANCE, STEPS, Ruler, TaxonSubtrees


def distances(tree: Tree, colors: Ints, counted: Flags, leaves: Ints, wanted: Ints) -> Floats:
    """Two rows: to the nearest other counted leaf of its own color, and of the wanted one."""
    own = colors[leaves]
    colors = without_leaves(colors, ~np.isin(colors, np.append(own, wanted)))
    colors, counted = np.insert(colors, leaves + 1, wanted), np.insert(counted, leaves + 1, False)
    places = leaves + np.arange(len(leaves))
    asked = np.append(places, places + (wanted != own))
    return _reach(_with_twins(tree, leaves), colors, counted, asked, DISTANCE).reshape(2, -1)


def _with_twins(tree: Tree, leaves: Ints) -> Ruler:
    """Each of these leaves is followed by a twin at no distance, which can have another color."""
    counts = np.ones(len(tree), np.int32)
    counts[tree.leaves[leaves]] = 3
    nodes = np.cumsum(counts) - counts
    parent, lengths = np.repeat(nodes, counts), np.zeros(counts.sum())
    parent[nodes], lengths[nodes] = nodes[tree.parent], tree.metric
    parent[0] = -1
    return Ruler(Tree.build(parent), lengths, lengths)


def stays_convex(solved: RankDiscord, colors: Ints, leaves: Ints, wanted: Ints) -> Flags:
    """Whether each leaf alone can join its wanted color without crossing another's span."""
    kept = without_leaves(colors, solved.subcoloring.cut)
    kept[leaves] = UNCOLORED
    taken = (paint_spans(solved.tree, kept) >= 0).astype(np.float64)
    joined = np.where(np.isin(kept, wanted), kept, np.int32(UNCOLORED))
    joined[leaves] = wanted
    crossed = _reach(Ruler(solved.tree, taken, taken), joined, kept != UNCOLORED, leaves, STEPS)
    return ~(crossed > 0)


def _reach(ruler: Ruler, colors: Ints, counted: Flags, leaves: Indices, measure: int) -> Floats:
    """From each of `leaves` to the other counted leaves of its color, NaN if there are none."""
    reaches = TaxonSubtrees(ruler, colors).to_own(counted, ruler.tree.leaves[leaves])
    return np.where(reaches[DISTANCE] >= 0, reaches[measure].astype(np.float64), np.nan)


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
