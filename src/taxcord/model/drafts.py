"""From a rearranged tree to a finished one, which has no one-child node.

Copying the texts is most of the work of rerooting, so a draft holds only numbers of source nodes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Ints, where
from taxcord.model.lengths import add_lengths
from taxcord.model.messages import counted, examples, warn
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree

NOTHING = -1


@dataclass(frozen=True, eq=False)
class Draft:
    source: Tree
    parent: Ints
    labels: Ints  # by node: the source node whose label and node comment it gets, or NOTHING
    branches: Ints  # likewise for the length and the branch comment


def drop_one_child_nodes(tree: Tree, *, node_labels: bool) -> Tree:
    if not (tree.end[:-1] == tree.end[1:]).any():
        return tree
    nodes = np.arange(len(tree), dtype=np.int32)
    return finish(Draft(tree, tree.parent, nodes, nodes), node_labels)


def finish(draft: Draft, node_labels: bool, root_lengths: Sequence[str] = ()) -> Tree:
    """Join the branches on either side of each one-child node.

    Their lengths add up, and of their labels the lowest stays, being that of the clade. The root's
    children get `root_lengths`, if there are any.
    """
    source, chains = draft.source, _Chains(draft.parent)
    parent = chains.parents()
    labels = chains.choose(source.labels, draft.labels, "inner label", not node_labels)
    quotes = source.quotes.take(labels)
    quotes[labels == NOTHING] = 0
    changed = chains.add_up(source.length_texts, draft.branches)
    if root_lengths:
        changed.update(zip(where(parent == 0).tolist(), root_lengths, strict=True))
    lengths = _take(source.length_texts, draft.branches[chains.kept])

    def comments(texts: Texts, origins: Ints, inherited: bool) -> Texts:
        if not texts.data:
            return Texts.blank(len(parent))
        return _take(texts, chains.choose(texts, origins, "comment", inherited))

    return Tree(
        parent,
        _take(source.labels, labels),
        quotes,
        lengths.replace(np.fromiter(changed, np.int32), changed.values()),
        comments(source.node_comments, draft.labels, not node_labels),
        comments(source.branch_comments, draft.branches, True),
    )


class _Chains:
    """In preorder a run of one-child nodes comes right before the node that it ends in."""

    def __init__(self, parent: Ints) -> None:
        end = tree_loops.clade_ends(parent)
        dropped = np.append(end[:-1] == end[1:], False)
        self.kept = ~dropped
        self._parent = parent
        self._members = where(dropped | np.roll(dropped, 1))
        self._limits = np.append([0], where(self.kept[self._members]) + 1)
        self._bottoms = self._members[self._limits[1:] - 1]
        self._ends_in_leaf = end[self._bottoms] == self._bottoms + 1
        self._numbers = np.cumsum(self.kept, dtype=np.int32) - 1  # in the finished tree

    def parents(self) -> Ints:
        parent: Ints = self._parent[self.kept]
        parent[self._numbers[self._bottoms]] = self._parent[self._members[self._limits[:-1]]]
        parent = self._numbers[parent]
        parent[0] = -1
        return parent

    def add_up(self, lengths: Texts, origins: Ints) -> dict[int, str]:
        """The length of each joined branch, by its new number."""
        parts = _take(lengths, origins[self._members]).tolist()
        sums = (add_lengths(parts[start:end]) for start, end in pairwise(self._limits.tolist()))
        return dict(zip(self._numbers[self._bottoms].tolist(), sums, strict=True))

    def choose(self, texts: Texts, origins: Ints, kind: str, inherited: bool) -> Ints:
        """The source node whose text each kept node gets. A leaf keeps its own."""
        holders = self._members[_take(texts, origins[self._members]).filled]
        chains, heirs = np.searchsorted(self._bottoms, holders), self._bottoms
        if inherited:
            lowest = np.full(len(heirs), -1, np.int32)
            np.maximum.at(lowest, chains, holders)
            heirs = np.where((lowest < 0) | self._ends_in_leaf, heirs, lowest)
        pairs = zip(*(_take(texts, origins[n]) for n in (holders, heirs[chains])), strict=True)
        if lost := [text for text, kept in pairs if text != kept]:
            warn(
                f"dropped {counted(len(lost), kind)} where two branches became one:"
                f" {examples(lost, len(lost))}"
            )
        chosen: Ints = origins[self.kept]
        chosen[self._numbers[self._bottoms]] = origins[heirs]
        return chosen


def _take(texts: Texts, origins: Ints) -> Texts:
    taken, blank = texts.take(origins), where(origins == NOTHING)
    taken.ends[blank] = taken.starts[blank]
    return taken
