"""Tables of proposals for a person to review, written so that her earlier work is never lost."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, warn
from taxcord.model.paths import StrPath
from taxcord.read.source import decompress
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change
from taxcord.review.added_ranks import with_added_ranks
from taxcord.review.ledger import Carried, Ledger
from taxcord.review.rows import read_tables
from taxcord.review.tables import Row
from taxcord.write.delivery import together
from taxcord.write.destinations import check_file, is_stream, uncompressed_name
from taxcord.write.files import staged_file, unused_name, write_file
from taxcord.write.tsv import format_tsv

_A_DECISION = re.compile(rb"(?i)\b(?:accept|drop|keep)\b")


@dataclass(frozen=True, eq=False)
class Review:
    """The changes that a command proposes, and any tables of earlier decisions."""

    dataset: Dataset
    changes: Sequence[Change]
    encoding: str | None
    tables: Sequence[Any] = ()
    known_catalog: Catalog | None = None

    @cached_property
    def catalog(self) -> Catalog:
        return self.known_catalog or Catalog(self.dataset)

    @property
    def input_paths(self) -> list[StrPath]:
        """With the tables, which only `save` may replace."""
        tables = (one for one in self.tables if isinstance(one, str | os.PathLike))
        return [*self.dataset.input_paths, *tables]

    @cached_property
    def _rows(self) -> list[Row]:
        if not self.tables:
            return []
        tables = read_tables(self.catalog, self.tables, self.encoding, "decisions")
        tables = [with_added_ranks(self.catalog, table) for table in tables]
        rows = [row for table in tables for row in table.rows]
        for row in rows:
            _ = row.decision  # a word that is none is an error, as it is for `export`
        return rows

    @cached_property
    def carried(self) -> Carried:
        if not self.tables:
            return Carried.nothing(self.changes)
        carried = Ledger(self.catalog, self._rows).carry(self.changes)
        carried.tell(", ".join(dict.fromkeys(row.file for row in self._rows)) or "an empty table")
        return carried

    @together()
    def save(self, path: StrPath, format_table: Callable[[Carried], str]) -> None:
        check_file(path, self.dataset.input_paths)
        carried = self.carry_into(path) or self.carried
        if carried is self.carried and not is_stream(path):
            _save_unmatched(carried, Path(path))
        write_file(path, format_table(carried), self.dataset.input_paths)

    def carry_into(self, path: StrPath) -> Carried | None:
        """With the work in the table at `path`, if it has any. The rest of that is saved beside."""
        file = Path(path)
        if is_stream(path) or not (file.is_file() and file.stat().st_size):
            return None
        try:
            (table,) = read_tables(self.catalog, [file], self.encoding, "output")
        except InputError:
            if _may_hold_decisions(file):
                _keep_copy(file, "may hold decisions, but cannot be read")
            return None
        if not table.is_plain:
            _keep_copy(file, "holds more than its table")
        others = [row for row in self._rows if not _is_from(row, file)]
        ledger = Ledger(self.catalog, others, table.rows)
        if not any(map(ledger.holds_work, table.rows)):
            return None
        carried = ledger.carry(self.changes)
        if len(others) == len(self._rows):  # or else it was given as decisions, and told of
            carried.tell(str(file))
        _save_unmatched(carried, file)
        return carried


def format_unmatched(carried: Carried) -> Iterator[tuple[str, str, int]]:
    """The rows that were not carried, as `export` takes them: each command's table and its size."""
    rows = [*carried.changed, *carried.stale]
    for command in dict.fromkeys(row.command for row in rows):
        own = [row for row in rows if row.command == command]
        lines = [one.cells | one.notes for row in own for one in (row, *row.continued)]
        header = list(dict.fromkeys(heading for line in lines for heading in line))
        yield (
            command,
            format_tsv(header, ([line.get(one) for one in header] for line in lines)),
            len(own),
        )


def _save_unmatched(carried: Carried, file: Path) -> None:
    for _, text, count in format_unmatched(carried):
        tell_of_unmatched(count, _save_beside(file, ".unmatched.tsv", text.encode()))


def tell_of_unmatched(count: int, saved: Path) -> None:
    warn(f"saved {counted(count, 'row')} that could not be carried over in {saved}")


def _is_from(row: Row, file: Path) -> bool:
    return Path(row.file).is_file() and file.samefile(row.file)


def _may_hold_decisions(file: Path) -> bool:
    try:
        content = decompress(file.read_bytes(), str(file))
    except (InputError, OSError):
        return False
    return content.startswith(b"PK") or bool(_A_DECISION.search(content.replace(b"\0", b"")))


def _keep_copy(file: Path, cause: str) -> None:
    ending = file.name.removeprefix(uncompressed_name(file).stem)
    warn(f"{file} {cause}, and is kept as {_save_beside(file, f'.old{ending}', file.read_bytes())}")


def _save_beside(file: Path, ending: str, content: bytes) -> Path:
    """Under a name of its own, unless an earlier run has saved the same."""
    path = file.with_name(uncompressed_name(file).stem + ending)
    path = unused_name(path, lambda taken: taken.is_file() and taken.read_bytes() == content)
    with staged_file(path) as scratch:
        scratch.write_bytes(content)
    return path
