"""Tips that show taxa: a taxon added to each name, or one tip for each taxon."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from taxcord.coloring.spans import spans_and_tops
from taxcord.decoration.clades import Decoration, PlacedRank
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.subtree import keep_leaves
from taxcord.model.taxonomy import Rank, without_leaves
from taxcord.model.tree import Tree


def add_to_tips(tree: Tree, rank: Rank) -> Tree:
    """`leaf` becomes `leaf Escherichia`. A leaf without a taxon keeps its name."""
    labeled, names = rank.colors >= 0, tree.leaf_names
    pairs = zip(names.take(labeled), rank.taxon_names.take(rank.colors[labeled]), strict=True)
    longer = unique((f"{leaf} {taxon}".strip() for leaf, taxon in pairs), names.take(~labeled))
    return replace(tree, labels=tree.labels.replace(tree.leaves[labeled], longer))


def collapse(
    decoration: Decoration, depth: int, prefixes: Mapping[str, str]
) -> tuple[Decoration, Flags]:
    """One leaf stands for each taxon at `depth`, and is named like `g__Escherichia (4)`.

    A higher taxon that would vanish, having no taxon at that depth, gets a tip too. Also returns
    which leaves stay.
    """
    tree, ranks = decoration.tree, decoration.ranks[: depth + 1]
    stays = np.zeros(len(tree.leaves), np.bool_)
    tips, names = [], list[str]()
    for placed in reversed(ranks):
        rank = placed.rank
        is_shown = np.isin(rank.colors, rank.colors[stays])
        leaves = _representatives(tree, without_leaves(rank.colors, is_shown), placed.implied)
        stays[leaves] = True
        colors = rank.colors[leaves]
        counted = zip(rank.taxon_names.take(colors), rank.sizes()[colors].tolist(), strict=True)
        names += (f"{prefixes[rank.name]}{name} ({size})" for name, size in counted)
        tips.append(tree.leaves[leaves])
    labels = tree.labels.replace(np.concatenate(tips), unique(names))
    small = keep_leaves(replace(tree, labels=labels), stays)
    # A taxon without a clade keeps its place inside another, which is now a tip beside it.
    last = ranks[-1]
    lowest = replace(last, implied=without_leaves(last.implied, last.implied != last.rank.colors))
    thinned = (_thin(small, placed, stays) for placed in (*ranks[:-1], lowest))
    return Decoration(small, tuple(thinned)), stays


def _representatives(tree: Tree, colors: Ints, implied: Ints) -> Ints:
    """For each color, its leaf at the median distance from the root: in its clade, if any is."""
    is_inside = (colors == implied) & (colors >= 0)
    leaves = where(is_inside | ((colors >= 0) & ~np.isin(colors, colors[is_inside])))
    leaves = leaves[np.lexsort((tree.root_distances[tree.leaves[leaves]], colors[leaves]))]
    _, starts, counts = np.unique(colors[leaves], return_index=True, return_counts=True)
    middles: Ints = leaves[starts + (counts - 1) // 2]
    return middles


def _thin(small: Tree, placed: PlacedRank, stays: Flags) -> PlacedRank:
    """A name stays only where the leaves that are left of its clade include one of its own."""
    labels, implied = placed.rank.colors[stays], placed.implied[stays]
    implied = without_leaves(implied, ~np.isin(implied, implied[implied == labels]))
    return replace(
        placed,
        rank=replace(placed.rank, colors=labels),
        whole=replace(placed.whole, colors=placed.whole.colors[stays]),
        nodes=spans_and_tops(small, implied, len(placed.nodes))[1],
        implied=implied,
    )


def unique(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, with ` #2`, ` #3` after those that are in use already."""
    used, repeats, result = set(taken), Counter[str](), []
    for stem in names:
        name = stem
        while name in used:
            repeats[stem] += 1
            name = f"{stem} #{repeats[stem] + 1}"
        used.add(name)
        result.append(name)
    return result
