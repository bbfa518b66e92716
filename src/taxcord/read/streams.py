"""An input piece by piece, for files too large to hold: unpacked, and with Unix line ends."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import IO, Any

from taxcord.model.errors import InputError
from taxcord.model.messages import counted
from taxcord.read.archives import is_tar, is_zip, plain_member_name
from taxcord.read.decoding import unicode_encoding
from taxcord.read.source import (
    MOST_LAYERS,
    compression_of,
    open_decompressed,
    read_whole,
    reporting_damage,
)

Chunks = Iterator[bytes]

_CHUNK = 1 << 20
_HEAD = 4096  # enough to tell any format


class _Reader(io.RawIOBase):
    """Chunks as a file, for the libraries that unpack."""

    def __init__(self, chunks: Chunks) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def chunks_of(stream: IO[bytes]) -> Chunks:
    return iter(partial(stream.read, _CHUNK), b"")


def look_ahead(chunks: Chunks) -> tuple[bytes, Chunks]:
    """The first few thousand bytes, and all the chunks again."""
    head = b""
    while len(head) < _HEAD and (chunk := next(chunks, b"")):
        head += chunk
    return head[:_HEAD], chain([head] if head else [], chunks)


def text_chunks(stored: Chunks, file: str, seekable: IO[bytes] | None = None) -> Chunks:
    """The text of a file, or of the only file of an archive. UTF-16 and UTF-32 become UTF-8.

    A zip file lists its members at its end, so it is held in memory unless it is `seekable`.
    """
    for _ in range(MOST_LAYERS + 2):
        head, stored = look_ahead(stored)
        if compression_of(head):
            stored = _decompressed(stored, head, file)
        elif is_zip(head):
            stored = _zip_member(seekable or io.BytesIO(b"".join(stored)), file)
        elif is_tar(head):
            stored = _tar_member(stored, file)
        else:
            return _unix_lines(_recoded(stored, unicode_encoding(head), file))
        seekable = None
    raise InputError(f"is compressed more than {MOST_LAYERS} times over", file)


def text_or_whole(
    stream: IO[bytes], file: str, is_streamed: Callable[[bytes], bool]
) -> Chunks | bytes:
    """The text in chunks if its start asks for that, and else all the bytes as they are stored."""
    seekable, start = (stream, stream.tell()) if stream.seekable() else (None, 0)
    seen: list[bytes] = []

    def noted() -> Chunks:  # a pipe can be read only once
        for chunk in iter(partial(stream.read, 16 * _HEAD), b""):
            seen.append(chunk)
            yield chunk

    try:
        head = look_ahead(text_chunks(noted(), file, seekable))[0]
    except InputError:  # an archive of several files, or damage that the whole will show too
        head = b""
    if seekable:
        stream.seek(start)
        seen.clear()
    if is_streamed(head):
        return text_chunks(chain(seen, chunks_of(stream)), file, seekable)
    return b"".join([*seen, read_whole(stream, file)])


def _decompressed(stored: Chunks, head: bytes, file: str) -> Chunks:
    with (
        reporting_damage(file),
        open_decompressed(io.BufferedReader(_Reader(stored)), head) as text,
    ):
        yield from chunks_of(text)


def _zip_member(stream: IO[bytes], file: str) -> Chunks:
    import zipfile

    with reporting_damage(file), zipfile.ZipFile(stream) as archive:
        names = [name for name in archive.namelist() if plain_member_name(name)]
        names = [name for name in names if not name.endswith("/")]
        names = [name for name in names if re.fullmatch(r"[^/]+/data/.+\.fasta", name)] or names
        if len(names) != 1:
            raise InputError(f"is an archive of {counted(len(names), 'file')}; unpack it", file)
        with archive.open(names[0]) as member:
            yield from chunks_of(member)


def _tar_member(stored: Chunks, file: str) -> Chunks:
    import tarfile

    stream = io.BufferedReader(_Reader(stored))
    with reporting_damage(file), tarfile.open(fileobj=stream, mode="r|") as archive:
        members = (found for found in archive if found.isfile() and plain_member_name(found.name))
        for count, member in enumerate(members):
            if count:
                raise InputError("is an archive of several files; unpack it", file)
            yield from chunks_of(archive.extractfile(member) or io.BytesIO())


def _recoded(chunks: Chunks, encoding: str | None, file: str) -> Chunks:
    if encoding in (None, "utf-8"):
        yield from chunks
        return
    try:
        yield from (text.encode() for text in codecs.iterdecode(chunks, str(encoding)))
    except UnicodeError as error:
        raise InputError(f"is not valid {encoding} text", file) from error


def _unix_lines(chunks: Chunks) -> Chunks:
    held = b""  # what the next chunk may complete: a line end, or a byte-order mark
    for chunk in chunks:
        chunk = held + chunk
        whole = len(chunk.rstrip(b"\r\xef\xbb")) if chunk[-1] in b"\r\xef\xbb" else len(chunk)
        chunk, held = chunk[:whole], chunk[whole:]
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        # Files joined with `cat` keep a mark at the start of each part.
        if chunk := chunk.replace(codecs.BOM_UTF8, b"") if b"\xef" in chunk else chunk:
            yield chunk
    if held:
        yield held.replace(b"\r", b"\n")
