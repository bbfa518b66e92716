import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.coloring.reading import Reading
from taxcord.cut.paper.recoloring import recolor
from tests.support.brute_force import READINGS, all_optima, is_convex
from tests.support.trees import colored_trees, tree_from_nested


@settings(max_examples=200)
@given(colored_trees(min_leaves=1), st.sampled_from(READINGS))
def test_an_optimum_extends_to_a_convex_coloring_of_all_nodes(case, reading):
    tree, colors = case
    after_cut = colors.copy()
    after_cut[list(all_optima(tree, colors, reading)[1][0])] = -1
    by_node = recolor(tree, after_cut)
    by_leaf = by_node[tree.leaves]
    assert set(by_node) == (set(after_cut) - {-1} or {-1})
    assert (by_leaf == after_cut)[after_cut >= 0].all()
    assert is_convex(tree, by_leaf, Reading(hard=reading.hard))
    if reading.hard:
        pieces = 1 + (by_node[1:] != by_node[tree.parent[1:]]).sum()
        assert pieces == len(set(by_node))
    if not reading.strong:
        assert ((by_leaf != colors) == (after_cut < 0))[colors >= 0].all()


def test_a_cut_leaf_takes_the_color_of_the_closest_colored_node():
    tree = tree_from_nested([["a1", "a2"], ["x", ["y", ["z", "b"]]]])
    by_node = recolor(tree, np.array([0, 0, -1, -1, -1, 1], np.int32))
    assert by_node[tree.leaves].tolist() == [0, 0, 0, 1, 1, 1]
