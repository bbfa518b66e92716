"""A tree as immutable arrays in preorder.

A node is an integer, the root is 0, and the clade of `v` is `range(v, end[v])`. A node also stands
for the branch above it. A leaf has a second number, its place among the leaves from left to right:
arrays "by leaf" are indexed by that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import (
    Bytes,
    Flags,
    Floats,
    Indices,
    Ints,
    frozen,
    numbering,
    where,
)
from taxcord.model.texts import Texts


@dataclass(frozen=True, eq=False)
class Tree:
    """Labels, lengths and comments keep their text, so that they can be written back unchanged."""

    parent: Ints
    labels: Texts  # without Newick quotes
    quotes: Bytes  # the quote character that each label was read in, or 0
    length_texts: Texts
    node_comments: Texts  # with their brackets, from before the colon
    branch_comments: Texts  # with their brackets or braces, from after the colon

    def __post_init__(self) -> None:
        frozen(self.parent)

    @classmethod
    def build(
        cls,
        parent: Sequence[int] | Indices,
        labels: Sequence[str] | None = None,
        length_texts: Sequence[str] | None = None,
    ) -> "Tree":
        """A tree without comments from the parents of its nodes, which must be in preorder."""
        blank = Texts.blank(len(parent))
        return cls(
            np.array(parent, np.int32),
            blank if labels is None else Texts.of(labels),
            np.zeros(len(parent), np.uint8),
            blank if length_texts is None else Texts.of(length_texts),
            blank,
            blank,
        )

    def __len__(self) -> int:
        return len(self.parent)

    def children(self, node: int) -> Iterator[int]:
        child, end = node + 1, int(self.end[node])
        while child < end:
            yield child
            child = int(self.end[child])

    def count_below(self, counted: Flags) -> Ints:
        """For each node, how many of the counted leaves its clade holds."""
        counts = np.zeros(len(self), np.int32)
        counts[self.leaves] = counted
        tree_loops.count_up(self.parent, counts)
        return counts

    def nearest_among(self, nodes: Indices) -> Ints:
        """For each node, the place in `nodes` of the nearest one at or above it, or -1.

        Index -1 maps to -1 too.
        """
        places = numbering(nodes, len(self))
        tree_loops.inherit(self.parent, places)
        return places

    def nearest_marked(self, marked: Flags) -> Ints:
        """Likewise, but the nearest marked node itself."""
        nearest = np.arange(1, len(self) + 2, dtype=np.int32)
        nearest[:-1] *= marked
        nearest[-1] = 0
        nearest -= 1  # the node itself where it is marked, and otherwise -1
        tree_loops.inherit(self.parent, nearest)
        return nearest

    @cached_property
    def end(self) -> Ints:
        return frozen(tree_loops.clade_ends(self.parent))

    @cached_property
    def depth(self) -> Ints:
        """The number of branches above each node."""
        depth = np.ones(len(self), np.int32)
        depth[0] = 0
        tree_loops.count_down(self.parent, depth)
        return frozen(depth)

    @cached_property
    def child_counts(self) -> Ints:
        return frozen(tree_loops.tally(self.parent, len(self)))

    @cached_property
    def is_leaf(self) -> Flags:
        return frozen(np.append(self.parent[1:] != np.arange(len(self) - 1, dtype=np.int32), True))

    @cached_property
    def leaves(self) -> Ints:
        """The node of each leaf."""
        return frozen(where(self.is_leaf))

    @cached_property
    def leaves_before(self) -> Ints:
        """The clade of `v` holds the leaves `leaves_before[v]:leaves_before[end[v]]`."""
        before = np.zeros(len(self) + 1, np.int32)
        np.cumsum(self.is_leaf, out=before[1:])
        return frozen(before)

    def leaf_counts(self) -> Ints:
        return self.leaves_before.take(self.end) - self.leaves_before[:-1]

    @cached_property
    def leaf_names(self) -> Texts:
        return self.labels.take(self.leaves)

    @cached_property
    def lengths(self) -> Floats:
        """Branch lengths as written, NaN where there is none."""
        return frozen(self.length_texts.numbers())

    @cached_property
    def has_lengths(self) -> bool:
        """Whether any branch has a positive length."""
        lengths = self.lengths[1:]
        return bool(((lengths > 0) & np.isfinite(lengths)).any())

    @cached_property
    def metric(self) -> Floats:
        """The branch lengths to measure with.

        A missing length is 0. In a tree without lengths each branch of the unrooted tree is 1, so
        that distances depend neither on the root nor on one-child nodes.
        """
        if self.has_lengths:
            metric: Floats = np.where(np.isfinite(self.lengths), self.lengths, 0.0)
            metric[0] = 0
            return frozen(metric)
        metric = np.where(self.child_counts == 1, 0.0, 1.0)
        first_fork = int(np.argmax(metric))
        metric[first_fork] = 0
        if self.child_counts[first_fork] == 2:
            for child in self.children(first_fork):
                metric[child + np.argmax(metric[child:])] = 0.5
        return frozen(metric)

    @cached_property
    def root_distances(self) -> Floats:
        """The `metric` distance from the root to each node."""
        distances = self.metric.copy()
        tree_loops.add_down(self.parent, distances)
        return frozen(distances)
