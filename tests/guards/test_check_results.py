"""The results of `check` and `batch` follow their options, and say which those were."""

import json

import pytest

import taxcord
from tests.guards.cases import read_table, scrambled

GENERA = {name: {"genus": name[0].upper()} for name in ("a1", "a2", "b1", "b2")}


@pytest.mark.parametrize("function", ["check", "batch"])
@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({}, 4),
        ({"polytomies": "hard"}, 3),
        ({"polytomies": "hard", "strong": True}, 2),
        ({"weights": {"a1": 5}}, 8),
    ],
)
def test_options_reach_the_result_and_its_json(function, options, kept):
    printed = json.loads(getattr(taxcord, function)("(a1,a2,b1,b2);", GENERA, **options).to_json())
    (tree,) = printed.get("trees", [printed])
    assert tree["ranks"][0]["kept"] == kept
    assert printed["strong"] == options.get("strong", False)
    assert printed["polytomies"] == options.get("polytomies", "soft")
    assert printed["weighted"] == ("weights" in options)


def test_the_table_of_ties_lists_undecided_leaves(inputs, tmp_path):
    result = taxcord.check(*inputs(*scrambled()), time_limit=0)
    result.write(tmp_path / "out")
    rows = read_table(tmp_path / "out" / "ties.tsv")
    undecided = tuple(row["leaf"] for row in rows if row["status"] == "undecided")
    assert undecided == result["genus"].undecided != ()


def test_of_leaves_cut_equally_often_batch_lists_the_forced_first():
    tree = "(((a1:9,b1:1):1,(a2:1,b2:1):1):1,((((c1:1,z3:1):1,c2:1):1,c3:1):1,(z1:1,z2:1):1):1);"
    names = ("a1", "a2", "b1", "b2", "c1", "c2", "c3", "z1", "z2", "z3")
    result = taxcord.batch(tree, {name: {"genus": name[0].upper()} for name in names})
    counts = [(count.leaf, count.cut, count.forced) for count in result.leaves]
    assert counts[:2] == [("z3", 1, 1), ("a1", 1, 0)]
