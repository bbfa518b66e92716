"""Tab-separated tables that a spreadsheet opens as text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import IO

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MAY_NEED_CARE = re.compile(f"^[' {re.escape(''.join(_FORMULA_STARTS))}]|[\"\t\r\n]")


def format_tsv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Numbers stay numbers, None is an empty cell, and booleans are `yes` and `no`."""
    write_tsv(text := io.StringIO(), header, rows)
    return text.getvalue()


def write_tsv(stream: IO[str], header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def format_columns(header: Sequence[str], columns: Iterable[Iterable[str]]) -> str:
    """Much faster than `format_tsv`, for columns whose cells come from `spell_cells`."""
    lines = map("\t".join, zip(*columns, strict=True))
    return "\n".join(chain(["\t".join(spell_cells(header))], lines, [""]))


def spell_cells(texts: Iterable[str]) -> list[str]:
    """Each text as `format_tsv` writes it in a row of several cells."""
    return [format_tsv([text], ())[:-1] if _MAY_NEED_CARE.search(text) else text for text in texts]


def _cell(value: object) -> object:
    if isinstance(value, str):
        # An apostrophe keeps a name from running as a formula. The table reader takes it off
        # again, so names that already look guarded get one more.
        return "'" + value if value.lstrip("' ").startswith(_FORMULA_STARTS) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value
