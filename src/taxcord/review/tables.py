"""The rows of a table that a person has been through, however a spreadsheet saved it.

Columns are found by their headings, so they may be moved, added or taken away. Rows may be sorted,
with the headings among them, or stand below a title.
"""

import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from taxcord.model.errors import InputError
from taxcord.model.rank_names import plain
from taxcord.read.tables.files import read_grids
from taxcord.read.tables.grid import UNCALCULATED, Grid, split

Command = Literal["revise", "relabel", "prune"]

MEMBER_SEPARATOR = "; "
_MOST_IN_CELL = 32_767  # UTF-16 units in Excel; no text has fewer bytes than those
# The first that fits counts.
_HEADINGS: dict[Command, tuple[set[str], ...]] = {
    "revise": ({"action", "rank", "taxon", "proposed"},),
    "relabel": ({"leaf", "rank", "proposed"}, {"leaf", "proposed_lineage"}),
    "prune": ({"leaf", "rank", "taxon"},),
}
_IN_EVERY_HEADER = re.compile(rb"\b(?:rank|proposed.lineage)\b", re.I)
_USED = (
    *("action", "leaf", "rank", "taxon", "current", "proposed", "leaves", "confidence"),
    *("current_lineage", "proposed_lineage", "whole_taxon", "members", "decision"),
)
_EVIDENCE = (
    *("saves", "reason", "neighbor", "branches", "support", "tied", "explanation", "kind"),
    *("group_size", "status", "convex", "current_distance", "proposed_distance", "current_size"),
    *("proposed_size", "proposal_support", "cause", "identical_to"),
)
_NAMES = ("taxon", "current", "proposed", "current_lineage", "proposed_lineage", "members")
_DECISIONS = ("accept", "drop", "keep")
_SYNONYMS = {"yes": "accept", "y": "accept", "x": "accept", "no": "keep", "n": "keep"}
_ID = re.compile(r"[a-z]+-[0-9a-f]{12}")
_SHARE = re.compile(r"(?i)replicates|NA|0?[.,]\d+|[01]([.,]0*)?|[\d.,]+ ?%|")


@dataclass(frozen=True, eq=False)
class Row:
    command: Command
    file: str
    line: int
    cells: dict[str, str]  # by heading, for those of taxcord's columns that the table has
    notes: dict[str, str]  # the same for the columns that a person has added
    continued: list["Row"] = field(default_factory=list)  # the rest of its list of members

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "")

    @property
    def source(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def note(self) -> str:
        """What stands under the heading `note`, here or in a row that continues this one."""
        cells = (cell for row in (self, *self.continued) for cell in row.notes.items())
        return join_notes(text for heading, text in cells if plain(heading) == "note")

    @property
    def proposes_drop(self) -> bool:
        return self.command == "revise" and self["action"].lower() == "drop"

    @property
    def word(self) -> str:
        """The decision in its usual word, or else whatever stands in its place."""
        word = self["decision"].strip().lower()
        return _SYNONYMS.get(word, word if word in _DECISIONS else self["decision"].strip())

    @property
    def decision(self) -> str:
        if self.word and self.word not in _DECISIONS:
            raise self.error(f"the decision {self['decision']!r} is not accept, drop or keep")
        return self.word

    @property
    def confidence(self) -> float:
        """0 if there is none. A spreadsheet may have made `0,95` or `95%` of it."""
        text = self["confidence"].replace(",", ".")
        try:
            value = float(text.removesuffix("%") or 0) / (100 if text.endswith("%") else 1)
        except ValueError:
            value = math.nan
        if not 0 <= value <= 1:
            raise self.error(f"the confidence {self['confidence']!r} is no number from 0 to 1")
        return value

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line)

    def stale(self, cause: str) -> "StaleError":
        return StaleError(cause, self.file, self.line)


class StaleError(InputError):
    """A row is well formed, but the input is no longer what it was made for."""


@dataclass(frozen=True, eq=False)
class Table:
    rows: list[Row]
    is_plain: bool  # it is text, and holds nothing but these rows


def read_table(table: Any, encoding: str | None, *, na_is_name: bool, name: str) -> Table:
    """From a file, an open file or a frame. Every sheet that holds such a table counts.

    R writes NA in an empty cell, so that is no name unless the input has it for one.
    """
    if hasattr(table, "columns"):
        table = io.StringIO(table.to_csv(sep="\t", index=False))
    grids = read_grids(table, name, encoding)
    found = list(filter(None, map(_find_header, grids)))
    if not found:
        cause = "is not a table of relabel, revise or prune, or has lost their headings"
        raise InputError(f"{cause} (such as leaf, rank, proposed)", grids[0].file)
    rows, is_plain = [], True
    for grid, top, command in found:
        file = f"{grid.file}, sheet {grid.sheet!r}" if len(found) > 1 else grid.file
        sheet = _read_sheet(replace(grid, file=file), top, command, na_is_name)
        rows += sheet.rows
        is_plain &= sheet.is_plain and grid.sheet is None
    return Table(rows, is_plain)


def join_notes(notes: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, notes)))


def member_cells(names: Iterable[str]) -> list[str]:
    """A list of leaves, in as few pieces as a spreadsheet's cells can hold."""
    cells: list[list[str]] = [[]]
    size = 0
    for name in names:
        needed = len(name.encode()) + len(MEMBER_SEPARATOR)
        if cells[-1] and size + needed > _MOST_IN_CELL:
            cells.append([])
            size = 0
        cells[-1].append(name)
        size += needed
    return list(map(MEMBER_SEPARATOR.join, cells))


def _read_sheet(grid: Grid, top: int, command: Command, na_is_name: bool) -> Table:
    header = grid.row(top)
    for heading in _USED:
        if list(map(plain, header)).count(heading) > 1:
            raise InputError(f"two columns are called {heading!r}", grid.file, grid.line(top))
    below = grid.take(slice(top + 1, None))
    is_numbered = len(below) and (below.widths == len(header) + 1).all()
    if is_numbered and all(cell.isdecimal() for cell in below.column(0)):
        header.insert(0, "")  # R gives its row numbers no heading
    _refuse_unheaded_decisions(below, list(map(plain, header)))
    columns = [grid.column(n).tolist() for n in range(max(grid.widths.max(), len(header)))]
    own, added = _sort_columns(header, columns)
    for heading, column in own.items():
        if not (heading == "leaf" or (na_is_name and heading in _NAMES)):
            column[:] = ["" if cell == "NA" else cell for cell in column]
    rows = []
    is_plain = sum(map(any, columns)) <= len(own) + len(added) and all(header)
    for place, line in enumerate(line_numbers(grid)):
        cells = {heading: column[place] for heading, column in own.items()}
        notes = {heading: column[place] for heading, column in added.items()}
        row = Row(command, grid.file, line, cells, notes)
        if place == top or all(plain(cell) in ("", heading) for heading, cell in cells.items()):
            is_plain &= place == top or not any(notes.values())
        elif _proposes(row, is_above=place < top):
            rows.append(row)
        else:
            is_plain = False
    for row in rows if grid.sheet else ():
        if any(row[heading].startswith(UNCALCULATED.partition("{")[0]) for heading in _USED):
            raise row.error("a formula here has no stored value; open the workbook and save it")
    return Table(_joined(rows) if command == "revise" else rows, is_plain)


def _sort_columns(
    header: list[str], columns: list[list[str]]
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Those of taxcord and those that were added. A person may have had a column `id` or
    `replicates` before taxcord did."""
    own, added = dict[str, list[str]](), dict[str, list[str]]()
    for heading, cells in zip(header, columns, strict=False):
        if plain(heading) == "id":
            if any(map(_ID.fullmatch, cells)) or sum(map(bool, cells)) == 1:
                own["id"] = cells
        elif plain(heading) == "replicates" and all(map(_SHARE.fullmatch, cells)):
            own["replicates"] = cells
        elif plain(heading) in (*_USED, *_EVIDENCE):
            own.setdefault(plain(heading), cells)
        elif heading:
            notes = ["" if cell == "NA" else cell for cell in cells]
            added[heading] = list(
                map(join_notes, zip(added.get(heading, notes), notes, strict=True))
            )
    return own, added


def _proposes(row: Row, *, is_above: bool) -> bool:
    """A title above the table does not, nor do totals and notes below it."""
    used = [row[heading] for heading in _USED if heading in row.cells]
    if is_above and row.word not in _DECISIONS and sum(map(bool, used)) < min(3, len(used) - 1):
        return False
    return bool(row["rank"] or row["proposed_lineage"] or row.word)


def _find_header(grid: Grid) -> tuple[Grid, int, Command] | None:
    """Lineages hold semicolons and names commas, so the header has the last word on delimiters."""
    hits = [found.start() for found in _IN_EVERY_HEADER.finditer(grid.data)]
    for delimiter in dict.fromkeys([grid.delimiter, *"\t,;"]):
        fault = None  # it counts only if the delimiter proves to be right
        try:
            cut = grid if delimiter == grid.delimiter else split(grid.data, grid.file, delimiter)
        except InputError as error:
            cut, fault = split(grid.data, grid.file, delimiter, quoting=False), error
        for row in np.unique(np.searchsorted(cut.bounds[cut.firsts], hits) - 1).tolist():
            headings = set(map(plain, cut.row(row)))
            for command, choices in _HEADINGS.items():
                if any(needed <= headings for needed in choices):
                    if fault:
                        raise fault
                    return cut, row, command
    return None


def _refuse_unheaded_decisions(body: Grid, header: list[str]) -> None:
    """Decisions typed beside the table, or under another heading, must not pass for none."""
    for column in range(int(body.widths.max(initial=0))):
        if column >= len(header) or header[column] not in _USED:
            cells = [cell.lower() for cell in body.column(column)]
            if set() < set(cells) - {""} <= set(_DECISIONS) and (
                "decision" not in header or not body.has_text(header.index("decision"))
            ):
                cause = f"column {column + 1} holds decisions, but is not headed 'decision'"
                row = next(row for row, cell in enumerate(cells) if cell)
                raise InputError(cause, body.file, body.line(row))


def line_numbers(body: Grid) -> Iterator[int]:
    """`Grid.line` for every row, in one pass."""
    line, position = 1, 0
    for start in (body.bounds[body.firsts] + 1).tolist():
        line += body.data.count(b"\n", position, start)
        position = start
        yield line


def _joined(rows: list[Row]) -> list[Row]:
    """Give each row those that continue its list of members, wherever they now stand."""

    def key(row: Row) -> tuple[str, ...]:
        return (row["id"],) if row["id"] else (*subject(row), row["proposed"])

    def subject(row: Row) -> tuple[str, ...]:
        return row["action"], row["rank"], row["taxon"]

    def lists_members(row: Row) -> bool:
        return bool(row["members"]) and row["action"] not in ("relabel", "drop")

    def begins(row: Row) -> bool:
        return bool(row["leaves"] or row["proposed_lineage"])

    heads = {key(row): row for row in reversed(rows) if lists_members(row) and begins(row)}
    joined: list[Row] = []
    for row in rows:
        head = heads.get(key(row), row) if lists_members(row) else row
        if begins(row) and (row["id"] or row["current_lineage"] != head["current_lineage"]):
            head = row  # a copy that was edited, or a homonym
        is_orphan = head is row and lists_members(row) and "leaves" in row.cells and not begins(row)
        if is_orphan and joined and subject(joined[-1]) == subject(row):
            head = joined[-1]  # whose `proposed` was edited
        if head is row:
            joined.append(row)
        elif row.word not in ("", head.word):
            raise row.error(f"this row continues line {head.line}, but has another decision")
        else:
            head.continued.append(row)
    return joined
