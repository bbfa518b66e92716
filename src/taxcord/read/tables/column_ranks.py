"""One column of a table as a rank."""

import re
from dataclasses import replace

from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages import strings
from taxcord.read.lineages.rank_names import (
    LOOSE_RANKS,
    is_rank,
    rank_of_prefix,
    standard_rank,
)
from taxcord.read.lineages.ranks import keep_taxa, mostly_numbers, rank_of_cells, rename_taxa
from taxcord.read.tables.table import Table

_SCORE = re.compile(r" *(?:\((?:\d\d\d?|\d+\.\d+)%?\)|: *[01]\.\d+)$")  # mothur's, and CAT's


def literal_rank(table: Table, column: int) -> Rank:
    name = table.headings[column]
    if not table.header:
        name = "color" if len(table.headings) == 2 else f"level_{column}"
    rank = rank_of_cells(name, table.body.column(column))
    if name == "color":  # rppr's color file marks a leaf without a color with a dash
        return keep_taxa(rank, Texts.of(["-"]).find(rank.taxon_names) < 0)
    return rank


def tidy_rank(table: Table, column: int, name: str | None = None) -> Rank:
    """A column without rank prefixes and confidences, or the 0 that among taxids means none."""
    rank = literal_rank(table, column)
    rank = replace(rank, name=name or rank.name)
    sample = strings.sample_of(rank.taxon_names)
    scored = 2 * sum(bool(_SCORE.search(cell)) for cell in sample) > len(sample)
    if scored and is_rank(rank.name) and standard_rank(rank.name) not in LOOSE_RANKS:
        rank = rename_taxa(rank, Texts.of(_SCORE.sub("", name) for name in rank.taxon_names))
    prefixes, names = strings.split_prefixes(rank.taxon_names)
    if prefixes.filled.any():
        letters = {prefix.rstrip("_") for prefix in prefixes.take(prefixes.factorize()[1])} - {""}
        if len(letters) <= 1 or is_rank(rank.name):
            rank = rename_taxa(rank, names)
        if len(letters) == 1 and not standard_rank(rank.name):
            known = standard_rank(rank_of_prefix(letters.pop()))
            rank = replace(rank, name=known or rank.name)
    if standard_rank(rank.name) and mostly_numbers(rank.taxon_names):
        return keep_taxa(rank, rank.taxon_names.numbers() != 0)
    return rank
