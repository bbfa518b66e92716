"""The tables of a check: cut leaves, tied leaves and taxa."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from taxcord.coloring.standing import Standings
from taxcord.concordance.replicates import Shares
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.arrays import Flags, where
from taxcord.model.parents import parent_names
from taxcord.write.results.check_summary import further_parts
from taxcord.write.tsv import format_tsv

LEAF_COLUMNS = ("leaf", "rank", "taxon", "status", "conflicts_with")
TAXON_COLUMNS = (
    *("rank", "taxon", "size", "kept", "cut", "convex", "forced", "tied", "parent"),
    *("standing", "parts", "encloses", "conflict_support"),
)

Table = tuple[Sequence[str], Iterable[Sequence[Any]]]


def cut_leaf_table(discord: Discord, shares: Shares) -> Table:
    by_rank = (leaf_rows(found, where(found.subcoloring.cut).tolist()) for found in discord.ranks)
    return _with_shares(LEAF_COLUMNS, chain.from_iterable(by_rank), shares)


def _with_shares(columns: Sequence[str], rows: Iterable[Sequence[Any]], shares: Shares) -> Table:
    if not shares:
        return columns, rows
    return (*columns, "replicates"), ((*row, shares[row[1]][row[0]]) for row in rows)


def format_ties(discord: Discord, shares: Shares) -> str:
    """Every leaf that may be cut and may be kept, and whether this optimum cuts it."""
    rows = []
    for found in discord.ranks:
        if ties := found.subcoloring.ties:
            leaves = where(ties.tied | ties.undecided)
            is_cut = found.subcoloring.cut[leaves].tolist()
            rows += [(*row, cut) for row, cut in zip(leaf_rows(found, leaves), is_cut, strict=True)]
    return format_tsv(*_with_shares((*LEAF_COLUMNS, "cut"), rows, shares))


def leaf_rows(found: RankDiscord, leaves: Iterable[int]) -> Iterator[tuple[str, ...]]:
    rank, ties = found.rank, found.subcoloring.ties
    for leaf in leaves:
        status = "cut"
        if ties:
            status = "forced" if ties.forced[leaf] else "tied" if ties.tied[leaf] else "undecided"
        rivals = "; ".join(rank.taxon_names[color] for color in found.conflicts.get(leaf, ()))
        yield found.tree.leaf_names[leaf], rank.name, rank.taxon_of(leaf), status, rivals


def format_taxa(
    discord: Discord,
    standings: Sequence[Standings],
    grade: Callable[[Mapping[str, Any], int], str | None] | None = None,
) -> str:
    """`grade` makes a last column from a taxon's other cells and its color."""

    def rows() -> Iterator[tuple[Any, ...]]:
        for found, standing in zip(discord.ranks, standings, strict=True):
            colors = where(found.rank.sizes() > 0).tolist()
            for color, row in zip(colors, taxon_rows(discord, found, standing), strict=True):
                last = [grade(dict(zip(TAXON_COLUMNS, row, strict=True)), color)] if grade else []
                yield *row[:-2], "; ".join(row[-2]), row[-1], *last

    return format_tsv((*TAXON_COLUMNS, *["grade"] * bool(grade)), rows())


def format_splits(discord: Discord) -> str:
    """Every leaf of a further part. The heaviest part of a taxon would be number 1."""
    rows = []
    for found in discord.ranks:
        numbers: Counter[str] = Counter()
        for taxon, leaves in further_parts(found):
            numbers[taxon] += 1
            rows += [(leaf, found.rank.name, taxon, numbers[taxon] + 1) for leaf in leaves]
    return format_tsv(("leaf", "rank", "taxon", "part"), rows)


def taxon_rows(
    discord: Discord, found: RankDiscord, standings: Standings
) -> Iterator[tuple[Any, ...]]:
    ranks = discord.dataset.taxonomy.ranks
    rank, ties, sizes = found.rank, found.subcoloring.ties, found.rank.sizes()
    present = where(sizes > 0)

    def count(leaves: Flags) -> list[int]:
        counts: list[int] = np.bincount(rank.colors[leaves], minlength=len(sizes))[present].tolist()
        return counts

    unknown = [None] * len(present)
    parents, words = parent_names(rank, ranks[: ranks.index(rank)]), standings.words()
    names, enclosed = rank.taxon_names.tolist(), standings.enclosed()
    return zip(
        [rank.name] * len(present),
        rank.taxon_names.take(present).tolist(),
        sizes[present].tolist(),
        count((rank.colors >= 0) & ~found.subcoloring.cut),
        count(found.subcoloring.cut),
        found.convex_colors[present].tolist(),
        count(ties.forced) if ties else unknown,
        count(ties.tied) if ties else unknown,
        [parents[color] for color in present.tolist()],
        [words[color] for color in present.tolist()],
        standings.gains[present].tolist(),
        [tuple(names[other] for other in enclosed.get(color, ())) for color in present.tolist()],
        [None if math.isnan(value) else value for value in standings.support[present].tolist()],
        strict=True,
    )
