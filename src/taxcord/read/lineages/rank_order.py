"""The order of columns of ranks, from their names or else from how their taxa nest."""

from itertools import pairwise

import numpy as np

from taxcord.model.taxonomy import Rank
from taxcord.read.lineages.placeholders import part_placeholders
from taxcord.read.lineages.rank_names import (
    LOOSE_RANKS,
    place_of,
    standard_rank,
)

_MOST_MIXING = 0.25


def general_first(ranks: list[Rank], by_data: bool) -> list[Rank]:
    """Well-known ranks in their usual order; with others among them, as given or reversed."""
    places = [place for rank in ranks if (place := place_of(rank.name)) is not None]
    loose = any(standard_rank(rank.name) in LOOSE_RANKS for rank in ranks)
    firm = [
        p for r in ranks if standard_rank(r.name) not in LOOSE_RANKS and (p := place_of(r.name))
    ]
    if len(places) == len(ranks) and not (loose and firm in (sorted(firm), sorted(firm)[::-1])):
        return sorted(ranks, key=lambda rank: place_of(rank.name) or 0)
    if len(firm) > 1 and firm == sorted(firm):
        return ranks
    if len(firm) > 1 and firm == sorted(firm, reverse=True):
        return ranks[::-1]
    if not by_data:
        return ranks
    ranks = sorted(ranks, key=_mean_size, reverse=True) if len(firm) > 1 else ranks
    pairs = list(pairwise(ranks))
    if sum(_mixing(a, b) for a, b in pairs) < sum(_mixing(b, a) for a, b in pairs):
        return ranks[::-1]
    return ranks


def are_nested(ranks: list[Rank]) -> bool:
    """Whether each rank mostly refines the one before it."""
    return all(_mixing(lower, upper) <= _MOST_MIXING for upper, lower in pairwise(ranks))


def _mean_size(rank: Rank) -> float:
    return float(rank.sizes().sum() / max(len(rank.taxon_names), 1))


def _mixing(lower: Rank, upper: Rank) -> float:
    """The share of rows that lie outside the commonest parent of their taxon."""
    lower, upper = (part_placeholders(rank, (), ())[0] for rank in (lower, upper))
    both = (lower.colors >= 0) & (upper.colors >= 0)
    base = len(upper.taxon_names) + 1
    pairs, sizes = np.unique(
        lower.colors[both].astype(np.int64) * base + upper.colors[both], return_counts=True
    )
    largest = np.zeros(len(lower.taxon_names), np.int64)
    np.maximum.at(largest, pairs // base, sizes)
    return float(1 - largest.sum() / both.sum()) if both.any() else 0.0
