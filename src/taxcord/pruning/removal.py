"""The leaves to remove so that a tree and its taxonomy agree at all chosen ranks at once."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeleton_loops import MIXED
from taxcord.coloring.skeletons import clade_colors
from taxcord.coloring.spans import spans_and_tops
from taxcord.coloring.weights import whole_weights
from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.messages import progress
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree
from taxcord.pruning.bound import least_cost
from taxcord.pruning.return_loops import Clades, Fences, Marks


@dataclass(frozen=True, eq=False)
class Pruning:
    discord: Discord
    removed: Flags  # by leaf
    cost: float  # the number of removed leaves (an int), or their weight
    lower_bound: float  # no pruning costs less


def find_pruning(discord: Discord) -> Pruning:
    """Take out every leaf that is cut at some rank, then put back all that fit."""
    dataset = discord.dataset
    cuts = np.zeros(len(dataset.tree.leaves), np.int32)
    for solved in discord.ranks:
        cuts += solved.subcoloring.cut
    removed = cuts > 0
    if removed.any():
        progress("putting leaves back")
        _put_back(discord, removed, _best_first(discord, cuts))
    whole = whole_weights(np.ones(len(cuts)) if dataset.weights is None else dataset.weights)
    cost = whole.values[removed].sum()
    bound = least_cost(discord, whole, cost)
    restore = round if dataset.weights is None else whole.restore
    return Pruning(discord, removed, restore(cost), restore(bound))


def _best_first(discord: Discord, cuts: Ints) -> list[int]:
    """The cut leaves: the heaviest first, then those cut at the fewest ranks, then by name."""
    leaves, dataset = where(cuts > 0), discord.dataset
    weights = np.ones(len(leaves)) if dataset.weights is None else dataset.weights[leaves]
    names = dataset.tree.leaf_names.take(leaves).tolist()
    keys = zip((-weights).tolist(), cuts[leaves].tolist(), names, leaves.tolist(), strict=True)
    return [leaf for *_, leaf in sorted(keys)]


def _put_back(discord: Discord, removed: Flags, leaves: list[int]) -> None:
    """One pass is enough: a leaf that does not fit never will, as spans only grow."""
    tree, reading = discord.dataset.supported_tree, discord.settings.reading
    # At a rank that is convex as it stands, any leaves will do.
    ranks = [solved.rank.colors for solved in discord.ranks if solved.subcoloring.cut.any()]
    guards = [_guard(tree, colors, removed, reading) for colors in ranks]
    lineages = np.column_stack([colors[leaves] for colors in ranks]).tolist()
    for leaf, node, lineage in zip(leaves, tree.leaves[leaves].tolist(), lineages, strict=True):
        tests = [(guard, color) for guard, color in zip(guards, lineage, strict=True) if color >= 0]
        if all(guard.admits(node, color) for guard, color in tests):
            removed[leaf] = False
            for guard, color in tests:
                guard.add(node, color)


def _guard(tree: Tree, colors: Ints, removed: Flags, reading: Reading) -> Fences | Clades:
    kept = without_leaves(colors, removed)
    owner, tops = spans_and_tops(tree, kept, int(colors.max()) + 1)
    if reading.strong:
        shade = clade_colors(tree.parent, tree.leaves, kept)
        occupied, mixed = _marks(tree, shade != UNCOLORED), _marks(tree, shade == MIXED)
        return Clades(tree.parent, tree.end, shade, tops, occupied, mixed, reading.hard)
    if reading.hard:
        holder, held = np.full(len(tree) + 1, -1, np.int32), owner >= 0
        holder[tree.parent[held]] = owner[held]
        owner = holder[tree.parent]
    return Fences(tree.parent, tree.end, owner, tops, _marks(tree, owner >= 0), reading.hard)


def _marks(tree: Tree, marked: Flags) -> Marks:
    return Marks(tree.end, tree.nearest_marked(marked)[:-1])
