from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks import paper_validation
from benchmarks.paper_cases import colorings, convex_subsets, shapes, tree_of, without_mirror_images
from tests.support.brute_force import READINGS, is_convex


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ("--leaves 6 --method auto --method recursion --method branch-and-bound", "1409 5999"),
        # HiGHS takes milliseconds to start, so its polytomies stop a leaf short.
        ("--leaves 6 --method ilp --binary", "1409 0"),
        ("--leaves 5 --method ilp", "191 518"),
    ],
)
def test_every_method_matches_brute_force_up_to_six_leaves(options, counts):
    done = CliRunner().invoke(paper_validation.main, options)
    _, binary, polytomous, _, _, wrong = done.stdout.splitlines()[-1].split()
    assert (f"{binary} {polytomous}", wrong, done.exit_code) == (counts, "0", 0)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda answer: replace(answer, cut=np.zeros_like(answer.cut)),
        lambda answer: replace(answer, cut=np.ones_like(answer.cut)),
        lambda answer: replace(answer, optimal=False),
    ],
    ids=["not convex", "not largest", "not proven"],
)
def test_a_wrong_answer_fails_the_validation(spoil, monkeypatch):
    solve = paper_validation.solve
    monkeypatch.setattr(paper_validation, "solve", lambda *given: spoil(solve(*given)))
    options = ["--leaves", "3", "--method", "recursion", "--batch", "1", "--binary"]
    done = CliRunner().invoke(paper_validation.main, options)
    assert done.exit_code == 1
    assert "wrong: recursion" in done.stderr


def test_the_cases_are_those_of_the_paper():
    binary = [
        len(colorings(leaves))
        for leaves in range(3, 9)
        for shape in shapes(leaves)
        if len(tree_of(shape)) == 2 * leaves - 1
    ]
    assert sum(binary) == 105_598
    assert [len(shapes(leaves)) for leaves in range(3, 9)] == [2, 5, 12, 33, 90, 261]


def test_mirror_images_on_a_star_leave_one_coloring_per_partition_of_the_number():
    assert len(without_mirror_images(tree_of(((),) * 6), colorings(6))) == 11


@pytest.mark.parametrize("reading", READINGS)
def test_the_two_brute_forces_agree(reading):
    rows = colorings(4)
    for tree in map(tree_of, shapes(4)):
        for (row, kept), convex in np.ndenumerate(convex_subsets(tree, rows, reading)):
            colors = np.where(kept >> np.arange(4) & 1, rows[row], -1)
            assert convex == is_convex(tree, colors, reading)
