"""`taxcord.check` and its result."""

import csv
import dataclasses
import json
import pickle

import pytest

import taxcord
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE

TREE = "(((a1,a2),((a3,a4),b4)),((b1,b2),b3));"
GENERA = {
    name: {"genus": name[0].upper()} for name in ["a1", "a2", "a3", "a4", "b1", "b2", "b3", "b4"]
}


@pytest.fixture(scope="module")
def example():
    return taxcord.check(EXAMPLE_TREE, EXAMPLE_TAXONOMY)


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_the_example_tells_its_story(example):
    genus = example["genus"]
    assert [rank.rank for rank in example.ranks] == [
        "domain",
        "phylum",
        "family",
        "genus",
        "species",
    ]
    assert genus.forced == ("S_mitis_3", "L_innocua_3")
    assert genus.tied == ("S_flexneri_1", "S_flexneri_2")
    assert genus.conflicts["L_innocua_3"] == ("Bacillus",)
    assert genus.conflicts["S_flexneri_1"] == genus.conflicts["S_flexneri_2"] == ("Escherichia",)
    assert "L_innocua_3" in set(example["species"].tied) & set(example["species"].cut)


def test_json_keys():
    summary = json.loads(taxcord.check(TREE, GENERA).to_json())
    assert summary["ranks"][0].pop("seconds") >= 0
    assert summary == {
        "schema_version": 1,
        "leaves": 8,
        "strong": False,
        "polytomies": "soft",
        "method": "auto",
        "weighted": False,
        "ranks": [
            {"rank": "genus", "labeled": 8, "taxa": 2, "beta": 2, "tau": 2}
            | {"kept": 7, "upper_bound": 7, "optimal": True, "cut": ["b4"], "forced": ["b4"]}
            | {"tied": [], "undecided": [], "conflicts": {"b4": ["A"]}}
        ],
    }


def test_without_ties_their_keys_are_left_out():
    result = taxcord.check(TREE, GENERA, ties=False)
    assert result["genus"].forced is None
    assert not {"forced", "tied", "undecided"} & set(json.loads(result.to_json())["ranks"][0])


def test_weights_decide_and_are_reported():
    genus = taxcord.check(TREE, GENERA, weights={"b4": 2.5})["genus"]
    assert (genus.kept, genus.upper_bound, genus.optimal) == (7.5, 7.5, True)
    assert set(genus.cut) in ({"a1", "a2"}, {"a3", "a4"})


def test_weights_with_too_many_digits_are_rounded_with_a_warning(caplog):
    assert taxcord.check(TREE, GENERA, weights={"b4": 1 / 3})["genus"].optimal
    assert "weights were rounded" in caplog.text


def test_the_paper_methods_claim_no_proof_for_soft_polytomies(caplog):
    tree = "((a1,a2,b1,b2),(c1,(c2,a3)));"
    genera = {name: {"genus": name[0]} for name in ["a1", "a2", "a3", "b1", "b2", "c1", "c2"]}
    soft = taxcord.check(tree, genera, method="recursion")["genus"]
    assert (soft.kept, soft.upper_bound, soft.optimal) == (5, 6, False)
    assert "--polytomies hard" in caplog.text
    hard = taxcord.check(tree, genera, method="recursion", polytomies="hard")["genus"]
    assert (hard.kept, hard.optimal) == (5, True)
    assert hard.questions > 0


def test_results_are_frozen_and_can_be_pickled(example):
    with pytest.raises(dataclasses.FrozenInstanceError):
        example.ranks[0].kept = 0
    assert pickle.loads(pickle.dumps(example)) == example


def test_recoloring_changes_only_the_cut_leaf():
    nodes = taxcord.check(TREE, GENERA).recoloring("genus")
    assert len(nodes) == 15
    assert {name: taxon for name, taxon in nodes if name} == {
        name: "A" if name == "b4" else name[0].upper() for name in GENERA
    }


def test_frame(example):
    frame = example.to_frame()
    assert len(frame) == sum(len(rank.cut) for rank in example.ranks)
    assert list(frame.iloc[0]) == ["S_mitis_3", "phylum", "Bacillota", "forced", "Pseudomonadota"]


@pytest.mark.parametrize(
    "options", [{"polytomies": "firm"}, {"method": "x"}, {"time_limit": float("nan")}]
)
def test_impossible_options(options):
    with pytest.raises(taxcord.UsageError):
        taxcord.check(TREE, GENERA, **options)


def test_tables(example, tmp_path):
    example.write(tmp_path)
    assert [(row["rank"], row["leaf"]) for row in table(tmp_path / "leaves.tsv")] == [
        (rank.rank, leaf) for rank in example.ranks for leaf in rank.cut
    ]
    ties = [row for row in table(tmp_path / "ties.tsv") if row["rank"] == "genus"]
    assert [(row["leaf"], row["cut"]) for row in ties] == [
        (leaf, "yes" if leaf in example["genus"].cut else "no") for leaf in example["genus"].tied
    ]
    taxa = {row["taxon"]: list(row.values()) for row in table(tmp_path / "taxa.tsv")}
    assert taxa["Listeria"][:9] == [
        "genus",
        "Listeria",
        "5",
        "4",
        "1",
        "no",
        "1",
        "0",
        "Listeriaceae",
    ]
    assert taxa["Vibrio"][:9] == ["genus", "Vibrio", "4", "4", "0", "yes", "0", "0", "Vibrionaceae"]
    assert taxa["Listeria"][9:11] == ["polyphyletic", "2"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, "yes yes"), ({"strong": True}, "no yes"), ({"polytomies": "hard"}, "yes yes")],
)
def test_a_taxon_is_convex_by_the_reading_asked_for(tmp_path, options, expected):
    taxcord.check("((a1,(b1,b2)),a2);", GENERA, **options).write(tmp_path)
    assert [row["convex"] for row in table(tmp_path / "taxa.tsv")] == expected.split()


def test_a_second_run_leaves_nothing_outdated(example, tmp_path):
    example.write(tmp_path)
    (tmp_path / "itol" / "notes.txt").write_text("mine")
    taxcord.check(TREE, GENERA, ties=False).write(tmp_path)
    assert not (tmp_path / "ties.tsv").exists()
    assert {path.name for path in (tmp_path / "itol").iterdir()} == {
        "notes.txt",
        "tree.nwk",
        "genus_taxa.txt",
        "genus_conflicts.txt",
        "genus_branches.txt",
    }
