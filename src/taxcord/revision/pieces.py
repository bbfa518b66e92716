"""Take the taxa of one rank apart into pieces that agree with the tree."""

from dataclasses import dataclass, replace

import numpy as np

from taxcord.coloring.skeletons import Layout, build_skeletons
from taxcord.coloring.spans import skeletons_are_convex
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints, look_up, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.revision.draft import Draft
from taxcord.revision.groups import highest, totals

# Past two clades of other taxa, a second origin is already the simpler story (Farris's test).
# Twice that leaves room for a wrong branch or two.
_FAR = 4


@dataclass(frozen=True, eq=False)
class Pieces:
    labels: Ints  # by leaf: its piece, or -1
    taxa: Ints  # by piece: its color
    is_cut: Flags  # by piece
    is_anchor: Flags  # by piece
    tied: Flags  # by leaf: another repair of the same cost treats it otherwise
    proven: bool


def find_pieces(
    draft: Draft, depth: int, settings: Settings, detached: Flags, *, part_all_far: bool
) -> Pieces | None:
    """None if each taxon is one piece. The `detached` leaves count as cut."""
    assert settings.split_cost is not None
    tree, colors = draft.tree, draft.judged(depth)
    detached = detached & (colors >= 0)
    skeletons = build_skeletons(tree, without_leaves(colors, detached))
    fragments = skeletons.colors
    if not settings.reading.strong:
        broken = _break_far_edges(skeletons.layout, settings.reading.hard, part_all_far)
        if broken is not skeletons.layout:
            tops = np.where(broken.parent < 0, np.cumsum(broken.parent < 0) - 1, -1)
            tree_loops.inherit(broken.parent, tops := tops.astype(np.int32))
            skeletons = build_skeletons(tree, look_up(tops, skeletons.clump))
    is_whole = skeletons.colors is fragments and not detached.any()
    if is_whole and skeletons_are_convex(skeletons.layout, settings.reading):
        return None
    dataset = draft.dataset
    solved = solve(skeletons, settings, dataset.weights, None, dataset.tree, dataset.protected)
    assert solved.parts is not None
    cut = solved.cut | detached
    labels = without_leaves(solved.parts.colors, cut)
    kept_count = len(solved.parts.taxa)
    joints = tree.nearest_marked(tree.count_below(labels >= 0) > 0)[tree.leaves[cut]]
    groups = np.unique(joints.astype(np.int64) << 32 | colors[cut], return_inverse=True)[1]
    labels[cut] = kept_count + groups
    count = int(labels.max()) + 1
    taxa, weights = highest(labels, colors, count), totals(labels, draft.weights, count)
    is_cut = np.arange(count) >= kept_count
    kept = where(~is_cut & (taxa != UNCOLORED))
    kept = kept[np.lexsort((-weights[kept], taxa[kept]))]
    is_anchor = ~is_cut & (weights > settings.split_cost)
    is_anchor[kept[np.diff(taxa[kept], prepend=-1) != 0]] = True
    tied = solved.ties.tied if solved.ties else np.zeros(len(colors), np.bool_)
    return Pieces(labels, taxa, is_cut, is_anchor, tied, solved.optimal)


def _break_far_edges(layout: Layout, hard: bool, uncontested_too: bool) -> Layout:
    """Part the taxa that are in conflict where they reach across many others, the farthest first.

    In (((f,G),g),(H,(I,(J,F)))) the clade f is named F. Cutting the one leaf g is the cheapest way
    to let F reach it, however large f is. But it is f that is out of place: F passes five clades
    of other taxa to hold together, and G only one.
    """
    passed = _clades_passed(layout)
    least = _FAR << int(passed.max(initial=0) // _FAR).bit_length()
    while (least := least // 2) >= _FAR:
        far = (passed >= least) & (layout.parent >= 0)
        if far.any() and not uncontested_too:
            far &= layout.contested(hard=hard)
        if far.any():
            layout = _without_loose_ends(layout, ~far)
    return layout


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
