"""The loops that skip the inside of clades, against a look at every clade."""

import numpy as np
from hypothesis import given

from taxcord.coloring.skeleton_loops import MIXED
from taxcord.coloring.skeletons import collapse
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree_loops import tally
from tests.support.trees import colored_trees


def slow_shade(tree, colors, node):
    found = {colors[n] for n, leaf in enumerate(tree.leaves) if node <= leaf < tree.end[node]}
    found -= {UNCOLORED}
    return MIXED if len(found) > 1 else next(iter(found), UNCOLORED)


@given(colored_trees())
def test_a_collapsed_tree_has_the_root_and_the_children_of_mixed_clades(case):
    tree, colors = case
    colors = np.where(colors == 3, MIXED, colors).astype(np.int32)
    shades = [slow_shade(tree, colors, node) for node in range(len(tree))]
    nodes = [0, *(node for node in range(1, len(tree)) if shades[tree.parent[node]] == MIXED)]
    top, sources, found = collapse(tree, colors)
    assert sources.tolist() == nodes
    assert found.tolist() == [shades[node] for node in nodes]
    assert top.parent.tolist() == [-1, *(nodes.index(tree.parent[node]) for node in nodes[1:])]


def test_a_tally_leaves_out_the_keys_that_have_no_place():
    assert tally(np.array([2, -1, 0, 2, 3], np.int32), 3).tolist() == [1, 0, 2]
