"""Name the leaves on one side of an edge by as few taxa as will do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.taxonomy import Rank, without_leaves
from taxcord.model.texts import Texts

# A side gets a taxon's name if it holds this share of it, so that one stray does not make a phylum
# fall apart into its classes.
_NAMING_SHARE = 0.9
_MOST_NAMES = 10
_MOST_SORTED = 10_000  # among more names than this, any few will do as examples


@dataclass(frozen=True)
class Side:
    leaves: int
    names: tuple[str, ...]  # the largest taxa first, then leaves that no taxon covers
    name_count: int  # with those that are not listed


class SideNamer:
    """Each leaf goes by its highest taxon that lies on its side, or else by its own name."""

    def __init__(self, leaf_names: Texts, ranks: Sequence[Rank], set_aside: Flags) -> None:
        self._leaf_names, self._ranks, self._set_aside = leaf_names, ranks, set_aside
        self._sizes = [
            np.bincount(
                without_leaves(rank.colors, set_aside) + 1, minlength=len(rank.taxon_names) + 1
            )
            for rank in ranks
        ]

    def both(self, side: Flags) -> tuple[Side, Side]:
        """The side that is flagged by leaf, and the other; the smaller first."""
        one, other = sorted(map(self._name, (side, ~side)), key=lambda s: (s.leaves, s.names))
        return one, other

    def _name(self, side: Flags) -> Side:
        unnamed = where(side & ~self._set_aside)
        taxa: list[tuple[int, str]] = []
        count = 0
        for rank, sizes in zip(self._ranks, self._sizes, strict=True):
            colors = rank.colors[unnamed] + 1
            held = np.bincount(colors, minlength=len(sizes))
            is_here = (held > 0) & (held >= _NAMING_SHARE * sizes)
            is_here[0] = False
            here = where(is_here)
            largest = here[np.argsort(-held[here], kind="stable")[:_MOST_SORTED]]
            taxa += zip((-held[largest]).tolist(), rank.taxon_names.take(largest - 1), strict=True)
            count, unnamed = count + len(here), unnamed[~is_here[colors]]
            if not len(unnamed):
                break
        if not count and not len(unnamed):
            unnamed = where(side)
        names = [name for _, name in sorted(taxa)]
        names += sorted(self._leaf_names.take(unnamed[:_MOST_SORTED]))
        return Side(int(np.count_nonzero(side)), tuple(names[:_MOST_NAMES]), count + len(unnamed))
