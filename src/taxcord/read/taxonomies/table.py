"""Where a table's header is, and which of its columns names the leaves.

Above the header there may be titles and comments. The header may be missing, may start with `#`,
or may lack its first cell, as R writes it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import zip_longest

import numpy as np

from taxcord.model.arrays import Flags
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, warn
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys
from taxcord.read.taxonomies.grid import Grid
from taxcord.read.taxonomies.rank_names import decorated_rank, is_rank, plain, standard_rank

_TOP_ROWS = 50
_SAMPLE_ROWS = 2000

_NAME_HEADING = re.compile(
    r"((leaf|tip|seq|sequence|feature|otu|asv|sample|genome|user|strain|taxon|isolate)_?)?"
    r"(names?|id|labels?|accession|genome|leaf|tips?|otu|asv|sequence|sample|isolate)"
)
LINEAGE_HEADING = re.compile(r"(\w+_?)?(taxonomy|lineage|classification|taxpath)\w*|taxon|tax")
TAXID_HEADING = re.compile(r"(\w+_)?(ncbi)?tax(on|onomy|onomic)?_?ids?|ncbi(_id)?")
WEIGHT_HEADING = re.compile(r"weights?")
_OTHER_HEADING = re.compile(r"colou?r|group|confidence")


@dataclass(frozen=True)
class Top:
    header_row: int | None
    first_row: int  # of the body


@dataclass(frozen=True, eq=False)
class Table:
    header: tuple[str, ...] | None
    body: Grid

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
        return self.body.take(slice(None, None, len(self.body) // _SAMPLE_ROWS + 1)).column(column)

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

    def counts_rows(self, column: int) -> bool:
        """Whether a column holds the row numbers that R and pandas add."""
        if not self.header or plain(self.header[column]) not in ("", "x", "unnamed_0", "index"):
            return False
        return bool(np.isfinite(self.sample(column).numbers()).all())


def find_top(grid: Grid, leaves: Keys, named: Sequence[str], literal: bool) -> Top:
    """`named` are headings that the user has spoken of."""
    if grid.headed is not None:
        return Top(0 if grid.headed else None, 1)
    rows = {n: grid.row(n) for n in range(min(len(grid), _TOP_ROWS))}
    rows = {n: cells for n, cells in rows.items() if any(cells) and cells[0] != "#q2:types"}
    scores: dict[int, tuple[int, int]] = {}
    for n, cells in rows.items():
        # A word that the next row has in the same place is a value, as RDP's `genus` is.
        below = grid.row(n + 1) if n + 1 < len(grid) else []
        words = [cell for cell, under in zip_longest(cells, below) if cell and cell != under]
        score = sum(_is_heading(word) or (word in named and not word.isdecimal()) for word in words)
        if (scores or score < 2) and _holds_leaf(cells if scores else cells[:1], leaves):
            break
        clear = score > 1 or _NAME_HEADING.fullmatch(plain(cells[0]))
        if score and len(cells) > 1 and (clear or not _looks_like_data(grid, n, cells)):
            scores[n] = (score, sum(map(bool, cells)))
    if scores:
        best = max(scores, key=scores.__getitem__)
        return Top(best, best + 1)
    comment = None
    for n, cells in rows.items():
        if _holds_leaf(cells, leaves):
            break
        if cells[0].startswith("#"):
            comment = n
        elif sum(map(bool, cells)) > 1 or (not cells[0] and len(cells) == 2):
            if (literal and len(cells) > 2) or not _looks_like_data(grid, n, cells):
                return Top(n, n + 1)
            break
    else:
        return Top(None, 0)
    headed = comment is not None and sum(map(bool, rows[comment])) == len(cells) > 1
    return Top(comment if headed else None, n)


@lru_cache(maxsize=4096)  # a batch asks about the same cells for each tree
def _is_heading(cell: str) -> bool:
    patterns = (_NAME_HEADING, LINEAGE_HEADING, TAXID_HEADING, WEIGHT_HEADING, _OTHER_HEADING)
    return len(cell) < 60 and (is_rank(cell) or any(p.fullmatch(plain(cell)) for p in patterns))


def _holds_leaf(cells: list[str], leaves: Keys) -> bool:
    return leaves.count_held(Texts.of(cells)) > 0


def _looks_like_data(grid: Grid, row: int, cells: list[str]) -> bool:
    """Headings are words that do not come again in their columns."""
    if any(re.search(r"^-?[\d.,]+$|[;|].*[;|]|\w;\s*\w|^[a-z]__", cell) for cell in cells[1:]):
        return True
    below = grid.take(slice(row + 1, row + 100_000))
    if all(re.fullmatch(r"\S*\d", name) for name in [cells[0], *below.take(slice(1)).column(0)]):
        return True  # SGB1 above SGB2
    names = Texts.of(cells[:1]).find(below.column(0))
    return any(
        cell and ((Texts.of([cell]).find(below.column(column)) >= 0) & (names < 0)).any()
        for column, cell in enumerate(cells[1:10], 1)
    )


def cut_table(grid: Grid, top: Top) -> Table:
    """The header, and the rows below it that are neither blank, comments nor the header again."""
    body = grid.take(slice(top.first_row, None))
    header = None if top.header_row is None else grid.row(top.header_row)
    body = body.take(_content_rows(body, header))
    if not len(body):
        raise InputError("has no rows" + (" below its header" if header else ""), grid.file)
    if header is None:
        return Table(_header_within(body), body)
    header[0] = header[0].lstrip("# ")
    if _lacks_first_heading(header, body):
        header.insert(0, "")
    long = body.take(body.widths > len(header))
    for column in range(len(header), int(body.widths.max())):
        if len(rows := np.flatnonzero(long.column(column).filled)):
            # Runs of spaces have become tabs by now.
            mark = "the separator" if body.delimiter == "\t" else repr(body.delimiter)
            raise InputError(
                f"this row has more cells than the header's {len(header)}; a cell that holds "
                f"{mark} needs double quotes, and every column needs a heading",
                grid.file,
                long.line(rows[0]),
            )
    return Table(tuple(header), body)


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
    if _NAME_HEADING.fullmatch(plain(header[0])):
        return False
    return _is_heading(header[0]) or body.data.startswith(b'"') or not any(map(is_rank, header))


def find_name_column(table: Table, leaves: Keys) -> int | None:
    """The column in which most leaves are found, if any are."""
    columns = sorted(range(len(table.headings)), key=table.counts_rows)
    if (headed := _rival_by_heading(table, columns[0], leaves)) is not None:
        return headed
    sample = table.sample(columns[0])
    if 2 * leaves.count_held(sample) > len(sample):
        return columns[0]
    # A few matches in another column are more likely chance, as between numbers.
    enough, best, most = min(len(leaves.texts), len(table.body)) / 2, None, 0
    for column in columns:
        count = leaves.count_in(table.body.column(column))
        if column == columns[0] and count >= enough:
            return column
        if count > most and (column == columns[0] or count >= enough):
            if table.counts_rows(column) and any(
                _NAME_HEADING.fullmatch(plain(heading)) for heading in table.headings
            ):
                continue
            best, most = column, count
    return best


def _rival_by_heading(table: Table, first: int, leaves: Keys) -> int | None:
    """Numbers match by chance, so they yield to a column headed as names that matches as well."""
    headed = [n for n, text in enumerate(table.headings) if _NAME_HEADING.fullmatch(plain(text))]
    if not headed or first in headed or not np.isfinite(table.sample(first).numbers()).all():
        return None
    least = max(1, leaves.count_in(table.body.column(first)))
    return next((n for n in headed if leaves.count_in(table.body.column(n)) >= least), None)


def rank_of_heading(heading: str) -> str | None:
    """The well-known rank in a heading, plain or decorated."""
    decorated = decorated_rank(heading)
    return standard_rank(heading) or (decorated[0] if decorated else None)


def named_rows(table: Table, name_column: int) -> tuple[Table, Texts]:
    """The table without the rows that have no name, and the names."""
    names = table.body.column(name_column)
    nameless = np.flatnonzero(~names.filled)
    if len(nameless) in (0, len(names)):
        return table, names
    warn(
        f"{table.file}, line {table.body.line(nameless[0])}: left out "
        f"{counted(len(nameless), 'row')} with no name"
    )
    return replace(table, body=table.body.take(names.filled)), names.take(names.filled)
