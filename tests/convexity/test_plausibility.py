"""The choice among equal cuts, and the taxa named as conflicts."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord.convexity.answers import Reading, Settings
from taxcord.convexity.conflicts import MOST_LISTED, find_conflicts
from taxcord.convexity.remoteness import mean_distances
from taxcord.convexity.skeletons import build_skeletons
from taxcord.convexity.solve import solve
from taxcord.model.tree import Tree
from tests.support.brute_force import READINGS, all_optima, territory
from tests.support.trees import colored_trees


def slow_mean_distances(tree, colors):
    def distance(one, other):
        return sum(tree.metric[node] for node in territory(tree, [one, other], Reading()))

    others = [
        [j for j, other in enumerate(colors) if other == color >= 0 and j != i]
        for i, color in enumerate(colors)
    ]
    return [sum(distance(i, j) for j in js) / max(len(js), 1) for i, js in enumerate(others)]


def redrawn(tree, rng):
    """The same unrooted tree from a random inner node, with children in random order."""
    neighbors = [{} for _ in range(len(tree))]
    for node in range(1, len(tree)):
        above = int(tree.parent[node])
        neighbors[node][above] = neighbors[above][node] = tree.length_texts[node]
    start = rng.choice([node for node in range(len(tree)) if len(neighbors[node]) > 1])
    parent, labels, lengths, todo = [], [], [], [(start, None, -1)]
    while todo:
        node, came_from, above = todo.pop()
        parent.append(above)
        labels.append(tree.labels[node])
        lengths.append(neighbors[node].get(came_from, ""))
        onward = [other for other in neighbors[node] if other != came_from]
        todo += [(other, node, len(parent) - 1) for other in rng.sample(onward, len(onward))]
    return Tree.build(parent, labels, lengths)


any_lengths = st.booleans().flatmap(
    lambda with_lengths: colored_trees(min_leaves=4, max_leaves=11, with_lengths=with_lengths)
)


@given(any_lengths)
def test_mean_distances(colored):
    assert mean_distances(*colored).tolist() == pytest.approx(slow_mean_distances(*colored))


@pytest.mark.parametrize("reading", READINGS, ids=str)
@given(any_lengths)
def test_the_most_remote_leaves_are_cut_first(reading, colored):
    tree, colors = colored
    distances, names = slow_mean_distances(tree, colors), tree.leaf_names.tolist()
    order = sorted(range(len(colors)), key=lambda leaf: (-round(distances[leaf], 9), names[leaf]))
    _, optima = all_optima(tree, colors, reading)
    expected = max(optima, key=lambda cut: [leaf in cut for leaf in order])
    found = solve(build_skeletons(tree, colors), Settings(reading))
    assert set(np.flatnonzero(found.cut)) == expected


@pytest.mark.parametrize("hard", [False, True])
@given(
    st.booleans().flatmap(
        lambda lengths: colored_trees(8, min_leaves=6, max_leaves=40, with_lengths=lengths)
    ),
    st.randoms(use_true_random=True),
)
def test_the_cut_depends_on_neither_root_nor_order(hard, colored, rng):
    tree, colors = colored
    color_of = dict(zip(tree.leaf_names, colors, strict=True))
    cuts = []
    for drawing in (tree, redrawn(tree, rng), redrawn(tree, rng)):
        recolored = np.array([color_of[name] for name in drawing.leaf_names], np.int32)
        found = solve(build_skeletons(drawing, recolored), Settings(Reading(hard=hard)))
        cuts.append(set(drawing.leaf_names.take(found.cut)))
    assert all(one == other for one, other in pairwise(cuts))


@pytest.mark.parametrize("reading", READINGS, ids=str)
@given(colored_trees(7, min_leaves=5, max_leaves=30))
def test_each_cut_leaf_is_blocked_by_the_taxa_named(reading, colored):
    tree, colors = colored
    found = solve(build_skeletons(tree, colors), Settings(reading))
    conflicts = find_conflicts(tree, colors, found, reading)
    assert set(conflicts) == set(np.flatnonzero(found.cut | found.ties.tied))
    kept = {color: np.flatnonzero((colors == color) & ~found.cut).tolist() for color in set(colors)}
    for leaf, named in conflicts.items():
        assert len(named) <= MOST_LISTED
        assert named or (reading.strong and not found.cut[leaf])
        assert colors[leaf] not in named
        if found.cut[leaf]:
            needed = territory(tree, [leaf, *kept[colors[leaf]]], reading)
            assert all(needed & territory(tree, kept[other], reading) for other in named)
