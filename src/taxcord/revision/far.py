"""Part a taxon where it reaches across many others."""

from dataclasses import replace

import numpy as np

from taxcord.coloring.skeletons import Layout, Skeletons
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints, look_up
from taxcord.revision.groups import totals

# Past two clades of other taxa, a second origin is already the simpler story (Farris's test).
# Twice that leaves room for a wrong branch or two.
_FAR = 4


def part_far_leaves(skeletons: Skeletons, *, hard: bool, uncontested_too: bool) -> Ints | None:
    """By leaf, a color for each fragment; None if no taxon is parted. The farthest go first.

    In (((f,G),g),(H,(I,(J,F)))) the clade f is named F. Cutting the one leaf g is the cheapest way
    to let F reach it, however large f is. But it is f that is out of place: F passes five clades
    of other taxa to hold together, and G only one.
    """
    layout = skeletons.layout
    passed = _clades_passed(layout)
    least = _FAR << int(passed.max(initial=0) // _FAR).bit_length()
    while (least := least // 2) >= _FAR:
        far = (passed >= least) & (layout.parent >= 0)
        if far.any() and not uncontested_too:
            far &= layout.contested(hard=hard)
        if far.any():
            layout = _without_loose_ends(layout, ~far)
    if layout is skeletons.layout:
        return None
    is_top = layout.parent < 0
    fragments = np.where(is_top, np.cumsum(is_top) - 1, -1).astype(np.int32)
    tree_loops.inherit(layout.parent, fragments)
    return look_up(fragments, skeletons.clump)


def _clades_passed(layout: Layout) -> Ints:
    """By skeleton edge. The two edges at the top of a skeleton are one path."""
    forks = (layout.count_by_site(layout.site_parent[layout.site_parent >= 0]) > 1).astype(np.int32)
    tree_loops.count_down(layout.site_parent, forks)
    hanging, above = layout.parent >= 0, layout.parent
    passed = np.where(
        hanging, forks[layout.site_parent[layout.site]] - forks[layout.site[above]], 0
    )
    children = totals(above, None, len(above))
    at_top = hanging & ~hanging[above] & (children[above] == 2)
    passed[at_top] = totals(above, passed.astype(np.float64), len(above))[above[at_top]]
    return passed.astype(np.int32)


def _without_loose_ends(layout: Layout, stays: Flags) -> Layout:
    """A top that has lost all edges but one joins nothing, so that edge goes too."""
    parent = np.where(stays, layout.parent, np.int32(-1))
    had, has = (totals(above, None, len(parent)) for above in (layout.parent, parent))
    loose = (parent < 0) & (has == 1) & (had > 1)
    return replace(layout, parent=np.where(np.append(loose, False)[parent], np.int32(-1), parent))
