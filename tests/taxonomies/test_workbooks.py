import io
import re
from datetime import date
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from taxcord import InputError

ROWS = [
    ["name", "family", "genus"],
    ["a", "F", "G"],
    ["b", "F", "G"],
    ["c", "F", "H"],
    ["d", "E", "I"],
]
BOTH = [("family", ["F", "F", "F", "E"]), ("genus", ["G", "G", "H", "I"])]


def workbook(cells=(), merged=(), **sheets):
    """`cells` and `merged` change the last sheet."""
    book, saved = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in (sheets or {"taxa": ROWS}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for place, value in dict(cells).items():
        sheet[place] = value
    for area in merged:
        sheet.merge_cells(area)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "first",
    [
        [["author", "year"], ["Smith", 2020]],
        [["name", "reads"], *zip("abcd", range(4), strict=True)],
    ],
)
def test_the_sheet_that_holds_the_taxa_of_the_leaves(read, caplog, first):
    assert read(workbook(about=first, taxa=ROWS)) == BOTH
    assert "using sheet 'taxa'" in caplog.text and "WARNING" not in caplog.text


@pytest.mark.parametrize("cell", ["D3", "F1", "F3", "XFD1048576", "E2"])
@pytest.mark.parametrize("rows", [ROWS, [["tip", "big", "small"], *ROWS[1:]]])
def test_a_note_is_passed_over(read, cell, rows):
    found = read(workbook({cell: "checked in May"}, taxa=rows))
    assert [taxa for _, taxa in found] == [taxa for _, taxa in BOTH]


def test_a_wide_merged_cell_is_filled_down(read):
    rows = [[name, family, None, genus] for name, family, genus in ROWS]
    assert read(workbook(merged=["B1:C1", "B2:C4"], taxa=rows)) == BOTH


@pytest.mark.parametrize(
    "cells",
    [["C2", "C3", "C4", "C5"], ["B4"], ["A2", "A3", "A4", "A5"], ["A3"], ["C1"]],
    ids=["a rank", "a taxon", "the names", "a name", "a heading"],
)
@pytest.mark.parametrize("literal", [False, True])
def test_a_formula_without_its_value_is_an_error(read, cells, literal):
    with pytest.raises(
        InputError, match=f"cell {cells[0]} of sheet 'taxa' holds a formula with no"
    ):
        read(workbook(dict.fromkeys(cells, "=Z1")), literal=literal)


def test_a_formula_in_another_column_does_no_harm(read):
    assert read(workbook({"D1": "length", "D2": "=LEN(A2)"})) == BOTH


def renamed(data, change):
    saved = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as old, ZipFile(saved, "w") as new:
        for name in old.namelist():
            content = old.read(name).decode()
            lists_parts = name.endswith((".rels", "].xml"))
            new.writestr(change(name), change(content) if lists_parts else content)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"workbook\.xml", "workbook2.xml"),
        ("xl/", "book/"),
        (r"(styles|sharedStrings|sheet1)\.xml", r"my_\1.xml"),
    ],
)
def test_the_parts_may_have_any_names(read, old, new):
    data = renamed(workbook({"C5": date(2020, 3, 1)}), lambda text: re.sub(old, new, text))
    assert read(data, literal=True) == [BOTH[0], ("genus", ["G", "G", "H", "2020-03-01"])]


def test_another_office_document_is_no_workbook(read):
    data = renamed(workbook(), lambda text: text.replace('"xl/workbook.xml', '"xl/styles.xml'))
    with pytest.raises(InputError, match=r"is no \.xlsx workbook"):
        read(data)
