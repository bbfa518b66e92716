"""Compiled sweeps over a forest in preorder, given as each node's parent (-1 for a root)."""

import numpy as np

from taxcord.model.arrays import Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def clade_ends(parent: Ints) -> Ints:
    """One past the last node of each clade."""
    result = np.arange(1, len(parent) + 1, dtype=np.int32)
    end = result
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            above = parent[node]
            if above >= 0 and end[node] > end[above]:
                end[above] = end[node]
    return result


def count_down(parent: Ints, values: Ints) -> None:
    """Replace each value by the sum of those from the root down to its node."""
    with cython.nogil:
        for node in range(len(parent)):
            if parent[node] >= 0:
                values[node] += values[parent[node]]


def count_up(parent: Ints, values: Ints) -> None:
    """Replace each value by the sum of those in its clade."""
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            if parent[node] >= 0:
                values[parent[node]] += values[node]


def tally(keys: Ints, count: int) -> Ints:
    """How often each key below `count` occurs. `np.bincount` takes several times as long."""
    result = np.zeros(count, np.int32)
    counts = result
    with cython.nogil:
        for i in range(len(keys)):
            if 0 <= keys[i] < count:
                counts[keys[i]] += 1
    return result


def add_down(parent: Ints, values: Floats) -> None:
    """`count_down` for real numbers."""
    with cython.nogil:
        for node in range(len(parent)):
            if parent[node] >= 0:
                values[node] += values[parent[node]]


def add_up(parent: Ints, values: Floats) -> None:
    """`count_up` for real numbers."""
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            if parent[node] >= 0:
                values[parent[node]] += values[node]


def inherit(parent: Ints, values: Ints) -> None:
    """Replace each negative value by that of the nearest ancestor that has one."""
    with cython.nogil:
        for node in range(len(parent)):
            if values[node] < 0 and parent[node] >= 0:
                values[node] = values[parent[node]]


def least_up(parent: Ints, values: Ints) -> None:
    """Replace each value by the least in its clade."""
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            if parent[node] >= 0 and values[node] < values[parent[node]]:
                values[parent[node]] = values[node]
