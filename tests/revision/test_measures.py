"""The measurements behind the choices, against their definitions."""

import numpy as np
import pytest
from hypothesis import given, settings

from taxcord.coloring.skeletons import build_skeletons
from taxcord.repair.taxa.measures.ages import common_ancestors, relative_divergence
from taxcord.repair.taxa.measures.far import part_far_leaves
from taxcord.repair.taxa.measures.mixing import look_random, side_by_side
from taxcord.repair.taxa.measures.separation import measure_separation
from tests.support.trees import colored_trees, tree_from_nested, trees

few = settings(max_examples=25)


def leaves_of(tree, node):
    return set(range(tree.leaves_before[node], tree.leaves_before[tree.end[node]]))


@few
@given(tree=trees(with_lengths=True))
def test_relative_divergence(tree):
    expected, heights = [0.0], tree.root_distances
    for node in range(1, len(tree)):
        above = expected[tree.parent[node]]
        to_leaves = heights[tree.leaves[list(leaves_of(tree, node))]] - heights[tree.parent[node]]
        expected.append(above + (1 - above) * tree.metric[node] / to_leaves.mean())
    assert relative_divergence(tree) == pytest.approx(expected)


@few
@given(case=colored_trees(min_leaves=6, max_leaves=14, most_colors=6))
def test_separation_counts_the_clades_around_one_piece_that_lack_the_other(case):
    tree, labels = case
    present = np.unique(labels[labels >= 0])
    tops, supports = common_ancestors(tree, labels, 6), np.arange(len(tree)) / 100
    these, those = present[:-1], present[1:]
    counts, best = measure_separation(tree, supports, labels, tops, these, those)
    for row, pair in enumerate(zip(these, those, strict=True)):
        nodes = [
            node
            for one, other in (pair, pair[::-1])
            for node in range(tops[one])
            if tree.end[node] > tops[one] and other not in labels[list(leaves_of(tree, node))]
        ]
        assert counts[row] == sum(tree.child_counts[node] > 1 for node in nodes)
        assert best[row] == pytest.approx(max(supports[nodes], default=np.nan), nan_ok=True)


@few
@given(case=colored_trees(min_leaves=5, max_leaves=14))
def test_subtrees_side_by_side_have_the_clades_of_each_color(case):
    tree, colors = case
    colors[0] = 0
    forest, sources = side_by_side(tree, colors)
    found = {frozenset(sources[list(leaves_of(forest, node))]) for node in range(1, len(forest))}
    expected = {
        frozenset(leaf for leaf in leaves_of(tree, node) if colors[leaf] == color)
        for node in range(len(tree))
        for color in range(colors.max() + 1)
    }
    assert found == expected - {frozenset()}


def ladder(colors):
    nested = "leaf"
    for _ in colors[1:]:
        nested = [nested, "leaf"]
    return tree_from_nested(nested), np.array(colors, np.int32)


@pytest.mark.parametrize(
    ("colors", "random"), [([0, 1] * 20, True), ([0, 1] * 6 + [0] * 60, False)]
)
def test_names_look_random_unless_a_branch_sorts_them(colors, random):
    tree, colors = ladder(colors)
    forest, sources = side_by_side(tree, np.zeros_like(colors))
    assert look_random(forest, colors[sources], np.array([[0, 1]])).tolist() == [random]


@pytest.mark.parametrize(("passed", "parted"), [([1, 2, 3], False), ([1, 2, 3, 4], True)])
def test_a_taxon_is_parted_past_four_other_taxa(passed, parted):
    fragments = part_far_leaves(build_skeletons(*ladder([0, *passed, 0])))
    assert (fragments is not None and fragments[0] != fragments[-1]) == parted


def test_scattered_leaves_of_one_other_taxon_make_no_way_far_among_genera():
    skeletons = build_skeletons(*ladder([0, 1, 1, 1, 1, 1, 0, 1]))
    assert part_far_leaves(skeletons) is None
    assert part_far_leaves(skeletons, any_clade=True) is not None
