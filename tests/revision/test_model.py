"""The model of clades and its measurements, against their definitions."""

import math
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.revisions.fitting import chances
from taxcord.repair.separation import Grouping
from taxcord.repair.taxa import model, weights
from taxcord.repair.taxa.ages import relative_ages
from taxcord.repair.taxa.clades import Clumps
from taxcord.repair.taxa.model import Field, Labels
from tests.support.trees import colored_trees, random_nested, tree_from_nested, trees

few = settings(max_examples=25)
seeds = given(seed=st.integers(0, 10**6))


def leaves_of(tree, node):
    return set(range(tree.leaves_before[node], tree.leaves_before[tree.end[node]]))


def random_field(seed, leaves=12, widest=2, hard=True):
    """Runs of taxa, with some strays and some blanks."""
    rng = random.Random(seed)
    nested = random_nested(rng, leaves, widest)
    tree = tree_from_nested(nested, lambda: f"{rng.uniform(0.01, 1):.6f}")
    colors = np.cumsum([rng.random() < 0.4 for _ in range(leaves)], dtype=np.int32)
    for leaf in rng.sample(range(1, leaves), leaves // 4):
        colors[leaf] = rng.choice([-1, *colors])
    votes = np.array([rng.uniform(0.5, 2) for _ in colors])
    ages = relative_ages(tree)
    field = Field(Clumps.of(tree, colors), Labels(colors, colors, votes, []), ages, hard=hard)
    return field, colors, votes, ages


def contents_of(field, node):
    return {
        leaf
        for leaf, tip in enumerate(field.clumps.tips)
        if tip in leaves_of(field.clumps.tree, node)
    }


def divisions(field, node=0):
    """Every set of allowed nodes that covers the clade."""
    tree = field.clumps.tree
    found = [(node,)] if field.allowed[node] else []
    if not tree.is_leaf[node]:
        parts = product(*(divisions(field, child) for child in tree.children(node)))
        found += [sum(some, ()) for some in parts]
    return found


@few
@given(tree=trees(with_lengths=True))
def test_ages_are_what_relative_divergence_leaves(tree):
    divergence, heights = [0.0], tree.root_distances
    for node in range(1, len(tree)):
        above = divergence[tree.parent[node]]
        to_leaves = heights[tree.leaves[list(leaves_of(tree, node))]] - heights[tree.parent[node]]
        divergence.append(above + (1 - above) * tree.metric[node] / to_leaves.mean())
    assert 1 - relative_ages(tree) == pytest.approx(divergence)


@few
@given(case=colored_trees(min_leaves=6, max_leaves=14, most_colors=6, with_lengths=True))
def test_separation_is_of_the_clades_around_one_group_that_lack_the_other(case):
    tree, labels = case
    present, supports = np.unique(labels[labels >= 0]), np.arange(len(tree)) / 100
    groups, these, those = Grouping(tree, labels, 6), present[:-1], present[1:]
    found = groups.separation(these, those, supports)
    for row, pair in enumerate(zip(these, those, strict=True)):
        nodes = [
            node
            for one, other in (pair, pair[::-1])
            for node in range(groups.tops[one])
            if leaves_of(tree, node) != leaves_of(tree, groups.tops[one])
            if tree.end[node] > groups.tops[one]
            and other not in labels[list(leaves_of(tree, node))]
        ]
        assert found.branches[row] == sum(tree.child_counts[node] > 1 for node in nodes)
        assert found.length[row] == pytest.approx(tree.metric[nodes].sum())
        assert found.support[row] == pytest.approx(
            max(supports[nodes], default=np.nan), nan_ok=True
        )


@few
@seeds
def test_each_feature_is_as_it_is_defined(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(model, "_NEARBY", 3)
        field, colors, votes, ages = random_field(seed, 24)
    tree, ages = field.clumps.tree, ages[field.clumps.nodes]

    def held(node):
        counts = Counter()
        for leaf in contents_of(field, node):
            counts[colors[leaf]] += votes[leaf]
        return counts

    holds, stems = [held(node) for node in range(len(tree))], ages[np.maximum(tree.parent, 0)]
    total, youngest = holds[0], 0.02 * stems[tree.leaves].mean()
    homes = {taxon: max(tree.leaves, key=lambda tip: holds[tip][taxon]) for taxon in total}
    intact = [tip for tip in tree.leaves if holds[tip].items() <= total.items()]
    for node, here in enumerate(holds):
        ((main, most),), inside = here.most_common(1), range(node, tree.end[node])
        names = [taxon for taxon in here if homes[taxon] in inside]
        clumps, around = len(leaves_of(tree, node)), max(tree.parent[node], 0)
        while around and sum(around <= tip < tree.end[around] for tip in intact) < 3:
            around = tree.parent[around]
        usual = [stems[tip] + youngest for tip in intact if around <= tip < tree.end[around]]
        young = np.log(usual).mean() - math.log(stems[node] + youngest) if len(usual) >= 3 else 0
        rejoined = clumps - len(here) if len(names) > 1 else 0
        assert {name: values[node] for name, values in field.features.items()} == pytest.approx(
            {
                "taxon": 1,
                "intact": float(node in intact),
                "whole": float(most == total[main] and len(names) == 1 < len(here)),
                "new": float(not names),
                "share": most / total[main],
                "renamed": math.log1p(here.total() - most),
                "strays": math.log1p(len(here) - max(len(names), 1)),
                "lost": math.log1p(max(sum(total[name] for name in names) - total[main], 0)),
                "joined": math.log1p(rejoined),
                "mixed": rejoined / max(here.total(), clumps),
                "young": max(young, 0),
                "stem": (stems[node] - ages[node]) / (stems[node] + youngest),
            },
            abs=1e-9,
        )
        is_fork = sum(len(holds[child]) for child in tree.children(node)) > len(here)
        assert field.allowed[node] == (is_fork or len(names) <= 1)


@few
@given(seed=st.integers(0, 10**6), widest=st.sampled_from([2, 4]), hard=st.booleans())
def test_the_two_passes_agree_with_trying_every_set(seed, widest, hard):
    field, *_ = random_field(seed, widest=widest, hard=hard)
    scores = sum(weight * field.features[name] for name, weight in weights.CLADE.items())
    totals = {nodes: scores[list(nodes)].sum() for nodes in divisions(field)}
    best = tuple(np.flatnonzero(field.best(field.scores())))
    assert totals[best] == pytest.approx(max(totals.values()))
    found, log_sum = chances(field, scores)
    assert log_sum == pytest.approx(np.logaddexp.reduce(list(totals.values())))
    for node, chance in enumerate(found):
        having = (math.exp(total - log_sum) for nodes, total in totals.items() if node in nodes)
        assert chance == pytest.approx(sum(having), abs=1e-9)


@few
@seeds
def test_the_children_of_a_soft_polytomy_that_are_one_taxon_stay_together(seed):
    field, colors, *_ = random_field(seed, widest=6, hard=False)
    plain = random_field(seed, widest=6)[0].clumps
    clades = field.clumps.tree.nearest_marked(field.best(field.scores()))[field.clumps.tree.leaves]
    forks = plain.tree.parent[plain.tree.leaves]
    places = {
        (colors[leaf], forks[plain.tips[leaf]], clades[field.clumps.tips[leaf]])
        for leaf in np.flatnonzero(colors >= 0)
    }
    assert len({place[:2] for place in places}) == len(places)


@pytest.mark.parametrize("name", [*weights.CLADE])
def test_each_term_decides_some_case(name):
    def decides(seed):
        field = random_field(seed, 90)[0]
        without = field.scores() - weights.CLADE[name] * field.features[name]
        return (field.best(field.scores()) != field.best(without)).any()

    assert any(map(decides, range(40)))


def test_the_weights_point_the_way_that_the_manual_says():
    against = {name for name, weight in weights.CLADE.items() if weight < 0}
    assert against == {"new", "renamed", "strays", "lost", "young"}
    assert weights.CLADE.keys() == random_field(0)[0].features.keys()
    assert min(weights.PART[name] for name in ("branches", "length", "size", "age")) > 0
    assert weights.MERGE["length"] < 0


def field_of(nested, parents=(), hard=False):
    """The letter of a leaf is its taxon."""
    tree = tree_from_nested(nested)
    colors = np.array([ord(name[0]) - ord("a") for name in tree.leaf_names], np.int32)
    labels = Labels(
        colors, colors, np.ones(len(colors)), [np.array(one, np.int32) for one in parents]
    )
    field = Field(Clumps.of(tree, colors), labels, relative_ages(tree), hard=hard)
    names = tree.leaf_names.tolist()
    allowed = (contents_of(field, node) for node in np.flatnonzero(field.allowed))
    return {" ".join(sorted(names[leaf] for leaf in leaves)) for leaves in allowed}


def test_no_clade_straddles_two_parents():
    nested = [["a1", "b1"], ["a2", "b2"]]
    assert "a1 a2 b1 b2" in field_of(nested, [[0, 0, 0, -1]])
    assert "a1 a2 b1 b2" not in field_of(nested, [[0, 0, 1, 1]])


def test_the_clades_that_a_soft_polytomy_offers():
    nested = ["a1", ["b1", "b2"], "a2", [["a3", "a4"], "b3"], "c1"]
    assert field_of(nested) - field_of(nested, hard=True) == {"a1 a2", "a1 a2 a3 a4 b3"}
    assert field_of(nested, hard=True) - field_of(nested) == {"a1", "a2"}
