"""rppr's tables. Programs read them, so no cell is altered to guard it from a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

Row = Sequence[object]


def format_csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def format_padded(rows: Iterable[Row]) -> str:
    """Right-aligned columns, two spaces apart."""
    cells = [list(map(str, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)) + "\n" for row in cells)
