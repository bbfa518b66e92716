"""Members of zip files (.qza is one) and tar files, whole or in chunks, and never onto the disk.

Only plain files count as members: not folders, links, paths that lead outside the archive, or the
shadow files that macOS adds. Names use `/` and have no leading `./`.

The limits on size guard the memory, so they apply only to what is read whole.
"""

import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from stat import S_ISLNK
from typing import IO

from taxcord.model.errors import InputError
from taxcord.model.messages import counted
from taxcord.read import limits
from taxcord.read.source import (
    SMALL_CHUNK,
    Chunks,
    SizeCheck,
    as_file,
    checked,
    chunks_of,
    decompressed,
    joined,
    reporting_damage,
)

_Member = tuple[str, Chunks]  # the name as it is stored, and the content, unpacked on demand


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_tar(data: bytes) -> bool:
    return data[257:263] in (b"ustar\0", b"ustar ")


def is_archive(data: bytes, file: str) -> bool:
    """Whether `data` is a zip file or a tar file, which may be compressed."""
    return is_zip(data) or is_tar(next(decompressed(io.BytesIO(data), data, file, 263), b""))


def member_names(data: bytes, file: str) -> list[str]:
    with reporting_damage(file):
        return [_plain_name(name) for name, _ in _limited_members(data, file)]


def read_members(data: bytes, file: str, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """The stored bytes of the members whose name is wanted, in one pass over the archive."""
    with reporting_damage(file):
        members = ((_plain_name(name), content) for name, content in _limited_members(data, file))
        return {name: joined(content) for name, content in members if wanted(name)}


def only_zip_member(stream: IO[bytes], file: str) -> Chunks:
    """The sequences of a QIIME 2 artifact, or the only file of any other zip file."""
    with reporting_damage(file):
        members = list(_zip_members(stream, file))
        fasta = [found for found in members if re.fullmatch(r"[^/]+/data/.+\.fasta", found[0])]
        contents = [content for _, content in fasta or members]
        if len(contents) != 1:
            raise InputError(f"is an archive of {counted(len(contents), 'file')}; unpack it", file)
        yield from contents[0]


def only_tar_member(stored: Chunks, file: str) -> Chunks:
    with reporting_damage(file):
        for count, (_, content) in enumerate(_tar_members(stored)):
            if count:
                raise InputError("is an archive of several files; unpack it", file)
            yield from content


def _limited_members(data: bytes, file: str) -> Iterator[_Member]:
    stream = io.BytesIO(data)
    check = partial(limits.check_expansion, stored_size=len(data), file=file)
    if is_zip(data):
        return _zip_members(stream, file, check)
    # tarfile holds a long name whole before it shows the member, so the stream itself is checked.
    return _tar_members(checked(decompressed(stream, data, file, SMALL_CHUNK), check), check)


def _plain_name(name: str) -> str:
    """Empty for what is no member."""
    parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]
    outside = name.startswith(("/", "\\")) or ".." in parts
    if not parts or outside or parts[0] == "__MACOSX" or parts[-1].startswith("._"):
        return ""
    return "/".join(parts)


def _zip_members(stream: IO[bytes], file: str, check: SizeCheck | None = None) -> Iterator[_Member]:
    import zipfile

    archive, taken = zipfile.ZipFile(stream), 0  # it owns no file, so it needs no closing

    def content(member: zipfile.ZipInfo) -> Chunks:
        nonlocal taken
        if check:
            if member.flag_bits & 1:
                raise InputError(f"{member.filename!r} is protected by a password", file)
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # zipfile expands the other methods without bound, whatever size the member states.
                raise InputError(f"{member.filename!r} is not compressed with Deflate", file)
            taken += member.file_size
            check(taken)
        with archive.open(member) as opened:
            yield from chunks_of(opened)

    for member in archive.infolist():
        is_link = S_ISLNK(member.external_attr >> 16)
        if _plain_name(member.filename) and not member.is_dir() and not is_link:
            yield member.filename, content(member)


def _tar_members(stored: Chunks, check: SizeCheck | None = None) -> Iterator[_Member]:
    """Each content can be read only until the next member is asked for."""
    import tarfile

    with tarfile.open(fileobj=as_file(stored), mode="r|", bufsize=SMALL_CHUNK) as archive:
        for member in archive:
            if check:  # the holes of a sparse file are not in the stream
                check(member.offset_data + member.size)
            if member.isfile() and _plain_name(member.name):
                yield member.name, chunks_of(archive.extractfile(member) or io.BytesIO())
