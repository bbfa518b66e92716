"""The records of a reference, as sequences that can be compared."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from taxcord.model.arrays import Bytes
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note
from taxcord.model.paths import StrPath
from taxcord.read.fasta import Record, read_records, split_header
from taxcord.read.source import STANDARD_INPUT, display_name
from taxcord.write.destinations import is_stream

GAP = ord("-")
FEWEST = 4  # three sequences have only one tree
_SPELLING = bytes.maketrans(b".~?*", b"--XX")
_AS_NUCLEOTIDES = bytes.maketrans(b"UXI", b"TNN")  # I is inosine
_AS_AMINO_ACIDS = bytes.maketrans(b"BJOUZ", b"XXXXX")
_NO_RESIDUE = re.compile(rb"[^A-Za-z.~?*\s\x1a-]")
_NO_NUCLEOTIDE = re.compile(rb"(?i)[EFJLOPQZ]")
# A third of a protein is E, F, I, L, P and Q, and a quarter is A, C, G and T.
_LEAST_PROTEIN_SHARE, _LEAST_NUCLEOTIDE_SHARE, _SHORTEST_TOLD = 0.1, 0.75, 20


@dataclass(frozen=True, eq=False)
class Reference:
    """Lists go by record, in the order of the file."""

    file: str
    headers: list[str]
    names: list[str]
    lines: list[int]
    sequences: list[bytes]  # in capitals and without gaps; T for U, and N or X where unknown
    is_protein: bool
    width: int = 0  # of the alignment, or 0 if the file is none
    filled: tuple[Bytes, ...] = ()  # as bits, the columns of each row that are no gaps
    copy: str = ""  # of the file, if `export` cannot go back to it: it is a pipe, or has no ids

    def columns_of(self, record: int) -> Bytes:
        return np.unpackbits(self.filled[record], count=self.width)

    def error(self, record: int, cause: str) -> InputError:
        return InputError(f"{self.names[record]!r} {cause}", self.file, self.lines[record])


def in_fixed_order(sequences: Iterable[bytes]) -> list[bytes]:
    """Each once, as if shuffled, so that the first few are a fair sample."""
    return sorted(set(sequences), key=lambda sequence: hashlib.sha256(sequence).digest())


def read_reference(path: StrPath, encoding: str | None, *, needs_ids: bool) -> Reference:
    file, rest = display_name(path), read_records(path, encoding)
    records: Iterable[Record] = chain([first := next(rest)], rest)
    if makes_ids := not (needs_ids or split_header(first.header).id):
        note(f"{file}: its headers have no ids, so each record is named after its content")
        records = _with_ids(records)
    copy = ""
    if makes_ids or path == STANDARD_INPUT or is_stream(path):
        records = list(records)
        copy = "".join(f">{one.header}\n{one.lines.decode(errors='replace')}" for one in records)
    reference = replace(_read(records, file), copy=copy)
    require_enough(len(reference.names), "sequence", file)
    _check_names(reference)
    return reference


def _with_ids(records: Iterable[Record]) -> Iterator[Record]:
    """Such an id lasts through any change to the other records."""
    seen = Counter[str]()
    for record in records:
        name = hashlib.sha256(record.header.encode() + record.sequence.upper()).hexdigest()[:10]
        seen[name] += 1
        number = f"_{seen[name]}" * (seen[name] > 1)
        yield replace(record, header=f"seq_{name}{number} {record.header}")


def _read(records: Iterable[Record], file: str) -> Reference:
    headers, lines, sequences, filled = list[str](), list[int](), list[bytes](), list[Bytes]()
    widths, odd = set[int](), None
    for record in records:
        if found := _NO_RESIDUE.search(record.lines):
            raise _odd_character(record, found, file, "residue")
        row = b"".join(record.sequence.split()).upper().rstrip(b"*").translate(_SPELLING)
        headers.append(record.header)
        lines.append(record.line)
        sequences.append(row.replace(b"-", b""))
        filled.append(np.packbits(np.frombuffer(row, np.uint8) != GAP))
        widths.add(len(row))
        if odd is None and (found := _NO_NUCLEOTIDE.search(record.lines)):
            odd = _odd_character(record, found, file, "nucleotide")
    names = [split_header(header).id for header in headers]
    is_protein = _is_protein(sequences, names, lines, file)
    if odd and not is_protein:
        raise odd
    has_gaps = widths != set(map(len, sequences))
    if has_gaps and len(widths) > 1:
        note(f"{file} has gaps, but its rows differ in length, so it is not taken for an alignment")
    spelling = _AS_AMINO_ACIDS if is_protein else _AS_NUCLEOTIDES
    sequences = [sequence.translate(spelling) for sequence in sequences]
    width = widths.pop() if has_gaps and len(widths) == 1 else 0
    rows = tuple(filled) if width else ()
    return Reference(file, headers, names, lines, sequences, is_protein, width, rows)


def _check_names(reference: Reference) -> None:
    firsts, repeats = dict[str, int](), list[int]()
    for record, name in enumerate(reference.names):
        if not name:
            cause = "this header has no id; put a word of its own after each >"
            raise InputError(cause, reference.file, reference.lines[record])
        if firsts.setdefault(name, record) != record:
            repeats.append(record)
    if repeats:
        first = reference.lines[firsts[reference.names[repeats[0]]]]
        cause = f"is also the id on line {first:,}, and each record needs a first word of its own"
        if others := [reference.names[record] for record in repeats[1:]]:
            cause += f"; likewise {examples(others, len(others))}"
        raise reference.error(repeats[0], cause)


def require_enough(count: int, what: str, file: str) -> None:
    if count < FEWEST:
        raise InputError(f"has {counted(count, what)}, and a tree needs at least {FEWEST}", file)


def _odd_character(record: Record, found: re.Match[bytes], file: str, kind: str) -> InputError:
    shown = record.lines[found.start() : found.start() + 4].decode(errors="replace")[0]
    line = record.line + 1 + record.lines.count(b"\n", 0, found.start())
    name = split_header(record.header).id or record.header
    return InputError(f"the sequence of {name!r} has {shown!r}, which is no {kind}", file, line)


def _is_protein(sequences: list[bytes], names: list[str], lines: list[int], file: str) -> bool:
    """A record that is very short, or mostly unknown, can be either."""
    kinds: dict[str, list[int]] = {"nucleotide": [], "protein": []}
    for record, sequence in enumerate(sequences):
        if len(known := sequence.translate(None, b"NX")) < _SHORTEST_TOLD:
            continue
        if sum(map(known.count, b"EFILPQ")) >= _LEAST_PROTEIN_SHARE * len(known):
            kinds["protein"].append(record)
        elif sum(map(known.count, b"ACGTU")) >= _LEAST_NUCLEOTIDE_SHARE * len(known):
            kinds["nucleotide"].append(record)
    (rare, few), (usual, many) = sorted(kinds.items(), key=lambda item: len(item[1]))
    if few:
        mix = " with ".join(counted(len(kinds[kind]), f"{kind} sequence") for kind in (rare, usual))
        shown = examples((names[record] for record in few), len(few))
        raise InputError(f"mixes {mix}; take out {shown}", file, lines[few[0]])
    return usual == "protein" and (bool(many) or any(map(_NO_NUCLEOTIDE.search, sequences)))
