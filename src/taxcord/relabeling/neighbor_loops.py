"""The compiled sweeps that measure the way from every node of a forest in preorder to taxa.

A *reach* is three numbers: the distance to a taxon's nearest leaf, the gap to the subtree that
joins its leaves, and that gap counted in steps. `branches` has the length and the steps by node.
"""

import numpy as np
from numpy.typing import NDArray

from taxcord.model.arrays import Bytes, Floats, Ints

Singles = NDArray[np.float32]

_DISTANCE, _GAP, _STEPS = 0, 1, 2  # the slots of a reach
_LENGTH, _COUNT = 0, 1  # of a branch or a path: its length, and its count of steps


def measure_paths(
    heights: Floats, depths: Floats, nodes: Ints, ancestors: Ints, paths: Singles
) -> None:
    for i in range(len(nodes)):
        paths[i, _LENGTH] = heights[nodes[i]] - heights[ancestors[i]]
        paths[i, _COUNT] = depths[nodes[i]] - depths[ancestors[i]]


class ReachTable:
    """The reaches to one taxon. Row `2v` is for the clade of `v`, and the next for all outside."""

    def __init__(self, rows: Singles, parent: Ints, branches: Singles, asked: Bytes) -> None:
        """Only the `asked` nodes get the second row. A distance of -1 is for no leaf."""
        self.rows, self.parent, self.branches, self.asked = rows, parent, branches, asked

    def gather(self, counted: Bytes) -> None:
        """Fill the first rows. `counted` marks the nodes that are leaves of the taxon."""
        for node in range(len(self.parent)):
            self.rows[2 * node, _DISTANCE] = counted[node] - 1.0
            self.rows[2 * node, _GAP] = 0.0
            self.rows[2 * node, _STEPS] = 0.0
            self.rows[2 * node + 1, _DISTANCE] = -1.0
        for node in range(len(self.parent) - 1, -1, -1):
            above = self.parent[node]
            if above >= 0:
                if self.asked[node]:
                    self.asked[above] = 1
                    # So far the parent has heard only from the siblings to the right.
                    self._join(2 * node + 1, 2 * above, 0.0, 0.0)
                self._join(
                    2 * above, 2 * node, self.branches[node, _LENGTH], self.branches[node, _COUNT]
                )

    def spread(self) -> None:
        """Then fill the second rows, which uses up the first."""
        for node in range(len(self.parent)):
            above, length, step = (
                self.parent[node],
                self.branches[node, _LENGTH],
                self.branches[node, _COUNT],
            )
            if above >= 0 and self.asked[above]:
                # By now the parent's first row covers all that is above it or to the left.
                self._join(2 * node + 1, 2 * above, 0.0, 0.0)
                self._join(2 * above, 2 * node, length, step)
            if self.asked[node]:
                self.rows[2 * node, _DISTANCE] = -1.0
                self._join(2 * node, 2 * node + 1, length, step)
                for measure in range(3):
                    self.rows[2 * node + 1, measure] = self.rows[2 * node, measure]

    def _join(self, row: int, source: int, length: float, step: float) -> None:
        if self.rows[source, _DISTANCE] < 0:
            return
        if self.rows[row, _DISTANCE] < 0:
            self.rows[row, _DISTANCE] = self.rows[source, _DISTANCE] + length
            self.rows[row, _GAP] = self.rows[source, _GAP] + length
            self.rows[row, _STEPS] = self.rows[source, _STEPS] + step
        else:
            self.rows[row, _DISTANCE] = min(
                self.rows[row, _DISTANCE], self.rows[source, _DISTANCE] + length
            )
            self.rows[row, _GAP] = 0.0
            self.rows[row, _STEPS] = 0.0


class NeighborTable:
    """The same for several taxa: row `v` lists the nearest few outside the clade of `v`."""

    def __init__(self, taxa: Ints, reaches: Singles) -> None:
        """Take a table of two rows per node. The second half holds the taxon of each leaf."""
        self.taxa, self.reaches = taxa, reaches
        self.width = taxa.shape[1]
        # By node: its last child that is asked.
        self.last: Ints = np.zeros(len(taxa) // 2, np.int32)

    def sweep(self, parent: Ints, branches: Singles, asked: Bytes) -> None:
        inside = len(parent)
        for node in range(inside - 1, -1, -1):
            above, length, step = parent[node], branches[node, _LENGTH], branches[node, _COUNT]
            if above >= 0:
                if asked[node] and not asked[above]:
                    asked[above] = 1
                    self.last[above] = node
                if asked[node]:
                    self._copy(node, inside + above, 0.0, 0.0)
                self._merge(inside + above, inside + node, length, step)
        for node in range(inside):
            above, length, step = parent[node], branches[node, _LENGTH], branches[node, _COUNT]
            if above >= 0 and asked[node]:
                self._merge(node, inside + above, 0.0, 0.0)
                self._copy(node, node, length, step)
            # Only the siblings to the right are still to hear of this clade.
            if above >= 0 and asked[above] and node < self.last[above]:
                self._merge(inside + above, inside + node, length, step)
            if asked[node]:
                self._copy(inside + node, node, 0.0, 0.0)

    def read(self, rows: Ints, paths: Singles) -> tuple[Ints, Singles]:
        """The taxa and reaches of some rows, seen from the end of a path below each.

        The rows become the last axis, as NumPy is much faster along a long one.
        """
        taxa = np.empty((self.width, len(rows)), np.int32)
        reaches = np.empty((3, self.width, len(rows)), np.float32)
        self._transpose(rows, paths, taxa, reaches)
        return taxa, reaches

    def _transpose(self, rows: Ints, paths: Singles, taxa: Ints, reaches: Singles) -> None:
        for i in range(len(rows)):
            for slot in range(self.width):
                taxa[slot, i] = self.taxa[rows[i], slot]
                reaches[_DISTANCE, slot, i] = (
                    self.reaches[rows[i], slot, _DISTANCE] + paths[i, _LENGTH]
                )
                reaches[_GAP, slot, i] = self.reaches[rows[i], slot, _GAP] + paths[i, _LENGTH]
                reaches[_STEPS, slot, i] = self.reaches[rows[i], slot, _STEPS] + paths[i, _COUNT]

    def _copy(self, row: int, source: int, length: float, step: float) -> None:
        for slot in range(self.width):
            self._put(row, slot, source, slot, length, step)

    def _put(self, row: int, slot: int, source: int, at: int, length: float, step: float) -> None:
        self.taxa[row, slot] = self.taxa[source, at]
        self.reaches[row, slot, _DISTANCE] = self.reaches[source, at, _DISTANCE] + length
        self.reaches[row, slot, _GAP] = self.reaches[source, at, _GAP] + length
        self.reaches[row, slot, _STEPS] = self.reaches[source, at, _STEPS] + step

    def _merge(self, row: int, source: int, length: float, step: float) -> None:
        """Add what lies in one more direction. A taxon seen in two directions spans the node."""
        shared = 0
        for at in range(self.width):
            taxon = self.taxa[source, at]
            if taxon < 0:
                break
            for slot in range(self.width):
                if self.taxa[row, slot] == taxon:
                    distance = self.reaches[source, at, _DISTANCE] + length
                    if distance < self.reaches[row, slot, _DISTANCE]:
                        self.reaches[row, slot, _DISTANCE] = distance
                    self.reaches[row, slot, _GAP] = 0.0
                    self.reaches[row, slot, _STEPS] = 0.0
                    shared |= 1 << at
        for at in range(self.width):
            if self.taxa[source, at] < 0:
                break
            if not shared & (1 << at):
                slot = self._weakest(row)
                gap = (
                    self.reaches[source, at, _DISTANCE]
                    + self.reaches[source, at, _GAP]
                    + length
                    + length
                )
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
        remoteness: float = self.reaches[row, slot, _DISTANCE] + self.reaches[row, slot, _GAP]
        return remoteness
