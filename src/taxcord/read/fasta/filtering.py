"""The records of a FASTA file, less those of some leaves."""

from collections.abc import Iterator

import numpy as np

from taxcord.model.arrays import Flags
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.paths import StrPath
from taxcord.model.texts import Texts
from taxcord.read.fasta.headers import split_header
from taxcord.read.fasta.records import read_records
from taxcord.read.matching import extract_keys
from taxcord.read.options import ReadOptions
from taxcord.read.source import display_name

_EXAMPLES = 5


def records_without(
    path: StrPath, dataset: Dataset, removed: Flags, options: ReadOptions
) -> Iterator[tuple[str, bytes]]:
    """Each header and its lines, as they were written. Records of no leaf are passed on too."""
    index, seen = _LeafIndex(dataset, options), np.zeros(len(removed), np.bool_)
    unknown, unknown_count = [], 0
    for record in read_records(path, options.encoding):
        leaves = index.leaves_of(record.header)
        for leaf in leaves:
            seen[leaf] = True
        if not leaves and (unknown_count := unknown_count + 1) <= _EXAMPLES:
            unknown.append(split_header(record.header).id or record.header)
        if not leaves or not all(removed[leaf] for leaf in leaves):
            yield record.header, record.lines
    names, others = dataset.tree.leaf_names, examples(unknown, unknown_count)
    if not seen.any():
        cause = f"no sequence is named like a leaf. The tree has {examples(names, len(names))}"
        raise InputError(f"{cause}; here are {others}", display_name(path))
    if unknown_count:
        note(f"kept {counted(unknown_count, 'sequence')} not on the tree: {others}")
    if lacking := int(np.count_nonzero(~seen)):
        leaves_have = counted(lacking, "leaf has", "leaves have")
        warn(f"{leaves_have} no sequence: {examples(names.take(~seen), lacking)}")


class _LeafIndex:
    """A sequence goes by the name of its leaf, or by that of a row, which leaves may share."""

    def __init__(self, dataset: Dataset, options: ReadOptions) -> None:
        self._pattern, rows = options.leaf_pattern, dataset.source_rows
        self._exact: dict[str, list[int]] = {}
        listed = np.flatnonzero(rows >= 0)
        row_names = dataset.source_taxonomy.row_names.take(rows[listed])
        for name, leaf in zip(row_names, listed.tolist(), strict=True):
            self._exact.setdefault(name, []).append(leaf)
        self._exact.update((name, [leaf]) for leaf, name in enumerate(dataset.tree.leaf_names))
        self._exact.pop("", None)
        # Spaces and underscores are alike where that leaves no doubt.
        self._loose: dict[str, list[int]] = {}
        for name, leaves in self._exact.items():
            loose = name.replace(" ", "_")
            self._loose[loose] = leaves if self._loose.get(loose, leaves) == leaves else []

    def leaves_of(self, header: str) -> list[int]:
        for name in self._spellings(header):
            if leaves := self._exact.get(name) or self._loose.get(name.replace(" ", "_")):
                return leaves
        return []

    def _spellings(self, header: str) -> Iterator[str]:
        yield header
        yield from header.split(None, 1)[:1]
        parts = split_header(header)
        yield from parts.spellings()
        if self._pattern:
            yield extract_keys(Texts.of([parts.id or header]), self._pattern)[0]
