"""`--format refpkg`."""

import csv
import json

import pytest

from taxcord.read.load import load
from tests.exporting.conftest import BASES, LATIN, NAMES, TREE, latin
from tests.support.command import run

RATES = {"ac": 0.8, "ag": 2.5, "at": 0.9, "cg": 0.7, "ct": 4.0, "gt": 1.0}
FITTED = {"program": "FastTree", "version": "2.1", "alphabet": "nucleotide", "model": "GTR"}
AWKWARD = "=a'1 (x)"


def package(curated, *flags):
    """The lineage of each leaf, as taxcord reads the package back."""
    done = curated.export("--format", "refpkg", *flags)
    assert done.exit_code == 0, done.stderr
    taxonomy = load(curated.out).taxonomy
    return {name: "|".join(taxonomy.lineage(n)[1:]) for n, name in enumerate(taxonomy.row_names)}


def make_awkward(curated):
    """An id that Stockholm cannot hold, a name like a formula, a gap, a homonym, no lineage."""
    for name in ("in.fasta", "work/alignment.fasta", "work/records.tsv"):
        file = curated.folder / name
        file.write_text(file.read_text().replace("a1", AWKWARD))
    curated.save("work/tree.nwk", TREE.replace("a1", "'=a''1 (x)'"))
    rows = [f"{AWKWARD}|{LATIN['a']}", 'a2|Poaceae|=Poa, "α"|', "b1|Poaceae||Zea mays"]
    rows += ["c1|Rosaceae|Poa|", "d1|Rosaceae||Pyrus communis", *map(latin, ["c2", "b2"])]
    curated.save("in.tsv", "name|family|genus|species", *rows)


def test_a_package_has_the_leaves_that_are_left_with_their_new_lineages(curated, caplog):
    rows = "leaf|proposed_lineage|decision", "a2|Poaceae;Zea|accept", "c1||drop"
    lineages = package(curated, "--changes", curated.save("changes.tsv", *rows))
    leaves = [name for name in NAMES if name[1] != "9" and name != "c1"]
    assert lineages == {name: LATIN[name[0]] for name in leaves} | {"a2": "Poaceae|Zea|"}
    assert "checksum" not in caplog.text
    assert curated.read("aln.fasta") == "".join(f">{name}\n{BASES[name]}-\n" for name in leaves)
    assert curated.read("aln.sto").splitlines()[1:-1] == [f"{n} {BASES[n]}-" for n in leaves]
    off_tree = dict.fromkeys(["a9", "b9", "c9", "d9"], "refpkg: off the tree")
    assert curated.logged("omit", "source") == off_tree
    assert "Left out 4 rows off the tree; a package holds" in curated.read("release-notes.md")


def test_a_dereplicated_package(curated):
    curated.fasta(BASES | {"d1": BASES["c1"], "c9": BASES["a1"]})
    lineages = package(curated, "--dereplicate")
    assert (lineages["a1"], lineages["c1"], "d1" in lineages) == (LATIN["a"], "Rosaceae||", False)
    assert "d1" not in curated.read("aln.fasta")


def test_awkward_names_and_lineages(curated):
    make_awkward(curated)
    lineages = package(curated)
    assert lineages["_a_1__x_"] == LATIN["a"]
    assert lineages["a2"] == 'Poaceae|_Poa, "α"|'
    assert lineages["b1"] == LATIN["b"]
    assert (lineages["d1"], lineages["d2"]) == ("Rosaceae||Pyrus communis", "||")
    assert curated.logged("respell", "new") == {
        f"'{AWKWARD}": "_a_1__x_",
        '\'=Poa, "α"': '_Poa, "α"',
    }
    taxa = {row["tax_id"]: row for row in csv.DictReader(curated.read("taxonomy.csv").splitlines())}
    parents = [
        taxa[row["parent_id"]]["tax_name"] for row in taxa.values() if row["tax_name"] == "Poa"
    ]
    assert parents == ["Poaceae", "Rosaceae"]


def test_tax_ids_stay(curated):
    package(curated)
    for name in ("taxonomy.csv", "seq_info.csv"):
        (curated.out / name).write_text(curated.read(name).replace("t2", "4544"))
    curated.taxonomy = curated.out.rename(curated.folder / "old.refpkg")
    curated.finish()
    assert package(curated)["a1"] == LATIN["a"]
    assert "\n4544,t1,genus,Poa,1,t1,4544,\n" in curated.read("taxonomy.csv")


@pytest.mark.parametrize(
    ("fitted", "fields", "assumed"),
    [
        (FITTED | {"rates": RATES}, {"subs_rates": RATES}, "assumes gamma rates"),
        (FITTED | {"model": "JC", "gamma_alpha": 0.3}, {"gamma": {"alpha": 0.3, "n_cats": 4}}, ""),
        (FITTED | {"model": "WAG", "alphabet": "protein"}, {"subs_model": "WAG"}, "assumes gamma"),
        (None, {"datatype": "DNA", "subs_rates": dict.fromkeys(RATES, 1)}, "assumes equal rates"),
    ],
)
def test_the_model_says_what_it_assumes(curated, fitted, fields, assumed):
    if fitted:
        curated.save("work/tree-model.json", json.dumps(fitted))
    done = curated.export("--format", "refpkg")
    assert fields.items() <= json.loads(curated.read("phylo_model.json")).items()
    for text in (done.stderr, curated.read("release-notes.md")):
        assert assumed in text if assumed else "assumes" not in text


@pytest.mark.parametrize(
    ("name", "lines", "message"),
    [
        ("alignment.fasta", None, "work: has no alignment.fasta, which a reference package needs"),
        ("alignment.fasta", [">a1", "AC"], "alignment.fasta: has no row for 7 leaves: 'a2'"),
        ("alignment.fasta", [">a1", "AC", ">a2", "A"], "line 3: 'a2' has 1 column, and the first"),
        ("alignment.fasta", [">a1", "AC", ">a1", "AC"], "line 3: 'a1' comes twice"),
        ("tree-model.json", [json.dumps(FITTED)], "is not the tree-model.json of taxcord"),
        ("tree-model.json", ["[]"], "is not the tree-model.json of taxcord"),
    ],
)
def test_a_damaged_folder(curated, name, lines, message):
    file = curated.save(f"work/{name}", *lines or ())
    if lines is None:
        file.unlink()
    assert message in curated.refusal(curated.export("--format", "refpkg"))


def test_a_tree_alone_makes_no_package(project):
    done = project.export("--format", "refpkg")
    assert (done.exit_code, "give the folder of taxcord curate" in done.stderr) == (2, True)


def test_another_format_leaves_no_half_of_a_package(curated):
    package(curated)
    curated.records()
    files = {file.name for file in curated.out.glob("[!.]*")}
    assert files == {
        "reference.fasta",
        "taxonomy.tsv",
        "tree.nwk",
        "changes.tsv",
        "release-notes.md",
    }


def test_taxit_accepts_it(curated):
    make_awkward(curated)
    package(curated, "--drop", curated.save("drop.txt", "c2"))
    done = run("check", curated.out, program="taxit")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
