"""Whether a column agrees with the tree far better than chance.

This only chooses among readings that the rows leave open. It never drops a rank that is named as
one, since disagreement is what the user has come to find.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, look_up
from taxcord.model.taxonomy import Rank

_LEAST_KAPPA = 0.5  # halfway from chance to perfect
_LEAST_Z = 2.0


class Agreement:
    def __init__(self, find_rows: Callable[[], Ints]) -> None:
        """`find_rows` gives the row of each leaf, in the order of the tree."""
        self._find_rows = find_rows
        self.was_asked = False  # then the reading holds for this tree only

    @cached_property
    def _rows(self) -> Ints:
        return self._find_rows()

    def holds_for(self, ranks: Sequence[Rank]) -> bool:
        """Whether it holds at any of the ranks."""
        self.was_asked = True
        return any(_beats_chance(look_up(rank.colors, self._rows)) for rank in ranks)


def _beats_chance(colors: Ints) -> bool:
    """By how often two leaves that follow each other in the tree share their taxon.

    With that share o, and the share e among all pairs, Cohen's kappa is (o - e) / (1 - e).
    """
    colors = colors[colors >= 0]
    if (count := len(colors)) < 3:
        return False
    sizes = np.bincount(colors)
    expected = float(sizes @ (sizes - 1)) / (count * (count - 1))
    excess = float(np.mean(colors[1:] == colors[:-1])) - expected
    error = (expected * (1 - expected) / (count - 1)) ** 0.5
    return bool(error) and excess >= max(_LEAST_KAPPA * (1 - expected), _LEAST_Z * error)
