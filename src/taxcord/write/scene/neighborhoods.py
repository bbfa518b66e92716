"""Which leaves stand for a tree that is too large to show."""

from collections.abc import Sequence

import numpy as np

from taxcord.model.arrays import Flags, Indices, Ints, where
from taxcord.model.tree import Tree
from taxcord.write.scene.layer import Layer

_WIDEST_RADIUS = 8
_BACKBONE_LEAVES = 200


def choose_leaves(layers: Sequence[Layer], order: Ints, budget: int) -> Flags:
    """At most `budget` leaves, which are neighbors if they are adjacent in `order`.

    Cut and tied leaves come first, the gravest and those of general ranks before the others, and
    the ends of the parts that are split off. Then come their nearest neighbors, their taxa's main
    stretches, a backbone, and further neighbors.
    """
    wishes: list[Indices] = [where(layer.cut[order]) for layer in layers]
    wishes += [where(layer.marked[order]) for layer in layers]
    wishes += [_part_ends(layer, order) for layer in layers if layer.split_count]
    conflicts = np.unique(np.concatenate(wishes))
    rings = [
        np.add.outer(conflicts, [-radius, radius]).ravel().clip(0, len(order) - 1)
        for radius in range(1, _WIDEST_RADIUS + 1)
    ]
    wishes += [rings[0], *(_main_stretches(layer, order) for layer in layers)]
    wishes += [np.linspace(0, len(order) - 1, _BACKBONE_LEAVES).astype(np.int32), *rings[1:]]

    shown = np.zeros(len(order), np.bool_)
    for places in wishes:
        new = np.unique(places[~shown[order[places]]])
        shown[order[new[: budget - shown.sum()]]] = True
    return shown


def _part_ends(layer: Layer, order: Ints) -> Indices:
    """The first and the last leaf of each further part."""
    places = where(layer.split_off[order])
    parts = layer.part_colors[order[places]]
    firsts, lasts = (np.unique(row, return_index=True)[1] for row in (parts, parts[::-1]))
    return np.append(places[firsts], places[::-1][lasts])


def _main_stretches(layer: Layer, order: Ints) -> Indices:
    """Both ends of the longest run of kept leaves of each taxon that has a conflict."""
    places = where((layer.colors[order] >= 0) & ~(layer.cut | layer.split_off)[order])
    colors = layer.colors[order[places]]
    starts = np.flatnonzero(np.diff(colors, prepend=-1))
    sizes = np.diff(starts, append=len(colors))
    by_size = np.argsort(-sizes, kind="stable")
    run_colors, firsts = np.unique(colors[starts[by_size]], return_index=True)
    runs = by_size[firsts[np.isin(run_colors, layer.colors[layer.marked | layer.split_off])]]
    return np.append(places[starts[runs]], places[starts[runs] + sizes[runs] - 1])


def joining_nodes(tree: Tree, shown: Flags) -> Ints:
    """The shown leaves, and the nodes at which the paths between them fork."""
    used = tree.count_below(shown) > 0
    forks = np.bincount(tree.parent[1:][used[1:]], minlength=len(tree)) > 1
    return where(forks | (used & tree.is_leaf))
