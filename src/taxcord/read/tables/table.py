"""Cells under headings. The header may start with `#`, or lack its first cell, as R writes it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from shlex import quote

import numpy as np

from taxcord.model.arrays import Flags, Ints
from taxcord.model.errors import InputError
from taxcord.model.messages import examples
from taxcord.model.rank_names import darwin_core_rank, decorated_rank, is_rank, plain, standard_rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import mostly_numbers, packed
from taxcord.read.tables.grid import UNCALCULATED, Grid

NAME_HEADING = re.compile(
    r"((leaf|tip|seq|sequence|feature|otu|asv|sample|genome|user|strain|taxon|isolate)_?)?"
    r"(names?|id|labels?|accession|genome|leaf|tips?|otu|asv|sequence|sample|isolate)"
)
LINEAGE_HEADING = re.compile(r"(\w+_?)?(taxonomy|lineage|classification|taxpath)\w*|taxon|tax")
TAXID_HEADING = re.compile(r"(\w+_)?(ncbi)?tax(on|onomy|onomic)?_?ids?|ncbi(_id)?")
WEIGHT_HEADING = re.compile(r"weights?")
_UNCALCULATED = re.compile(re.escape(UNCALCULATED).replace(r"\{\}", r"(\w*)").encode())
_OTHER_HEADING = re.compile(r"colou?r|group|confidence")


@lru_cache(maxsize=4096)  # a batch asks about the same cells for each tree
def is_heading(cell: str) -> bool:
    patterns = (NAME_HEADING, LINEAGE_HEADING, TAXID_HEADING, WEIGHT_HEADING, _OTHER_HEADING)
    return len(cell) < 60 and (is_rank(cell) or any(p.fullmatch(plain(cell)) for p in patterns))


def rank_of_heading(heading: str) -> str | None:
    """The well-known rank in a heading, plain or decorated."""
    decorated = decorated_rank(heading)
    return standard_rank(heading) or (decorated[0] if decorated else darwin_core_rank(heading))


SAMPLE_ROWS = 2000


@dataclass(frozen=True)
class Top:
    header_row: int | None
    first_row: int  # of the body


@dataclass(frozen=True, eq=False)
class Table:
    header: tuple[str, ...] | None
    body: Grid
    threads: int = 1

    @property
    def file(self) -> str:
        return self.body.file

    @cached_property
    def headings(self) -> tuple[str, ...]:
        """A name for each column: its heading, or else its number."""
        width = int(self.body.widths.max())
        while not self.header and width > 1 and not self.body.has_text(width - 1):
            width -= 1
        header = self.header or ("",) * width
        return tuple(heading or f"column {place + 1}" for place, heading in enumerate(header))

    def sample(self, column: int) -> Texts:
        """Cells from all over a column."""
        return self.body.take(slice(None, None, len(self.body) // SAMPLE_ROWS + 1)).column(column)

    def column(self, column: int) -> Texts:
        """For a column that each tree of a batch asks for again."""
        if column not in self._columns:
            self._columns[column] = self.body.column(column)
        return self._columns[column]

    @cached_property
    def _columns(self) -> dict[int, Texts]:
        return {}

    def distinct(self, columns: Sequence[int]) -> list[tuple[Ints, Texts]]:
        return self.body.distinct(columns, self.threads)

    def has_heading(self, column: int) -> bool:
        return bool(self.header and self.header[column])

    def other_columns(self, column: int) -> dict[str, Texts]:
        """By what --name-column would call them. Counts in a wide table are left out."""
        names = self.headings if self.header else [str(n + 1) for n in range(len(self.headings))]
        others = [n for n in range(len(names)) if n != column]
        others = [n for n in others if len(others) < 10 or not mostly_numbers(self.sample(n))]
        return {names[n]: self.body.column(n) for n in others[:50]}

    def overlong_rows(self) -> dict[int, str]:
        """The rows with text beyond the header, and the fault. In a sheet such text is a note."""
        if not self.header or self.body.sheet:
            return {}
        long = np.flatnonzero(self.body.widths > len(self.header))
        rest, filled = self.body.take(long), np.zeros(len(long), np.bool_)
        for column in range(len(self.header), int(rest.widths.max(initial=0))):
            filled |= rest.column(column).filled
        # Runs of spaces have become tabs by now.
        mark = "the separator" if self.body.delimiter == "\t" else repr(self.body.delimiter)
        cause = (
            f"this row has more cells than the header's {len(self.header)}; a cell that holds "
            f"{mark} needs double quotes, and every column needs a heading"
        )
        return dict.fromkeys(long[filled].tolist(), cause)

    def uncalculated(self) -> bool:
        return bool(self.body.sheet) and _UNCALCULATED.search(self.body.data) is not None

    def refuse_uncalculated(self, columns: Iterable[int]) -> None:
        """A formula without its value would pass for a gap. Only those in these columns matter."""
        if not self.uncalculated():
            return
        for cells in (Texts.of(self.headings), *map(self.body.column, columns)):
            if found := _UNCALCULATED.search(packed(cells).data):
                raise InputError(
                    f"cell {found[1].decode()} of sheet {self.body.sheet!r} holds a formula with "
                    "no stored value; open the workbook in a spreadsheet program and save it again",
                    self.file,
                )

    def locate(self, wanted: str, flag: str) -> int:
        """The column with this heading, or this number."""
        for spell in (str, plain):
            found = [
                n for n, heading in enumerate(self.headings) if spell(heading) == spell(wanted)
            ]
            if len(found) > 1:
                numbers = " or ".join(str(n + 1) for n in found)
                cause = f"several columns are called {wanted!r}; give {flag} a number: {numbers}"
                raise InputError(cause, self.file)
            if found:
                return found[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.headings):
            return int(wanted) - 1
        known = examples(self.headings, len(self.headings), 40)
        raise InputError(f"has no column {wanted!r} for {flag}; it has {known}", self.file)

    def flags_for(self, columns: Iterable[int], flag: str = "--column") -> str:
        """What to type to choose these columns."""
        clear = [text if self.headings.count(text) == 1 else "" for text in self.header or ()]
        values = ("".join(clear[n : n + 1]) or str(n + 1) for n in dict.fromkeys(columns))
        return " ".join(f"{flag} {quote(value)}" for value in values)

    def counts_rows(self, column: int) -> bool:
        """Whether a column holds the row numbers that R and pandas add."""
        if not self.header or plain(self.header[column]) not in ("", "x", "unnamed_0", "index"):
            return False
        return bool(np.isfinite(self.sample(column).numbers()).all())


def cut_table(grid: Grid, top: Top, *, strict: bool = True, threads: int = 1) -> Table:
    """The header, and the rows below it that are neither blank, comments nor the header again.

    Unless `strict`, a few rows may be longer than the header.
    """
    body = grid.take(slice(top.first_row, None))
    header = None if top.header_row is None else grid.row(top.header_row)
    if not (content := _content_rows(body, header)).all():
        body = body.take(content)
    if not len(body):
        raise InputError("has no rows" + (" below its header" if header else ""), grid.file)
    if header is None:
        return Table(_header_within(body), body, threads)
    header[0] = header[0].lstrip("# ")
    if _lacks_first_heading(header, body):
        header.insert(0, "")
    if body.sheet and 2 * np.count_nonzero(body.widths > len(header)) > len(body):
        header += [""] * (int(body.widths.max()) - len(header))  # too many cells for a note
    table = Table(tuple(header), body, threads)
    if (faults := table.overlong_rows()) and (strict or 2 * len(faults) > len(body)):
        row = min(faults)
        raise InputError(faults[row], grid.file, body.line(row))
    return table


def _header_within(body: Grid) -> tuple[str, ...] | None:
    """The RDP Classifier has no header, but follows each taxon with the name of its rank."""
    header = ["name", *[""] * (int(body.widths.max()) - 1)]
    for column, cell in enumerate(body.row(0)[2:], 2):
        if len(cell) < 20 and standard_rank(cell):
            cells = body.column(column)
            if (Texts.of([cell, ""]).find(cells) >= 0).all():
                header[column - 1] = cell
    return tuple(header) if sum(map(bool, header)) > 2 else None


def _content_rows(body: Grid, header: list[str] | None) -> Flags:
    # Only a row that starts like a comment, a blank or the header needs a closer look.
    plain_starts = np.arange(256) > ord("'")
    plain_starts[[ord(body.delimiter), 0xC2, 0xEF, *(header[0] if header else "").encode()[:1]]] = (
        False
    )
    kept: Flags = plain_starts[np.frombuffer(body.data, np.uint8)[body.bounds[body.firsts] + 1]]
    doubtful = np.flatnonzero(~kept)
    kept[doubtful] = _has_content(body.take(doubtful), header)
    return kept


def _has_content(body: Grid, header: list[str] | None) -> Flags:
    firsts = body.column(0)
    initials = np.frombuffer(firsts.data, np.uint8)[firsts.starts]
    kept: Flags = firsts.filled & (initials != ord("#"))
    doubtful = np.flatnonzero(~kept)
    rest = body.take(doubtful)
    for column in range(1, int(rest.widths.max(initial=0))):
        kept[doubtful] |= rest.column(column).filled
    kept[doubtful[Texts.of(["#q2:types"]).find(firsts.take(doubtful)) >= 0]] = False
    if header:
        alike = np.flatnonzero(firsts.ends - firsts.starts == len(header[0].encode()))
        for column, heading in enumerate(header[:3]):
            alike = alike[Texts.of([heading]).find(body.take(alike).column(column)) >= 0]
        kept[alike] = False
    return kept


def _lacks_first_heading(header: list[str], body: Grid) -> bool:
    if (body.widths != len(header) + 1).any() or not body.column(len(header)).filled.any():
        return False
    if np.array_equal(body.column(0).numbers(), np.arange(1, len(body) + 1)):
        return True
    if NAME_HEADING.fullmatch(plain(header[0])):
        return False
    return is_heading(header[0]) or body.data.startswith(b'"') or not any(map(is_rank, header))
