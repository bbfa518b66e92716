"""The folder that `export` writes."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from taxcord.model.arrays import where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, note, progress, warn
from taxcord.model.package import MANIFEST
from taxcord.model.paths import StrPath
from taxcord.model.subtree import keep_leaves
from taxcord.model.tally import Tally
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.tree import Tree
from taxcord.model.written import as_written
from taxcord.project.curated_folder import Aligned
from taxcord.project.dereplication import Dereplicated
from taxcord.project.sequences import Entry, Fasta, Restriction, Sequences
from taxcord.read.fasta import split_header
from taxcord.repair.curated import Curated
from taxcord.review import log
from taxcord.review.choice import Choice
from taxcord.write.files import staged_folder
from taxcord.write.reference import refpkg
from taxcord.write.reference.caches import refuse_stale_caches
from taxcord.write.reference.classifiers import DIALECTS, Format, Lineages
from taxcord.write.reference.own_form import OwnForm
from taxcord.write.reference.ranks import ranks_to_write
from taxcord.write.reference.respelling import Respelled, Respeller, tell_of_respelled
from taxcord.write.sequences import write_fasta
from taxcord.write.trees.newick import format_newick
from taxcord.write.tsv import format_tsv

_FASTA, _TABLE = "reference.fasta", "taxonomy.tsv"
_OF_SOME_FORMAT = (_FASTA, _TABLE, MANIFEST, *refpkg.FILES.values())


@dataclass(frozen=True, eq=False)
class Export:
    dataset: Dataset
    curated: Curated
    made: Sequence[Choice]
    fasta: Fasta | None
    format: Format | None
    dereplicate: bool
    ranks_are_chosen: bool
    species: Sequence[str] | None  # by row, for dada2-species
    aligned: Aligned | None  # for refpkg
    # Given what only the FASTA file shows: the dropped sequences that have no row, and remarks.
    notes: Callable[[Mapping[str, str], Sequence[str]], str]

    def change_rows(self) -> Iterator[log.Row]:
        return log.change_rows(self.curated, self.made)

    @cached_property
    def taxonomy(self) -> Taxonomy:
        """All that is not dropped."""
        curated = self.curated
        kept = where(~curated.dropped & curated.taxonomy.row_names.filled)
        taxonomy = curated.taxonomy.take(kept, curated.taxonomy.row_names.take(kept))
        return as_written(taxonomy, self.dataset, curated.source_rows[kept])

    def tree(self, curated: Curated) -> Tree:
        kept = ~curated.dropped[curated.leaf_rows]
        return keep_leaves(self.dataset.tree, kept, stay_unrooted=True)

    def lasting_options(self) -> list[str]:
        """Those for reading the input's table that fit the one in its own form too."""
        form = OwnForm(self.dataset, self.curated, has_sequences=False)
        if not form.keeps_columns:
            return []
        columns = ["column", "name_column", "rank_names"]
        return columns if form.renames_rows else [*columns, "leaf_pattern"]

    def write(self, path: StrPath) -> None:
        dataset, curated = self.dataset, self.curated
        refuse_stale_caches(path, _FASTA, _TABLE)
        only = self._restriction()
        sequences = Sequences(self.fasta, dataset, curated, only) if self.fasta else None
        with (
            staged_folder(path, dataset.input_paths, outdated=_OF_SOME_FORMAT) as folder,
            tempfile.TemporaryFile(dir=folder) as spool,
        ):
            entries, unique = sequences.kept() if sequences else iter(()), None
            if self.dereplicate:
                unique = Dereplicated(entries, dataset, curated, self.species, spool)
                entries, curated = unique.entries(), unique.released
            respelled = self._write_reference(curated, sequences, entries, folder)
            tell_of_respelled(respelled, self.format or "the form")
            progress("writing the log")
            dropped = sequences.dropped if sequences else {}
            rows = list(self.change_rows())
            rows += (log.Row.of(name, "drop", (), (), False, at) for name, at in dropped.items())
            remarks = []
            if sequences:
                rows += [*sequences.log, *(unique.log_rows(sequences.on_tree) if unique else ())]
                remarks += [*sequences.remarks(), *([str(unique)] if unique else [])]
            for remark in remarks:
                note(remark[0].lower() + remark[1:-1])
            if self.aligned and self.aligned.model.assumed:
                remarks.append(self.aligned.model.assumed)
            source = f"--format {self.format}" if self.format else "a reserved character"
            rows += log.respelling_rows(respelled, source)
            (folder / "release-notes.md").write_bytes(self.notes(dropped, remarks).encode())
            (folder / "changes.tsv").write_bytes(format_tsv(log.COLUMNS, rows).encode())

    def _restriction(self) -> Restriction | None:
        if self.species is not None:
            rows = np.array(list(map(bool, self.species)))
            return Restriction("dada2-species", rows, "without a binomial")
        if self.aligned is not None:
            rows = np.isin(np.arange(len(self.curated.dropped)), self.curated.leaf_rows)
            return Restriction("refpkg", rows, "off the tree")
        return None

    def _write_reference(
        self, curated: Curated, sequences: Sequences | None, entries: Iterator[Entry], folder: Path
    ) -> Respelled:
        progress("writing the taxonomy")
        tree = self.tree(curated)
        if self.aligned is not None:
            for _ in entries:  # the package has the alignment's rows, but the log needs this pass
                pass
            return self._write_package(self.aligned, curated, tree, folder)
        if self.format is None:
            form = OwnForm(self.dataset, curated, has_sequences=sequences is not None)
            _write_tree(tree, form.ids, folder)
            self._write_own_form(form, curated, sequences, entries, folder)
            return form.respelled
        ids = Respeller(DIALECTS[self.format].reserved_in_id, curated.taxonomy.row_names.tolist())
        _write_tree(tree, ids, folder)
        if self.species is not None and sequences is not None:
            _write_species(self.species, ids, sequences, entries, folder)
            return ids.respelled
        lineages = Lineages(self.dataset, self._ranks(curated), self.format)
        _ForClassifier(curated, self.format, lineages, ids).write(sequences, entries, folder)
        return [*lineages.respelled, *ids.respelled]

    def _ranks(self, curated: Curated) -> list[Rank]:
        return ranks_to_write(self.dataset, curated, self.format or "", self.ranks_are_chosen)

    def _write_package(
        self, aligned: Aligned, curated: Curated, tree: Tree, folder: Path
    ) -> Respelled:
        leaves = where(~curated.dropped[curated.leaf_rows])
        whole = Taxonomy(curated.taxonomy.row_names, tuple(self._ranks(curated)))
        taxonomy = whole.take(curated.leaf_rows[leaves], tree.leaf_names)
        rows = [aligned.rows[leaf] for leaf in leaves.tolist()]
        return refpkg.write_refpkg(folder, tree, taxonomy, rows, aligned.model)

    def _write_own_form(
        self,
        form: OwnForm,
        curated: Curated,
        sequences: Sequences | None,
        entries: Iterator[Entry],
        folder: Path,
    ) -> None:
        (folder / _TABLE).write_bytes(form.format_table().encode())
        if sequences is None:
            return
        listed = set(self.curated.taxonomy.row_names) if self.dereplicate else set()

        def header_of(entry: Entry) -> str:
            """A lineage in the header must not outlive a change."""
            header, row = entry.record.header, entry.row
            if row >= len(self.curated.dropped) and entry.name in listed:
                cause = (
                    f"{entry.name!r} needs an id for each of its sequences, whose lineages differ"
                )
                raise InputError(f"{cause} after --dereplicate", sequences.file, entry.record.line)
            if row >= 0:
                header = form.header_with_id(header, entry.name, row)
            if row < 0 or not curated.changed[row] or not (parts := split_header(header)).lineage:
                return header
            return parts.before + form.header_lineage(row, parts.lineage) + parts.after

        with (folder / _FASTA).open("wb") as stream:
            write_fasta(stream, ((header_of(one), one.record.lines) for one in entries))
        sequences.report("and kept as found")


def _write_tree(tree: Tree, ids: Respeller, folder: Path) -> None:
    (folder / "tree.nwk").write_bytes(format_newick(ids.spell_leaves(tree)))


def _write_species(
    species: Sequence[str],
    ids: Respeller,
    sequences: Sequences,
    entries: Iterable[Entry],
    folder: Path,
) -> None:
    records = (
        (f"{ids.spell(name)} {species[row]}", bases)
        for (_, name, row), bases in sequences.spelled(entries, "dada2-species")
    )
    with (folder / _FASTA).open("wb") as stream:
        if not write_fasta(stream, records):
            cause = "dada2-species needs species named like 'Poa annua', and no sequence has one"
            raise InputError(cause, sequences.file)
    sequences.report("and left out")


class _ForClassifier:
    def __init__(
        self, curated: Curated, format: Format, lineages: Lineages, ids: Respeller
    ) -> None:
        self._curated, self._format, self._lineages, self._ids = curated, format, lineages, ids
        self._dialect = lineages.dialect
        self._table: dict[str, str] = {}  # lineages by id
        self._unassigned = Tally()

    def write(self, sequences: Sequences | None, entries: Iterable[Entry], folder: Path) -> None:
        if sequences is not None:
            with (folder / _FASTA).open("wb") as stream:
                write_fasta(stream, self._records(sequences, entries))
            sequences.report("and kept as Unassigned")
        if self._dialect.table_header is not None:
            self._add_rows_without_sequence(sequences)
            lines = (f"{name}\t{lineage}\n" for name, lineage in self._table.items())
            (folder / _TABLE).write_bytes("".join([self._dialect.table_header, *lines]).encode())
        elif sequences is None:
            warn(f"{self._format} keeps its lineages in the FASTA file, which needs --sequences")
        self._unassigned.warn(
            "name is", "names are", "without a lineage, and written as Unassigned"
        )

    def _lineage(self, name: str, row: int) -> str:
        text = self._lineages.text(row)
        if not text and row >= 0:
            self._unassigned.add(name)
        return text or self._lineages.unassigned

    def _records(
        self, sequences: Sequences, entries: Iterable[Entry]
    ) -> Iterator[tuple[str, bytes]]:
        for (record, name, row), bases in sequences.spelled(entries, self._format):
            lineage, spelled = self._lineage(name, row), self._ids.spell(name)
            if self._format == "dada2":
                yield lineage, bases
            elif self._format == "sintax":
                yield f"{spelled};tax={lineage};", bases
            elif spelled in self._table or not spelled:
                cause = f"{self._format} needs an id of its own for each sequence"
                found = f"{spelled!r} comes twice" if spelled else "this has none"
                raise InputError(f"{cause}, and {found}", sequences.file, record.line)
            else:
                self._table[spelled] = lineage
                yield spelled, bases

    def _add_rows_without_sequence(self, sequences: Sequences | None) -> None:
        wanted, names = ~self._curated.dropped, self._curated.taxonomy.row_names
        rows = where(wanted & names.filled)
        if sequences is not None:  # the rows that dereplication adds have a sequence
            rows = np.intersect1d(rows, where(~sequences.seen))
        if self._format == "mothur" and sequences is not None:
            if len(rows):
                note(f"left out {counted(len(rows), 'row')} without a sequence, as mothur demands")
            return
        for row, name in zip(rows.tolist(), names.take(rows), strict=True):
            self._table.setdefault(self._ids.spell(name), self._lineage(name, row))
