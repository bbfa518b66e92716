"""Take the taxa of one rank apart into pieces that agree with the tree."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import skeletons_are_convex
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, Floats, Ints, look_up, where
from taxcord.model.taxonomy import without_leaves
from taxcord.repair.groups import best_of_each, highest, totals
from taxcord.repair.taxa.draft import Draft
from taxcord.repair.taxa.measures.far import FAR, clades_to_center, part_far_leaves

# What a leaf counts, by the clades of others between it and the center of its taxon: a half for
# every two. It never falls to 0, or one stray could break up a large part.
_SHARES = np.array([1, 0.75, 0.5, 0.375, 0.25])
_STEPS = 64  # to which the cost of a move is rounded, so that sums are exact


@dataclass(frozen=True, eq=False)
class Pieces:
    labels: Ints  # by leaf: its piece, or -1
    taxa: Ints  # by piece: its color
    is_cut: Flags  # by piece
    is_anchor: Flags  # by piece
    tied: Flags  # by leaf: another repair of the same cost treats it otherwise
    proven: bool


@dataclass(frozen=True, eq=False)
class _Repair:
    """By leaf."""

    parts: Ints  # a cut leaf has the heaviest part of its taxon
    cut: Flags
    tied: Flags
    proven: bool


def find_pieces(
    draft: Draft, depth: int, settings: Settings, detached: Flags, goal: Reading
) -> Pieces | None:
    """None if the rank meets the `goal` as it is. The `detached` leaves count as cut."""
    assert settings.split_cost is not None
    tree, colors = draft.tree, draft.judged(depth)
    detached = detached & (colors >= 0)
    skeletons = build_skeletons(tree, without_leaves(colors, detached))
    if not detached.any() and skeletons_are_convex(skeletons.layout, goal):
        return None
    far = None
    if not settings.reading.strong:
        far = part_far_leaves(skeletons, any_clade=depth < draft.genus_depth)
    repair = _repair(draft, depth, skeletons.colors if far is None else far, settings)
    cut, kept_count = repair.cut | detached, int(repair.parts.max()) + 1
    labels = without_leaves(repair.parts, cut)
    joints = tree.nearest_marked(tree.count_below(labels >= 0) > 0)[tree.leaves[cut]]
    groups = np.unique(joints.astype(np.int64) << 32 | colors[cut], return_inverse=True)[1]
    labels[cut] = kept_count + groups
    count = int(labels.max()) + 1
    taxa, weights = highest(labels, colors, count), totals(labels, draft.weights, count)
    is_cut = np.arange(count) >= kept_count
    is_anchor = ~is_cut & (weights > settings.split_cost)
    is_anchor[best_of_each(without_leaves(taxa, is_cut), weights)] = True
    return Pieces(labels, taxa, is_cut, is_anchor, repair.tied, repair.proven)


def _repair(draft: Draft, depth: int, colors: Ints, settings: Settings) -> _Repair:
    """The cheapest repair; and again, if need be, with the outlying leaves of taxa counting less.

    Those are the further parts, which lose the name in any case, and the leaves far from the
    center of their taxon. So where old labels of a large genus lie among the leaves of a small
    one, it is they that go, even if they are more.
    """
    # A lower taxon that was just split off has its parents only from the name that it has lost.
    depths, units = draft.units(depth)
    given = np.array([len(rank.taxon_names) for rank in draft.dataset.taxonomy.ranks])
    is_new = units >= given[depths]
    first = _solve(draft, depth, colors, _SHARES[FAR * is_new], settings)
    if not first.cut.any():
        return first
    count = int(first.parts.max()) + 1
    taxa = highest(first.parts, draft.colors[depth], count)
    is_further = np.append(np.ones(count, np.bool_), False)
    is_further[best_of_each(taxa, totals(first.parts, draft.own_weights(depth), count))] = False
    skeletons = build_skeletons(draft.tree, first.parts)
    way = np.minimum(clades_to_center(skeletons, any_clade=depth < draft.genus_depth), FAR)
    way[is_further[first.parts] | is_new] = FAR
    if not way.any():
        return first
    second = _solve(draft, depth, first.parts, _SHARES[way], settings)
    return _Repair(second.parts, second.cut, second.tied, first.proven and second.proven)


def _solve(draft: Draft, depth: int, colors: Ints, shares: Floats, settings: Settings) -> _Repair:
    """Above genus a clade of one lower taxon stands as one leaf, since one change can move it."""
    tree, weights, protected = draft.tree, draft.weights, draft.protected
    delegates = np.arange(len(colors), dtype=np.int32)
    if depth < draft.genus_depth:
        assert settings.split_cost is not None
        units = without_leaves(draft.unit_numbers(depth), colors < 0)
        clumps = build_skeletons(tree, units).clump
        count = int(clumps.max()) + 1
        delegates = np.where(
            clumps < 0, delegates, look_up(highest(clumps, delegates, count), clumps)
        )
        costs = _cost_of_move(totals(clumps, weights, count), settings.split_cost)
        weights = np.append(costs, 1)[clumps]
        protected = np.append(totals(clumps, protected, count) > 0, False)[clumps]
    standing = where(delegates == np.arange(len(colors)))
    shown = np.full(len(colors), -1, np.int32)
    shown[standing] = colors[standing]
    skeletons = build_skeletons(tree, shown)
    guarded = protected if protected.any() else None
    solved = solve(skeletons, settings, weights * shares, None, draft.dataset.tree, guarded)
    assert solved.parts is not None
    tied = solved.ties.tied if solved.ties else np.zeros(len(colors), np.bool_)
    by_leaf = solved.parts.colors[delegates], solved.cut[delegates], tied[delegates]
    return _Repair(*by_leaf, solved.optimal)


def _cost_of_move(weights: Floats, split_cost: float) -> Floats:
    """X w / (w + X - 1): 1 for one leaf, and rising towards the cost X of a split.

    A move is one change, as a split is. Between the two, it spares the more leaves a new name.
    """
    if split_cost <= 1:
        return weights
    costs = np.round(_STEPS * split_cost * weights / (weights + split_cost - 1)) / _STEPS
    return np.where(weights > 1, np.minimum(costs, weights), weights)
