"""A taxon is known by its lineage: one name under two different named parents is two taxa.

Ranks are settled from the top, so the parents are already told apart. Here a taxon is one number
over all ranks, and those of lower ranks are larger.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter

import numpy as np

from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.read.lineages import homonym_loops

_NO_PARENT = -1


@dataclass(frozen=True, eq=False)
class Homonyms:
    """What became of the names of one rank that have several meanings."""

    rank: Rank  # as settled
    name_colors: Ints  # by color: the color that the name had before
    undecided_rows: Ints  # whose lineage fits several of the meanings; left uncolored
    undecided_names: Ints  # by undecided row: one color of its name


@dataclass(eq=False)
class _Ancestry:
    firsts: list[int] = field(default_factory=lambda: [0])  # by rank: its first taxon
    parents: list[Ints] = field(default_factory=list)  # by rank and color
    pieced: dict[int, dict[int, int]] = field(default_factory=dict)  # from rows with other gaps

    def lineage(self, taxon: int) -> dict[int, int]:
        """A taxon and its ancestors, by rank."""
        lineage: dict[int, int] = {}
        while taxon != _NO_PARENT:
            level = bisect_right(self.firsts, taxon) - 1
            lineage[level] = taxon
            if taxon in self.pieced:
                return lineage | self.pieced[taxon]
            taxon = int(self.parents[level][taxon - self.firsts[level]])
        return lineage


def split_homonyms(ranks: Sequence[Rank]) -> tuple[list[Rank], list[Homonyms]]:
    settled, found, ancestry = [], [], _Ancestry()
    nearest = np.full(len(ranks[0].colors) if ranks else 0, _NO_PARENT, np.int32)
    for rank in ranks:
        parents = np.full(len(rank.taxon_names), _NO_PARENT, np.int32)
        counts = np.zeros(len(parents) + 1, np.uint8)  # the last is for uncolored rows
        homonym_loops.count_parents(rank.colors, nearest, parents, counts)
        if (counts > 1).any():
            homonyms, parents = _split(
                rank, where((counts > 1)[rank.colors]), nearest, parents, ancestry
            )
            rank = homonyms.rank
            found.append(homonyms)
        settled.append(rank)
        np.add(rank.colors, ancestry.firsts[-1], out=nearest, where=rank.colors != UNCOLORED)
        ancestry.firsts.append(ancestry.firsts[-1] + len(parents))
        ancestry.parents.append(parents)
    return settled, found


def _split(
    rank: Rank, rows: Ints, nearest: Ints, parents: Ints, ancestry: _Ancestry
) -> tuple[Homonyms, Ints]:
    """Settle the rows of names that have several parents. Returns the new parents too."""
    count, base = len(parents), ancestry.firsts[-1]
    # A use is a name under one parent. Those of one name come together, the lowest parent first.
    uses, use_of_row = np.unique(
        rank.colors[rows].astype(np.int64) * (base + 1) + (base - 1 - nearest[rows]),
        return_inverse=True,
    )
    names, above = (uses // (base + 1)).astype(np.int32), base - 1 - uses % (base + 1)
    leaders, pieced = _group_uses(names, above, ancestry)
    added = where((leaders == np.arange(len(uses))) & (np.diff(names, prepend=-1) == 0))
    use_colors = names.copy()
    use_colors[added] = count + np.arange(len(added))
    colors = rank.colors.copy()
    colors[rows] = look_up(use_colors, leaders)[use_of_row]
    name_colors = np.append(np.arange(count, dtype=np.int32), names[added])
    parents, leading = parents[name_colors], leaders[leaders >= 0]
    parents[use_colors[leading]] = above[leading]
    ancestry.pieced.update({base + int(use_colors[use]): line for use, line in pieced.items()})
    undecided = rows[colors[rows] == UNCOLORED]
    settled = Rank(rank.name, colors, rank.taxon_names.take(name_colors))
    return Homonyms(settled, name_colors, undecided, rank.colors[undecided]), parents


def _group_uses(
    names: Ints, above: Ints, ancestry: _Ancestry
) -> tuple[Ints, dict[int, dict[int, int]]]:
    """For each use, the first use of the same taxon, or -1 if it could be one of several taxa.

    Also the lineage of each taxon that has several uses, by the first of them.
    """
    leaders, pieced = np.arange(len(names), dtype=np.int32), {}
    levels = np.searchsorted(ancestry.firsts, above, side="right")
    # Parents of one rank differ outright, so only names with a gap above them need a closer look.
    gapped = names[1:][(np.diff(names) == 0) & (np.diff(levels) != 0)]
    uses = where(np.isin(names, gapped))
    table = zip(*(array.tolist() for array in (names[uses], levels[uses], uses)), strict=True)
    for _, of_name in groupby(table, itemgetter(0)):
        taxa: dict[int, dict[int, int]] = {}
        for _, of_level in groupby(of_name, itemgetter(1)):
            lower = list(taxa.items())
            for _, _, use in of_level:
                lineage = ancestry.lineage(int(above[use]))
                fitting = [first for first, other in lower if _agree(lineage, other)]
                if not fitting:
                    taxa[use] = lineage
                elif len(fitting) > 1:
                    leaders[use] = -1
                else:
                    leaders[use] = fitting[0]
                    taxa[fitting[0]].update(lineage)
                    pieced[fitting[0]] = taxa[fitting[0]]
    return leaders, pieced


def _agree(lineage: dict[int, int], other: dict[int, int]) -> bool:
    return all(other.get(level, taxon) == taxon for level, taxon in lineage.items())
