"""The sheets of an Excel workbook (.xlsx), with the values that formulas last had."""

import io
import warnings
from collections import Counter
from dataclasses import replace
from datetime import datetime, time
from itertools import groupby
from typing import Any

from openpyxl import load_workbook

# The public readers pad every row to the farthest cell, or else hide formulas and merged cells.
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from taxcord.model.errors import InputError
from taxcord.model.messages import examples
from taxcord.read.archives import read_members
from taxcord.read.source import reporting_damage
from taxcord.read.tables.grid import UNCALCULATED, Grid, grid_of
from taxcord.read.tables.table import is_heading

_MOST_ROWS = 1 << 20  # Excel's own limit
_MOST_CELLS = 100_000_000

_Rows = dict[int, dict[int, object]]  # the filled cells, by row and column, from 1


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
    data: bytes, file: str, sheet: str | None, *, literal: bool = False, least_columns: int = 2
) -> list[Grid]:
    """The named sheet, or else each visible one that holds a table."""
    members = read_members(data, file, bool)  # first, as openpyxl unpacks without limits
    with reporting_damage(file), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
        book: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        titles = [page.title for page in book.worksheets if page.sheet_state == "visible"]
        if sheet is not None and sheet not in book.sheetnames:
            raise InputError(
                f"has no sheet {sheet!r}; it has {examples(titles, len(titles))}", file
            )
        is_stale = b'fullCalcOnLoad="1"' in members["xl/workbook.xml"]
        pages = [book[title] for title in (titles if sheet is None else [sheet])]
        sheets = {page.title: _read_cells(book, page, is_stale, literal) for page in pages}
    grids = [
        _as_grid(rows, file, title)
        for title, rows in sheets.items()
        if any(len(cells) >= least_columns for cells in rows.values())
    ]
    if not grids:
        raise InputError("holds no table of two columns or more", file)
    return grids


def _read_cells(book: Any, page: Any, is_stale: bool, literal: bool) -> _Rows:
    with page._get_source() as source:
        parser = _Parser(source, page._shared_strings, True, book.epoch, book._date_formats)
        parser.is_stale = is_stale
        rows: _Rows = {}
        for number, cells in parser.parse():
            filled = (cell for cell in cells if cell["value"] not in (None, ""))
            if row := {cell["column"]: _plain_date(cell["value"]) for cell in filled}:
                rows[number] = row
    rows = rows if literal else _without_notes(rows)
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


def _without_notes(rows: _Rows) -> _Rows:
    """A note is a few cells beyond an empty column, under no known heading."""
    sizes = Counter(column for cells in rows.values() for column in cells)
    runs = groupby(enumerate(sorted(sizes)), lambda pair: pair[1] - pair[0])
    blocks = [[column for _, column in run] for _, run in runs]
    fullest = max(sizes.values(), default=0)
    notes = {
        c for block in blocks if 2 * max(map(sizes.__getitem__, block)) < fullest for c in block
    }
    seen: set[int] = set()
    for cells in rows.values() if notes else ():
        notes -= {c for c in cells.keys() - seen if len(cells) > 2 and is_heading(str(cells[c]))}
        seen.update(cells)
    kept = ({c: value for c, value in cells.items() if c not in notes} for cells in rows.values())
    return {number: cells for number, cells in zip(rows, kept, strict=True) if cells}


def _as_grid(rows: _Rows, file: str, title: str) -> Grid:
    """Blank rows stay, so that a line of the grid is that row of the sheet."""
    if max(rows) > _MOST_ROWS or sum(map(max, rows.values())) > _MOST_CELLS:
        raise InputError(f"sheet {title!r} is too large; save it as CSV", file)
    lines = (
        map(rows[number].get, range(1, max(rows[number]) + 1)) if number in rows else ()
        for number in range(1, max(rows) + 1)
    )
    return replace(grid_of(lines, file), format="Excel workbook", sheet=title)
