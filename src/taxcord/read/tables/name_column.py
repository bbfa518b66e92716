"""Which column of a table names the leaves."""

from dataclasses import replace

import numpy as np

from taxcord.model.messages import counted, warn
from taxcord.model.texts import Texts
from taxcord.read.lineages.rank_names import plain
from taxcord.read.matching import Keys
from taxcord.read.tables.table import NAME_HEADING, Table


def find_name_column(table: Table, leaves: Keys) -> int | None:
    """The column in which most leaves are found, if any are."""
    columns = sorted(range(len(table.headings)), key=table.counts_rows)
    if (headed := _rival_by_heading(table, columns[0], leaves)) is not None:
        return headed
    sample = table.sample(columns[0])
    if 2 * leaves.count_held(sample) > len(sample):
        return columns[0]
    # A few matches in another column are more likely chance, as between numbers.
    enough, best, most = min(len(leaves.texts), len(table.body)) / 2, None, 0
    for column in columns:
        count = leaves.count_in(table.body.column(column))
        if column == columns[0] and count >= enough:
            return column
        if count > most and (column == columns[0] or count >= enough):
            if table.counts_rows(column) and any(
                NAME_HEADING.fullmatch(plain(heading)) for heading in table.headings
            ):
                continue
            best, most = column, count
    return best


def _rival_by_heading(table: Table, first: int, leaves: Keys) -> int | None:
    """Numbers match by chance, so they yield to a column headed as names that matches as well."""
    headed = [n for n, text in enumerate(table.headings) if NAME_HEADING.fullmatch(plain(text))]
    if not headed or first in headed or not np.isfinite(table.sample(first).numbers()).all():
        return None
    least = max(1, leaves.count_in(table.body.column(first)))
    return next((n for n in headed if leaves.count_in(table.body.column(n)) >= least), None)


def named_rows(table: Table, name_column: int) -> tuple[Table, Texts]:
    """The table without the rows that have no name, and the names."""
    names = table.body.column(name_column)
    nameless = np.flatnonzero(~names.filled)
    if len(nameless) in (0, len(names)):
        return table, names
    warn(
        f"{table.file}, line {table.body.line(nameless[0])}: left out "
        f"{counted(len(nameless), 'row')} with no name"
    )
    return replace(table, body=table.body.take(names.filled)), names.take(names.filled)
