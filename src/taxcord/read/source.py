"""From a path to bytes, whole or in chunks: files, pipes, standard input and compression.

A pipe can be read only once, so read first and then look at the bytes.
"""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, Any

from taxcord.model.errors import InputError
from taxcord.model.memory_file import MemoryFile
from taxcord.model.paths import StrPath
from taxcord.read import limits

STANDARD_INPUT = "-"

Chunks = Iterator[bytes]
SizeCheck = Callable[[int], None]  # raises if that many bytes are too many

_COMPRESSED = re.compile(
    rb"(?P<gz>\x1f\x8b)|(?P<bz2>BZh[1-9](?:1AY|\x17))|(?P<xz>\xfd7zXZ\0)"
    rb"|(?P<zst>\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18)"
)
_CHUNK = 1 << 18
_HEAD = 4096  # enough to tell any format
MOST_LAYERS = 3
_HELD_UNMEASURED = 512 * 10**6
CUT_SHORT = "cannot be unpacked: it is cut short"


def display_name(path: StrPath) -> str:
    """What messages call the file."""
    return "standard input" if path == STANDARD_INPUT else os.fspath(path)


@contextmanager
def open_stored(path: StrPath) -> Iterator[IO[bytes]]:
    """A file, or standard input for `-`. A failure to open or read it is an input error."""
    file = display_name(path)
    try:
        if path != STANDARD_INPUT:
            with Path(path).open("rb") as stream:
                yield stream
        elif sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped in", file)
        else:
            yield sys.stdin.buffer
    except FileNotFoundError:
        raise InputError("no such file", file) from None
    except IsADirectoryError:
        raise InputError("is a folder, where a file was expected", file) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", file) from None


@contextmanager
def open_file(given: Any, role: str) -> Iterator[tuple[IO[bytes], str]]:
    """The stored bytes of a path or an open file, and its name in messages."""
    if isinstance(given, str | os.PathLike):
        with open_stored(given) as stream:
            yield stream, display_name(given)
    elif isinstance(given, MemoryFile):
        yield io.BytesIO(given.getvalue()), given.name
    else:  # it may give text, or unpack as it goes, so it is only read
        chunks = iter(lambda: as_bytes(given.read(1 << 16)), b"")
        yield as_file(chunks), name if isinstance(name := getattr(given, "name", 0), str) else role


def as_bytes(text: str | bytes | bytearray) -> bytes:
    return text.encode(errors="replace") if isinstance(text, str) else bytes(text)


def read_stored(path: StrPath) -> bytes:
    """The bytes of a file, or of standard input for `-`, as they are."""
    with open_stored(path) as stream:
        return read_whole(stream, display_name(path))


def read_whole(stream: IO[bytes], file: str) -> bytes:
    try:
        size = os.fstat(stream.fileno()).st_size
    except OSError:  # it is in memory
        size = 0
    limits.check_size(size, file)
    return stream.read() if size else joined(chunks_of(stream), file)


def chunks_of(stream: IO[bytes], size: int = _CHUNK) -> Chunks:
    return iter(partial(stream.read, size), b"")


def look_ahead(chunks: Chunks) -> tuple[bytes, Chunks]:
    """The first few thousand bytes, and all the chunks again."""
    head = b""
    while len(head) < _HEAD and (chunk := next(chunks, b"")):
        head += chunk
    return head[:_HEAD], chain([head] if head else [], chunks)


def look_inside(stored: Chunks, unpack: Callable[[Chunks], Chunks]) -> tuple[bytes, Chunks]:
    """The first bytes that `unpack` makes of the chunks, or none if it fails; and the chunks."""
    seen: list[bytes] = []

    def noted() -> Chunks:
        for chunk in stored:
            seen.append(chunk)
            yield chunk

    try:
        return look_ahead(unpack(noted()))[0], chain(seen, stored)
    except InputError:  # whoever reads on will meet it again
        return b"", chain(seen, stored)


def checked(chunks: Chunks, check: SizeCheck) -> Chunks:
    """The same chunks, for as long as their total size passes the check."""
    size = 0
    for chunk in chunks:
        size += len(chunk)
        check(size)
        yield chunk


def joined(chunks: Chunks, file: str) -> bytes:
    content = io.BytesIO()  # `bytes.join` would hold everything twice
    content.writelines(checked(chunks, partial(limits.check_size, file=file)))
    return content.getvalue()


def as_file(chunks: Chunks) -> IO[bytes]:
    return io.BufferedReader(_Reader(filter(None, chunks)))


class _Reader(io.RawIOBase):
    def __init__(self, chunks: Chunks) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def decompressed(
    stored: Chunks, file: str, watch: Callable[[Chunks], Chunks] = iter, *, salvage: bool = False
) -> Chunks:
    """Without gzip, bzip2, xz or zstd compression. What each layer gives passes through `watch`.

    `salvage` is slower, but gives all that comes before a break.
    """
    for _ in range(MOST_LAYERS + 1):  # downloads are sometimes compressed twice
        head, stored = look_ahead(stored)
        if not (mark := _COMPRESSED.match(head)):
            return stored
        stored = watch(_layer(as_file(stored), mark.lastgroup, file, salvage))
    raise InputError(f"is compressed more than {MOST_LAYERS} times over", file)


def expanded(data: bytes, file: str) -> Chunks:
    """`decompressed`, within the limits for what is to be held."""
    stored = io.BytesIO(data)

    def watch(chunks: Chunks) -> Chunks:
        return checked(chunks, lambda size: limits.check_expansion(size, stored.tell(), file))

    return decompressed(chunks_of(stored), file, watch)


def decompress(data: bytes, file: str) -> bytes:
    if not _COMPRESSED.match(data):
        return data
    content, measured = io.BytesIO(), False
    for chunk in expanded(data, file):
        content.write(chunk)
        if content.tell() > _HELD_UNMEASURED and not measured:
            # A dry run meets the limit before the memory is full.
            measured = all(expanded(data, file))
    return content.getvalue()


@contextmanager
def reporting_damage(file: str) -> Iterator[None]:
    """Turn a decompressor's complaint into an input error."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decompressor has error classes of its own
        cut_short = isinstance(error, EOFError) or "truncated" in str(error)
        cause = CUT_SHORT if cut_short else f"cannot be unpacked: it is damaged ({error})"
        raise InputError(cause, file) from None


def _layer(stored: IO[bytes], compression: Any, file: str, salvage: bool) -> Chunks:
    import gzip

    from xopen import xopen

    # A read that fails loses what it had gathered. The fast gzip of xopen gathers, as buffers do.
    with reporting_damage(file):
        opened: Any
        if salvage and compression == "gz":
            opened = gzip.GzipFile(fileobj=stored)
        else:
            opened = xopen(stored, "rb", threads=0, format=compression)
        with opened:
            yield from iter(partial(getattr(opened, "raw", opened).read1, _CHUNK), b"")
