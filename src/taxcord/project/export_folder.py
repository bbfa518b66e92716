"""The folder that `export` writes."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from taxcord.model.arrays import where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, progress, warn
from taxcord.model.paths import StrPath
from taxcord.model.subtree import keep_leaves
from taxcord.project.sequences import Fasta, Sequences, Tally
from taxcord.read.fasta import split_header
from taxcord.repair.curated import Curated
from taxcord.review import log
from taxcord.write.files import staged_folder
from taxcord.write.reference.classifiers import Format, Lineages, Respeller
from taxcord.write.reference.own_form import OwnForm
from taxcord.write.sequences import write_fasta
from taxcord.write.trees.newick import format_newick
from taxcord.write.tsv import format_tsv

_FASTA, _TABLE = "reference.fasta", "taxonomy.tsv"


def write_export(
    dataset: Dataset,
    curated: Curated,
    fasta: Fasta | None,
    format: Format | None,
    notes: Callable[[Mapping[str, str]], str],
    path: StrPath,
) -> None:
    """`notes` is given the dropped sequences that have no row, which only the FASTA file shows."""
    sequences = None if fasta is None else Sequences(fasta, dataset, curated)
    with staged_folder(path, dataset.input_paths, outdated=(_FASTA, _TABLE)) as folder:
        progress("writing the taxonomy")
        if format is None:
            respellings = _write_own_form(dataset, curated, sequences, folder)
        else:
            respellings = _ForClassifier(dataset, curated, format).write(sequences, folder)
        progress("writing the tree and the log")
        kept = ~curated.dropped[curated.leaf_rows]
        tree = keep_leaves(dataset.tree, kept, stay_unrooted=True)
        (folder / "tree.nwk").write_bytes(format_newick(tree))
        dropped = sequences.dropped if sequences else {}
        unlisted = ((name, "drop", "", "", "", False, source) for name, source in dropped.items())
        rows = [*log.change_rows(curated), *unlisted, *respellings]
        (folder / "release-notes.md").write_bytes(notes(dropped).encode())
        (folder / "changes.tsv").write_bytes(format_tsv(log.COLUMNS, rows).encode())


def _write_own_form(
    dataset: Dataset, curated: Curated, sequences: Sequences | None, folder: Path
) -> list[log.Row]:
    form = OwnForm(dataset, curated)
    (folder / _TABLE).write_bytes(form.format_table().encode())

    def header_of(header: str, row: int) -> str:
        """A lineage in the header must not outlive a change."""
        if row < 0 or not curated.changed[row] or not (parts := split_header(header)).lineage:
            return header
        return parts.before + form.header_lineage(row, parts.lineage) + parts.after

    if sequences is not None:
        records = ((header_of(one.header, row), one.lines) for one, _, row in sequences.kept())
        with (folder / _FASTA).open("wb") as stream:
            write_fasta(stream, records)
        sequences.report("and kept as found")
    return []


class _ForClassifier:
    def __init__(self, dataset: Dataset, curated: Curated, format: Format) -> None:
        self._curated, self._format = curated, format
        self._lineages = Lineages(dataset, curated, format)
        self._dialect = self._lineages.dialect
        self._ids = Respeller(self._dialect.reserved_in_id, curated.taxonomy.row_names.tolist())
        self._table: dict[str, str] = {}  # lineages by id
        self._unassigned = Tally()

    def write(self, sequences: Sequences | None, folder: Path) -> list[log.Row]:
        """Returns the names that had to be respelled."""
        if sequences is not None:
            with (folder / _FASTA).open("wb") as stream:
                write_fasta(stream, self._records(sequences))
            sequences.report("and kept as Unassigned")
        if self._dialect.table_header is not None:
            self._add_rows_without_sequence(sequences)
            lines = (f"{name}\t{lineage}\n" for name, lineage in self._table.items())
            (folder / _TABLE).write_bytes("".join([self._dialect.table_header, *lines]).encode())
        elif sequences is None:
            warn(f"{self._format} keeps its lineages in the FASTA file, which needs --sequences")
        self._unassigned.warn("name has", "names have", "no lineage, and is written as Unassigned")
        if ids := self._ids.respelled:
            note(
                f"replaced characters that {self._format} reserves in {counted(len(ids), 'id')},"
                f" now {examples(ids.values(), len(ids), 3)}"
            )
        respelled = [*self._lineages.respelled, *(("", *pair) for pair in ids.items())]
        return list(log.respelling_rows(respelled, self._format))

    def _lineage(self, name: str, row: int) -> str:
        text = self._lineages.text(row)
        if not text and row >= 0:
            self._unassigned.add(name)
        return text or self._lineages.unassigned

    def _records(self, sequences: Sequences) -> Iterator[tuple[str, bytes]]:
        for record, name, row in sequences.kept():
            if not (bases := sequences.bases(record, name, keep_gaps=self._dialect.reads_gaps)):
                continue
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
        rows = where(wanted & names.filled & (True if sequences is None else ~sequences.seen))
        if self._format == "mothur" and sequences is not None:
            if len(rows):
                note(f"left out {counted(len(rows), 'row')} without a sequence, as mothur demands")
            return
        for row, name in zip(rows.tolist(), names.take(rows), strict=True):
            self._table.setdefault(self._ids.spell(name), self._lineage(name, row))
