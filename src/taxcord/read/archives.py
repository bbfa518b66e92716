"""Members of zip files (.qza is one) and tar files, whole or in chunks, and never onto the disk.

Only plain files count as members: not folders, links, paths that lead outside the archive, or the
shadow files that macOS adds. Names use `/` and have no leading `./`.

The limits on size guard the memory, so they apply only to what is read whole.
"""

import io
import re
import sys
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from stat import S_ISLNK
from typing import IO

from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples
from taxcord.model.package import MANIFEST
from taxcord.read import limits, source
from taxcord.read.source import Chunks, SizeCheck, chunks_of, joined, look_ahead, reporting_damage

_Member = tuple[str, Chunks]  # the name, and the content, which is unpacked on demand


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def starts_archive(head: bytes) -> bool:
    return is_zip(head) or head[257:263] in (b"ustar\0", b"ustar ")


def is_archive(data: bytes, file: str) -> bool:
    """Whether `data` is a zip file or a tar file, which may be compressed."""
    return starts_archive(look_ahead(source.expanded(data, file))[0])


def member_names(data: bytes, file: str) -> list[str]:
    with reporting_damage(file):
        return [name for name, _ in _limited_members(data, file)]


def read_members(data: bytes, file: str, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """The stored bytes of the members whose name is wanted, in one pass over the archive."""
    with reporting_damage(file):
        members = _limited_members(data, file)
        return {name: joined(content, file) for name, content in members if wanted(name)}


def unpacked(stored: Chunks, file: str, seekable: IO[bytes] | None = None) -> Chunks:
    """The content of a file, of an archive's only file, or of a QIIME 2 artifact's FASTA file.

    A zip file lists its members at its end, so it is held in memory unless it is `seekable`.
    """
    for _ in range(source.MOST_LAYERS):
        outside, stored = look_ahead(stored)
        head, stored = look_ahead(source.decompressed(stored, file))
        if not starts_archive(head):
            return stored
        stored = _only_member(stored, head, file, seekable if is_zip(outside) else None)
        seekable = None
    raise InputError("is an archive of nested archives; unpack it", file)


def payload(names: list[str], file: str, what: str, ending: str) -> str:
    """The data file with that ending in a QIIME 2 artifact, or the only file of any archive."""
    data = [name for name in names if re.fullmatch(r"[^/]+/data/.+", name)]
    fitting = [name for name in data if name.endswith(ending)]
    if len(found := fitting or names) == 1:
        return found[0]
    if data and not fitting and any(name.partition("/")[2] == "metadata.yaml" for name in names):
        held = examples((name.rpartition("/")[2] for name in data), len(data))
        raise InputError(f"is a QIIME 2 artifact without a {what}: it holds {held}", file)
    held = counted(len(found), "file") + (f" ({examples(found, len(found))})" if found else "")
    what = "package's folder" if any(name.endswith(MANIFEST) for name in names) else what
    raise InputError(f"is an archive of {held}; unpack it and name the {what}", file)


def _only_member(stored: Chunks, head: bytes, file: str, seekable: IO[bytes] | None) -> Chunks:
    with reporting_damage(file):
        if is_zip(head):
            members = dict(_zip_members(seekable or io.BytesIO(joined(stored, file)), file))
            yield from members[payload(list(members), file, "FASTA file", ".fasta")]
            return
        for count, (_, content) in enumerate(_tar_members(stored, file)):
            if count:
                raise InputError("is an archive of several files; unpack it", file)
            yield from content


def _limited_members(data: bytes, file: str) -> Iterator[_Member]:
    check = partial(limits.check_expansion, stored_size=len(data), file=file)
    head, content = look_ahead(source.expanded(data, file))
    if is_zip(head):
        return _zip_members(io.BytesIO(source.decompress(data, file)), file, check)
    return _tar_members(content, file, check)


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
        if (name := _plain_name(member.filename)) and not member.is_dir() and not is_link:
            yield name, content(member)


def _tar_members(stored: Chunks, file: str, check: SizeCheck | None = None) -> Iterator[_Member]:
    """Each content can be read only until the next member is asked for.

    tarfile holds headers of any size, so all that it reads between contents counts towards a limit.
    """
    import tarfile

    headers, in_content = 0, False

    def metered() -> Chunks:
        nonlocal headers
        for chunk in stored:
            headers += 0 if in_content else len(chunk)
            limits.check_tar_headers(headers, file)
            yield chunk

    with tarfile.open(fileobj=source.as_file(metered()), mode="r|", bufsize=1 << 16) as archive:
        for member in archive:
            headers += sys.getsizeof(member.pax_headers)  # each has a copy of the global ones
            limits.check_tar_headers(headers, file)
            if check:  # the holes of a sparse file are not in the stream
                check(member.offset_data + member.size)
            if member.isfile():
                content, in_content = chunks_of(archive.extractfile(member) or io.BytesIO()), True
                if name := _plain_name(member.name):
                    yield name, content
                deque(content, 0)
                in_content = False
    deque(stored, 0)  # the checksum of the compression comes last
