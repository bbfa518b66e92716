"""The choice among equal cuts, and the taxa named as conflicts."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import taxcord
from taxcord.coloring.conflicts import MOST_LISTED, find_conflicts
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.cut.ties import settle as ties
from taxcord.cut.ties.probes import OutOfTimeError
from taxcord.cut.ties.settle import mean_distances
from taxcord.model.tree import Tree
from tests.support.brute_force import READINGS, all_optima, territory
from tests.support.trees import colored_trees, tree_from_nested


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
    conflicts = find_conflicts(
        tree, colors, found.cut, found.ties and found.ties.tied, reading
    ).by_leaf()
    assert set(conflicts) == set(np.flatnonzero(found.cut | found.ties.tied))
    kept = {color: np.flatnonzero((colors == color) & ~found.cut).tolist() for color in set(colors)}
    for leaf, named in conflicts.items():
        assert len(named) <= MOST_LISTED
        assert named or (reading.strong and not found.cut[leaf])
        assert colors[leaf] not in named
        if found.cut[leaf]:
            needed = territory(tree, [leaf, *kept[colors[leaf]]], reading)
            assert all(needed & territory(tree, kept[other], reading) for other in named)


@pytest.mark.parametrize("clade", range(4))
def test_leaves_cut_above_go_first_even_beside_very_fine_weights(clade):
    w, x, y, z = ([f"{name}{number}" for number in range(40)] for name in "wxyz")
    tree = tree_from_nested([[w, x], [y, z], "light"])
    colors = np.append(np.repeat([0, 1, 0, 1], 40), [-1]).astype(np.int32)
    weights, cut_above = np.append(np.full(160, 5e8), [1]), np.arange(161) // 40 == clade
    found = solve(build_skeletons(tree, colors), Settings(), weights, cut_above)
    assert found.cut.tolist() == cut_above.tolist()


def test_a_time_limit_during_the_choice_among_equal_cuts_is_told(monkeypatch, caplog):
    def run_out(*_):
        raise OutOfTimeError

    monkeypatch.setattr(ties, "_choose", run_out)
    labels = {name: {"genus": name[0].upper()} for name in ("a1", "a2", "b1", "b2")}
    (rank,) = taxcord.check("((a1,b1),(a2,b2));", labels, time_limit=60).ranks
    assert (rank.optimal, len(rank.cut), len(rank.tied)) == (True, 1, 4)
    assert "before the most plausible of the equal cuts was found" in caplog.text
