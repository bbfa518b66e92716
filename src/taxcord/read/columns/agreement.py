"""Whether a rank follows the tree far better than chance.

This only chooses among readings that the rows leave open. It never drops a rank that is named as
one, since disagreement is what the user has come to find.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from taxcord.model.arrays import Ints, look_up
from taxcord.model.taxonomy import Rank

_LEAST_KAPPA = 0.5  # halfway from chance to perfect
_LEAST_Z = 2.0

Answers = list[tuple[Sequence[Rank], bool]]


class Agreement:
    def __init__(self, find_rows: Callable[[], Ints]) -> None:
        """`find_rows` gives the row of each leaf, in the order of the tree."""
        self._rows = cache(find_rows)
        self.answers: Answers = []  # a reading holds for each tree that gives the same

    def holds_for(self, ranks: Sequence[Rank]) -> bool:
        """Whether it holds at any of the ranks."""
        self.answers.append((ranks, follows_tree(ranks, self._rows())))
        return self.answers[-1][1]

    def gives(self, answers: Answers) -> bool:
        return all(self.holds_for(ranks) == answer for ranks, answer in answers)


def follows_tree(ranks: Sequence[Rank], rows: Ints) -> bool:
    return any(beats_chance(look_up(rank.colors, rows)) for rank in ranks)


def beats_chance(colors: Ints) -> bool:
    """By how often two leaves that follow each other in the tree share their taxon.

    With that share o, the share e among all pairs, and the share m that the best order would give,
    kappa is (o - e) / (m - e).
    """
    colors = colors[colors >= 0]
    if (count := len(colors)) < 3:
        return False
    sizes = np.bincount(colors)
    expected = float(sizes @ (sizes - 1)) / (count * (count - 1))
    most = (count - np.count_nonzero(sizes)) / (count - 1)
    excess = float(np.mean(colors[1:] == colors[:-1])) - expected
    error = (expected * (1 - expected) / (count - 1)) ** 0.5
    return bool(error) and excess >= max(_LEAST_KAPPA * (most - expected), _LEAST_Z * error)
