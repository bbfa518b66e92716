"""The taxon above each taxon, which tells homonyms apart."""

from collections.abc import Sequence

import numpy as np

from taxcord.model.taxonomy import Rank


def parent_names(rank: Rank, higher: Sequence[Rank]) -> list[str]:
    """By color, the nearest taxon above it."""
    names = np.full(len(rank.taxon_names), "", object)
    for above in higher:
        both = (rank.colors >= 0) & (above.colors >= 0)
        parent = np.full(len(names), -1)
        np.maximum.at(parent, rank.colors[both], above.colors[both])
        names[parent >= 0] = above.taxon_names.take(parent[parent >= 0]).tolist()
    return list(names)
