"""Members of zip files (.qza is one) and tar files, read into memory and never onto the disk.

Only plain files count as members: not folders, links, paths that lead outside the archive, or the
shadow files that macOS adds. Names use `/` and have no leading `./`.
"""

import io
from collections.abc import Callable, Iterator
from functools import partial
from stat import S_ISLNK

from taxcord.model.errors import InputError
from taxcord.read import limits
from taxcord.read.source import open_decompressed, reporting_damage

_Member = tuple[str, Callable[[], bytes]]


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_tar(data: bytes) -> bool:
    return data[257:263] in (b"ustar\0", b"ustar ")


def is_archive(data: bytes, file: str) -> bool:
    """Whether `data` is a zip file or a tar file, which may be compressed."""
    if is_zip(data):
        return True
    with reporting_damage(file), open_decompressed(io.BytesIO(data), data) as stream:
        return is_tar(stream.read(263))


def member_names(data: bytes, file: str) -> list[str]:
    return [name for name, _ in _members(data, file)]


def read_members(data: bytes, file: str, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """The stored bytes of the members whose name is wanted, in one pass over the archive."""
    with reporting_damage(file):
        return {name: read() for name, read in _members(data, file) if wanted(name)}


def _members(data: bytes, file: str) -> Iterator[_Member]:
    with reporting_damage(file):
        for name, read in (_zip_members if is_zip(data) else _tar_members)(data, file):
            if name := plain_member_name(name):
                yield name, read


def plain_member_name(name: str) -> str:
    """Empty for what is no member."""
    parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]
    outside = name.startswith(("/", "\\")) or ".." in parts
    if not parts or outside or parts[0] == "__MACOSX" or parts[-1].startswith("._"):
        return ""
    return "/".join(parts)


def _zip_members(data: bytes, file: str) -> Iterator[_Member]:
    import zipfile

    taken = 0

    def read(member: zipfile.ZipInfo) -> bytes:
        nonlocal taken
        if member.flag_bits & 1:
            raise InputError(f"{member.filename!r} is protected by a password", file)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile expands the other methods without bound, whatever size the member states.
            raise InputError(f"{member.filename!r} is not compressed with Deflate", file)
        taken += member.file_size
        limits.check_expansion(taken, len(data), file)
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            if not member.is_dir() and not S_ISLNK(member.external_attr >> 16):
                yield member.filename, partial(read, member)


def _tar_members(data: bytes, file: str) -> Iterator[_Member]:
    import tarfile

    class CheckedMember(tarfile.TarInfo):
        """Checks each stated size, also of long names, before tarfile reads that much."""

        @classmethod
        def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> "CheckedMember":
            member = super().frombuf(buf, encoding, errors)
            limits.check_expansion(stream.tell() + member.size, len(data), file)
            return member

    def read(member: tarfile.TarInfo) -> bytes:
        content = archive.extractfile(member)
        return content.read() if content else b""

    with (
        open_decompressed(io.BytesIO(data), data) as stream,
        tarfile.open(fileobj=stream, mode="r|", tarinfo=CheckedMember, bufsize=1 << 16) as archive,
    ):
        for member in archive:
            limits.check_expansion(member.offset_data + member.size, len(data), file)
            if member.isfile():
                yield member.name, partial(read, member)
