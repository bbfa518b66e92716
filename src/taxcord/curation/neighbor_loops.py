"""The compiled sweeps that measure the way from every node of a forest in preorder to taxa.

A *reach* is three numbers: the distance to a taxon's nearest leaf, the gap to the subtree that
joins its leaves, and that gap counted in steps. `branches` has the length and the steps by node.
"""

import numpy as np
from numpy.typing import NDArray

from taxcord.model.arrays import Ints

Singles = NDArray[np.float32]


def gather(parent: Ints, branches: Singles, leaves: Ints, below: Singles, outside: Singles) -> None:
    """Reach the `leaves` within each clade. Both tables start with -1, which is for no leaf."""
    for at in range(len(leaves)):
        for measure in range(3):
            below[leaves[at], measure] = 0.0
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] >= 0:
            # So far the parent has heard only from the siblings to the right.
            _join(outside, node, below, parent[node], 0.0, 0.0)
            _join(below, parent[node], below, node, branches[node, 0], branches[node, 1])


def spread(parent: Ints, branches: Singles, below: Singles, outside: Singles) -> None:
    """After `gather`, reach that taxon outside each clade. This uses up `below`."""
    for node in range(len(parent)):
        if parent[node] >= 0:
            # By now the parent's row in `below` covers all that is above it or to the left.
            _join(outside, node, below, parent[node], 0.0, 0.0)
            _join(below, parent[node], below, node, branches[node, 0], branches[node, 1])
        below[node, 0] = -1.0
        _join(below, node, outside, node, branches[node, 0], branches[node, 1])
        for measure in range(3):
            outside[node, measure] = below[node, measure]


def _join(rows: Singles, row: int, sources: Singles, at: int, length: float, step: float) -> None:
    if sources[at, 0] < 0:
        return
    if rows[row, 0] < 0:
        rows[row, 0] = sources[at, 0] + length
        rows[row, 1] = sources[at, 1] + length
        rows[row, 2] = sources[at, 2] + step
    else:
        rows[row, 0] = min(rows[row, 0], sources[at, 0] + length)
        rows[row, 1] = 0.0
        rows[row, 2] = 0.0


class NeighborTable:
    """The same for several taxa: row `v` lists the nearest few outside the clade of `v`."""

    def __init__(self, taxa: Ints, reaches: Singles) -> None:
        """Take a table of two rows per node. The second half holds the taxon of each leaf."""
        self.taxa, self.reaches = taxa, reaches
        self.width = taxa.shape[1]

    def sweep(self, parent: Ints, branches: Singles) -> None:
        inside = len(parent)
        for node in range(inside - 1, -1, -1):
            if parent[node] >= 0:
                self._copy(node, inside + parent[node], 0.0, 0.0)
                self._merge(
                    inside + parent[node], inside + node, branches[node, 0], branches[node, 1]
                )
        for node in range(inside):
            if parent[node] >= 0:
                self._merge(node, inside + parent[node], 0.0, 0.0)
                self._merge(
                    inside + parent[node], inside + node, branches[node, 0], branches[node, 1]
                )
                self._copy(node, node, branches[node, 0], branches[node, 1])
            self._copy(inside + node, node, 0.0, 0.0)

    def _copy(self, row: int, source: int, length: float, step: float) -> None:
        for slot in range(self.width):
            self._put(row, slot, source, slot, length, step)

    def _put(self, row: int, slot: int, source: int, at: int, length: float, step: float) -> None:
        self.taxa[row, slot] = self.taxa[source, at]
        self.reaches[row, slot, 0] = self.reaches[source, at, 0] + length
        self.reaches[row, slot, 1] = self.reaches[source, at, 1] + length
        self.reaches[row, slot, 2] = self.reaches[source, at, 2] + step

    def _merge(self, row: int, source: int, length: float, step: float) -> None:
        """Add what lies in one more direction. A taxon seen in two directions spans the node."""
        shared = 0
        for at in range(self.width):
            taxon = self.taxa[source, at]
            if taxon < 0:
                break
            for slot in range(self.width):
                if self.taxa[row, slot] == taxon:
                    distance = self.reaches[source, at, 0] + length
                    if distance < self.reaches[row, slot, 0]:
                        self.reaches[row, slot, 0] = distance
                    self.reaches[row, slot, 1] = 0.0
                    self.reaches[row, slot, 2] = 0.0
                    shared |= 1 << at
        for at in range(self.width):
            if self.taxa[source, at] < 0:
                break
            if not shared & (1 << at):
                slot = self._weakest(row)
                gap = self.reaches[source, at, 0] + self.reaches[source, at, 1] + length + length
                if self.taxa[row, slot] < 0 or gap < self._remoteness(row, slot):
                    self._put(row, slot, source, at, length, step)

    def _weakest(self, row: int) -> int:
        """The first free slot, or else that of the most remote taxon."""
        weakest = 0
        for slot in range(self.width):
            if self.taxa[row, slot] < 0:
                return slot
            if self._remoteness(row, slot) > self._remoteness(row, weakest):
                weakest = slot
        return weakest

    def _remoteness(self, row: int, slot: int) -> float:
        remoteness: float = self.reaches[row, slot, 0] + self.reaches[row, slot, 1]
        return remoteness
