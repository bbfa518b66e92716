"""Taxa that know their parents, as in a taxdump, and the ranks that follow."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, warn
from taxcord.model.rank_names import UNRANKED, order_ranks, plain
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.limits import MAX_RANKS
from taxcord.read.lineages.ranks import packed, rank_of_cells, spread, texts_at
from taxcord.read.matching import Keys

_DEEPEST = 500
_CIRCLE = f"a lineage runs in a circle, or is over {_DEEPEST} taxa deep"
# With a prefix, or at the end of a tip name of the Open Tree: Homo_sapiens_ott770315
_SPELLED_ID = re.compile(
    r"(?:(?:ncbi:?|gbif)?(?:txid|taxid|taxon)?[:_ =]?|(?:.*[_ ])?ott[:_ ]?)0*(\d+)(?:\.0)?", re.I
)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    file: str
    ids: Texts  # by taxon, as are the next three
    names: Texts
    parents: Ints  # -1 at the root
    kinds: Ints  # places in `rank_names`; -1 for clades and others without a rank
    rank_names: tuple[str, ...]
    old_ids: Texts
    successors: Ints  # by old id: the taxon it was merged into, or -1

    def resolve(self, cells: Texts) -> tuple[list[Rank], Texts]:
        """The ranks of cells that hold taxids or scientific names, and the cells not found."""
        wanted = rank_of_cells("", cells)
        taxa = self.find(wanted.taxon_names)
        ranks = [spread(rank, wanted.colors) for rank in self.ranks_of(taxa)]
        given = Texts.of(["", "NA", "0", "-"]).find(cells) < 0
        lost = given & (look_up(taxa, wanted.colors) < 0)
        return ranks, texts_at(cells, np.where(lost, np.arange(len(cells)), -1))

    def ranks_of(self, taxa: Ints) -> list[Rank]:
        ranks = []
        found = _climb(taxa, self.parents, self.kinds, self.rank_names, self.file)
        for name, ancestors in found.items():
            used = np.unique(ancestors[ancestors >= 0])
            colors = np.where(ancestors >= 0, np.searchsorted(used, ancestors), -1).astype(np.int32)
            ranks.append(
                Rank(name, colors, packed(self.names.take(used)), packed(self.ids.take(used)))
            )
        return ranks

    def first_known(self, choices: Sequence[Texts]) -> Texts:
        """By row: the first of its ids and names that has a taxon, or else the very first."""
        cells, rows = Texts.concatenate(choices), len(choices[0])
        known = (self.find(cells) >= 0).reshape(len(choices), rows)
        return cells.take(known.argmax(axis=0) * rows + np.arange(rows))

    def find(self, wanted: Texts) -> Ints:
        """The taxon of each taxid, old or new, or of each name that only one taxon has."""
        taxa = Keys(wanted).rows_in(self.ids, loosely=False)
        if len(lost := where(taxa < 0)):
            ids = Keys(Texts.of(map(_bare_id, wanted.take(lost))))
            merged = look_up(self.successors, ids.rows_in(self.old_ids, loosely=False))
            current = ids.rows_in(self.ids, loosely=False)
            taxa[lost] = np.where(current >= 0, current, merged)
        if len(lost := where((taxa < 0) & wanted.filled & np.isnan(wanted.numbers()))):
            names = Keys(wanted.take(lost))
            first = names.rows_in(self.names)
            backwards = names.rows_in(self.names.take(np.arange(len(self.names))[::-1]))
            taxa[lost] = np.where(first == len(self.names) - 1 - backwards, first, -1)
        return taxa


def _bare_id(text: str) -> str:
    match = _SPELLED_ID.fullmatch(text)
    return match[1] if match else text


def warn_of_orphans(orphans: Texts, where_listed: str) -> None:
    warn(
        f"{where_listed} lacks the parent of {counted(len(orphans), 'taxon', 'taxa')}, whose "
        f"lineages stop there: {examples(orphans, len(orphans))}"
    )


def kinds_of(codes: Ints, spellings: Sequence[str]) -> tuple[Ints, tuple[str, ...]]:
    """The `kinds` and `rank_names` of taxa whose ranks are these places in `spellings`."""
    names = tuple(name for name in dict.fromkeys(spellings) if plain(name) not in UNRANKED)
    kinds = np.array([names.index(name) if name in names else -1 for name in spellings], np.int32)
    return kinds[codes], names


def depths(parents: Ints, file: str) -> Ints:
    """The number of ancestors of each taxon."""
    counts, above = np.zeros(len(parents), np.int32), parents
    for _ in range(_DEEPEST):
        if (above < 0).all():
            return counts
        counts, above = counts + (above >= 0), look_up(parents, above)
    raise InputError(_CIRCLE, file)


def _climb(
    starts: Ints, parents: Ints, kinds: Ints, rank_names: Sequence[str], file: str
) -> dict[str, Ints]:
    """By rank, from general to specific: the ancestor of each start at that rank, or -1.

    `parents` and `kinds` (places in `rank_names`) go by taxon, with -1 for none. Of a rank that
    comes twice in one lineage, the higher taxon counts.
    """
    ancestors: dict[int, Ints] = {}
    pairs: set[tuple[str, str]] = set()
    repeated: set[str] = set()
    places = where(starts >= 0)
    taxa, below = starts[places], np.full(len(places), -1, np.int32)
    for _ in range(_DEEPEST):
        if not len(taxa):
            break
        here = kinds[taxa]
        for kind in where(np.bincount(here + 1)[1:] > 0).tolist():
            if kind not in ancestors:
                if len(ancestors) == MAX_RANKS:
                    raise InputError(f"has more than {MAX_RANKS} ranks", file)
                ancestors[kind] = np.full(len(starts), -1, np.int32)
            found = where(here == kind)
            if (ancestors[kind][places[found]] >= 0).any():
                repeated.add(rank_names[kind])
            ancestors[kind][places[found]] = taxa[found]
            lower = where(np.bincount(below[found] + 1)[1:] > 0)
            pairs.update((rank_names[kind], rank_names[other]) for other in lower)
            below[found] = kind
        taxa = parents[taxa]
        places, below, taxa = places[taxa >= 0], below[taxa >= 0], taxa[taxa >= 0]
    else:
        raise InputError(_CIRCLE, file)
    if repeated:
        warn(
            f"{file}: some lineages have two taxa of rank "
            f"{examples(sorted(repeated), len(repeated))}; taking the higher one"
        )
    by_name = {rank_names[kind]: ancestors[kind] for kind in sorted(ancestors)}
    return {name: by_name[name] for name in order_ranks(list(by_name), pairs)}
