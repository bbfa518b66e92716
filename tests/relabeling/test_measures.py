"""The sweeps and the fit behind relabel, each against a slow twin."""

import numpy as np
import pytest
from hypothesis import given, settings

from taxcord.coloring.reading import Reading
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.repair.records.choices import Examples, probabilities
from taxcord.repair.records.evidence import distances, identical_leaves, stays_convex
from taxcord.repair.records.fitting import _sisters
from taxcord.repair.records.places.hierarchy import nest
from taxcord.repair.records.places.neighbors import CollapsedTree, Ruler
from taxcord.repair.records.places.units import find_units
from tests.support.brute_force import is_convex, territory
from tests.support.trees import colored_trees


def slow_reach(tree, colors, leaf, color):
    """The distance to the nearest other leaf of a color, and the gap to the span of them all."""
    others = [one for one in np.flatnonzero(colors == color) if one != leaf]
    if not others:
        return None

    def length(leaves):
        return sum(tree.metric[node] for node in territory(tree, leaves, Reading()))

    gap = length([leaf, *others]) - length(others)
    return min(length([leaf, other]) for other in others), gap, gap


@settings(max_examples=60)
@given(colored_trees(with_lengths=True))
def test_sweeps_measure_every_taxon_from_every_leaf(case):
    """Taxon 1 is scarce, so all its leaves count for it. Taxon 2 is forced, so none does."""
    tree, colors = case
    ruler = Ruler(tree, tree.metric, tree.metric)
    counted = (colors >= 0) & (np.arange(len(colors)) % 5 != 1)
    asked = np.flatnonzero(np.arange(len(colors)) % 4 != 2)
    everyone, _ = ruler.to_any(colors >= -1, tree.leaves)
    trusted, _ = ruler.to_any(counted, tree.leaves[asked])
    collapsed = CollapsedTree(ruler, colors, everyone, colors == 1, colors == 2)
    taxa, reaches = np.empty((4, len(asked)), np.int32), np.empty((3, 4, len(asked)), np.float32)
    own, tips = collapsed.to_own(trusted)
    collapsed.find_neighbors(trusted, 4).read(tree.leaves[asked], tips, taxa, reaches)
    references = (counted & (colors != 2)) | (colors == 1)
    assert collapsed.references(counted).tolist() == references.tolist()
    known = np.where(counted, colors, -1)
    for row, (leaf, color) in enumerate(zip(asked, colors[asked], strict=True)):
        expected = {c: found for c in range(4) if (found := slow_reach(tree, known, leaf, c))}
        assert set(taxa[:, row]) - {-1, color} == expected.keys() - {color}
        for slot in np.flatnonzero((taxa[:, row] >= 0) & (taxa[:, row] != color)):
            assert reaches[:, slot, row] == pytest.approx(expected[taxa[slot, row]], abs=1e-4)
        reach = color >= 0 and slow_reach(tree, np.where(references, colors, -1), leaf, color)
        assert (own[0, row] >= 0) == bool(reach)
        if reach:
            assert own[:, row] == pytest.approx(reach, abs=1e-4)


@settings(max_examples=30)
@given(colored_trees(with_lengths=True))
def test_the_identical_leaf_is_the_nearest_counted_one_within_the_limit(case):
    tree, colors = case
    counted = colors == 0
    for leaf, found in enumerate(identical_leaves(tree, counted, 2.0)):
        lengths = {
            other: sum(tree.lengths[node] for node in territory(tree, {leaf, other}, Reading()))
            for other in np.flatnonzero(counted)
        }
        least = min(lengths.values(), default=np.inf)
        assert lengths[found] == pytest.approx(least) if found >= 0 else least > 2 - 1e-9


@settings(max_examples=40)
@given(colored_trees())
def test_a_sister_is_the_only_other_leaf_two_branches_away(case):
    tree = Tree.build(case[0].parent)
    leaves = np.arange(len(tree.leaves), dtype=np.int32)
    for leaf, sister in enumerate(_sisters(tree, leaves)):
        near = [
            other
            for other in leaves
            if sum(tree.metric[node] for node in territory(tree, {leaf, other}, Reading())) == 2
        ]
        assert sister == (near[0] if len(near) == 1 else -1)


@settings(max_examples=40)
@given(colored_trees(with_lengths=True))
def test_evidence_has_the_distances_to_the_old_and_the_new_taxon(case):
    tree, colors = case
    leaves = np.arange(0, len(colors), 2, dtype=np.int32)
    counted, wanted = np.arange(len(colors)) % 3 != 0, leaves % 3
    found = distances(tree, colors, counted, leaves, wanted)
    known = np.where(counted, colors, -1)
    for row, asked in zip(found, (colors[leaves], wanted), strict=True):
        for distance, leaf, color in zip(row, leaves, asked, strict=True):
            reach = slow_reach(tree, known, leaf, color) if color >= 0 else None
            assert distance == pytest.approx(reach[0] if reach else np.nan, abs=1e-4, nan_ok=True)


@settings(max_examples=60)
@given(colored_trees(most_colors=2))
def test_a_partner_is_the_rest_of_a_taxon_where_that_is_one_unit(case):
    tree, colors = case
    (level,) = nest(Taxonomy(tree.leaf_names, (Rank("genus", colors, Texts.of("ABCD")),)))
    units, counted = find_units(tree, (level,)), np.arange(len(colors)) % 5 != 1
    members = [set(range(a, a + size)) for a, size in zip(units.firsts, units.sizes, strict=True)]
    for unit, partner in enumerate(units.partners(level, counted)[1]):
        color = colors[units.firsts[unit]]
        rest = set(np.flatnonzero(counted & (colors == color) & (colors >= 0))) - members[unit]
        assert partner == (members.index(rest) if rest in members else -1)


@settings(max_examples=60)
@given(colored_trees())
def test_a_proposal_is_called_convex_exactly_when_it_is(case):
    tree, colors = case
    taxonomy = Taxonomy(tree.leaf_names, (Rank("genus", colors, Texts.of("ABCD")),))
    dataset = Dataset(tree, tree, taxonomy, taxonomy.ranks, taxonomy, np.arange(len(colors)))
    (solved,) = find_discord(dataset, Settings(ties=False)).ranks
    for color in range(4):
        tried = np.where(solved.subcoloring.cut, -1, colors)
        tried[0] = color
        found = stays_convex(solved, colors, np.array([0], np.int32), np.array([color], np.int32))
        assert found[0] == is_convex(tree, tried, Reading())


def fit_to_choices(truth):
    rng = np.random.default_rng(1)
    features, offered = rng.normal(size=(2, 3, 4000)).astype(np.float32), np.ones((3, 4000), bool)
    chosen = (probabilities(features, offered, truth).cumsum(axis=0) < rng.random(4000)).sum(axis=0)
    chosen_first = (np.arange(3)[:, None] + chosen) % 3
    examples = Examples(np.take_along_axis(features, chosen_first[None], 1), offered, np.ones(4000))
    return examples.fit(np.zeros(2), np.zeros(2))


def test_the_fit_recovers_the_coefficients_that_made_the_choices():
    assert fit_to_choices(np.array([1.5, -2.0])) == pytest.approx([1.5, -2.0], abs=0.12)


def test_the_fit_never_rewards_lagging_behind_the_nearest_taxon():
    distance, lag = fit_to_choices(np.array([-1.5, 0.3]))
    assert (distance, lag) == (pytest.approx(-1.5, abs=0.15), pytest.approx(0))
