"""The color of each branch."""

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.tree import Tree
from taxcord.write.scene.layer import Layer, Status
from taxcord.write.scene.palette import GRAY, HUES, ORANGE, RED

BRANCH_COLORS = (GRAY, *HUES, ORANGE, RED)  # in the order of drawing


def branch_shades(tree: Tree, layer: Layer) -> Ints:
    """By node, a place in BRANCH_COLORS: its taxon's hue, or a mark's if all below it are cut."""
    shades = np.append(layer.hues + 1, [0])[layer.paint].astype(np.int32)
    all_cut = tree.count_below((layer.colors >= 0) & ~layer.cut) == 0
    for color, flags in ((ORANGE, layer.cut), (RED, layer.status >= Status.CUT)):
        shades[all_cut & (tree.count_below(flags) > 0)] = BRANCH_COLORS.index(color)
    return shades
