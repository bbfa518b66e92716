"""Readers of trees, one module per format. `detect.py` chooses among them."""

from taxcord.read.trees.detect import parse_tree, read_tree, split_trees, tree_path
from taxcord.read.trees.entries import EmbeddedTaxon, TreeEntry, TreeSource

__all__ = [
    "EmbeddedTaxon",
    "TreeEntry",
    "TreeSource",
    "parse_tree",
    "read_tree",
    "split_trees",
    "tree_path",
]
