"""Trees whose root is known, cut from published trees that reach further back."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.tree import Tree
from taxcord.rooting import loops


@dataclass(frozen=True, eq=False)
class Trial:
    kind: str
    dataset: Dataset  # its tree has the true root, with two children


class Source:
    """Draws the trials of one published tree."""

    def __init__(self, dataset: Dataset, seed: int) -> None:
        self.tree, self.ranks = dataset.tree, dataset.taxonomy.ranks
        self.sizes, self.rng = self.tree.leaf_counts(), np.random.default_rng(seed)

    def trials(self) -> Iterator[Trial]:
        draws = {
            "clade": self._clades(50, 500, 50),
            "small clade": self._clades(5, 49, 20),
            "sample": self._samples(10),
            "outgroup": self._families_with_one_outsider(15),
            "outgroups": self._taxa_with_outsiders(10),
            "mislabeled": self._clades(50, 500, 10),
        }
        for kind, subsets in draws.items():
            for leaves in subsets:
                rows = np.sort(leaves)
                if kind == "mislabeled":  # 2% of the leaves get the lineage of any other
                    wrong = self.rng.choice(len(rows), len(rows) // 50, replace=False)
                    rows[wrong] = self.rng.integers(self.sizes[0], size=len(wrong))
                dataset = self._join(np.sort(leaves), rows)
                if dataset.tree.child_counts[0] == 2:
                    yield Trial(kind, dataset)

    def inner_clades(self) -> Iterator[Trial]:
        """For a tree whose own root is not known. A small part of it is unlikely to hold that."""
        for leaves in self._clades(50, min(500, self.sizes[0] // 4), 50):
            yield Trial("clade", self._join(leaves, leaves))

    def _clades(self, fewest: int, most: int, count: int) -> Iterator[Ints]:
        """Clades that share no leaf."""
        used = np.zeros(self.sizes[0], np.bool_)
        fitting = (self.sizes >= fewest) & (self.sizes <= most) & (self.tree.child_counts == 2)
        for node in self.rng.permutation(where(fitting)):
            if count and not used[leaves := self._leaves(node)].any():
                used[leaves], count = True, count - 1
                yield leaves

    def _samples(self, count: int) -> Iterator[Ints]:
        """A few leaves of a large clade, which makes a deep tree with high ranks."""
        large = where((self.sizes >= 500) & (self.sizes < self.sizes[0] / 2))
        for node in self.rng.permutation(large)[:count]:
            yield self._some(node, self.rng.integers(20, 200))

    def _families_with_one_outsider(self, count: int) -> Iterator[Ints]:
        nodes = self._whole_taxa([rank for rank in self.ranks if rank.name == "family"], 50, 500)
        for node in nodes[:count]:
            far = self._sister(node)
            while not self.tree.is_leaf[far]:
                far = self.rng.choice(list(self.tree.children(far)))
            yield np.append(self._leaves(node), self._leaves(far))

    def _taxa_with_outsiders(self, count: int) -> Iterator[Ints]:
        for node in self._whole_taxa(self.ranks, 10, self.sizes[0])[:count]:
            outsiders = self._some(self._sister(node), self.rng.integers(2, 9))
            yield np.append(self._some(node, 500), outsiders)

    def _whole_taxa(self, ranks: list[Rank] | tuple[Rank, ...], fewest: int, most: int) -> Ints:
        """The clades that are exactly one taxon, shuffled."""
        first, whole = self.tree.leaves_before[:-1], np.zeros(len(self.tree), np.bool_)
        for rank in ranks:
            runs = np.append([0], np.cumsum(rank.colors[1:] != rank.colors[:-1]))
            is_pure = (runs[first] == runs[first + self.sizes - 1]) & (rank.colors[first] >= 0)
            whole |= is_pure & (rank.sizes()[rank.colors[first]] == self.sizes)
        whole[0] = False
        return self.rng.permutation(where(whole & (self.sizes >= fewest) & (self.sizes <= most)))

    def _sister(self, node: int) -> int:
        return self.rng.choice([n for n in self.tree.children(self.tree.parent[node]) if n != node])

    def _leaves(self, node: int) -> Ints:
        return self.tree.leaves_before[node] + np.arange(self.sizes[node], dtype=np.int32)

    def _some(self, node: int, count: int) -> Ints:
        return self.rng.permutation(self._leaves(node))[:count]

    def _join(self, leaves: Ints, rows: Ints) -> Dataset:
        """The tree that joins these leaves, with the lineages of those in `rows`."""
        source = self.tree
        counts = np.zeros(len(source), np.int32)
        counts[source.leaves[leaves]] = 1
        tree_loops.count_up(source.parent, counts)
        nodes, parent, branches = (np.zeros(len(source), np.int32) for _ in range(3))
        size = loops.find_forks(source.parent, counts, nodes, parent, branches)
        nodes, parent = nodes[:size], parent[:size]
        depths = source.root_distances[nodes]
        lengths = ["", *(f"{length:.8g}" for length in (depths - depths[parent])[1:])]
        tree = Tree.build(parent, source.labels.take(nodes).tolist(), lengths)
        ranks = tuple(_renumber(rank, rows) for rank in self.ranks)
        taxonomy = Taxonomy(tree.leaf_names, ranks)
        return Dataset(
            tree, tree, taxonomy, ranks, taxonomy, np.arange(len(leaves), dtype=np.int32)
        )


def _renumber(rank: Rank, leaves: Ints) -> Rank:
    used, colors = np.unique(np.append(rank.colors[leaves], [-1]), return_inverse=True)
    return Rank(rank.name, (colors[:-1] - 1).astype(np.int32), rank.taxon_names.take(used[1:]))
