"""Datasets that are built in memory, for tests of single steps."""

import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.read.trees import parse_tree
from tests.support.trees import random_nested, tree_from_nested

RANKS = ("order", "family", "genus", "species")


def seeds(count):
    return lambda test: settings(max_examples=count)(given(seed=st.integers(0, 10**6))(test))


def tree_of(newick):
    return parse_tree(newick.encode(), "tree").tree


def dataset_of(tree, lineages, ranks=RANKS, **fields):
    """A tuple of names for each leaf. One name under two parents is two taxa."""
    made = []
    for depth, name in enumerate(ranks[: len(lineages[0])]):
        taxa = list(dict.fromkeys(one[: depth + 1] for one in lineages if one[depth]))
        colors = [taxa.index(one[: depth + 1]) if one[depth] else -1 for one in lineages]
        made.append(Rank(name, np.array(colors, np.int32), Texts.of(one[-1] for one in taxa)))
    taxonomy = Taxonomy(tree.leaf_names, tuple(made))
    rows = np.arange(len(lineages), dtype=np.int32)
    return Dataset(tree, tree, taxonomy, taxonomy.ranks, taxonomy, rows, **fields)


def random_dataset(seed, leaves=20, ranks=RANKS[1:], *, lengths=True, widest=2, gaps=0.08):
    """Taxa are runs of leaves, and a few leaves have the lineage of another."""
    rng = random.Random(seed)
    length = (lambda: f"{rng.uniform(0.01, 1):.6f}") if lengths else None
    tree = tree_from_nested(random_nested(rng, leaves, widest), length)
    lineages, lineage = [], ()
    for number in range(leaves):
        first = rng.choices(range(len(ranks) + 1), [1, 2, 3, 6, 8][: len(ranks) + 1])[0]
        for depth in range(first if number else 0, len(ranks)):
            is_gap = number and rng.random() < gaps
            lineage = (*lineage[:depth], "" if is_gap else f"{ranks[depth][0].upper()}{number}")
        lineages.append(lineage)
    for leaf in rng.sample(range(1, leaves), leaves // 6):
        lineages[leaf] = rng.choice(lineages)
    return dataset_of(tree, lineages, ranks)


def leaves_of(tree, node):
    return set(range(tree.leaves_before[node], tree.leaves_before[tree.end[node]]))


def ancestor_of(tree, leaves):
    return max(node for node in range(len(tree)) if set(leaves) <= leaves_of(tree, node))


def distance(tree, one, other):
    """Between two nodes."""
    total = 0.0
    while one != other:
        one, other = max(one, other), min(one, other)
        total, one = total + tree.metric[one], tree.parent[one]
    return total


def flags(count, chosen):
    return np.isin(np.arange(count), list(chosen))
