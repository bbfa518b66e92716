"""Taxa that a pruning loses, and how to make it spare those of one rank.

To spare them, each leaf gets a *delegate*: an item with the same place at every rank, which is
worth more than all leaves together. One more rank, made up for the purpose, lets only one delegate
of each taxon stay. The heaviest answer then has as many taxa as can be, and among those answers
the most leaves.
"""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.skeletons import Layout
from taxcord.cut.all_ranks.joint import starts_of_runs
from taxcord.cut.all_ranks.solve import Items
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.taxonomy import Rank

_EXACT_TOTAL = 2.0**52  # whole numbers add up exactly to twice this


def lost_taxa(rank: Rank, removed: Flags) -> Ints:
    """The colors that have leaves, all of them removed."""
    kept = np.bincount(rank.colors[~removed] + 1, minlength=len(rank.taxon_names) + 1)[1:]
    return where((rank.sizes() > 0) & (kept == 0))


@dataclass(frozen=True, eq=False)
class Delegates:
    items: Items  # the leaves, and then their delegates
    layout: Layout  # of the made-up rank
    bonus: float  # the weight of each


def add_delegates(leaves: Items, colors: Ints) -> Delegates:
    # Neighbors that are alike at every rank stay or go together, so one delegate serves them all.
    sent = where(starts_of_runs(np.column_stack([leaves.nodes, colors])) & (colors >= 0))
    own_node = np.arange(len(sent), dtype=np.int32)
    apart = np.full(len(sent), -1, np.int32)  # Without edges, a piece is a single node.
    most = _EXACT_TOTAL // max(len(sent), 1)
    bonus = min(float(leaves.weight.sum()) + 1, most)
    made_up = np.append(np.full(len(colors), -1, np.int32), own_node)
    items = Items(
        np.column_stack([np.concatenate([leaves.nodes, leaves.nodes[sent]]), made_up]),
        np.append(leaves.weight, np.full(len(sent), bonus)),
        np.append(leaves.required, np.zeros(len(sent), np.bool_)),
        np.append(leaves.priority, leaves.priority[sent] + leaves.priority.max()),
    )
    return Delegates(items, Layout(apart, own_node, apart, colors[sent]), bonus)
