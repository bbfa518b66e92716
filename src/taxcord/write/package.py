"""A reference package with some of its files replaced, as a new package that taxtastic opens.

taxtastic refuses a package in which a listed file is missing or has another checksum, and published
packages have both faults. So the manifest is built from the files that are written.
"""

import hashlib
import json
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from taxcord.model.errors import InputError
from taxcord.model.messages import warn
from taxcord.model.package import MANIFEST, Package
from taxcord.model.paths import StrPath
from taxcord.write.destinations import real_path, uncompressed_name
from taxcord.write.files import staged_file, staged_folder

_QUOTED_LABEL = re.compile(rb"(?<=[(),])'((?:[^']|'')*+)'")


def write_package(
    package: Package,
    path: StrPath,
    replacements: Mapping[str, bytes],
    log_entry: str,
    inputs: Iterable[StrPath] = (),
) -> None:
    """Write a folder, or a zip file if `path` ends in `.zip`. `replacements` go by role."""
    target, inputs = Path(path), (package.path, *inputs)
    refuse_inside(package, path)
    contents = _contents(package, replacements, log_entry)
    if target.suffix.lower() == ".zip":
        folder = target.stem.encode(errors="replace").decode()  # a file's name need not be text
        with staged_file(path, inputs) as scratch, zipfile.ZipFile(scratch, "w") as archive:
            archive.mkdir(folder)  # pplacer needs an entry for the folder
            for name, data in contents:
                archive.writestr(f"{folder}/{name}", data, zipfile.ZIP_DEFLATED)
    else:
        with staged_folder(path, inputs) as scratch:
            for name, data in contents:
                (scratch / name).write_bytes(data)


def refuse_inside(package: Package, path: StrPath) -> None:
    if package.path.resolve() in real_path(path).parents:
        raise InputError("is inside the input package, which is never changed", path)


def _contents(
    package: Package, replacements: Mapping[str, bytes], log_entry: str
) -> Iterator[tuple[str, bytes]]:
    """Each file's name and bytes, one at a time, and last the manifest."""
    names: dict[str, str] = {}
    digests = {}
    for role in {**package.files, **replacements}:
        name = PurePosixPath(package.files.get(role, role)).name
        if role in replacements:
            data = replacements[role]
            if role == "tree":
                data = _in_own_spelling(data, package)
            name = uncompressed_name(name).name
        else:
            try:
                data = package.read(package.files[role])
            except InputError as error:
                warn(f"the new package has no {role}: {error}")
                continue
        names[role] = _unused(name, [MANIFEST, *names.values()])
        digests[role] = hashlib.md5(data, usedforsecurity=False).hexdigest()
        yield names[role], data
    yield MANIFEST, format_manifest(package.manifest, names, digests, log_entry)


def format_manifest(
    old: Mapping[str, Any], names: Mapping[str, str], digests: Mapping[str, str], log_entry: str
) -> bytes:
    metadata, log = old.get("metadata"), old.get("log")
    manifest = {
        **old,
        "metadata": {"format_version": "1.1", **(metadata if isinstance(metadata, dict) else {})},
        "files": names,
        "md5": digests,
        "log": [log_entry, *(log if isinstance(log, list) else [])],
        # Earlier states name files that are not copied. The input package still has them.
        "rollback": None,
        "rollforward": None,
    }
    return (json.dumps(manifest, indent=4) + "\n").encode()


def _in_own_spelling(newick: bytes, package: Package) -> bytes:
    r"""Newick's `'O''B'` as pplacer's `'O\'B'`, unless the package's tree has it the first way."""
    if b"''" not in newick:
        return newick
    file = package.files["tree"]
    old = set(_QUOTED_LABEL.findall(package.decompress(package.read(file), file)))

    def spell(label: re.Match[bytes]) -> bytes:
        if b"''" not in label[1] or label[1] in old:
            return label[0]
        return b"'%s'" % label[1].replace(b"\\", b"\\\\").replace(b"''", b"\\'")

    return _QUOTED_LABEL.sub(spell, newick)


def _unused(name: str, taken: Iterable[str]) -> str:
    """`name`, or one like it that clashes with none, even where file names ignore case."""
    clashing = {"", "..", *(other.casefold() for other in taken)}
    while name.casefold() in clashing:
        name = f"_{name}"
    return name
