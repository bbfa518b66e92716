"""The sheets of an OpenDocument spreadsheet (.ods), which LibreOffice saves by default."""

from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from taxcord.model.errors import InputError
from taxcord.read.archives import read_members
from taxcord.read.sheets.cells import Rows, as_grids, check_title, without_notes
from taxcord.read.source import reporting_damage
from taxcord.read.tables.grid import UNCALCULATED, Grid

_TABLE, _TEXT, _OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "text", "office")
)
_MOST_CELLS = 20_000_000  # a few bytes can ask for any number of repeats


def read_sheets(
    data: bytes, file: str, sheet: str | None, *, literal: bool, least_columns: int
) -> list[Grid]:
    """The named sheet, or else each one that holds a table."""
    content = read_members(data, file, "content.xml".__eq__)["content.xml"]
    with reporting_damage(file):
        tables = fromstring(content).iter(f"{_TABLE}table")
        pages = {page.get(f"{_TABLE}name", ""): page for page in tables}
        check_title(sheet, pages, file)
        sheets = {title: _rows(pages[title], file) for title in ([sheet] if sheet else pages)}
    if not literal:
        sheets = {title: without_notes(rows) for title, rows in sheets.items()}
    return as_grids(sheets, file, "OpenDocument spreadsheet", least_columns)


def _rows(page: Element, file: str) -> Rows:
    """Equal cells and rows are stored once with a count, up to the blank edge of the sheet."""
    rows: Rows = {}
    merged: dict[int, tuple[str, int]] = {}  # by column: a text, and the row where it ends
    number = size = 0
    for element in page.iter(f"{_TABLE}table-row"):
        row: dict[int, object] = {}
        column, repeats = 0, _count(element, "number-rows-repeated")
        for cell in element:
            text, count = _value(cell), _count(cell, "number-columns-repeated")
            if cell.get(f"{_TABLE}formula") and not len(cell) and not _has_value(cell):
                text = UNCALCULATED.format(f"R{number + 1}C{column + 1}")
            if (span := _count(cell, "number-rows-spanned")) > 1:
                merged[column] = text, number + span
            elif number < merged.get(column, ("", 0))[1]:
                text = merged[column][0]
            if text:
                size += count * repeats
                if size > _MOST_CELLS:
                    raise InputError("is too large; save it as CSV", file)
                row.update(dict.fromkeys(range(column + 1, column + count + 1), text))
            column += count
        if row:
            rows.update(dict.fromkeys(range(number + 1, number + repeats + 1), row))
        number += repeats
    return rows


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, "1")), 1)


def _has_value(cell: Element) -> bool:
    return any(cell.get(_OFFICE + name) is not None for name in ("value", "string-value"))


def _value(cell: Element) -> str:
    """A number as it is stored, since what is shown may be rounded."""
    if number := cell.get(f"{_OFFICE}value"):
        return number
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " " * min(int(space.get(f"{_TEXT}c", "1")), 100)
    return " ".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p"))
