"""Which columns of a table hold the taxonomy: ranks, lineage strings or taxids."""

import re
from collections.abc import Sequence
from dataclasses import replace

from taxcord.model.errors import InputError
from taxcord.model.messages import examples, note, warn
from taxcord.model.taxonomy import Rank
from taxcord.read.limits import MAX_RANKS
from taxcord.read.lineages import strings
from taxcord.read.lineages.levels import name_levels
from taxcord.read.lineages.rank_names import (
    LOOSE_RANKS,
    decorated_rank,
    is_rank,
    plain,
    standard_rank,
)
from taxcord.read.lineages.rank_order import are_nested, general_first
from taxcord.read.lineages.ranks import mostly_numbers
from taxcord.read.options import ReadOptions
from taxcord.read.tables.column_ranks import literal_rank, tidy_rank
from taxcord.read.tables.table import LINEAGE_HEADING, TAXID_HEADING, Table

_REMARKS = re.compile(r"(^|_)(notes?|remarks?|comments?|description|date|accession|source)($|_)")


def read_ranks(table: Table, name_column: int, options: ReadOptions) -> list[Rank]:
    """The table's ranks, from general to specific."""
    others = [column for column in range(len(table.headings)) if column != name_column]
    chosen = [table.locate(name, "--column") for name in options.columns]
    if options.literal:
        others = others[name_column:] or others
    if not chosen and not (options.literal and table.header):
        others = [column for column in others if table.body.has_text(column)]
    if not chosen and not others:
        raise InputError(
            "has names but no taxonomy; columns are separated by tabs, commas or semicolons",
            table.file,
        )
    if options.literal and not _is_lineage_file(table, chosen or others):
        return [literal_rank(table, column) for column in _checked(table, chosen or others)]
    if len(chosen) == 1 and (ranks := _lineage_ranks(table, chosen[0], options)):
        return ranks
    if chosen:
        return general_first(
            [tidy_rank(table, column) for column in _checked(table, chosen)], by_data=False
        )
    return _guess_ranks(table, others, options)


def _is_lineage_file(table: Table, columns: list[int]) -> bool:
    if len(columns) > 1 or is_rank(table.headings[columns[0]]):
        return False
    return strings.separator_of(strings.sample_of(table.sample(columns[0]))) is not None


def _guess_ranks(table: Table, columns: list[int], options: ReadOptions) -> list[Rank]:
    columns = [column for column in columns if not table.counts_rows(column)] or columns
    strings = _lineage_columns(table, columns)
    named = _rank_columns(table, [column for column in columns if column not in strings])
    if len(named) > 1 or (named and not strings):
        _note_unused(table, columns, list(named))
        ranks = [tidy_rank(table, column, named[column]) for column in _checked(table, [*named])]
        return general_first(ranks, by_data=True)
    if len(strings) > 1:
        raise choose_among(table, strings, "several columns hold lineages")
    if strings:
        if table.header and len(columns) > 2:
            note(f"{table.file}: reading lineages from column {table.headings[strings[0]]!r}")
        return _lineage_ranks(table, strings[0], options)
    return _unnamed_ranks(table, columns, options)


def _separator(table: Table, column: int) -> str | None:
    alone = not table.header and len(table.headings) == 2
    expected = alone or LINEAGE_HEADING.fullmatch(plain(table.headings[column]))
    return strings.separator_of(strings.sample_of(table.sample(column)), bool(expected))


def _lineage_columns(table: Table, columns: list[int]) -> list[int]:
    """Those with a lineage's heading or prefixes, or failing that, any that look like lineages."""
    separators = {column: _separator(table, column) for column in columns}
    found = [column for column in columns if separators[column]]
    found = [column for column in found if not standard_rank(table.headings[column])]
    clear = [
        column
        for column in found
        if LINEAGE_HEADING.fullmatch(plain(table.headings[column]))
        or "__" in "".join(strings.sample_of(table.sample(column)))
    ]
    return clear or [column for column in found if separators[column] == ";"] or found


def _lineage_ranks(table: Table, column: int, options: ReadOptions) -> list[Rank]:
    separator = _separator(table, column)
    if separator is None:
        return []
    cells = table.body.column(column)
    return strings.parse_lineages(cells, separator, table.file, bool(options.rank_names))


def _rank_columns(table: Table, columns: list[int]) -> dict[int, str]:
    """The columns whose headings name ranks, each with the name that its rank gets."""
    headings = table.headings
    groups: dict[str, dict[int, str]] = {"*": {}}
    for column in columns:
        if is_rank(headings[column]):
            groups["*"][column] = headings[column]
        elif (found := decorated_rank(headings[column])) and not _is_numeric(table, column):
            groups.setdefault(found[1], {})[column] = found[0]
    exact = groups.pop("*")
    numeric = [column for column in exact if _is_numeric(table, column)]
    for column in list(exact):
        rank = standard_rank(headings[column])
        beside_ranks = column - 1 in exact and (column + 1 in exact or rank == "strain")
        if (rank in LOOSE_RANKS and rank != "division" and not beside_ranks and len(exact) > 1) or (
            column in numeric and rank in ("order", "class") and len(numeric) == 1 < len(exact)
        ):
            del exact[column]
    most = max(map(len, groups.values()), default=0)
    if len(exact) > 1 or most < 2:
        return exact
    best = [group for group in groups.values() if len(group) == most]
    if len(best) > 1 or exact:
        rivals = [*exact, *(column for group in best for column in group)]
        raise choose_among(table, rivals, "holds several sets of ranks")
    return best[0]


def _is_numeric(table: Table, column: int) -> bool:
    return mostly_numbers(table.sample(column))


def _unnamed_ranks(table: Table, columns: list[int], options: ReadOptions) -> list[Rank]:
    """Columns with headings of the user's own, or none, are ranks if each refines another."""
    taxids = [c for c in columns if TAXID_HEADING.fullmatch(plain(table.headings[c]))]
    if taxids:
        raise InputError(
            f"column {table.headings[taxids[0]]!r} holds taxids: give --taxdump to look them up, "
            "or --column to name a column of taxa",
            table.file,
        )
    worded = [column for column in columns if not _is_numeric(table, column)]
    if len(columns) == 1 and not worded:
        warn(f"{table.file}: taking the numbers for taxa of one rank; taxids need --taxdump")
    likely = [column for column in worded if not _REMARKS.search(plain(table.headings[column]))]
    used = _checked(table, columns if table.body.from_mapping else likely or worded or columns)
    ranks = general_first([tidy_rank(table, column) for column in used], by_data=True)
    nested = are_nested(ranks)
    if not table.body.from_mapping and not (
        nested and (worded or len(used) == 1 or not table.header)
    ):
        raise choose_among(table, columns, "cannot tell which columns are ranks")
    _note_unused(table, columns, used)
    if table.header and len(ranks) > 1:
        order = ", ".join(rank.name for rank in ranks)
        note(f"{table.file}: taking for ranks, from general to specific: {order}")
    if table.header or options.rank_names or not ranks[0].name.startswith("level_"):
        return ranks
    ranks = [replace(rank, name=f"level_{n + 1}") for n, rank in enumerate(ranks)]
    return name_levels(ranks, table.file)


def _checked(table: Table, columns: list[int]) -> list[int]:
    if len(columns) > MAX_RANKS:
        raise choose_among(table, columns, f"has more than {MAX_RANKS} columns of taxa")
    seen: dict[str, int] = {}
    for column in columns:
        heading = table.headings[column]
        if (first := seen.setdefault(heading.casefold(), column)) != column:
            raise InputError(
                f"columns {first + 1} and {column + 1} are both called {heading!r}; "
                "choose columns by number with --column",
                table.file,
            )
    return columns


def _note_unused(table: Table, columns: Sequence[int], used: Sequence[int]) -> None:
    if unused := [table.headings[column] for column in columns if column not in used]:
        note(
            f"{table.file}: not taken for ranks: {examples(unused, len(unused))} "
            "(--column chooses the columns)"
        )


def choose_among(table: Table, columns: Sequence[int], cause: str) -> InputError:
    choices = examples((table.headings[column] for column in columns), len(columns), 40)
    return InputError(f"{cause}; choose with --column from {choices}", table.file)
