"""Delimited text as rows of cells, before anything is known of their meaning.

Cells are separated by tabs, commas, semicolons, bars or runs of spaces. Double quotes protect a
cell, and are doubled inside it. Blanks around a cell, and blank rows, do not count.
"""

import csv
import io
import re
from collections import ChainMap, Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Indices, Ints, Offsets
from taxcord.model.errors import InputError
from taxcord.model.rank_names import FIRST_NAME
from taxcord.model.text_loops import TextIndex
from taxcord.model.texts import Texts
from taxcord.model.threads import map_on_threads
from taxcord.read.tables import cell_loops

UNCALCULATED = "(formula with no stored value in {})"  # stands in a workbook's cell

_DELIMITERS = {"\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars", " ": "spaces"}
_BLOCK_ROWS = 1 << 14
_NEARLY_ALL = 0.9
_SAMPLE_BYTES = 1 << 16
_SAMPLE_LINES = 200
_QUOTED = re.compile(rb'"[^"\t]*"')
_LINEAGE_START = rf"(?:[a-z]__|D_0__|{FIRST_NAME}(?:\(\d+\))?(?=;))".encode()


@dataclass(frozen=True, eq=False)
class Grid:
    file: str
    data: bytes
    delimiter: str
    quoting: bool
    bounds: Offsets  # cell k lies strictly between bounds[k] and bounds[k + 1]
    firsts: Offsets  # by row: its first cell
    widths: Ints  # by row: its number of cells
    headed: bool | None = None  # whether the first row is a header, if that is known
    from_mapping: bool = False  # then no column is beside the point, and there are no lines
    format: str = "table"  # in words
    sheet: str | None = None
    text: bytes | None = None  # as it was, if its delimiter is only a guess

    def __len__(self) -> int:
        return len(self.firsts)

    def take(self, rows: Indices | Flags | slice) -> "Grid":
        return replace(self, firsts=self.firsts[rows], widths=self.widths[rows])

    def column(self, column: int) -> Texts:
        """One cell of each row, empty where the row is too short."""
        cells = self._spans(column)
        if self.quoting and (escaped := cell_loops.unquote(self.data, cells.starts, cells.ends)):
            rows = np.array(escaped)
            return cells.replace(rows, (cell.replace('""', '"') for cell in cells.take(rows)))
        return cells

    def distinct(self, columns: Sequence[int], threads: int = 1) -> list[tuple[Ints, Texts]]:
        """For each column, the code of each cell and the text of each code, as `factorize` gives.

        A block of rows stays in the processor's cache while all its columns are read.
        """
        if len(self) <= _BLOCK_ROWS:
            return [_distinct(self.column(column)) for column in columns]
        parts = [columns[n::threads] for n in range(min(threads, len(columns)))]
        found = ChainMap(*map_on_threads(self._distinct_by_blocks, parts, threads))
        return [found[column] for column in columns]

    def _distinct_by_blocks(self, columns: Sequence[int]) -> dict[int, tuple[Ints, Texts]]:
        indexes = {column: TextIndex(self.data, len(self)) for column in columns}
        found = {}
        for start in range(0, len(self), _BLOCK_ROWS):
            block = self.take(slice(start, start + _BLOCK_ROWS))
            for column, index in list(indexes.items()):
                cells = block._spans(column)
                if self.quoting and cell_loops.unquote(self.data, cells.starts, cells.ends):
                    found[column] = _distinct(self.column(column))  # its text is not all in `data`
                    del indexes[column]
                else:
                    index.add(cells.starts, cells.ends)
        for column, index in indexes.items():
            found[column] = index.codes, self.take(index.firsts[: index.count]).column(column)
        return found

    def _spans(self, column: int) -> Texts:
        starts, ends = np.empty((2, len(self)), np.int64)
        cell_loops.cut_column(
            self.data, self.bounds, self.firsts, self.widths, column, starts, ends
        )
        return Texts(self.data, starts, ends)

    def has_text(self, column: int) -> bool:
        return any(rows.column(column).filled.any() for rows in (self.take(slice(100)), self))

    def row(self, row: int) -> list[str]:
        width = self.widths[row]
        cells = replace(
            self, firsts=self.firsts[row] + np.arange(width), widths=np.ones(width, "i4")
        )
        return cells.column(0).tolist()

    def line(self, row: int) -> int:
        return self.data.count(b"\n", 0, self.bounds[self.firsts[row]] + 1) + 1


class DormantGrid:
    """A grid less its bounds, which take 8 bytes a cell and are found again if a cell is wanted."""

    def __init__(self, grid: Grid) -> None:
        self.delimiter = grid.delimiter
        self._rest = replace(grid, bounds=np.zeros(0, np.int64), text=None)

    @cached_property
    def _grid(self) -> Grid:
        rest = self._rest
        whole = split(rest.data, rest.file, rest.delimiter, quoting=rest.quoting)
        return replace(rest, bounds=whole.bounds)

    def column(self, column: int) -> Texts:
        return self._grid.column(column)

    def line(self, row: int) -> int:
        return self._grid.line(row)


def _distinct(cells: Texts) -> tuple[Ints, Texts]:
    codes, firsts = cells.factorize()
    return codes, cells.take(firsts)


def split(
    data: bytes, file: str, delimiter: str, *, quoting: bool = True, most_cells: int | None = None
) -> Grid:
    """Every line of UTF-8 text, blank ones too. Cell number `most_cells` ends with its line."""
    if not data.endswith(b"\n"):
        data += b"\n"
    quoting = quoting and (b'"' in data or b"'" in data)
    lines = _count(data, "\n")
    cells = lines * most_cells if most_cells else lines + _count(data, delimiter)
    bounds, firsts = np.empty(cells + 1, np.int64), np.empty(lines + 1, np.int64)
    rows, left_open = cell_loops.find_cells(
        data, len(data), ord(delimiter), quoting, most_cells or cells + 1, bounds, firsts
    )
    # Lists, and tables with tabs, are often written without quoting.
    if left_open >= 0 and delimiter not in "\t\n":
        line = data.count(b"\n", 0, left_open) + 1
        raise InputError("a cell opens with a double quote but does not end with one", file, line)
    widths = np.diff(firsts[: rows + 1]).astype(np.int32)
    format = f"table with {_DELIMITERS.get(delimiter, 'one column')}"
    return Grid(file, data, delimiter, quoting, bounds, firsts[:rows], widths, format=format)


def _count(data: bytes, mark: str) -> int:
    """Several times as fast as `bytes.count`, in pieces that fit the processor's cache."""
    pieces = np.array_split(np.frombuffer(data, np.uint8), len(data) // 250_000 + 1)
    return sum(int(np.count_nonzero(piece == ord(mark))) for piece in pieces)


def parse_grid(data: bytes, file: str) -> Grid:
    """Text whose delimiter is not known."""
    if declared := re.match(rb'"?sep=([\t,;|])"?(?=\r?\n)', data):
        return split(data[declared.end() :], file, declared[1].decode())
    return replace(_cut(data, file, _detect_delimiter(data)), text=data)


def rival_delimiters(grid: Grid) -> list[str]:
    """The others that could be meant.

    One that nearly every line has gives way only to another such, and a tab to none.
    """
    if grid.text is None:
        return []
    lines = _sample_lines(grid.text)
    shares = {mark: sum(mark.encode() in own for own in lines) / len(lines) for mark in _DELIMITERS}
    taken = next((mark for mark, name in _DELIMITERS.items() if grid.format.endswith(name)), "\t")
    others = [mark for mark in _DELIMITERS if mark != taken]
    if shares[taken] < _NEARLY_ALL or taken == " ":
        return [mark for mark in others if mark.encode() in grid.text]
    regular = [mark for mark in others if shares[mark] >= _NEARLY_ALL and mark.encode() in lines[0]]
    return [] if taken == "\t" else regular


def cut_otherwise(grid: Grid) -> list[Grid]:
    grids = []
    for delimiter in rival_delimiters(grid):
        with suppress(InputError):
            grids.append(_cut(grid.text or b"", grid.file, delimiter))
    return grids


def _cut(data: bytes, file: str, delimiter: str) -> Grid:
    if delimiter != " ":
        return split(data, file, delimiter)
    return replace(split(_spaces_to_tabs(data), file, "\t"), format="table with spaces")


def grid_of(rows: Iterable[Iterable[object]], name: str, headed: bool | None = None) -> Grid:
    """The cells of a sheet, frame or mapping."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(cell_text, r) for r in rows)
    grid = split(text.getvalue().encode(errors="replace"), name, "\t")
    return replace(grid, headed=headed, format="Python object")


def cell_text(value: object) -> str:
    if isinstance(value, float):
        # Whole numbers turn into floats in a column that has gaps.
        return "" if value != value else str(int(value) if value.is_integer() else value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    return re.sub(r"[\t\r\n]+", " ", str(value))


def _sample_lines(data: bytes) -> list[bytes]:
    lines = _QUOTED.sub(b"q", data[:_SAMPLE_BYTES]).splitlines()[:_SAMPLE_LINES]
    lines = [line for line in lines if line.strip()]
    return [line for line in lines if not line.startswith(b"#")] or lines or [b""]


def _detect_delimiter(data: bytes) -> str:
    lines = _sample_lines(data)

    def share(pattern: bytes) -> float:
        return sum(re.search(pattern, line) is not None for line in lines) / len(lines)

    if share(rb"\S *\t") > 0.5 or share(rb"\S *\t+ *\S") >= share(rb"[,;|]") > 0:
        return "\t"
    if share(rb"^[^\s,;]+ +" + _LINEAGE_START) > 0.5:
        return " "
    for candidates in (",;", "|"):
        if found := [mark for mark in candidates if share(re.escape(mark.encode())) > 0.5]:
            return max(found, key=lambda mark: _regularity(mark.encode(), lines))
    return " " if share(rb"\S +\S") > 0.5 and not share(rb"\t") else _commonest("\t,;", lines)


def _regularity(mark: bytes, lines: list[bytes]) -> tuple[int, int, int]:
    """A delimiter is in every line, as often in each, and comes before marks inside cells."""
    counts = [line.count(mark) for line in lines if mark in line]
    earliness = -sum(line.find(mark) for line in lines if mark in line)
    return len(counts), max(Counter(counts).values()), earliness


def _commonest(marks: str, lines: list[bytes]) -> str:
    return max(marks, key=lambda mark: sum(mark.encode() in line for line in lines))


def _spaces_to_tabs(data: bytes) -> bytes:
    with_lineage, count = re.subn(rb"(?m)^(\S+) +(?=%s.*;)" % _LINEAGE_START, rb"\1\t", data)
    if count:  # shorter lineages, such as `Unassigned`, are set off in the same way
        return re.sub(rb"(?m)^(\S+) +(?!.*\t)", rb"\1\t", with_lineage)
    data = re.sub(rb"(?m)^ +", b"", data)
    return re.sub(rb'("[^"\n]*")| +', lambda match: match[1] or b"\t", data)
