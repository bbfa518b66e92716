"""The tree that is shown, with its layers."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.arrays import Ints
from taxcord.model.messages import note
from taxcord.model.tree import Tree
from taxcord.write.scene.clades import ladder_order, subtree
from taxcord.write.scene.layer import Layer
from taxcord.write.scene.neighborhoods import choose_leaves, joining_nodes
from taxcord.write.scene.palette import assign_hues

MOST_LEAVES = 200_000  # a larger tree is shown by the neighborhoods of its conflicts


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
        _scenes[discord] = _build_scene(discord)
    return _scenes[discord]


def _hues(solved: RankDiscord, drawn_leaves: Ints) -> Ints:
    colors = solved.rank.colors
    rivals = {(int(colors[leaf]), others[0]) for leaf, others in solved.conflicts.items() if others}
    return assign_hues(colors[drawn_leaves], len(solved.rank.taxon_names), rivals)


def _build_scene(discord: Discord) -> Scene:
    tree = discord.dataset.supported_tree
    order = ladder_order(tree)
    drawn_leaves = tree.leaves_before[order[tree.is_leaf[order]]]
    layers = tuple(Layer.of(solved, _hues(solved, drawn_leaves)) for solved in discord.ranks)
    whole = Scene(tree, np.arange(len(tree.leaves), dtype=np.int32), layers)
    if len(tree.leaves) <= MOST_LEAVES:
        return whole

    shown = choose_leaves(layers, drawn_leaves, MOST_LEAVES // 2)
    caveat = (
        f"The tree has more than {MOST_LEAVES:,} leaves, so only the neighborhoods of its conflicts"
        f" are shown: {shown.sum():,} of {len(shown):,} leaves."
    )
    if any((layer.marked & ~shown).any() for layer in layers):
        caveat += " Not all conflicts fit; leaves.tsv lists them all."
    note(f"{caveat} This goes for pictures and files for viewers, not for tables.")
    return whole.take(joining_nodes(tree, shown), caveat)
