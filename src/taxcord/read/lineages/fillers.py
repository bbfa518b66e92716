"""Gaps in a lineage that a database has filled with the name of a neighboring taxon.

    PR2                 Dinophyceae; Dinophyceae_X; Dinophyceae_XX
    RESCRIPt's SILVA    f__Bacillaceae; g__Bacillaceae
    scripts             Bacillaceae; Family_Bacillaceae, or f_Bacillaceae, or Bacillaceae Family
    MIDORI              class_Crocodylia_1294634; Crocodylia_1294634

A repeated name may be real: GTDB's `f__UBA184; g__UBA184`, the class Actinobacteria in the phylum
of that name, or a genus whose name fills the gap above it. So a bare copy must be a Latin word, and
either end as higher taxa do, or stand beside real taxa and have none below it.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from taxcord.model.arrays import Flags, look_up, where
from taxcord.model.rank_names import HIGHER_TAXON, SEVEN_RANKS, standard_rank
from taxcord.model.taxonomy import UNCOLORED, Rank, without_leaves
from taxcord.model.texts import Texts
from taxcord.read.lineages.placeholders import matching_patterns
from taxcord.read.lineages.ranks import keep_taxa, packed

_RANKS = [*SEVEN_RANKS, "kingdom", "phy", "cls", "ord", "fam", "gen"]
_MARKS = [*_RANKS, *map(str.title, _RANKS), "NA"]
_BEFORE = Texts.of([*_MARKS, *"dkpcofgs"])
_AFTER = Texts.of(
    [
        *(form.format(mark) for mark in _MARKS for form in ("{}", "{}.", "({})")),
        *(f"({letter})" for letter in "dkpcofgs"),
        *("X" * count for count in range(1, 8)),
        "u",
    ]
)
_LATIN = re.compile(r"[A-Z][a-z]{4,}")
_NEVER_REPEATED = ("family", "genus", "species")


def part_fillers(ranks: Sequence[Rank], real: Sequence[str]) -> tuple[list[Rank], list[Rank]]:
    """The ranks without their fillers, and each rank that has any with nothing else."""
    kept, parted = list(ranks), []
    for place, copies in enumerate(_bare_fillers(ranks)):
        rank, marked = ranks[place], _marked_fillers(ranks[place], ranks)
        rows = copies if marked is None else marked if copies is None else marked | copies
        if rows is not None and real:
            rows &= ~np.append(matching_patterns(rank.taxon_names, real), False)[rank.colors]
        if rows is not None and rows.any():
            kept[place] = _without(rank, rows)
            parted.append(_without(rank, ~rows))
    return kept, parted


def _bare_fillers(ranks: Sequence[Rank]) -> list[Flags | None]:
    """By rank and row."""
    copies = [None, *(_copies(lower, upper) for upper, lower in pairwise(ranks)), None]
    fillers: list[Flags | None] = [None] * len(ranks)
    for place, rank in enumerate(ranks):
        rows, below, name = copies[place], copies[place + 1], standard_rank(rank.name)
        if rows is None or (name not in _NEVER_REPEATED and below is None):
            continue
        upper, above = ranks[place - 1].colors, fillers[place - 1]
        is_gap = np.isin(upper, upper[(rank.colors >= 0) & ~rows])
        is_gap = is_gap if above is None else is_gap | above
        for lower in ranks[place + 1 : place + 2]:
            children = lower.colors >= 0 if below is None else (lower.colors >= 0) & ~below
            is_gap &= ~np.isin(rank.colors, rank.colors[children])
        if name in _NEVER_REPEATED:
            higher = [name == "species" or _is_higher(taxon, name) for taxon in rank.taxon_names]
            is_gap |= np.array([*higher, False])[rank.colors]
        fillers[place] = rows & is_gap
    return fillers


def _is_higher(taxon: str, rank: str | None) -> bool:
    is_family = taxon.endswith(("aceae", "idae"))
    return bool(HIGHER_TAXON.search(taxon)) and not (is_family and rank == "family")


def _without(rank: Rank, rows: Flags) -> Rank:
    rank = replace(rank, colors=without_leaves(rank.colors, rows))
    return keep_taxa(rank, rank.sizes() > 0)


def _copies(rank: Rank, upper: Rank) -> Flags | None:
    """By row: the name is a Latin word, and that of the rank above."""
    if standard_rank(rank.name) not in ("class", "order", *_NEVER_REPEATED):
        return None
    same = upper.taxon_names.find(rank.taxon_names)
    found = where(same >= 0)
    same[found[[not _LATIN.fullmatch(name) for name in rank.taxon_names.take(found)]]] = -1
    if (same < 0).all():
        return None
    rows: Flags = (look_up(same, rank.colors) == upper.colors) & (upper.colors != UNCOLORED)
    return rows


def _marked_fillers(rank: Rank, ranks: Sequence[Rank]) -> Flags | None:
    """By row: the name is that of a taxon of another rank, with a mark before or after it."""
    names = packed(rank.taxon_names)
    if not any(mark in names.data for mark in b"_ :"):
        return None
    stripped = _without_marks(names, f"({standard_rank(rank.name)})")
    marked = where(stripped.ends - stripped.starts < names.ends - names.starts)
    if not len(marked):
        return None
    index = stripped.take(marked).index()
    stems = np.full(len(names), -1, np.int32)
    stems[marked] = index.codes
    stem_of_row, rows = look_up(stems, rank.colors), np.zeros(len(rank.colors), np.bool_)
    if (own := standard_rank(rank.name)) in _NEVER_REPEATED:  # the table may lack that rank
        higher = [_is_higher(stem, own) for stem in stripped.take(marked)]
        rows = np.isin(rank.colors, marked[higher])
    for other in ranks:
        if other is not rank:
            rows |= look_up(other.taxon_names.codes_in(index), other.colors) == stem_of_row
    return rows & (stem_of_row >= 0)


def _without_marks(names: Texts, own_rank: str) -> Texts:
    """Packed names less a mark as first or last word. `Actinobacteria (class)` is a class."""
    letters = np.frombuffer(names.data, np.uint8)
    breaks = np.flatnonzero((letters <= 32) | (letters == ord("_")) | (letters == ord(":")))
    first_end = breaks[np.searchsorted(breaks, names.starts)]
    last_start = breaks[np.searchsorted(breaks, names.ends) - 1] + 1
    firsts, lasts = replace(names, ends=first_end), replace(names, starts=last_start)
    has_words = (first_end < names.ends) & (last_start - 1 > names.starts)
    before = has_words & (_BEFORE.find(firsts) >= 0)
    after = has_words & ~before & (_AFTER.find(lasts) >= 0) & (Texts.of([own_rank]).find(lasts) < 0)
    starts = np.where(before, first_end + 1, names.starts)
    starts += before & (letters[starts] == ord("_"))  # the second one of f__
    return Texts(names.data, starts, np.where(after, last_start - 1, names.ends))
