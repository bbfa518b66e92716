"""The compiled sweeps that measure the way from the nodes of a forest in preorder to taxa.

A *reach* is three numbers: the distance to a taxon's nearest leaf, the gap to the subtree that
joins its leaves, and that gap counted in steps. From the top of this tree, with branches of 1:

        o           Through the left child alone the reach to A is (2, 2, 2).
       / \\          A taxon that is seen in two directions spans the node,
      o   A         so with the right child it becomes (1, 0, 0).
     / \\
    A   B           The reach to B stays (2, 2, 2).
"""

import numpy as np
from numpy.typing import NDArray

from taxcord.model.arrays import Bytes, Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython

Singles = NDArray[np.float32]
# Kinds of tip whose references are not the trusted leaves. The .pxd makes C integers of them.
_SCARCE = SCARCE = 1
_FORCED = FORCED = 2


class Reaches:
    """Reaches by row. A negative distance reaches no leaf.

    The three numbers of a row lie side by side, since the sweeps mostly wait for memory.
    """

    def __init__(self, count: int, *, cleared: bool = True) -> None:
        self.values: Singles = np.empty(3 * count, np.float32)
        if cleared:
            self._clear_all()

    def _clear_all(self) -> None:
        with cython.nogil:
            for row in range(len(self.values) // 3):
                self.clear(row)

    def distance(self, row: int) -> float:
        distance: float = self.values[3 * row]
        return distance

    def set(self, row: int, distance: float, gap: float, steps: float) -> None:
        self.values[3 * row], self.values[3 * row + 1] = distance, gap
        self.values[3 * row + 2] = steps

    def clear(self, row: int) -> None:
        self.set(row, -1.0, 0.0, 0.0)

    def put(self, row: int, source: "Reaches", at: int, length: float, steps: float) -> None:
        """Take over a reach that exists, as seen from the far end of a branch."""
        gap, gap_in_steps = source.values[3 * at + 1], source.values[3 * at + 2]
        self.set(row, source.distance(at) + length, gap + length, gap_in_steps + steps)

    def join(self, row: int, source: "Reaches", at: int, length: float, steps: float) -> None:
        """Add what lies in one more direction."""
        if source.distance(at) < 0:
            return
        if self.distance(row) < 0:
            self.put(row, source, at, length, steps)
        else:
            self.set(row, min(self.distance(row), source.distance(at) + length), 0.0, 0.0)

    def arrive(self, rows: Ints) -> None:
        """These rows are at a leaf."""
        with cython.nogil:
            for i in range(len(rows)):
                self.set(rows[i], 0.0, 0.0, 0.0)

    def take_over(self, rows: Ints, source: "Reaches", places: Ints) -> None:
        with cython.nogil:
            for i in range(len(rows)):
                self.put(rows[i], source, places[i], 0.0, 0.0)

    def subset(self, rows: Ints) -> "Reaches":
        result = Reaches(len(rows), cleared=False)
        result.take_over(np.arange(len(rows), dtype=np.int32), self, rows)
        return result

    def take(self, rows: Ints) -> Singles:
        """By measure and one of these rows."""
        result = np.empty((3, len(rows)), np.float32)
        table = result
        with cython.nogil:
            for i in range(len(rows)):
                for measure in range(3):
                    table[measure, i] = self.values[3 * rows[i] + measure]
        return result


class Branches:
    """The parent of each node, and the length and the steps of the branch up to it."""

    def __init__(self, parent: Ints, lengths: Singles, steps: Singles) -> None:
        self.parent, self.lengths, self.steps = parent, lengths, steps

    def sweep(self, asked: Bytes, below: Reaches, beside: Reaches, outside: Reaches) -> None:
        """Find the reaches to one taxon, given those of the tips in `below`.

        `below` becomes the reach into each node's clade. The ancestors of `asked` nodes become
        asked, and these get two more: `beside`, from the parent into the clades of the siblings,
        and `outside`, from the node to all that is not in its clade.
        """
        parent, lengths, steps = self.parent, self.lengths, self.steps
        with cython.nogil:
            for node in range(len(parent) - 1, -1, -1):
                above = parent[node]
                if asked[node]:
                    beside.clear(node)
                    outside.clear(node)
                    if above >= 0:
                        asked[above] = 1
                        # So far the parent has heard only from the siblings to the right.
                        beside.join(node, below, above, 0.0, 0.0)
                if above >= 0:
                    below.join(above, below, node, lengths[node], steps[node])
            # `outside` first collects, at each parent, the siblings to the left.
            for node in range(len(parent)):
                above = parent[node]
                if above >= 0 and asked[above]:
                    if asked[node]:
                        beside.join(node, outside, above, 0.0, 0.0)
                    outside.join(above, below, node, lengths[node], steps[node])
            for node in range(len(parent)):
                if asked[node]:
                    if parent[node] >= 0:
                        self.descend(node, node, parent[node], beside, outside)
                    else:
                        outside.clear(node)

    def descend(self, node: int, row: int, above: int, beside: Reaches, outside: Reaches) -> None:
        """Fill the `row` of `outside` for a node whose parent has the row `above`."""
        length, steps = self.lengths[node], self.steps[node]
        if outside.distance(above) >= 0 and beside.distance(node) >= 0:
            nearest = min(outside.distance(above), beside.distance(node))
            outside.set(row, nearest + length, length, steps)
        elif outside.distance(above) >= 0:
            outside.put(row, outside, above, length, steps)
        else:
            outside.clear(row)
            outside.join(row, beside, node, length, steps)

    def enter_tips(
        self,
        nodes: Ints,
        parent_rows: Ints,
        tops: Ints,
        at_tops: Reaches,
        top_rows: Ints,
        kinds: Bytes,
        beside_trusted: Reaches,
        beside_all: Reaches,
        outside: Reaches,
        places: Ints,
    ) -> None:
        """Carry the reaches `at_tops` down into the clades that a collapsed tree has as tips.

        `tops` are the nodes of that tree, by which `kinds` and the rows of `at_tops` go. Each of
        `nodes`, which include their ancestors, gets a row of `outside`, and its tip in `places`.
        """
        place = 0
        with cython.nogil:
            for row in range(len(nodes)):
                node, above = nodes[row], parent_rows[row]
                while place + 1 < len(tops) and tops[place + 1] <= node:
                    place += 1
                places[row] = place
                if tops[place] == node:
                    outside.clear(row)
                    outside.join(row, at_tops, top_rows[place], 0.0, 0.0)
                elif kinds[place] == _SCARCE:
                    self.descend(node, row, above, beside_all, outside)
                elif kinds[place] == _FORCED:
                    outside.clear(row)
                    outside.join(row, outside, above, self.lengths[node], self.steps[node])
                else:
                    self.descend(node, row, above, beside_trusted, outside)


class NeighborTable:
    """The reaches to several taxa. Each row has `width` slots, and fills them from the left."""

    def __init__(self, slots: int, width: int) -> None:
        """A free slot has taxon -1. A row whose first slot is free counts as empty."""
        self.taxa: Ints = np.full(slots, -1, np.int32)
        self.reaches, self.width = Reaches(slots), width

    def shorten(self, slots: int) -> None:
        self.taxa = np.array(self.taxa[:slots])
        self.reaches.values = np.array(self.reaches.values[: 3 * slots])

    def sweep(
        self,
        branches: Branches,
        tips: Ints,
        taxa: Ints,
        below: Reaches,
        inside: Ints,
        outside: Ints,
    ) -> None:
        """Find the nearest few taxa outside the clade of each asked node. Rows start empty.

        `tips` gives each node's place in `below`, or -1, and `taxa` its taxon. `inside` and
        `outside` give its rows, as `assign_rows` does.
        """
        parent, lengths, steps = branches.parent, branches.lengths, branches.steps
        last_asked = np.zeros(len(parent), np.int32)  # of each node's children
        with cython.nogil:
            for node in range(len(parent) - 1, 0, -1):
                above = parent[node]
                self._load(inside[node], tips[node], taxa[node], below)
                if outside[node] >= 0:
                    last_asked[above] = max(last_asked[above], node)
                    # So far the parent has heard only from the siblings to the right.
                    self._copy(outside[node], inside[above], 0.0, 0.0)
                self._merge(inside[above], inside[node], lengths[node], steps[node])
                if outside[above] < 0:
                    self.taxa[inside[node]] = -1
            # From here on a parent's inside row covers all that is above it or to the left.
            self.taxa[inside[0]] = -1
            for node in range(1, len(parent)):
                above = parent[node]
                if outside[node] >= 0:
                    self._merge(outside[node], inside[above], 0.0, 0.0)
                    self._copy(outside[node], outside[node], lengths[node], steps[node])
                if node < last_asked[above]:
                    self._load(inside[node], tips[node], taxa[node], below)
                    self._merge(inside[above], inside[node], lengths[node], steps[node])
                if last_asked[node]:
                    self._copy(inside[node], outside[node], 0.0, 0.0)

    def _load(self, row: int, tip: int, taxon: int, below: Reaches) -> None:
        if tip >= 0:
            self.taxa[row] = taxon if below.distance(tip) >= 0 else -1
            self.reaches.put(row, below, tip, 0.0, 0.0)

    def _copy(self, row: int, source: int, length: float, steps: float) -> None:
        for slot in range(self.width):
            self.taxa[row + slot] = self.taxa[source + slot] if self.taxa[source] >= 0 else -1
            self.reaches.put(row + slot, self.reaches, source + slot, length, steps)

    def _merge(self, row: int, source: int, length: float, steps: float) -> None:
        """Add what lies in one more direction. Rows are given by their first slot."""
        if self.taxa[row] < 0:
            self._copy(row, source, length, steps)
            return
        shared = 0  # a bit for each slot of the source whose taxon the row has too
        for at in range(source, source + self.width):
            if self.taxa[at] < 0:
                break
            for slot in range(row, row + self.width):
                if self.taxa[slot] == self.taxa[at]:
                    self.reaches.join(slot, self.reaches, at, length, steps)
                    shared |= 1 << (at - source)
        for at in range(source, source + self.width):
            if self.taxa[at] < 0:
                break
            if not shared & (1 << (at - source)):
                slot = self._weakest(row)
                remoteness = self._remoteness(at) + length + length
                if self.taxa[slot] < 0 or remoteness < self._remoteness(slot):
                    self.taxa[slot] = self.taxa[at]
                    self.reaches.put(slot, self.reaches, at, length, steps)

    def _weakest(self, row: int) -> int:
        """The first free slot, or else that of the most remote taxon."""
        weakest, most = row, self._remoteness(row)
        for slot in range(row, row + self.width):
            if self.taxa[slot] < 0:
                return slot
            weakest = slot if self._remoteness(slot) > most else weakest
            most = max(most, self._remoteness(slot))
        return weakest

    def _remoteness(self, slot: int) -> float:
        remoteness: float = self.reaches.distance(slot) + self.reaches.values[3 * slot + 1]
        return remoteness

    def read(
        self, rows: Ints, lengths: Singles, steps: Singles, taxa: Ints, reaches: Singles
    ) -> None:
        """Write out the rows at some first slots, as seen from the end of a path below each.

        The slot is the first axis of the result, as NumPy is much faster along a long last one.
        """
        values = self.reaches.values
        with cython.nogil:
            for slot in range(self.width):
                for i in range(len(rows)):
                    at = rows[i] + slot
                    taxa[slot, i] = self.taxa[at]
                    reaches[0, slot, i] = values[3 * at] + lengths[i]
                    reaches[1, slot, i] = values[3 * at + 1] + lengths[i]
                    reaches[2, slot, i] = values[3 * at + 2] + steps[i]


def assign_rows(
    parent: Ints, tips: Ints, depths: Ints, asked: Bytes, width: int, inside: Ints, outside: Ints
) -> tuple[int, int]:
    """Give each node the first slots of its rows in a `NeighborTable`.

    The outside rows of the asked tips come first, in order. A node that is not asked has none, -1.
    Inside rows are shared where they can be, which keeps the table small: all tips have one, and
    the nodes that no asked node looks into have one for each depth. Returns the count of those
    first slots, and of all.
    """
    slots, deepest = 0, 0
    with cython.nogil:
        for node in range(len(parent)):
            outside[node], deepest = -1, max(deepest, depths[node])
            if asked[node] and tips[node] >= 0:
                outside[node], slots = slots, slots + width
        shared, slots = slots, slots + width * (deepest + 2)
        for node in range(len(parent)):
            if tips[node] >= 0:
                inside[node] = shared
            elif node == 0 or asked[parent[node]]:
                inside[node], slots = slots, slots + width
            else:
                inside[node] = shared + width * (depths[node] + 1)
            if asked[node] and tips[node] < 0:
                outside[node], slots = slots, slots + width
    return shared, slots


def measure_paths(
    heights: Floats, depths: Floats, nodes: Ints, ancestors: Ints, lengths: Singles, steps: Singles
) -> None:
    with cython.nogil:
        for i in range(len(nodes)):
            lengths[i] = heights[nodes[i]] - heights[ancestors[i]]
            steps[i] = depths[nodes[i]] - depths[ancestors[i]]


def gather_nearest(parent: Ints, lengths: Floats, distances: Floats, nearest: Ints) -> None:
    """Given a leaf and the distance to it for some tips, find the nearest in each clade."""
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            if distances[node] + lengths[node] <= distances[parent[node]]:
                distances[parent[node]] = distances[node] + lengths[node]
                nearest[parent[node]] = nearest[node]


def spread_nearest(parent: Ints, lengths: Floats, distances: Floats, nearest: Ints) -> None:
    """Then find the nearest anywhere."""
    with cython.nogil:
        for node in range(1, len(parent)):
            if distances[parent[node]] + lengths[node] < distances[node]:
                distances[node] = distances[parent[node]] + lengths[node]
                nearest[node] = nearest[parent[node]]
