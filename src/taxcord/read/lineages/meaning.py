"""From names as written to taxa, and the account of it that the user gets."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from unicodedata import normalize

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.rank_names import CANDIDATUS, standard_rank
from taxcord.model.taxonomy import UNCOLORED, Rank, overlay
from taxcord.model.texts import Texts
from taxcord.read.lineages.fillers import part_fillers
from taxcord.read.lineages.homonyms import Homonyms, split_homonyms
from taxcord.read.lineages.open_names import join_trinomials, part_open_names, species_place
from taxcord.read.lineages.placeholders import part_placeholders
from taxcord.read.lineages.ranks import (
    first_rows,
    packed,
    rank_of_cells,
    rename_taxa,
    spaced,
    spread,
)
from taxcord.read.options import ReadOptions

_MOST_TYPED_TAXA = 50_000  # longer lists come from databases
_CANDIDATUS = re.compile(rb"\n(%s)" % CANDIDATUS.pattern[1:].encode())
_EPITHET = re.compile(rb"\n([a-z][a-z-]+)(?=\n)")


@dataclass(frozen=True, eq=False)
class Meaning:
    ranks: Sequence[Rank]
    written: Sequence[Rank]  # as they came, but for trinomials, which no other record may copy
    placeholders: Sequence[Rank] = ()  # what was taken out of the ranks
    open_names: Sequence[Rank] = ()
    trinomials: Sequence[Rank] = ()
    homonyms: Sequence[Homonyms] = ()
    may_be_typed: bool = False  # whether taxa are told apart by their spelling

    def report(self, rows: Ints) -> None:
        """Say what was decided, as far as it touches these rows."""
        _report_labels(self.placeholders, rows, "placeholders, not taxa")
        _report_labels(self.open_names, rows, "open names, not taxa")
        _report_labels(self.trinomials, rows, "trinomials, which count as their species")
        _report_homonyms(self.homonyms, rows)
        if self.may_be_typed:
            _report_near_twins(self._ranks_with_twins, rows)

    @cached_property
    def _ranks_with_twins(self) -> list[Rank]:
        typed = (rank for rank in self.ranks if len(rank.taxon_names) <= _MOST_TYPED_TAXA)
        return [rank for rank in typed if _near_twins(rank.taxon_names)]


def interpret(ranks: Sequence[Rank], options: ReadOptions, one_taxon_per_name: bool) -> Meaning:
    if options.literal:
        return Meaning(ranks, ranks)
    real, species, written = options.real_names, species_place(ranks), list(ranks)
    parted = [part_placeholders(rank, options.placeholders, real) for rank in ranks]
    placeholders = [rank for _, rank in parted if rank]
    parted = [part_open_names(rank, real, n == species) for n, (rank, _) in enumerate(parted)]
    named, open_names = [rank for rank, _ in parted], [rank for _, rank in parted if rank]
    trinomials = None
    if species >= 0:
        named[species], trinomials = join_trinomials(named[species], real)
    if trinomials:
        written[species] = overlay(ranks[species], named[species], trinomials.colors >= 0)
    meaning = Meaning(named, written, placeholders, open_names, [trinomials] if trinomials else [])
    if one_taxon_per_name or any(rank.taxon_ids is not None for rank in ranks):
        return meaning
    named, fillers = part_fillers(named, real)
    named, homonyms = split_homonyms(_with_binomials([_in_one_spelling(rank) for rank in named]))
    placeholders += fillers
    return replace(
        meaning, ranks=named, placeholders=placeholders, homonyms=homonyms, may_be_typed=True
    )


def _report_labels(ranks: Sequence[Rank], rows: Ints, kind: str) -> None:
    tally: Counter[str] = Counter()
    for rank in ranks:
        sizes = spread(rank, rows).sizes()
        used = rank.taxon_names.take(sizes > 0)
        tally.update(dict(zip(used, sizes[sizes > 0].tolist(), strict=True)))
    if tally:
        note(
            f"took {counted(tally.total(), 'label')} for {kind}: "
            f"{examples((name for name, _ in tally.most_common(3)), len(tally))}"
            " (--real-name keeps one)"
        )


def _in_one_spelling(rank: Rank) -> Rank:
    """An accent may be stored after its letter, `Ca.` is `Candidatus`, and `-*` is only a mark."""
    if not rank.taxon_names.data.isascii():
        rank = rename_taxa(rank, Texts.of(normalize("NFC", name) for name in rank.taxon_names))
    lines = packed(rank.taxon_names).data
    if b"-*\n" in lines:
        rank = rename_taxa(rank, Texts.of(name.removesuffix("-*") for name in rank.taxon_names))
    if len(words := set(_CANDIDATUS.findall(lines))) > 1:
        word, names = max(words, key=lambda own: (len(own), own)).decode(), rank.taxon_names
        rank = rename_taxa(rank, Texts.of(CANDIDATUS.sub(word, name) for name in names))
    return rank


def _with_binomials(ranks: list[Rank]) -> list[Rank]:
    """Put the genus before each species that is a bare epithet."""
    standard = [standard_rank(rank.name) for rank in ranks]
    if "genus" not in standard or "species" not in standard:
        return ranks
    place = standard.index("species")
    genera, species = ranks[standard.index("genus")], ranks[place]
    initials = np.frombuffer(species.taxon_names.data, np.uint8)[species.taxon_names.starts]
    if not (initials >= ord("a")).any():
        return ranks
    names = packed(species.taxon_names)
    bare = np.zeros(len(names) + 1, np.bool_)
    bare[np.searchsorted(names.ends, [hit.end() for hit in _EPITHET.finditer(names.data)])] = True
    rows = np.flatnonzero(bare[species.colors] & (genera.colors != UNCOLORED))
    pairs, pair_of_row = np.unique(
        genera.colors[rows].astype(np.int64) * len(names) + species.colors[rows],
        return_inverse=True,
    )
    words = genera.taxon_names.take(pairs // len(names)), names.take(pairs % len(names))
    binomials = Texts.of(map(" ".join, zip(*words, strict=True)))
    colors = species.colors.copy()
    colors[rows] = len(names) + pair_of_row
    renamed = spread(rank_of_cells(species.name, Texts.concatenate([names, binomials])), colors)
    return [*ranks[:place], renamed, *ranks[place + 1 :]]


def _report_near_twins(ranks: Sequence[Rank], rows: Ints) -> None:
    """Slips of typing that make two taxa of one."""
    twins = []
    for rank in ranks:
        twins += _near_twins(rank.taxon_names.take(spread(rank, rows).sizes() > 0))
    if twins:
        warn(
            f"these are spelled nearly alike, but count as two taxa: {examples(twins, len(twins))}"
        )


def _near_twins(names: Texts) -> list[str]:
    names = names.take(names.factorize()[1])
    loose = spaced(names)
    if not loose.data.isascii():  # full-width letters, and capitals with accents
        loose = packed(Texts.of(normalize("NFKC", name).casefold() for name in loose))
    stops = np.frombuffer(loose.data, np.uint8)[loose.ends - 1] == ord(".")
    firsts = first_rows(replace(loose, data=loose.data.lower(), ends=loose.ends - stops))
    later = np.flatnonzero(firsts != np.arange(len(firsts)))
    return [f"{names[firsts[n]]} / {names[n]}" for n in later]


def _report_homonyms(found: Sequence[Homonyms], rows: Ints) -> None:
    split: list[str] = []
    undecided: list[str] = []
    for homonyms in found:
        names = homonyms.rank.taxon_names
        meanings = np.bincount(homonyms.name_colors[spread(homonyms.rank, rows).sizes() > 0])
        split += names.take(np.flatnonzero(meanings > 1))
        undecided += names.take(homonyms.undecided_names[np.isin(homonyms.undecided_rows, rows)])
    if split:
        warn(
            f"{counted(len(split), 'name stands', 'names stand')} under different parents, as a "
            f"separate taxon under each: {examples(split, len(split))} (--literal keeps them whole)"
        )
    if undecided:
        distinct = dict.fromkeys(undecided)
        warn(
            f"left out {counted(len(undecided), 'label')} whose lineage has too many gaps to tell "
            f"which taxon of that name is meant: {examples(distinct, len(distinct))}"
        )
