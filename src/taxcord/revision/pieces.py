"""Take the taxa of one rank apart into pieces that agree with the tree."""

from dataclasses import dataclass, replace

import numpy as np

from taxcord.coloring.skeletons import Skeletons, build_skeletons
from taxcord.coloring.spans import skeletons_are_convex
from taxcord.cut.answers import Settings, Subcoloring
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.revision.draft import Draft
from taxcord.revision.far import part_far_leaves
from taxcord.revision.groups import highest, totals

_OUTLYING = 0.25  # of its weight; not 0, or one stray could break up a large part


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
    far = None
    if not settings.reading.strong:
        far = part_far_leaves(skeletons, hard=settings.reading.hard, convex_too=part_all_far)
    if far is not None:
        skeletons = build_skeletons(tree, far)
    is_whole = far is None and not detached.any()
    if is_whole and skeletons_are_convex(skeletons.layout, settings.reading):
        return None
    solved = _solve(draft, depth, skeletons, settings)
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


def _solve(draft: Draft, depth: int, skeletons: Skeletons, settings: Settings) -> Subcoloring:
    """The cheapest repair; and again, if need be, with the outlying parts of taxa counting less.

    Those lose their name in any case. So where old labels of a large genus lie among the leaves of
    a small one, it is they that should go, even if they are more.
    """
    dataset = draft.dataset
    solved = solve(skeletons, settings, dataset.weights, None, dataset.tree, dataset.protected)
    assert solved.parts is not None
    parts, count = solved.parts.colors, len(solved.parts.taxa)
    taxa = highest(parts, draft.colors[depth], count)
    order = np.lexsort((-totals(parts, draft.own_weights(depth), count), taxa))
    outlying = np.append(np.ones(count, np.bool_), False)
    outlying[order[np.diff(taxa[order], prepend=-2) != 0]] = False
    if not (outlying[parts].any() and (solved.cut & ~outlying[parts]).any()):
        return solved
    weights = np.where(outlying[parts], _OUTLYING * draft.weights, draft.weights)
    skeletons = build_skeletons(draft.tree, parts)
    again = solve(skeletons, settings, weights, None, dataset.tree, dataset.protected)
    return replace(again, optimal=again.optimal and solved.optimal)
