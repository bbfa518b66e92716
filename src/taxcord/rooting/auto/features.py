"""All features of the edges, one at a time, so that a large tree need not hold them together."""

from collections.abc import Iterator, Sequence

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.tree import Tree
from taxcord.rooting.auto.clock import clock_features
from taxcord.rooting.auto.edges import Edges, damped_excess
from taxcord.rooting.auto.taxa import Spans

# In natural logarithms. Real trees are more lopsided than the Yule model allows.
FULL_IMBALANCE = 10
# A small outgroup makes a tree lopsided by design, and a large tree the more so. So the edges
# between taxa are let off together, until the best of them has no more imbalance than this.
MOST_OUTGROUP_IMBALANCE = 1.0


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
