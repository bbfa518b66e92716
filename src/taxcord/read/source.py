"""From a path to bytes, whole or in chunks: files, pipes, standard input and compression.

A pipe can be read only once, so read first and then look at the bytes.
"""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, Any, Literal, cast

from taxcord.model.errors import InputError
from taxcord.model.paths import StrPath
from taxcord.read import limits

STANDARD_INPUT = "-"

Chunks = Iterator[bytes]
SizeCheck = Callable[[int], None]  # raises if that many bytes are too many

_Compression = Literal["gz", "bz2", "xz", "zst"]
_SIGNATURES: dict[_Compression, tuple[bytes, ...]] = {
    "gz": (b"\x1f\x8b",),
    "bz2": tuple(
        b"BZh%d%s" % (level, mark) for level in range(1, 10) for mark in (b"1AY", b"\x17")
    ),
    "xz": (b"\xfd7zXZ\x00",),
    "zst": (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"),
}
_CHUNK = 1 << 20
SMALL_CHUNK = 1 << 16  # where reading may stop early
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


def read_stored(path: StrPath) -> bytes:
    """The bytes of a file, or of standard input for `-`, as they are."""
    with open_stored(path) as stream:
        return read_whole(stream, display_name(path))


def read_whole(stream: IO[bytes], file: str) -> bytes:
    try:
        size = os.fstat(stream.fileno()).st_size
    except OSError:  # it is in memory
        size = 0
    check = partial(limits.check_size, file=file)
    check(size)
    return stream.read() if size else joined(checked(chunks_of(stream), check))


def chunks_of(stream: IO[bytes], size: int = _CHUNK) -> Chunks:
    return iter(partial(stream.read, size), b"")


def look_ahead(chunks: Chunks) -> tuple[bytes, Chunks]:
    """The first few thousand bytes, and all the chunks again."""
    head = b""
    while len(head) < _HEAD and (chunk := next(chunks, b"")):
        head += chunk
    return head[:_HEAD], chain([head] if head else [], chunks)


def checked(chunks: Chunks, check: SizeCheck) -> Chunks:
    """The same chunks, for as long as their total size passes the check."""
    size = 0
    for chunk in chunks:
        size += len(chunk)
        check(size)
        yield chunk


def gathered(chunks: Chunks, size: int) -> Chunks:
    """The same bytes, in chunks of at least that size but for the last."""
    held, total = [], 0
    for chunk in chunks:
        held.append(chunk)
        total += len(chunk)
        if total >= size:
            yield b"".join(held)
            held, total = [], 0
    if total:
        yield b"".join(held)


def joined(chunks: Chunks) -> bytes:
    content = io.BytesIO()  # `bytes.join` would hold everything twice
    content.writelines(chunks)
    return content.getvalue()


def as_file(chunks: Chunks) -> IO[bytes]:
    """For the libraries that unpack."""
    return io.BufferedReader(_Reader(chunks))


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


def decompress(data: bytes, file: str) -> bytes:
    """`data` without its gzip, bzip2, xz or zstd compression, if it has any."""
    stored_size = len(data)
    for _ in range(MOST_LAYERS + 1):  # downloads are sometimes compressed twice
        if compression_of(data) is None:
            return data
        data = _expand(data, file)
        limits.check_expansion(len(data), stored_size, file)
    raise InputError(f"is compressed more than {MOST_LAYERS} times over", file)


def decompressed(stored: IO[bytes], head: bytes, file: str, size: int = _CHUNK) -> Chunks:
    """The content of a stream that starts with `head`, less one layer of compression, if any."""
    with reporting_damage(file):
        if compression := compression_of(head):
            from xopen import xopen

            stored = cast(IO[bytes], xopen(stored, "rb", threads=0, format=compression))
        with stored:
            yield from chunks_of(stored, size)


def salvaged(stored: Chunks, head: bytes, file: str) -> Chunks:
    """Like `decompressed`, but slower, to give all that comes before a break."""
    import gzip

    from xopen import xopen

    # A read that fails loses what it had gathered, so no reader here may gather.
    with reporting_damage(file):
        opened: Any
        if (compression := compression_of(head)) == "gz":
            opened = gzip.GzipFile(fileobj=as_file(stored))
        else:
            opened = xopen(as_file(stored), "rb", threads=0, format=compression)
        with opened:
            yield from iter(partial(getattr(opened, "raw", opened).read1, SMALL_CHUNK), b"")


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


def compression_of(data: bytes) -> _Compression | None:
    return next((name for name, marks in _SIGNATURES.items() if data.startswith(marks)), None)


def _expand(data: bytes, file: str) -> bytes:
    def chunks() -> Chunks:
        stored = io.BytesIO(data)
        content = decompressed(stored, data, file)
        return checked(content, lambda size: limits.check_expansion(size, stored.tell(), file))

    content, measured = io.BytesIO(), False
    for chunk in chunks():
        content.write(chunk)
        if content.tell() > _HELD_UNMEASURED and not measured:
            # A dry run meets the limit before the memory is full.
            measured = all(chunks())
    return content.getvalue()
