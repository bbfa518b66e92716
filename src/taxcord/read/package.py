"""taxtastic reference packages: a folder with a CONTENTS.json, or a zip file of one.

Published packages have stale checksums, lack files that they list, and may call the tree
`tree_file`. None of that keeps them from opening.
"""

import os
import posixpath
from contextlib import suppress
from functools import partial
from pathlib import Path

from taxcord.model.errors import InputError
from taxcord.model.messages import warn
from taxcord.model.package import MANIFEST, Package
from taxcord.model.paths import StrPath
from taxcord.read.archives import is_zip, member_names, read_members
from taxcord.read.decoding import to_utf8
from taxcord.read.json_text import parse_json
from taxcord.read.source import decompress, read_stored


def is_package(path: StrPath) -> bool:
    """Whether to try `open_package`: any folder, a manifest, or a zip file that holds one."""
    place = Path(path)
    with suppress(OSError):
        if place.is_dir() or place.name == MANIFEST:
            return True
        if place.is_file():  # a pipe can be read only once
            with place.open("rb") as stream:
                return is_zip(stream.read(4)) and bool(_manifests(read_stored(path), str(path)))
    return False


def open_package(path: StrPath) -> Package:
    place = Path(path)
    place = place.parent if place.name == MANIFEST else place
    if place.is_dir():
        place = _package_folder(place)
        read = partial(_read_in_folder, place)
    else:
        data = read_stored(place)
        found = _manifests(data, str(place)) if is_zip(data) else []
        if len(found) != 1:
            cause = "holds several reference packages" if found else "is not a reference package"
            raise InputError(f"{cause}: it needs one {MANIFEST}", place)
        read = partial(_read_in_zip, data, place, posixpath.dirname(found[0]))
    file = str(place / MANIFEST)
    # It is written back, which takes a depth that the standard library can handle.
    manifest = parse_json(to_utf8(read(MANIFEST), file), file, any_depth=False)
    if not isinstance(manifest, dict) or not isinstance(manifest.get("files"), dict):
        raise InputError('does not list the package\'s "files"', file)
    files = {role: name for role, name in manifest["files"].items() if isinstance(name, str)}
    if "tree" not in files and "tree_file" in files:
        files["tree"] = files.pop("tree_file")
    return Package(place, manifest, files, read, decompress)


def package_files(path: StrPath) -> list[Path]:
    """The folder, manifest and listed files of a package; none if `path` is no such folder."""
    if not (Path(path).is_dir() or Path(path).name == MANIFEST):
        return []
    try:
        package = open_package(path)
    except InputError:
        return []
    listed = (package.path / name for name in (MANIFEST, *package.files.values()))
    return [package.path, *filter(os.path.exists, listed)]


def read_role(package: Package, role: str) -> tuple[bytes, str]:
    """The stored bytes of one of the package's files, and its name in messages."""
    from hashlib import md5

    if role not in package.files:
        raise InputError(f"the reference package has no {role}", package.path)
    name = package.files[role]
    data, file = package.read(name), f"{package.path}/{name}"
    digests = package.manifest.get("md5")
    if isinstance(digests, dict):
        listed = digests.get(role, digests.get(f"{role}_file"))
        if listed and listed != md5(data, usedforsecurity=False).hexdigest():
            warn(f"{file} has changed since the package was made: its md5 checksum is stale")
    return data, file


def _package_folder(folder: Path) -> Path:
    """The folder, or the one package in it, as in a GraftM package."""
    try:
        if (folder / MANIFEST).exists() and b'"files"' in _read_in_folder(folder, MANIFEST):
            return folder
        inner = [found.parent for found in folder.glob(f"*/{MANIFEST}")]
        if len(inner) == 1 and not inner[0].is_symlink():
            return inner[0]
        if (folder / MANIFEST).exists():
            return folder
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", folder) from None
    raise InputError(f"is a folder, but not a reference package: it has no {MANIFEST}", folder)


def _manifests(data: bytes, file: str) -> list[str]:
    return [name for name in member_names(data, file) if posixpath.basename(name) == MANIFEST]


def _read_in_folder(folder: Path, name: str) -> bytes:
    path = folder / name
    if "\0" not in name and not Path(os.path.realpath(path)).is_relative_to(folder.resolve()):
        raise InputError(f"{name!r} lies outside the package", folder)
    if not os.path.isfile(path):  # noqa: PTH113 (false for a loop of links or an impossible name)
        raise InputError(f"the package lists {name!r}, but has no such file", folder)
    return read_stored(path)


def _read_in_zip(data: bytes, path: Path, folder: str, name: str) -> bytes:
    if posixpath.normpath(name).split("/")[0] in ("", ".."):
        raise InputError(f"{name!r} lies outside the package", path)
    member = posixpath.normpath(posixpath.join(folder, name))
    found = read_members(data, str(path), member.__eq__)
    if not found:
        raise InputError(f"the package lists {name!r}, but has no such file", path)
    return found[member]
