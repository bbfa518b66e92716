"""The ordered enumeration against the paper's definitions, spelled out."""

import math
from itertools import combinations, product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from taxcord.cut.paper.allocations import NO_COLOR, legal_allocations
from taxcord.cut.paper.budget import Budget
from taxcord.cut.paper.reduction import reduce_tree
from taxcord.cut.paper.subtrees import Subtrees
from tests.support.brute_force import cut_colors
from tests.support.trees import random_nested, tree_from_nested


def subsets(colors):
    return [frozenset(part) for n in range(len(colors) + 1) for part in combinations(colors, n)]


def by_definition(cut, node, children, above, allowed):
    in_play = allowed | (set().union(*(cut[child] for child in children)) - (cut[node] - allowed))
    for left, right in product(*(subsets(cut[child]) for child in children)):
        shared = left & right
        color = above if above in allowed else min(shared, default=NO_COLOR)
        if left | right == in_play and shared <= {color}:
            yield tuple(
                (child, color if color in part else NO_COLOR, part)
                for child, part in zip(children, (left, right), strict=True)
            )


@given(st.randoms(use_true_random=True))
def test_each_legal_allocation_comes_once_in_decreasing_order_of_its_leaf_count(rng):
    colors = np.array([rng.randrange(4) for _ in range(12)], np.int32)
    reduced = reduce_tree(tree_from_nested(random_nested(rng, 12)), colors, np.ones(12))
    tree = reduced.tree
    cut = cut_colors(tree, reduced.colors[tree.leaves])
    subtrees = Subtrees(reduced, strong=False, budget=Budget(math.inf))
    for node in reversed(range(len(tree))):
        list(subtrees.add(node))

    def leaf_count(child, _, part):
        clade = range(child, tree.end[child])
        return sum(reduced.weights[node] for node in clade if reduced.colors[node] in part)

    node = rng.choice(np.flatnonzero(~tree.is_leaf).tolist())
    allowed = rng.choice(subsets(cut[node]))
    for above in (NO_COLOR, *allowed):
        ranked = list(legal_allocations(subtrees.at, (node, above, allowed), strong=False))
        bounds, allocations = zip(*ranked, strict=True)
        expected = set(by_definition(cut, node, list(tree.children(node)), above, allowed))
        assert (set(allocations), len(allocations)) == (expected, len(expected))
        assert list(bounds) == sorted(bounds, reverse=True)
        assert list(bounds) == [sum(leaf_count(*part) for part in parts) for parts in allocations]
