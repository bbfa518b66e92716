"""The default solver and the integer program against brute force."""

import random
from itertools import chain, repeat
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut import gap, search, workspace
from taxcord.cut.answers import Settings
from taxcord.cut.deadline import Deadline
from taxcord.cut.exact import clade_search
from taxcord.cut.lagrangian.subgradient import Pricing
from taxcord.cut.reduce.simplify import simplify
from taxcord.cut.solve import solve
from taxcord.cut.ties import settle
from tests.support.brute_force import READINGS, all_optima, is_convex
from tests.support.build import needs_compiled
from tests.support.trees import colored_trees, members, random_nested, scrambled, tree_from_nested

each_reading = pytest.mark.parametrize("reading", READINGS, ids=str)


@st.composite
def problems(draw):
    tree, colors = draw(colored_trees(min_leaves=4, max_leaves=12, most_colors=5))
    rng = draw(st.randoms(use_true_random=True))
    choices = rng.choice([None, None, [1, 2, 3], [0.1, 0.25, 1, 7.5]])
    return tree, colors, choices and np.array([rng.choice(choices) for _ in colors], float)


def search_of(skeletons, reading):
    weight = skeletons.weigh(np.ones(len(skeletons.colors)))
    return search.Search(workspace.Problem(skeletons.layout, weight, reading), Deadline())


def assert_finds_an_optimum(problem, reading, method="auto"):
    tree, colors, weights = problem
    best, optima = all_optima(tree, colors, reading, weights)
    found = solve(build_skeletons(tree, colors), Settings(reading, method, ties=False), weights)
    assert members(found.cut) in optima
    assert found.optimal
    assert found.kept == found.upper_bound == pytest.approx(best)


@each_reading
@pytest.mark.parametrize("method", ["auto", "ilp"])
@given(problems())
def test_the_cut_is_one_of_the_optima(reading, method, problem):
    assert_finds_an_optimum(problem, reading, method)


@each_reading
@pytest.mark.parametrize("few_nodes", [0, 100], ids=["narrowed", "probed at once"])
@settings(max_examples=200)
@given(problems(), st.randoms(use_true_random=True))
def test_ties_match_the_list_of_all_optima(reading, few_nodes, problem, rng):
    tree, colors, weights = problem
    cut_above = np.array([rng.random() < 0.3 for _ in colors])
    _, optima = all_optima(tree, colors, reading, weights)
    with patch.object(settle, "_FEW_NODES", few_nodes):
        found = solve(build_skeletons(tree, colors), Settings(reading), weights, cut_above)
    forced = frozenset.intersection(*optima)
    assert members(found.ties.forced) == forced
    assert members(found.ties.tied) == frozenset.union(*optima) - forced
    assert not found.ties.undecided.any()
    assert members(found.cut) in optima
    most_repeated = max(len(cut & members(cut_above)) for cut in optima)
    assert (found.cut & cut_above).sum() == most_repeated


@each_reading
@pytest.mark.parametrize(
    ("seed", "leaves", "color_count", "widest"),
    [(1, 60, 8, 2), (2, 80, 25, 4), (3, 70, 12, 9), (4, 120, 30, 40)],
)
@needs_compiled
def test_prices_agree_with_the_integer_program(reading, seed, leaves, color_count, widest):
    skeletons = build_skeletons(*scrambled(seed, leaves, color_count, widest))
    by_prices = solve(skeletons, Settings(reading, ties=False))
    by_highs = solve(skeletons, Settings(reading, "ilp", ties=False))
    assert by_prices.optimal
    assert by_highs.optimal
    assert by_prices.kept == by_highs.kept


def assert_same_answer(found, expected):
    assert found.optimal
    assert members(found.cut) == members(expected.cut)
    assert members(found.ties.tied) == members(expected.ties.tied)


@each_reading
@needs_compiled
def test_highs_finishes_what_prices_and_branching_leave_open(reading, monkeypatch):
    skeletons = build_skeletons(*scrambled(7, 50, 7, 3))
    expected = solve(skeletons, Settings(reading))
    monkeypatch.setattr(search, "_PASSES", (1, 1))
    monkeypatch.setattr(clade_search, "_MOST_BRANCHES", 0)
    monkeypatch.setattr(gap.Gap, "_aim_high", lambda _: None)
    monkeypatch.setattr(gap.Gap, "_shake", lambda _: None)
    found = solve(skeletons, Settings(reading))
    assert found.integer_programs > 0
    assert_same_answer(found, expected)


@each_reading
@pytest.mark.parametrize("skipped", ["_aim_high", "_shake"])
@given(problems())
def test_gaps_close_from_poor_prices(reading, skipped, problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_PASSES", ())
        patch.setattr(gap, "_PASSES", 1)
        patch.setattr(clade_search, "_MOST_BRANCHES", 0)
        patch.setattr(gap.Gap, skipped, lambda _: None)
        assert_finds_an_optimum(problem, reading)


@each_reading
@pytest.mark.parametrize(("seed", "color_count", "widest"), [(1, 20, 3), (2, 12, 12), (3, 5, 30)])
@needs_compiled
def test_ties_of_large_groups_match_one_solve_per_leaf(reading, seed, color_count, widest):
    tree, colors = scrambled(seed, 70, color_count, widest)
    skeletons, plain = build_skeletons(tree, colors), Settings(reading, ties=False)
    found = solve(skeletons, Settings(reading))
    for leaf, is_leaf in enumerate(np.eye(len(colors), dtype=bool)):
        without = build_skeletons(tree, np.where(is_leaf, -1, colors))
        can_be_cut = solve(without, plain).kept == found.kept
        can_be_kept = solve(skeletons, plain, 1.0 + is_leaf).kept > found.kept
        assert found.ties.forced[leaf] == (not can_be_kept)
        assert found.ties.tied[leaf] == (can_be_kept and can_be_cut)


@pytest.mark.parametrize("seed", range(3))
def test_rents_close_the_gap_that_prices_leave_at_hard_polytomies(seed):
    rng = random.Random(seed)
    tree = tree_from_nested(random_nested(rng, 350, 12))
    colors = np.arange(350, dtype=np.int32) // 25
    colors[rng.sample(range(350), 35)] = [rng.randrange(14) for _ in range(35)]
    skeletons, reading = build_skeletons(tree, colors), Reading(strong=True, hard=True)
    solver = search_of(skeletons, reading)
    solver.run_prices(100)
    assert solver.upper_bound == solve(skeletons, Settings(reading, "ilp", ties=False)).kept


def test_clades_that_only_share_a_soft_polytomy_are_solved_apart():
    tree = tree_from_nested([[f"{clade}1", f"{clade}2"] for clade in "abcd"])
    skeletons = build_skeletons(tree, np.array([0, 1, 0, 1, 2, 3, 2, 3], np.int32))
    for hard, groups in ((False, 2), (True, 1)):
        weight, reading = skeletons.weigh(np.ones(8)), Reading(strong=True, hard=hard)
        assert simplify(skeletons.layout, weight, reading)[0].group_count == groups


def test_a_clear_winner_at_a_polytomy_rules_out_strays_in_its_branches():
    tree = tree_from_nested([[[[f"{x}1", f"{x}2"], f"{x}3"], f"{x}4"] for x in "abcd"])
    colors = np.array([int(color) for color in "1000 0000 1110 1011" if color != " "], np.int32)
    solver = search_of(build_skeletons(tree, colors), Reading())
    solver.run_prices(8)
    solver.narrow()
    assert solver.space.contest.group_count == 0
    assert solver.upper_bound == 13


@pytest.mark.parametrize("hard", [False, True])
@given(colored_trees(4, min_leaves=9, max_leaves=13))
def test_branching_needs_no_good_prices(hard, colored):
    reading = Reading(strong=True, hard=hard)
    best, optima = all_optima(*colored, reading)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_PASSES", (1, 1))
        patch.setattr(clade_search, "_PASSES", 2)
        found = solve(build_skeletons(*colored), Settings(reading))
    assert found.kept == found.upper_bound == best
    assert members(found.ties.forced) == frozenset.intersection(*optima)


@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize("most_facilities", [0, 1])
@pytest.mark.parametrize("seed", range(4))
@needs_compiled
def test_split_fees_at_crowded_polytomies_lose_no_optimum(
    strong, most_facilities, seed, monkeypatch
):
    skeletons = build_skeletons(*scrambled(seed, 45, 9, 8))
    expected = solve(skeletons, Settings(Reading(strong)))

    def cramped(*arguments):
        pricing = Pricing(*arguments)
        pricing.relaxation.hubs.most_facilities = most_facilities
        return pricing

    monkeypatch.setattr(workspace, "Pricing", cramped)
    monkeypatch.setattr(workspace, "_COMPONENT_WORK", 1)
    assert_same_answer(solve(skeletons, Settings(Reading(strong))), expected)


@each_reading
@pytest.mark.parametrize("method", ["auto", "ilp"])
@needs_compiled
def test_no_time_still_gives_a_valid_cut_and_bound(reading, method):
    tree, colors = scrambled(6, 120, 10, 3)
    skeletons = build_skeletons(tree, colors)
    exact = solve(skeletons, Settings(reading))
    rushed = solve(skeletons, Settings(reading, method, time_limit=0))
    assert is_convex(tree, np.where(rushed.cut, -1, colors), reading)
    assert not rushed.optimal
    assert 0 < rushed.kept <= exact.kept <= rushed.upper_bound
    assert members(rushed.ties.forced) <= members(exact.ties.forced)
    assert members(exact.ties.tied) <= members(rushed.ties.undecided)


@each_reading
@pytest.mark.parametrize("seed", [2, 5])
@needs_compiled
def test_whenever_time_runs_out_all_that_is_said_is_true(reading, seed, monkeypatch):
    skeletons = build_skeletons(*scrambled(seed, 90, 14, 6))
    monkeypatch.setattr(search, "_PASSES", (2, 2))
    exact = solve(skeletons, Settings(reading))
    for allowed in (int(1.4**power) for power in range(18)):
        answers = chain(repeat(False, allowed), repeat(True))
        monkeypatch.setattr(Deadline, "passed", lambda _, answers=answers: next(answers))
        found = solve(skeletons, Settings(reading))
        ties = found.ties
        assert found.kept <= exact.kept <= found.upper_bound
        assert members(ties.forced) <= members(exact.ties.forced)
        assert members(ties.tied) <= members(exact.ties.tied) <= members(ties.tied | ties.undecided)
        if found.optimal and not ties.undecided.any() and not ties.cut_is_arbitrary:
            assert_same_answer(found, exact)


def test_a_deep_ladder_needs_no_recursion():
    nested = "t0"
    for number in range(1, 3000):
        nested = [nested, f"t{number}"]
    colors = np.arange(3000, dtype=np.int32) // 1000
    colors[[500, 2500]] = 2, 0
    found = solve(build_skeletons(tree_from_nested(nested), colors), Settings(Reading()))
    assert members(found.cut) == members(found.ties.forced) == {500, 2500}
