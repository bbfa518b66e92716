"""The sheets of an Excel workbook (.xlsx), with the values that formulas last had."""

import io
import warnings
from datetime import datetime, time
from typing import Any

from openpyxl import load_workbook

# The public readers pad every row to the farthest cell, or else hide formulas and merged cells.
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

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
        book: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        titles = [page.title for page in book.worksheets if page.sheet_state == "visible"]
        check_title(sheet, [page.title for page in book.worksheets], file)
        is_stale = b'fullCalcOnLoad="1"' in members["xl/workbook.xml"]
        pages = [book[title] for title in (titles if sheet is None else [sheet])]
        sheets = {page.title: _read_cells(book, page, is_stale, literal) for page in pages}
    return as_grids(sheets, file, "Excel workbook", least_columns)


def _read_cells(book: Any, page: Any, is_stale: bool, literal: bool) -> Rows:
    with page._get_source() as source:
        parser = _Parser(source, page._shared_strings, True, book.epoch, book._date_formats)
        parser.is_stale = is_stale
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
