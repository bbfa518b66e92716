"""Beyond the reach of brute force: against the default method, and the published optima."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Settings
from taxcord.cut.solve import PAPER_METHODS, solve
from tests.support.data import corpus_files, corpus_optima, needs_shared
from tests.support.trees import random_nested, tree_from_nested


@settings(max_examples=40)
@given(st.randoms(use_true_random=True), st.booleans())
def test_wide_polytomies_of_tangled_clades(rng, strong):
    clades = [random_nested(rng, rng.randint(1, 6), 3) for _ in range(rng.randint(4, 12))]
    tree = tree_from_nested([clades[0], [clades[1], clades[2:]]])
    colors = np.array([rng.randrange(4) + n // 12 for n in range(len(tree.leaves))], np.int32)
    weights = np.array([rng.randint(1, 3) for _ in colors], float)
    answers = [
        solve(
            build_skeletons(tree, colors), Settings(Reading(strong, True), way, ties=False), weights
        )
        for way in ("auto", *PAPER_METHODS)
    ]
    assert {(answer.kept, answer.optimal) for answer in answers} == {(answers[0].kept, True)}


@needs_shared
@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize("dataset", ["treesapp_NosZ", "bats_treebase"])
def test_real_trees_reach_their_optima_and_the_bound_saves_questions(dataset, strong):
    column = "kept_strong_hard" if strong else "kept_hard"
    expected = {row["rank"]: int(row[column]) for row in corpus_optima()[dataset]}
    questions = []
    for method in PAPER_METHODS:
        options = {"strong": strong, "polytomies": "hard", "ties": False, "literal": True}
        result = taxcord.check(*corpus_files(dataset), method=method, **options)
        assert {rank.rank: rank.kept for rank in result.ranks if rank.optimal} == expected
        questions.append(sum(rank.questions for rank in result.ranks))
    assert questions[1] < questions[0]
