"""Reviewed tables, exported folders and decorated trees, as 0.2.0 stored them."""

import csv
import shutil
from pathlib import Path

import pytest

import taxcord
from tests.release.record import REVIEWS, export_line

RELEASE = Path(__file__).parent / "v0.2.0"
STORED = RELEASE / "stored"


def rows_of(table):
    return list(csv.DictReader(table.read_text(encoding="utf-8").splitlines(), delimiter="\t"))


@pytest.fixture(autouse=True)
def beside_the_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE / "inputs", tmp_path / "in"))
    shutil.copytree(STORED, "stored")


@pytest.mark.parametrize("name", REVIEWS)
def test_a_reviewed_table_gives_the_same_reference(command, name):
    done = command(*export_line(name, f"stored/{name}.tsv", "again"))
    assert done.exit_code == 0, done.stderr
    for file in (STORED / name).iterdir():
        if file.name != "changes.tsv":
            assert Path("again", file.name).read_bytes() == file.read_bytes(), file.name
    old, new = (
        [[row[key] for key in ("name", "rank", "old", "new", "on_tree")] for row in rows_of(log)]
        for log in (STORED / name / "changes.tsv", Path("again", "changes.tsv"))
    )
    assert new == old != []


@pytest.mark.parametrize("name", REVIEWS)
def test_an_exported_folder_opens_with_the_lineages_of_its_log(name):
    again = taxcord.export(STORED / name / "tree.nwk", STORED / name / "taxonomy.tsv")
    log = rows_of(STORED / name / "changes.tsv")
    before = taxcord.check(*REVIEWS[name][0].split())
    assert again.leaves == before.leaves - sum(row["action"] == "drop" for row in log)
    again.write("again")
    for file in ("tree.nwk", "taxonomy.tsv"):
        assert Path("again", file).read_bytes() == (STORED / name / file).read_bytes()


@pytest.mark.parametrize("kind", ["nwk", "nex", "xml"])
def test_a_decorated_tree_gives_its_taxa(kind):
    result = taxcord.check(STORED / f"decorated.{kind}")
    assert (result.leaves, [rank.taxa for rank in result.ranks]) == (42, [1, 2, 6, 9, 16])
    assert not any(rank.cut for rank in result.ranks)
