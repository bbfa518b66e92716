"""Branch supports: where trees keep them, their scale, and collapsing the weak branches.

Supports are inner labels (`95`, `0.95`, `80.5/95`, `98:g__Bacillus`) or comments: RAxML's `[95]`,
NHX's `B=95`, or an attribute such as `[&posterior=0.95]`. One of these serves the whole tree.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Indices, where
from taxcord.model.errors import InputError
from taxcord.model.labels import SUPPORTS, SUPPORTS_IN_LABEL
from taxcord.model.messages import counted, note, warn
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree

_IN_BRACKETS = re.compile(rf"\[\s*+{SUPPORTS}\s*\]")
# In order of preference. `pp1` is ASTRAL's, and `label` is where FigTree puts an inner label.
_ATTRIBUTES = ("posterior", "prob", "pp1", "B", "bootstrap", "support", "confidence", "label")


@dataclass(frozen=True, eq=False)
class Supports:
    values: Floats  # as written: a row by node and a column for each part of `80/95`; NaN for none
    place: str  # where they were found


def collapse_weak(tree: Tree, min_support: float) -> Tree:
    """The tree without its inner branches of less support, with the same leaves in the same order.

    A collapsed branch's length goes to the branches below it, which keeps distances from the root.
    """
    splits, inner = _splits(tree)
    if min_support == 0 or not inner.any():
        return tree
    supports = read_supports(tree)
    if supports is None:
        warn("--min-support collapses nothing, because the tree has no support values")
        return tree
    thresholds, reading = _thresholds(supports, min_support)
    weak, best = _compare(tree, splits, supports.values - thresholds)
    collapsed = counted(int(inner.sum()), "inner branch", "inner branches")
    note(f"collapsed {np.sum(best[inner] < -1e-9):,} of {collapsed}: {reading}")
    if unknown := int(np.isnan(best[inner]).sum()):
        warn(f"kept {counted(unknown, 'inner branch', 'inner branches')} without a support value")
    return _without(tree, weak) if weak.any() else tree


def weak_branches(tree: Tree, min_support: float) -> Flags | None:
    """By node, what `collapse_weak` takes out. None if the tree has no supports on such a scale."""
    if (supports := read_supports(tree)) is None:
        return None
    try:
        thresholds, _ = _thresholds(supports, min_support)
    except InputError:
        return None
    return _compare(tree, _splits(tree)[0], supports.values - thresholds)[0]


def _compare(tree: Tree, splits: Indices, excess: Floats) -> tuple[Flags, Floats]:
    """Which branches are weak, and by split the widest margin of its branches."""
    margins = np.fmin.reduce(excess, axis=1)
    best = np.full(len(tree), np.nan)
    np.fmax.at(best, splits, margins)
    # A branch without a value goes by the other branches of its split.
    weak = ~tree.is_leaf & (np.where(np.isnan(margins), best[splits], margins) < -1e-9)
    weak[0] = False
    return weak, best


def read_supports(tree: Tree) -> Supports | None:
    """The supports from the place that has the most. Among equals, labels come last."""
    has_comments = tree.node_comments.data or tree.branch_comments.data
    if not has_comments and not (tree.labels.filled & ~tree.is_leaf).any():
        return None
    best, most = None, 0
    for supports in _candidates(tree):
        supports.values[0] = supports.values[tree.leaves] = np.nan
        count = int(np.isfinite(supports.values).any(axis=1).sum())
        if count > most:
            best, most = supports, count
    return best


def _candidates(tree: Tree) -> Iterator[Supports]:
    places = (tree.node_comments, tree.branch_comments, tree.labels)  # ASTRAL quotes its comments
    for key in _ATTRIBUTES:
        pattern = re.compile(rf'[\[&,:;]\s*{key}="?{SUPPORTS}"?\s*[,:;\]]')
        for texts in places:
            if f"{key}=".encode() in texts.data:
                yield Supports(_find_values(texts, ~tree.is_leaf, pattern), f"the {key}= comments")
    for texts in places[:2]:
        if texts.data:
            values = _find_values(texts, texts.filled, _IN_BRACKETS)
            if not np.isfinite(values[tree.leaves]).all():  # else they number the edges
                yield Supports(values, "the comments")
    yield Supports(_find_values(tree.labels, ~tree.is_leaf, SUPPORTS_IN_LABEL), "the inner labels")


def _find_values(texts: Texts, wanted: Flags, pattern: re.Pattern[str]) -> Floats:
    nodes = where(wanted & texts.filled)
    codes, firsts = texts.take(nodes).factorize()
    matches = map(pattern.search, texts.take(nodes[firsts]))
    rows = [match["supports"].split("/") if match else [] for match in matches]
    distinct = np.full((len(rows), max([1, *map(len, rows)])), np.nan)
    for column in range(distinct.shape[1]):
        parts = Texts.of(row[column].rstrip("%") if column < len(row) else "" for row in rows)
        distinct[:, column] = parts.numbers()
    values = np.full((len(texts), distinct.shape[1]), np.nan)
    values[nodes] = distinct[codes]
    return values


def _thresholds(supports: Supports, min_support: float) -> tuple[Floats, str]:
    """The threshold on the scale of each column, and how to tell the user."""
    highest = np.fmax.reduce(supports.values, axis=0, initial=0.0)
    top = float(highest.max())
    if min_support > 100 and top <= 100:
        raise InputError(f"--min-support is {min_support:g}, but no support is above {top:g}")
    if top > 100:
        if min_support <= 100:
            raise InputError(
                f"{supports.place} hold numbers up to {top:g}, so they are not supports from 0 to 1"
                " or to 100; if they count replicates, give --min-support as a count above 100"
            )
        return np.full(len(highest), min_support), f"below {min_support:g} in {supports.place}"
    scales = np.where(highest <= 1, 1.0, 100.0)
    if math.isclose(min_support, 1):  # valid on both scales, so it is taken as it stands
        thresholds = np.ones(len(scales))
    else:
        thresholds = scales * (min_support if min_support < 1 else min_support / 100)
    below, out_of = ("/".join(f"{value:g}" for value in row) for row in (thresholds, scales))
    either = "any part of the " if len(scales) > 1 else ""
    return thresholds, f"{either}support below {below} out of {out_of}, read from {supports.place}"


def _splits(tree: Tree) -> tuple[Indices, Flags]:
    """For each branch, the one that stands for its split of the leaves; and which of those are
    inner branches of the unrooted tree.

    The branches of a chain of one-child nodes share a split, as do the two under a two-child root.
    """
    nodes = np.arange(len(tree))
    splits = np.minimum.accumulate(np.where(tree.child_counts == 1, len(tree), nodes)[::-1])[::-1]
    first_fork = int(splits[0])
    if tree.child_counts[first_fork] == 2:
        sides = sorted(int(splits[side]) for side in tree.children(first_fork))
        kept, merged = reversed(sides) if tree.is_leaf[sides[1]] else sides
        splits[splits == merged] = kept
    return splits, (splits == nodes) & ~tree.is_leaf & (nodes != first_fork)


def _without(tree: Tree, weak: Flags) -> Tree:
    kept = where(~weak)
    return Tree(
        tree.nearest_among(kept)[tree.parent[kept]],
        tree.labels.take(kept),
        tree.quotes[kept],
        _handed_down_lengths(tree, weak).take(kept),
        tree.node_comments.take(kept),
        tree.branch_comments.take(kept),
    )


def _handed_down_lengths(tree: Tree, weak: Flags) -> Texts:
    if not tree.has_lengths:
        return tree.length_texts
    below_weak = weak[tree.parent] & (tree.parent >= 0)
    lengths = tree.metric.copy()
    tree_loops.add_down(np.where(below_weak, tree.parent, -1).astype(np.int32), lengths)
    changed = where(below_weak & ~weak)
    return tree.length_texts.replace(changed, (f"{x:.10g}" for x in lengths[changed].tolist()))
