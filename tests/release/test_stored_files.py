"""Files that a release wrote open whole, with the values that they were written with."""

import csv
import json
import shutil
import zlib
from pathlib import Path

import pytest

import taxcord

RELEASES = sorted(Path(__file__).parent.glob("v*"))
INPUTS = RELEASES[0] / "inputs"  # later releases have these and more
BATCH = "batch", "replicates.nwk", "--taxonomy", "taxonomy.tsv", "--rank", "genus", "-o", "batch"


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request):
    return request.param / "stored"


def written_labels(table):
    """By rank, the taxon of each labeled leaf, read without taxcord."""
    with table.open(encoding="utf-8", newline="") as stream:
        header, *rows = csv.reader(stream, delimiter="\t")
    rows = [[cell.removeprefix("'") for cell in row] for row in rows if row[0] != "absent"]
    return {
        rank: {row[0]: row[column] for row in rows if row[column]}
        for column, rank in enumerate(header[1:], 1)
    }


def assert_labels(result, labels):
    assert [rank.rank for rank in result.ranks] == list(labels)
    cut = result.to_frame()
    for rank, taxa in labels.items():
        own = cut[cut["rank"] == rank]
        read = dict(result.recoloring(rank)) | dict(zip(own["leaf"], own["taxon"], strict=True))
        assert {leaf: read[leaf] for leaf in taxa} == taxa
        assert result[rank].labeled == len(taxa)


def assert_holds(new, old):
    """`new` has every value of the JSON `old`, apart from times."""
    if isinstance(old, dict):
        for key in old.keys() - {"seconds"}:
            assert_holds(new[key], old[key])
    elif isinstance(old, list):
        for new_item, old_item in zip(new, old, strict=True):
            assert_holds(new_item, old_item)
    else:
        assert new == old


def test_a_corrected_table(stored):
    result = taxcord.check(INPUTS / "tree.nwk", stored / "corrected.tsv")
    assert_labels(result, written_labels(stored / "corrected.tsv"))
    assert [rank.taxa for rank in result.ranks] == [2, 4, 8, 11, 19]
    assert [len(rank.cut) for rank in result.ranks] == [0, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("tree", "table", "leaves"),
    [
        ("../inputs/awkward.nwk", "awkward_corrected.tsv", 11),
        ("awkward_pruned/tree.nwk", "awkward_pruned/lineages.tsv", 10),
    ],
    ids=["corrected", "pruned"],
)
def test_quotes_formulas_and_homonyms(stored, tree, table, leaves):
    result = taxcord.check(stored / tree, stored / table)
    assert_labels(result, written_labels(stored / table))
    # Two of the four genera are called Morus.
    assert (result.leaves, result["genus"].taxa, result["genus"].cut) == (leaves, 4, ())


@pytest.mark.parametrize(("name", "leaves"), [("pruned", 39), ("awkward_pruned", 10)])
def test_a_pruned_folder(stored, name, leaves, tmp_path):
    files = stored / name / "tree.nwk", stored / name / "lineages.tsv"
    assert_labels(taxcord.check(*files), written_labels(files[1]))
    again = taxcord.prune(*files)
    assert (again.leaves, again.removed) == (leaves, ())
    again.write(tmp_path)
    assert (tmp_path / "tree.nwk").read_bytes() == files[0].read_bytes()
    assert written_labels(tmp_path / "lineages.tsv") == written_labels(files[1])


@pytest.mark.parametrize("name", ["pruned.refpkg", "pruned.zip", "rooted.refpkg"])
def test_a_package(stored, name, tmp_path, caplog):
    folder = stored / name.replace(".zip", ".refpkg")
    leaves = ["a1", "a2", "a3", "b1", "b2", "c1", "c2", *["b3"] * name.startswith("rooted")]
    families = {"a": "Alphaceae", "b": "Alphaceae", "c": "Gammaceae"}
    genera = {"a": "Alpha", "b": "Beta", "c": "Gamma"}
    labels = {
        "family": {leaf: families[leaf[0]] for leaf in leaves},
        "genus": {leaf: genera[leaf[0]] for leaf in leaves},
    }
    assert_labels(taxcord.check(stored / name, ranks=list(labels)), labels)

    # The families agree with the tree, so this copies the package.
    taxcord.prune(stored / name, ranks="family").write(tmp_path / "copy")
    old, new = (
        json.loads((at / "CONTENTS.json").read_bytes()) for at in (folder, tmp_path / "copy")
    )
    for role, file in old["files"].items():
        assert (tmp_path / "copy" / new["files"][role]).read_bytes() == (folder / file).read_bytes()
    assert (new["metadata"], new["log"][1:]) == (old["metadata"], old["log"])
    assert not [record.message for record in caplog.records if record.levelname == "WARNING"]


def test_a_rooted_tree(stored):
    result = taxcord.prune(stored / "rooted.nwk", INPUTS / "taxonomy.tsv", ranks="domain")
    assert result.newick == (stored / "rooted.nwk").read_text(encoding="utf-8")


@pytest.mark.parametrize("tree", ["../inputs/tree.nwk", "check/figtree.nex", "check/discord.xml"])
def test_the_json_of_a_check_still_holds_for_its_input_and_the_trees_beside_it(stored, tree):
    summary = json.loads((stored / "check" / "summary.json").read_bytes())
    assert_holds(
        json.loads(taxcord.check(stored / tree, INPUTS / "taxonomy.tsv").to_json()), summary
    )


@pytest.fixture
def batch_folder(stored, tmp_path, monkeypatch):
    """The folder of a finished batch, beside its inputs."""
    monkeypatch.chdir(shutil.copytree(INPUTS, tmp_path / "in"))
    return shutil.copytree(stored / "batch", Path("batch"))


def test_a_batch_goes_on_in_its_old_folder_and_loses_nothing(stored, command, batch_folder):
    """Another version checks the trees again, and adds to the checkpoint."""
    for _ in range(2):
        done = command(*BATCH)
        assert done.exit_code == 0
        old, new = (
            json.loads((at / "summary.json").read_bytes())
            for at in (stored / "batch", batch_folder)
        )
        assert_holds(new, old)
        saved = (stored / "batch" / "checkpoint").read_bytes()
        assert (batch_folder / "checkpoint").read_bytes().startswith(saved)
    assert "took 3 of 3 trees" in done.stderr


def test_every_result_in_a_checkpoint_can_be_read(stored, command, batch_folder):
    """A result is filed under a key that depends on the version, so file them under today's."""
    checkpoint = batch_folder / "checkpoint"
    header, *old_lines = checkpoint.read_bytes().splitlines(keepends=True)
    checkpoint.unlink()
    command(*BATCH)
    records = [
        b" ".join([new.split(b" ", 2)[1], old.split(b" ", 2)[2]])
        for old, new in zip(old_lines, checkpoint.read_bytes().splitlines()[1:], strict=True)
    ]
    checkpoint.write_bytes(header + b"".join(b"%08x %s" % (zlib.crc32(r), r) for r in records))

    done = command(*BATCH, "--json")
    assert "took 3 of 3 trees" in done.stderr
    old, new = json.loads((stored / "batch" / "summary.json").read_bytes()), json.loads(done.stdout)
    assert_holds(new, old)
    old_times, new_times = ([t["ranks"][0]["seconds"] for t in one["trees"]] for one in (old, new))
    assert new_times == old_times
