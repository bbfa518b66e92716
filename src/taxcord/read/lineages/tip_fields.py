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
from taxcord.read.lineages.ranks import is_copy, mostly, rank_of_cells, sample_of
from taxcord.read.options import ReadOptions

_WORD = re.compile(r"(?<![^\W_])[A-Z][a-z]{2,}(?![^\W_])")
_TAXON = re.compile(r"[A-Z][A-Za-z]{2}[^.\d]*\d{0,3}|Ca\..+")
_LEAST_UNKNOWN_FIELDS = 5  # that make a lineage although none of their names tells a rank


def ranks_in_fields(names: Texts, file: str, options: ReadOptions) -> list[Rank]:
    """`names` are in the order of the tree."""
    lowest = ranks_of_binomials(names, options, are_tips=True)
    before, after = ([], []) if options.literal else _columns(names, bool(lowest))
    if lowest and before and is_copy(before[-1], lowest[0]):
        # It also serves the tips whose species is misspelled, or has no name.
        lowest[0] = replace(before.pop(), name="genus")
    if lowest and len(options.rank_names) == len(lowest):
        return lowest
    columns = [*before, *after]
    nesting = Nesting([*columns, *lowest])
    known = [n for n, rank in enumerate(columns) if mostly(HIGHER_TAXON.search, rank.taxon_names)]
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
    ranks = [replace(columns[n], name=f"level_{level}") for level, n in enumerate(order, 1)]
    if not lowest and not any(rank.sizes().max() > 1 for rank in ranks):
        return []  # a tree of families, say, in which there is nothing to check
    if options.rank_names:
        return ranks + lowest
    if not lowest:
        return name_levels(ranks, file)
    named = names_from_endings(ranks, ALL_ENDINGS)
    return [replace(rank, name=named.get(n, rank.name)) for n, rank in enumerate(ranks)] + lowest


def _columns(names: Texts, have_binomials: bool) -> list[list[Rank]]:
    """The fields that could be taxa, before and after the binomial."""
    sample = [_fields(name, have_binomials) for name in sample_of(names)]
    widths = [mode([len(own[side]) for own in sample] or [0]) for side in (0, 1)]
    rows = [_fields(name, have_binomials) for name in names] if any(widths) else []
    return [
        [
            rank_of_cells("", Texts.of("".join(r[side][n : n + 1]) for r in rows))
            for n in range(width)
        ]
        for side, width in enumerate(widths)
    ]


def _fields(name: str, has_binomial: bool) -> list[list[str]]:
    sides = around_binomial(name) if has_binomial else (name, "")
    if "|" not in name:
        return [_WORD.findall(side) for side in sides]
    return [[field for field in side.split("|") if _TAXON.fullmatch(field)] for side in sides]
