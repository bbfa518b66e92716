"""Part a taxon where it reaches across many others."""

import numpy as np

from taxcord.coloring.skeletons import Layout, Skeletons
from taxcord.model import tree_loops
from taxcord.model.arrays import Ints, look_up
from taxcord.repair.groups import highest, totals

# Past two clades of other taxa, a second origin is already the simpler story (Farris's test).
# Twice that leaves room for a wrong branch or two.
FAR = 4


def part_far_leaves(skeletons: Skeletons, *, any_clade: bool = False) -> Ints | None:
    """By leaf, a color for each fragment of a taxon; None if no taxon is parted.

    In (((f,G),g),(H,(I,(J,F)))) the clade f is named F. Cutting the one leaf g is the cheapest way
    to let F reach it, however large f is. But it is f that is out of place: F passes four clades
    of other taxa to hold together, and G only one. F is parted even if it crosses no other taxon,
    since that is luck: a path between clades has room for one taxon, whichever comes first.
    """
    layout = skeletons.layout
    passed, hanging, above = _clades_passed(layout, any_clade), layout.parent >= 0, layout.parent
    # The two edges at the top of a skeleton are one path.
    at_top = hanging & ~hanging[above] & (totals(above, None, len(above))[above] == 2)
    passed[at_top] = totals(above, passed.astype(np.float64), len(above))[above[at_top]]
    far = passed >= FAR
    if not far.any():
        return None
    layout = layout.with_edges(~far)
    is_top = layout.parent < 0
    fragments = np.where(is_top, np.cumsum(is_top) - 1, -1).astype(np.int32)
    tree_loops.inherit(layout.parent, fragments)
    return look_up(fragments, skeletons.clump)


def clades_to_center(skeletons: Skeletons, *, any_clade: bool = False) -> Ints:
    """By leaf, the clades of others that it passes on its way to the center of its taxon.

    The center is the lowest node of the skeleton that has most of the taxon below it.
    """
    layout = skeletons.layout
    passed = _clades_passed(layout, any_clade)
    tree_loops.count_down(layout.parent, passed)
    below = totals(skeletons.clump, None, len(passed))
    tree_loops.add_up(layout.parent, below)
    sizes = totals(skeletons.colors, None, int(layout.color.max(initial=0)) + 1)
    on_way = 2 * below > sizes[layout.color]  # from the top to the center
    turns = np.where(on_way, passed, np.int32(-1))
    centers = highest(layout.color, turns, len(sizes))
    tree_loops.inherit(layout.parent, turns)
    return look_up(passed + centers[layout.color] - 2 * turns, skeletons.clump).clip(min=0)


def _clades_passed(layout: Layout, any_clade: bool) -> Ints:
    """By skeleton edge, the clades that hang from its path and hold a whole taxon, or any leaf.

    Among genera the others are scattered leaves, which say nothing of how far the way is. At
    higher ranks they are genera themselves.
    """
    hanging, site_parent = layout.parent >= 0, layout.site_parent
    lower, upper = layout.site, layout.site[layout.parent]
    forks = (layout.count_by_site(site_parent[site_parent >= 0]) > 1).astype(np.int32)
    tree_loops.count_down(site_parent, forks)
    passed = forks[site_parent[lower]] - forks[upper]
    if not any_clade:
        begun = layout.count_by_site(layout.site[~hanging])
        whole = begun.copy()
        tree_loops.count_up(site_parent, whole)
        has_whole_sister = (whole[site_parent] - begun[site_parent] > whole).astype(np.int32)
        tree_loops.count_down(site_parent, has_whole_sister)
        passed = np.minimum(passed, has_whole_sister[lower] - has_whole_sister[upper])
    return np.where(hanging, passed, np.int32(0))
