"""The compiled sweeps that find the taxa nearest to every node of a forest in preorder.

A row of the table lists the nearest few taxa in some part of the forest, as seen from one node.
For each it holds the distance to its nearest leaf, the gap to the subtree that joins its leaves,
and that gap counted in branches.
"""

import numpy as np
from numpy.typing import NDArray

from taxcord.model.arrays import Floats, Ints


class NeighborTable:
    """Row `v` of `taxa` and `reaches` describes what lies outside the clade of `v`."""

    def __init__(self, taxa: Ints, reaches: NDArray[np.float32]) -> None:
        """Take a table of two rows per node. The second half holds the taxon of each leaf."""
        self.taxa, self.reaches = taxa, reaches
        self.width = taxa.shape[1]

    def sweep(self, parent: Ints, lengths: Floats, steps: Floats) -> None:
        inside = len(parent)
        for node in range(inside - 1, -1, -1):
            if parent[node] >= 0:
                # So far the parent has heard only from the siblings to the right.
                self._copy(node, inside + parent[node], 0.0, 0.0)
                self._merge(inside + parent[node], inside + node, lengths[node], steps[node])
        for node in range(inside):
            if parent[node] >= 0:
                # By now the parent's second row covers all that is above it or to the left.
                self._merge(node, inside + parent[node], 0.0, 0.0)
                self._merge(inside + parent[node], inside + node, lengths[node], steps[node])
                self._copy(node, node, lengths[node], steps[node])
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
                gap = self.reaches[source, at, 0] + self.reaches[source, at, 1] + 2 * length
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
        return float(self.reaches[row, slot, 0] + self.reaches[row, slot, 1])
