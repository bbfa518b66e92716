"""From stored bytes to UTF-8 with Unix line ends: whole, or in chunks if too large to hold."""

import codecs
import io
import re
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import IO

import numpy as np

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import warn
from taxcord.read import limits
from taxcord.read.archives import is_tar, is_zip, only_tar_member, only_zip_member
from taxcord.read.source import (
    MOST_LAYERS,
    SMALL_CHUNK,
    Chunks,
    as_file,
    checked,
    chunks_of,
    compression_of,
    decompress,
    decompressed,
    joined,
    look_ahead,
    read_whole,
)

# The marks of UTF-32 come first, as one of them starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARATION = re.compile(rb"<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)")
_PLAIN_LINES = re.compile(rb"(?:[\x01-\x7f]*\n)?")
_WORD = re.compile(r"[^\s,;:()]{0,30}$")


def as_text(stored: bytes, file: str, encoding: str | None = None) -> bytes:
    """The bytes of a file as they are stored, decompressed and made UTF-8."""
    return to_utf8(decompress(stored, file), file, encoding)


def to_utf8(data: bytes, file: str, encoding: str | None = None) -> bytes:
    """Valid UTF-8 with no byte-order mark and with `\\n` as the only line end.

    `encoding` serves every file of a run, so it applies only to those that are not Unicode.
    """
    _check_encoding(encoding)
    if not data.isascii() or b"\0" in data:
        data = _decode(data, file, encoding)
    return _unix_lines(data).removesuffix(b"\x1a")  # the end-of-file mark of DOS


def utf8_chunks(chunks: Chunks, file: str, encoding: str | None = None) -> Chunks:
    """What `to_utf8` gives, in chunks. From where the text is not UTF-8, the rest is held whole."""
    _check_encoding(encoding)
    check = partial(limits.check_size, file=file)
    head, chunks = look_ahead(chunks)
    unicode = _unicode_encoding(head)
    if unicode not in (None, "utf-8") or _DECLARATION.match(head):
        yield to_utf8(joined(checked(chunks, check)), file, encoding)
        return
    chunks, lines, held, is_ascii = _tidied(chunks), 0, b"", not unicode
    for chunk in chunks:
        chunk = held + chunk
        whole = _whole_characters(chunk)
        if whole < 0:
            held = chunk
            break
        whole -= chunk.endswith(b"\x1a")
        chunk, held = chunk[:whole], chunk[whole:]
        lines += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))  # beats `count`
        is_ascii = is_ascii and chunk.isascii()
        yield chunk
    else:
        if not is_ascii:  # what is held is a character that breaks off
            return
    plain = found[0] if (found := _PLAIN_LINES.match(held)) else b""
    yield plain
    lines += plain.count(b"\n")
    # Empty lines stand for those that are gone, so that messages name the right one.
    rest = joined(checked(chain([b"\n" * lines, held[len(plain) :]], chunks), check))
    yield to_utf8(rest, file, unicode or encoding)[lines:]


def text_chunks(stored: Chunks, file: str, seekable: IO[bytes] | None = None) -> Chunks:
    """The text of a file, or of the only file of an archive. UTF-16 and UTF-32 become UTF-8.

    A zip file lists its members at its end, so it is held in memory unless it is `seekable`.
    """
    for _ in range(MOST_LAYERS + 2):
        head, stored = look_ahead(stored)
        if compression_of(head):
            stored = decompressed(as_file(stored), head, file)
        elif is_zip(head):
            stored = only_zip_member(seekable or io.BytesIO(joined(stored)), file)
        elif is_tar(head):
            stored = only_tar_member(stored, file)
        else:
            return _tidied(_recoded(stored, _unicode_encoding(head), file))
        seekable = None
    raise InputError(f"is compressed more than {MOST_LAYERS} times over", file)


def text_or_whole(
    stream: IO[bytes], file: str, is_streamed: Callable[[bytes], bool]
) -> Chunks | bytes:
    """The text in chunks if its start asks for that, and else all the bytes as they are stored."""
    seekable, start = (stream, stream.tell()) if stream.seekable() else (None, 0)
    seen: list[bytes] = []

    def noted() -> Chunks:  # a pipe can be read only once
        for chunk in chunks_of(stream, SMALL_CHUNK):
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


def line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _unix_lines(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _recoded(chunks: Chunks, encoding: str | None, file: str) -> Chunks:
    if encoding in (None, "utf-8"):
        yield from chunks
        return
    try:
        yield from (text.encode() for text in codecs.iterdecode(chunks, str(encoding)))
    except UnicodeError as error:
        raise InputError(f"is not valid {encoding} text", file) from error


def _tidied(chunks: Chunks) -> Chunks:
    """With Unix line ends and no byte-order marks, wherever the chunks end."""
    held = b""  # what the next chunk may complete: a line end, or a byte-order mark
    for chunk in chunks:
        chunk = held + chunk
        whole = len(chunk.rstrip(b"\r\xef\xbb")) if chunk[-1] in b"\r\xef\xbb" else len(chunk)
        chunk, held = _unix_lines(chunk[:whole]), chunk[whole:]
        # Files joined with `cat` keep a mark at the start of each part.
        if chunk := chunk.replace(codecs.BOM_UTF8, b"") if b"\xef" in chunk else chunk:
            yield chunk
    if held:
        yield _unix_lines(held)


def _whole_characters(chunk: bytes) -> int:
    """The size without a last character that is incomplete; -1 if this is not UTF-8 text."""
    if b"\0" in chunk:
        return -1
    try:
        return len(chunk) if chunk.isascii() else codecs.utf_8_decode(chunk)[1]
    except UnicodeDecodeError:
        return -1


def _check_encoding(name: str | None) -> None:
    if name is not None and not _is_encoding(name):
        raise UsageError(f"unknown encoding {name!r}; examples are cp1250 and mac-roman")


def _is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    return marked or _unmarked_utf16(data)


def _decode(data: bytes, file: str, encoding: str | None) -> bytes:
    if unicode := _unicode_encoding(data):
        text = _decode_as(data, unicode, file)
    else:
        _refuse_binary(data, file)
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            text = _decode_legacy(data, file, encoding, error.start)
    # Files joined with `cat` keep a mark at the start of each part.
    data = text.replace("\ufeff", "").rstrip("\0").encode(errors="replace")
    _refuse_binary(data, file)
    return data


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:4096:2], data[1:4096:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return name
    return None


def _refuse_binary(data: bytes, file: str) -> None:
    position = data.rstrip(b"\0").find(b"\0")
    if position >= 0:
        raise InputError("is not text: it holds a zero byte", file, line_at(data, position))


def _decode_as(data: bytes, encoding: str, file: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"is not valid {encoding} text ({error.reason})", file, line) from None


def _decode_legacy(data: bytes, file: str, encoding: str | None, position: int) -> str:
    declaration = _DECLARATION.match(data)
    if encoding is None and declaration and _is_encoding(declaration[1].decode()):
        encoding = declaration[1].decode()
    if encoding is not None:
        return _decode_as(data, encoding, file)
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
    return text
