"""Reviewed tables, as people and their spreadsheets leave them."""

import csv
import io
import json

import openpyxl
import pandas
import pytest

import taxcord
from tests.exporting.conftest import PRUNE, RELABEL, REVISE
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE

A1 = "a1|genus|A|B|0.9|F;A;A a|F;B;B b|"
C1 = "c1|family|G|F|0.6|G;C;C c|F;A|"
D1 = "d1|genus|D|C|0.95|G;D;D d|G;C;C c|"
MERGE = "merge|genus|A|C|2|1|0.8|F;A|G;C|yes||"


def test_each_decision(project):
    done = project.apply(RELABEL, A1 + " Accept", C1 + "DROP", D1 + "keep", A1.replace("a1", "a2"))
    assert project.outcome(done) == {"a1": "F;B;B b", "c1": None}
    assert "1 accept, 1 drop, 1 keep, 1 undecided" in done.stdout
    assert project.read("tree.nwk") == "((a1:1,a2:1):1,(b1:1,b2:1):1,(c2:2,(d1:1,d2:1):1):1);\n"
    assert "c1" not in project.read("taxonomy.tsv")
    assert [project.log()[0][key] for key in ("rank", "old")] == ["genus", "F;A;A a"]
    assert project.log()[0]["source"].endswith("changes.tsv, line 2")


def test_accept_takes_undecided_rows_and_yields_to_a_person(project):
    other = project.save("other.tsv", PRUNE, "d1|genus|D|accept", "a1|genus|A|keep", "b1|genus|B|")
    done = project.apply(RELABEL, A1, C1, D1, flags=("--accept", 0.9, "--changes", other, "--json"))
    assert project.outcome(done) == {"a1": "F;B;B b", "d1": None}
    assert json.loads(done.stdout)["undecided"] == 2  # c1 and b1, since d1 is dropped


def test_tables_without_the_column_of_decisions(project):
    for lines, outcome in (([RELABEL, C1], "F;A"), ([PRUNE, "c1|genus|C|"], None)):
        lines = [line.rpartition("|")[0] for line in lines]
        done = project.apply(*lines)
        assert (project.outcome(done), "no row has a decision" in done.stderr) == ({}, True)
        assert project.outcome(project.apply(*lines, flags=("--accept", 0))) == {"c1": outcome}


@pytest.mark.parametrize(
    ("delimiter", "encoding", "comma"),
    [(",", "utf-8-sig", "."), (";", "cp1252", ","), ("\t", "utf-16", ","), ("xlsx", "", ".")],
)
def test_however_it_was_saved(project, delimiter, encoding, comma):
    rows = [line.split("|")[::-1] for line in (RELABEL.title(), D1 + "drop", A1, C1)]
    rows = [[*(cell.replace(".", comma) for cell in row), "née, x"] for row in rows]
    rows, path = [["Reviewed in May"], [], *rows, [""] * 9], project.folder / "saved"
    if delimiter == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["notes", "on another sheet"])
        sheet = book.create_sheet()
        for row in rows:
            sheet.append([float(cell) if cell[:2] == "0." else cell for cell in row])
        book.save(path)
    else:
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
        path.write_bytes(text.getvalue().encode(encoding))
    done = project.export("--changes", path, "--accept", 0.7)
    assert project.outcome(done) == {"a1": "F;B;B b", "d1": None}


def test_names_that_a_spreadsheet_took_for_numbers(project):
    project.tree = project.save("in.nwk", "(007,1.10,1.1,'=x');")
    rows = ("007|A", "1.10|B", "1.1|C", "=x|D")
    project.taxonomy = project.save("in.tsv", "name|genus", *rows)
    rows = ("7|genus|A|C|1|A|C|accept", "1.1|genus|B|C|1|B|C|accept", "'=x|genus|D|C|1|D|C|accept")
    assert set(project.outcome(project.apply(RELABEL, *rows))) == {"007", "1.10", "'=x"}


@pytest.mark.parametrize(
    ("cell", "value", "lineage"),
    [
        ("proposed", "Listeria", "Listeriaceae;Listeria"),
        ("proposed", "g__Novum", "Streptococcaceae;Novum"),
        ("proposed", "", "Streptococcaceae"),
        ("proposed_lineage", "Bacteria;Bacillota;Listeriaceae;Listeria", "Listeriaceae;Listeria"),
        ("proposed_lineage", "Bacteria; Bacillota; Novaceae; Novum", "Novaceae;Novum"),
    ],
)
def test_an_edit_counts_in_either_cell(cell, value, lineage):
    table = pandas.read_csv(io.StringIO(SUSPECT), sep="|", dtype=str)
    table[cell] = value
    result = taxcord.export(EXAMPLE_TREE, EXAMPLE_TAXONOMY, changes=table)
    assert result.to_frame()["new"].tolist() == [f"Bacteria;Bacillota;{lineage}"]


SUSPECT = (
    "leaf|rank|proposed|proposed_lineage|decision\n"
    "S_pyogenes_3|genus|Lactococcus|Bacteria;Bacillota;Streptococcaceae;Lactococcus|accept\n"
)


def test_accepting_all_of_relabel_is_its_corrected_taxonomy(command, tmp_path):
    inputs, table = (EXAMPLE_TREE, EXAMPLE_TAXONOMY), tmp_path / "suspects.tsv"
    command("relabel", *inputs, "--unlabeled", "-o", table, "--corrected", tmp_path / "all.tsv")
    command("export", *inputs, "--changes", table, "--accept", 0, "-o", tmp_path)
    corrected = (tmp_path / "all.tsv").read_text()
    assert (tmp_path / "taxonomy.tsv").read_text() == corrected != EXAMPLE_TAXONOMY.read_text()


def test_accepting_all_of_prune_is_its_tree(command, tmp_path):
    inputs, table = (EXAMPLE_TREE, EXAMPLE_TAXONOMY), tmp_path / "removed.tsv"
    command("prune", *inputs, "-o", tmp_path)
    command("export", *inputs, "--changes", table, "--accept", 0, "-o", tmp_path / "out")
    assert (tmp_path / "out" / "tree.nwk").read_text() == (tmp_path / "tree.nwk").read_text()


@pytest.mark.parametrize(
    ("row", "names", "lineage"),
    [
        (MERGE, "a1 a2 a9", "G;C;A a"),
        (MERGE.replace("|C|", "|B|"), "a1 a2 a9", "F;B;A a"),
        ("move|genus|A|G|2|1|1|F;A|G;A|TRUE||", "a1 a2 a9", "G;A;A a"),
        ("move|genus|A|New|2|1|1|F;A|G;A|yes||", "a1 a2 a9", "New;A;A a"),
        ("split|genus|A|A_A|1|1|1|F;A|F;A_A|no|a2|", "a2", "F;A_A"),
        ("split|family|F|Mine|2|1|1|F|F_A|no|a1; a2|", "a1 a2 a9", "Mine;A;A a"),
        ("relabel|genus|A|B|1|1|1|F;A;A a|F;B;B b|no|a2|", "a2", "F;B;B b"),
    ],
)
def test_rows_of_revise(project, row, names, lineage):
    done = project.apply(REVISE, row + "accept")
    assert project.outcome(done) == dict.fromkeys(names.split(), lineage)


def test_dropping_a_taxon_keeps_its_rows_off_the_tree(project):
    assert project.outcome(project.apply(REVISE, MERGE + "drop")) == {"a1": None, "a2": None}


def test_a_list_of_members_continues_wherever_it_stands(project):
    head, rest = "split|family|F|N|2|1|1|F|N|no|a1|accept", "split|family|F|N|||||||a2|"
    for rows in ([head, rest], [rest, MERGE, head], [head.replace("|N|", "|M|"), rest]):
        assert set(project.outcome(project.apply(REVISE, *rows))) == {"a1", "a2", "a9"}
    assert "'leaves' says 2, but 1 members" in project.apply(REVISE, head).stderr


def test_a_row_without_its_number_of_leaves_still_begins_a_list(project):
    head, rest = "split|family|F|N|1|1|F|N|no|a1|accept", "split|family|F|N||||||a2|"
    done = project.apply(REVISE.replace("leaves|", ""), head, rest)
    assert set(project.outcome(done)) == {"a1", "a2", "a9"}
    rows = "split|family|F|N|1|1|1|F|N|no|a1|accept", "split|family|F|M||1|1|F|M|no|b1|"
    assert set(project.outcome(project.apply(REVISE, *rows))) == {"a1"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ((RELABEL, A1 + "later"), "line 2: the decision 'later' is not accept, drop or keep"),
        ((RELABEL, C1, "z" + A1 + "accept"), "line 3: the tree has no leaf 'za1'"),
        ((RELABEL, A1.replace("a1", "b1") + "accept"), "line 2: 'b1' has the lineage 'F;B;B b'"),
        (
            (PRUNE, "a1|genus|B|accept", "z|genus|B|accept"),
            "1 more row does not fit either: line 3",
        ),
        ((PRUNE, "a1|tribe|A|accept"), "line 2: the input has no rank 'tribe'"),
        ((REVISE, MERGE.replace("F;A", "G;A") + "accept"), "line 2: in the input, 'A' is not in"),
        ((REVISE, "split|genus|A|N|1|1|1|F;A|F;N|no|b1|accept"), "'b1' is no member of 'A'"),
        ((REVISE, "split|genus|A|N|1|1|1|F;A|F;N|no||accept"), "lists no members"),
        ((RELABEL, A1 + "accept", C1, A1 + "drop"), "line 2 and changes.tsv, line 4 contradict"),
        ((RELABEL, A1 + "keep", A1 + "accept"), "line 2 and changes.tsv, line 3 contradict"),
        ((REVISE, MERGE + "accept", "move|genus|A|G||||||||accept"), "each other about 'A'"),
        ((RELABEL.replace("decision", "verdict"), A1 + "accept"), "is not headed 'decision'"),
        (("name|genus", "a1|B"), "is not a table of relabel, revise or prune"),
    ],
)
def test_a_row_that_cannot_be_applied_stops_the_run(project, lines, message):
    assert message in project.refusal(project.apply(*lines))


@pytest.mark.parametrize(
    "lines", [(RELABEL, A1 + "accept"), (PRUNE, "a1|genus|A|drop"), (REVISE, MERGE + "accept")]
)
def test_a_protected_leaf_is_left_alone(project, lines):
    done = project.apply(*lines, flags=("--protect", project.save("types.txt", "a1", "c1")))
    assert project.refusal(done).startswith("error: changes.tsv, line 2: this would")
    assert "'a1', which --protect forbids" in done.stderr


def test_a_table_from_r_and_one_with_a_total(project):
    done = project.apply(RELABEL, f"1|{A1}accept", f"2|{C1}NA")
    assert (project.outcome(done), "1 undecided" in done.stdout) == ({"a1": "F;B;B b"}, True)
    done = project.apply(RELABEL, A1, "Total||||3.5|||", flags=("--accept", 0.5))
    assert (project.outcome(done), "0 undecided" in done.stdout) == ({"a1": "F;B;B b"}, True)
