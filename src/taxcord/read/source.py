"""From a path to bytes: files, pipes, standard input and compression.

A pipe can be read only once, so read first and then look at the bytes.
"""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Literal, cast

from taxcord.model.errors import InputError
from taxcord.model.paths import StrPath
from taxcord.read import limits

STANDARD_INPUT = "-"

_Compression = Literal["gz", "bz2", "xz", "zst"]
_SIGNATURES: dict[_Compression, tuple[bytes, ...]] = {
    "gz": (b"\x1f\x8b",),
    "bz2": tuple(
        b"BZh%d%s" % (level, mark) for level in range(1, 10) for mark in (b"1AY", b"\x17")
    ),
    "xz": (b"\xfd7zXZ\x00",),
    "zst": (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"),
}
_CHUNK = 1 << 22
MOST_LAYERS = 3
_HELD_UNMEASURED = 512 * 10**6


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
    limits.check_size(size, file)
    return stream.read() if size else _read_pipe(stream, file)


def decompress(data: bytes, file: str) -> bytes:
    """`data` without its gzip, bzip2, xz or zstd compression, if it has any."""
    stored_size = len(data)
    for _ in range(MOST_LAYERS + 1):  # downloads are sometimes compressed twice
        if compression_of(data) is None:
            return data
        data = _expand(data, file)
        limits.check_expansion(len(data), stored_size, file)
    raise InputError(f"is compressed more than {MOST_LAYERS} times over", file)


def open_decompressed(stored: IO[bytes], head: bytes) -> IO[bytes]:
    """The content of a stream that starts with `head`. Read it under `reporting_damage`."""
    compression = compression_of(head)
    if compression is None:
        return stored
    from xopen import xopen

    return cast(IO[bytes], xopen(stored, "rb", threads=0, format=compression))


@contextmanager
def reporting_damage(file: str) -> Iterator[None]:
    """Turn a decompressor's complaint into an input error."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decompressor has error classes of its own
        cut_short = isinstance(error, EOFError) or "truncated" in str(error)
        cause = "it is cut short" if cut_short else f"it is damaged ({error})"
        raise InputError(f"cannot be unpacked: {cause}", file) from None


def compression_of(data: bytes) -> _Compression | None:
    return next((name for name, marks in _SIGNATURES.items() if data.startswith(marks)), None)


def _read_pipe(stream: IO[bytes], file: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        limits.check_size(content.tell(), file)
    return content.getvalue()


def _expand(data: bytes, file: str) -> bytes:
    content, measured = io.BytesIO(), False
    for chunk in _chunks(data, file):
        content.write(chunk)
        if content.tell() > _HELD_UNMEASURED and not measured:
            # A dry run meets the limit before the memory is full.
            measured = all(_chunks(data, file))
    return content.getvalue()


def _chunks(data: bytes, file: str) -> Iterator[bytes]:
    stored, size = io.BytesIO(data), 0
    with reporting_damage(file), open_decompressed(stored, data) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            limits.check_expansion(size, stored.tell(), file)
            yield chunk
