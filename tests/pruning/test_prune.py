import gzip
import json
import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.cut.all_ranks import solve
from taxcord.model.subtree import keep_leaves
from tests.support.brute_force import READINGS, territory
from tests.support.build import needs_compiled
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE, corpus_files, needs_shared
from tests.support.trees import trees

EXAMPLE = EXAMPLE_TREE, EXAMPLE_TAXONOMY
RANDOMS = st.randoms(use_true_random=True)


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
    assert "S_mitis_3\tphylum\tBacillota\t\n" in (tmp_path / "removed.tsv").read_text()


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
        "lost_taxa": {},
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


# x and y are the only leaves of their genera. Their family F cannot also reach into family G.
STRAYS = "(((a1,a2),(a3,a4)),((b1,(b2,x)),(b3,(b4,y))));"
STRAY_ROWS = [(f"a{n}", "F", "A") for n in "1234"] + [(f"b{n}", "G", "B") for n in "1234"]
STRAY_ROWS += [("x", "F", "X"), ("y", "F", "Y")]


def test_lost_taxa_are_reported_at_ranks_that_were_not_chosen_too(command, inputs):
    files = inputs(STRAYS, STRAY_ROWS)
    assert taxcord.prune(*files, ranks=["family"]).lost_taxa == {"genus": ("X", "Y")}
    assert "  genus  2 of 4: 'X', 'Y'\n--keep-taxa RANK" in command("prune", *files).stdout


def test_keep_taxa_removes_more_leaves_to_keep_every_genus(command, inputs):
    files = inputs(STRAYS, STRAY_ROWS)
    result = taxcord.prune(*files, keep_taxa="Genus")
    assert (result.cost, result.optimal, result.lost_taxa) == (3, True, {})
    assert "Every taxon at genus keeps a leaf." in str(result)
    done = command("prune", *files, "--keep-taxa", "tribe")
    assert (done.exit_code, "the ranks are family, genus" in done.stderr) == (2, True)


def test_keep_taxa_says_where_it_cannot(inputs):
    rows = [("a", "F", "A"), ("b", "G", "B"), ("c", "F", "C"), ("d", "G", "D")]
    result = taxcord.prune(*inputs("((a,b),(c,d));", rows), keep_taxa="genus")
    assert result.lost_taxa == {"genus": (result.removed[0].upper(),)}
    assert "No pruning keeps more taxa at genus." in str(result)


def test_a_protected_leaf_stays(command, inputs, tmp_path):
    (tmp_path / "types.txt").write_text("x\n")
    done = command(
        "prune", *inputs(STRAYS, STRAY_ROWS), "--protect", tmp_path / "types.txt", "--json"
    )
    printed = json.loads(done.stdout)
    assert (printed["cost"], printed["optimal"], "x" in printed["removed"]) == (3, True, False)


def test_sequences_are_filtered_along_with_the_tree(command, inputs, tmp_path):
    files, fasta, out = inputs(STRAYS, STRAY_ROWS), tmp_path / "s.fa.gz", tmp_path / "out"
    kept = ">a1 some words\nAC\ngu\n>x1\nT\n"
    fasta.write_bytes(gzip.compress(f">x;size=3;\nAA\n{kept}>y\tF;Y\nCC\n".encode()))
    done = command("prune", *files, "--sequences", fasta, "-o", out)
    assert (out / "sequences.fasta").read_text() == kept
    assert "kept 1 sequence not on the tree: 'x1'" in done.stderr
    assert "7 leaves have no sequence" in done.stderr
    assert command("prune", *files, "--sequences", fasta).exit_code == 2
    command("prune", *files, "-o", out)
    assert not (out / "sequences.fasta").exists()


def test_sequences_of_another_tree_are_refused(command, tmp_path):
    (tmp_path / "s.fa").write_text(">other\nAC\n")
    done = command("prune", *EXAMPLE, "--sequences", tmp_path / "s.fa", "-o", tmp_path / "out")
    assert (done.exit_code, "no sequence is named like a leaf" in done.stderr) == (1, True)
    assert not (tmp_path / "out").exists()


def test_only_the_users_own_limit_changes_the_exit_status(command, inputs, monkeypatch):
    rng, newick = random.Random(0), "t0"
    for leaf in range(1, 30):
        newick = f"({newick},t{leaf})"
    rows = [(f"t{leaf}", rng.choice("FGH"), rng.choice("ABCD")) for leaf in range(30)]
    files = (*inputs(f"{newick};", rows), "--literal")
    monkeypatch.setattr(solve, "WORK", 1)
    monkeypatch.setattr(solve, "EXTRA_PASSES", 0)
    done = command("prune", *files, "--no-ties")
    assert (done.exit_code, "used up its budget" in done.stdout) == (0, True)
    done = command("prune", *files, "--time-limit", 0, "--json")
    assert (done.exit_code, json.loads(done.stdout)["limit_reached"]) == (3, True)


@needs_shared
@needs_compiled
@pytest.mark.parametrize(("dataset", "best"), [("wol_astral_ncbi", 717), ("phyloxml_bcl2", 214)])
def test_published_trees_are_proven(dataset, best):
    result = taxcord.prune(*corpus_files(dataset), literal=True, ties=False)
    assert (result.cost, result.lower_bound) == (best, best)


def test_the_bound_holds_where_rounding_hides_the_best_answer():
    # Two leaves of A weigh less than one of B, but not once each is rounded up to one unit.
    newick = "((((a1,a2),b1),((a3,a4),b2)),((c1,d1),(c2,d2)));"
    names = ["a1", "a2", "a3", "a4", "b1", "b2", "c1", "c2", "d1", "d2"]
    weights = {name: {"a": 1e-6, "b": 3e-6}.get(name[0], 1e5) for name in names}
    result = taxcord.prune(newick, {name: name[0].upper() for name in names}, weights=weights)
    assert 1e5 - 1e-3 < result.lower_bound <= 1e5 + 2e-6 <= result.cost
