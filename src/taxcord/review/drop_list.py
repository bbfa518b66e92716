"""The plain lists of records to leave out that curators keep."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.errors import InputError
from taxcord.model.rank_names import plain
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys, extract_keys
from taxcord.read.options import ReadOptions
from taxcord.read.tables.files import read_grids
from taxcord.read.tables.grid import Grid, parse_grid
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change
from taxcord.review.tables import line_numbers

_FIRST_WORD = re.compile(r"[>\"']?([^\s,;\"']*)")
_HEADING = re.compile(r"\D*")  # accessions have digits


@dataclass(frozen=True, eq=False)
class DropList:
    changes: list[Change]
    strangers: dict[str, str]  # the names that the taxonomy lacks, each with its file and line


def read_drop_lists(catalog: Catalog, lists: Iterable[Any], options: ReadOptions) -> DropList:
    """Names may hold commas and spaces, so the records tell a list from a table."""
    changes, strangers = list[Change](), dict[str, str]()
    names = catalog.taxonomy.row_names
    grids = [
        grid
        for given in lists
        for grid in read_grids(given, "drop", options.encoding, as_lines=True)
    ]
    spellings = _spellings(catalog, options) if grids else []
    for grid in grids:
        readings = [
            (*one, _lines_naming(spellings, one[1])) for one in _readings(grid, spellings[0])
        ]
        cut, listed, found = max(
            readings, key=lambda one: (len(set(one[2].tolist()) - {-1}), _accessions(one[1]))
        )
        sources = [f"{grid.file}, line {line}" for line in line_numbers(cut)]
        for row in where(found >= 0).tolist():
            source = sources[found[row]]
            changes.append(Change("drop", 0, (), (), (names[row],), source=source))
        used = set(listed.take(found[found >= 0]))
        filled = [(name, at) for name, at in zip(listed, sources, strict=True) if name]
        for place, (name, source) in enumerate(filled):
            if name not in used and (place or not _HEADING.fullmatch(plain(name))):
                strangers.setdefault(name, source)
    return DropList(changes, strangers)


def _spellings(catalog: Catalog, options: ReadOptions) -> list[Keys]:
    """A record's own name, what `--leaf-pattern` takes of it, and its name in the table."""
    names, source = catalog.taxonomy.row_names, catalog.dataset.source_taxonomy.row_names
    spellings = [names]
    if options.leaf_pattern:
        spellings.append(extract_keys(names, options.leaf_pattern))
    rows = catalog.source_rows
    alone = (rows >= 0) & (np.bincount(rows + 1)[rows + 1] == 1)
    blank_or_source = Texts.concatenate([source, Texts.of([""])])
    spellings.append(blank_or_source.take(np.where(alone, rows, len(source))))
    return [Keys(texts, respelled=True) for texts in spellings]


def _readings(grid: Grid, known: Keys) -> Iterator[tuple[Grid, Texts]]:
    """A name for each line: the line or else its first word, or the cell of one column."""
    if grid.delimiter == "\n":
        lines = grid.column(0)
        whole = set(lines.take(np.setdiff1d(known.rows_in(lines), -1)))
        yield grid, Texts.of(line if line in whole else _first_word(line) for line in lines)
        with suppress(InputError):
            grid = parse_grid(grid.data, grid.file)
    if grid.delimiter != "\n":
        comments = np.array([cell.startswith("#") for cell in grid.column(0)], np.bool_)
        table = grid.take(~comments)
        yield from ((table, table.column(n)) for n in range(table.widths.max(initial=0)))


def _first_word(line: str) -> str:
    found = _FIRST_WORD.match(line)
    return found[1] if found and not line.startswith("#") else ""


def _accessions(names: Texts) -> int:
    """Where no name is in the taxonomy, the sequences may still have them."""
    return sum(bool(re.fullmatch(r"[A-Za-z]\S*\d\S*", name)) for name in names)


def _lines_naming(spellings: list[Keys], listed: Texts) -> Ints:
    """By record, the line that names it, or -1."""
    found: Ints = np.max([keys.rows_in(listed) for keys in spellings], axis=0)
    return found
