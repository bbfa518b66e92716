"""The sheets of an Excel workbook (.xlsx), with the values that formulas last had."""

import io
import warnings
from datetime import datetime, time
from typing import Any, cast
from zipfile import ZipFile

from openpyxl.packaging.relationship import get_dependents
from openpyxl.reader.strings import read_string_table
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.styles.stylesheet import Stylesheet

# The public readers pad every row to the farthest cell, or else hide formulas and merged cells.
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.functions import fromstring

from taxcord.model.errors import InputError
from taxcord.read.archives import read_members
from taxcord.read.sheets.cells import Rows, as_grids, check_title, without_notes
from taxcord.read.source import reporting_damage
from taxcord.read.tables.grid import UNCALCULATED, Grid


class _Parser(WorkSheetParser):
    is_stale = False  # whether the program that wrote the file calculates nothing

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            stored = element.findtext(VALUE_TAG)
            is_blank_text = stored == "" and element.get("t") == "str"
            # XlsxWriter stores 0 for every formula.
            if (cell["value"] is None and not is_blank_text) or (stored == "0" and self.is_stale):
                cell["value"] = UNCALCULATED.format(element.get("r", ""))
        return cell


def read_sheets(
    data: bytes, file: str, sheet: str | None, *, literal: bool, least_columns: int
) -> list[Grid]:
    """The named sheet, or else each visible one that holds a table."""
    members = read_members(data, file, bool)  # first, as openpyxl unpacks without limits
    with reporting_damage(file), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
        archive = ZipFile(io.BytesIO(data))
        main = _part(get_dependents(archive, "_rels/.rels"), "officeDocument")
        if b"workbook" not in members.get(main, b""):
            raise InputError("is no .xlsx workbook; save it as one, or as CSV", file)
        book: Any = WorkbookParser(archive, main, keep_links=False)
        book.parse()
        strings = members.get(_part(book.rels.values(), "sharedStrings"))
        styles = members.get(_part(book.rels.values(), "styles"))
        texts = read_string_table(io.BytesIO(strings)) if strings else []
        dates = cast(Any, Stylesheet).from_tree(fromstring(styles)).date_formats if styles else ()
        pages = [(page, to.target) for page, to in book.find_sheets() if _part([to], "worksheet")]
        check_title(sheet, [page.name for page, _ in pages], file)
        sheets = {}
        for page, part in pages:
            if page.state == "visible" if sheet is None else page.name == sheet:
                parser = _Parser(io.BytesIO(members[part]), texts, True, book.wb.epoch, dates)
                parser.is_stale = b'fullCalcOnLoad="1"' in members[main]
                sheets[page.name] = _read_cells(parser, literal)
    return as_grids(sheets, file, "Excel workbook", least_columns)


def _part(relationships: Any, kind: str) -> str:
    """The parts of a workbook may have any names, so only its relationships tell which is which."""
    return next((to.target for to in relationships if to.Type.endswith(f"/{kind}")), "")


def _read_cells(parser: _Parser, literal: bool) -> Rows:
    rows: Rows = {}
    for number, cells in parser.parse():
        filled = (cell for cell in cells if cell["value"] not in (None, ""))
        if row := {cell["column"]: _plain_date(cell["value"]) for cell in filled}:
            rows[number] = row
    rows = rows if literal else without_notes(rows)
    merged: Any = parser.merged_cells
    last = max(rows, default=0)
    # A merged cell holds for each of its rows, but is stored in the first alone.
    for area in merged.mergeCell if merged else ():
        value = rows.get(area.min_row, {}).get(area.min_col)
        if value is not None and not (literal and area.max_col > area.min_col):
            for number in range(area.min_row + 1, min(area.max_row, last) + 1):
                if number in rows:
                    rows[number][area.min_col] = value
    return rows


def _plain_date(value: object) -> object:
    return value.date() if isinstance(value, datetime) and value.time() == time() else value
