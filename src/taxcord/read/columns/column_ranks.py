"""Columns of a table as ranks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from taxcord.model.errors import InputError
from taxcord.model.messages import examples
from taxcord.model.origin import WrittenRank
from taxcord.model.rank_names import LOOSE_RANKS, is_rank, rank_of_prefix, standard_rank
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.limits import MAX_RANKS
from taxcord.read.lineages import strings
from taxcord.read.lineages.placeholders import without_placeholders
from taxcord.read.lineages.ranks import keep_taxa, rename_taxa, sample_of
from taxcord.read.tables.table import Table

# mothur's, and CAT's, which also stars a name that is only a suggestion
_SCORE = re.compile(r"\s*(?:\((?:\d\d\d?|\d+\.\d+)%?\)|\*?:\s*[01]\.\d+)$")


def literal_ranks(table: Table, columns: Sequence[int]) -> list[WrittenRank]:
    _refuse_namesakes(table, columns)
    ranks = []
    for column, (codes, cells) in zip(columns, table.distinct(columns), strict=True):
        name = table.headings[column]
        if not table.header:
            name = "color" if len(table.headings) == 2 else f"level_{column}"
        rank = keep_taxa(Rank(name, codes, cells), cells.filled)
        if name == "color":  # rppr's color file marks a leaf without a color with a dash
            rank = keep_taxa(rank, Texts.of(["-"]).find(rank.taxon_names) < 0)
        ranks.append(WrittenRank(rank, column))
    return ranks


def tidy_ranks(
    table: Table, columns: Sequence[int], names: Mapping[int, str] = {}
) -> list[WrittenRank]:
    """Columns without rank prefixes and confidences, or the 0 that stands for no taxon."""
    return [
        _tidy(replace(written.rank, name=names.get(column, written.rank.name)), column)
        for column, written in zip(columns, literal_ranks(table, columns), strict=True)
    ]


def _tidy(rank: Rank, column: int) -> WrittenRank:
    if is_rank(rank.name) and standard_rank(rank.name) not in LOOSE_RANKS and _is_scored(rank):
        rank = rename_taxa(rank, Texts.of(_SCORE.sub("", name) for name in rank.taxon_names))
    prefixes, names = strings.split_prefixes(rank.taxon_names)
    prefix = ""
    if prefixes.filled.any():
        codes, firsts = prefixes.factorize()
        letters = {prefix.rstrip("_") for prefix in prefixes.take(firsts)} - {""}
        if len(letters) <= 1 or is_rank(rank.name):
            prefix = prefixes[firsts[np.bincount(codes, rank.sizes()).argmax()]]
            rank = rename_taxa(rank, names)
        if len(letters) == 1 and not standard_rank(rank.name):
            known = standard_rank(rank_of_prefix(letters.pop()))
            rank = replace(rank, name=known or rank.name)
    if standard_rank(rank.name):  # among taxids, and where a spreadsheet has looked up a blank
        rank = keep_taxa(rank, rank.taxon_names.numbers() != 0)
    return WrittenRank(rank, column, prefix)


def _is_scored(rank: Rank) -> bool:
    """Whether most taxa have a confidence. Placeholders seldom do."""
    sample = sample_of(rank.taxon_names)
    bare = Texts.of(cell for cell in sample if not _SCORE.search(cell))
    if len(bare) == len(sample):
        return False
    named = without_placeholders(Rank("", np.zeros(0, np.int32), bare))
    return len(sample) - len(bare) > len(named.taxon_names)


def _refuse_namesakes(table: Table, columns: Sequence[int]) -> None:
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


def choose_among(table: Table, columns: Sequence[int], cause: str) -> InputError:
    choices = examples((table.headings[column] for column in columns), len(columns), 40)
    cells = ("".join(sample_of(table.sample(column))[:1]) for column in columns)
    shown = examples((cell[:60] for cell in cells), len(columns), 8)
    cause += f"; choose with --column from {choices}, which hold {shown}"
    return InputError(cause, table.file)
