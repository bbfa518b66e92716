"""The sheet, and the separator, with which a table names the most leaves."""

import numpy as np

from taxcord.model.messages import examples, note, warn
from taxcord.model.rank_names import plain
from taxcord.read.matching import Keys
from taxcord.read.tables.grid import Grid
from taxcord.read.tables.table import LINEAGE_HEADING, SAMPLE_ROWS, TAXID_HEADING, rank_of_heading

_MOST_COLUMNS = 200  # looked at for names
_TOP_ROWS = 20


def choose_sheet(sheets: list[Grid], leaves: Keys) -> tuple[Grid, bool]:
    """The sheet, and whether it was chosen from among equals.

    A sheet of counts or samples may name all leaves too, so headings of taxa count first.
    """
    counts = [_most_found(sheet, leaves) for sheet in sheets]
    if not any(counts):
        counts = [_most_found(sheet, leaves, "genus") for sheet in sheets]
    scores = [
        (2 * count >= max(counts) and _speaks_of_taxa(sheet), count)
        for sheet, count in zip(sheets, counts, strict=True)
    ]
    return sheets[scores.index(max(scores))], scores.count(max(scores)) > 1


def tell_sheet(sheet: Grid, sheets: list[Grid], among_equals: bool) -> None:
    if others := [str(other.sheet) for other in sheets if other is not sheet]:
        (warn if among_equals else note)(
            f"{sheet.file}: using sheet {sheet.sheet!r}; "
            f"--sheet chooses {examples(others, len(others))}"
        )


def seems_to_match(grid: Grid, leaves: Keys) -> bool:
    """Whether some rows of a large table already show that it is cut rightly."""
    sample = grid.take(slice(None, None, len(grid) // SAMPLE_ROWS + 1))
    sample = sample.take(sample.widths > 1)
    columns = range(min(int(sample.widths.max(initial=0)), _MOST_COLUMNS))
    return len(grid) > SAMPLE_ROWS and any(leaves.count_held(sample.column(n)) for n in columns)


def choose_separator(grids: list[Grid], leaves: Keys) -> Grid:
    counts = [_most_found(grid, leaves) for grid in grids]
    return grids[counts.index(max(counts))]


def _most_found(grid: Grid, leaves: Keys, rank: str | None = None) -> int:
    grid, most = grid.take(grid.widths > 1), 0
    for column in range(min(int(grid.widths.max(initial=0)), _MOST_COLUMNS)):
        most = max(most, int(np.count_nonzero(leaves.rows_by(rank, grid.column(column)) >= 0)))
        if most == len(leaves.texts):
            break
    return most


def _speaks_of_taxa(sheet: Grid) -> bool:
    return any(
        rank_of_heading(cell) not in (None, "strain")
        or LINEAGE_HEADING.fullmatch(plain(cell))
        or TAXID_HEADING.fullmatch(plain(cell))
        for row in range(min(len(sheet), _TOP_ROWS))
        for cell in sheet.row(row)[:_MOST_COLUMNS]
        if len(cell) < 40
    )
