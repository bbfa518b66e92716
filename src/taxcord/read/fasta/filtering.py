"""The records of a FASTA file, less those of some leaves."""

from collections.abc import Iterator

import numpy as np

from taxcord.model.arrays import Flags
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.paths import StrPath
from taxcord.model.tally import RepeatedIds, Tally
from taxcord.read.fasta.lookup import HeaderIndex, headers_in
from taxcord.read.fasta.records import read_records
from taxcord.read.options import ReadOptions
from taxcord.read.source import display_name


def records_without(
    path: StrPath, dataset: Dataset, removed: Flags, options: ReadOptions
) -> Iterator[tuple[str, bytes]]:
    """Each header and its lines, as they were written. Records of no leaf are passed on too."""
    headers = headers_in(path, options.encoding)
    index = HeaderIndex(_leaves_by_name(dataset), options.leaf_pattern, headers)
    seen = np.zeros(len(removed), np.bool_)
    unknown, repeats = Tally(), RepeatedIds(display_name(path))
    for record in read_records(path, options.encoding):
        name, leaves = index.find(record.header)
        repeats.see(name, record.line)
        if leaves:
            seen[leaves] = True
        else:
            unknown.add(name)
        if not leaves or not all(removed[leaf] for leaf in leaves):
            yield record.header, record.lines
    repeats.warn()
    names = dataset.tree.leaf_names
    if not seen.any():
        cause = f"no sequence is named like a leaf. The tree has {examples(names, len(names))}"
        raise InputError(f"{cause}; here are {unknown}", display_name(path))
    if unknown.count:
        note(f"kept {counted(unknown.count, 'sequence')} not on the tree: {unknown}")
    if count := len(bare := names.take(~seen)):
        warn(f"{counted(count, 'leaf has', 'leaves have')} no sequence: {examples(bare, count)}")


def _leaves_by_name(dataset: Dataset) -> dict[str, list[int]]:
    """A sequence goes by the name of its leaf, or by that of a row, which leaves may share."""
    rows, leaves = dataset.source_rows, dict[str, list[int]]()
    listed = np.flatnonzero(rows >= 0)
    row_names = dataset.source_taxonomy.row_names.take(rows[listed])
    for name, leaf in zip(row_names, listed.tolist(), strict=True):
        leaves.setdefault(name, []).append(leaf)
    return leaves | {name: [leaf] for leaf, name in enumerate(dataset.tree.leaf_names)}
