"""A taxonomy before and after its changes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Ints, Offsets, look_up, where
from taxcord.model.taxonomy import Rank, Taxonomy, without_leaves
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Contradiction
from taxcord.repair.destinations import Destinations


@dataclass(frozen=True, eq=False)
class Trail:
    """What the changes did to which rows."""

    dropped: Flags  # by row
    reached: list[tuple[Change, Ints]] = field(default_factory=list)  # in the order made
    # Rows that left a lower taxon behind, and so have no name at this depth.
    unnamed: list[tuple[Change, int, Ints]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Curated:
    before: Taxonomy  # each leaf under its own name and each row off the tree, in the input's order
    taxonomy: Taxonomy  # the same rows afterwards, the dropped ones too; old taxa keep their colors
    source_rows: Ints  # by row: its row in `Dataset.source_taxonomy`, or -1
    leaf_rows: Ints  # by leaf: its row
    changed: Flags  # by row: it has another lineage
    trail: Trail
    contradictions: Sequence[Contradiction]

    @property
    def dropped(self) -> Flags:
        return self.trail.dropped

    def without_dropped_labels(self) -> Taxonomy:
        """All rows, for a table that must still fit the tree."""
        ranks = self.taxonomy.ranks
        blanked = (replace(one, colors=without_leaves(one.colors, self.dropped)) for one in ranks)
        return replace(self.taxonomy, ranks=tuple(blanked))

    @cached_property
    def causes(self) -> dict[int, list[Change]]:
        """The changes behind each row that is changed or dropped."""
        causes, touched = defaultdict(list), self.changed | self.dropped
        for change, rows in self.trail.reached:
            for row in rows[touched[rows]].tolist():
                causes[row].append(change)
        return dict(sorted(causes.items()))


def finish(
    catalog: Catalog,
    destinations: Destinations,
    colors: Ints,
    trail: Trail,
    contradictions: Sequence[Contradiction],
) -> Curated:
    """A row that no change has reached keeps the gaps in its lineage."""
    before, ranks = catalog.taxonomy, []
    reached, changed = np.zeros((2, len(trail.dropped)), np.bool_)
    for change, rows in trail.reached:
        reached[rows] |= change.action != "drop"
    parents = np.full(len(changed), -1, np.int64)
    for depth, old in enumerate(before.ranks):
        rank = destinations.rank_with(depth, np.where(reached, colors[depth], old.colors))
        if trail.reached:
            names = rank.taxon_names.factorize()[0]
            if rank.taxon_ids is None:
                rank = _unite_twins(rank, names, parents, changed)
            changed |= look_up(names, rank.colors) != look_up(names, old.colors)
            parents = _lowest_so_far(parents, rank, depth)
        ranks.append(rank)
    after = replace(before, ranks=tuple(ranks))
    return Curated(
        before, after, catalog.source_rows, catalog.leaf_rows, changed, trail, contradictions
    )


def _lowest_so_far(parents: Offsets, rank: Rank, depth: int) -> Offsets:
    """By row, a number for its taxon at this rank, or else the one that `parents` has."""
    return np.where(rank.colors >= 0, rank.colors.astype(np.int64) + (depth << 32), parents)


def _unite_twins(rank: Rank, names: Ints, parents: Offsets, moved: Flags) -> Rank:
    """Taxa of one name that have come under one parent are one taxon, as they are when read."""
    shared = np.append(np.bincount(names)[names] > 1, False)
    rows = where(shared[rank.colors])
    if not moved[rows].any():
        return rank
    rows = rows[np.argsort(moved[rows], kind="stable")]
    keys = np.array([names[rank.colors[rows]], parents[rows]])
    _, firsts, twins = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    colors = rank.colors.copy()
    colors[rows[moved[rows]]] = rank.colors[rows[firsts[twins.ravel()]]][moved[rows]]
    return replace(rank, colors=colors)
