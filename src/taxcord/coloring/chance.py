"""Whether labels follow the tree better than shuffled ones would."""

from collections.abc import Iterable

import numpy as np

from taxcord.model.arrays import Ints

_LEAST_ROOM = 20  # pairs between chance and perfect agreement; fewer decide nothing
_LEAST_KAPPA = 0.15  # Shuffled labels are near 0, and even very discordant gene trees above 0.3.


def is_like_chance(colorings: Iterable[Ints]) -> bool:
    """Cohen's kappa of how often neighboring leaves share a taxon, pooled over the ranks.

    Of n labeled leaves in k taxa, n - k neighbors agree at best. Shuffled, a taxon of m leaves
    gives m (m - 1) / n such pairs on average.
    """
    above_chance = room = most_room = 0.0
    for colors in colorings:
        labeled = colors[colors >= 0]
        sizes = np.bincount(labeled).astype(np.float64)
        expected = float((sizes * (sizes - 1)).sum()) / max(len(labeled), 1)
        above_chance += np.count_nonzero(labeled[1:] == labeled[:-1]) - expected
        own_room = len(labeled) - np.count_nonzero(sizes) - expected
        room, most_room = room + own_room, max(most_room, own_room)
    return bool(most_room >= _LEAST_ROOM and above_chance < _LEAST_KAPPA * room)
