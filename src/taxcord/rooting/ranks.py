"""The paper's rank function, for the leaves on either side of each edge."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.rooting.unrooted import Unrooted


@dataclass(frozen=True, eq=False)
class SideRanks:
    """Higher is more general. Entry 0 stands for no edge, and is -1."""

    below: Ints  # by edge
    above: Ints
    subranks: Ints  # by node: the highest rank among the trees left by deleting it


def rank_sides(tree: Unrooted, lineages: Sequence[Ints]) -> SideRanks:
    """`lineages` holds the colors of the leaves by rank, from general to specific.

    Every leaf must have a taxon at the first rank. A side with several of those outranks any other,
    whatever the lower ranks say. So these are looked up only around the few inner nodes that have
    no such side, and elsewhere a side with one taxon gets that taxon's rank.
    """
    starts, ends = tree.slices
    # The leaves outside a slice form a slice too, once the row of leaves is written out twice.
    outer_ends = starts + len(lineages[0])
    first = np.tile(lineages[0], 2)
    single = np.int32(len(lineages) - 1)
    below = single + _differ(first, starts, ends)
    above = single + _differ(first, np.minimum(ends, outer_ends - 1), outer_ends)
    below[0] = above[0] = -1
    subranks = _subranks(tree, below, above)
    plain = (subranks == single) & tree.is_inner
    if len(lineages) > 1 and plain.any():
        down, up = where(plain[tree.parent[1:]]) + 1, where(plain[1:]) + 1
        ranks = rank_slices(
            lineages,
            np.concatenate([starts[down], ends[up]]),
            np.concatenate([ends[down], outer_ends[up]]),
        )
        below[down], above[up] = ranks[: len(down)], ranks[len(down) :]
        subranks = _subranks(tree, below, above)
    return SideRanks(below, above, subranks)


def rank_slices(lineages: Sequence[Ints], starts: Ints, ends: Ints) -> Ints:
    """The rank of the most specific taxon that holds each slice of leaves, 0 being the last rank.

    A slice may run past the last leaf and on from the first. A lineage may skip a rank.
    Leaves that differ at one rank share no taxon below it.
    """
    ranks = np.full(len(starts), len(lineages), np.int32)
    agreeing = np.arange(len(starts))
    for level, row in enumerate(lineages):
        colors = np.tile(row, 2)
        known = np.zeros(len(colors) + 1, np.int32)
        np.cumsum(colors >= 0, out=known[1:])
        first, last = known[starts[agreeing]], known[ends[agreeing]]
        complete = last - first == ends[agreeing] - starts[agreeing]
        same = (first == last) | ~_differ(np.append(colors[colors >= 0], [-1]), first, last)
        ranks[agreeing[same & complete]] = len(lineages) - 1 - level
        agreeing = agreeing[same]
        if not len(agreeing):
            break
    return ranks


def _differ(colors: Ints, starts: Ints, ends: Ints) -> Flags:
    """Which slices hold more than one color."""
    runs = np.zeros(len(colors), np.int32)
    np.cumsum(colors[1:] != colors[:-1], out=runs[1:])
    differ: Flags = runs.take(starts) != runs.take(ends - 1)
    return differ


def _subranks(tree: Unrooted, below: Ints, above: Ints) -> Ints:
    subranks = above.copy()
    np.maximum.at(subranks, tree.parent[1:], below[1:])
    return subranks
