import json
import re

import pytest

import taxcord
from benchmarks.mislabels import lineages_of, score_planting
from benchmarks.simulate import simulate
from taxcord.read.load import load
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE, corpus_files, needs_shared

EXAMPLE = EXAMPLE_TREE, EXAMPLE_TAXONOMY
FAMILIES = {"A": "F", "B": "F", "C": "G", "D": "G", "": ""}


def genus(letter):
    pairs = (f"({letter}{n}:0.05,{letter}{n + 1}:0.05):0.05" for n in (1, 3))
    return f"(({','.join(pairs)}):0.05,{letter}5:0.15):0.5"


AB, CD = f"({genus('a')},{genus('b')})", f"({genus('c')},{genus('d')})"
FOUR_GENERA = f"({AB}:0.3,{CD}:0.3);"


@pytest.fixture
def relabel(inputs):
    """Leaves are in the genus of their first letter, unless `wrong` gives another."""

    def run(wrong, newick=FOUR_GENERA, **options):
        genera = {
            name: wrong.get(name, name[0].upper()) for name in re.findall(r"[a-z]\d+", newick)
        }
        rows = [(name, FAMILIES[label], label) for name, label in genera.items()]
        return taxcord.relabel(*inputs(newick, rows), **options).suspects

    return run


def test_a_tree_that_agrees_has_no_suspects(relabel):
    assert relabel({}) == ()


@pytest.mark.parametrize(
    "newick", ["a1;", "(a1,b1);", "(a1,a2,a3,a4,a5,a6,b1,b2,c1,c2,d1);", "((a1:0,a2:0):0,b1:0);"]
)
def test_trees_that_say_nothing_accuse_no_leaf(relabel, newick):
    assert relabel({}, newick) == ()


def test_a_stray_comes_with_its_evidence(relabel):
    (stray,) = relabel({"a1": "C"})
    assert (stray.leaf, stray.rank, stray.current, stray.proposed) == ("a1", "family", "G", "F")
    assert (stray.current_lineage, stray.proposed_lineage) == (("G", "C"), ("F", "A"))
    assert (stray.kind, stray.group_size, stray.status, stray.convex) == (
        "stray",
        1,
        "forced",
        True,
    )
    assert (stray.current_distance, stray.proposed_distance) == (1.9, 0.1)
    assert (stray.current_size, stray.proposed_size) == (11, 9)
    assert stray.confidence > 0.99


@pytest.mark.parametrize("exponent", ["", "e-12", "e+9"])
def test_distance_gives_away_a_leaf_in_its_sister_genus_on_any_scale(relabel, exponent):
    (stray,) = relabel({"a5": "B"}, re.sub(r"(:[\d.]+)", rf"\1{exponent}", FOUR_GENERA))
    assert (stray.leaf, stray.proposed, stray.status) == ("a5", "A", "kept")


def test_topology_alone_finds_a_nested_stray(relabel, caplog):
    (stray,) = relabel({"a1": "B"}, re.sub(r":[\d.]+", "", FOUR_GENERA))
    assert (stray.leaf, stray.proposed, stray.proposed_distance) == ("a1", "A", 2)
    assert "no branch lengths" in caplog.text


@pytest.mark.parametrize("label", ["B", "C"])
def test_leaves_that_share_a_wrong_label_are_a_clade_if_they_lie_together(relabel, label):
    together = relabel({"a1": label, "a2": label})
    assert [(one.leaf, one.kind, one.group_size) for one in together] == [
        ("a1", "clade", 2),
        ("a2", "clade", 2),
    ]
    apart = relabel({"a1": label, "d1": label})
    assert {(one.leaf, one.kind) for one in apart} == {("a1", "stray"), ("d1", "stray")}


def test_nothing_is_proposed_deeper_than_the_tree_supports(relabel):
    (stray,) = relabel({"c9": "C"}, f"(({AB}:0.1,c9:0.75):0.9,{CD}:0.3);")
    assert stray.proposed_lineage == ("F", "")


def test_a_proposal_has_less_support_the_farther_the_leaf_is_from_its_taxon(relabel):
    def support(clade):
        (stray,) = relabel({"c9": "C"}, f"(({clade},{genus('b')}):0.3,{CD}:0.3);")
        assert stray.proposed_lineage == ("F", "A")
        return stray.proposal_support

    inside = support(genus("a").replace("a1", "c9"))
    beside = support(f"({genus('a').replace(':0.5', ':0.1')},c9:0.25):0.4")
    assert 0.6 <= beside < 0.98 < inside


def test_discord_that_gathers_on_long_branches_is_put_down_to_the_tree(relabel):
    def confidences(length):
        wrong = {"a1": "C", "b1": "D", "c1": "A", "d1": "B"}
        newick = re.sub(r"([a-d]1):0.05", rf"\1:{length}", FOUR_GENERA)
        newick = re.sub(r"([a-d])3:0.05", lambda m: bush(m[1]), newick)
        found = relabel(wrong, newick, min_confidence=0)
        return [one.confidence for one in found if one.leaf in wrong]

    def bush(letter):
        return f"({','.join(f'{letter}{n}:0.02' for n in range(10, 20))}):0.03"

    assert min(confidences(0.05)) > 0.99
    assert max(confidences(0.5)) < 0.5


def test_of_two_equal_rivals_one_is_listed_and_without_much_confidence(relabel):
    newick = "(((a1,b4),(a2,(a3,a4))),((b1,b2),b3));"
    (suspect,) = relabel({}, newick)
    assert (suspect.status, suspect.confidence < 0.75) == ("tied", True)


@pytest.mark.parametrize("length", ["", ":0.1"])
def test_a_forced_stray_among_eight_leaves_is_listed(relabel, length):
    newick = re.sub(r"(?=[,)])", length, "((((a1,a2),a3),a4),(((b1,b2),b3),b4));")
    (stray,) = relabel({"a1": "B"}, newick)
    assert (stray.leaf, stray.status, stray.proposed) == ("a1", "forced", "A")


def test_a_wrong_clade_that_outnumbers_its_taxon_is_blamed_and_gets_one_proposal(relabel):
    grown = AB.replace("a1:0.05", "((a6:0.02,a7:0.02):0.01,a1:0.03):0.02")
    newick = f"({grown}:0.3,({genus('c')},d1:0.6):0.3);"
    found = relabel({"a1": "D", "a6": "D", "a7": "D"}, newick)
    assert [(one.leaf, one.kind, one.proposed_lineage) for one in found] == [
        (leaf, "clade", ("F", "A")) for leaf in ("a1", "a6", "a7")
    ]


def test_the_evidence_does_not_depend_on_what_else_is_listed():
    def distances(least):
        suspects = taxcord.relabel(*EXAMPLE, min_confidence=least).suspects
        return {one.leaf: (one.current_distance, one.proposed_distance) for one in suspects}

    assert distances(0.5).items() < distances(0).items()


def test_judging_a_sample_finds_what_judging_all_does(tmp_path, monkeypatch):
    files = simulate(tmp_path, 300)

    def sure(least):
        return {one.leaf for one in taxcord.relabel(*files, min_confidence=least).suspects}

    certain, possible = sure(0.95), sure(0.1)
    monkeypatch.setattr("taxcord.repair.records.fitting._SAMPLE", 100)
    assert set() < certain <= sure(0.5) <= possible


def test_unlabeled_leaves_get_lineages_on_request(relabel):
    assert relabel({"c1": ""}) == ()
    (filled,) = relabel({"c1": ""}, unlabeled=True)
    assert (filled.kind, filled.current, filled.proposed_lineage) == ("unlabeled", "", ("G", "C"))


def test_a_chosen_rank_limits_what_is_reported(relabel):
    wrong = {"a1": "C", "c1": "D"}
    assert [one.leaf for one in relabel(wrong, ranks="family")] == ["a1"]
    found = {(one.leaf, one.rank, one.proposed) for one in relabel(wrong, ranks="genus")}
    assert found == {("a1", "genus", "A"), ("c1", "genus", "C")}


def test_a_rank_that_lineages_skip_is_no_fault(inputs):
    names = re.findall(r"[a-z]\d+", FOUR_GENERA)
    rows = [(name, FAMILIES[name[0].upper()], name[0].upper()) for name in names]
    rows = [(name, "" if name == "a2" or g == "D" else f, g) for name, f, g in rows]
    assert taxcord.relabel(*inputs(FOUR_GENERA, rows)).suspects == ()


def test_the_root_does_not_change_the_confidences(relabel):
    wrong = {"a5": "B", "c1": "A"}
    rerooted = f"({genus('a')},{genus('b')},{CD}:0.6);"
    one, other = relabel(wrong), relabel(wrong, rerooted)
    assert [s.confidence for s in one] == pytest.approx([s.confidence for s in other], abs=1e-3)
    assert {s.leaf for s in one} == {s.leaf for s in other} == wrong.keys()


def test_the_example_by_transcript(command):
    done = command("relabel", *EXAMPLE)
    rows = [line.split("\t") for line in done.stdout.splitlines()]
    assert rows[0][:5] == ["leaf", "rank", "current", "proposed", "confidence"]
    assert sorted(row[:4] for row in rows[1:]) == [
        ["L_innocua_3", "family", "Listeriaceae", "Bacillaceae"],
        ["S_flexneri_1", "genus", "Shigella", "Escherichia"],
        ["S_mitis_3", "phylum", "Bacillota", "Pseudomonadota"],
        ["S_pyogenes_3", "genus", "Streptococcus", "Lactococcus"],
    ]
    assert ("4 suspects among 42 leaves" in done.stderr, done.exit_code) == (True, 0)
    done = command("relabel", *EXAMPLE, "--min-confidence", 0.9)
    assert "3 suspects among 42 leaves\n2 suspects are all but identical" in done.stderr
    assert "1 other leaf is cut at some rank" in done.stderr


def test_json_frame_and_file_say_the_same(command, tmp_path):
    done = command("relabel", *EXAMPLE, "--json", "--min-confidence", 0, "-o", tmp_path / "s.tsv")
    printed, result = json.loads(done.stdout), taxcord.relabel(*EXAMPLE, min_confidence=0)
    leaves = [suspect["leaf"] for suspect in printed["suspects"]]
    assert (printed["schema_version"], leaves) == (1, list(result.to_frame()["leaf"]))
    assert "5 suspects among 42 leaves; 1 label is more likely right than wrong" in done.stderr
    assert (tmp_path / "s.tsv").read_text() == result.to_tsv()
    assert {leaf for rank in taxcord.check(*EXAMPLE).ranks for leaf in rank.cut} <= set(leaves)


def test_bad_requests_are_refused(command, inputs, tmp_path):
    tree, table = inputs("(a1,b1);", [("a1", "F", "A"), ("b1", "F", "B")])
    before = table.read_text()
    done = command("relabel", tree, table, "--corrected", table)
    assert (done.exit_code, table.read_text()) == (1, before)
    assert "inputs are never changed" in done.stderr
    done = command("relabel", tree, table, "--corrected", tmp_path / "x", "-o", tmp_path / "x")
    assert (done.exit_code, "needs a file of its own" in done.stderr) == (2, True)
    done = command("relabel", tree, table, "--corrected", tmp_path / "c.qza")
    assert (done.exit_code != 0, (tmp_path / "c.qza").exists()) == (True, False)
    done = command("relabel", tree, table, "--min-confidence", "nan")
    assert (done.exit_code, "from 0 to 1" in done.stderr) == (2, True)


def test_the_corrected_taxonomy_changes_the_suspects_alone(command, tmp_path):
    table, corrected = tmp_path / "in.tsv", tmp_path / "out.tsv"
    table.write_text(EXAMPLE_TAXONOMY.read_text() + "elsewhere\tBacteria\tP\tF\tG\tG one\n")
    assert command("relabel", EXAMPLE_TREE, table, "--corrected", corrected).exit_code == 0
    pairs = zip(*(file.read_text().splitlines()[1:] for file in (table, corrected)), strict=True)
    changed = [new.split("\t")[0] for old, new in pairs if old != new]
    assert changed == ["L_innocua_3", "S_flexneri_1", "S_mitis_3", "S_pyogenes_3"]
    assert taxcord.relabel(EXAMPLE_TREE, corrected).suspects == ()


def test_leaves_that_shared_a_row_are_corrected_apart(inputs, tmp_path):
    newick = FOUR_GENERA.replace("a1", "c9")
    rows = [(letter, FAMILIES[letter.upper()], letter.upper()) for letter in "abcd"]
    tree, table = inputs(newick, rows)
    taxcord.relabel(tree, table, leaf_pattern="^.").write_corrected(tmp_path / "out.tsv")
    lineages = lineages_of(load(tree, tmp_path / "out.tsv"))
    assert (lineages["c9"], lineages["c1"]) == (("F", "A"), ("G", "C"))


def test_wholesale_discord_comes_with_a_warning(tmp_path, caplog):
    taxcord.relabel(*simulate(tmp_path, 200, noise=0.35))
    assert "may show gene transfer or paralogs" in caplog.text


def test_a_fresh_planting_is_found(tmp_path):
    files = simulate(tmp_path, 300, noise=0)
    assert score_planting(*files, "uniform", 0.05, seed=1).f1 > 0.85


@needs_shared
def test_a_messy_taxonomy_does_not_excuse_its_strays():
    result = taxcord.relabel(*corpus_files("wol_1k_ncbi"), min_confidence=0)
    forced = [one.confidence >= 0.5 for one in result.suspects if one.status == "forced"]
    assert sum(forced) > len(forced) / 3
    unlikely = [one for one in result.suspects if one.confidence < 0.01]
    assert {one.status for one in unlikely} == {"forced", "tied"}


@needs_shared
def test_mislabels_planted_in_a_real_tree_are_found():
    files = corpus_files("gtdb_r95_ar122")
    assert score_planting(*files, "uniform", 0.02, seed=1).f1 > 0.95


def test_skipped_ranks_do_not_count_the_same_evidence_again(inputs):
    """One genus has all ranks, and a leaf of another is on a long branch."""
    names, ranks = re.findall(r"[a-z]\d+", FOUR_GENERA), [f"level_{n}" for n in range(12)]
    newick = FOUR_GENERA.replace("a5:0.15", "a5:0.6")
    rows = [(name, *["X" if name[0] == "d" else ""] * 11, name[0].upper()) for name in names]
    result = taxcord.relabel(*inputs(newick, rows, ["name", *ranks]), min_confidence=0.2)
    assert result.suspects == ()
