"""rppr's alternates: the taxa that a cut leaf could take without making its rank non-convex."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from taxcord.coloring.spans import paint_spans
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.tree import Tree


def bordering_colors(tree: Tree, colors: Ints, cut: Flags) -> dict[int, set[int]]:
    """For each cut leaf, the kept colors whose spans touch the unspanned region around it."""
    paint = paint_spans(tree, np.where(cut, np.int32(UNCOLORED), colors))
    painted = where(paint >= 0)
    touched = np.zeros(len(tree), np.bool_)
    touched[painted] = touched[tree.parent[painted]] = True
    # A region of unspanned branches is known by its top branch, and ends at the touched nodes.
    region = np.where(touched[tree.parent], np.arange(len(tree), dtype=np.int32), np.int32(-1))
    region[0] = 0
    tree_loops.inherit(tree.parent, region)

    at_node, below = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
    regions = region[tree.leaves[cut]]
    forks = tree.parent[painted]
    wanted = np.isin(forks, tree.parent[regions]) | np.isin(region[forks], regions)
    for fork, color in zip(forks[wanted].tolist(), paint[painted[wanted]].tolist(), strict=True):
        at_node[fork].add(color)
        below[int(region[fork])].add(color)
    around = {top: below[top] | at_node[int(tree.parent[top])] for top in set(regions.tolist())}
    return dict(zip(where(cut).tolist(), map(around.__getitem__, regions.tolist()), strict=True))


def filter_by_lineage(
    candidates: Mapping[int, set[int]],
    rank: Rank,
    higher: Sequence[tuple[Rank, Flags | None]],
) -> Iterator[tuple[int, set[int]]]:
    """Keep the taxa that lie in the leaf's own at the nearest higher rank where it was not cut.

    `higher` holds the ranks above `rank`, nearest first, each with its cut if it has one.
    """
    member = np.zeros(len(rank.taxon_names) + 1, np.int32)
    member[rank.colors] = np.arange(len(rank.colors))

    def agrees(leaf: int, color: int) -> bool:
        for above, cut in higher:
            ancestor = above.colors[member[color]]
            if ancestor != UNCOLORED and (cut is None or not cut[leaf]):
                return bool(above.colors[leaf] == ancestor)
        return True

    for leaf, colors in candidates.items():
        yield leaf, {color for color in colors if agrees(leaf, color)}
