"""The tree that is shown, with its layers, and which leaves stand for one that is too large."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.arrays import Flags, Indices, Ints, numbering, where
from taxcord.model.messages import note
from taxcord.model.tree import Tree
from taxcord.write.scene.clades import ladder_order, subtree
from taxcord.write.scene.layer import Layer, leaf_statuses
from taxcord.write.scene.palette import assign_hues

MOST_LEAVES = 200_000  # a larger tree is shown by the neighborhoods of its conflicts
_WIDEST_RADIUS = 8
_BACKBONE_LEAVES = 200


@dataclass(frozen=True, eq=False)
class Scene:
    tree: Tree
    leaves: Ints  # by shown leaf: its place in the whole tree
    layers: tuple[Layer, ...]
    caveat: str = ""  # says what is left out, if anything is

    @cached_property
    def ladderized(self) -> "Scene":
        """The same scene with smaller clades first, which is easier to read."""
        return self.take(ladder_order(self.tree), self.caveat)

    @property
    def opening_layer(self) -> Layer:
        """The most general rank with discord, or else the most general with several taxa."""
        return max(
            self.layers,
            key=lambda layer: (layer.disagrees, np.count_nonzero(layer.rank.sizes()) > 1),
        )

    def take(self, nodes: Ints, caveat: str) -> "Scene":
        leaves = self.tree.leaves_before[nodes[self.tree.is_leaf[nodes]]]
        layers = tuple(layer.take(nodes, leaves) for layer in self.layers)
        return Scene(subtree(self.tree, nodes), self.leaves[leaves], layers, caveat)


_scenes: WeakKeyDictionary[Discord, Scene] = WeakKeyDictionary()


def scene_of(discord: Discord) -> Scene:
    """The solved tree in its own order. Built once for all the writers of a result."""
    if discord not in _scenes:
        scene = _scenes[discord] = _build_scene(discord, MOST_LEAVES // 2)
        if scene.caveat:
            note(f"{scene.caveat} This goes for pictures and files for viewers, not for tables.")
    return _scenes[discord]


def scene_showing(discord: Discord, groups: Sequence[Ints]) -> Scene:
    """Likewise, but an excerpt gives up remote neighbors for some leaves of each group.

    It has as many leaves and the same conflicts, so that one caveat serves both.
    """
    scene = scene_of(discord)
    return _build_scene(discord, len(scene.leaves), groups) if scene.caveat and groups else scene


def _layer(solved: RankDiscord, drawn_leaves: Ints) -> Layer:
    colors, status = solved.rank.colors, leaf_statuses(solved.subcoloring)
    rivals = {(int(colors[leaf]), others[0]) for leaf, others in solved.conflicts.items() if others}
    hues = assign_hues(colors[drawn_leaves], len(solved.rank.taxon_names), rivals)
    return Layer(solved, colors, solved.part_colors, status, solved.paint, hues)


def _build_scene(discord: Discord, budget: int, groups: Sequence[Ints] = ()) -> Scene:
    tree = discord.dataset.supported_tree
    order = ladder_order(tree)
    drawn_leaves = tree.leaves_before[order[tree.is_leaf[order]]]
    layers = tuple(_layer(solved, drawn_leaves) for solved in discord.ranks)
    whole = Scene(tree, np.arange(len(tree.leaves), dtype=np.int32), layers)
    if len(tree.leaves) <= MOST_LEAVES:
        return whole

    shown = _choose_leaves(layers, drawn_leaves, budget, groups)
    caveat = (
        f"The tree has more than {MOST_LEAVES:,} leaves, so only the neighborhoods of its conflicts"
        f" are shown: {shown.sum():,} of {len(shown):,} leaves."
    )
    if any((layer.marked & ~shown).any() for layer in layers):
        caveat += " Not all conflicts fit; leaves.tsv lists them all."
    return whole.take(joining_nodes(tree, shown), caveat)


def _choose_leaves(
    layers: Sequence[Layer], order: Ints, budget: int, groups: Sequence[Ints]
) -> Flags:
    """At most `budget` leaves, which are neighbors if they are adjacent in `order`.

    Cut and tied leaves come first, the gravest and those of general ranks before the others, and
    the ends of the parts that are split off and of the `groups`. Then come their nearest neighbors,
    their taxa's main stretches, a backbone, and further neighbors.
    """
    wishes: list[Indices] = [where(layer.cut[order]) for layer in layers]
    wishes += [where(layer.marked[order]) for layer in layers]
    wishes += [_part_ends(layer, order) for layer in layers if layer.split_count]
    wishes.append(_group_ends(groups, order))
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


def _group_ends(groups: Sequence[Ints], order: Ints) -> Indices:
    places = numbering(order, len(order))
    ends = [(places[leaves].min(), places[leaves].max()) for leaves in groups if len(leaves)]
    return np.array(ends, np.int32).ravel()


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
