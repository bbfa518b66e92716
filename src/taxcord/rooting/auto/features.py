"""All features of the edges, one at a time, so that a large tree need not hold them together."""

from collections.abc import Iterator, Sequence

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree
from taxcord.rooting.auto import loops
from taxcord.rooting.auto.clock import clock_features
from taxcord.rooting.auto.edges import Edges, damped_excess

# In natural logarithms. Real trees are more lopsided than the Yule model allows.
FULL_IMBALANCE = 10
# A small outgroup makes a tree lopsided by design, and a large tree the more so. So the edges
# between taxa are let off together, until the best of them has no more imbalance than this.
MOST_OUTGROUP_IMBALANCE = 1.0
# Taxa count half where this share of the labeled leaves had to be set aside: a taxonomy that often
# conflicts with the tree will often conflict with its root too.
HALVING_DISCORD = 0.03


def features(
    tree: Tree, edges: Edges, lineages: Sequence[Ints], cut: Flags
) -> Iterator[tuple[str, Floats]]:
    """Names with values by edge; entry 0 means nothing. A feature that is left out counts as 0.

    An array belongs to the caller only until it asks for the next.
    """
    yield from clock_features(edges)
    yield from topology_features(tree, edges, lineages, cut)


def topology_features(
    tree: Tree, edges: Edges, lineages: Sequence[Ints], cut: Flags
) -> Iterator[tuple[str, Floats]]:
    """Those that need no branch lengths."""
    lopsided = imbalance(edges)
    if lineages:
        spans = Spans(tree, edges, lineages, cut)
        yield from spans.features()
        if (between := spans.between_taxa).any():
            lopsided[between] -= max(lopsided[between].min() - MOST_OUTGROUP_IMBALANCE, 0)
    yield "imbalance", lopsided


def imbalance(edges: Edges) -> Floats:
    """Under the Yule model a rooted tree has a probability in proportion to 1 / prod(n - 1), where
    n is the number of leaves under each inner node."""
    lower, upper = (np.log(np.maximum(n - 1, 1)) for n in (edges.leaves_below, edges.leaves_above))
    return damped_excess(edges.sum_over_nodes(lower, upper), FULL_IMBALANCE)


class Spans:
    """What the taxonomy says of each edge: above all, which taxa a root there would part."""

    def __init__(self, tree: Tree, edges: Edges, lineages: Sequence[Ints], cut: Flags) -> None:
        """`lineages` holds the colors of the leaves by rank, from the top rank down."""
        self._tree, self._edges, self._lineages, self._cut = tree, edges, lineages, cut
        top = without_leaves(lineages[0], cut)
        # Multiples of a power of two add up exactly, so an edge that nothing spans gets a true 0.
        log_sizes = np.round(np.log(np.bincount(top + 1)[1:].clip(1)) * 2**20) / 2**20
        self._parted = sum_over_spans(tree, top, log_sizes)[edges.shift :]
        voters = tree.count_below(top >= 0)
        below = voters[edges.shift :]
        # The edges with whole taxa of the top rank on both sides.
        self.between_taxa: Flags = (self._parted == 0) & (below > 0) & (below < voters[0])
        self.between_taxa[0] = False

    def features(self) -> Iterator[tuple[str, Floats]]:
        tree, edges, cut = self._tree, self._edges, self._cut
        discord = np.count_nonzero(cut) / np.count_nonzero(self._lineages[0] >= 0)
        trust = 1 / (1 + discord / HALVING_DISCORD)
        yield "parts a taxon", trust * (self._parted > 0)
        yield "size of that taxon", trust * self._parted

        # Where several taxa of a rank span an edge, the labels are tangled and say nothing of it.
        ranks = np.zeros(len(tree), np.int32)
        for colors in self._lineages[1:]:
            spanning = sum_over_spans(tree, without_leaves(colors, cut), np.ones(colors.max() + 1))
            ranks += spanning == 1
        yield "lower ranks parted", trust * ranks[edges.shift :]

        # A leaf that is a taxon by itself is likely an outgroup, the more so if it has few rivals.
        is_tip = (edges.leaves_below == 1) | (edges.leaves_above == 1)
        rivals = max(np.count_nonzero(self.between_taxa), 1)
        yield "lone outgroup", (self.between_taxa & is_tip) / rivals


def sum_over_spans(tree: Tree, colors: Ints, values: Floats) -> Floats:
    """By node, the sum of the values of the colors that span its edge."""
    marks = np.zeros(len(tree))
    loops.mark_spans(tree.parent, tree.end, tree.leaves, colors, values, marks)
    tree_loops.add_up(tree.parent, marks)
    return marks
