"""Pruned reference packages, and tables that must read back with the same taxa."""

import json
import re

import numpy as np
import pytest

import taxcord
from taxcord.model.subtree import keep_leaves
from taxcord.read.load import load
from taxcord.write.alignments import filter_alignment, filter_sequence_table
from taxcord.write.lineages import format_lineages
from taxcord.write.trees.newick import format_newick
from tests.support.command import run
from tests.support.data import SHARED, needs_shared

NAMES = ("a1", "b10", "a2", "a3", "b1", "b2", "c1", "c2")
TAX_IDS = {"a": 11, "b": 12, "c": 13}
FILES = {
    "tree": "((((a1:1,b10:1):1,a2:1):1,a3:1):1,(b1:1,b2:1):1,(c1:1,c2:1):1);\n",
    "taxonomy": "tax_id,parent_id,rank,tax_name,root,genus\n1,1,root,root,1,\n"
    "11,1,genus,Alpha,1,11\n12,1,genus,Beta,1,12\n13,1,genus,Alpha,1,13\n",
    "seq_info": "seqname,tax_id\n" + "".join(f"{name},{TAX_IDS[name[0]]}\n" for name in NAMES),
    "aln_fasta": "".join(f">{name}\nAC\nGT\n" for name in NAMES),
    "aln_sto": "# STOCKHOLM 1.0\n" + "".join(f"{name:4}ACGT\n" for name in NAMES) + "//\n",
    "phylo_model": "{}",
}


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "old.refpkg"
    folder.mkdir()
    for role, text in FILES.items():
        (folder / role).write_text(text)
    (folder / "CONTENTS.json").write_text(json.dumps({"files": {role: role for role in FILES}}))
    return folder


def assert_taxtastic_accepts(folder):
    done = run("check", folder, program="taxit")
    assert (done.returncode, done.stdout) == (0, "")


def test_a_pruned_package_loses_the_leaf_everywhere(package, tmp_path):
    new = tmp_path / "new.refpkg"
    taxcord.prune(package).write(new)
    assert_taxtastic_accepts(new)
    for role, line in {"seq_info": "b10,12\n", "aln_fasta": ">b10\nAC\nGT\n"}.items():
        assert (new / role).read_text() == FILES[role].replace(line, "")
    assert "b10" not in (new / "aln_sto").read_text() + (new / "tree").read_text()
    assert json.loads((new / "CONTENTS.json").read_text())["log"][0].startswith("Pruned 1 leaf")
    assert {role: (package / role).read_text() for role in FILES} == FILES
    assert taxcord.prune(new).removed == ()


def test_a_pruned_package_keeps_its_three_way_root(package, tmp_path):
    (package / "tree").write_text("((a1,a2),b10,(a3,(c1,(b1,b2))));")
    result = taxcord.prune(package)
    result.write(tmp_path / "new.refpkg")
    assert (result.removed, load(tmp_path / "new.refpkg").tree.child_counts[0]) == (("b10",), 3)


def test_an_alignment_that_cannot_be_filtered_leaves_nothing_behind(command, package, tmp_path):
    (package / "aln_sto").write_text("CLUSTAL W\n")
    done = command("prune", package, "-o", tmp_path / "new.refpkg")
    assert (done.exit_code, list(tmp_path.iterdir())) == (1, [package])
    assert "aln_sto: is neither FASTA nor Stockholm" in done.stderr


@needs_shared
def test_a_published_package(tmp_path):
    (old,) = (SHARED / "formats" / "refpkg_lactobacillus2").iterdir()
    result = taxcord.prune(old, strong=True)
    result.write(tmp_path / "new.refpkg")
    assert result.removed
    assert_taxtastic_accepts(tmp_path / "new.refpkg")


def test_annotations_go_with_their_sequence():
    kept = b"# STOCKHOLM 1.0\r\n#=GF ID x\r\nxy AC\r\n#=GC RF x\r\n\r\n"
    data = kept + b"#=GS x DE about xy\r\nx AC\r\n#=GR x SS ..\r\n//\r\n"
    assert filter_alignment(data, {"x"}, "f") == kept + b"//\r\n"
    assert filter_alignment(b">x one\nAC\n>xy x\nGT\n>p q\nA", {"x", "p q"}, "f") == b">xy x\nGT\n"


def test_rows_of_a_sequence_table_may_span_lines():
    head, kept = b'"note","seqname"\r\n', b'"x\xff",y\r\n'
    data = head + b'"two\nlines",x\r\n' + kept
    assert filter_sequence_table(data, {"x"}, "f") == head + kept


def assert_reads_back(dataset, tree, tmp_path):
    (tmp_path / "out.tsv").write_text(format_lineages(dataset.taxonomy), encoding="utf-8")
    again = load(tree, tmp_path / "out.tsv").taxonomy
    assert [rank.name for rank in again.ranks] == [rank.name for rank in dataset.taxonomy.ranks]
    for old, new in zip(dataset.taxonomy.ranks, again.ranks, strict=True):
        pairs = np.unique([old.colors, new.colors], axis=1)
        assert len(set(pairs[0])) == len(set(pairs[1])) == pairs.shape[1]
        assert ((old.colors < 0) == (new.colors < 0)).all()
    return again


def test_homonyms_with_one_parent_keep_their_tax_ids(package, tmp_path):
    again = assert_reads_back(load(package), package / "tree", tmp_path)
    assert set(again.ranks[-1].taxon_names) == {"Alpha <11>", "Alpha <13>", "Beta"}


def test_homonyms_with_different_parents_and_formulas_keep_their_names(inputs, tmp_path):
    tree, table = inputs("(a,b,c);", [("a", "F", "X"), ("b", "G", "X"), ("c", "G", "=1+1")])
    again = assert_reads_back(load(tree, table), tree, tmp_path)
    assert sorted(again.ranks[-1].taxon_names) == ["=1+1", "X", "X"]


def test_an_alignment_with_other_names_is_reported(package, tmp_path, caplog):
    (package / "aln_fasta").write_text(">B10\nACGT\n")
    taxcord.prune(package).write(tmp_path / "new.refpkg")
    assert "aln_fasta names none of the removed leaves" in caplog.text


def test_a_package_keeps_the_spelling_of_its_tree(package, tmp_path):
    (package / "tree").write_text(FILES["tree"].replace("c1", r"'O\'B'"))
    (package / "seq_info").write_text(FILES["seq_info"].replace("c1", "O'B"))
    for function in (taxcord.prune, taxcord.root):
        function(package).write(tmp_path / "new.refpkg")
        assert r"'O\'B':" in (tmp_path / "new.refpkg" / "tree").read_text()


@pytest.mark.parametrize(
    ("newick", "pruned"),
    [
        ("(x:1,(a:1,b:1)90:2,c:3);", "(a:1,b:1,c:5);"),
        ("(a:1,x:1,(b:1,c:1)90:2);", "(a:3,b:1,c:1);"),
        ("((a:1,b:1):1,(c:1,d:1)80:2,x:1);", "((a:1,b:1)80:3,c:1,d:1);"),
        ("((a,b),(c,x));", "((a,b),c);"),
        ("(a,b,x);", "(a,b);"),
    ],
)
def test_an_unrooted_tree_stays_so(newick, pruned):
    tree = load(newick, {"a": "A"}).tree
    kept = np.array([name != "x" for name in tree.leaf_names])
    assert format_newick(keep_leaves(tree, kept, stay_unrooted=True)).decode() == pruned + "\n"


def test_each_stockholm_alignment_states_its_new_count():
    block = "# STOCKHOLM 1.0\n#=GF SQ   3\nx AC\ny AC\nz AC\n\nx G\ny G\nz G\n//\n"
    data = filter_alignment((block + block.replace("x", "w")).encode(), {"x"}, "f")
    assert re.findall(rb"#=GF SQ   (\d+)\n", data) == [b"2", b"3"]
