"""Plain measurements by which a reader can check a proposal."""

import numpy as np

from taxcord.coloring.skeleton_loops import MIXED
from taxcord.coloring.skeletons import collapse
from taxcord.coloring.spans import paint_spans
from taxcord.cut.answers import Subcoloring
from taxcord.cut.per_rank import RankDiscord
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Indices, Ints, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree
from taxcord.repair.change import Status
from taxcord.repair.records.places.neighbor_loops import Reaches, gather_nearest, spread_nearest
from taxcord.repair.records.places.neighbors import DISTANCE, STEPS, Ruler, TaxonSubtrees

# "All but identical" has no unit, like the rest of the model. It is the smaller of these shares of
# the mean distance between two leaves, and of the tree's length per leaf. On 16S trees, from one
# genus to all of Greengenes, that comes to 0.007 or 0.008: about 99.3% identity.
_OF_MEAN_DISTANCE, _OF_LENGTH_PER_LEAF = 0.02, 0.25


def identity_limit(tree: Tree) -> float:
    """The distance up to which two leaves are all but identical; negative without lengths."""
    count = len(tree.leaves)
    if not tree.has_lengths or count < 2:
        return -1.0
    lengths, below = np.maximum(tree.metric, 0), tree.leaf_counts().astype(np.float64)
    mean_distance = lengths @ (below * (count - below)) / (count * (count - 1) / 2)
    return float(
        min(_OF_MEAN_DISTANCE * mean_distance, _OF_LENGTH_PER_LEAF * lengths.sum() / count)
    )


def identical_leaves(tree: Tree, counted: Flags, limit: float) -> Ints:
    """By leaf, the nearest counted leaf if it is within `limit`, or else -1."""
    # A branch without a length may be of any length.
    lengths = np.where(np.isfinite(tree.lengths), np.maximum(tree.lengths, 0), np.inf)
    found, nearest = _nearest_below(tree, lengths, counted)
    spread_nearest(tree.parent, lengths, found, nearest)
    return np.where(found[tree.leaves] <= limit, nearest[tree.leaves], np.int32(-1))


def _nearest_below(tree: Tree, lengths: Floats, counted: Flags) -> tuple[Floats, Ints]:
    """By node, the distance to the nearest counted leaf of its clade, and that leaf."""
    found, nearest = np.full(len(tree), np.inf), np.full(len(tree), -1, np.int32)
    nodes = tree.leaves.compress(counted).astype(np.intp)
    found[nodes], nearest[nodes] = 0, where(counted)
    gather_nearest(tree.parent, lengths, found, nearest)
    return found, nearest


def _shrink(tree: Tree, colors: Ints, leaves: Ints) -> tuple[Tree, Ints, Ints, Ints]:
    """Draw in to a tip each largest clade with at most one color and none of `leaves`.

    Returns the smaller tree, the source of each of its nodes, the color of each of its tips, and
    which tips `leaves` are.
    """
    marked = colors.copy()
    marked[leaves] = MIXED
    top, sources, shades = collapse(tree, marked)
    shades, tips = shades[top.leaves], top.leaves_before[sources.searchsorted(tree.leaves[leaves])]
    shades[tips] = colors[leaves]
    return top, sources, shades, tips


def distances(tree: Tree, colors: Ints, counted: Flags, leaves: Ints, wanted: Ints) -> Floats:
    """Two rows: to the nearest other counted leaf of its own color, and of the wanted one."""
    own, needed = colors[leaves], np.zeros(colors.max(initial=wanted.max()) + 2, np.bool_)
    needed[own] = needed[wanted] = True
    counted = counted & needed.take(colors) & (colors != UNCOLORED)
    nearest_below, _ = _nearest_below(tree, tree.metric, counted)
    top, sources, colors, leaves = _shrink(tree, without_leaves(colors, ~counted), leaves)
    # The branch to a tip goes on to the nearest counted leaf in it.
    lengths, counted = tree.metric[sources], colors != UNCOLORED
    tips = top.leaves[counted]
    lengths[tips] += nearest_below[sources[tips]]
    colors[leaves] = own
    colors, counted = np.insert(colors, leaves + 1, wanted), np.insert(counted, leaves + 1, False)
    places = leaves + np.arange(len(leaves))
    asked = np.append(places, places + (wanted != own))
    ruler = _with_twins(top, lengths, leaves)
    return _reach(ruler, colors, counted, asked, DISTANCE).reshape(2, -1)


def _with_twins(tree: Tree, metric: Floats, leaves: Ints) -> Ruler:
    """Each of these leaves is followed by a twin at no distance, which can have another color."""
    counts = np.ones(len(tree), np.int32)
    counts[tree.leaves[leaves]] = 3
    nodes = np.cumsum(counts) - counts
    parent, lengths = np.repeat(nodes, counts), np.zeros(counts.sum())
    parent[nodes], lengths[nodes] = nodes[tree.parent], metric
    parent[0] = -1
    return Ruler(Tree.build(parent), lengths, lengths)


def stays_convex(solved: RankDiscord, colors: Ints, leaves: Ints, wanted: Ints) -> Flags:
    """Whether each leaf alone can join its wanted color without crossing another's span."""
    kept = without_leaves(colors, solved.subcoloring.cut)
    kept[leaves] = UNCOLORED
    top, _, kept, leaves = _shrink(solved.tree, kept, leaves)
    taken = (paint_spans(top, kept) >= 0).astype(np.float64)
    joined = np.where(np.isin(kept, wanted), kept, np.int32(UNCOLORED))
    joined[leaves] = wanted
    crossed = _reach(Ruler(top, taken, taken), joined, kept != UNCOLORED, leaves, STEPS)
    return ~(crossed > 0)


def _reach(ruler: Ruler, colors: Ints, counted: Flags, leaves: Indices, measure: int) -> Floats:
    """From each of `leaves` to the other counted leaves of its color, NaN if there are none."""
    subtrees = TaxonSubtrees(ruler.tree, colors, ruler)
    below, asked = Reaches(subtrees.size), subtrees.rows[leaves]
    below.arrive(subtrees.rows[counted])
    reaches = subtrees.to_own(below, asked).take(asked)
    return np.where(reaches[DISTANCE] >= 0, reaches[measure].astype(np.float64), np.nan)


def cut_status(subcoloring: Subcoloring, leaf: int) -> Status:
    """`forced`, `tied` or `kept`; `cut` if it was not settled which of the first two."""
    ties = subcoloring.ties
    if ties and ties.forced[leaf]:
        return "forced"
    if ties and ties.tied[leaf]:
        return "tied"
    return "cut" if subcoloring.cut[leaf] else "kept"


def find_joints(tree: Tree, trusted: Flags) -> Ints:
    """By leaf, the node where it joins the subtree that spans the trusted leaves."""
    below = tree.count_below(trusted)
    spanning = where((below > 0) & (below < below[0]))
    joints = np.full(len(tree), -1, np.int32)
    joints[spanning], joints[tree.parent[spanning]] = spanning, tree.parent[spanning]
    tree_loops.inherit(tree.parent, joints)
    # What lies above the trusted leaves joins them at their common ancestor.
    joints[joints < 0] = tree.parent[spanning[0]] if len(spanning) else 0
    return joints[tree.leaves]


def group_sizes(joints: Ints, labels: Ints) -> Ints:
    """For each of some leaves, how many of them have its joint and its label."""
    keys = (labels.astype(np.int64) << 32) + joints
    _, groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    return sizes[groups].astype(np.int32)
