"""Remove one-child nodes, joining the branches on either side of each."""

from itertools import pairwise

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.messages import counted, examples, warn
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.rooting.lengths import add_lengths


def drop_one_child_nodes(tree: Tree, *, node_labels: bool) -> Tree:
    """Lengths add up. Of the labels on a joined branch the lowest stays: it is the clade's."""
    dropped = np.append(tree.end[:-1] == tree.end[1:], False)
    if not dropped.any():
        return tree
    chains = _Chains(tree, dropped)
    labels = chains.sources(tree.labels, "inner label", inherited=not node_labels)
    node_comments = chains.sources(tree.node_comments, "comment", inherited=not node_labels)
    branch_comments = chains.sources(tree.branch_comments, "comment", inherited=True)
    return Tree(
        chains.parents(),
        tree.labels.take(labels),
        tree.quotes.take(labels),
        chains.lengths(),
        tree.node_comments.take(node_comments),
        tree.branch_comments.take(branch_comments),
    )


class _Chains:
    """In preorder a run of one-child nodes comes right before the node that it ends in."""

    def __init__(self, tree: Tree, dropped: Flags) -> None:
        self._tree = tree
        self._kept = where(~dropped)
        self._members = where(dropped | np.roll(dropped, 1))
        self._limits = np.append(0, where(~dropped[self._members]) + 1)
        self._bottoms = self._members[self._limits[1:] - 1]
        self._places = np.searchsorted(self._kept, self._bottoms)

    def parents(self) -> Ints:
        parent = self._tree.parent.take(self._kept)
        parent[self._places] = self._tree.parent[self._members[self._limits[:-1]]]
        place = np.full(len(self._tree) + 1, -1, np.int32)
        place[self._kept] = np.arange(len(self._kept), dtype=np.int32)
        return place.take(parent)

    def lengths(self) -> Texts:
        texts = self._tree.length_texts
        parts = texts.take(self._members).tolist()
        sums = (add_lengths(parts[start:end]) for start, end in pairwise(self._limits.tolist()))
        return texts.take(self._kept).replace(self._places, sums)

    def sources(self, texts: Texts, kind: str, *, inherited: bool) -> Ints:
        """The node whose text each kept node gets. A leaf keeps its own."""
        holders = self._members[texts.take(self._members).filled]
        chains, heirs = np.searchsorted(self._bottoms, holders), self._bottoms.copy()
        if inherited:
            lowest = np.full(len(heirs), -1, np.int32)
            np.maximum.at(lowest, chains, holders)
            heirs = np.where((lowest < 0) | self._tree.is_leaf[heirs], heirs, lowest)
        pairs = zip(texts.take(holders), texts.take(heirs[chains]), strict=True)
        if lost := [text for text, kept in pairs if text != kept]:
            warn(
                f"dropped {counted(len(lost), kind)} where two branches became one:"
                f" {examples(lost, len(lost))}"
            )
        sources = self._kept.copy()
        sources[self._places] = heirs
        return sources
