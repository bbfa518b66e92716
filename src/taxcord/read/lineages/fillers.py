"""Gaps in a lineage that a database has filled with the name of a neighboring taxon.

    PR2                 Dinophyceae; Dinophyceae_X; Dinophyceae_XX
    RESCRIPt's SILVA    f__Bacillaceae; g__Bacillaceae
    scripts             Bacillaceae; Family_Bacillaceae, or f_Bacillaceae, or Bacillaceae Family
    MIDORI              class_Crocodylia_1294634; Crocodylia_1294634

A repeated name may be real: GTDB's `f__UBA184; g__UBA184`, the class Actinobacteria in the phylum
of that name, or a genus and its subgenus. So a bare copy counts only if it is a Latin word at a
rank where names never repeat, or has nothing but such copies below it.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Flags, look_up, where
from taxcord.model.taxonomy import UNCOLORED, Rank, without_leaves
from taxcord.model.texts import Texts
from taxcord.read.lineages.placeholders import matching_patterns
from taxcord.read.lineages.rank_names import standard_rank
from taxcord.read.lineages.ranks import keep_taxa, packed

_RANK = rb"(?i:domain|kingdom|phylum|class|order|family|genus|species|phy|cls|ord|fam|gen)\.?"
_MARK = rb"(?:%s|[dkpcofgs]|NA)" % _RANK
_BEFORE = re.compile(rb"\n%s(?:__|[_: ])(?=[A-Z])" % _MARK)
_AFTER = re.compile(rb"[_ ](?:X+|u|NA|%s|\(%s\))(?=\n)" % (_RANK, _MARK))
_LATIN = re.compile(r"[A-Z][a-z]{4,}")
_NEVER_REPEATED = ("family", "genus", "species")


def part_fillers(ranks: Sequence[Rank], real: Sequence[str]) -> tuple[list[Rank], list[Rank]]:
    """The ranks without their fillers, and each rank that has any with nothing else."""
    marked = [_marked_fillers(rank, ranks) for rank in ranks]
    kept, parted = list(ranks), []
    filled_below: Flags | None = None
    for place in range(len(ranks) - 1, -1, -1):
        rank, rows = ranks[place], marked[place]
        if place and (standard_rank(rank.name) in _NEVER_REPEATED or filled_below is not None):
            copies = _copies(rank, ranks[place - 1])
            may_repeat = standard_rank(rank.name) not in _NEVER_REPEATED
            if copies is not None and filled_below is not None and may_repeat:
                parents = rank.colors[(ranks[place + 1].colors >= 0) & ~filled_below]
                copies &= ~np.isin(rank.colors, parents)
            rows = copies if rows is None else rows if copies is None else rows | copies
        if rows is not None and real:
            rows &= ~np.append(matching_patterns(rank.taxon_names, real), False)[rank.colors]
        filled_below = rows if rows is not None and rows.any() else None
        if filled_below is not None:
            kept[place] = _without(rank, filled_below)
            parted.append(_without(rank, ~filled_below))
    return kept, parted[::-1]


def _without(rank: Rank, rows: Flags) -> Rank:
    rank = replace(rank, colors=without_leaves(rank.colors, rows))
    return keep_taxa(rank, rank.sizes() > 0)


def _copies(rank: Rank, upper: Rank) -> Flags | None:
    """By row: the name is a Latin word, and that of the rank above."""
    same = upper.taxon_names.find(rank.taxon_names)
    found = where(same >= 0)
    same[found[[not _LATIN.fullmatch(name) for name in rank.taxon_names.take(found)]]] = -1
    if (same < 0).all():
        return None
    rows: Flags = (look_up(same, rank.colors) == upper.colors) & (upper.colors != UNCOLORED)
    return rows


def _marked_fillers(rank: Rank, ranks: Sequence[Rank]) -> Flags | None:
    """By row: the name is that of another rank, with a mark before or after it."""
    names = packed(rank.taxon_names)
    if not any(mark in names.data for mark in b"_ :"):
        return None
    starts, ends = names.starts.copy(), names.ends.copy()
    before = [found.end() for found in _BEFORE.finditer(names.data)]
    starts[np.searchsorted(names.ends, before)] = before
    after = [found.start() for found in _AFTER.finditer(names.data)]
    ends[np.searchsorted(names.ends, after)] = after
    marked = where(((starts > names.starts) | (ends < names.ends)) & (starts < ends))
    if not len(marked):
        return None
    index = Texts(names.data, starts, ends).take(marked).index()
    stems = np.full(len(names), -1, np.int32)
    stems[marked] = index.codes
    stem_of_row, rows = look_up(stems, rank.colors), np.zeros(len(rank.colors), np.bool_)
    for other in ranks:
        if other is not rank:
            rows |= look_up(other.taxon_names.codes_in(index), other.colors) == stem_of_row
    return rows & (stem_of_row >= 0)
