"""The rows of a table that a person has been through, however a spreadsheet saved it.

Columns are found by their headings, so they may be moved, added or taken away, and rows may be
sorted or stand below a title.
"""

import io
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from taxcord.model.errors import InputError
from taxcord.model.rank_names import plain
from taxcord.model.texts import Texts
from taxcord.read.tables.files import read_grids
from taxcord.read.tables.grid import UNCALCULATED, Grid, split

Command = Literal["revise", "relabel", "prune"]

# The first that fits counts.
_HEADINGS: dict[Command, tuple[set[str], ...]] = {
    "revise": ({"action", "rank", "taxon", "proposed"},),
    "relabel": ({"leaf", "rank", "proposed"}, {"leaf", "proposed_lineage"}),
    "prune": ({"leaf", "rank", "taxon"},),
}
_USED = (
    *("action", "leaf", "rank", "taxon", "current", "proposed", "leaves", "confidence"),
    *("current_lineage", "proposed_lineage", "whole_taxon", "members", "decision"),
)
_DECISIONS = ("accept", "drop", "keep")
_MOST_ROWS_ABOVE = 20


@dataclass(frozen=True, eq=False)
class Proposal:
    command: Command
    file: str
    line: int
    cells: dict[str, str]  # by heading, for the columns that the table has
    more_members: list[str] = field(default_factory=list)  # from the rows that continue it

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "")

    @property
    def source(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def decision(self) -> str:
        decision = self["decision"].strip().lower()
        if decision and decision not in _DECISIONS:
            raise self.error(f"the decision {self['decision']!r} is not accept, drop or keep")
        return decision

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


def read_review(table: Any, encoding: str | None) -> list[Proposal]:
    """From a file, an open file or a frame. Every sheet that holds such a table counts."""
    if hasattr(table, "columns"):
        table = io.StringIO(table.to_csv(sep="\t", index=False))
    grids = read_grids(table, "changes", encoding)
    found = list(filter(None, map(_find_header, grids)))
    if not found:
        cause = "is not a table of relabel, revise or prune, or has lost their headings"
        raise InputError(f"{cause} (such as leaf, rank, proposed)", grids[0].file)
    proposals = []
    for grid, top, command in found:
        file = f"{grid.file}, sheet {grid.sheet!r}" if len(found) > 1 else grid.file
        proposals += _read_rows(replace(grid, file=file), top, command)
    return proposals


def _read_rows(grid: Grid, top: int, command: Command) -> list[Proposal]:
    header = list(map(plain, grid.row(top)))
    for heading in _USED:
        if header.count(heading) > 1:
            raise InputError(f"two columns are called {heading!r}", grid.file, grid.line(top))
    body = grid.take(slice(top + 1, None))
    if len(body) and (body.widths == len(header) + 1).all() and _are_numbers(body.column(0)):
        header.insert(0, "")  # R gives its row numbers no heading
    _refuse_unheaded_decisions(body, header)
    used = [heading for heading in _USED if heading in header]
    rows = zip(*(_cells(body, header, heading) for heading in used), strict=True)
    proposals = [
        Proposal(command, grid.file, line, dict(zip(used, cells, strict=True)))
        for line, cells in zip(_lines(body), rows, strict=True)
        if list(cells) != used
    ]
    # Totals and notes below the table propose nothing.
    proposals = [row for row in proposals if row["rank"] or row["proposed_lineage"] or row.decision]
    for row in proposals if grid.sheet else ():
        if any(cell.startswith(UNCALCULATED.partition("{")[0]) for cell in row.cells.values()):
            raise row.error("a formula here has no stored value; open the workbook and save it")
    return _joined(proposals) if command == "revise" else proposals


def _are_numbers(cells: Texts) -> bool:
    return all(cell.isdecimal() for cell in cells)


def _cells(body: Grid, header: list[str], heading: str) -> list[str]:
    """R writes NA for an empty cell, unless the column has text in it."""
    cells = body.column(header.index(heading)).tolist()
    if heading in ("decision", "leaves", "confidence") or (
        heading in ("proposed", "members") and set(cells) <= {"NA", ""}
    ):
        return ["" if cell == "NA" else cell for cell in cells]
    return cells


def _find_header(grid: Grid) -> tuple[Grid, int, Command] | None:
    """Lineages hold semicolons and names commas, so the header has the last word on delimiters."""
    for delimiter in dict.fromkeys([grid.delimiter, *"\t,;"]):
        try:
            cut = grid if delimiter == grid.delimiter else split(grid.data, grid.file, delimiter)
        except InputError:
            continue
        for row in range(min(len(cut), _MOST_ROWS_ABOVE)):
            headings = set(map(plain, cut.row(row)))
            for command, choices in _HEADINGS.items():
                if any(needed <= headings for needed in choices):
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


def _lines(body: Grid) -> Iterator[int]:
    """`Grid.line` for every row, in one pass."""
    line, position = 1, 0
    for start in (body.bounds[body.firsts] + 1).tolist():
        line += body.data.count(b"\n", position, start)
        position = start
        yield line


def _joined(rows: list[Proposal]) -> list[Proposal]:
    """Give each proposal the members of the rows that continue it, wherever those now stand."""

    def key(row: Proposal) -> tuple[str, ...]:
        return row["action"], row["rank"], row["taxon"], row["proposed"]

    def lists_members(row: Proposal) -> bool:
        return bool(row["members"]) and row["action"] != "relabel"

    heads = {key(row): row for row in reversed(rows) if lists_members(row) and row["leaves"]}
    proposals: list[Proposal] = []
    for row in rows:
        head = heads.get(key(row), row) if lists_members(row) else row
        if head is not row and row["leaves"] and row["current_lineage"] != head["current_lineage"]:
            head = row  # a homonym
        is_orphan = head is row and lists_members(row) and row.cells.get("leaves") == ""
        if is_orphan and proposals and key(proposals[-1])[:3] == key(row)[:3]:
            head = proposals[-1]  # whose `proposed` was edited
        if head is row:
            proposals.append(row)
        elif row.decision not in ("", head.decision):
            raise row.error(f"this row continues line {head.line}, but has another decision")
        else:
            head.more_members.append(row["members"])
    return proposals
