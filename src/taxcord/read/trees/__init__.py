"""Readers of trees, one module per format. `detect.py` chooses among them."""

from taxcord.read.trees.detect import parse_tree, read_tree, tree_path
from taxcord.read.trees.entries import EmbeddedTaxon, TreeSource

__all__ = ["EmbeddedTaxon", "TreeSource", "parse_tree", "read_tree", "tree_path"]
