"""Packages made by and for the real taxtastic."""

import hashlib
import json
import zipfile
from pathlib import Path

import dendropy
import pytest
from taxtastic.refpkg import Refpkg

import taxcord
from tests.support.command import BIN, run

TREE = "(((a:1,b:2)70:3,c:4)90:5,d:6,e:7.123456789);\n"
SEQUENCES = "a,111 b,211 c,112 d,121 e,121"
CREATE = (
    "create -P new.refpkg -l 16S --tree-file ex.refpkg/t.nwk"
    " --seq-info ex.refpkg/s.csv --taxonomy ex.refpkg/x.csv"
)
AT_NODE = "(((d:6,e:7.123456789)90:5,c:4)70:3,a:1,b:2);\n"


def opened(path):
    """The log and the tree. taxtastic verifies every checksum."""
    package = Refpkg(str(path), create=False)
    with package.open_resource("tree", "r") as tree:
        return package.log(), tree.read()


def distances(newick):
    matrix = dendropy.Tree.get(data=newick, schema="newick").phylogenetic_distance_matrix()
    return {
        frozenset((a.label, b.label)): matrix(a, b) for a, b in matrix.distinct_taxon_pair_iter()
    }


def snapshot(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


@pytest.mark.parametrize(
    ("lines", "entry"),
    [
        ([f"{CREATE} --rppr ./rppr"], "Rerooted"),
        ([f"{CREATE} --no-reroot", "reroot new.refpkg --rppr ./rppr"], "Rerooting refpkg"),
    ],
)
def test_taxit_create_and_taxit_reroot(package, lines, entry):
    package(TREE, SEQUENCES)
    Path("rppr").symlink_to(BIN / "taxcord-rppr")
    for line in lines:
        assert run(*line.split(), program="taxit").returncode == 0
    log, tree = opened("new.refpkg")
    assert (log[0], tree) == (entry, AT_NODE)
    assert distances(tree) == pytest.approx(distances(TREE), rel=1e-12)


@pytest.mark.parametrize("name", ["new.refpkg", "new"])
def test_a_faulty_package_is_rooted_into_one_that_taxtastic_opens(package, name, caplog):
    package(TREE, SEQUENCES)
    files = {"tree_file": "t.nwk", "seq_info": "s.csv", "taxonomy": "x.csv", "aln_fasta": "gone"}
    manifest = {
        "metadata": {"format_version": "1.1", "locus": "16S"},
        "files": {**files, "readme": "t.nwk"},
        "md5": dict.fromkeys(files, hashlib.md5(b"stale").hexdigest()),
        "log": ["Older"],
    }
    Path("ex.refpkg/CONTENTS.json").write_text(json.dumps(manifest))
    before = snapshot("ex.refpkg")
    result = taxcord.root("ex.refpkg", method="paper", at_node=True)
    result.write(name)
    assert opened(name) == (["Rerooted by phylum with taxcord", "Older"], AT_NODE)
    assert Refpkg(name, create=False).metadata("locus") == "16S"
    assert "the new package has no aln_fasta" in caplog.text
    assert taxcord.root(name, method="paper", at_node=True) == result
    assert snapshot("ex.refpkg") == before


def test_a_zipped_package_has_the_one_folder_entry_that_pplacer_needs(package):
    result = taxcord.root("ex.refpkg")
    result.write("new.refpkg.zip")
    with zipfile.ZipFile("new.refpkg.zip") as archive:
        assert [entry.filename for entry in archive.infolist() if entry.is_dir()] == ["new.refpkg/"]
    assert taxcord.root("new.refpkg.zip") == result


def test_a_package_gives_plain_newick_on_request_and_is_never_changed(package):
    package(TREE, SEQUENCES)
    before, result = snapshot("ex.refpkg"), taxcord.root("ex.refpkg")
    result.write("rooted.tre")
    assert Path("rooted.tre").read_text() == result.newick
    for path in ("ex.refpkg", "ex.refpkg/t.nwk", "ex.refpkg/CONTENTS.json", "ex.refpkg/new.refpkg"):
        with pytest.raises(taxcord.InputError, match="never changed"):
            result.write(path)
    assert snapshot("ex.refpkg") == before
