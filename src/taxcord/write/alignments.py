"""Take sequences out of the files of a reference package, leaving the others as they are."""

import csv
import re
from collections.abc import Iterator, Set

from taxcord.model.errors import InputError

_SEQUENCE_COUNT = re.compile(rb"(#=GF\s+SQ\s+)\d+")


def filter_alignment(data: bytes, removed: Set[str], file: str) -> bytes:
    """A FASTA or Stockholm file without the named sequences. Its columns stay, gaps and all."""
    names = {name.encode() for name in removed}
    start = data.removeprefix(b"\xef\xbb\xbf").lstrip()
    if start.startswith(b"# STOCKHOLM"):
        return b"".join(_stockholm_lines(data, names))
    if start.startswith((b">", b";")) or not start:
        return b"".join(_fasta_lines(data, names))
    raise InputError("is neither FASTA nor Stockholm, so its sequences cannot be removed", file)


def _fasta_lines(data: bytes, names: Set[bytes]) -> Iterator[bytes]:
    kept = True
    for line in data.splitlines(keepends=True):
        if (text := line.removeprefix(b"\xef\xbb\xbf")).startswith(b">"):
            title = text[1:].strip()
            kept = names.isdisjoint([title, *title.split(maxsplit=1)[:1]])
        if kept:
            yield line


def _stockholm_lines(data: bytes, names: Set[bytes]) -> Iterator[bytes]:
    alignment: list[bytes] = []
    for line in data.splitlines(keepends=True):
        words = line.split(maxsplit=2)
        if words and words[0] in (b"#=GS", b"#=GR"):
            del words[0]
        if names.isdisjoint(words[:1]):
            alignment.append(line)
        if words == [b"//"]:
            yield from _recounted(alignment)
            alignment = []
    yield from _recounted(alignment)


def _recounted(alignment: list[bytes]) -> Iterator[bytes]:
    """`#=GF SQ` states the number of sequences, and Biopython refuses a wrong one."""
    firsts = {word for line in alignment for word in line.split(maxsplit=1)[:1]}
    count = sum(not word.startswith((b"#", b"//", b"\xef\xbb\xbf#")) for word in firsts)
    for line in alignment:
        stated = _SEQUENCE_COUNT.match(line)
        yield b"%s%d%s" % (stated[1], count, line[stated.end() :]) if stated else line


def filter_sequence_table(data: bytes, removed: Set[str], file: str) -> bytes:
    """A seq_info table without the rows of the named sequences."""
    lines = [line.decode(errors="surrogateescape") for line in data.splitlines(keepends=True)]
    delimiter = max(",\t;", key=lines[0].count) if lines else ","
    reader, start, column = csv.reader(lines, delimiter=delimiter), 0, None
    kept: list[str] = []
    try:
        for row in reader:
            cells = [cell.strip('\ufeff" ') for cell in row]
            if column is None:
                headings = [cell.lower() for cell in cells]
                column = headings.index("seqname") if "seqname" in headings else None
                cells = []
            if column is None or removed.isdisjoint(cells[column : column + 1]):
                kept += lines[start : reader.line_num]
            start = reader.line_num
    except csv.Error as error:
        raise InputError(f"is not a readable table: {error}", file, reader.line_num) from None
    if column is None:
        raise InputError("has no column 'seqname'", file, 1)
    return "".join(kept).encode(errors="surrogateescape")
