"""The compiled tests of whether one more leaf can join a convex coloring, in logarithmic time."""

import numpy as np

from taxcord.model.arrays import Ints

EMPTY, MIXED = -1, -2


class Marks:
    """Finds the nearest marked ancestor of a node, itself included, while marks are added."""

    def __init__(self, end: Ints, nearest: Ints) -> None:
        """`nearest` holds the answers for the marks so far, -1 where there is none."""
        self.end = end
        # A segment tree over the preorder. Of two ancestors, the nearer has the larger number.
        self.cells: Ints = np.append(np.full(len(end), -1, np.int32), nearest)

    def add(self, node: int) -> None:
        low, high = len(self.end) + node, len(self.end) + self.end[node]
        while low < high:
            if low & 1:
                self.cells[low] = max(self.cells[low], node)
                low += 1
            if high & 1:
                high -= 1
                self.cells[high] = max(self.cells[high], node)
            low >>= 1
            high >>= 1

    def nearest(self, node: int) -> int:
        cell, found = len(self.end) + node, -1
        while cell:
            found = max(found, self.cells[cell])
            cell >>= 1
        return found


class Fences:
    """For convexity. A branch is fenced for a color if no other color may use it."""

    def __init__(
        self, parent: Ints, end: Ints, owner: Ints, tops: Ints, fenced: Marks, hard: bool
    ) -> None:
        """Under `hard`, a span owns the branches below its nodes rather than those it holds."""
        self.parent, self.end, self.owner, self.tops = parent, end, owner, tops
        self.fenced, self.hard = fenced, hard

    def admits(self, leaf: int, color: int) -> bool:
        top, fence = self.tops[color], self.fenced.nearest(leaf)
        if top < 0:
            return True
        if top <= leaf < self.end[top]:
            return bool(fence <= top or self.owner[fence] == color)
        return fence == self.fenced.nearest(top)

    def add(self, leaf: int, color: int) -> None:
        top = self.tops[color] if self.tops[color] >= 0 else leaf
        while not top <= leaf < self.end[top]:
            self._take(top, color)
            top = self.parent[top]
        self.tops[color] = top
        while leaf != top and self.owner[leaf] != color:
            self._take(leaf, color)
            leaf = self.parent[leaf]

    def _take(self, node: int, color: int) -> None:
        branch = self.parent[node] + 1 if self.hard else node
        while branch < self.end[self.parent[node] if self.hard else node]:
            self.owner[branch] = color
            self.fenced.add(branch)
            branch = self.end[branch]


class Clades:
    """For strong convexity. A clade's shade is the one color in it, or EMPTY, or MIXED."""

    def __init__(
        self,
        parent: Ints,
        end: Ints,
        shade: Ints,
        tops: Ints,
        occupied: Marks,
        mixed: Marks,
        hard: bool,
    ) -> None:
        self.parent, self.end, self.shade, self.tops = parent, end, shade, tops
        self.occupied, self.mixed, self.hard = occupied, mixed, hard

    def admits(self, leaf: int, color: int) -> bool:
        top, joint = self.tops[color], self.occupied.nearest(leaf)
        if joint < 0 or self.shade[joint] == color:
            return True
        if self.shade[joint] == MIXED:
            return bool(top < 0 or (not self.hard and self.mixed.nearest(top) == joint))
        # Only the first leaf of a color can sit beside another color, outside what that one owns.
        other = self.tops[self.shade[joint]]
        return bool(top < 0 and (joint < other or (joint == other and not self.hard)))

    def add(self, leaf: int, color: int) -> None:
        top = self.tops[color] if self.tops[color] >= 0 else leaf
        while not top <= leaf < self.end[top]:
            top = self.parent[top]
        self.tops[color] = top
        while leaf >= 0 and self.shade[leaf] != color and self.shade[leaf] != MIXED:
            if self.shade[leaf] == EMPTY:
                self.shade[leaf] = color
                self.occupied.add(leaf)
            else:
                self.shade[leaf] = MIXED
                self.mixed.add(leaf)
            leaf = self.parent[leaf]
