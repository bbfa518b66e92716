"""Every small colored tree, and its convex subcolorings by brute force."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.model.arrays import Flags, Ints
from taxcord.model.tree import Tree

Shape = tuple["Shape", ...]  # the children; a leaf has none
MOST_COLORS = 6


@cache
def shapes(leaves: int) -> tuple[Shape, ...]:
    """The rooted trees without one-child nodes, up to the order of children."""
    if leaves == 1:
        return ((),)
    found = set()
    for size in range(1, leaves):
        for child in shapes(size):
            for rest in shapes(leaves - size):
                found.add(tuple(sorted((child, rest))))
                if rest:
                    found.add(tuple(sorted((child, *rest))))
    return tuple(sorted(found))


def tree_of(shape: Shape) -> Tree:
    parent: list[int] = []
    todo = [(shape, -1)]
    while todo:
        children, above = todo.pop()
        parent.append(above)
        todo += [(child, len(parent) - 1) for child in reversed(children)]
    return Tree.build(parent)


@cache
def colorings(leaves: int) -> Ints:
    """One row for each coloring up to renaming: colors are numbered as they first appear."""
    rows = [[0]]
    for _ in range(leaves - 1):
        rows = [[*row, color] for row in rows for color in range(min(max(row) + 2, MOST_COLORS))]
    return np.array(rows, np.int32)


def without_mirror_images(tree: Tree, rows: Ints) -> Ints:
    """The first of each set of colorings that differ only in the order of children."""
    first = np.arange(len(rows))
    places = {row.tobytes(): place for place, row in enumerate(rows)}
    images = [
        np.array([places[row.tobytes()] for row in _renamed(rows[:, order])])
        for order in _mirrorings(tree)
    ]
    while True:
        lowest = np.min([first, *(first[image] for image in images)], axis=0)
        if (lowest == first).all():
            return rows[np.unique(first)]
        first = lowest


def _mirrorings(tree: Tree) -> Iterator[Ints]:
    """The orders of the leaves in which two neighboring siblings of one shape trade places."""
    counts, end, before = tree.child_counts, tree.end, tree.leaves_before
    for left in range(1, len(tree)):
        right = end[left]
        if right < end[tree.parent[left]] and np.array_equal(
            counts[left:right], counts[right : end[right]]
        ):
            order = np.arange(len(tree.leaves), dtype=np.int32)
            both = slice(before[left], before[end[right]])
            order[both] = np.roll(order[both], before[right] - before[left])
            yield order


def _renamed(rows: Ints) -> Ints:
    holds = rows[:, :, None] == np.arange(MOST_COLORS)
    first_places = np.where(holds.any(axis=1), holds.argmax(axis=1), rows.shape[1])
    names = first_places.argsort(axis=1).argsort(axis=1).astype(np.int32)
    return np.take_along_axis(names, rows, axis=1)


def convex_subsets(tree: Tree, rows: Ints, reading: Reading) -> Flags:
    """By coloring and by set of kept leaves, written in bits: whether that is convex."""
    subsets = np.arange(2 ** len(tree.leaves))
    territories = np.array([_territory(tree, int(subset), reading) for subset in subsets])
    bits = 1 << np.arange(len(tree.leaves))
    claims = [territories[((rows == color) @ bits)[:, None] & subsets] for color in np.unique(rows)]
    convex = np.ones((len(rows), len(subsets)), np.bool_)
    for one, other in combinations(claims, 2):
        convex &= one & other == 0
    return convex


def _territory(tree: Tree, leaves: int, reading: Reading) -> int:
    """In bits, what a color with these leaves needs to itself: nodes, or the edges above them."""
    if not leaves:
        return 0
    before, end = tree.leaves_before.tolist(), tree.end.tolist()
    below = [leaves & ((1 << before[stop]) - (1 << before[node])) for node, stop in enumerate(end)]
    top = max(node for node, held in enumerate(below) if held == leaves)
    span = [node for node, held in enumerate(below) if held not in (0, leaves)]
    if reading.hard:
        span.append(top)
    if reading.strong:
        span = [inner for node in span or [top] for inner in range(node, end[node])]
    return sum(1 << node for node in set(span))
