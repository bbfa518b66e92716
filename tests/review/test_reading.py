"""From the cells of a reviewed table to the change that a row stands for."""

import io
import re

import openpyxl
import pytest

import taxcord
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Part
from taxcord.review import rows as rows_module
from taxcord.review.added_ranks import with_added_ranks
from taxcord.review.rows import Interpreter, read_tables
from taxcord.review.tables import read_table
from tests.relabeling.cases import dataset_of, tree_of
from tests.review.tables import text_of

LINEAGES = {
    "a1": "O/F/A",
    "a2": "O/F/A",
    "a3": "O/F/A",
    "b1": "O/F/B",
    "c1": "O/G/C",
    "h1": "O/F/H",
    "h2": "O/G/H",
    "e1": "P/E/x;y",
    "'p;q'": "P/E/g__z",
    "NA": "P/E/",
    "1.50": "P/E/Z",
    "01.5": "P/E/Y",
}
CATALOG = Catalog(
    dataset_of(
        tree_of(f"({','.join(LINEAGES)});"), [tuple(n.split("/")) for n in LINEAGES.values()]
    )
)
HEADER = "action|rank|taxon|proposed|current_lineage|proposed_lineage|members"
LEAF = "leaf|rank|proposed|decision"


def table(*lines):
    text = "".join(line.replace("|", "\t") + "\n" for line in lines)
    return read_tables(CATALOG, [io.StringIO(text)], None, "t")[0]


def cells(line, **more):
    return dict(zip(HEADER.split("|"), line.split("|"), strict=True)) | more


def changes(*rows):
    rows = table(*text_of(rows).splitlines()).rows
    interpreter = Interpreter(CATALOG, rows)
    return list(map(interpreter.change, rows)), list(interpreter.lineages.doubts.values())


@pytest.mark.parametrize(
    ("line", "current", "proposed"),
    [
        ("merge|genus|A|C|||", "O/F/A", "O/G/C"),
        ("MERGE|Genus|A|g__C|o__O; f__F; g__A;|o__O; f__G; g__C;|", "O/F/A", "O/G/C"),
        ("merge|genus|A|H|O;F;A||", "O/F/A", "O/F/H"),
        ("merge|genus|H|C|||h2", "O/G/H", "O/G/C"),
        ("merge|genus|A|x;y|O;F;A|P;E;x;y|", "O/F/A", "P/E/x;y"),
        ("merge|genus|A|g__z|O;F;A||", "O/F/A", "P/E/g__z"),
        ("move|genus|A|G|O;F;A||", "O/F/A", "O/G/A"),
        ("move|genus|A|P|O;F;A||", "O/F/A", "P//A"),
        ("move|genus|A|New|O;F;A||", "O/F/A", "O/New/A"),
        ("move|genus|A|New|O;F;A|P;;A|", "O/F/A", "New//A"),
        ("move|genus|A|P|O;F;A|O;G;A|", "O/F/A", "P//A"),
        ("move|genus|A||O;F;A|O;G;A|", "O/F/A", "O/G/A"),
        ("move|family|F|P|O;F|P;F|", "O/F", "P/F"),
        ("split|genus|A|C|O;F;A|O;F;A_A|a1", "O/F/A", "O/F/C"),
        ("relabel|family|F|G|||a1", "O/F/A", "O/G/"),
        ("relabel|family|F||||a1", "O/F/A", "//"),
        ("relabel|genus|A|C|O ; F ; A;|O;G;C|a1", "O/F/A", "O/G/C"),
        ("relabel|genus|g__z|C|||p;q", "P/E/g__z", "O/G/C"),
        ("relabel|genus||C|||NA", "P/E/", "O/G/C"),
        ("relabel|genus|Z|C|P;E;Z||1,5", "P/E/Z", "O/G/C"),
    ],
)
def test_what_a_row_proposes(line, current, proposed):
    (change,), _ = changes(cells(line))
    assert ("/".join(change.current), "/".join(change.proposed)) == (current, proposed)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (cells("swap|genus|A|C|||"), "the action 'swap' is not split"),
        (cells("merge|genus|A||||"), "a merge needs a name"),
        (cells("split|genus|A||||a1"), "a split needs a name"),
        (cells("move|genus|A||||"), "a move needs a parent"),
        (cells("move|order|O|P|||"), "a move needs a parent"),
        (cells("Split|genus|A|A_A|||"), "lists no members"),
        (cells("merge|genus|A|C|||", whole_taxon="No"), "lists no members"),
        (cells("relabel|genus|A|C|||a1; a2"), "a row of relabel names one leaf, not 2"),
        (cells("drop|genus|A||||"), "a row of drop names one leaf, not 0"),
        (cells("merge|genus|Q|C|||"), "the input has no genus 'Q'"),
        (cells("merge|genus|A|C|O;G;A||"), "'A' is not in 'O;G'"),
        (cells("merge|genus|H|C|||"), "several taxa are called 'H', and"),
        (cells("merge|genus|Z|H|||"), "several taxa are called 'H'; spell out"),
        (cells("merge|genus|A|C|||a1; gone"), "the tree has no leaf 'gone'"),
        (cells("relabel|genus|B|C|||a1"), "the genus of 'a1' is 'A' in the input, not 'B'"),
        ({"leaf": "a1", "rank": "genus", "current": "B", "proposed": "C"}, "is 'A' in the input"),
        (cells("relabel|genus|A|C|O;F;B||a1"), "'O;F;A' in the input, not 'O;F;B'"),
        (cells("split|genus|A|A_A|O;F;A||a1"), "a split needs its 'proposed_lineage'"),
        (cells("split|genus|A|A_A|||a1", confidence="1"), "needs its 'proposed_lineage'"),
        (cells("split|genus|A|A_A|||a1", id="split-" + "0" * 12), "needs its 'proposed_lineage'"),
    ],
)
def test_a_row_that_makes_no_change_says_why(row, message):
    with pytest.raises(taxcord.InputError, match=re.escape(message)):
        changes(row)


def test_what_had_to_be_assumed_is_noted():
    (change,), (doubt,) = changes(cells("split|genus|A|Mine|||a3; a1"))
    assert (change.proposed, change.members) == (("O", "F", "Mine"), ("a1", "a3"))
    assert "the part keeps its taxon's parent" in doubt
    _, (doubt,) = changes(cells("merge|genus|A|B||O;G;C|"))
    assert doubt.startswith("'proposed' says 'B' and 'proposed_lineage' 'C'; taking 'B'")


@pytest.mark.parametrize(("original", "taken"), [("B", "C"), ("C", "B"), ("H", "B"), (None, "B")])
def test_without_an_id_the_cell_that_relabel_did_not_write_counts(monkeypatch, original, taken):
    monkeypatch.setattr(rows_module, "_proposals_of_relabel", lambda _: lambda *_: original)
    (change,), doubts = changes(cells("relabel|genus|A|B||O;G;C|a1"))
    assert (change.name, bool(doubts)) == (taken, original not in ("B", "C"))


def test_relabel_is_run_again_to_tell_what_it_wrote():
    lineages = [(name,) for name in ("A", "", "A", "A", "B", "B", "B")]
    tree = tree_of("((((a1:1,x:1):1,a2:1):1,a3:1):30,((b1:1,b2:1):1,b3:1):30);")
    original = rows_module._proposals_of_relabel(Catalog(dataset_of(tree, lineages)))
    assert (original("x", 0), original("a1", 0)) == ("A", None)


@pytest.mark.parametrize(
    ("row", "loose"),
    [
        (cells("split|genus|A|A_A||O;F;A_A|a1"), True),
        (cells("split|genus|A|A_A||O;G;A_A|a1"), False),
        (cells("split|genus|A|A_A||O;F;A_A|a1", id="split-" + "0" * 12), False),
        (cells("move|genus|A|G|||a1"), True),
        (cells("move|genus|A|G|||"), False),
        (cells("merge|genus|A|C|||a1"), False),
    ],
)
def test_only_rows_in_the_form_of_old_tables_leave_the_parent_of_a_part_open(row, loose):
    assert changes(row)[0][0].loose == loose


FAMILY = "split|family|F|{}|O;F|O;{}|{}"
INTO_PART = cells("move|genus|C|F_A|O;G;C|O;F_A;C|")


@pytest.mark.parametrize(
    ("splits", "meant"),
    [
        ([("F_B", "F_B", ""), ("Mine", "F_A", "")], 1),
        ([("F_A", "Mine", ""), ("F_B", "F_B", "")], 0),
        ([("Yours", "Yours", ""), ("Mine", "F_A", "")], 1),
        ([("F_A", "Mine", ""), ("Yours", "Yours", "")], 0),
        ([("F_B", "F_B", ""), ("Mine", "Mine", "")], 1),
        ([("Mine", "Mine", "Beside F_A. Call it F_B."), ("Yours", "Yours", "Call it F_A.")], 1),
        ([("Mine", "Mine", ""), ("Yours", "Yours", "")], None),
    ],
)
def test_a_row_finds_the_part_that_it_names_after_that_was_renamed(splits, meant):
    rows = [
        cells(FAMILY.format(name, written, f"a{n}"), explanation=explanation)
        for n, (name, written, explanation) in enumerate(splits, 1)
    ]
    if meant is None:
        with pytest.raises(taxcord.InputError, match="could be several parts"):
            changes(*rows, INTO_PART)
    else:
        found, _ = changes(*rows, INTO_PART)
        assert found[2].parts == (Part(1, found[meant].id, ("O", "F")),)


def test_a_name_means_the_part_of_its_own_table_before_that_of_another():
    lines = [cells(FAMILY.format("F_A", "F_A", leaf)) for leaf in ("a1", "a2")]
    files = io.StringIO(text_of(lines[:1])), io.StringIO(text_of([lines[1], INTO_PART]))
    rows = [row for one in read_tables(CATALOG, files, None, "t") for row in one.rows]
    _, own, move = map(Interpreter(CATALOG, rows).change, rows)
    assert (move.parts[0].split, move.source) == (own.id, "t 2, line 3")


@pytest.mark.parametrize(
    ("lineage", "origin"),
    [
        ("O;F;A_B", "O/F/A"),
        ("O;G;H_A", "O/G/H"),
        ("P;E;C_A", "O/G/C"),
        ("P;E;H_A", ""),
        ("O;G;Q_A", ""),
    ],
)
def test_the_part_of_a_deleted_split_stands_for_its_taxon(lineage, origin):
    name = lineage.split(";")[-1]
    (change,), _ = changes(cells(f"relabel|genus|A|{name}||{lineage}|a1", explanation=name))
    assert change.parts == (Part(2, "", tuple(origin.split("/"))),) * bool(origin)


@pytest.mark.parametrize(
    ("action", "proposed", "gone"),
    [("merge", "O;G;Q", "O;G;Q"), ("move", "O;Q;A", "O;Q"), ("split", "O;Q;A_A", "O;Q")],
)
def test_a_taxon_that_is_gone_comes_back_only_if_a_person_typed_it(action, proposed, gone):
    members = ("a1",) * (action == "split")
    change = Change(action, 2, ("O", "F", "A"), tuple(proposed.split(";")), members)
    row = cells(f"{action}|genus|A|{change.name}|O;F;A|{proposed}|{''.join(members)}")
    assert changes(row)[0][0].proposed == change.proposed
    with pytest.raises(taxcord.InputError, match=f"no longer has '{gone}'"):
        changes(row | {"id": change.id})


@pytest.mark.parametrize(
    ("text", "value"), [("", 0), ("0,95", 0.95), ("95%", 0.95), ("1.5", None), ("high", None)]
)
def test_confidences(text, value):
    (row,) = table("leaf|rank|proposed|confidence", f"a1|genus|B|{text}").rows
    if value is None:
        with pytest.raises(taxcord.InputError, match=f"'{text}' is no number from 0 to 1"):
            _ = row.confidence
    else:
        assert row.confidence == value


@pytest.mark.parametrize(
    ("lines", "leaves", "is_plain"),
    [
        ([LEAF, "a1|genus|B|", "|||", LEAF, "a2|genus|B|"], "a1 a2", True),
        ([LEAF + "|note", "a1|genus|B||why"], "a1", True),
        ([LEAF + "|note", "a1|genus|B||", "||||why"], "a1", False),
        ([LEAF, "a1|genus|B||beside"], "a1", False),
        ([LEAF, "a1|genus|B|", "total|||"], "a1", False),
        (["My|review", LEAF, "a1|genus|B|"], "a1", False),
        (["a2|genus|B|", "a3|||keep", LEAF, "a1|genus|B|"], "a2 a3 a1", True),
        (["a2|O;G|", "leaf|proposed_lineage|decision", "a1|O;G|"], "a2 a1", True),
        ([LEAF, "1|a1|genus|B|", "2|a2|genus|B|"], "a1 a2", False),
        ([LEAF, "1|genus|B|", "2|genus|B|"], "1 2", True),
        ([LEAF, "NA|genus|B|NA"], "NA", True),
    ],
)
def test_which_lines_are_rows_and_whether_there_is_more(lines, leaves, is_plain):
    found = table(*lines)
    assert (" ".join(row["leaf"] for row in found.rows), found.is_plain) == (leaves, is_plain)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([LEAF + "|Rank", "a1|genus|B||genus"], "line 1: two columns are called 'rank'"),
        ([LEAF, "a1|genus|B|", "a2|genus|B||Keep"], "line 3: column 5 holds decisions"),
        (
            ["leaf|rank|proposed|ok", *(f"a1|genus|B|{n}" for n in ("accept", "drop", "keep"))],
            "4 h",
        ),
        (
            [HEADER + "|decision", "split|genus|A|M||O;F;M|a1|keep", "split|genus|A|M|||a2|accept"],
            "line 3: this row continues line 2, but has another decision",
        ),
    ],
)
def test_tables_that_are_refused(lines, message):
    with pytest.raises(taxcord.InputError, match=message):
        table(*lines)


@pytest.mark.parametrize(
    ("heading", "cell", "is_note"),
    [("id", "", False), ("id", "7", True), ("replicates", "95%", False), ("replicates", "3", True)],
)
def test_a_person_may_have_a_column_with_a_heading_of_taxcord(heading, cell, is_note):
    (row,) = table(f"{LEAF}|{heading}", f"a1|genus|B||{cell}").rows
    assert (heading in row.cells) == (not is_note)


def test_which_rows_continue_a_list():
    one, other = "split-" + "1" * 12, "split-" + "2" * 12
    rows = table(
        HEADER + "|leaves|id",
        f"split|genus|A|M|||a1|2|{one}",
        f"split|genus|A|M|||b1|1|{other}",
        f"split|genus|A|N|||a2||{one}",
        "split|genus|H|M|O;F;H||h1|2|",
        "split|genus|H|M|O;G;H||h2|1|",
        "split|family|H|M|||h3||",
        "split|genus|H|M|O;F;H||h4|2|",
        "relabel|genus|A|M|||a1|1|",
        "relabel|genus|A|M|||a2||",
    ).rows
    lists = [" ".join(one["members"] for one in (row, *row.continued)) for row in rows]
    assert lists == ["a1 a2", "b1", "h1 h4", "h2", "h3", "a1", "a2"]


def test_every_sheet_of_a_workbook_counts_and_a_formula_needs_its_value(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "t.xlsx"
    for sheet, leaf in (book.active, "a1"), (book.create_sheet("More"), "a2"):
        sheet.append(LEAF.split("|"))
        sheet.append([leaf, "genus", "B", "keep"])
    book.save(path)
    found = read_table(path, None, na_is_name=False, name="t")
    places = [row.source.removeprefix(f"{path}, ") for row in found.rows]
    assert (places, found.is_plain) == (["sheet 'Sheet', line 2", "sheet 'More', line 2"], False)
    book.active["D2"] = "=D1"
    book.save(path)
    with pytest.raises(taxcord.InputError, match="a formula here has no stored value"):
        read_table(path, None, na_is_name=False, name="t")


@pytest.mark.parametrize(
    ("line", "proposed"),
    [
        ("relabel|genus|A|C|O;A;|O;C|a1", "O;G;C"),
        ("split|genus|A|A_A|O;A|O;A_A|a1", "O;F;A_A"),
        ("split|genus|A|A_A|O;A|;A_A|a1", ";F;A_A"),
        ("split|genus|A|A_A|O;A|P;A_A|a1", "P;;A_A"),
        ("relabel|genus|A||O;A|P|a1", "P"),
    ],
)
def test_a_table_from_before_a_middle_rank_was_read_gets_its_names(line, proposed):
    (row,) = with_added_ranks(CATALOG, table(HEADER, line)).rows
    assert (row["current_lineage"], row["proposed_lineage"]) == ("O;F;A", proposed)
    (row,) = with_added_ranks(CATALOG, table(HEADER + "|id", line + "|")).rows
    assert row["proposed_lineage"] == line.split("|")[5]
