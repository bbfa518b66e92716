"""The folder of `curate` brings its sequences, and what the screen found."""

import json
import shutil

import pytest

from tests.exporting.conftest import BASES, LATIN, NAMES, REVISE, latin


def drop(name, decision="", confidence=0.9):
    lineage = LATIN.get(name[0], LATIN["a"]).replace("|", ";")
    species = lineage.rpartition(";")[2]
    return f"drop|species|{species}||1|0|{confidence}|{lineage}||no|{name}|{decision}"


def test_all_records_are_written_and_the_reversed_are_turned(curated):
    assert dict(curated.records()) == BASES | {"b2": "uuGGaa"}
    source = f"{curated.work}/records.tsv, line 6"
    assert curated.logged("turn", "on_tree", "source") == {"b2": f"yes|{source}"}
    assert "Turned 1 reversed sequence: 'b2'." in curated.read("release-notes.md")
    assert dict(curated.records("--format", "qiime2")) == BASES


def test_only_the_file_that_was_screened_is_turned(curated):
    curated.finish()
    copy = (curated.folder / "in.fasta").rename(curated.folder / "copy.fasta")
    assert dict(curated.records("--sequences", copy))["b2"] == "uuGGaa"
    curated.fasta(BASES)
    other = "--sequences", curated.folder / "in.fasta"
    assert dict(curated.records(*other)) == BASES
    assert "so no sequence is turned" in curated.export(*other).stderr


@pytest.mark.parametrize("name", ["in.fasta", "work/records.tsv"])
def test_a_changed_input_stops_the_run(curated, name):
    curated.finish()
    curated.save(name, "other")
    message = curated.refusal(curated.export())
    assert f"{name}: has changed since work was made from it; run taxcord curate again" in message


def test_it_moves_with_its_inputs_and_names_its_programs(curated, tmp_path_factory, command):
    curated.finish()
    moved = shutil.move(curated.folder, tmp_path_factory.mktemp("far") / "away")
    assert command("export", moved / "work", "-o", moved / "out").exit_code == 0
    assert ">b2\nuuGGaa\n" in (moved / "out" / "reference.fasta").read_text()
    assert json.loads((moved / "work/project.json").read_text())["versions"]["FastTree"] == "2.1"


def test_rows_about_records_off_the_tree(curated):
    rows = drop("a9", "accept"), drop("b9", "keep"), drop("c9"), drop("d9", confidence=0.1)
    done = curated.apply(REVISE, *rows, flags=("--accept", 0.5))
    assert curated.outcome(done).keys() == {"a9", "c9", "b2"}
    assert "1 keep, 1 accepted by a confidence of 0.5 or more, 1 undecided" in done.stdout
    assert "no longer fits" not in done.stderr
    assert curated.read("reference.fasta").count(">") == len(NAMES) - 2


def test_to_keep_a_record_off_the_tree_does_not_hold_its_taxon_back(curated):
    move = "move|genus|Zea|Rosaceae|2|1|0.9|Poaceae;Zea|Rosaceae;Zea|yes||"
    done = curated.apply(REVISE, drop("b9", "keep"), move, flags=("--accept", 0.5))
    assert curated.outcome(done)["b9"] == "Rosaceae;Zea;Zea mays"


def test_a_spreadsheet_makes_a_number_of_a_name_off_the_tree(curated):
    curated.save("in.tsv", "name|family|genus|species", *map(latin, NAMES), f"007|{LATIN['a']}")
    assert curated.outcome(curated.apply(REVISE, drop("7", "drop")))["007"] is None
