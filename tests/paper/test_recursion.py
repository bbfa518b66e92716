import itertools
import math
import random
import time
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.coloring.reading import Reading
from taxcord.cut.paper import budget
from taxcord.cut.paper.recursion import solve_by_recursion
from tests.support.brute_force import all_optima, is_convex
from tests.support.trees import colored_trees, random_nested, tree_from_nested

both_methods = pytest.mark.parametrize("bounded", [False, True])


def lettered(nested):
    """A tree whose leaves are colored by their names."""
    tree = tree_from_nested(nested)
    _, colors = np.unique(list(tree.leaf_names), return_inverse=True)
    return tree, colors.astype(np.int32)


def run(tree, colors, weights=None, *, strong=False, bounded=True, deadline=math.inf):
    weights = np.ones(len(colors)) if weights is None else weights
    attempt = solve_by_recursion(
        tree, colors, weights, strong=strong, bounded=bounded, deadline=deadline
    )
    assert not attempt.cut[colors < 0].any()
    return attempt, weights[(colors >= 0) & ~attempt.cut].sum()


def is_valid(tree, colors, attempt, strong=False):
    return is_convex(tree, np.where(attempt.cut, -1, colors), Reading(strong, hard=True))


def scrambled(leaves, palette):
    rng = random.Random(1)
    tree = tree_from_nested(random_nested(rng, leaves))
    return tree, np.array([rng.randrange(palette) for _ in range(leaves)], np.int32)


@settings(max_examples=250)
@given(colored_trees(min_leaves=1, max_leaves=11), st.booleans(), st.randoms(use_true_random=True))
def test_both_methods_match_brute_force_and_the_bound_only_saves_questions(case, strong, rng):
    tree, colors = case
    weights = np.array([rng.randint(1, rng.choice([1, 9])) for _ in colors], float)
    best, cuts = all_optima(tree, colors, Reading(strong, hard=True), weights)
    questions = []
    for bounded in (False, True):
        attempt, _ = run(tree, colors, weights, strong=strong, bounded=bounded)
        assert set(np.flatnonzero(attempt.cut)) in cuts
        assert attempt.upper_bound == best
        questions.append(attempt.questions)
    assert questions[1] <= questions[0]


@pytest.mark.parametrize("strong", [False, True])
def test_branch_and_bound_really_prunes(strong):
    tree, colors = scrambled(60, 5)
    full, kept = run(tree, colors, strong=strong, bounded=False)
    pruned, also_kept = run(tree, colors, strong=strong, bounded=True)
    assert kept == also_kept
    assert pruned.questions < full.questions


@both_methods
@pytest.mark.parametrize(
    ("nested", "expected"),
    [
        (["A", ["A", "B"]], 2),
        ([[[["A", "B"], "C"], "A"], "B"], 3),
        ([[[["A", "B"], "C"], "A"], ["B", "C"]], 4),
        ([[["A", "B"], "C"], [["A", "B"], "C"]], 3),
    ],
)
def test_strong_convexity_where_rppr_is_wrong(nested, expected, bounded):
    assert run(*lettered(nested), strong=True, bounded=bounded)[1] == expected


def crossed(first, second):
    return [[str(first), str(second)], [str(first), str(second)]]


POLYTOMIES = {
    "one color": (["A"] * 149 + [crossed("B", "C")], 152, 149),
    "three colors": (list("ABC") * 50, 52, 50),
    "distant pairs": ([str(n % 75) for n in range(150)], 76, 75),
    "cherries": ([[str(n % 15), f"x{n % 10}"] for n in range(150)], 39, 25),
    "the same conflict": ([crossed("A", "B")] * 150, 301, 300),
    "a ring of conflicts": (
        [crossed(n * 7 % 150, (n * 7 + 1) % 150) for n in range(150)],
        301,
        300,
    ),
    "a hub": ([crossed("hub", n % 75) for n in range(150)], 375, 300),
}


@both_methods
@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize("name", POLYTOMIES)
def test_a_polytomy_of_150_children(name, strong, bounded):
    nested, *expected = POLYTOMIES[name]
    tree, colors = lettered(nested)
    attempt, kept = run(tree, colors, strong=strong, bounded=bounded)
    assert kept == attempt.upper_bound == expected[strong]
    assert is_valid(tree, colors, attempt, strong)
    assert attempt.questions < 100_000


@both_methods
def test_a_ladder_far_deeper_than_the_python_stack(bounded):
    nested = ["A", "B"]
    for name in ["A"] * 1500 + ["B"]:
        nested = [name, nested]
    attempt, kept = run(*lettered(nested), bounded=bounded)
    assert kept == attempt.upper_bound == 1502


@settings(max_examples=200)
@given(colored_trees(min_leaves=5, max_leaves=11), st.booleans(), st.booleans(), st.integers(0, 70))
def test_stopping_at_any_moment_leaves_a_valid_cut_and_bound(case, strong, bounded, moment):
    tree, colors = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(budget, "time", SimpleNamespace(monotonic=itertools.count().__next__))
        attempt, kept = run(tree, colors, strong=strong, bounded=bounded, deadline=moment)
    assert is_valid(tree, colors, attempt, strong)
    assert kept <= all_optima(tree, colors, Reading(strong, hard=True))[0] <= attempt.upper_bound
    assert kept >= len(set(colors) - {-1}) or strong


@both_methods
def test_the_time_limit_ends_a_hopeless_search(bounded, caplog):
    tree, colors = scrambled(400, 60)
    attempt, kept = run(tree, colors, bounded=bounded, deadline=time.monotonic() + 0.05)
    assert is_valid(tree, colors, attempt)
    assert kept < attempt.upper_bound
    assert "gave up at the time limit" in caplog.text


@both_methods
def test_the_memory_limit_ends_a_hopeless_search(bounded, caplog, monkeypatch):
    monkeypatch.setattr(budget, "MOST_BYTES", 3_000_000)
    tree, colors = scrambled(400, 60)
    attempt, kept = run(tree, colors, bounded=bounded)
    assert is_valid(tree, colors, attempt)
    assert kept < attempt.upper_bound
    assert "gave up at its memory limit of 3 MB" in caplog.text
    assert "--method auto" in caplog.text


def test_the_memory_limit_follows_ulimit(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (9_000_000, 9_000_000))
    with pytest.raises(budget.Exhausted, match="3 MB"):
        budget.Budget(math.inf).store(colors=100_000)
