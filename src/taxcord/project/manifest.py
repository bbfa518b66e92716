"""`project.json`: the inputs and flags that a folder of results was made from."""

import hashlib
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any, cast

from taxcord import __version__
from taxcord.model.errors import InputError
from taxcord.model.messages import warn
from taxcord.model.package import MANIFEST
from taxcord.model.paths import StrPath
from taxcord.project.temporary import Temporary
from taxcord.read.json_text import parse_json
from taxcord.read.load import files_of
from taxcord.read.options import InputOptions
from taxcord.read.source import read_stored
from taxcord.read.trees import tree_path
from taxcord.write.destinations import is_stream, real_path
from taxcord.write.json_text import format_json
from taxcord.write.ownership import checksum

PROJECT = "project.json"
# What `export` reads again. Other inputs, such as a table of decisions, may go on changing.
_READ_AGAIN = ("tree", "taxonomy", "taxdump", "weights", "protect")
_FILE_OPTIONS = (
    *_READ_AGAIN,
    *("decisions", "baseline", "sequences", "records", "given_tree", "changes", "drop"),
    "replicates",
)


@dataclass(frozen=True, eq=False)
class Input:
    role: str
    given: str | None  # None for a pipe or a Python object
    place: Path | None = None  # absolute, as the working folder may change
    # The size and time of each file when it was read: a package or a taxdump has several.
    stamps: Mapping[Path, tuple[int, int]] = field(default_factory=dict)

    @classmethod
    def of(cls, role: str, given: object) -> "Input":
        path: Any = tree_path(given) if role.endswith(("tree", "replicates")) else given
        is_path = isinstance(path, str | os.PathLike) and not isinstance(given, Temporary)
        if not is_path or path == "-" or not _is_stored(path):
            return cls(role, None)
        absolute = Path(path).absolute()
        place = real_path(absolute.parent) / absolute.name  # a link moves with its folder
        return cls(role, os.fspath(path), place, {one: _stamp(one) for one in files_of(place)})

    def warn_of_changes(self) -> list[Path]:
        changed = [file for file, stamp in self.stamps.items() if _stamp(file) != stamp]
        for file in changed:
            warn(f"{file} has changed since it was read")
        return changed

    def checksums(self) -> dict[str, str]:
        """By the name of each file. One that has changed since it was read gets none."""
        changed = self.warn_of_changes()
        return {file.name: "" if file in changed else checksum(file) for file in self.stamps}


@dataclass(frozen=True, eq=False)
class Project:
    command: str
    inputs: tuple[Input, ...]
    flags: Mapping[str, Any]  # by the keywords of the Python function
    programs: Mapping[str, str] = field(default_factory=dict)  # the version of each that was run

    @classmethod
    def of(cls, command: str, **options: Any) -> "Project":
        """To be made before the inputs are read. Checksums are taken only when they are written."""
        inputs, flags = list[Input](), dict[str, object]()
        programs = options.pop("programs", {})
        for key, value in options.items():
            if key in _FILE_OPTIONS:
                values = value if key in ("decisions", "changes", "drop", "replicates") else [value]
                inputs += (Input.of(key, one) for one in values if one is not None)
            elif key != "threads" and (value is False or _is_set(value)):
                flags[key] = _plain(value)
        return cls(command, tuple(inputs), flags, programs)

    def after(self, reading: "Project") -> "Project":
        """With the inputs and options that the tree and the taxonomy were read with."""
        inputs, flags = (*reading.inputs, *self.inputs), {**self.flags, **reading.flags}
        return replace(self, inputs=inputs, flags=flags)

    def with_unnamed(self, role: str) -> "Project":
        """With an input of this role that came from no file, unless it has one."""
        if any(one.role == role for one in self.inputs):
            return self
        return replace(self, inputs=(Input(role, None), *self.inputs))

    def format(self, folder: StrPath, own: Mapping[str, tuple[str, str]] = {}) -> str:
        """Paths are relative, so that the folder can be moved together with its inputs.

        `own` has by role the name and text of each input of `export` that the folder itself holds.
        """
        inputs = [
            {
                "role": "given_" * (one.role in own) + one.role,
                **_paths(one, real_path(folder)),
                "sha256": one.checksums(),
            }
            for one in self.inputs
        ]
        for role, (name, text) in own.items():
            digest = hashlib.sha256(text.encode()).hexdigest()
            inputs.append({"role": role, "path": name, "sha256": {name: digest}})
        fields = {"command": self.command, "versions": {"taxcord": __version__, **self.programs}}
        text = format_json(fields | {"inputs": inputs, "flags": self.flags})
        return re.sub("[\ud800-\udfff]", lambda odd: f"\\u{ord(odd[0]):x}", text)  # in a file name

    def files(self) -> Iterator[tuple[str, str, str]]:
        """The role, name and checksum of each file."""
        for one in self.inputs:
            checksums = one.checksums()
            if not checksums:
                yield one.role, one.given or "(not a file)", ""
            for name, digest in checksums.items():
                is_itself = one.place in one.stamps and name == Path(one.given or "").name
                yield one.role, f"{one.given}" if is_itself else f"{one.given}: {name}", digest


@dataclass(frozen=True, eq=False)
class Opened:
    """What a folder was made from."""

    folder: Path
    tree: Any
    taxonomy: Any
    options: InputOptions
    is_curated: bool
    had_decisions: bool
    sequences: StrPath | None
    records: str | None  # the `records.tsv` of `curate`, if it is about these sequences


def is_project(tree: object) -> bool:
    """A folder of results, or its manifest. A reference package is a folder too."""
    if (path := tree_path(tree)) is None or not os.path.lexists(path):
        return False
    place = Path(path)
    if place.is_dir() and not (place / MANIFEST).exists():
        return any((place / name).exists() for name in (PROJECT, "summary.json"))
    return place.name == PROJECT


def open_project(path: StrPath, sequences: StrPath | None = None) -> Opened:
    """The inputs of a folder, if none has changed. `sequences` stand in for its own."""
    file = Path(path) / PROJECT if Path(path).is_dir() else Path(path)
    if not file.exists():
        cause = f"has no {PROJECT}; run taxcord check -o again, or give the tree and the taxonomy"
        raise InputError(cause, path)
    content = parse_json(read_stored(file), str(file))
    try:
        if content["schema_version"] != 1:
            raise InputError("is from a later version of taxcord", file)
        entries = {one["role"]: one for one in content["inputs"]}
        locate = partial(_locate, file=file, command="curate" if "records" in entries else "check")
        found = {role: locate(one) for role, one in entries.items() if role in _READ_AGAIN}
        records = None
        if "records" in entries:
            if sequences is None or _is_copy(sequences, entries["sequences"]):
                records = locate(entries["records"])
            else:
                warn(f"{sequences} is not the file that was curated, so no sequence is turned")
            sequences = sequences or locate(entries["sequences"])
        # The ranks that were checked are not those that a reference is to have.
        keys = InputOptions.__optional_keys__ - {"ranks", *_READ_AGAIN}
        flags = {key: value for key, value in content["flags"].items() if key in keys}
        tree, taxonomy = found.pop("tree"), found.pop("taxonomy", None)
        options = cast(InputOptions, flags | found)
        was_given = "records" in entries, "decisions" in entries
        return Opened(file.parent, tree, taxonomy, options, *was_given, sequences, records)
    except (LookupError, TypeError, AttributeError):
        raise InputError(f"is not the {PROJECT} of taxcord", file) from None


def with_options(own: InputOptions, given: InputOptions) -> InputOptions:
    """Those that are given beside a folder go first."""
    return cast(InputOptions, own | {key: value for key, value in given.items() if _is_set(value)})


def _is_copy(path: StrPath, entry: Mapping[str, Any]) -> bool:
    is_file = _is_stored(path) and Path(path).is_file()
    return is_file and checksum(Path(path)) in entry["sha256"].values()


def _locate(entry: Mapping[str, Any], file: Path, command: str) -> str | None:
    role, recorded = entry["role"], entry["sha256"]
    if entry["path"] is None:
        if role == "weights":  # they bear on no export
            return None
        if role == "sequences":
            raise InputError("the sequences came from no file, so give them with --sequences", file)
        raise InputError(
            f"the {role} came from no file, so give the inputs in place of this folder", file
        )
    beside = os.path.normpath(real_path(file.parent) / entry["path"])
    nearby = os.path.relpath(beside) if Path(beside).is_relative_to(Path.cwd()) else beside
    places = [one for one in (nearby, entry.get("absolute_path")) if one and _is_stored(one)]
    if not places:
        raise InputError(f"is gone; {file} was made from it, and looks for it there", nearby)
    changed = []
    for place in places:
        files = {one.name: one for one in files_of(place)}
        names = [
            n
            for n in {**recorded, **files}
            if n not in files or checksum(files[n]) != recorded.get(n)
        ]
        if not names:
            return str(place)
        changed.append(files.get(names[0], Path(place, names[0])))
    advice = f"run taxcord {command} again, with --decisions to keep yours"
    raise InputError(f"has changed since {file.parent} was made from it; {advice}", changed[0])


def _paths(one: Input, folder: Path) -> dict[str, str | None]:
    if one.place is None or one.given is None:
        return {"path": None}
    is_near = one.place.anchor == folder.anchor  # not so on another drive of Windows
    paths: dict[str, str | None] = {
        "path": Path(os.path.relpath(one.place, folder) if is_near else one.place).as_posix()
    }
    return paths | ({"absolute_path": one.given} if Path(one.given).is_absolute() else {})


def _is_stored(path: StrPath) -> bool:
    return os.path.exists(path) and not is_stream(path)  # noqa: PTH110


def _is_set(value: object) -> bool:
    return not (value is None or value is False or (isinstance(value, tuple) and not value))


def _stamp(file: Path) -> tuple[int, int]:
    try:
        status = file.stat()
    except OSError:
        return -1, -1
    return status.st_size, status.st_mtime_ns


def _plain(value: Any) -> object:
    """As JSON has it, which knows no infinity."""
    if isinstance(value, re.Pattern):
        letters = "".join(flag for flag in "AIMSX" if value.flags & getattr(re, flag)).lower()
        return f"(?{letters})" * bool(letters) + value.pattern
    if isinstance(value, str | bool | int):
        return value
    if isinstance(value, Iterable):
        return list(map(str, value))
    if isinstance(value, Integral):
        return int(value)
    return float(value) if hasattr(value, "__float__") and abs(value) < math.inf else str(value)
