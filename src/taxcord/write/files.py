"""Files and folders are written whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from taxcord.model.messages import printable, warn
from taxcord.model.paths import StrPath
from taxcord.write.destinations import (
    ARCHIVES,
    COMPRESSED,
    check_file,
    check_folder,
    check_folder_name,
    check_replaceable,
    is_input,
    is_stream,
    missing_folders,
    real_path,
    reporting_failure,
    uncompressed_name,
)
from taxcord.write.scratch import scratch_in

__all__ = [
    "check_folder_name",
    "open_output",
    "reporting_failure",
    "staged_file",
    "staged_folder",
    "uncompressed_name",
    "write_file",
]

_NOT_TEXT = (*ARCHIVES, ".xlsx", ".ods")


def write_file(path: StrPath, content: str | bytes, inputs: Iterable[StrPath] = ()) -> None:
    """Write text, compressed if the name says so."""
    data = content.encode() if isinstance(content, str) else content
    with open_output(path, inputs) as stream:
        if Path(path).suffix.lower() not in COMPRESSED and stream.isatty():
            data = printable(data.decode(errors="replace")).encode()
        stream.write(data)
    if (suffix := uncompressed_name(path).suffix.lower()) in _NOT_TEXT:
        warn(f"{path} holds plain text, though it is named like a {suffix} file")


@contextmanager
def open_output(path: StrPath, inputs: Iterable[StrPath] = ()) -> Iterator[IO[bytes]]:
    """Yield a stream, compressed if the name says so, that becomes `path` if the block succeeds."""
    suffix = Path(path).suffix.lower()
    # Appending keeps what /dev/stdout already holds, if it leads to a file.
    with staged_file(path, inputs) as scratch, scratch.open("ab") as stream:
        if suffix not in COMPRESSED:
            yield stream
            return
        from xopen import xopen

        with xopen(stream, "wb", threads=0, format=cast(Any, suffix[1:])) as packing:
            yield cast(IO[bytes], packing)


@contextmanager
def staged_file(path: StrPath, inputs: Iterable[StrPath] = ()) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block succeeds.

    A pipe or a device cannot be replaced, and is yielded itself.
    """
    check_file(path, inputs)
    with reporting_failure(path):
        if is_stream(path):
            yield Path(path)
            return
        target = real_path(path)
        with scratch_in(target.parent) as scratch:
            yield scratch / target.name
            if target.exists():
                shutil.copymode(target, scratch / target.name)
            (scratch / target.name).replace(target)


@contextmanager
def staged_folder(
    path: StrPath, inputs: Iterable[StrPath] = (), outdated: Iterable[str] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files all move into `path` if the block succeeds, or none does.

    Files of other names that are already in `path` stay, unless a pattern in `outdated` fits them.
    """
    inputs = tuple(inputs)
    check_folder(path, inputs)
    target = real_path(path)
    existed = target.exists()
    with reporting_failure(path), scratch_in(target if existed else target.parent) as scratch:
        new = scratch / "new"
        new.mkdir()
        yield new
        if existed:
            _exchange(new, Path(path), inputs, outdated)
        else:
            new.rename(target)


def _exchange(
    new: Path, folder: Path, inputs: tuple[StrPath, ...], outdated: Iterable[str]
) -> None:
    """All old files leave before a new one comes, so that not even SIGKILL can mix the two."""
    coming = {file: folder / file.relative_to(new) for file in new.rglob("*") if file.is_file()}
    stale = [file for pattern in outdated for file in folder.glob(pattern) if file.is_file()]
    leaving = {file for file in stale if not is_input(file, inputs)}
    leaving.update(filter(os.path.lexists, coming.values()))
    for file in leaving:
        check_replaceable(file, inputs)
    for file, place in coming.items():
        if place.is_file():
            shutil.copymode(place, file)
    moves = [(file, new.with_name(f"old{number}")) for number, file in enumerate(sorted(leaving))]
    _move_all([*moves, *sorted(coming.items())])


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or else undo those that were made."""
    made: list[Path] = []
    begun: list[tuple[Path, Path]] = []
    try:
        for source, destination in moves:
            made[:0] = missing_folders(destination)
            destination.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, destination))  # first, as a signal can come at any point
            source.rename(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.rename(source)
        for folder in made:
            with suppress(OSError):
                folder.rmdir()
        raise
