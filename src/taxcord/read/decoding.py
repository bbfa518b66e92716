"""From bytes in whatever encoding to UTF-8 with Unix line ends."""

import codecs
import re

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import warn
from taxcord.read.source import decompress

# The marks of UTF-32 come first, as one of them starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARATION = re.compile(rb"<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)")
_WORD = re.compile(r"[^\s,;:()]{0,30}$")


def as_text(stored: bytes, file: str, encoding: str | None = None) -> bytes:
    """The bytes of a file as they are stored, decompressed and made UTF-8."""
    return to_utf8(decompress(stored, file), file, encoding)


def to_utf8(data: bytes, file: str, encoding: str | None = None) -> bytes:
    """Valid UTF-8 with no byte-order mark and with `\\n` as the only line end.

    `encoding` serves every file of a run, so it applies only to those that are not Unicode.
    """
    if encoding is not None and not _is_encoding(encoding):
        raise UsageError(f"unknown encoding {encoding!r}; examples are cp1250 and mac-roman")
    if not data.isascii() or b"\0" in data:
        data = _decode(data, file, encoding)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    return marked or _unmarked_utf16(data)


def _decode(data: bytes, file: str, encoding: str | None) -> bytes:
    if unicode := unicode_encoding(data):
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
