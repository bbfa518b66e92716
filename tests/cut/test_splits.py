"""Taxa that may keep further parts, and leaves that may not be cut, against brute force."""

import csv
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut import gap, search
from taxcord.cut.answers import Settings
from taxcord.cut.exact import clade_search
from taxcord.cut.per_rank import find_discord
from taxcord.cut.solve import solve
from taxcord.read.load import load
from tests.support.brute_force import READINGS, all_optima, all_split_optima, is_convex
from tests.support.build import needs_compiled
from tests.support.data import SHARED, corpus_files, needs_shared
from tests.support.trees import colored_trees, members, scrambled

each_reading = pytest.mark.parametrize("reading", READINGS, ids=str)


@st.composite
def problems(draw):
    tree, colors = draw(colored_trees(min_leaves=5, max_leaves=8, most_colors=3))
    rng = draw(st.randoms(use_true_random=True))
    weights = np.array([rng.choice([1, 1, 2, 3, 4.5]) for _ in colors])
    protected = np.array([rng.random() < 0.3 for _ in colors]) & (rng.random() < 0.3)
    return tree, colors, weights, rng.choice([0.5, 1, 1.5, 2, 2.5, 4]), protected


def assert_is_what_it_says(found, tree, colors, reading, weights, split_cost):
    parts = found.parts
    kept = np.where(found.cut, -1, parts.colors)
    assert is_convex(tree, kept, reading)
    assert (parts.taxa[parts.colors] == colors)[colors >= 0].all()
    further = len(set(kept) - {-1}) - len(set(colors[kept >= 0]))
    assert parts.cost == pytest.approx(weights[found.cut].sum() + split_cost * further)
    part_weights = np.bincount(kept[kept >= 0], weights[kept >= 0], len(parts.taxa))
    assert (part_weights <= part_weights[parts.taxa]).all()


@each_reading
@pytest.mark.parametrize("way", ["auto", "ilp", "poor prices"])
@settings(max_examples=40)
@given(problems())
def test_cost_and_ties_match_all_optima(reading, way, problem):
    tree, colors, weights, split_cost, protected = problem
    least, optima = all_split_optima(tree, colors, reading, split_cost, weights, members(protected))
    with pytest.MonkeyPatch.context() as patch:
        if way == "poor prices":
            patch.setattr(search, "_PASSES", (1, 1))
            patch.setattr(gap, "_PASSES", 1)
            patch.setattr(clade_search, "_PASSES", 2)
        asked = Settings(reading, "ilp" if way == "ilp" else "auto", split_cost=split_cost)
        found = solve(build_skeletons(tree, colors), asked, weights, protected=protected)
    assert_is_what_it_says(found, tree, colors, reading, weights, split_cost)
    assert found.optimal
    assert found.parts.cost == pytest.approx(least)
    forced = frozenset.intersection(*optima)
    assert members(found.ties.forced) == forced
    assert members(found.ties.tied) == frozenset.union(*optima) - forced


@each_reading
@pytest.mark.parametrize(("seed", "widest"), [(1, 2), (2, 4), (3, 12)])
@needs_compiled
def test_larger_problems_agree_with_the_integer_program_even_in_a_hurry(reading, seed, widest):
    tree, colors = scrambled(seed, 90, 5, widest)
    weights = np.array(random.Random(seed).choices([1.0, 2, 5], k=90))
    skeletons = build_skeletons(tree, colors)
    exact = solve(skeletons, Settings(reading, "ilp", ties=False, split_cost=3.5), weights)
    for work in (0, 3e4, 6e4, None):
        found = solve(
            skeletons, Settings(reading, ties=False, split_cost=3.5, most_work=work), weights
        )
        assert_is_what_it_says(found, tree, colors, reading, weights, 3.5)
        gap_left = found.upper_bound - found.kept
        assert found.parts.cost - gap_left <= exact.parts.cost <= found.parts.cost
    assert found.optimal


@each_reading
@settings(max_examples=50)
@given(colored_trees(min_leaves=6, max_leaves=10), st.randoms(use_true_random=True))
def test_protected_leaves_stay_at_the_least_cost(reading, colored, rng):
    tree, colors = colored
    protected = np.zeros(len(colors), bool)
    for leaf in rng.sample(range(len(colors)), 4):
        protected[leaf] = True
        protected[leaf] = is_convex(tree, np.where(protected, colors, -1), reading)
    _, optima = all_optima(tree, colors, reading, 1 + 100.0 * protected)
    skeletons = build_skeletons(tree, colors)
    found = solve(skeletons, Settings(reading), protected=protected)
    assert members(found.cut) in optima
    assert found.kept == found.upper_bound == np.count_nonzero((colors >= 0) & ~found.cut)
    assert members(found.ties.tied | found.ties.forced) == frozenset.union(*optima)
    rushed = solve(skeletons, Settings(reading, time_limit=0), protected=protected)
    assert not (rushed.cut & protected).any()


@needs_shared
@needs_compiled
def test_every_corpus_rank_costs_what_an_independent_program_found():
    with (SHARED / "corpus" / "splits.tsv").open() as table:
        expected = {
            (r["dataset"], r["rank"]): float(r["cost"])
            for r in csv.DictReader(table, delimiter="\t")
        }
    found = {}
    for name in dict.fromkeys(name for name, _ in expected):
        dataset = load(*corpus_files(name), literal=True)
        for one in find_discord(dataset, Settings(Reading(), split_cost=2.5)).ranks:
            assert one.subcoloring.optimal
            assert not one.subcoloring.ties.undecided.any()
            if one.subcoloring.parts.cost:
                found[name, one.rank.name] = one.subcoloring.parts.cost
    assert found == expected
