"""The second look that `curate` takes at the calls of `relabel`."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord.model.tree import Tree
from taxcord.read.load import load
from taxcord.repair.change import Change, Evidence, Proposal
from taxcord.repair.records.neighbors import distances_from, weigh_neighbors
from taxcord.repair.records.propose import Verdicts
from tests.support.trees import random_nested, tree_from_nested


@given(st.integers(2, 30), st.integers(0, 10**6))
def test_distances_against_walking_the_tree(count, seed):
    rng = random.Random(seed)
    parent = tree_from_nested(random_nested(rng, count)).parent.tolist()
    lengths = [rng.choice([0, -1, 1, 2.5]) for _ in parent[:-1]] + [1]
    tree = Tree.build(parent, None, list(map(str, lengths)))

    def path(node):
        return {node} | path(parent[node]) if node else set()

    paths = [path(node) for node in tree.leaves.tolist()]
    expected = [[sum(max(lengths[n], 0) for n in one ^ other) for other in paths] for one in paths]
    assert [row.tolist() for row in distances_from(tree, np.arange(len(paths)))] == expected


@pytest.mark.parametrize(
    ("own", "other", "sites", "depth", "reason", "before", "after"),
    [
        (0.2, 0.02, 1000, 1, "displaced", 0.2, 0.52),
        (0.2, 0.02, 1000, 1, "displaced", 0.9, 0.9),
        (0.2, 0.02, 50, 1, "displaced", 0.2, 0.2),  # 10 substitutions against 1 may be chance
        (0.2, 0.11, 1000, 1, "displaced", 0.2, 0.2),
        (0.02, 0.2, 1000, 1, "displaced", 0.9, 0.441),
        (0.02, 0.2, 1000, 1, "misidentified", 0.9, 0.9),
        (0.02, 0.2, 1000, 0, "displaced", 0.9, 0.9),  # no revision moves a species that far
        (None, 0.02, 1000, 1, "displaced", 0.2, 0.2),
    ],
)
def test_the_nearest_records(inputs, own, other, sites, depth, reason, before, after):
    rows = [("x", "P", "A"), ("kin", "P", "A" if own else "C"), ("foreign", "P", "B")]
    rows = [(name, top, f"C{genus}", f"O{genus}", f"F{genus}", genus) for name, top, genus in rows]
    header = ("name", "phylum", "class", "order", "family", "genus")
    dataset = load(*inputs(f"(x:0,kin:{own or 1},foreign:{other},bare:0);", rows, header))
    change = Change("relabel", 4 * depth, (), (), ("x",))
    call = Proposal(change, np.array([0]), Evidence(reason=reason), before)
    weighed = weigh_neighbors(dataset, Verdicts({0: call}, np.array([before, 0, 0, 0])), sites)
    assert (weighed.proposals[0].confidence, weighed.confidence[0]) == (after, after)
