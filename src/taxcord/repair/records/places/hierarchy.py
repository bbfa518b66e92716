"""A taxonomy as strictly nested taxa, without the gaps that real lineages have."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.taxonomy import UNCOLORED, Taxonomy, fill_gaps
from taxcord.model.tree_loops import tally


@dataclass(frozen=True, eq=False)
class Level:
    """One rank. Its taxa are whole lineages: a name under two parents is two taxa."""

    taxa: Ints  # by leaf; UNCOLORED where the lineage has ended
    parents: Ints  # by taxon: its taxon one level up, 0 at the top
    colors: Ints  # by taxon: its color at this rank; UNCOLORED if it stands in for a skipped rank
    # By taxon: its parent only stands in for it, so there is nothing to decide at this level.
    implied: Flags

    def count(self, counted: Flags) -> Ints:
        """By taxon, how many of the counted leaves it has. The last place, for UNCOLORED, has 0."""
        if 2 * np.count_nonzero(counted) > len(counted):
            return self.sizes - tally(self.taxa.compress(~counted), len(self.sizes))
        return tally(self.taxa.compress(counted), len(self.sizes))

    @cached_property
    def sizes(self) -> Ints:
        return tally(self.taxa, len(self.parents) + 1)


def nest(taxonomy: Taxonomy) -> tuple[Level, ...]:
    above = np.zeros(len(taxonomy.row_names), np.int32)
    levels, stand_ins = [], np.zeros(1, np.bool_)
    for rank, filled in zip(taxonomy.ranks, _with_stand_ins(taxonomy), strict=True):
        # Neighboring leaves mostly agree, so only the first of each run of them is looked up.
        starts = where(np.append(True, (filled[1:] != filled[:-1]) | (above[1:] != above[:-1])))
        named = filled[starts] >= 0
        rows = starts[named]
        keys = filled[rows].astype(np.int64) * len(above) + above[rows]
        _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
        by_run = np.full(len(starts), UNCOLORED, np.int32)
        by_run[named] = codes
        taxa = np.repeat(by_run, np.diff(starts, append=len(above)))
        colors = filled[rows[firsts]]
        colors[colors >= len(rank.taxon_names)] = UNCOLORED
        parents = above[rows[firsts]]
        levels.append(Level(taxa, parents, colors, stand_ins[parents]))
        above, stand_ins = taxa, colors < 0
    return tuple(levels)


def _with_stand_ins(taxonomy: Taxonomy) -> list[Ints]:
    """Where no row of a taxon names the rank above it, it gets a new color there."""
    filled = fill_gaps(taxonomy.ranks)
    for depth in reversed(range(len(filled) - 1)):
        colors, below = filled[depth : depth + 2]
        if (gaps := (colors < 0) & (below >= 0)).any():
            filled[depth] = np.where(gaps, below + len(taxonomy.ranks[depth].taxon_names), colors)
    return filled
