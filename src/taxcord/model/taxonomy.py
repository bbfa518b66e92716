"""A taxonomy as one array of taxon numbers per rank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from taxcord.model.arrays import Flags, Indices, Ints, look_up
from taxcord.model.texts import Texts
from taxcord.model.tree_loops import tally

UNCOLORED = -1


def without_leaves(colors: Ints, leaves: Flags) -> Ints:
    """The coloring with these leaves uncolored."""
    # UNCOLORED has all bits set, and this is several times as fast as `np.where`.
    return colors | np.negative(leaves, dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Rank:
    """The taxa of one rank. A taxon's number is its color.

    Two taxa may share a name (homonyms), and a taxon may have no row.
    """

    name: str
    colors: Ints  # by row; UNCOLORED where the row has no taxon at this rank
    taxon_names: Texts  # by color
    taxon_ids: Texts | None = None  # by color, where the source has tax ids

    def sizes(self) -> Ints:
        """The number of rows of each color."""
        return tally(np.asarray(self.colors, np.int32), len(self.taxon_names))

    def taxon_of(self, row: int) -> str:
        """The name of a row's taxon, empty if it has none."""
        color = self.colors[row]
        return "" if color == UNCOLORED else self.taxon_names[color]


def overlay(rank: Rank, other: Rank, rows: Flags) -> Rank:
    """The rank in which these rows have their taxa of `other`, as further taxa."""
    colors = np.where(rows, other.colors + np.int32(len(rank.taxon_names)), rank.colors)
    ids = (
        rank.taxon_ids and other.taxon_ids and Texts.concatenate([rank.taxon_ids, other.taxon_ids])
    )
    return Rank(rank.name, colors, Texts.concatenate([rank.taxon_names, other.taxon_names]), ids)


@dataclass(frozen=True, eq=False)
class Taxonomy:
    """Named rows with their lineages. Ranks run from general to specific."""

    row_names: Texts
    ranks: tuple[Rank, ...]

    def lineage(self, row: int) -> tuple[str, ...]:
        return tuple(rank.taxon_of(row) for rank in self.ranks)

    def take(self, rows: Indices, row_names: Texts) -> "Taxonomy":
        """The given rows under new names. Row -1 has no taxon at any rank."""
        ranks = (replace(rank, colors=look_up(rank.colors, rows)) for rank in self.ranks)
        return Taxonomy(row_names, tuple(ranks))


def fill_gaps(ranks: Sequence[Rank]) -> list[Ints]:
    """A lineage that skips a rank takes the taxon that all other rows of a lower taxon have."""
    filled = [rank.colors for rank in ranks]
    for depth in reversed(range(len(ranks) - 1)):
        for lower in filled[depth + 1 :] if filled[depth].min(initial=0) < 0 else ():
            colors = filled[depth]
            if (gaps := (colors < 0) & (lower >= 0)).any():
                known = (colors >= 0) & (lower >= 0)
                parents = np.full(lower.max() + 1, UNCOLORED, np.int32)
                parents[lower[known]] = colors[known]
                parents[lower[known & (parents[lower] != colors)]] = UNCOLORED
                filled[depth] = np.where(gaps, parents[lower], colors)
    return filled
