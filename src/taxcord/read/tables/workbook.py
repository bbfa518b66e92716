"""One sheet of an Excel workbook (.xlsx), with the values that formulas last had."""

import io
import re
import warnings
from datetime import datetime, time

from openpyxl import load_workbook
from openpyxl.utils.cell import column_index_from_string

from taxcord.model.errors import InputError
from taxcord.model.messages import examples, warn
from taxcord.read.archives import read_members
from taxcord.read.source import reporting_damage
from taxcord.read.tables.grid import Grid, grid_of

_MOST_ROWS = 1 << 20  # Excel's own limit
_MOST_CELLS = 100_000_000
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})([1-9]\d{0,6}):\1(\d{1,7})"')


def read_sheet(data: bytes, file: str, sheet: str | None) -> Grid:
    """The named sheet, or the first visible one that holds a table."""
    members = read_members(data, file, bool)  # first, as openpyxl unpacks without limits
    with reporting_damage(file), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        titles = [page.title for page in book.worksheets if page.sheet_state == "visible"]
        if sheet is not None and sheet not in book.sheetnames:
            raise InputError(
                f"has no sheet {sheet!r}; it has {examples(titles, len(titles))}", file
            )
        for title in titles if sheet is None else [sheet]:
            page = book[title]
            page.reset_dimensions()  # some programs state them wrongly
            rows, cells = [], 0
            for row in page.iter_rows(values_only=True):
                rows.append(list(map(_plain_date, row)))
                cells += len(row)
                if len(rows) > _MOST_ROWS or cells > _MOST_CELLS:
                    raise InputError(f"sheet {title!r} is too large; save it as CSV", file)
            if any(sum(cell is not None for cell in row) > 1 for row in rows):
                break
        else:
            raise InputError("holds no table of two columns or more", file)
    if sheet is None and len(titles) > 1:
        others = [other for other in titles if other != title]
        warn(f"{file}: using sheet {title!r}; --sheet chooses {examples(others, len(others))}")
    _fill_merged_cells(rows, members.get(getattr(page, "_worksheet_path", ""), b""))
    return grid_of(rows, file)


def _plain_date(value: object) -> object:
    return value.date() if isinstance(value, datetime) and value.time() == time() else value


def _fill_merged_cells(rows: list[list[object]], sheet_xml: bytes) -> None:
    """A cell merged down a column holds for each of its rows, but is stored in the first alone.

    openpyxl tells of merged cells only if it keeps the whole workbook in memory.
    """
    for letters, first, last in set(_MERGED_DOWN.findall(sheet_xml)):
        column = column_index_from_string(letters.decode()) - 1
        merged = rows[int(first) - 1 : int(last)]
        if merged and column < len(merged[0]):
            for row in merged[1:]:
                row += [None] * (column + 1 - len(row))
                row[column] = merged[0][column]
