"""Solve all ranks on the few leaves that witness the conflicts, and check the answer on all.

In a deep tree, a taxon is a long row of clumps, and a stray's path runs along most of them, so
that simplifying takes nothing out. But to overlook labels only makes the problem easier: the bound
still holds, and so does the answer if the other labels bring no conflict of their own.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout, build_skeletons, sort_by
from taxcord.coloring.spans import tangled_colors
from taxcord.cut.all_ranks.solve import Effort, Items, Selection, solve_all_ranks
from taxcord.cut.deadline import Deadline
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree

_NEIGHBORS = 3  # on either side of a cut leaf
_MOST_ROUNDS = 5
# It pays from this many skeleton nodes on, if the witnesses need at most this share of them.
_LEAST_SIZE, _MOST_LEFT = 200_000, 0.25


def lay_out(tree: Tree, colorings: Sequence[Ints]) -> tuple[tuple[Layout, ...], Ints]:
    """The `layouts` and `nodes` of `Items`."""
    layouts, nodes = [], np.empty((len(tree.leaves), len(colorings)), np.int32)
    for column, colors in enumerate(colorings):
        skeletons = build_skeletons(tree, colors)
        layouts.append(skeletons.layout)
        nodes[:, column] = skeletons.clump
    return tuple(layouts), nodes


def solve_by_witnesses(
    leaves: Items,
    tree: Tree,
    colorings: Sequence[Ints],
    cuts: Sequence[Flags],
    effort: Effort,
    at_most: float,
) -> Selection | None:
    """None if the whole problem is the better one to solve. `cuts` are those of single ranks."""
    size = sum(len(layout.site) for layout in leaves.layouts)
    if leaves.reading.strong or size < _LEAST_SIZE:
        return None
    witnesses = list(map(_first_witnesses, colorings, cuts))
    for turn in range(_MOST_ROUNDS):
        seen = [without_leaves(c, ~own) for c, own in zip(colorings, witnesses, strict=True)]
        layouts, nodes = lay_out(tree, seen)
        if sum(len(layout.site) for layout in layouts) > _MOST_LEFT * size:
            break
        # The first round mostly shows which witnesses are missing, and that needs no search.
        brief = replace(effort, is_brief=True, deadline=effort.deadline if turn else Deadline(0))
        found = solve_all_ranks(replace(leaves, layouts=layouts, nodes=nodes), brief, at_most)
        if not _add_missing(witnesses, found, tree, colorings, leaves.reading):
            is_proven = leaves.weight[found.kept].sum() == found.upper_bound
            if is_proven or (turn and not effort.deadline):
                return found
            if turn:
                break
    return None


def _first_witnesses(colors: Ints, cut: Flags) -> Flags:
    """The cut leaves, those beside them, and the nearest of their own taxa."""
    witnesses = np.zeros(len(colors), np.bool_)
    by_taxon = sort_by(colors, int(colors.max()) + 1)[0]
    for order in (np.arange(len(colors)), by_taxon):
        near = where(cut[order])[:, None] + np.arange(-_NEIGHBORS, _NEIGHBORS + 1)
        witnesses[order.take(near, mode="clip")] = True
    return witnesses


def _add_missing(
    witnesses: list[Flags],
    found: Selection,
    tree: Tree,
    colorings: Sequence[Ints],
    reading: Reading,
) -> bool:
    """Add the taxa that are tangled where the answer says that leaves fit. Was any leaf new?"""
    is_missing = False
    for rank, (colors, own) in enumerate(zip(colorings, witnesses, strict=True)):
        fitting = without_leaves(colors, ~found.kept & (found.obstacle <= rank))
        tangled = np.isin(colors, tangled_colors(build_skeletons(tree, fitting).layout, reading))
        is_missing |= bool((tangled & ~own).any())
        own |= tangled
    return is_missing
