"""Move the root of a tree, keeping every distance and every support on its own split.

A length, and a comment after it, belong to a branch. So do an inner label and a comment before the
colon, unless `node_labels` is set. What stood on the old root's own branch stays at the root.
"""

import re
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.drafts import NOTHING, Draft, finish
from taxcord.model.labels import NODE_NAME, SUPPORTS
from taxcord.model.lengths import add_lengths, divide_length, same_length
from taxcord.model.messages import counted, examples, warn
from taxcord.model.tree import Tree
from taxcord.rooting.minvar import Point

_NAMES_TAXON = re.compile(r"(?<![A-Za-z0-9])[a-z]__")  # as in `98:g__Bacillus`
_NAME_AND_SUPPORTS = re.compile(rf"(?:(?P<node>{NODE_NAME})(?:/|$))?{SUPPORTS}")
_HAS_BOTH = re.compile(rf"{NODE_NAME}/[\d.]")


def reroot(tree: Tree, place: Point | int, *, node_labels: bool) -> Tree:
    """Of IQ-TREE's `Node3/99/100`, the name stays on its node and the supports on their split."""
    inner = where(~tree.is_leaf & tree.labels.filled)
    labels = tree.labels.take(inner)
    if b"/" not in labels.data or not any(map(_HAS_BOTH.match, labels)):
        return _root(tree, place, node_labels)
    parts = [_take_apart(label, node_labels) for label in labels]
    names, supports = (tree.labels.replace(inner, half) for half in zip(*parts, strict=True))
    named = _root(replace(tree, labels=names), place, True)
    supported = _root(replace(tree, labels=supports), place, False)
    inner = where(~named.is_leaf)
    halves = zip(named.labels.take(inner), supported.labels.take(inner), strict=True)
    joined = named.labels.replace(inner, ("/".join(filter(None, both)) for both in halves))
    return replace(named if node_labels else supported, labels=joined)


def _take_apart(label: str, is_name: bool) -> tuple[str, str]:
    """What belongs to the node, and what to its branch."""
    if found := _NAME_AND_SUPPORTS.fullmatch(label):
        return found["node"] or "", found["supports"]
    return (label, "") if is_name else ("", label)


def _root(tree: Tree, place: Point | int, node_labels: bool) -> Tree:
    if isinstance(place, Point):
        return root_on_branch(tree, place, node_labels=node_labels)
    return root_at_node(tree, place, node_labels=node_labels)


def root_at_node(tree: Tree, node: int, *, node_labels: bool) -> Tree:
    """Each node on the way to the old root gets its former parent as its first child."""
    if node == 0:
        return tree
    if not node_labels:
        _warn_of_turned_taxa(tree, node)
    order, parent, branches = turn(tree, node)
    parent[node], branches[node] = -1, 0
    return finish(_draft(tree, order, parent, branches, node_labels), node_labels)


def root_on_branch(tree: Tree, point: Point, *, node_labels: bool) -> Tree:
    """The point's node becomes the second child of the root, and its support goes on both.

    A label that names a taxon is true of one side only, and is not copied.
    """
    node, above, root = point.node, int(tree.parent[point.node]), len(tree)
    if above == 0 and tree.child_counts[0] == 2:
        return _slide_root(tree, point)
    order, parent, branches = turn(tree, node)
    order = np.insert(order, len(tree) - (tree.end[node] - node - 1), node)
    order[0] = root
    parent[[node, above]] = root
    branches[root] = 0
    if tree.is_leaf[node]:
        branches[above] = NOTHING
    draft = _draft(tree, order, parent, branches, node_labels)
    if node_labels:
        draft.labels[0] = NOTHING
    else:
        _warn_of_turned_taxa(tree, above)
        if _NAMES_TAXON.search(tree.labels[node]):
            draft.labels[1] = NOTHING
    return finish(draft, node_labels, _divide(tree.length_texts[node], point))


def _slide_root(tree: Tree, point: Point) -> Tree:
    """Move the root along the edge that it is on. Its children keep their own labels."""
    children = np.array([1, point.node])
    texts = tree.length_texts.take(children).tolist()
    lengths = _divide(add_lengths(texts), point)
    if all(map(same_length, texts, lengths)):
        return tree
    return replace(tree, length_texts=tree.length_texts.replace(children, lengths))


def _divide(length: str, point: Point) -> tuple[str, ...]:
    """The lengths of the root's two branches, if the edge has one."""
    return divide_length(length, point.share, point.scale)[::-1] if length else ()


def _warn_of_turned_taxa(tree: Tree, last: int) -> None:
    if b"__" not in tree.labels.data:
        return
    path = where(tree.end[: last + 1] > last)[1:]
    labels = tree.labels.take(path)
    if turned := list(filter(_NAMES_TAXON.search, labels.take(labels.filled))):
        warn(
            f"the root lies inside {counted(len(turned), 'named clade')}; each name stays on its"
            f" split, and now faces the other way: {examples(turned, len(turned))}"
        )


def turn(tree: Tree, node: int) -> tuple[Ints, Ints, Ints]:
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
    starts = np.append(np.column_stack([upper + 1, tree.end[lower]]), [node + 1])
    ends = np.append(np.column_stack([lower, tree.end[upper]]), tree.end[node])
    sizes = ends - starts
    rest = np.repeat((ends - np.cumsum(sizes)).astype(np.int32), sizes)
    rest += np.arange(len(rest), dtype=np.int32)
    return np.concatenate([path[::-1], rest]), parent, branches


def _draft(tree: Tree, order: Ints, parent: Ints, branches: Ints, node_labels: bool) -> Draft:
    numbers = np.full(len(tree) + 2, -1, np.int32)
    numbers[order] = np.arange(len(order), dtype=np.int32)
    branches = branches[order]
    return Draft(tree, numbers[parent[order]], order if node_labels else branches.copy(), branches)
