"""The taxonomy in the headers of a FASTA file. The sequences are passed over as they stream by."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import examples, note
from taxcord.model.origin import Origin
from taxcord.model.texts import Texts
from taxcord.read import limits
from taxcord.read.decoding import to_utf8
from taxcord.read.fasta import split_header
from taxcord.read.fasta.records import scan
from taxcord.read.lineages import strings
from taxcord.read.lineages.binomials import (
    binomial_of,
    leading_taxon,
    organism_of,
    ranks_of_binomials,
)
from taxcord.read.lineages.ranks import sample_of
from taxcord.read.matching import Keys
from taxcord.read.options import ReadOptions
from taxcord.read.source import Chunks
from taxcord.read.taxonomies.hierarchy import Hierarchy
from taxcord.read.taxonomies.listing import Listing

_TAXID = re.compile(r"(?:\bOX=|(?i:tax(?:on)?_?id)[=|:])(\d+)")
# UniProt's, NCBI's for proteins, and BOLD's or anyone's between bars
_ORGANISM = re.compile(
    r"\bOS=(.+?)(?= \w\w=|$)|\[(?:organism=)?([A-Z][^\[\]=]+)\]|\|([A-Z][a-z]+ .+)"
)
_MOST_FIELDS = 6  # between bars, in which a leaf's name is looked for


@dataclass(frozen=True, eq=False)
class _Cells:
    """The headers as a table of two columns."""

    ids: Texts
    lineages: Texts
    lines: list[int]
    delimiter: str = "\t"

    def column(self, column: int) -> Texts:
        return (self.ids, self.lineages)[column]

    def line(self, row: int) -> int:
        return self.lines[row]


@dataclass(frozen=True, eq=False)
class FastaSource:
    file: str
    headers: Texts
    cells: _Cells
    options: ReadOptions
    taxdump: Hierarchy | None

    def listing_for(self, leaves: Keys) -> Listing:
        """Leaves are found in the part of the headers that matches the most."""
        best, most = ("the ids", self.cells.ids), 0
        for spelling in self._spellings():
            if (count := int((leaves.rows_in(spelling[1]) >= 0).sum())) > most:
                best, most = spelling, count
            if most >= min(len(leaves.texts), len(self.cells.ids)):
                break
        if not most and not self.cells.ids.filled.any():
            raise InputError("its headers hold lineages, but no ids to match the leaves", self.file)
        if best[1] is not self.cells.ids:
            note(f"{self.file}: finding the leaves in {best[0]} of the headers")
        return self._listing if best[1] is self.cells.ids else replace(self._listing, names=best[1])

    def _spellings(self) -> Iterator[tuple[str, Texts]]:
        yield "the ids", self.cells.ids
        yield from self._other_spellings

    @cached_property
    def _other_spellings(self) -> list[tuple[str, Texts]]:
        sample = [
            split_header(header).spellings(_MOST_FIELDS) for header in sample_of(self.headers)
        ]
        parts = [*max(sample, key=len, default={})][1:]
        found = (split_header(header).spellings(_MOST_FIELDS) for header in self.headers)
        cells = Texts.of(own.get(part, "") for own in found for part in parts)
        return [(p, cells.take(np.arange(n, len(cells), len(parts)))) for n, p in enumerate(parts)]

    @cached_property
    def _listing(self) -> Listing:
        origin = Origin(self.file, "FASTA headers")
        listing = Listing(self.file, self.cells.ids, (), self.options, origin, self.cells)
        sample = sample_of(lineages := self.cells.lineages)
        commonest = max(";|,", key="".join(sample).count)
        separator = strings.separator_of(sample, expected=True) or commonest
        if 3 * np.count_nonzero(lineages.filled) >= len(lineages) and not self.taxdump:
            found = strings.parse_lineages(
                lineages, separator, self.file, self.options, end_in_organisms=True
            )
            origin = replace(
                origin,
                ranks=tuple(replace(written, column=1) for written in found.ranks),
                form="lineages" if found.separator else "other",
                cells=self.cells,
                headings=("id", "lineage"),
                name_column=0,
                separator=found.separator,
                ending=found.ending,
            )
            ranks = [written.rank for written in found.ranks]
            return replace(listing, ranks=ranks, origin=origin, faults=found.faults)
        organisms = Texts.of(map(_organism, self.headers))
        if self.taxdump:
            ids = Texts.of(hit[1] if (hit := _TAXID.search(h)) else "" for h in self.headers)
            names = (Texts.of(map(part, organisms)) for part in (binomial_of, leading_taxon))
            ranks, unknown = self.taxdump.resolve(self.taxdump.first_known([ids, *names]))
            return replace(listing, ranks=ranks, unknown_ids=unknown)
        if ranks := ranks_of_binomials(organisms, self.options, must_look_latin=True):
            note(f"{self.file}: its headers hold no lineages, so taking their Genus species names")
            return replace(listing, ranks=ranks)
        shown = examples(self.headers, min(len(self.headers), 2), 2)
        raise InputError(
            f"looks like FASTA, but headers such as {shown} hold no lineage", self.file
        )


def read_headers(
    text: Chunks, file: str, options: ReadOptions, taxdump: Hierarchy | None
) -> FastaSource:
    if options.columns or options.name_column or options.sheet:
        raise UsageError(f"{file} is FASTA, so --column, --name-column and --sheet do not apply")
    kept, lines = io.BytesIO(), []
    for header, _, line in scan(text, file, with_sequences=False):
        kept.write(header + b"\n")
        lines.append(line)
        if len(lines) % 50_000 == 0:
            limits.check_size(kept.tell(), file)
            if len(lines) > limits.MAX_NODES:
                raise InputError(f"has more than {limits.MAX_NODES:,} sequences, the limit", file)
    data = to_utf8(kept.getvalue(), file, options.encoding)
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 10)
    headers = Texts(data, np.append([0], ends[:-1] + 1), ends)
    ids, starts, sizes = [], headers.starts.copy(), np.zeros(len(headers), np.int64)
    for row, parts in enumerate(map(split_header, headers)):
        ids.append(parts.id)
        starts[row] += len(parts.before.encode())
        sizes[row] = len(parts.lineage.encode())
    lineages = Texts(data, starts, starts + sizes)
    return FastaSource(file, headers, _Cells(Texts.of(ids), lineages, lines), options, taxdump)


def _organism(header: str) -> str:
    found = _ORGANISM.search(header)
    if found:
        return next(filter(None, found.groups()))
    description = header.partition(" ")[2].removeprefix("PREDICTED: ").removeprefix("UNVERIFIED: ")
    return description if organism_of(description) else header
