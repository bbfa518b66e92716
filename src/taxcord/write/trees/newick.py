"""A tree as Newick, with labels, lengths and comments spelled as they were read."""

from taxcord.model.tree import Tree
from taxcord.write.trees.newick_loops import Column, Writer

_MOST_MARKS_PER_NODE = 6  # two parentheses, two quotes, a colon and a comma


def format_newick(tree: Tree) -> bytes:
    """One line, which ends in `;`. A label is quoted if it was, or if it has to be."""
    texts = (tree.labels, tree.length_texts, tree.node_comments, tree.branch_comments)
    sizes = [int(column.ends.sum() - column.starts.sum()) for column in texts]
    # Labels count twice, as any of their characters may be a quote to double.
    capacity = sum(sizes) + sizes[0] + _MOST_MARKS_PER_NODE * len(tree) + 1
    labels, *others = (Column(column.data, column.starts, column.ends) for column in texts)
    lengths, node_comments, branch_comments = others
    writer = Writer(labels, tree.quotes, lengths, node_comments, branch_comments, capacity)
    return writer.write(tree.parent)
