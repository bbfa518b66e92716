"""Rows of unequal depth, in which each taxon states its rank, so that no column is one rank.

RDP Classifier   a1 <tab> <tab> Bacteria <tab> domain <tab> 1.0 <tab> Bacillota <tab> phylum ...
CAT              a1 <tab> ... <tab> Bacteria (superkingdom): 1.00 <tab> Bacillota (phylum): 0.9
"""

from collections.abc import Sequence
from dataclasses import replace

from taxcord.read.lineages.pairs import cells_as_pairs
from taxcord.read.tables.grid import Grid, grid_of

_SAMPLE_ROWS = 30
_MOST_CELLS = 600


def as_lineage_table(grid: Grid) -> Grid | None:
    """The same rows as a name and a lineage `taxon;rank;taxon;rank`, if they are of this kind."""
    if not 3 < grid.widths.max(initial=0) <= _MOST_CELLS:
        return None
    rows = [grid.row(row) for row in range(0, len(grid), len(grid) // _SAMPLE_ROWS + 1)]
    found = [cells_as_pairs(row[1:]) for row in rows if any(row) and not row[0].startswith("#")]
    if 2 * sum(len(pairs) > 1 for pairs in found) <= len(found) or _has_fixed_ranks(grid, found):
        return None
    columns = [grid.column(column) for column in range(int(grid.widths.max()))]
    lineages = (
        (name, ";".join(f"{taxon};{rank}" for taxon, rank in cells_as_pairs(cells)))
        for name, *cells in zip(*columns, strict=True)
    )
    return replace(grid_of(lineages, grid.file), format="taxa with their ranks", sheet=grid.sheet)


def _has_fixed_ranks(grid: Grid, sample: Sequence[list[tuple[str, str]]]) -> bool:
    """RDP's `fixrank` output is a plain table, with the headings between its columns."""
    ranks = {rank for pairs in sample for _, rank in pairs}
    headings = [n for n, cell in enumerate(grid.row(0)) if cell in ranks]
    return len(headings) == len(ranks) and all(
        len(set(cells.take(cells.factorize()[1]))) == 1 for cells in map(grid.column, headings)
    )
