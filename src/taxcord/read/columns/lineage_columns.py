"""Columns of lineage strings."""

import re

from taxcord.model.rank_names import plain, standard_rank
from taxcord.read.lineages import strings
from taxcord.read.lineages.ranks import sample_of
from taxcord.read.tables.table import LINEAGE_HEADING, Table

_PLAIN_HEADING = re.compile(r"(consensus_?)?(taxonomy|lineage|classification|taxon|tax)")
_NAME = re.compile(r"([^;,|\s()]+)(?:\s?\([\d.%]+\))?")
_TAXIDS = re.compile(r"1(;\d+\*?)*;?")


def separator_in(table: Table, column: int) -> str | None:
    alone = not table.header and len(table.headings) == 2
    expected = alone or _is_headed(table, column)
    return strings.separator_of(sample_of(table.sample(column)), expected)


def find_lineages(table: Table, columns: list[int]) -> list[int]:
    """Those with a lineage's heading or prefixes, or failing that, any that look like lineages."""
    separators = {column: separator_in(table, column) for column in columns}
    found = [column for column in columns if separators[column]]
    found = [column for column in found if not standard_rank(table.headings[column])]
    found = [column for column in found if not holds_taxid_paths(table, column)]
    clear = [
        column
        for column in found
        if _is_headed(table, column) or "__" in "".join(sample_of(table.sample(column)))
    ]
    return clear or [column for column in found if separators[column] == ";"] or found


def main_lineages(table: Table, columns: list[int]) -> list[int]:
    """GTDB-Tk's `classification` is the genome's own; `fastani_taxonomy` is that of a neighbor."""
    main = [c for c in columns if _PLAIN_HEADING.fullmatch(plain(table.headings[c]))] or columns
    # A classifier may give each lineage again, cut off where the user no longer trusts it.
    return [c for c in main if all(_is_start_of(table, c, n) for n in main if n != c)][-1:] or main


def _is_start_of(table: Table, column: int, other: int) -> bool:
    rows = table.body.take(slice(None, None, len(table.body) // 200 + 1))
    sides = ([_NAME.findall(cell) for cell in rows.column(n)] for n in (column, other))
    fits = [short == full[: len(short)] for short, full in zip(*sides, strict=True)]
    # Without headings these are hardly two taxonomies, but `export` may have changed one.
    return all(fits) if table.header else 4 * sum(fits) >= 3 * len(fits)


def holds_taxid_paths(table: Table, column: int) -> bool:
    """As CAT writes them, from the root: 1;131567;2."""
    sample = sample_of(table.sample(column))
    return all(map(_TAXIDS.fullmatch, sample)) and any(cell.count(";") > 1 for cell in sample)


def _is_headed(table: Table, column: int) -> bool:
    return LINEAGE_HEADING.fullmatch(plain(table.headings[column])) is not None
