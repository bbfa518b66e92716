"""Which column of a table names the leaves."""

import re
from dataclasses import replace

import numpy as np

from taxcord.model.errors import InputError
from taxcord.model.messages import counted, warn
from taxcord.model.rank_names import plain
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import mostly, mostly_numbers, sample_of
from taxcord.read.matching import Keys, match_fields
from taxcord.read.matching.keys import count_found
from taxcord.read.tables.table import NAME_HEADING, SAMPLE_ROWS, Table, rank_of_heading

_MOST_COLUMNS = 50
_EPITHET = re.compile(r"[a-z-]{3,}")


def find_name_column(table: Table, leaves: Keys) -> int | None:
    """The column in which most leaves are found, if any are. Of equals, the first."""
    columns = sorted(range(len(table.headings)), key=table.counts_rows)
    if (headed := _rival_by_heading(table, columns[0], leaves)) is not None:
        return headed
    body, first = table.body, columns[0]
    if 2 * len(leaves.texts) > len(body) > SAMPLE_ROWS:  # a sample spares a look at every row
        held = [leaves.count_held(table.sample(column)) for column in columns]
        if held[0] == max(held) > len(table.sample(first)) / 2:
            return first
    rows = leaves.rows_in(table.column(first))
    possible, most = min(len(leaves.texts), len(body)), count_found(rows, len(body))
    best = first if most else None
    # If these rows are half of the leaves, a better column would name leaves in some of them too.
    found = np.unique(rows[rows >= 0])
    probe = body.take(found[:: most // 100 + 1]) if 2 * most > possible else None
    for column in columns[1:]:
        if most < possible and (probe is None or leaves.count_held(probe.column(column))):
            count = leaves.count_in(body.column(column))
            if count > most and not _by_chance(table, column, count / possible):
                best, most = column, count
    return best


def _by_chance(table: Table, column: int, share: float) -> bool:
    """A few numbers or taxa may equal the names of leaves, and row numbers may equal them all."""
    if table.counts_rows(column) and any(NAME_HEADING.fullmatch(plain(h)) for h in table.headings):
        return True
    is_other = rank_of_heading(table.headings[column]) or mostly_numbers(table.sample(column))
    return share < 0.5 and bool(is_other)


def _rival_by_heading(table: Table, first: int, leaves: Keys) -> int | None:
    """Numbers match by chance, so they yield to a column headed as names that matches as well."""
    headed = [n for n, text in enumerate(table.headings) if NAME_HEADING.fullmatch(plain(text))]
    if not headed or first in headed or not np.isfinite(table.sample(first).numbers()).all():
        return None
    least = max(1, leaves.count_in(table.body.column(first)))
    return next((n for n in headed if leaves.count_in(table.body.column(n)) >= least), None)


def find_by_fields(table: Table, leaves: Keys) -> int | None:
    """The column in which the fields of the leaves' names tell the most rows apart."""
    nowhere, found = np.full(len(leaves.texts), -1, np.int32), {}
    for column in range(min(len(table.headings), _MOST_COLUMNS)):
        sample = sample_of(table.sample(column))
        is_taxon = (
            rank_of_heading(table.headings[column]) or genus_column(table, column) is not None
        )
        if not is_taxon and 2 * len(set(sample)) > len(sample):
            found[column] = match_fields(leaves.texts, table.column(column), nowhere)
    counts = {column: count_found(rows, len(table.body)) for column, rows in found.items()}
    if not any(counts.values()):
        return None
    best = max(counts, key=counts.__getitem__)
    for rival, rows in found.items():
        differing = np.flatnonzero((rows >= 0) & (found[best] >= 0) & (rows != found[best]))
        if 10 * counts[rival] >= 9 * counts[best] and 2 * len(differing) >= counts[best]:
            readings = " or ".join(
                f"{table.column(column)[row]!r} on line {table.body.line(row)} "
                f"({table.flags_for([column], '--name-column')})"
                for column in (best, rival)
                for row in [int(found[column][differing[0]])]
            )
            raise InputError(f"the leaf {leaves.texts[differing[0]]!r} is {readings}", table.file)
    return best


def genus_column(table: Table, column: int) -> int | None:
    """For a column of bare epithets: that which is headed as the genus, or else the one before."""
    if not mostly(_EPITHET.fullmatch, table.sample(column)):
        return None
    if "genus" in (ranks := [*map(rank_of_heading, table.headings)]):
        return ranks.index("genus")
    return column - 1 if column and mostly(str.istitle, table.sample(column - 1)) else None


def row_names(table: Table, column: int, key_rank: str | None) -> Texts:
    """As the name of a species, an epithet needs the genus of its row."""
    if key_rank != "species" or (genera := genus_column(table, column)) is None:
        return table.column(column)
    pairs = zip(table.column(genera), table.column(column), strict=True)
    return Texts.of(f"{genus} {name}" if name[:1].islower() else name for genus, name in pairs)


def named_rows(table: Table, name_column: int, key_rank: str | None) -> tuple[Table, Texts]:
    """The table without the rows that have no name, and the names."""
    names = row_names(table, name_column, key_rank)
    nameless = np.flatnonzero(~names.filled)
    if len(nameless) in (0, len(names)):
        return table, names
    warn(
        f"{table.file}, line {table.body.line(nameless[0])}: left out "
        f"{counted(len(nameless), 'row')} with no name"
    )
    return replace(table, body=table.body.take(names.filled)), names.take(names.filled)
