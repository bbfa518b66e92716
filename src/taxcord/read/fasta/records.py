"""The records of a FASTA file. Comments before the first are passed over."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from taxcord.model.errors import InputError
from taxcord.model.messages import progress
from taxcord.model.paths import StrPath
from taxcord.read import limits
from taxcord.read.decoding import text_chunks, to_utf8
from taxcord.read.source import Chunks, chunks_of, display_name, look_ahead, open_stored

_PREAMBLE = re.compile(rb"\A(?:\s++|[;#][^\n]*+\n)*+")
_PROGRESS_BYTES = 20 * 10**6
_LONGEST_HEADER = 10**7  # NCBI's nr joins the headers of equal sequences, to some megabytes


@dataclass(frozen=True)
class Record:
    header: str  # without the ">"
    lines: bytes  # the sequence as it is wrapped in the file, each line ending in a line feed
    line: int  # of the header

    @property
    def sequence(self) -> bytes:
        return self.lines.translate(None, b" \t\n\x1a")


def is_fasta(head: bytes) -> bool:
    return _PREAMBLE.sub(b"", head).startswith(b">")


def read_records(source: StrPath | bytes, encoding: str | None = None) -> Iterator[Record]:
    """One record at a time, from a path, `-`, or the stored bytes of a file.

    The input may be compressed, or be the only file of an archive or a QIIME 2 artifact.
    """
    file = "FASTA" if isinstance(source, bytes) else display_name(source)
    with io.BytesIO(source) if isinstance(source, bytes) else open_stored(source) as stream:
        text = text_chunks(chunks_of(stream), file, stream if stream.seekable() else None)
        for header, lines, line in scan(text, file, with_sequences=True):
            try:
                decoded = header.decode()
            except UnicodeDecodeError:
                decoded = to_utf8(header, file, encoding or "cp1252").decode()
            yield Record(decoded, lines, line)


def scan(text: Chunks, file: str, *, with_sequences: bool) -> Iterator[tuple[bytes, bytes, int]]:
    """Each record's header, its lines if they are wanted, and the number of its first line."""
    head, text = look_ahead(text)
    if not is_fasta(head):
        shown = _PREAMBLE.sub(b"", head).partition(b"\n")[0][:40].decode(errors="replace")
        raise InputError(f"is not FASTA: it starts with {shown!r}" if shown else "is empty", file)
    header: bytes | None = None
    parts: list[bytes] = []
    held, line, header_line, size, read = b"\n", 0, 0, 0, 0
    for chunk in chain(text, [b"\n", b">\n"]):  # a last, empty header ends the last record
        # `data` starts at the line end before an unfinished header, or else within a sequence.
        data, position = held + chunk, 0
        while (start := data.find(b"\n>", position)) >= 0 <= (end := data.find(b"\n", start + 1)):
            line += data.count(b"\n", position, start) + 1
            if header is not None:
                lines = b"".join([*parts, data[position:start]]).strip() if with_sequences else b""
                yield header, lines and lines + b"\n", header_line
            header, header_line, position = data[start + 2 : end].strip(), line, end
            parts, size = [], 0
        stop = start if start >= 0 else len(data) - data.endswith(b"\n")
        line += data.count(b"\n", position, stop)
        if (read := read + len(chunk)) % _PROGRESS_BYTES < len(chunk):
            progress(f"reading {file} ({read / 1e6:,.0f} MB)")
        if with_sequences:
            parts.append(data[position:stop])
            limits.check_size(size := size + stop - position, file)
        if len(held := data[stop:]) > _LONGEST_HEADER:
            raise InputError("this header never ends", file, line + 1)
