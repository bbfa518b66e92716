import json

import pytest

from taxcord import inspect
from tests.support.data import SHARED, needs_shared

TREE = "(((a,b)90,(c,d)60),(e,f),x);"
TABLE = """\
name,host,family,genus,species
a,cow,Listeriaceae,Listeria,Listeria innocua
b,cow,Listeriaceae,Listeria,Listeria sp.
c,pig,Listeriacae,Listeria,Bacillus cereus
d,pig,Bacillaceae,Bacillus,
e,cow,Bacillus,Priestia,
f,cow,NA,NA,
z,cow,Bacillaceae,Bacillus,
z,cow,Bacillaceae,Priestia,
"""


def test_what_was_read(write, command):
    found = json.loads(command("inspect", write("t", TREE), write("x", TABLE), "--json").stdout)
    assert (
        found["tree"]["format"] == "Newick" and found["taxonomy"]["format"] == "table with commas"
    )
    assert found["supports"] == {
        "place": "the inner labels",
        "branches": 2,
        "lowest": 60,
        "highest": 90,
    }
    assert [column["use"] for column in found["columns"]] == ["names", "left", *["rank"] * 3]
    assert found["columns"][1]["reason"] == "describes something else"
    assert [(rank["rank"], rank["labeled"]) for rank in found["ranks"]] == [
        *(("family", 5), ("genus", 5), ("species", 2))
    ]
    assert (found["matched"], found["unmatched"], found["unlabeled"]) == (6, ["x"], ["f"])
    assert {"rank": "species", "name": "Listeria sp.", "leaves": 1} in found["placeholders"]
    assert found["homonyms"][0] == {
        **{"rank": "genus", "name": "Listeria"},
        **{"parents": ["Listeriacae", "Listeriaceae"], "leaves": [1, 2]},
    }
    assert [(fault["kind"], fault["names"]) for fault in found["faults"]] == [
        ("slip", ["Listeriacae", "Listeriaceae"]),
        ("two ranks", ["Bacillus"]),
        ("wrong genus", ["Bacillus cereus"]),
        ("contradiction", ["z"]),
    ]


def test_the_summary(write):
    text = str(inspect(TREE, write("x", TABLE)))
    for line in ("6 of 7 leaves", "left: describes something else", "differ by a slip"):
        assert line in text
    assert "Listeriacae" not in str(inspect(TREE, "x", ranks="species"))


def test_a_tree_alone():
    result = inspect("(a,b);")
    assert (result.taxonomy, result.ranks, result.matched) == (None, (), 0)
    assert "the tree brings none" in str(result)


@pytest.mark.parametrize(("tree", "count"), [("(a,b,c,d,e,f);", 1), ("(a,b,e,c,d,f);", 0)])
def test_close_names_that_the_tree_keeps_apart_are_both_real(tree, count):
    genera = ["Micrococcus"] * 2 + ["Macrococcus"] * 2 + ["Other1"] * 2
    assert len(inspect(tree, dict(zip("abcdef", genera, strict=True))).faults) == count


@needs_shared
def test_the_slips_of_a_published_package():
    faults = inspect(SHARED / "formats" / "graftm_mcrA_small" / "mcrA.refpkg").faults
    assert ("Methanocaldoccaceae", "Methanocaldococcaceae") in [fault.names for fault in faults]
