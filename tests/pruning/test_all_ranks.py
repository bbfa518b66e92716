"""The search for all ranks at once, against trying every subset and against HiGHS."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.all_ranks import solve
from taxcord.cut.all_ranks.branching import close_gaps
from taxcord.cut.all_ranks.budget import Budget
from taxcord.cut.all_ranks.greedy_loops import Packing
from taxcord.cut.all_ranks.search import Search
from taxcord.cut.all_ranks.solve import Effort, Items, solve_all_ranks, solve_by_highs
from taxcord.cut.answers import Settings
from taxcord.cut.deadline import Deadline
from taxcord.cut.reduce.simplify import flags_of
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.pruning import removal, witnesses
from taxcord.pruning.removal import find_pruning
from tests.support.brute_force import READINGS, is_convex
from tests.support.build import COMPILED, needs_compiled
from tests.support.trees import random_nested, tree_from_nested, trees

RANDOMS = st.randoms(use_true_random=True)
SMALL_TREES = trees(min_leaves=5, max_leaves=9)
EXAMPLES = 30 if COMPILED else 6


class Case:
    """Three unrelated colorings of one tree, which is harder than nested ones."""

    def __init__(self, tree, reading, rng, weights=(), colors=3):
        self.tree, self.reading, self.count = tree, reading, len(tree.leaves)
        self.colorings = [
            np.array(rng.choices(range(-1, colors), k=self.count), np.int32) for _ in range(3)
        ]
        self.weights = np.array(rng.choices(weights, k=self.count), float) if weights else None
        self.protected = np.zeros(self.count, np.bool_)
        names = Texts.of(map(str, range(colors)))
        self.ranks = tuple(Rank(f"r{n}", one, names) for n, one in enumerate(self.colorings))

    def protect(self, rng):
        for leaf in rng.sample(range(self.count), 3):
            self.protected[leaf] = True
            self.protected[leaf] = self.agrees(np.flatnonzero(~self.protected))

    def prune(self, spared=None, **options):
        taxonomy, rows = Taxonomy(self.tree.leaf_names, self.ranks), np.arange(self.count)
        protected = self.protected if self.protected.any() else None
        fields = (self.tree, self.tree, taxonomy, self.ranks, taxonomy, rows, self.weights)
        dataset = Dataset(*fields, protected=protected)
        return find_pruning(dataset, Settings(self.reading, **options), spared)

    def items(self):
        skeletons = [build_skeletons(self.tree, colors) for colors in self.colorings]
        layouts, nodes = zip(*((one.layout, one.clump) for one in skeletons), strict=True)
        ones = np.ones(self.count)
        weights = ones if self.weights is None else self.weights
        return Items(layouts, self.reading, np.column_stack(nodes), weights, self.protected, ones)

    def conflicts(self, gone):
        absent = np.isin(np.arange(self.count), list(gone))
        colorings = (np.where(absent, -1, colors) for colors in self.colorings)
        return (not is_convex(self.tree, colors, self.reading) for colors in colorings)

    def agrees(self, gone):
        return not any(self.conflicts(gone))

    def cost(self, gone):
        return sum(1 if self.weights is None else Fraction(self.weights[leaf]) for leaf in gone)

    def best(self, key):
        free = np.flatnonzero(~self.protected).tolist()
        subsets = (gone for size in range(len(free) + 1) for gone in combinations(free, size))
        return key(next(filter(self.agrees, sorted(subsets, key=key))))


@pytest.mark.parametrize("reading", READINGS)
@settings(max_examples=EXAMPLES)
@given(SMALL_TREES, st.sampled_from([(), (0.1, 1, 2.5)]), st.booleans(), RANDOMS)
def test_the_removal_is_the_smallest(reading, tree, weights, protects, rng):
    case = Case(tree, reading, rng, weights)
    if protects:
        case.protect(rng)
    pruning = case.prune(ties=rng.random() < 0.5)
    removed = set(np.flatnonzero(pruning.removed))
    assert case.agrees(removed)
    assert not (pruning.removed & case.protected).any()
    assert pruning.optimal
    assert pruning.lower_bound == pruning.cost == pytest.approx(float(case.cost(removed)))
    assert pruning.cost == pytest.approx(float(case.best(case.cost)))
    for leaf in removed:
        assert pruning.obstacle[leaf] == list(case.conflicts(removed - {leaf})).index(True)


@settings(max_examples=2 * EXAMPLES)
@given(SMALL_TREES, st.sampled_from(READINGS), st.sampled_from([(), (1, 7)]), RANDOMS)
def test_sparing_a_rank_loses_the_fewest_taxa_and_then_the_fewest_leaves(
    tree, reading, weights, rng
):
    case = Case(tree, reading, rng, weights)
    colors = np.array(rng.choices(range(-1, 5), k=case.count), np.int32)

    def loss(gone):
        return -len({*np.delete(colors, list(gone))} - {-1}), case.cost(gone)

    pruning = case.prune(Rank("spared", colors, Texts.of("ABCDE")))
    assert case.agrees(np.flatnonzero(pruning.removed))
    assert loss(np.flatnonzero(pruning.removed)) == (best := case.best(loss))
    assert pruning.optimal
    assert pruning.fewest_lost == len(set(colors) - {-1}) + best[0]


@settings(max_examples=EXAMPLES)
@given(SMALL_TREES, st.sampled_from(READINGS), RANDOMS)
def test_rounded_weights_never_lift_the_bound(tree, reading, rng):
    case = Case(tree, reading, rng, (1e-6, 1.7e-6, 1e5, 2e5 / 3))
    pruning, best = case.prune(), float(case.best(case.cost))
    assert best * (1 - 1e-6) <= pruning.lower_bound <= best * (1 + 1e-15)
    assert pruning.cost == pytest.approx(float(case.cost(np.flatnonzero(pruning.removed))), 1e-12)


@settings(max_examples=2 * EXAMPLES)
@given(trees(max_leaves=14), st.sampled_from(READINGS), RANDOMS)
def test_packing_takes_exactly_the_bundles_that_fit(tree, reading, rng):
    case = Case(tree, reading, rng)
    joint, fate = case.items().join()
    order = rng.sample(range(len(joint.bundles)), len(joint.bundles))
    fits = np.zeros(len(order), np.bool_)
    for bundle in order:
        fits[bundle] = True
        fits[bundle] = case.agrees(np.flatnonzero(~flags_of(fits, fate, kept=True)))
    assert Packing(joint).pack(np.array(order, np.int32)).tolist() == fits.tolist()


def larger_case(seed, reading, leaves):
    rng = random.Random(seed)
    tree = tree_from_nested(random_nested(rng, leaves, widest=2 + 3 * (seed % 2)))
    return Case(tree, reading, rng, (1, 2, 5), colors=5), rng


@needs_compiled
@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("seed", range(2))
def test_branching_agrees_with_highs(reading, seed):
    case, rng = larger_case(seed, reading, 22)
    case.protect(rng)
    joint, fate = case.items().join()
    clusters = range(joint.cluster_count)
    best = sum(solve_by_highs(joint, cluster, 0, Deadline())[1] for cluster in clusters)
    bundles = np.arange(len(joint.bundles), dtype=np.int32)
    search = Search(joint, bundles, joint.bundles.weight, Budget(math.inf, Deadline()))
    assert search.value < search.upper_bound
    close_gaps(search)
    assert search.value == search.upper_bound == joint.bundles.weight[search.kept()].sum() == best
    assert case.agrees(np.flatnonzero(~flags_of(search.kept(), fate, kept=True)))


@needs_compiled
def test_the_budget_stops_a_search_repeatably_and_a_time_limit_goes_on(monkeypatch):
    case, _ = larger_case(0, READINGS[0], 30)
    best = case.prune()
    monkeypatch.setattr(solve, "WORK", 1)
    monkeypatch.setattr(solve, "EXTRA_PASSES", 0)
    stopped, again = case.prune(), case.prune()
    removed = set(np.flatnonzero(stopped.removed))
    assert stopped.lower_bound < best.cost <= stopped.cost
    assert not stopped.optimal
    assert case.agrees(removed)
    assert not any(case.agrees(removed - {leaf}) for leaf in removed)
    assert stopped.removed.tolist() == again.removed.tolist()
    monkeypatch.setattr(solve, "_LONG_PATIENCE", 0)
    longer = case.prune(time_limit=math.inf)
    assert (longer.cost, longer.optimal) == (best.cost, True)


@needs_compiled
def test_ties_keep_the_first_answer_where_it_is_as_good():
    changes = {True: 0, False: 0}
    for seed in range(4):
        case, rng = larger_case(seed, READINGS[0], 200)
        # Mistakes that stay near home make many small conflicts, most of them tied.
        places = np.array([max(0, leaf + rng.randint(-3, 3)) for leaf in range(200)], np.int32)
        case.colorings = [places // size for size in (16, 8, 4)]
        priority = np.array(rng.sample(range(1, 201), 200), float)
        items = replace(case.items(), weight=np.ones(200), priority=priority)
        first = solve_all_ranks(items, Effort(Deadline(0))).kept
        for ties in changes:
            found = solve_all_ranks(items, Effort(ties=ties))
            assert found.kept.sum() == found.upper_bound
            changes[ties] += (found.kept != first).sum()
    assert changes[True] < changes[False]


@needs_compiled
@pytest.mark.parametrize("reading", [one for one in READINGS if not one.strong])
@pytest.mark.parametrize("seed", range(12))
def test_witnesses_give_what_all_leaves_give(reading, seed, monkeypatch):
    rng, nested, count = random.Random(seed), random_nested(random.Random(seed), 1), 120
    for _ in range(count // 2):  # a ladder, with forks or polytomies for rungs
        rung = [random_nested(rng, 1), random_nested(rng, 1)]
        nested = [nested, *rung] if rng.random() < 0.2 else [[nested, rung[0]], rung[1]]
    case = Case(tree_from_nested(nested), reading, rng, (1, 2, 5))
    places = np.arange(case.count, dtype=np.int32)
    places[rng.sample(range(case.count), 6)] = rng.sample(range(case.count), 6)
    case.colorings = [places // size for size in (24, 6, 2)]
    names = Texts.of(map(str, range(case.count)))
    case.ranks = tuple(Rank(f"r{n}", one, names) for n, one in enumerate(case.colorings))
    whole = case.prune()

    for name, value in {"_LEAST_SIZE": 0, "_MOST_LEFT": 1, "_NEIGHBORS": seed % 2}.items():
        monkeypatch.setattr(witnesses, name, value)
    monkeypatch.setattr(witnesses, "_MOST_ROUNDS", 100)
    monkeypatch.setattr(removal, "solve_all_ranks", None)
    pruning = case.prune()
    assert (pruning.cost, pruning.lower_bound, pruning.optimal) == (whole.cost, whole.cost, True)
    removed = set(np.flatnonzero(pruning.removed))
    for leaf in removed:
        assert pruning.obstacle[leaf] == list(case.conflicts(removed - {leaf})).index(True)
