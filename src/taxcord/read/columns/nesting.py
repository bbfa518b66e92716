"""How the taxa of columns nest, and the order of ranks that follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.rank_names import firm_place_of, place_of
from taxcord.model.taxonomy import Rank
from taxcord.read.lineages.placeholders import without_placeholders
from taxcord.read.lineages.ranks import keep_taxa, spread

_SAMPLE_ROWS = 20_000
# Homonyms and slips give a few hundredths; columns that have nothing to do with each other give 1.
_MOST_MIXING = 0.4
_MOST_STRAYS = 0.25


@dataclass(frozen=True)
class Overlap:
    """How the taxa of one column lie in those of another, in the rows that have both."""

    taxa: int
    parents: int
    shared: int  # taxa with several rows, which alone are evidence
    split: int  # taxa under several parents
    strays: float  # the share of rows outside the commonest parent of their taxon
    # The chance that two rows of one taxon differ in their parent, over that for any two rows.
    mixing: float

    @property
    def nests(self) -> bool:
        return self.mixing <= _MOST_MIXING


class Nesting:
    """Ranks go by their positions in the list given."""

    def __init__(self, ranks: Sequence[Rank]) -> None:
        self.ranks = ranks
        self._sampled = cache(self._sample)
        self.overlap = cache(self._overlap)

    def cross(self, one: int, other: int) -> bool:
        return not (self.overlap(one, other).nests or self.overlap(other, one).nests)

    def is_finer(self, lower: int, upper: int) -> bool:
        """Whether one rank subdivides the other, by more than a slip of typing would."""
        found = self.overlap(lower, upper)
        is_more = found.taxa >= found.parents + 2 or found.shared >= 1.5 * found.parents > 0
        return found.nests and is_more

    def is_chain(self, order: Sequence[int]) -> bool:
        """Whether each rank mostly refines the one before it."""
        return all(self.overlap(b, a).strays <= _MOST_STRAYS for a, b in pairwise(order))

    def place_of(self, rank: int, order: list[int], usual: int, is_vouched_for: bool) -> int | None:
        """Where a rank without a name fits among these, as near to the usual place as can be.

        If its neighbors vouch for it, nine in ten taxa must nest at the usual place. Elsewhere
        nearly all must, since a trait that passes for a rank would split the taxa that it crosses.
        """
        for place in sorted(range(len(order) + 1), key=lambda place: abs(place - usual)):
            overlaps = [self.overlap(rank, upper) for upper in order[:place]]
            overlaps += [self.overlap(lower, rank) for lower in order[place:]]
            one_in = 10 if is_vouched_for and place == usual else 100
            if all(one_in * found.split <= found.shared for found in overlaps):
                return place
        return None

    def general_first(self, members: Sequence[int]) -> list[int]:
        """The order of the columns, or its reverse, corrected where the rows nest otherwise.

        Names count where the columns are shuffled, and for the ranks whose place nobody disputes.
        """
        base = self._as_they_stand(list(members))
        order = [n for n in base if firm_place_of(self.ranks[n].name) is not None]
        for _ in order:
            for place in range(len(order) - 1):
                if self._belies_its_name(order[place], order[place + 1]):
                    order[place : place + 2] = order[place + 1], order[place]
        for position, rank in enumerate(base):
            if rank not in order:
                usual = order.index(base[position - 1]) + 1 if position else 0
                costs = [
                    (self._violations(rank, order[:place], order[place:]), abs(place - usual))
                    for place in range(len(order) + 1)
                ]
                order.insert(costs.index(min(costs)), rank)
        return order

    def _violations(self, rank: int, above: list[int], below: list[int]) -> int:
        too_high = sum(self.is_finer(rank, other) for other in below)
        return too_high + sum(self.is_finer(other, rank) for other in above)

    def _as_they_stand(self, members: list[int]) -> list[int]:
        names = [self.ranks[n].name for n in members]
        firm = [place for name in names if (place := firm_place_of(name)) is not None]
        if len(set(firm)) < 2:
            steps = (self.overlap(lower, upper) for upper, lower in pairwise(members))
            downward = sum(found.taxa - found.parents for found in steps)
            known = [place for name in names if (place := place_of(name)) is not None] or [0]
            return members[::-1] if (downward or known[-1] - known[0]) < 0 else members
        if firm in (sorted(firm), sorted(firm, reverse=True)):
            return members if firm[0] < firm[-1] else members[::-1]
        places: list[int] = []
        for name in names:  # an unknown rank goes with the column before it
            place = place_of(name)
            places.append(place if place is not None else places[-1] if places else 0)
        return [member for _, member in sorted(zip(places, members, strict=True))]

    def _belies_its_name(self, upper: int, lower: int) -> bool:
        """Between well-known ranks it takes many taxa, as a few may be homonyms."""
        if len(self.ranks[upper].taxon_names) <= len(self.ranks[lower].taxon_names):
            return False
        found = self.overlap(upper, lower)
        many = found.taxa >= max(found.parents + 5, 1.5 * found.parents)
        return many and found.parents > 1 and found.shared > 1 and found.split * 10 <= found.shared

    def _sample(self, position: int) -> Ints:
        """The colors of some rows. Bare epithets come again in many genera, and so tell nothing."""
        rank = self.ranks[position]
        rank = spread(rank, np.arange(0, len(rank.colors), len(rank.colors) // _SAMPLE_ROWS + 1))
        rank = without_placeholders(keep_taxa(rank, rank.sizes() > 0))
        if (firm_place_of(rank.name) or 0) >= (place_of("species") or 0):
            rank = keep_taxa(
                rank, np.array([not name.islower() for name in rank.taxon_names], bool)
            )
        return rank.colors

    def _overlap(self, lower: int, upper: int) -> Overlap:
        colors, parents = self._sampled(lower), self._sampled(upper)
        both = (colors >= 0) & (parents >= 0)
        if (rows := int(both.sum())) < 2:
            return Overlap(rows, rows, 0, 0, 0.0, 0.0)
        colors, parents = colors[both].astype(np.int64), parents[both]
        base = int(parents.max()) + 1
        pairs, counts = np.unique(colors * base + parents, return_counts=True)
        owners, sizes, parent_sizes = pairs // base, np.bincount(colors), np.bincount(parents)
        largest = np.zeros(len(sizes), np.int64)
        np.maximum.at(largest, owners, counts)
        shared = sizes > 1
        alike = np.bincount(owners, counts * (counts - 1))[shared] / (sizes[shared] - 1)
        within = 1 - alike.sum() / sizes[shared].sum() if shared.any() else 0.0
        overall = 1 - parent_sizes @ (parent_sizes - 1) / (rows * (rows - 1))
        return Overlap(
            taxa=int(np.count_nonzero(sizes)),
            parents=int(np.count_nonzero(parent_sizes)),
            shared=int(shared.sum()),
            split=int(np.count_nonzero(largest < sizes)),
            strays=float(1 - largest.sum() / rows),
            mixing=float(within / overall) if overall else 0.0,
        )
