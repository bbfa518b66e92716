"""Spreadsheets as LibreOffice saves them."""

import io
import zipfile

import pytest

from taxcord import InputError
from taxcord.read.tables.files import read_grid

SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("table", "text", "office")
)


def cell(text="", attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def row(*cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return start + "".join(cells) + "</table:table-row>"


def read(*rows):
    sheets = f'<table:table table:name="empty"/><table:table>{"".join(rows)}</table:table>'
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<office:document {SPACES}>{sheets}</office:document>")
    return read_grid(io.BytesIO(data.getvalue()), "in.ods", None)


def test_repeats_merges_and_numbers():
    twice, edge = 'table:number-columns-repeated="2"', 'table:number-columns-repeated="16000"'
    grid = read(
        row(cell("a<text:s/>b", 'table:number-rows-spanned="2"'), cell("x", twice), cell("", edge)),
        row("<table:covered-table-cell/>", cell("", twice), cell("95%", 'office:value="0.954"')),
        row(cell(), repeats=1_000_000),
    )
    assert [grid.row(n) for n in range(len(grid))] == [["a b", "x", "x"], ["a b", "", "", "0.954"]]


def test_endless_repeats_are_refused():
    with pytest.raises(InputError, match="too large"):
        read(row(cell("a"), cell("b"), repeats=10**9))
