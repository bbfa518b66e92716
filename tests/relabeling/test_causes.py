"""Why a label is wrong, which names it keeps, and which leaves are never touched."""

import re

import pytest

import taxcord
from benchmarks.mislabels import lineages_of
from benchmarks.simulate import simulate
from taxcord.read.load import load
from tests.relabeling.test_relabel import AB, CD, EXAMPLE, FOUR_GENERA, genus
from tests.support.data import corpus_files, needs_shared

FAMILIES = dict.fromkeys("abfgh", "F") | dict.fromkeys("cde", "G")
_REST = f"({genus('b')},{genus('h')}):0.1"
BESIDE_A = f"(((({genus('a')},%s):0.1,{genus('g')}):0.1,{_REST}):1,{CD}:1);"


@pytest.fixture
def files(inputs):
    """Leaves are in the genus of their first letter, unless `wrong` gives another lineage."""

    def write(newick, wrong=None, species=False):
        rows = []
        for name in re.findall(r"[a-z]\d+", newick):
            lineage = (wrong or {}).get(name, (FAMILIES[name[0]], name[0].upper()))
            rows.append((name, *lineage, *[f"{lineage[1]} sp{name}"] * species))
        return inputs(newick, rows, ["name", "family", "genus", *["species"] * species])

    return write


def proposals(result):
    return {one.leaf: (one.cause, *one.proposed_lineage) for one in result.suspects}


@pytest.mark.parametrize(
    "clade", [genus("e"), "(e1:0.02,e2:0.3):0.4", "e1:0.65"], ids=["five", "two", "one"]
)
def test_a_genus_in_another_family_keeps_its_name_and_its_species(files, clade):
    newick = BESIDE_A % clade
    result = taxcord.relabel(*files(newick, species=True), min_confidence=0.3)
    assert proposals(result) == {
        leaf: ("misfiled", "F", "E", f"E sp{leaf}") for leaf in re.findall(r"e\d", newick)
    }
    assert len({(one.rank, one.confidence) for one in result.suspects}) == 1


def test_a_genus_that_keeps_its_name_is_not_listed_at_that_rank(files):
    assert taxcord.relabel(*files(BESIDE_A % genus("e")), ranks="genus").suspects == ()


def test_a_stray_with_the_name_of_a_misfiled_genus_does_not_move_with_it(files):
    result = taxcord.relabel(*files(BESIDE_A % genus("e"), {"b1": ("G", "E")}))
    found = proposals(result)
    assert found.pop("b1") == ("displaced", "F", "B")
    assert found == {f"e{n}": ("misfiled", "F", "E") for n in range(1, 6)}


def test_the_only_leaf_of_a_genus_loses_its_name_inside_another(files):
    result = taxcord.relabel(*files(FOUR_GENERA, {"a1": ("G", "E")}))
    assert proposals(result) == {"a1": ("displaced", "F", "A")}


def test_the_only_leaf_of_a_genus_loses_its_name_beside_a_copy_of_itself(files):
    result = taxcord.relabel(*files(BESIDE_A % "(e1:0.001,f1:0.001):0.65"), min_confidence=0.3)
    assert proposals(result) == {"e1": ("misidentified", "F", "F")}


def test_all_leaves_of_a_genus_get_one_proposal_however_long_their_branches(files):
    newick = BESIDE_A % "((e1:0.05,e2:0.05):0.05,e3:2):0.55"
    result = taxcord.relabel(*files(newick, species=True), min_confidence=0.3)
    assert [one.leaf for one in result.suspects] == ["e1", "e2", "e3"]
    assert len({(one.proposed, one.proposal_support) for one in result.suspects}) == 1


def test_a_species_of_one_leaf_goes_with_the_genus_that_it_is_named_after(files):
    result = taxcord.relabel(*files(BESIDE_A % "c9:0.65", species=True), min_confidence=0.3)
    assert proposals(result) == {"c9": ("displaced", "F", "", "")}


def test_half_a_genus_under_the_wrong_family_joins_the_other_half(files, tmp_path):
    newick = BESIDE_A % "((e1:0.1,e2:0.1):0.1,(e3:0.1,e4:0.1):0.1):0.45"
    tree, table = files(newick, {"e3": ("F", "E"), "e4": ("F", "E")})
    taxcord.relabel(tree, table).write_corrected(tmp_path / "out.tsv")
    lineages = lineages_of(load(tree, tmp_path / "out.tsv"))
    assert {lineages[f"e{n}"] for n in range(1, 5)} == {("F", "E")}


@pytest.mark.parametrize("exponent", ["", "e-9", "e+6"])
def test_a_copy_of_another_taxon_is_told_from_a_leaf_that_branches_elsewhere(files, exponent):
    newick = FOUR_GENERA.replace("a1:0.05", "(a1:0.0005,c8:0.0005):0.05")
    newick = newick.replace("b1:0.05", "(b1:0.04,c9:0.04):0.01")
    result = taxcord.relabel(*files(re.sub(r"(:[\d.]+)", rf"\1{exponent}", newick)))
    assert {(one.leaf, one.cause, one.identical_to) for one in result.suspects} == {
        ("c8", "misidentified", "a1"),
        ("c9", "displaced", ""),
    }


@pytest.mark.parametrize("pattern", [r":[\d.]+", r"(?<=[ac][18]):[\d.]+"], ids=["all", "two"])
def test_missing_lengths_make_nothing_identical(files, pattern):
    newick = re.sub(pattern, "", FOUR_GENERA.replace("a1:0.05", "(a1:0.1,c8:0.1):0.05"))
    assert proposals(taxcord.relabel(*files(newick))) == {"c8": ("displaced", "F", "A")}


def test_a_leaf_that_is_identical_to_its_own_taxon_too_is_not_called_misidentified(files):
    mixed = (
        "((a1:0.001,(a2:0.001,b1:0.001):0.001):0.001,(a3:0.001,(b2:0.001,b3:0.001):0.001):0.001)"
    )
    result = taxcord.relabel(*files(f"({mixed}:0.9,{CD}:0.3);"), min_confidence=0)
    assert {one.cause for one in result.suspects} == {"displaced"}


def protect(tmp_path, *names):
    (tmp_path / "protected.txt").write_text("\n".join(names) + "\n")
    return tmp_path / "protected.txt"


def test_a_protected_leaf_is_never_listed_and_its_rival_takes_the_blame(files, tmp_path):
    given = files("(((a1,b4),(a2,(a3,a4))),((b1,b2),b3));")
    for protected, blamed in (("a1", "b4"), ("b4", "a1")):
        result = taxcord.relabel(*given, min_confidence=0, protect=protect(tmp_path, protected))
        assert protected not in proposals(result)
        assert (result.suspects[0].leaf, result.suspects[0].confidence > 0.5) == (blamed, True)


def test_a_protected_stray_is_not_listed(files, tmp_path):
    given = files(FOUR_GENERA, {"a1": ("G", "C"), "d1": ("F", "B")})
    listed = proposals(taxcord.relabel(*given, protect=protect(tmp_path, "a1")))
    assert listed.keys() & {"a1", "d1"} == {"d1"}


def test_a_protected_leaf_keeps_a_short_lineage(files, tmp_path):
    given = files(FOUR_GENERA, {"a1": ("F", ""), "b1": ("F", "")})
    result = taxcord.relabel(*given, unlabeled=True, protect=protect(tmp_path, "a1"))
    assert proposals(result) == {"b1": ("", "F", "B")}


def test_a_protected_leaf_holds_its_genus_in_place(files, tmp_path):
    given = files(f"(({AB}:0.05,{genus('e')}):0.8,{CD}:0.8);")
    assert set(proposals(taxcord.relabel(*given))) == {f"e{n}" for n in range(1, 6)}
    assert taxcord.relabel(*given, protect=protect(tmp_path, "e1")).suspects == ()


def test_the_table_ends_with_an_empty_decision_and_an_id(command):
    head, *rows = (line.split("\t") for line in command("relabel", *EXAMPLE).stdout.splitlines())
    assert head[-5:] == ["proposed_lineage", "cause", "identical_to", "decision", "id"]
    assert {(len(row), row[-2]) for row in rows} == {(len(head), "")}


def test_without_ties_a_cut_leaf_is_neither_forced_nor_tied(command):
    rows = [
        line.split("\t") for line in command("relabel", *EXAMPLE, "--no-ties").stdout.split("\n")
    ]
    assert {row[0]: row[7] for row in rows[1:-1]}["S_mitis_3"] == "cut"


def test_neither_threads_nor_chunks_change_a_result(tmp_path, monkeypatch):
    given = simulate(tmp_path, 150, noise=0.05)
    alone = taxcord.relabel(*given, min_confidence=0, threads=1)
    assert taxcord.relabel(*given, min_confidence=0, threads=3) == alone
    monkeypatch.setattr("taxcord.repair.records.places.units._CHUNK", 50)
    assert taxcord.relabel(*given, min_confidence=0, threads=1) == alone


@needs_shared
def test_a_corrected_real_taxonomy_has_each_moved_genus_under_one_parent():
    files = corpus_files("wol_1k_ncbi")
    result, lineages = taxcord.relabel(*files), lineages_of(load(*files))
    depth = result.ranks.index("genus")
    moved = {one.proposed_lineage[depth] for one in result.suspects if one.cause == "misfiled"} - {
        ""
    }
    lineages |= {one.leaf: one.proposed_lineage for one in result.suspects}
    homes = {lineage[: depth + 1] for lineage in lineages.values() if lineage[depth] in moved}
    assert len(homes) == len(moved) > 0
