"""Beta, tau, convexity and spans against their definitions."""

import numpy as np
import pytest
from hypothesis import given

from taxcord.coloring.badness import measure_badness
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import is_convex, paint_spans
from taxcord.coloring.weights import whole_weights
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from tests.support import brute_force
from tests.support.trees import colored_trees


@given(colored_trees(8, min_leaves=1, max_leaves=25))
def test_beta_and_tau(colored):
    tree, colors = colored
    cut_colors = brute_force.cut_colors(tree, colors)
    badness = measure_badness(build_skeletons(tree, colors), 8)
    bad = set().union(*(cut for cut in cut_colors if len(cut) > 1))
    assert badness.beta == max(map(len, cut_colors))
    assert set(np.flatnonzero(badness.bad_colors)) == bad
    assert badness.tau == len(bad)
    assert badness.total == sum(len(cut) - 1 for cut in cut_colors if cut)


@pytest.mark.parametrize("reading", brute_force.READINGS, ids=str)
@given(colored_trees(max_leaves=7))
def test_is_convex(reading, colored):
    assert is_convex(*colored, reading) == brute_force.is_convex(*colored, reading)


@given(colored_trees(6, max_leaves=20))
def test_paint_spans(colored):
    tree, colors = colored
    kept = np.where(solve(build_skeletons(tree, colors), Settings()).cut, -1, colors)
    expected = [min(cut, default=-1) for cut in brute_force.cut_colors(tree, kept)]
    assert paint_spans(tree, kept).tolist() == expected


@pytest.mark.parametrize(
    ("weights", "values"),
    [
        ([0.1, 0.2, 0.7], [1, 2, 7]),
        ([5e-12, 1e-11], [1, 2]),
        ([3e15, 9e15], [1, 3]),
        ([1.000001, 2], [1000001, 2000000]),
    ],
)
def test_decimal_weights_become_whole_numbers_exactly(weights, values):
    whole = whole_weights(np.array(weights))
    assert whole.values.tolist() == values
    assert not whole.rounded
    assert whole.restore(sum(values)) == pytest.approx(sum(weights), rel=1e-15)


def test_weights_with_too_many_digits_are_rounded_and_say_so():
    whole = whole_weights(np.array([1 / 3, 1, 1e-30]))
    assert whole.rounded
    assert whole.values.min() == 1
    assert whole.restore(whole.values[0]) == pytest.approx(1 / 3, abs=1e-10)
