r"""Newick as pplacer reads it, and its node numbers.

    node = [label] [":" length] ["{" number "}"] ["[" label "]"]

The tree stands on one line. A label has no white space, not even inside quotes, where `\'` and `\\`
are the escapes. There are no comments.
"""

import re
from decimal import Decimal

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, warn
from taxcord.model.tree import Tree
from taxcord.write.trees.newick import format_newick

_BLANK = re.compile(r"\s", re.ASCII)
_SPECIAL = re.compile(r"[()\[\]{}':;,\\]")
_LENGTH = re.compile(r"(-?\d+(\.\d+)?(e[-+]?\d+)?|nan)?")
_NUMBER = re.compile(r"\{(\d+)\}")
_SUFFIX = re.compile(r"(\{\d+\})?(\[[^\s()\[\]{}':;,]+\])?")


def node_numbers(tree: Tree) -> Ints:
    """Postorder from 0, except where the tree gives a node its `{number}`."""
    numbers = _postorder(tree)
    commented = where(tree.branch_comments.filled)
    for node, comment in zip(commented, tree.branch_comments.take(commented), strict=True):
        if (given := _NUMBER.match(comment)) and int(given[1]) <= np.iinfo(np.int32).max:
            numbers[node] = int(given[1])
    return numbers


def format_strict_newick(tree: Tree, file: str) -> str:
    """`file` names the tree's source, for an error."""
    nodes = [
        _quoted(label) + (length and f":{length}") + suffix
        for label, length, suffix in zip(
            _labels(tree, file), map(_length, tree.length_texts), _suffixes(tree), strict=True
        )
    ]
    brackets = format_newick(Tree.build(tree.parent, ["%s"] * len(tree))).decode()
    return brackets % tuple(nodes[node] for node in np.argsort(_postorder(tree)))


def _postorder(tree: Tree) -> Ints:
    return tree.end - 1 - tree.depth


def _labels(tree: Tree, file: str) -> list[str]:
    labels = tree.labels.tolist()
    spaced = list(filter(_BLANK.search, labels))
    if not spaced:
        return labels
    labels = [_BLANK.sub("_", label) for label in labels]
    if len({labels[leaf] for leaf in tree.leaves}) < len(set(tree.leaf_names)):
        cause = "pplacer reads no spaces in names, and with underscores two leaves would be alike"
        raise InputError(cause, file)
    warn(f"pplacer reads no spaces, so underscores replace them in {examples(spaced, len(spaced))}")
    return labels


def _quoted(label: str) -> str:
    if not _SPECIAL.search(label):
        return label
    return "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _length(text: str) -> str:
    """Forms such as `+1`, `.5` and `1E-3` become plain ones of the same value."""
    return text if _LENGTH.fullmatch(text) else str(Decimal(text)).lower()


def _suffixes(tree: Tree) -> list[str]:
    comments = tree.branch_comments.tolist()
    lost = tree.node_comments.take(tree.node_comments.filled).tolist()
    lost += (comment for comment in comments if comment and not _SUFFIX.fullmatch(comment))
    if not lost:
        return comments
    warn(f"dropped {counted(len(lost), 'comment')} that pplacer cannot read")
    return [comment if _SUFFIX.fullmatch(comment) else "" for comment in comments]
