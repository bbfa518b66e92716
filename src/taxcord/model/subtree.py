"""The tree that joins some of the leaves."""

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.drafts import drop_one_child_nodes
from taxcord.model.lengths import add_lengths
from taxcord.model.tree import Tree


def keep_leaves(tree: Tree, kept: Flags, *, stay_unrooted: bool = False) -> Tree:
    """Distances stay as they are. Where two branches become one, it has the lower one's support.

    A root with three children or more marks a tree as unrooted, and `stay_unrooted` keeps it so.
    """
    if kept.all():
        return tree
    nodes = where(tree.count_below(kept) > 0)
    parent = np.searchsorted(nodes, tree.parent[nodes]).astype(np.int32)
    parent[0] = -1
    labels = tree.labels.take(nodes)
    passed = where((np.bincount(parent[1:], minlength=len(nodes)) == 1) & labels.filled)
    # The support of a node that goes is lost as a matter of course; a name is worth a warning.
    supports = passed[[not label.strip("0123456789./") for label in labels.take(passed)]]
    labels = labels.replace(supports, [""] * len(supports))
    texts = (tree.length_texts, tree.node_comments, tree.branch_comments)
    thinned = Tree(parent, labels, tree.quotes[nodes], *(column.take(nodes) for column in texts))
    joined = drop_one_child_nodes(thinned, node_labels=False)
    if stay_unrooted and tree.child_counts[0] > 2 == joined.child_counts[0] and len(joined) > 3:
        return _unrooted(joined)
    return joined


def _unrooted(tree: Tree) -> Tree:
    """`(a:1,(b,c)90:2)` becomes `(a:3,b,c)`: an inner child of the root takes the root's place."""
    left, right = tree.children(0)
    dissolved, other = (left, right) if tree.is_leaf[right] else (right, left)
    lengths = tree.length_texts
    lengths = lengths.replace(np.array([other]), [add_lengths([lengths[left], lengths[right]])])
    nodes = np.delete(np.arange(len(tree)), dissolved)
    parent = np.where(tree.parent == dissolved, 0, tree.parent)[nodes]
    parent -= parent > dissolved
    # The two branches are one split, so either's support is that of the other.
    labels = np.where((nodes == other) & ~tree.labels.filled[other], dissolved, nodes)
    texts = (lengths, tree.node_comments, tree.branch_comments)
    columns = (column.take(nodes) for column in texts)
    return Tree(parent, tree.labels.take(labels), tree.quotes[labels], *columns)
