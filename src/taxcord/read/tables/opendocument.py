"""One sheet of an OpenDocument spreadsheet (.ods), which LibreOffice saves by default."""

from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from taxcord.model.errors import InputError
from taxcord.model.messages import examples, warn
from taxcord.read.archives import read_members
from taxcord.read.source import reporting_damage
from taxcord.read.tables.grid import Grid, grid_of

_TABLE, _TEXT, _OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "text", "office")
)
_MOST_CELLS = 20_000_000  # a few bytes can ask for any number of repeats


def read_opendocument(data: bytes, file: str, sheet: str | None) -> Grid:
    """The named sheet, or the first that holds a table."""
    content = read_members(data, file, "content.xml".__eq__)["content.xml"]
    with reporting_damage(file):
        pages = {
            page.get(f"{_TABLE}name", ""): page
            for page in fromstring(content).iter(f"{_TABLE}table")
        }
        if sheet is not None and sheet not in pages:
            raise InputError(f"has no sheet {sheet!r}; it has {examples(pages, len(pages))}", file)
        for title in pages if sheet is None else [sheet]:
            rows = _rows(pages[title], file)
            if any(sum(map(bool, row)) > 1 for row in rows):
                break
        else:
            raise InputError("holds no table of two columns or more", file)
    if sheet is None and (others := [other for other in pages if other != title]):
        warn(f"{file}: using sheet {title!r}; --sheet chooses {examples(others, len(others))}")
    return grid_of(rows, file)


def _rows(page: Element, file: str) -> list[list[str]]:
    """Equal cells and rows are stored once with a count, up to the blank edge of the sheet."""
    rows: list[list[str]] = []
    merged: dict[int, tuple[str, int]] = {}  # by column: a text, and the row where it ends
    number = size = 0
    for element in page.iter(f"{_TABLE}table-row"):
        row: list[str] = []
        column, repeats = 0, _count(element, "number-rows-repeated")
        for cell in element:
            text, count = _value(cell), _count(cell, "number-columns-repeated")
            if (span := _count(cell, "number-rows-spanned")) > 1:
                merged[column] = text, number + span
            elif number < merged.get(column, ("", 0))[1]:
                text = merged[column][0]
            if text:
                size += (column - len(row) + count) * repeats
                if size + number > _MOST_CELLS:
                    raise InputError("is too large; save it as CSV", file)
                row += [""] * (column - len(row)) + [text] * count
            column += count
        if row:
            rows += [[]] * (number - len(rows)) + [row] * repeats
        number += repeats
    return rows


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, "1")), 1)


def _value(cell: Element) -> str:
    """A number as it is stored, since what is shown may be rounded."""
    if number := cell.get(f"{_OFFICE}value"):
        return number
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " " * min(int(space.get(f"{_TEXT}c", "1")), 100)
    return " ".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p"))
