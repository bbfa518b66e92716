"""What the taxonomy says of each edge: above all, which taxa a root there would part."""

from collections.abc import Iterator, Sequence

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree
from taxcord.rooting.auto import loops
from taxcord.rooting.auto.edges import Edges

# Taxa count half where this share of the labeled leaves had to be set aside: a taxonomy that often
# conflicts with the tree will often conflict with its root too.
HALVING_DISCORD = 0.03


class Spans:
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
