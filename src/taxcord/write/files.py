"""Files and folders are written whole or not at all, and never over an input or a person's work."""

import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Any, cast

from taxcord.model.messages import counted, examples, printable, warn
from taxcord.model.paths import StrPath
from taxcord.write.delivery import Delivery, is_awaited, together
from taxcord.write.destinations import (
    ARCHIVES,
    COMPRESSED,
    check_file,
    check_folder,
    check_replaceable,
    is_input,
    is_stream,
    real_path,
    reporting_failure,
    uncompressed_name,
)
from taxcord.write.ownership import LIST, checksum, format_list, has_checksum, read_list

_NOT_TEXT = (*ARCHIVES, ".xlsx", ".ods")


def write_file(path: StrPath, content: str | bytes, inputs: Iterable[StrPath] = ()) -> None:
    """Write text, compressed if the name says so."""
    data = content.encode() if isinstance(content, str) else content
    ending = Path(path).suffix.lower()
    # Appending keeps what /dev/stdout already holds, if it leads to a file.
    with staged_file(path, inputs) as scratch, scratch.open("ab") as stream:
        if ending in COMPRESSED:
            from xopen import xopen

            with xopen(stream, "wb", threads=0, format=cast(Any, ending[1:])) as packing:
                packing.write(data)
        elif stream.isatty():
            stream.write(printable(data.decode(errors="replace")).encode())
        else:
            stream.write(data)
    if (suffix := uncompressed_name(path).suffix.lower()) in _NOT_TEXT:
        warn(f"{path} holds plain text, though it is named like a {suffix} file")


@contextmanager
def staged_file(path: StrPath, inputs: Iterable[StrPath] = ()) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block succeeds.

    A pipe or a device cannot be replaced, and is yielded itself.
    """
    check_file(path, inputs)
    with together() as delivery, reporting_failure(path):
        if is_stream(path):
            yield Path(path)
            return
        target = real_path(path)
        new = delivery.stage_in(target.parent) / target.name
        yield new
        if target.exists():
            shutil.copymode(target, new)
        delivery.files.append((new, target))


@contextmanager
def staged_folder(
    path: StrPath,
    inputs: Iterable[StrPath] = (),
    outdated: Iterable[str] = (),
    carried: Collection[str] = (),
) -> Iterator[Path]:
    """Yield a scratch folder whose files all move into `path` if the block succeeds, or none does.

    A file in `path` that fits a pattern in `outdated` would mislead beside the new ones, and goes
    if taxcord wrote it. A file that is in the way, and is not as taxcord wrote it, is set aside,
    unless it is among those whose content the caller has `carried` over.
    """
    inputs = tuple(inputs)
    check_folder(path, inputs)
    target = real_path(path)
    existed = target.exists()
    with together() as delivery, reporting_failure(path):
        new = delivery.stage_in(target if existed else target.parent)
        yield new
        files = filter(Path.is_file, new.rglob("*"))
        written = {file.relative_to(new).as_posix(): checksum(file) for file in files}
        if existed:
            _exchange(delivery, new, written, Path(path), inputs, outdated, carried)
        else:
            (new / LIST).write_text(format_list(written), encoding="ascii")
            delivery.moves.append((new, target))


def unused_name(path: Path, serves: Callable[[Path], bool] = lambda _: False) -> Path:
    """`path` if it is free or `serves` as it is, or else one like `suspects-2.tsv`."""
    names = chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))
    unclaimed = (name for name in names if not is_awaited(name))
    return next(name for name in unclaimed if not os.path.lexists(name) or serves(name))


def _exchange(
    delivery: Delivery,
    new: Path,
    written: dict[str, str],
    folder: Path,
    inputs: tuple[StrPath, ...],
    outdated: Iterable[str],
    carried: Collection[str],
) -> None:
    """All old files leave before a new one comes, so that not even SIGKILL can mix the two."""
    listed = read_list(folder)
    spent = {name: checksum(folder / name) for name in carried if (folder / name).is_file()}
    own, foreign, left = _sort_out(folder, (listed or {}) | spent, written, inputs, outdated)
    if os.path.lexists(folder / LIST):
        (foreign if listed is None else own).append(LIST)
    for name in (*own, *foreign):
        check_replaceable(folder / name, inputs)
        if name in written and (folder / name).is_file():
            shutil.copymode(folder / name, new / name)
    staying = {name: digest for name, digest in (listed or {}).items() if name not in own}
    (new / LIST).write_text(format_list(staying | written), encoding="ascii")
    aside = unused_name(folder / "set-aside")
    delivery.moves += [
        *((folder / name, new.with_name(f"old{number}")) for number, name in enumerate(own)),
        *((folder / name, aside / name) for name in foreign),
        *((new / name, folder / name) for name in (LIST, *sorted(written))),
    ]
    if foreign:
        delivery.warnings.append(
            f"moved {counted(len(foreign), 'file')} that may hold your work out of the way, to"
            f" {aside}: {examples(foreign, len(foreign))}"
        )
    if left:
        shown = examples(left, len(left))
        delivery.warnings.append(f"{folder} also holds {shown}, which this run did not write")


def _sort_out(
    folder: Path,
    listed: dict[str, str],
    written: dict[str, str],
    inputs: tuple[StrPath, ...],
    outdated: Iterable[str],
) -> tuple[list[str], list[str], list[str]]:
    """The names of the files to delete, to set aside, and to leave though they look outdated."""
    stale = (file for pattern in outdated for file in folder.glob(pattern) if file.is_file())
    names = {file.relative_to(folder).as_posix() for file in stale if not is_input(file, inputs)}
    names.update(name for name in written if os.path.lexists(folder / name))
    own, foreign, left = list[str](), list[str](), list[str]()
    for name in sorted(names):
        if has_checksum(folder / name, listed.get(name), written.get(name)):
            own.append(name)
        else:
            (foreign if name in written else left).append(name)
    return own, foreign, left
