"""Lineage strings: names from general to specific, between semicolons or bars.

A prefix gives a name's rank: `g__Bacillus` (GTDB, Greengenes, UNITE, MetaPhlAn), `D_5__Bacillus`
(SILVA 132), `g:Bacillus` (SINTAX) or `g_Bacillus`. Without prefixes the position does. A
confidence after a name, as mothur writes it, is dropped, and so is GenBank's closing full stop.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from taxcord.model.arrays import Flags, Ints, look_up, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, warn
from taxcord.model.origin import WrittenRank
from taxcord.model.rank_names import (
    FIRST_NAME,
    TOPS,
    UNRANKED,
    firm_place_of,
    order_ranks,
    rank_of_prefix,
)
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.limits import MAX_RANKS
from taxcord.read.lineages.levels import name_levels, warn_of_shifts
from taxcord.read.lineages.pairs import ranks_of_pairs, states_ranks
from taxcord.read.lineages.placeholders import without_placeholders
from taxcord.read.lineages.ranks import mostly, rank_of_cells, sample_of, spread
from taxcord.read.options import ReadOptions
from taxcord.read.tables import cell_loops

_PREFIXED = re.compile(r"([;|,]) *(?:[a-z]{1,3}__|D_\d+__|(?<=,)[dkpcofgs]:)")
_ORGANISM = re.compile(r"[^ ]+ [a-z]|uncultured|unidentified|.*metagenome")
_CONFIDENCE = re.compile(r"[(\[][\d.%]+[)\]] *$")
_BACKWARDS = re.compile(r"(?:aceae|idae) *[;|] *\w+(?:ales|formes)\b")  # a family, then its order
_SAMPLE_LINEAGES = 2000
_OPENING = re.compile(rf"{FIRST_NAME} *([,>/]).*\1")
_SHORT_PREFIX = re.compile(r"[;|,] *(?:[kpcofgs]([:_])(?!_)|(?:phylum|family|genus)(:))")


@dataclass(frozen=True, eq=False)
class _Parts:
    """The names of all lineages, one lineage after another."""

    names: Texts
    prefixes: Texts
    owners: Ints  # the lineage that each is part of
    levels: Ints  # its position there
    lineage_count: int

    @property
    def lasts(self) -> Ints:
        """The last name of each lineage."""
        filled = where(self.names.filled)
        return filled[where(np.diff(self.owners[filled], append=-1) != 0)]

    def rank(self, name: str, parts: Ints) -> Rank:
        rank = rank_of_cells(name, self.names.take(parts))
        colors = np.full(self.lineage_count, -1, np.int32)
        colors[self.owners[parts]] = rank.colors
        return replace(rank, colors=colors)


@dataclass(frozen=True, eq=False)
class Lineages:
    ranks: list[WrittenRank]
    separator: str = ""  # with its space; empty if the lineages could not be written back alike
    ending: str = ""
    faults: Mapping[int, str] = field(default_factory=dict)  # why a row cannot be read


def separator_of(sample: Sequence[str], expected: bool = False) -> str | None:
    """The mark between the names, if these look like lineage strings.

    Where lineages are `expected`, semicolons are sign enough.
    """
    marks = [match[1] for cell in sample if (match := _PREFIXED.search(cell))]
    if marks and 10 * len(marks) >= len(sample):
        return max(";|,", key=marks.count)
    for mark in ";|":
        paths = [cell for cell in sample if mark in cell.rstrip(mark)]
        # Lineages share their beginnings, which lists of other things seldom do.
        firsts = {_CONFIDENCE.sub("", path.partition(mark)[0]) for path in paths}
        backwards = sum(map(bool, map(_BACKWARDS.search, paths)))
        shared = len(firsts) <= max(3, len(paths) / 2) or 2 * backwards > len(paths)
        if paths and (shared or (expected and mark == ";")) and 3 * len(paths) >= len(sample):
            return mark
    # Other marks stand in ordinary text too, so it takes a well-known first name.
    marks = [match[1] for cell in sample if (match := _OPENING.match(cell))]
    return max(",>/", key=marks.count) if 2 * len(marks) > len(sample) else None


def split_prefixes(texts: Texts, mark: str = "\n") -> tuple[Texts, Texts]:
    """Each string's rank prefix, which ends in `__` or in `mark`, and the rest of it."""
    middles = np.empty(len(texts), np.int64)
    cell_loops.find_prefixes(texts.data, texts.starts, texts.ends, ord(mark), middles)
    return replace(texts, ends=middles), replace(texts, starts=middles)


def parse_lineages(
    cells: Texts, separator: str, file: str, options: ReadOptions, *, end_in_organisms: bool = False
) -> Lineages:
    """With `end_in_organisms`, a lineage of any depth may end in the name of a species."""
    lineage_of_row, firsts = cells.factorize()
    distinct = cells.take(firsts)
    sample = sample_of(distinct)
    if not options.literal and states_ranks(sample, separator):
        ranks = ranks_of_pairs(distinct, separator)
        return Lineages([WrittenRank(spread(rank, lineage_of_row)) for rank in ranks])
    parts = _split(_without_full_stops(distinct), separator, file)
    codes, prefix_firsts = parts.prefixes.factorize()
    spelled = parts.prefixes.take(prefix_firsts).tolist()
    lettered = np.array([prefix.rstrip("_:").isalpha() for prefix in spelled])[codes]
    faults: dict[int, str] = {}
    if 2 * np.count_nonzero(lettered) > np.count_nonzero(parts.names.filled & ~lettered):
        written, bare = _ranks_by_prefix(parts, spelled, codes, faults)
        if bare.any():
            room = len(options.rank_names) - len(written) if options.rank_names else MAX_RANKS
            _add_bare_levels(written, parts, bare, lineage_of_row, 0 if options.literal else room)
            _warn_of_bare_names(parts.names.take(bare), file)
        places = [place for own in written if (place := firm_place_of(own.rank.name))]
        if len(places) > 1 and places == sorted(places, reverse=True):
            written, separator = written[::-1], ""
    else:
        turned = _general_first(parts, distinct, options.literal)
        separator = separator if turned is parts else ""
        parts = _with_species_last(turned) if end_in_organisms else turned
        written = _ranks_by_position(parts, file, options)
    rows = where(np.isin(lineage_of_row, list(faults))).tolist() if faults else []
    with_space = 2 * sum(f"{separator} " in lineage for lineage in sample) > len(sample)
    closed = 2 * sum(lineage.endswith(separator) for lineage in sample) > len(sample)
    return Lineages(
        [replace(own, rank=spread(own.rank, lineage_of_row)) for own in written],
        separator and separator + " " * with_space,
        separator * closed,
        {row: faults[lineage_of_row[row]] for row in rows},
    )


def _without_full_stops(lineages: Texts) -> Texts:
    """If most end in one, it is no part of a name: `Bacillaceae.` is `Bacillaceae`."""
    lasts = np.frombuffer(lineages.data, np.uint8)[lineages.ends - 1]
    stops = lineages.filled & (lasts == ord("."))
    if 2 * np.count_nonzero(stops) <= np.count_nonzero(lineages.filled):
        return lineages
    return replace(lineages, ends=lineages.ends - stops)


def _split(lineages: Texts, separator: str, file: str) -> _Parts:
    counts = np.empty(len(lineages), np.int32)
    spans = lineages.data, lineages.starts, lineages.ends, ord(separator)
    cell_loops.count_parts(*spans, counts)
    if counts.max() > MAX_RANKS:
        raise InputError(f"a lineage has {counts.max():,} names; the most is {MAX_RANKS}", file)
    starts, ends = np.empty((2, counts.sum()), np.int64)
    cell_loops.split_parts(*spans, starts, ends)
    prefixes, names = split_prefixes(Texts(lineages.data, starts, ends), _prefix_mark(lineages))
    owners = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    levels = np.arange(len(owners), dtype=np.int32)
    levels -= np.repeat(np.cumsum(counts, dtype=np.int32) - counts, counts)
    return _Parts(names, prefixes, owners, levels, len(lineages))


def _prefix_mark(lineages: Texts) -> str:
    """The colon of `g:` or the underscore of `g_`, if these lineages have such prefixes."""
    sample = sample_of(lineages)
    marks = [match[1] or match[2] for cell in sample if (match := _SHORT_PREFIX.search(cell))]
    return max(":_", key=marks.count) if 3 * len(marks) > len(sample) else "\n"


def _ranks_by_prefix(
    parts: _Parts, spelled: list[str], codes: Ints, faults: dict[int, str]
) -> tuple[list[WrittenRank], Flags]:
    """The ranks, and the names without a prefix that are in none of them."""
    prefixes = [prefix.rstrip("_:") for prefix in spelled]
    # GTDB marks NCBI's unranked groups with x__.
    meanings = [
        rank_of_prefix(p) if p.isalpha() and p not in {"x", *UNRANKED} else None for p in prefixes
    ]
    names = list(dict.fromkeys(filter(None, meanings)))
    kinds = np.array([names.index(name) if name else -1 for name in meanings], np.int32)[codes]
    bare = np.array([not prefix for prefix in prefixes])[codes] & parts.names.filled
    if bare.any():
        kinds[bare] = look_up(_kinds_by_level(parts, kinds), parts.levels[bare])
    ranked = where(kinds >= 0)
    ranked_kinds, together = kinds[ranked], np.diff(parts.owners[ranked]) == 0
    seen = np.zeros((len(names), len(names)), np.bool_)
    seen[ranked_kinds[:-1][together], ranked_kinds[1:][together]] = True
    ranks = []
    for name in order_ranks(names, ((names[a], names[b]) for a, b in np.argwhere(seen))):
        members = ranked[ranked_kinds == names.index(name)]
        for twice in where(np.diff(parts.owners[members]) == 0).tolist():
            first, second = parts.names.take(members[twice : twice + 2])
            if first != second:  # else it fills a gap below
                cause = f"one lineage has both {first!r} and {second!r} as its {name}"
                faults.setdefault(int(parts.owners[members[twice]]), cause)
        prefix = spelled[meanings.index(name)]
        ranks.append(WrittenRank(parts.rank(name, members), prefix=prefix))
    return ranks, bare & (kinds < 0)


def _kinds_by_level(parts: _Parts, kinds: Ints) -> Ints:
    """A name without a prefix takes the rank that all prefixes at its position give."""
    by_level = np.full(parts.levels.max() + 1, -1, np.int32)
    ranked = kinds >= 0
    by_level[parts.levels[ranked]] = kinds[ranked]
    if (by_level[parts.levels[ranked]] != kinds[ranked]).any() or (
        len(set(by_level[by_level >= 0].tolist())) < np.count_nonzero(by_level >= 0)
    ):
        by_level[:] = -1
    return by_level


def _add_bare_levels(
    ranks: list[WrittenRank], parts: _Parts, bare: Flags, rows: Ints, room: int
) -> None:
    """A place where no name has a prefix is a rank if it groups any rows, and is not the root."""
    prefixed = np.bincount(parts.levels[parts.prefixes.filled], minlength=MAX_RANKS) > 0
    is_aligned = np.count_nonzero(prefixed) == len(ranks)
    for level in where(~prefixed[: parts.levels.max() + 1]).tolist():
        rank = parts.rank(f"level_{level + 1}", members := where(bare & (parts.levels == level)))
        is_last = not prefixed[level:].any()
        named = without_placeholders(spread(rank, rows), TOPS)
        if room > 0 and (is_aligned or is_last) and (named.sizes() > 1).any():
            ranks.insert(len(ranks) - np.count_nonzero(prefixed[level:]), WrittenRank(rank))
            bare[members], room = False, room - 1


def _warn_of_bare_names(names: Texts, file: str) -> None:
    rest = without_placeholders(rank_of_cells("", names), TOPS).taxon_names
    if count := len(rest):
        shown = examples(rest, count)
        warn(f"{file}: left out {counted(count, 'name')} with no rank prefix: {shown}")


def _general_first(parts: _Parts, lineages: Texts, literal: bool) -> _Parts:
    """Lineages are turned around if they end in a domain or a kingdom, or else if they nest so."""
    lasts, is_top = parts.lasts, re.compile(FIRST_NAME).fullmatch
    if not mostly(is_top, ends := parts.names.take(lasts[parts.levels[lasts] > 1])):
        is_usual = mostly(is_top, parts.names.take(parts.levels == 0)) or mostly(str.islower, ends)
        if literal or is_usual:
            return parts
        if not (_nest_backwards(parts) or mostly(_BACKWARDS.search, lineages)):
            return parts
    depths = np.zeros(parts.lineage_count, np.int32)
    depths[parts.owners[lasts]] = parts.levels[lasts]
    return replace(parts, levels=depths[parts.owners] - parts.levels)


def _nest_backwards(parts: _Parts) -> bool:
    """A taxon has many children, and several parents only if it is a homonym."""
    some = where(parts.owners % (parts.lineage_count // _SAMPLE_LINEAGES + 1) == 0)
    taxa = without_placeholders(rank_of_cells("", parts.names.take(some))).colors
    steps = np.unique(np.stack([taxa[:-1], taxa[1:]])[:, np.diff(parts.owners[some]) == 0], axis=1)
    steps = steps[:, (steps.min(axis=0, initial=0) >= 0) & (steps[0] != steps[1])]
    forks, joins = (np.count_nonzero(np.bincount(side) > 1) for side in steps)
    return bool(joins > 4 * forks)


def _with_species_last(parts: _Parts) -> _Parts:
    """SILVA's lineages stop where knowledge does, and then name the organism all the same."""
    lasts = parts.lasts
    usual = int(np.bincount(parts.levels[lasts], minlength=1).argmax())
    if not mostly(_ORGANISM.match, parts.names.take(lasts[parts.levels[lasts] == usual])):
        return parts
    early, levels = lasts[parts.levels[lasts] < usual], parts.levels.copy()
    levels[early[[bool(_ORGANISM.match(name)) for name in parts.names.take(early)]]] = usual
    return replace(parts, levels=levels)


def _ranks_by_position(parts: _Parts, file: str, options: ReadOptions) -> list[WrittenRank]:
    depth = parts.levels.max(where=parts.names.filled, initial=-1) + 1
    members = [where((parts.levels == n) & parts.names.filled) for n in range(depth)]
    ranks = [parts.rank(f"level_{n + 1}", own) for n, own in enumerate(members)]
    warn_of_shifts(ranks, file)
    if not options.rank_names:
        ranks = name_levels(ranks, file, literal=options.literal)
    prefixes = (parts.prefixes[own[0]] if len(own) else "" for own in members)
    return [WrittenRank(rank, prefix=prefix) for rank, prefix in zip(ranks, prefixes, strict=True)]
