"""Taxa that a pruning loses, and how to make it spare those of one rank.

To spare them, leaves get *delegates*: items with the same place in the skeletons, each worth more
than all leaves together. One more rank, made up for the purpose, lets only one delegate of each
taxon stay. The heaviest answer then has as many taxa as can be, and then the most leaves.
"""

from dataclasses import replace

import numpy as np

from taxcord.coloring.skeletons import Layout
from taxcord.cut.all_ranks.joint import starts_of_runs
from taxcord.cut.all_ranks.solve import Effort, Items, Selection, solve_all_ranks
from taxcord.cut.deadline import Deadline
from taxcord.model.arrays import Flags, Ints, look_up, where
from taxcord.model.taxonomy import Rank

_EXACT_TOTAL = 2.0**52  # whole numbers add up exactly to twice this


def lost_taxa(rank: Rank, removed: Flags) -> Ints:
    """The colors that have leaves, all of them removed."""
    kept = np.bincount(rank.colors[~removed] + 1, minlength=len(rank.taxon_names) + 1)[1:]
    return where((rank.sizes() > 0) & (kept == 0))


def spare_taxa(leaves: Items, rank: Rank, effort: Effort, at_most: float) -> tuple[Selection, int]:
    """Keep the most taxa, and then the most weight. The bound is for keeping as many taxa.

    Also returns a lower bound on the number of taxa that are lost.
    """
    brief, count = replace(effort, is_brief=True), len(leaves.weight)
    plain = solve_all_ranks(leaves, brief, at_most)
    if (
        not len(lost_taxa(rank, ~plain.kept))
        and leaves.weight[plain.kept].sum() == plain.upper_bound
    ):
        return plain, 0

    leaves = _starting_from(plain, leaves)
    items, bonus = _with_delegates(leaves, rank.colors)
    if effort.deadline:  # Leave some time for the last step.
        effort = replace(effort, deadline=Deadline(0.8 * effort.deadline.seconds_left()))
    found = solve_all_ranks(items, effort)
    bonuses = bonus * int(found.kept[count:].sum())
    best = Selection(found.obstacle[:count], min(plain.upper_bound, found.upper_bound - bonuses))
    in_doubt = int((found.upper_bound - bonuses) // bonus)
    fewest_lost = max(0, len(lost_taxa(rank, ~best.kept)) - in_doubt)
    if leaves.weight[best.kept].sum() < best.upper_bound:
        # Beside the delegates the search hardly feels single leaves, so it now does without them.
        required = leaves.required | _one_of_each(best.kept, rank.colors, leaves)
        lighter = solve_all_ranks(replace(_starting_from(best, leaves), required=required), brief)
        best = replace(lighter, upper_bound=best.upper_bound)
    return best, fewest_lost


def _starting_from(answer: Selection, leaves: Items) -> Items:
    return replace(leaves, priority=leaves.priority + answer.kept * leaves.priority.max())


def _one_of_each(kept: Flags, colors: Ints, leaves: Items) -> Flags:
    """Of each color, the kept leaf with the highest priority."""
    order = where(kept & (colors >= 0))
    order = order[np.argsort(-leaves.priority[order], kind="stable")]
    chosen = np.zeros(len(kept), np.bool_)
    chosen[order[np.unique(colors[order], return_index=True)[1]]] = True
    return chosen


def _with_delegates(leaves: Items, colors: Ints) -> tuple[Items, float]:
    """The leaves and then their delegates, and the weight of each of those."""
    matters = np.ones(leaves.nodes.shape, np.bool_)
    if not leaves.reading.strong:
        # The only leaf of a taxon is convex anywhere, and so are the taxa within that one.
        for rank, layout in enumerate(leaves.layouts):
            matters[:, rank] = ~_lies_within(look_up(layout.color, leaves.nodes[:, rank]), colors)
    sent = _who_needs_delegates(leaves, colors, matters)
    own_node = np.arange(len(sent), dtype=np.int32)
    apart = np.full(len(sent), -1, np.int32)  # Without edges, a piece is a single node.
    bonus = min(float(leaves.weight.sum()) + 1, _EXACT_TOTAL // max(len(sent), 1))
    nodes = np.concatenate([leaves.nodes, np.where(matters[sent], leaves.nodes[sent], -1)])
    items = Items(
        (*leaves.layouts, Layout(apart, own_node, apart, colors[sent])),
        leaves.reading,
        np.column_stack([nodes, np.append(np.full(len(colors), -1, np.int32), own_node)]),
        np.append(leaves.weight, np.full(len(sent), bonus)),
        np.append(leaves.required, np.zeros(len(sent), np.bool_)),
        np.append(leaves.priority, leaves.priority[sent] + leaves.priority.max()),
    )
    return items, bonus


def _who_needs_delegates(leaves: Items, colors: Ints, matters: Flags) -> Ints:
    """One leaf for each way in which a taxon could stay, unless it is sure to.

    Two like delegates could each stay by half in the relaxation, and so weaken the bound.
    """
    joint, fate = leaves.join()
    uncontested = np.full((2, len(leaves.layouts)), -1, np.int32)  # for the negative fates
    places = np.where(matters, np.concatenate([joint.bundles.nodes, uncontested])[fate], -1)
    is_safe = np.isin(colors, colors[(places.max(axis=1) < 0) | leaves.required])
    rows = np.column_stack([colors, places])
    sent = where(starts_of_runs(rows) & (colors >= 0) & ~is_safe)
    return np.sort(sent[np.unique(rows[sent], axis=0, return_index=True)[1]])


def _lies_within(inner: Ints, outer: Ints) -> Flags:
    """By leaf: whether all leaves of its inner color have the same outer color."""
    some = np.empty(inner.max() + 2, np.int32)
    some[inner] = outer
    return ~np.isin(inner, inner[some[inner] != outer])
