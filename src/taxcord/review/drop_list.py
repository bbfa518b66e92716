"""The plain lists of records to leave out that curators keep."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.rank_names import plain
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys, extract_keys
from taxcord.read.options import ReadOptions
from taxcord.read.tables.files import read_grids
from taxcord.read.tables.grid import Grid, parse_grid
from taxcord.read.tables.table import NAME_HEADING
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change
from taxcord.review.tables import line_numbers

_FIRST_WORD = re.compile(r"[>\"']?([^\s,;\"']*)")
_ACCESSION = re.compile(r"[A-Za-z]\S*\d\S*")


@dataclass(frozen=True, eq=False)
class DropList:
    changes: list[Change]
    strangers: dict[str, str]  # the names that the taxonomy lacks, each with its file and line


@dataclass(frozen=True, eq=False)
class _Reading:
    grid: Grid
    column: int
    names: Texts  # by line of the grid
    lines: Ints  # by record: the line that names it, or -1

    @property
    def count(self) -> int:
        return len(np.unique(self.lines[self.lines >= 0]))

    @property
    def is_headed(self) -> bool:
        return bool(NAME_HEADING.fullmatch(plain(next(filter(None, self.names), ""))))

    @property
    def has_names(self) -> bool:
        """Those of an old list may all have left the taxonomy."""
        accessions = sum(bool(_ACCESSION.fullmatch(name)) for name in self.names)
        return self.count > 0 or 2 * accessions >= max(1, int(self.names.filled.sum()))


def read_drop_lists(catalog: Catalog, lists: Iterable[Any], options: ReadOptions) -> DropList:
    changes, strangers = list[Change](), dict[str, str]()
    grids = [
        one for given in lists for one in read_grids(given, "drop", options.encoding, as_lines=True)
    ]
    spellings = _spellings(catalog, options) if grids else []
    for grid in grids:
        # A column of notes may name other records, so the most matches do not decide.
        reading = max(
            _readings(grid, spellings),
            key=lambda one: (
                one.has_names,
                one.is_headed,
                one.is_headed and one.count,
                -one.column,
                one.count,
            ),
        )
        sources = [f"{grid.file}, line {line}" for line in line_numbers(reading.grid)]
        rows = where(reading.lines >= 0)
        for name, line in zip(
            catalog.taxonomy.row_names.take(rows), reading.lines[rows], strict=True
        ):
            changes.append(Change("drop", 0, (), (), (name,), source=sources[line]))
        used = set(reading.names.take(reading.lines[rows]))
        listed = [pair for pair in zip(reading.names, sources, strict=True) if pair[0]]
        is_headed = bool(listed) and not re.search(r"\d", listed[0][0])
        lacking = {name: source for name, source in listed[is_headed:] if name not in used}
        message = f"{grid.file} names {counted(len(rows), 'record')} to drop"
        if reading.column:
            message += f" in column {reading.column + 1}"
        if lacking:
            message += f"; not in the taxonomy: {examples(lacking, len(lacking))}"
        (note if len(rows) else warn)(message)
        strangers |= lacking
    return DropList(changes, strangers)


def _spellings(catalog: Catalog, options: ReadOptions) -> list[Keys]:
    """A record's own name, what `--leaf-pattern` takes of it, and its name in the table."""
    names, source = catalog.taxonomy.row_names, catalog.dataset.source_taxonomy.row_names
    spellings = [names]
    if options.leaf_pattern:
        spellings.append(extract_keys(names, options.leaf_pattern))
    rows = catalog.source_rows
    alone = (rows >= 0) & (np.bincount(rows + 1)[rows + 1] == 1)
    source_or_blank = Texts.concatenate([source, Texts.of([""])])
    spellings.append(source_or_blank.take(np.where(alone, rows, len(source))))
    return [Keys(texts, respelled=True) for texts in spellings]


def _readings(grid: Grid, spellings: list[Keys]) -> Iterator[_Reading]:
    """Names may hold commas and spaces, so a line may be one, begin with one, or be a row."""

    def reading(grid: Grid, column: int, names: Texts) -> _Reading:
        lines = np.max([keys.rows_in(names) for keys in spellings], axis=0)
        return _Reading(grid, column, names, lines)

    if grid.delimiter == "\n":
        lines = grid.column(0)
        whole = set(lines.take(np.setdiff1d(spellings[0].rows_in(lines), -1)))
        yield reading(grid, 0, Texts.of(one if one in whole else _first_word(one) for one in lines))
        with suppress(InputError):
            grid = parse_grid(grid.data, grid.file)
    if grid.delimiter != "\n" and "spaces" not in grid.format:
        table = grid.take(np.array([not cell.startswith("#") for cell in grid.column(0)], np.bool_))
        yield from (reading(table, n, table.column(n)) for n in range(table.widths.max(initial=1)))


def _first_word(line: str) -> str:
    found = _FIRST_WORD.match(line)
    return found[1] if found and not line.startswith("#") else ""
