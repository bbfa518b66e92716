"""The sweeps and the fit behind relabel, each against a slow twin."""

import numpy as np
import pytest
from hypothesis import given, settings

from taxcord.convexity.answers import Reading, Settings
from taxcord.convexity.discord import find_discord
from taxcord.curation.choices import Examples, probabilities
from taxcord.curation.evidence import stays_convex
from taxcord.curation.neighbors import Forest, Ruler
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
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
    tree, colors = case
    ruler = Ruler(tree, tree.metric, tree.metric)
    taxa, reaches = ruler.nearest_taxa(colors, 4, tree.leaves)
    own, own_reaches = ruler.own_taxon(Forest.of(tree, colors), colors, tree.leaves)
    for leaf, color in enumerate(colors):
        expected = {c: found for c in range(4) if (found := slow_reach(tree, colors, leaf, c))}
        assert set(taxa[:, leaf]) - {-1} == expected.keys()
        for slot in np.flatnonzero(taxa[:, leaf] >= 0):
            assert reaches[:, slot, leaf] == pytest.approx(expected[taxa[slot, leaf]], abs=1e-4)
        assert own[0, leaf] == (color if color in expected else -1)
        if color in expected:
            assert own_reaches[:, 0, leaf] == pytest.approx(expected[color], abs=1e-4)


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


def test_the_fit_recovers_the_coefficients_that_made_the_choices():
    rng, truth = np.random.default_rng(1), np.array([1.5, -2.0])
    features, offered = rng.normal(size=(2, 3, 4000)).astype(np.float32), np.ones((3, 4000), bool)
    chosen = (probabilities(features, offered, truth).cumsum(axis=0) < rng.random(4000)).sum(axis=0)
    chosen_first = (np.arange(3)[:, None] + chosen) % 3
    examples = Examples(np.take_along_axis(features, chosen_first[None], 1), offered, np.ones(4000))
    assert examples.fit(np.zeros(2), np.zeros(2)) == pytest.approx(truth, abs=0.12)
