"""The leaves to protect: a list with one name to a line, or any table that names them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.rank_names import plain
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys, no_match
from taxcord.read.tables.files import is_file, read_grid
from taxcord.read.tables.grid import Grid, cell_text, parse_grid
from taxcord.read.tables.header_row import find_top
from taxcord.read.tables.name_column import find_name_column
from taxcord.read.tables.table import NAME_HEADING, cut_table


@dataclass(frozen=True, eq=False)
class Protection:
    """Names may hold commas and spaces, so only the leaves can tell a list from a table."""

    file: str
    lines: Texts
    table: Grid | None = None

    def leaves_among(self, leaves: Keys, keys: Keys, of_many_trees: bool) -> Flags | None:
        """Leaves are found by their names, or else by their keys."""
        readings = [self._listed(leaves), *self._tabulated(leaves, keys)]
        readings = [names for names in readings if len(names)] or readings
        found = [(leaves.rows_in(names), keys.rows_in(names), names) for names in readings]
        own, by_key, names = max(found, key=lambda rows: np.sum(np.maximum(*rows[:2]) >= 0))
        protected: Flags = np.maximum(own, by_key) >= 0
        if not len(names):
            warn(f"{self.file} names no leaf, so none is protected")
            return None
        if not protected.any() and not of_many_trees:
            raise no_match(leaves.texts, names, self.file, "Give one leaf name to a line")
        message = f"protecting {counted(int(protected.sum()), 'leaf', 'leaves')} of {self.file}"
        used = names.take(np.setdiff1d(np.append(own, by_key), -1))
        strangers = dict.fromkeys(names.take((used.find(names) < 0) & names.filled))
        if strangers:
            message += f"; not on the tree: {examples(strangers, len(strangers))}"
        # Gene trees are expected to lack some leaves.
        (warn if strangers and not (of_many_trees and protected.any()) else note)(message)
        return protected if protected.any() else None

    def _listed(self, leaves: Keys) -> Texts:
        """The lines without comments and a heading."""
        known = leaves.positions_of(self.lines) >= 0
        return Texts.of(
            line
            for number, (line, is_leaf) in enumerate(zip(self.lines, known, strict=True))
            if is_leaf
            or not (line[0] == "#" or (not number and NAME_HEADING.fullmatch(plain(line))))
        )

    def _tabulated(self, leaves: Keys, keys: Keys) -> list[Texts]:
        if self.table is None:
            return []
        try:
            table = cut_table(self.table, find_top(self.table, leaves, (), literal=False))
        except InputError:
            return []
        column = find_name_column(table, leaves)
        if column is None:
            column = find_name_column(table, keys)
        if column is None:  # few of the rows may be on this tree
            columns = range(len(table.headings))
            column = max(columns, key=lambda n: leaves.count_in(table.body.column(n)))
        return [table.body.column(column)]


def read_protection(given: object, encoding: str | None) -> Protection:
    if is_file(given):
        grid = read_grid(given, "protect", encoding, as_lines=True)
        lines, table = grid.column(0), grid if grid.delimiter != "\n" else None
        with suppress(InputError):
            table = table or parse_grid(grid.data, grid.file)
        return Protection(grid.file, lines.take(lines.filled), table)
    if hasattr(given, "itertuples"):
        return Protection("protect", Texts.blank(0), read_grid(given, "protect", encoding))
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        raise UsageError(f"protect must be a path or leaf names, not {type(given).__name__}")
    # Sorted, since a set has no order and the checkpoint of `batch` must know the names again.
    return Protection("protect", Texts.of(sorted(set(map(cell_text, given)) - {""})))
