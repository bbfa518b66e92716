"""Where a table's header is. Above it there may be titles and comments, and it may be missing."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from taxcord.model.rank_names import plain
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys
from taxcord.read.tables.grid import Grid
from taxcord.read.tables.table import NAME_HEADING, Top, is_heading

_TOP_ROWS = 50


def find_top(grid: Grid, leaves: Keys, named: Sequence[str], literal: bool) -> Top:
    """`named` are headings that the user has spoken of."""
    if grid.headed is not None:
        return Top(0 if grid.headed else None, 1)
    rows = {n: grid.row(n) for n in range(min(len(grid), _TOP_ROWS))}
    rows = {n: cells for n, cells in rows.items() if any(cells) and cells[0] != "#q2:types"}
    scores: dict[int, tuple[int, int]] = {}
    for n, cells in rows.items():
        # A word that the next row has in the same place is a value, as RDP's `genus` is.
        below = grid.row(n + 1) if n + 1 < len(grid) else []
        words = [cell for cell, under in zip_longest(cells, below) if cell and cell != under]
        score = sum(is_heading(word) or (word in named and not word.isdecimal()) for word in words)
        if (scores or score < 2) and _holds_leaf(cells if scores else cells[:1], leaves):
            break
        clear = score > 1 or NAME_HEADING.fullmatch(plain(cells[0]))
        if score and len(cells) > 1 and (clear or not _looks_like_data(grid, n, cells)):
            scores[n] = (score, sum(map(bool, cells)))
    if scores:
        best = max(scores, key=scores.__getitem__)
        return Top(best, best + 1)
    comment = None
    for n, cells in rows.items():
        if _holds_leaf(cells, leaves):
            break
        if cells[0].startswith("#"):
            comment = n
        elif sum(map(bool, cells)) > 1 or (not cells[0] and len(cells) == 2):
            if (literal and len(cells) > 2) or not _looks_like_data(grid, n, cells):
                return Top(n, n + 1)
            break
    else:
        return Top(None, 0)
    headed = comment is not None and sum(map(bool, rows[comment])) == len(cells) > 1
    return Top(comment if headed else None, n)


def _holds_leaf(cells: list[str], leaves: Keys) -> bool:
    return leaves.count_held(Texts.of(cells)) > 0


def _looks_like_data(grid: Grid, row: int, cells: list[str]) -> bool:
    """Headings are words that do not come again in their columns."""
    if any(re.search(r"^-?[\d.,]+$|[;|].*[;|]|\w;\s*\w|^[a-z]__", cell) for cell in cells[1:]):
        return True
    below = grid.take(slice(row + 1, row + 100_000))
    if all(re.fullmatch(r"\S*\d", name) for name in [cells[0], *below.take(slice(1)).column(0)]):
        return True  # SGB1 above SGB2
    names = Texts.of(cells[:1]).find(below.column(0))
    return any(
        cell and ((Texts.of([cell]).find(below.column(column)) >= 0) & (names < 0)).any()
        for column, cell in enumerate(cells[1:10], 1)
    )
