"""Files and folders are written whole or not at all, and never over an input."""

import io
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any, cast

from taxcord.model.errors import InputError, UsageError
from taxcord.model.paths import StrPath

_COMPRESSED = (".gz", ".bz2", ".xz", ".zst")
_ARCHIVES = (*_COMPRESSED, ".zip", ".tar", ".tgz")


def uncompressed_name(path: StrPath) -> PurePath:
    """`tree.nwk` for `tree.nwk.gz`."""
    name = PurePath(path)
    return name.with_suffix("") if name.suffix.lower() in _COMPRESSED else name


@contextmanager
def staged_file(path: StrPath, inputs: Iterable[StrPath] = ()) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block succeeds."""
    _refuse_inputs(Path(path), inputs)
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError("is a folder, where a file name is needed", path)
    scratch = target.with_name(f".{secrets.token_hex(4)}.part{target.suffix}")
    with reporting_failure(path):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            if scratch.exists():
                scratch.unlink()


def write_file(path: StrPath, content: str | bytes, inputs: Iterable[StrPath] = ()) -> None:
    """Compressed if the name says so."""
    data = content.encode() if isinstance(content, str) else content
    if (suffix := Path(path).suffix.lower()) in _COMPRESSED:
        data = _compress(data, suffix)
    if _is_stream(Path(path)):
        with reporting_failure(path):
            Path(path).write_bytes(data)
        return
    with staged_file(path, inputs) as scratch:
        scratch.write_bytes(data)


def _compress(data: bytes, suffix: str) -> bytes:
    from xopen import xopen

    packed = io.BytesIO()
    with xopen(packed, "wb", threads=0, format=cast(Any, suffix[1:])) as stream:
        stream.write(data)
    return packed.getvalue()


def check_folder_name(path: StrPath) -> None:
    if Path(path).suffix.lower() in _ARCHIVES and not Path(path).exists():
        raise UsageError(f"{path} is named like an archive, but the output is a folder")


@contextmanager
def staged_folder(
    path: StrPath, inputs: Iterable[StrPath] = (), outdated: Iterable[str] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `path` if the block succeeds.

    Files of other names that are already in `path` stay, unless a pattern in `outdated` fits them.
    """
    inputs = tuple(inputs)
    check_folder_name(path)
    _refuse_inputs(Path(path), inputs)
    target = Path(path).resolve()
    if target.exists() and not target.is_dir():
        raise InputError("is a file, where a folder is needed", path)
    existed = target.exists()
    scratch = (target if existed else target.parent) / f".{secrets.token_hex(4)}.part"
    with reporting_failure(path):
        try:
            scratch.mkdir(parents=True)
            yield scratch
            if existed:
                stale = {file for pattern in outdated for file in Path(path).glob(pattern)}
                for file in stale - _move_files(scratch, Path(path), inputs):
                    if file.is_file() and not _is_input(file, inputs):
                        file.unlink()
            else:
                scratch.rename(target)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _move_files(source: Path, target: Path, inputs: tuple[StrPath, ...]) -> set[Path]:
    moves = {
        file: target / file.relative_to(source) for file in source.rglob("*") if file.is_file()
    }
    for destination in moves.values():
        _refuse_inputs(destination, inputs)
        if destination.is_dir():
            raise InputError("is a folder, where a file is to be written", destination)
        destination.parent.mkdir(parents=True, exist_ok=True)
    for file, destination in moves.items():
        file.replace(destination)
    return set(moves.values())


def _is_input(path: Path, inputs: Iterable[StrPath]) -> bool:
    return path.exists() and any(Path(read).exists() and path.samefile(read) for read in inputs)


def _refuse_inputs(path: Path, inputs: Iterable[StrPath]) -> None:
    if _is_input(path, inputs):
        raise InputError("is an input, and inputs are never changed; choose another output", path)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, which must be written to and not replaced."""
    mode = path.stat().st_mode if path.exists() else 0
    return stat.S_ISFIFO(mode) or stat.S_ISCHR(mode)


@contextmanager
def reporting_failure(path: StrPath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from error
