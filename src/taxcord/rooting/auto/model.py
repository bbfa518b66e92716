"""A conditional logit model: an edge holds the root with a probability in proportion to
exp(score), and its score is the sum of its features, each times a coefficient."""

from collections.abc import Iterable, Sequence

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.threads import map_on_threads
from taxcord.model.tree import Tree
from taxcord.rooting.auto.clock import clock_features
from taxcord.rooting.auto.edges import Edges
from taxcord.rooting.auto.features import topology_features

_WORTH_A_THREAD = 20_000  # nodes; a smaller tree takes a few milliseconds

# Both sets are printed by `python -m benchmarks.rooting`.
WITH_LENGTHS = {
    "length": 2.442,
    "uncertainty": -1.65,
    "younger side": 3.375,
    "misfit": -0.528,
    "robust misfit": -2.634,
    "parts a taxon": -0.859,
    "size of that taxon": -0.407,
    "lower ranks parted": -0.181,
    "lone outgroup": 1.262,
    "imbalance": -1.827,
}
WITHOUT_LENGTHS = {
    "parts a taxon": -2.004,
    "size of that taxon": -0.636,
    "lower ranks parted": -0.267,
    "lone outgroup": 0.118,
    "imbalance": -4.381,
}


def score_edges(
    tree: Tree, edges: Edges, lineages: Sequence[Ints], cut: Flags, threads: int
) -> Floats:
    """By node of the tree; minus infinity for one that stands for no edge."""
    coefficients = WITH_LENGTHS if edges.has_lengths else WITHOUT_LENGTHS

    def add_up(features: Iterable[tuple[str, Floats]]) -> Floats:
        sums = np.zeros(len(tree))
        for name, values in features:
            values *= coefficients[name]
            sums[edges.shift :] += values
        return sums

    halves = clock_features(edges), topology_features(tree, edges, lineages, cut)
    scores, more = map_on_threads(add_up, halves, threads if len(tree) > _WORTH_A_THREAD else 1)
    scores += more
    scores[: edges.shift + 1] = -np.inf
    return scores
