"""From stored bytes to UTF-8 with Unix line ends: whole, or in chunks if too large to hold."""

import codecs
import re
from collections.abc import Callable
from itertools import chain
from typing import IO

import numpy as np

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import warn
from taxcord.read.archives import unpacked
from taxcord.read.source import (
    Chunks,
    chunks_of,
    decompress,
    joined,
    look_ahead,
    look_inside,
    read_whole,
)

# The byte-order mark of UTF-32 starts like that of UTF-16, so it comes first.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_DECLARATION = re.compile(rb"<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)")
_PLAIN_LINES = re.compile(rb"[\x01-\x7f]*\n")
_LAST_CHARACTER = rb"[\xc0-\xff][\x80-\xbf]{0,2}"  # which may be incomplete
_UNDECIDED = re.compile(rb"(?:\r+|\x1a|%s)\Z" % _LAST_CHARACTER)
_WORD = re.compile(r"[^\s,;:()]{0,30}$")


def as_text(stored: bytes, file: str, encoding: str | None = None) -> bytes:
    """The bytes of a file as they are stored, decompressed and made UTF-8."""
    return to_utf8(decompress(stored, file), file, encoding)


def to_utf8(data: bytes, file: str, encoding: str | None = None) -> bytes:
    return b"".join(filter(None, utf8_chunks(iter([data]), file, encoding)))


def utf8_chunks(chunks: Chunks, file: str, encoding: str | None = None) -> Chunks:
    """Valid UTF-8, as `_tidied`. From a chunk that is not UTF-8 on, the rest is held whole.

    `encoding` serves every file of a run, so it applies only to those that are not Unicode.
    """
    if encoding is not None and not _is_encoding(encoding):
        raise UsageError(f"unknown encoding {encoding!r}; examples are cp1250 and mac-roman")
    head, chunks = look_ahead(chunks)
    encoding = "utf-8" if _unicode_encoding(head) else encoding or _declared_encoding(head)
    chunks, lines, last, is_ascii = _tidied(chunks, file), 0, b"", True
    for chunk in chunks:
        # One chunk late, so that a whole file is not counted. This beats `bytes.count`.
        lines += int(np.count_nonzero(np.frombuffer(last, np.uint8) == ord("\n")))
        if b"\0" not in chunk and _is_utf8(chunk):
            is_ascii = is_ascii and chunk.isascii()
            yield (last := chunk)
        elif not is_ascii and re.fullmatch(_LAST_CHARACTER, chunk):  # the file breaks off
            yield chunk.decode(errors="replace").encode()
        else:
            yield (plain := found[0] if (found := _PLAIN_LINES.match(chunk)) else b"")
            # Empty lines stand for those that are gone, so that messages name the right one.
            rest = joined(chain([b"\n" * lines, chunk], chunks), file)
            yield _from_code_page(rest, file, encoding)[lines + len(plain) :]


def text_chunks(stored: Chunks, file: str, seekable: IO[bytes] | None = None) -> Chunks:
    """What is `unpacked` and `_tidied`, for a reader that decodes only the lines that it needs."""
    return _tidied(unpacked(stored, file, seekable), file)


def text_or_whole(
    stream: IO[bytes], file: str, is_streamed: Callable[[bytes], bool]
) -> Chunks | bytes:
    """The text in chunks if its start asks for that, and else all the bytes as they are stored."""
    seekable, start = (stream, stream.tell()) if stream.seekable() else (None, 0)
    head, stored = look_inside(chunks_of(stream), lambda own: text_chunks(own, file, seekable))
    if seekable:
        stream.seek(start)
        stored = chunks_of(stream)
    if is_streamed(head):
        return text_chunks(stored, file, seekable)
    return read_whole(stream, file) if seekable else joined(stored, file)


def line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _tidied(chunks: Chunks, file: str) -> Chunks:
    """With Unix line ends and without marks. UTF-16 and UTF-32 become UTF-8; code pages stay."""
    head, chunks = look_ahead(chunks)
    if (encoding := _unicode_encoding(head)) and encoding != "utf-8":
        chunks = _recoded(chunks, encoding, file)
    held = b""
    for chunk in chunks:
        chunk, held = held + chunk, b""
        if undecided := _UNDECIDED.search(chunk[-3:]):
            chunk, held = chunk.removesuffix(undecided[0]), undecided[0]
        if chunk := _tidy(chunk):
            yield chunk
    if held := _tidy(held).removesuffix(b"\x1a"):  # the end-of-file mark of DOS
        yield held


def _tidy(data: bytes) -> bytes:
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Files joined with `cat` keep a byte-order mark at the start of each part.
    return data.replace(codecs.BOM_UTF8, b"") if b"\xef" in data else data


def _recoded(chunks: Chunks, encoding: str, file: str) -> Chunks:
    line = 1
    try:
        for text in codecs.iterdecode(chunks, encoding):
            line += text.count("\n")
            yield text.encode(errors="replace")
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(encoding, "replace").count("\n")
        raise InputError(f"is not valid {encoding} text ({error.reason})", file, line) from None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


def _unicode_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    if marked := [name for name in _UNICODE if head.startswith("\ufeff".encode(name))]:
        return marked[0]
    even, odd = head[::2], head[1::2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return name
    return None


def _declared_encoding(head: bytes) -> str | None:
    name = found[1].decode() if (found := _DECLARATION.match(head)) else ""
    return name if _is_encoding(name) else None


def _from_code_page(data: bytes, file: str, encoding: str | None) -> bytes:
    data = data.rstrip(b"\0\x1a")  # padding
    if (zero := data.find(b"\0")) >= 0:
        raise InputError("is not text: it holds a zero byte", file, line_at(data, zero))
    try:
        return data.decode().encode()
    except UnicodeDecodeError as error:
        position = error.start
    if encoding is not None:
        return b"".join(_recoded(iter([data]), encoding, file))
    text = data.decode("cp1252", "replace")
    if "\ufffd" in text:
        raise InputError(
            "is not UTF-8 text; name its encoding with --encoding, such as cp1250 or mac-roman",
            file,
            line_at(data, text.index("\ufffd")),
        )
    before = _WORD.search(text, max(0, position - 30), position)
    word = re.split(r"[\s,;:()]", text[before.start() if before else position : position + 30])[0]
    warn(
        f"{file} is not UTF-8 and was read as Windows-1252, which gives {word!r} in line"
        f" {line_at(data, position)}; if that is wrong, name the encoding with --encoding"
    )
    return text.encode()
