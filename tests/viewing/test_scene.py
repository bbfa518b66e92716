from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord.coloring.reading import Reading
from taxcord.model.tree import Tree
from taxcord.write.scene import Status, scene, scene_of
from taxcord.write.scene.clades import drawn_distances, ladder_order, subtree
from taxcord.write.scene.palette import HUES, assign_hues
from taxcord.write.scene.scene import joining_nodes, scene_showing
from tests.support.brute_force import all_optima, territory
from tests.support.trees import colored_trees, trees
from tests.support.viewing import broken_discord, discord_of, ladder_discord


def distances_between(tree, names):
    paths = {}
    for node in tree.leaves:
        path = paths[tree.labels[node]] = set()
        while node:
            path.add(node)
            node = tree.parent[node]
    return [sum(tree.lengths[n] for n in paths[a] ^ paths[b]) for a, b in combinations(names, 2)]


@given(trees(with_lengths=True))
def test_ladderizing_sorts_sisters_and_keeps_distances(tree):
    turned = subtree(tree, ladder_order(tree))
    for node in range(len(turned)):
        sizes = [turned.leaf_counts()[child] for child in turned.children(node)]
        assert sizes == sorted(sizes)
    names = tree.leaf_names.tolist()
    assert distances_between(turned, names) == pytest.approx(distances_between(tree, names))


@given(trees(with_lengths=True), st.randoms(use_true_random=True))
def test_an_excerpt_keeps_the_distances_between_its_leaves(tree, rng):
    shown = np.array([rng.random() < 0.5 for _ in tree.leaves])
    shown[[0, -1]] = True
    excerpt = subtree(tree, joining_nodes(tree, shown))
    names = tree.leaf_names.take(shown).tolist()
    assert excerpt.leaf_names.tolist() == names
    assert 1 not in excerpt.child_counts
    assert distances_between(excerpt, names) == pytest.approx(distances_between(tree, names))


@given(colored_trees(max_leaves=7))
def test_marks_and_paint_follow_the_definitions(colored):
    tree, colors = colored
    if (colors < 0).all():
        return
    discord = discord_of(tree, {"genus": ["" if c < 0 else f"G{c}" for c in colors]})
    (layer,) = scene_of(discord).layers
    _, cuts = all_optima(tree, colors, Reading())
    for leaf, status in enumerate(layer.status):
        assert (status == Status.FORCED) == all(leaf in cut for cut in cuts)
        assert (status == Status.KEPT) == all(leaf not in cut for cut in cuts)
    assert set(np.flatnonzero(layer.cut)) in cuts
    for color in set(layer.colors) - {-1}:
        kept = np.flatnonzero((layer.colors == color) & ~layer.cut)
        assert all(layer.paint[node] == color for node in territory(tree, kept, Reading()))


def test_a_large_tree_is_shown_by_the_neighborhoods_of_its_conflicts(monkeypatch):
    monkeypatch.setattr(scene, "MOST_LEAVES", 1000)
    shown = scene_of(ladder_discord(3000))
    strays = range(255, 3000, 250)
    assert list(shown.leaves[shown.layers[0].cut]) == list(strays)
    assert {leaf + step for leaf in strays for step in range(-8, 9)} <= set(shown.leaves)
    assert 99 in shown.leaves, "an end of the strays' own taxon"
    assert shown.tree.leaf_names.tolist() == [f"t{leaf}" for leaf in shown.leaves]
    assert shown.caveat.endswith(f"{len(shown.leaves)} of 3,000 leaves.")


def test_an_excerpt_makes_room_for_the_ends_of_each_group(monkeypatch):
    monkeypatch.setattr(scene, "MOST_LEAVES", 1000)
    discord, group = ladder_discord(3000), np.arange(1103, 1107)
    usual, shown = scene_of(discord), scene_showing(discord, [group, group[:0]])
    assert {1103, 1106} <= set(shown.leaves) - set(usual.leaves)
    assert shown.caveat == usual.caveat


def test_conflicts_that_do_not_fit_are_owned_up_to(monkeypatch):
    monkeypatch.setattr(scene, "MOST_LEAVES", 10)
    shown = scene_of(ladder_discord(3000))
    assert len(shown.leaves) == 5
    assert shown.layers[0].cut_count == 11
    assert "Not all conflicts fit" in shown.caveat


@given(st.lists(st.integers(-1, len(HUES) - 1), min_size=1))
def test_few_taxa_all_differ_in_hue(colors):
    present = sorted(set(colors) - {-1})
    assert len(set(assign_hues(np.array(colors, np.int32), len(HUES))[present])) == len(present)


def test_neighbors_differ_in_hue_among_many_taxa():
    rng = np.random.default_rng(1)
    order = rng.permutation(500).astype(np.int32)
    hues = assign_hues(np.repeat(order, rng.integers(1, 30, 500)), 500)[order]
    assert all((hues[step:] != hues[:-step]).all() for step in (1, 2, 3))


def test_only_a_remote_branch_is_shortened():
    lengths = ["", "50", *["1"] * 18, "-2"]
    distances, shortened = drawn_distances(Tree.build([-1] + [0] * 20, None, lengths))
    assert list(shortened) == [1]
    assert list(distances) == [0, 0.75, *[1] * 18, 0]
    assert not len(drawn_distances(Tree.build([-1, 0, 0], None, ["", "1", "2"]))[1])


def test_rivals_differ_in_hue_however_far_apart():
    colors = np.arange(100, dtype=np.int32)
    hues = assign_hues(colors, 100)
    twin = np.flatnonzero(hues == hues[0])[-1]
    hues = assign_hues(colors, 100, [(twin, 0)])
    assert hues[twin] != hues[0]


def test_an_excerpt_holds_the_ends_of_a_part_that_is_split_off(monkeypatch):
    monkeypatch.setattr(scene, "MOST_LEAVES", 4)
    shown = scene_of(broken_discord(split_cost=2.5))
    assert [name[0] for name in shown.tree.leaf_names] == ["x", "x"]
    assert shown.layers[0].split_off.all()
