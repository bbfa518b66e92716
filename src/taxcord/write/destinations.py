"""Whether an output can be written where it is asked for.

The commands ask before they start to work, and the writers once more when they write.
"""

import errno
import os
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath

from taxcord.model.errors import InputError, UsageError
from taxcord.model.paths import StrPath

COMPRESSED = (".gz", ".bz2", ".xz", ".zst")
ARCHIVES = (".zip", ".tar", ".tgz")
_ANY_WRITE_BIT = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def uncompressed_name(path: StrPath) -> PurePath:
    """`tree.nwk` for `tree.nwk.gz`."""
    name = PurePath(path)
    return name.with_suffix("") if name.suffix.lower() in COMPRESSED else name


def real_path(path: StrPath) -> Path:
    """Like `Path.resolve`, but a loop of links is left for the system to report."""
    return Path(os.path.realpath(path))


def check_file(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    _refuse_artifact(path)
    with reporting_failure(path):
        check_replaceable(path, inputs)
        if not is_stream(path):
            _try_creating(real_path(path))


def check_folder(path: StrPath, inputs: Iterable[StrPath] = (), names: Iterable[str] = ()) -> None:
    """`names` are the files to be written there, as far as they are known, and may hold `*`."""
    inputs = tuple(inputs)
    check_folder_name(path)
    with reporting_failure(path):
        status = _status(path)
        if status and not stat.S_ISDIR(status.st_mode):
            raise InputError("is a file, where a folder is needed", path)
        _refuse_input(path, inputs)
        _try_creating(real_path(path) / "file")
        for file in (file for name in names for file in Path(path).glob(name)):
            check_replaceable(file, inputs)
            _try_creating(file)


def check_folder_name(path: StrPath) -> None:
    _refuse_artifact(path)
    with reporting_failure(path):
        if Path(path).suffix.lower() in (*COMPRESSED, *ARCHIVES) and not _status(path):
            raise UsageError(f"{path} is named like an archive, but the output is a folder")


def check_replaceable(path: StrPath, inputs: Iterable[StrPath]) -> None:
    """Whatever is at `path` now may give way to a file."""
    status = _status(path)
    if status is None:
        return
    if stat.S_ISDIR(status.st_mode):
        raise InputError("is a folder, where a file name is needed", path)
    if stat.S_ISREG(status.st_mode):
        _refuse_input(path, inputs)
    elif not is_stream(path):
        raise InputError("is neither a file nor a pipe, and was left as it is", path)
    # Renaming over a file needs no right to the file, and root has every right, so look at both.
    if not (status.st_mode & _ANY_WRITE_BIT and os.access(path, os.W_OK)):
        raise InputError("is read-only, and was left as it is", path)


def is_input(path: StrPath, inputs: Iterable[StrPath]) -> bool:
    """Under any name. The file that standard input comes from counts as one."""
    return _is_among(path, (*inputs, 0))


def is_stream(path: StrPath) -> bool:
    """A pipe, a device or /dev/stdout, which must be written to and not replaced."""
    status = _status(path)
    if status and (stat.S_ISFIFO(status.st_mode) or stat.S_ISCHR(status.st_mode)):
        return True
    return bool(status) and os.fspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed since the reader has had enough, which Windows may call EINVAL."""
    return error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL)


def missing_folders(path: Path) -> list[Path]:
    """Those that must be made for `path`, the innermost first."""
    return [folder for folder in path.parents if not _status(folder)]


@contextmanager
def reporting_failure(path: StrPath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from error


def _status(path: StrPath) -> os.stat_result | None:
    try:
        return Path(path).stat()
    except FileNotFoundError:
        return None


def _is_among(path: StrPath, others: Iterable[StrPath | int]) -> bool:
    if status := _status(path):
        for other in others:
            with suppress(OSError):
                if os.path.samestat(status, os.stat(other)):  # noqa: PTH116
                    return True
    return False


def _refuse_input(path: StrPath, inputs: Iterable[StrPath]) -> None:
    if is_input(path, inputs):
        raise InputError("is an input, and inputs are never changed; choose another output", path)


def _refuse_artifact(path: StrPath) -> None:
    if uncompressed_name(path).suffix.lower() in (".qza", ".qzv"):
        raise UsageError(
            f"{path} is named like a QIIME 2 artifact, but taxcord writes plain files; choose"
            " another name, and make the artifact with `qiime tools import`"
        )


def _try_creating(path: Path) -> None:
    """Only trying tells: permission bits know nothing of quotas or read-only mounts."""
    missing = [path, *missing_folders(path)]
    folder = missing[-1].parent
    for name in missing:
        _status(folder / name.name)  # fails for a name that is too long for this file system
    with tempfile.TemporaryFile(dir=folder):
        pass
