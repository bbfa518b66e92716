"""Random unrooted trees with lineages, which can be hung from any point."""

from decimal import Decimal

import numpy as np
from hypothesis import strategies as st

from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.rooting.find import find_rooting
from tests.rooting import graphs

LENGTHS = {
    "varied": lambda rng: f"{rng.uniform(0.01, 2):.3f}",
    "full of ties": lambda rng: rng.choice(["0", "1", "1", "2"]),
    "some negative": lambda rng: rng.choice(["-0.25", "1e-7", "1", "0.5"]),
    "none": lambda rng: "0",
}


class Case:
    """One unrooted tree with a support of its own on each inner edge."""

    def __init__(self, labeled, lengths, rng):
        tree, self.lineage = labeled
        self.rng, self.graph = rng, graphs.graph_of(tree)
        self.names = {leaf: tree.labels[leaf] for leaf in self.lineage}
        self.supports = {}
        for one, other in [(a, b) for a in self.graph for b in self.graph[a] if a < b]:
            self.graph[one][other] = self.graph[other][one] = Decimal(LENGTHS[lengths](rng))
            if one not in self.names and other not in self.names:
                self.supports[frozenset([one, other])] = f"{one}/{other}"

    def hang(self):
        return graphs.hang(self.graph, self.names, self.supports, self.rng)

    def names_toward(self, node, neighbor):
        return frozenset(self.names[leaf] for leaf in graphs.side(self.graph, node, neighbor))

    def edges_by_node(self, tree):
        """For each node that stands for an edge, that edge of the graph, from the top down."""
        edges = {self.names_toward(a, b): (a, b) for a in self.graph for b in self.graph[a]}
        first = 2 if tree.child_counts[0] == 2 else 1
        return {node: edges[clade(tree, node)] for node in range(first, len(tree))}

    def dataset(self, tree):
        by_name = {self.names[leaf]: colors for leaf, colors in self.lineage.items()}
        columns = np.array([by_name[name] for name in tree.leaf_names], np.int32).T.copy()
        taxa = Texts.of(map(str, range(columns.max() + 1)))
        ranks = tuple(Rank(f"rank {level}", row, taxa) for level, row in enumerate(columns))
        taxonomy, rows = Taxonomy(tree.leaf_names, ranks), np.arange(len(tree.leaves))
        return Dataset(tree, tree, taxonomy, ranks, taxonomy, rows)

    def root(self, tree, method="paper", **options):
        return find_rooting(self.dataset(tree), method, **options)


def cases(lengths=tuple(LENGTHS)):
    rngs = st.randoms(use_true_random=True)
    return st.builds(Case, graphs.labeled_trees(max_leaves=10), st.sampled_from(lengths), rngs)


def clade(tree, node):
    return frozenset(tree.leaf_names.tolist()[slice(*tree.leaves_before[[node, tree.end[node]]])])
