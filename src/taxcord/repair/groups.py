"""Leaves grouped by a number, such as their color."""

import numpy as np

from taxcord.coloring.skeletons import sort_by
from taxcord.model.arrays import Flags, Floats, Indices, Ints, look_up


class Groups:
    """Leaves with a negative number are in no group."""

    def __init__(self, numbers: Ints, count: int) -> None:
        self.order, self._starts = sort_by(np.ascontiguousarray(numbers, np.int32), count)
        self.sizes: Ints = np.diff(self._starts)

    def __getitem__(self, number: int) -> Ints:
        return self.order[self._starts[number] : self._starts[number + 1]]


def totals(numbers: Ints, values: Floats | Flags | None, count: int) -> Floats:
    """The sum of the values of each group, or its size."""
    return np.bincount(numbers + 1, values, count + 1)[1:].astype(np.float64)


def highest(numbers: Ints, values: Ints, count: int) -> Ints:
    """The highest value of each group, or -1."""
    found = np.full(count + 1, -1, np.int32)
    np.maximum.at(found, numbers, values)
    return found[:-1]


def are_diverse(numbers: Ints, values: Ints, count: int) -> Flags:
    """Whether each group has several different values."""
    diverse = np.zeros(count + 1, np.bool_)
    diverse[numbers[look_up(highest(numbers, values, count), numbers) != values]] = True
    return diverse[:-1]


def best_of_each(numbers: Ints, *merits: Floats | Ints | Flags) -> Ints:
    """The position of the best of each group: by the first merit, then the next, then its place."""
    order = np.lexsort(np.array([*(-1.0 * merit for merit in merits[::-1]), numbers]))
    best: Ints = order[np.diff(numbers[order], prepend=-1) > 0].astype(np.int32)
    return best


def number_pairs(these: Indices, those: Indices) -> tuple[Ints, Ints]:
    """Number the distinct pairs in sorted order: each pair's number, and where each is first."""
    keys = these * (int(those.max(initial=0)) + np.int64(2)) + those
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return numbers.astype(np.int32), firsts.astype(np.int32)
