"""The sequences of a reference: which row each belongs to, and what became of them all."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.paths import StrPath
from taxcord.model.residues import reverse_complement
from taxcord.model.tally import RepeatedIds, Tally
from taxcord.project.letters import Alphabet
from taxcord.read.fasta import Record, read_records
from taxcord.read.fasta.lookup import HeaderIndex, headers_in
from taxcord.read.matching.spellings import bare_name
from taxcord.read.source import display_name
from taxcord.repair.curated import Curated
from taxcord.review import log
from taxcord.write.reference.classifiers import Format


@dataclass(frozen=True)
class Fasta:
    path: StrPath
    encoding: str | None
    leaf_pattern: re.Pattern[str] | None
    to_drop: Mapping[str, str]  # names that the taxonomy lacks, each with the line that lists it
    turns: Mapping[str, str]  # by each screened id: the line that calls it reversed, if any


class Entry(NamedTuple):
    record: Record
    name: str
    row: int  # -1 if the taxonomy lacks it


@dataclass(frozen=True, eq=False)
class Restriction:
    """The rows that a format can hold."""

    format: str
    rows: Flags
    others: str  # what the others are, such as "without a binomial"


class Sequences:
    """One pass over a FASTA file. Memory grows with the names, and not with the sequences."""

    def __init__(
        self, fasta: Fasta, dataset: Dataset, curated: Curated, only: Restriction | None
    ) -> None:
        self._fasta, self._dataset, self._curated, self._only = fasta, dataset, curated, only
        self.file = display_name(fasta.path)
        self.seen: Flags = np.zeros(len(curated.dropped), np.bool_)  # by row
        self.on_tree = np.zeros_like(self.seen)
        self.on_tree[curated.leaf_rows] = True
        self._unknown, self._empty, self._masked = Tally(), Tally(), Tally()
        self._turned, self._omitted = Tally(), Tally()
        self._repeats = RepeatedIds(self.file)
        self.log: list[log.Row] = []
        self._off_tree = self._rewritten = 0
        self.dropped: dict[str, str] = {}  # those of `Fasta.to_drop` that were found, by their ids

    def kept(self) -> Iterator[Entry]:
        """Each record that is neither dropped nor unfit for the format, turned the right way."""
        index, turns = self._index(), HeaderIndex(dict(self._fasta.turns), None, self._headers())
        for record in read_records(self._fasta.path, self._fasta.encoding):
            name, found = index.find(record.header)
            self._repeats.see(name, record.line)
            if found is None and (source := self._listed_to_drop(name)):
                self.dropped[name] = source
                continue
            if (row := -1 if found is None else found) < 0:
                self._unknown.add(name)
            else:
                self.seen[row] = True
                if self._curated.dropped[row]:
                    continue
            if self._only and not (row >= 0 and self._only.rows[row]):
                self._omitted.add(name)
                self._log(name, row, "omit", f"{self._only.format}: {self._only.others}")
                continue
            self._off_tree += row >= 0 and not self.on_tree[row]
            if self._fasta.turns and (source := turns.find(record.header)[1]):
                self._turned.add(name)
                self._log(name, row, "turn", source)
                yield Entry(_turn(record), name, row)
            else:
                yield Entry(record, name, row)
        self._repeats.warn()
        if not self.seen.any():
            leaves = self._dataset.tree.leaf_names
            raise InputError(
                f"no sequence is named like a leaf. The tree has"
                f" {examples(leaves, len(leaves), 3)};"
                f" here are {examples(self._unknown.names, self._unknown.count, 3)}",
                self.file,
            )

    def spelled(self, entries: Iterable[Entry], format: Format) -> Iterator[tuple[Entry, bytes]]:
        """Each entry that has a letter, with its sequence as the format spells it."""
        alphabet = Alphabet(format, self.file)
        for entry in entries:
            letters, masked = alphabet.spell(entry.record, entry.name)
            if not letters:
                self._empty.add(entry.name)
                continue
            if masked:
                self._masked.add(entry.name)
                new, source = "X" if alphabet.has_proteins else "N", f"--format {format}"
                self.log.append(log.Row(entry.name, "mask", "", masked, new, None, source))
            self._rewritten += not masked and letters != entry.record.sequence
            yield entry, letters + b"\n"
        if alphabet.has_proteins:
            note("the sequences are proteins, so import them as FeatureData[ProteinSequence]")

    def remarks(self) -> Iterator[str]:
        """For the release notes."""
        if count := self._turned.count:
            yield f"Turned {counted(count, 'reversed sequence')}: {self._turned}."
        if self._only and (count := self._omitted.count):
            yield f"Left out {counted(count, 'record')} {self._only.others}: {self._omitted}."
        if count := self._masked.count:
            yield f"Masked unknown letters in {counted(count, 'sequence')}: {self._masked}."

    def report(self, fate_of_unknown: str) -> None:
        curated = self._curated
        if self.dropped:
            names = examples(self.dropped, len(self.dropped))
            note(
                f"dropped {counted(len(self.dropped), 'sequence')} that the taxonomy lacks: {names}"
            )
        if self._off_tree:
            note(f"kept {counted(self._off_tree, 'sequence')} whose row is not on the tree")
        if self._rewritten:
            count = counted(self._rewritten, "sequence")
            note(f"replaced U, small letters or gaps that the classifier cannot read in {count}")
        self._unknown.warn(
            "sequence is", "sequences are", f"not in the taxonomy, {fate_of_unknown}"
        )
        self._empty.warn("sequence is", "sequences are", "empty, and left out")
        lacking = curated.leaf_rows[~(self.seen | curated.dropped)[curated.leaf_rows]]
        if len(lacking):
            names = examples(curated.taxonomy.row_names.take(lacking), len(lacking))
            warn(f"{counted(len(lacking), 'leaf has', 'leaves have')} no sequence: {names}")

    def _log(self, name: str, row: int, action: str, source: str) -> None:
        lineage = log.lineage_of(self._curated.taxonomy, row)
        new, is_leaf = () if action == "omit" else lineage, row >= 0 and bool(self.on_tree[row])
        self.log.append(log.Row.of(name, action, lineage, new, is_leaf, source))

    @cached_property
    def _to_drop(self) -> dict[str, str]:
        return {bare_name(name): source for name, source in self._fasta.to_drop.items()}

    def _listed_to_drop(self, name: str) -> str | None:
        return self._to_drop.get(bare_name(name)) if self._to_drop else None

    def _index(self) -> HeaderIndex[int]:
        """By a row's own name, and by the one that the taxonomy has for a leaf."""
        curated, listed = self._curated, self._dataset.source_taxonomy.row_names
        sources = curated.source_rows
        alone = where((sources >= 0) & (np.bincount(sources + 1)[sources + 1] == 1))
        rows = dict(zip(listed.take(sources[alone]).tolist(), alone.tolist(), strict=True))
        rows.update((name, row) for row, name in enumerate(curated.taxonomy.row_names.tolist()))
        return HeaderIndex(rows, self._fasta.leaf_pattern, self._headers())

    def _headers(self) -> Iterator[str]:
        return headers_in(self._fasta.path, self._fasta.encoding)


def _turn(record: Record) -> Record:
    turned = reverse_complement(record.sequence.decode("latin-1"))
    return replace(record, lines=turned.encode("latin-1") + b"\n")
