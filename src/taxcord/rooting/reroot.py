"""Move the root of a tree, keeping every distance and every support on its own split.

A length, and a comment after it, belong to a branch. So do an inner label and a comment before the
colon, unless `node_labels` is set. What stood on the old root's own branch stays at the root.
"""

from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.rooting.chains import drop_one_child_nodes
from taxcord.rooting.lengths import add_lengths, divide_length, same_length
from taxcord.rooting.minvar import Point

_NOTHING = -1


def root_at_node(tree: Tree, node: int, *, node_labels: bool) -> Tree:
    """Each node on the way to the old root gets its former parent as its first child."""
    if node == 0:
        return tree
    order, parent, branches = _turn(tree, node)
    parent[node], branches[node] = -1, 0
    branches = branches.take(order)
    turned = _rebuild(tree, order, parent, order if node_labels else branches, branches)
    return drop_one_child_nodes(turned, node_labels=node_labels)


def root_on_branch(tree: Tree, point: Point, *, node_labels: bool) -> Tree:
    """The branch's support goes on both of its parts, unless the root was on it already."""
    stays = tree.child_counts[0] == 2 and tree.parent[point.node] == 0
    rooted = tree if stays else _insert_root(tree, point.node, node_labels)
    children = np.array([rooted.end[1], 1])
    texts = rooted.length_texts.take(children).tolist()
    if total := add_lengths(texts) if stays else texts[0]:
        pieces = divide_length(total, point.share, point.scale)
        if not (stays and all(map(same_length, texts, pieces))):
            return replace(rooted, length_texts=rooted.length_texts.replace(children, pieces))
    return rooted


def _insert_root(tree: Tree, node: int, node_labels: bool) -> Tree:
    """A new root above `node`, which is its second child and keeps the whole length."""
    above, root = int(tree.parent[node]), len(tree)
    order, parent, branches = _turn(tree, node)
    order = np.insert(order, len(tree) - (tree.end[node] - node - 1), node)
    order[0] = root
    parent[[node, above]] = root
    branches[root] = 0
    if tree.is_leaf[node]:
        branches[above] = _NOTHING
    branches = branches.take(order)
    labels = np.append(np.int32(_NOTHING), order[1:]) if node_labels else branches
    turned = _rebuild(tree, order, parent, labels, branches)
    return drop_one_child_nodes(turned, node_labels=node_labels)


def _turn(tree: Tree, node: int) -> tuple[Ints, Ints, Ints]:
    """Hang the tree from `node`: the new preorder and, by old number, each node's new parent and
    the old branch that is now above it. The last two have a spare entry, for a new root."""
    path = where(tree.end[: node + 1] > node)
    upper, lower = path[:-1], path[1:]
    parent, branches = (
        np.append(tree.parent, np.int32(-1)),
        np.arange(len(tree) + 1, dtype=np.int32),
    )
    parent[upper] = branches[upper] = lower
    # After the path comes what each ancestor has left and right of it, then what the node has.
    starts = np.append(np.column_stack([upper + 1, tree.end[lower]]), node + 1)
    ends = np.append(np.column_stack([lower, tree.end[upper]]), tree.end[node])
    sizes = ends - starts
    rest = np.repeat((ends - np.cumsum(sizes)).astype(np.int32), sizes)
    rest += np.arange(len(rest), dtype=np.int32)
    return np.concatenate([path[::-1], rest]), parent, branches


def _rebuild(tree: Tree, order: Ints, parent: Ints, labels: Ints, branches: Ints) -> Tree:
    """`labels` and `branches` say for each new node which old one it takes them from."""
    place = np.full(len(tree) + 2, -1, np.int32)
    place[order] = np.arange(len(order), dtype=np.int32)
    quotes = tree.quotes.take(labels)
    quotes[labels == _NOTHING] = 0
    return Tree(
        place.take(parent.take(order)),
        _take(tree.labels, labels),
        quotes,
        _take(tree.length_texts, branches),
        _take(tree.node_comments, labels),
        _take(tree.branch_comments, branches),
    )


def _take(texts: Texts, sources: Ints) -> Texts:
    taken, blank = texts.take(sources), where(sources == _NOTHING)
    taken.ends[blank] = taken.starts[blank]
    return taken
