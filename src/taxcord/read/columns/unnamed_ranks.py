"""Columns with headings of the user's own, or none, are ranks if each refines another."""

import re
from collections.abc import Sequence
from dataclasses import replace

from taxcord.model.errors import InputError
from taxcord.model.messages import examples, note, warn
from taxcord.model.origin import WrittenRank
from taxcord.model.rank_names import plain
from taxcord.model.taxonomy import Rank
from taxcord.read.columns.agreement import Agreement
from taxcord.read.columns.column_ranks import choose_among, tidy_ranks
from taxcord.read.columns.headings import PLACES, REMARKS, SOMETHING_ELSE
from taxcord.read.columns.lineage_columns import holds_taxid_paths
from taxcord.read.columns.nesting import Nesting
from taxcord.read.lineages.levels import name_levels
from taxcord.read.lineages.ranks import is_copy, mostly, mostly_numbers
from taxcord.read.tables.table import LINEAGE_HEADING, TAXID_HEADING, Table

_NAME = re.compile(r"\W*[A-Z]?[a-z]+(?:[ _][a-z]|$)")
_LEAST_CODES = 6


def read_unnamed(
    table: Table, columns: list[int], left: dict[int, str], agreement: Agreement, named: bool
) -> list[WrittenRank]:
    """`named` tells that the user has names for the ranks, so that none need be guessed."""
    used = _candidates(table, columns, left)
    written = tidy_ranks(table, used)
    nesting = Nesting([found.rank for found in written])
    idle = {} if table.header or table.body.from_mapping or named else _idle(nesting.ranks)
    left.update({used[n]: why for n, why in idle.items()})
    order = nesting.general_first([n for n in range(len(used)) if n not in idle] or [0])
    if not table.body.from_mapping and not nesting.is_chain(order):
        order = nesting.general_first([n for n in order if agreement.holds_for([written[n].rank])])
        if not order or not nesting.is_chain(order):
            raise choose_among(table, columns, "cannot tell which columns are ranks")
        crossing = [column for n, column in enumerate(used) if n not in (*order, *idle)]
        left.update(dict.fromkeys(crossing, "neither nests nor follows the tree"))
        warn(f"{table.file}: its columns do not nest; taking those that follow the tree")
    written = [written[n] for n in order]
    if table.header and (len(written) > 1 or len(used) > 1):
        names = ", ".join(found.rank.name for found in written)
        note(f"{table.file}: taking for ranks, from general to specific: {names}")
    if table.header or named or not written[0].rank.name.startswith("level_"):
        return written
    ranks = [replace(found.rank, name=f"level_{n + 1}") for n, found in enumerate(written)]
    ranks = name_levels(ranks, table.file)
    return [replace(found, rank=rank) for found, rank in zip(written, ranks, strict=True)]


def _idle(ranks: Sequence[Rank]) -> dict[int, str]:
    """Codes that differ in each row nest with anything, and so does a rank that comes again."""
    idle = {}
    for n, rank in enumerate(ranks):
        names = rank.taxon_names
        if len(names) == rank.sizes().sum() >= _LEAST_CODES and not mostly(_NAME.match, names):
            idle[n] = "differs in each row"
        elif any(is_copy(rank, k) and not is_copy(rank, ranks[n + 1]) for k in ranks[n + 2 :]):
            idle[n] = "repeats a rank"
    return idle


def _candidates(table: Table, columns: list[int], left: dict[int, str]) -> list[int]:
    headings = table.headings
    for column in columns:
        if TAXID_HEADING.fullmatch(plain(headings[column])) or holds_taxid_paths(table, column):
            raise InputError(
                f"column {headings[column]!r} holds taxids: give --taxdump to look them up, "
                "or --column to name a column of taxa",
                table.file,
            )
    free = [column for column in columns if column not in left]
    worded = [column for column in free if not mostly_numbers(table.sample(column))]
    doubted = [c for c in columns if left.get(c) in (SOMETHING_ELSE, PLACES, REMARKS)]
    if table.body.from_mapping or (len(free + doubted) == 1 == len(doubted)):
        used = sorted(free + doubted)
    elif worded:
        used = [column for column in worded if table.has_heading(column)] or worded
    elif {left[column] for column in doubted} - {REMARKS} == {SOMETHING_ELSE}:
        used = [column for column in doubted if left[column] == SOMETHING_ELSE]
        shown = examples((headings[column] for column in used), len(used))
        warn(f"{table.file}: taking {shown} for ranks, as no other column holds taxa")
    elif doubted or (len(free) > 1 and table.header):
        raise choose_among(table, columns, "cannot tell which columns are ranks")
    else:
        used = free
    empty = [c for c in left if c not in columns and LINEAGE_HEADING.fullmatch(plain(headings[c]))]
    if not used or (empty and not worded):
        reasons = "; ".join(f"{headings[column]!r} {left[column]}" for column in sorted(left)[:5])
        raise InputError(f"has names but no taxonomy: {reasons}", table.file)
    if len(used) == 1 and mostly_numbers(table.sample(used[0])):
        warn(f"{table.file}: taking the numbers for taxa of one rank; taxids need --taxdump")
    for column in used:
        left.pop(column, None)
    return used
