"""The ranks in the fields of tip names, such as `AB1.1_Poaceae_Poa_annua` or `AB1|Poales|Poaceae`.

The binomial, and fields that end as higher taxa do, are ranks. Any other field is one if it behaves
like one, which the host, country and year in `AB1|Cow|Norway|2020` do not.
"""

import re
from dataclasses import replace
from statistics import mode

from taxcord.model.rank_names import HIGHER_TAXON
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.columns.agreement import beats_chance
from taxcord.read.columns.nesting import Nesting
from taxcord.read.lineages.binomials import around_binomial, ranks_of_binomials
from taxcord.read.lineages.levels import ALL_ENDINGS, name_levels, names_from_endings
from taxcord.read.lineages.open_names import BINOMIAL
from taxcord.read.lineages.ranks import is_copy, mostly, rank_of_cells, sample_of
from taxcord.read.options import ReadOptions

_WORD = re.compile(r"(?<![^\W_])[A-Z][a-z]{2,}(?![^\W_])")
_TAXON = re.compile(r"[A-Z][A-Za-z]{2}[^.]*|[A-Z].*[ _]sp\..*|Ca\..+")
_LEAST_UNKNOWN_FIELDS = 5  # that make a lineage although none of their names tells a rank


def ranks_in_fields(names: Texts, file: str, options: ReadOptions) -> list[Rank]:
    """`names` are in the order of the tree."""
    lowest = ranks_of_binomials(names, options, are_tips=True)
    higher: list[Rank] = []
    if not options.literal and (not lowest or mostly(lambda name: name.count("|") > 2, names)):
        higher = _higher_ranks(*_columns(names, have_binomials=False), [])
    if lowest and _is_whole_lineage(higher, lowest[0]):
        lowest = []
    elif lowest and not options.literal:
        before, after = _columns(names, have_binomials=True)
        if before and is_copy(before[-1], lowest[0]):
            # It also serves the tips whose species is misspelled, or has no name.
            lowest[0] = replace(before.pop(), name="genus")
        higher = (
            [] if len(options.rank_names) == len(lowest) else _higher_ranks(before, after, lowest)
        )
    ranks = [replace(rank, name=f"level_{n}") for n, rank in enumerate(higher, 1)]
    if not lowest and not any(rank.sizes().max() > 1 for rank in ranks):
        return []  # a tree of families, say, in which there is nothing to check
    if options.rank_names:
        return ranks + lowest
    if not lowest:
        return name_levels(ranks, file)
    named = names_from_endings(ranks, ALL_ENDINGS)
    return [replace(rank, name=named.get(n, rank.name)) for n, rank in enumerate(ranks)] + lowest


def _is_whole_lineage(ranks: list[Rank], genus: Rank) -> bool:
    """Then it is read as it stands, unless only its binomials have the genus."""
    return len(ranks) > 2 and (
        is_copy(ranks[-2], genus) or not mostly(BINOMIAL.match, ranks[-1].taxon_names)
    )


def _higher_ranks(before: list[Rank], after: list[Rank], lowest: list[Rank]) -> list[Rank]:
    columns = [*before, *after]
    nesting = Nesting([*columns, *lowest])
    known = [n for n, rank in enumerate(columns) if _is_higher(rank)]
    if not known and len(before) >= _LEAST_UNKNOWN_FIELDS:
        known = [0] * nesting.is_chain(range(len(before)))
    order, bottom = nesting.general_first(known), [*range(len(columns), len(nesting.ranks))]
    for n in [n for n in range(len(columns)) if n not in known] if order or lowest else ():
        usual, is_in_lineage = sum(k < n for k in order), bool(known) and n < len(before)
        place = nesting.place_of(n, order + bottom, usual, is_in_lineage)
        if place is None or place > len(order):
            continue
        if (is_in_lineage and place == usual) or beats_chance(columns[n].colors):
            order.insert(place, n)
    return [columns[n] for n in order]


def _columns(names: Texts, have_binomials: bool) -> tuple[list[Rank], list[Rank]]:
    """The fields that could be taxa, before and after the binomial."""

    def cells(rows: list[list[list[str]]], side: int, place: int) -> Texts:
        return Texts.of("".join(row[side][place : place + 1]) for row in rows)

    sample = [_fields(name, have_binomials) for name in sample_of(names)]
    widths = (mode([len(row[side]) for row in sample] or [0]) for side in (0, 1))
    places = [
        [n for n in range(width) if mostly(_TAXON.fullmatch, cells(sample, side, n))]
        for side, width in enumerate(widths)
    ]
    rows = [_fields(name, have_binomials) for name in names] if any(places) else []
    before, after = ([rank_of_cells("", cells(rows, s, n)) for n in places[s]] for s in (0, 1))
    return before, after


def _fields(name: str, has_binomial: bool) -> list[list[str]]:
    sides = around_binomial(name) if has_binomial else (name, "")
    if "|" not in name:
        return [_WORD.findall(side) for side in sides]
    return [sides[0].split("|")[: -1 if has_binomial else None], sides[1].split("|")[1:]]


def _is_higher(rank: Rank) -> bool:
    return mostly(HIGHER_TAXON.search, rank.taxon_names.take(rank.colors[rank.colors >= 0]))
