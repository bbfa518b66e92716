import json
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.model.dataset import Dataset
from taxcord.model.subtree import keep_leaves
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.pruning.removal import _guard, find_pruning
from tests.support.brute_force import READINGS, is_convex, territory
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE
from tests.support.trees import colored_trees, trees

EXAMPLE = EXAMPLE_TREE, EXAMPLE_TAXONOMY
RANDOMS = st.randoms(use_true_random=True)


@pytest.mark.parametrize("reading", READINGS)
@settings(max_examples=80)
@given(case=colored_trees(max_leaves=14, most_colors=5), rng=RANDOMS)
def test_a_guard_admits_exactly_the_leaves_that_keep_a_coloring_convex(reading, case, rng):
    tree, colors = case
    absent = np.ones(len(colors), np.bool_)
    guard = _guard(tree, colors, absent, reading)
    for leaf in rng.sample(np.flatnonzero(colors >= 0).tolist(), np.count_nonzero(colors >= 0)):
        if rng.random() < 0.2:
            guard = _guard(tree, colors, absent, reading)
        absent[leaf] = False
        absent[leaf] = not is_convex(tree, np.where(absent, -1, colors), reading)
        node, color = int(tree.leaves[leaf]), int(colors[leaf])
        assert guard.admits(node, color) != absent[leaf]
        if not absent[leaf]:
            guard.add(node, color)


@settings(max_examples=100)
@given(trees(max_leaves=7), st.sampled_from(READINGS), st.booleans(), RANDOMS)
def test_a_pruning_is_valid_maximal_and_within_its_bounds(tree, reading, weighted, rng):
    count = len(tree.leaves)
    colorings = [np.array(rng.choices(range(-1, 3), k=count), np.int32) for _ in range(3)]
    ranks = tuple(Rank(str(n), colors, Texts.of("ABC")) for n, colors in enumerate(colorings))
    taxonomy = Taxonomy(tree.leaf_names, ranks)
    weights = np.array(rng.choices([0.1, 1, 2.5], k=count)) if weighted else None
    dataset = Dataset(tree, tree, taxonomy, ranks, taxonomy, np.arange(count), weights)
    discord = find_discord(dataset, Settings(reading))
    pruning = find_pruning(discord)

    def agrees(gone):
        absent = np.isin(np.arange(count), list(gone))
        return all(is_convex(tree, np.where(absent, -1, colors), reading) for colors in colorings)

    def cost(gone):
        return sum(1 if weights is None else weights[leaf] for leaf in gone)

    removed = set(np.flatnonzero(pruning.removed))
    assert agrees(removed)
    assert not any(agrees(removed - {leaf}) for leaf in removed)
    assert all(any(one.subcoloring.cut[leaf] for one in discord.ranks) for leaf in removed)
    assert pruning.cost == pytest.approx(cost(removed))
    subsets = (gone for size in range(count) for gone in combinations(range(count), size))
    assert not any(agrees(gone) for gone in subsets if cost(gone) < pruning.lower_bound - 1e-9)


def test_conflicts_at_different_ranks_add_up_in_the_bound(inputs):
    newick = "(((a1,b1),(a2,b2)),((c1,d1),(c2,d2)));"
    rows = [(name, "F", name[0].upper()) for name in ("a1", "a2", "b1", "b2")]
    rows += [(name, name[0].upper(), "") for name in ("c1", "c2", "d1", "d2")]
    result = taxcord.prune(*inputs(newick, rows))
    assert (result.cost, result.lower_bound, result.optimal) == (2, 2, True)


@settings(max_examples=50)
@given(trees(with_lengths=True), RANDOMS)
def test_distances_between_the_kept_leaves_stay(tree, rng):
    kept = np.array([leaf == 0 or rng.random() < 0.6 for leaf in range(len(tree.leaves))])
    pruned, places = keep_leaves(tree, kept), np.flatnonzero(kept)
    assert pruned.leaf_names.tolist() == tree.leaf_names.take(kept).tolist()
    for pair in combinations(range(len(places)), 2):
        before = sum(tree.metric[n] for n in territory(tree, places[list(pair)], READINGS[0]))
        after = sum(pruned.metric[n] for n in territory(pruned, pair, READINGS[0]))
        assert after == pytest.approx(before)


def test_the_example_by_transcript(command, tmp_path):
    done = command("prune", *EXAMPLE, "-o", tmp_path)
    assert done.stdout.splitlines()[:2] == [
        "Removed 3 of 42 leaves; the rest agree at all 5 ranks.",
        "The lower bound is 3, so this is minimal.",
    ]
    assert done.exit_code == 0
    after = taxcord.check(tmp_path / "tree.nwk", tmp_path / "lineages.tsv")
    assert (after.leaves, [rank.cut for rank in after.ranks]) == (39, [()] * 5)
    assert "S_mitis_3\tphylum\tBacillota\n" in (tmp_path / "removed.tsv").read_text()


def test_json_for_one_rank(command):
    printed = json.loads(command("prune", *EXAMPLE, "--rank", "phylum", "--json").stdout)
    assert printed == {
        "schema_version": 1,
        "leaves": 42,
        "ranks": ["phylum"],
        "cost": 1,
        "lower_bound": 1,
        "optimal": True,
        "limit_reached": False,
        "removed": ["S_mitis_3"],
    }


def test_inputs_are_never_replaced(command, tmp_path):
    tree = tmp_path / "tree.nwk"
    tree.write_text(EXAMPLE_TREE.read_text())
    done = command("prune", tree, EXAMPLE_TAXONOMY, "-o", tmp_path)
    assert (done.exit_code, "inputs are never changed" in done.stderr) == (1, True)
    assert (list(tmp_path.iterdir()), tree.read_text()) == ([tree], EXAMPLE_TREE.read_text())


def test_a_package_needs_a_package(command, tmp_path):
    done = command("prune", *EXAMPLE, "-o", tmp_path / "new.refpkg")
    assert (done.exit_code, "only a reference package" in done.stderr) == (2, True)
