"""Each sequence once, under one of its records and with the lineage that they share."""

import hashlib
import pickle
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import IO, NamedTuple

import numpy as np

from taxcord.model.arrays import Flags, Ints
from taxcord.model.dataset import Dataset
from taxcord.model.messages import counted
from taxcord.model.residues import GAPS, as_dna
from taxcord.model.taxonomy import UNCOLORED, fill_gaps
from taxcord.model.texts import Texts
from taxcord.project.sequences import Entry
from taxcord.repair.change import Change, Colors
from taxcord.repair.curated import Curated, Trail
from taxcord.review import log


class _Member(NamedTuple):
    """The least of a group stands for it."""

    precedence: tuple[int, int]
    name: str
    row: int
    offset: int  # in the spool


class Dereplicated:
    """Records wait in the `spool`, so memory grows with the names and not with the sequences.

    With `species`, a name by row, each species of a sequence keeps a record and its lineage.
    """

    def __init__(
        self,
        entries: Iterable[Entry],
        dataset: Dataset,
        curated: Curated,
        species: Sequence[str] | None,
        spool: IO[bytes],
    ) -> None:
        self._curated, self._spool = curated, spool
        ranks = curated.taxonomy.ranks
        # By row and depth, with a last row for the sequences that the taxonomy lacks.
        self._colors, self._filled = (
            np.pad(np.array(colors).T, ((0, 1), (0, 0)), constant_values=UNCOLORED)
            for colors in ([rank.colors for rank in ranks], fill_gaps(ranks))
        )
        self._groups = self._group(entries, dataset, species)
        merged = [group for group in self._groups if len(group) > 1 and species is None]
        self._shared = {group[0]: self._share(group) for group in merged}
        self._cut = sum(
            bool((self._colors[[one.row for one in group]] > self._shared[group[0]]).any())
            for group in merged
        )
        self._rows: dict[_Member, int] = {}  # of those that have another lineage now
        self.released = self._release()

    def entries(self) -> Iterator[Entry]:
        """In the order of their ids, each with its row in `released`."""
        for first, *_ in self._groups:
            self._spool.seek(first.offset)
            yield Entry(pickle.load(self._spool), first.name, self._rows.get(first, first.row))

    def log_rows(self, on_tree: Flags) -> Iterator[log.Row]:
        for group in (one for one in self._groups if len(one) > 1):
            first = group[0]
            new = log.lineage_of(self.released.taxonomy, self._rows.get(first, first.row))
            for one in group:
                old = log.lineage_of(self._curated.taxonomy, one.row)
                rank = log.first_difference(self._curated, old, new)
                is_leaf = one.row >= 0 and bool(on_tree[one.row])
                row = log.Row.of(one.name, "dereplicate", old, new, is_leaf, "same sequence")
                yield row._replace(rank=rank, kept_as=first.name)

    def __str__(self) -> str:
        records = counted(sum(map(len, self._groups)), "record")
        cut = f"; {counted(self._cut, 'lineage ends', 'lineages end')} where the records disagree"
        return f"Dereplicated {records} to {len(self._groups):,}{cut * bool(self._cut)}."

    def _group(
        self, entries: Iterable[Entry], dataset: Dataset, species: Sequence[str] | None
    ) -> list[list[_Member]]:
        standing = np.zeros(len(self._colors), np.int32)  # a protected leaf, a leaf, a row, none
        standing[-1] = 1
        standing[self._curated.leaf_rows] = -1
        if dataset.protected is not None:
            standing[self._curated.leaf_rows[dataset.protected]] = -2
        gaps = (self._colors < 0).sum(1)
        groups: dict[object, list[_Member]] = defaultdict(list)
        for record, name, row in entries:
            offset, letters = self._spool.tell(), record.sequence.translate(None, GAPS).upper()
            pickle.dump(record, self._spool)
            digest = hashlib.sha256(as_dna(letters)).digest() if letters else offset
            member = _Member((int(standing[row]), int(gaps[row])), name, row, offset)
            groups[digest, species[row] if species else ""].append(member)
        return sorted(map(sorted, groups.values()), key=lambda group: group[0][1:])

    def _share(self, group: list[_Member]) -> Ints:
        """A missing name contradicts none. From the first rank with two names on, there is none."""
        rows = [one.row for one in group]
        filled = self._filled[rows]
        differs = ((filled >= 0) & (filled != filled.max(0))).any(0)
        shared: Ints = np.where(np.cumsum(differs), UNCOLORED, self._colors[rows].max(0))
        return shared

    def _release(self) -> Curated:
        """A row goes if others stand for all of its sequences.

        A sequence whose lineage is no longer that of its row's other sequences gets its own row.
        """
        old, count = self._curated, len(self._curated.dropped)
        uses = Counter(row for group in self._groups for row in {one.row for one in group})
        added: list[_Member] = []
        lineages: dict[int, Colors] = {}
        for first, shared in self._shared.items():
            if (shared != self._colors[first.row]).any():
                self._rows[first] = first.row if uses[first.row] == 1 else count + len(added)
                added += [first] * (uses[first.row] > 1)
                lineages[self._rows[first]] = tuple(shared.tolist())
        rows = np.array([*range(count), *(one.row for one in added)], np.int32)
        names = Texts.concatenate([old.taxonomy.row_names, Texts.of(one.name for one in added)])
        taxonomy, changed, dropped = (
            old.taxonomy.take(rows, names),
            old.changed[rows],
            old.dropped[rows],
        )
        for row, colors in lineages.items():
            changed[row] = True
            for rank, color in zip(taxonomy.ranks, colors, strict=True):
                rank.colors[row] = color
        dropped[list(uses.keys() - {group[0].row for group in self._groups} - {-1})] = True
        sharing = Change("relabel", 0, (), ()), np.array(list(lineages), np.int32)
        return replace(
            old,
            before=old.before.take(rows, names),
            taxonomy=taxonomy,
            source_rows=np.pad(old.source_rows, (0, len(added)), constant_values=-1),
            changed=changed,
            trail=Trail(dropped, [*old.trail.reached, sharing]),
        )
