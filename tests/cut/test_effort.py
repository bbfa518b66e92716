"""The budget of work for ties, threads, and the warning of labels that are like chance."""

import logging
import random
from dataclasses import replace

import highspy
import numpy as np
import pytest

from benchmarks.simulate import alternate, shuffle_rows, simulate
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut import per_rank
from taxcord.cut import solve as solving
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord, is_like_chance
from taxcord.cut.solve import RankSolver, solve
from taxcord.cut.ties import probes
from taxcord.read.load import load
from tests.support.brute_force import READINGS
from tests.support.build import needs_compiled
from tests.support.trees import members, random_nested, scrambled, tree_from_nested
from tests.support.viewing import discord_of


@needs_compiled
def test_the_budget_leaves_the_same_true_ties_every_time_and_a_time_limit_lifts_it(
    monkeypatch, caplog
):
    tree, colors = scrambled(2, 200, 20, 2)
    taxa = {"genus": [f"G{color}" for color in colors]}
    monkeypatch.setattr(solving, "_TIE_WORK", 0)
    monkeypatch.setattr(solving, "_TIE_WORK_PER_LEAF", 0)
    exact = discord_of(tree, taxa, time_limit=np.inf).ranks[0].subcoloring
    assert not exact.ties.undecided.any()
    first, second = (discord_of(tree, taxa).ranks[0].subcoloring for _ in range(2))
    assert "undecided; --time-limit" in caplog.text
    assert first.optimal
    assert members(first.cut) == members(second.cut)
    assert members(first.ties.undecided) == members(second.ties.undecided) != frozenset()
    assert members(first.ties.forced) <= members(exact.ties.forced)
    assert members(first.ties.tied) <= members(exact.ties.tied)
    assert members(exact.ties.tied) <= members(first.ties.tied | first.ties.undecided)


@needs_compiled
@pytest.mark.parametrize("strong", [False, True])
def test_two_taxa_in_turn_take_nearly_linear_work(strong, tmp_path):
    def work(leaves):
        dataset = load(*alternate(tmp_path, leaves))
        skeletons = build_skeletons(dataset.tree, dataset.chosen_ranks[0].colors)
        solver = RankSolver(skeletons, Settings(Reading(strong)))
        solver.choose(np.zeros(leaves, bool))
        assert solver.answer().ties.tied.all()
        assert not solver.answer().ties.cut_is_arbitrary
        return solver._deadline.work

    assert work(2048) < 16 * work(256)


@needs_compiled
@pytest.mark.parametrize("reading", READINGS, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_looking_ahead_chooses_the_cut_that_single_probes_do(reading, seed, monkeypatch):
    rng = random.Random(seed)
    cherries = random_nested(rng, 60, 3)

    def with_cherries(item):
        return [item + "a", item + "b"] if isinstance(item, str) else list(map(with_cherries, item))

    colors = np.array([rng.sample(range(2 + seed), 2) for _ in range(60)], np.int32).ravel()
    skeletons = build_skeletons(tree_from_nested(with_cherries(cherries)), colors)
    found = solve(skeletons, Settings(reading, time_limit=np.inf))
    monkeypatch.setattr(probes, "_LEAST_REACH", 10**6)
    assert members(found.cut) == members(solve(skeletons, Settings(reading, time_limit=np.inf)).cut)


@needs_compiled
def test_results_do_not_depend_on_threads(tmp_path, monkeypatch):
    monkeypatch.setattr(per_rank, "_WORTH_THREADS", 0)
    dataset = load(*simulate(tmp_path, 3000, noise=0.1))

    def answers(threads):
        ranks = find_discord(replace(dataset, threads=threads), Settings()).ranks
        return [(members(one.subcoloring.cut), one.conflicts) for one in ranks]

    assert answers(1) == answers(4)
    assert sum(len(cut) for cut, _ in answers(1)) > 300


def test_skeletons_are_kept_only_for_a_small_tree(monkeypatch):
    tree, colors = scrambled(1, 20, 3, 2)
    taxa = {"genus": [f"G{color}" for color in colors]}
    small = discord_of(tree, taxa).ranks[0]
    monkeypatch.setattr(per_rank, "_WORTH_KEEPING", 0)
    large = discord_of(tree, taxa).ranks[0]
    assert small.skeletons is small.skeletons
    assert large.skeletons is not large.skeletons
    assert large.skeletons.clump.tolist() == small.skeletons.clump.tolist()


def test_rows_out_of_step_are_like_chance_and_half_wrong_labels_are_not(tmp_path, caplog):
    half_wrong = load(*simulate(tmp_path, 400, noise=0.5))
    assert not is_like_chance(rank.colors for rank in half_wrong.taxonomy.ranks)
    assert not is_like_chance([np.array([0, 1, 0, 1], np.int32)])
    with caplog.at_level(logging.WARNING):
        find_discord(load(*shuffle_rows(tmp_path, 400)), Settings(ties=False, time_limit=0))
    assert "out of step" in caplog.text


def test_running_out_of_memory_inside_highs_reaches_the_caller(monkeypatch):
    def exhausted(self):
        raise MemoryError

    monkeypatch.setattr(highspy.Highs, "run", exhausted)
    with pytest.raises(MemoryError):
        solve(build_skeletons(*scrambled(1, 20, 3, 2)), Settings(method="ilp"))


@pytest.mark.parametrize("light", [1e-6, 1.4e-5, 0.1234567890123])
def test_the_bound_holds_for_the_weights_as_they_were_given(light):
    tree = tree_from_nested([["a", "b"], ["c", "d"], ["e", "f"]])
    weights = np.array([1e5, light, 1e5, light, 1e5, light])
    found = solve(
        build_skeletons(tree, np.array([0, 1, 0, 1, 0, 2], np.int32)), Settings(), weights
    )
    assert found.upper_bound >= 3e5 + 2 * light - 1e-10
    assert found.upper_bound == found.kept == pytest.approx(3e5 + 2 * light, rel=1e-10)
