"""From the filled cells of sheets to grids."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import groupby

from taxcord.model.errors import InputError
from taxcord.model.messages import examples
from taxcord.read.tables.grid import Grid, grid_of
from taxcord.read.tables.table import is_heading

_MOST_ROWS = 1 << 20  # Excel's own limit
_MOST_CELLS = 100_000_000

Rows = dict[int, dict[int, object]]  # the filled cells, by row and column, from 1


def check_title(sheet: str | None, titles: Collection[str], file: str) -> None:
    if sheet is not None and sheet not in titles:
        raise InputError(f"has no sheet {sheet!r}; it has {examples(titles, len(titles))}", file)


def as_grids(sheets: Mapping[str, Rows], file: str, format: str, least_columns: int) -> list[Grid]:
    """Those sheets that hold a table."""
    grids = [
        replace(_as_grid(rows, file, title), format=format, sheet=title)
        for title, rows in sheets.items()
        if any(len(cells) >= least_columns for cells in rows.values())
    ]
    if not grids:
        raise InputError("holds no table of two columns or more", file)
    return grids


def without_notes(rows: Rows) -> Rows:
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


def _as_grid(rows: Rows, file: str, title: str) -> Grid:
    """Blank rows stay, so that a line of the grid is that row of the sheet."""
    if max(rows) > _MOST_ROWS or sum(map(max, rows.values())) > _MOST_CELLS:
        raise InputError(f"sheet {title!r} is too large; save it as CSV", file)
    lines = (
        map(rows[number].get, range(1, max(rows[number]) + 1)) if number in rows else ()
        for number in range(1, max(rows) + 1)
    )
    return grid_of(lines, file)
