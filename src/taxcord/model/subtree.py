"""The tree that joins some of the leaves."""

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.drafts import drop_one_child_nodes
from taxcord.model.tree import Tree


def keep_leaves(tree: Tree, kept: Flags) -> Tree:
    """Distances stay as they are. Where two branches become one, it has the lower one's support."""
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
    return drop_one_child_nodes(thinned, node_labels=False)
