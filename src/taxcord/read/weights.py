"""Weights by leaf, from a table of names and numbers or from a mapping."""

import re

import numpy as np

from taxcord.model.arrays import Floats
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.rank_names import plain
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import first_rows, mostly_numbers
from taxcord.read.matching import Keys, no_match
from taxcord.read.tables.grid import Grid
from taxcord.read.tables.header_row import find_top
from taxcord.read.tables.name_column import find_name_column
from taxcord.read.tables.table import WEIGHT_HEADING, Table, cut_table

_LARGEST_TOTAL = 1e300


def weigh(grid: Grid, leaves: Keys, keys: Keys) -> Floats:
    """Rows are found by the leaves' names, or else by their keys. A leaf without one weighs 1."""
    table = cut_table(grid, find_top(grid, leaves, (), literal=False))
    name_column = find_name_column(table, leaves)
    if name_column is None:
        name_column = find_name_column(table, keys) or 0
    names = table.body.column(name_column)
    rows = leaves.rows_in(names)
    if keys is not leaves:
        rows = np.where(rows >= 0, rows, keys.rows_in(names))
    if (rows < 0).all():
        raise no_match(leaves.texts, names, grid.file, "Each row needs a leaf's name and a weight")
    table.refuse_uncalculated([weight_column := _weight_column(table, name_column)])
    cells = table.body.column(weight_column)
    firsts = first_rows(names)
    used = np.flatnonzero(np.isin(firsts, rows))
    values = np.ones(len(names) + 1)
    values[used] = _numbers(cells.take(used), names.take(used), table.body.take(used))
    if len(clashes := used[values[used] != values[firsts[used]]]):
        row, first = clashes[0], firsts[clashes[0]]
        cause = f"{names[row]!r} weighs {cells[row]} here, but {cells[first]} on line "
        raise InputError(f"{cause}{table.body.line(first)}", grid.file, table.body.line(row))
    if values.max() > _LARGEST_TOTAL / len(rows):
        raise InputError("the weights are too large to add up", grid.file)
    if len(lost := leaves.texts.take(rows < 0)):
        message = f"{grid.file} does not list {counted(len(lost), 'leaf', 'leaves')}, "
        message += f"so each weighs 1: {examples(lost, len(lost))}"
        if len(strangers := names.take(np.setdiff1d(firsts, used))):
            warn(f"{message}; it lists {examples(strangers, len(strangers))}, not on the tree")
        else:
            note(message)
    return values[rows]


def _weight_column(table: Table, name_column: int) -> int:
    others = [
        column
        for column in range(len(table.headings))
        if column != name_column and table.body.has_text(column)
    ]
    if len(others) > 1:
        others = [column for column in others if not table.counts_rows(column)]
    headed = [c for c in others if WEIGHT_HEADING.fullmatch(plain(table.headings[c]))]
    found = headed or [c for c in others if mostly_numbers(table.sample(c))] or others
    if len(found) != 1:
        cause = "needs two columns, name and weight, or else a column with the heading 'weight'"
        raise InputError(cause, table.file)
    return found[0]


def _numbers(cells: Texts, names: Texts, rows: Grid) -> Floats:
    values = cells.numbers()
    with_commas = {
        int(row): cells[row]
        for row in np.flatnonzero(np.isnan(values))
        if re.fullmatch(r"\d*,\d+([eE][-+]?\d+)?", cells[row])
    }
    if with_commas and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", c) for c in with_commas.values()):
        row, cell = next(iter(with_commas.items()))
        cause = f"{cell!r} could mean {cell.replace(',', '')} or {cell.replace(',', '.')}"
        raise InputError(f"{cause}; write one of these", rows.file, rows.line(row))
    if with_commas and any("." in cell for cell in cells):
        row, cell = next(iter(with_commas.items()))
        cause = f"{cell!r} has a comma where other weights have a point; use one decimal mark"
        raise InputError(cause, rows.file, rows.line(row))
    for row, cell in with_commas.items():
        values[row] = float(cell.replace(",", "."))
    if len(bad := np.flatnonzero(~(np.isfinite(values) & (values > 0)))):
        cause = f"the weight of {names[bad[0]]!r} must be a positive number, not {cells[bad[0]]!r}"
        raise InputError(cause, rows.file, None if rows.from_mapping else rows.line(bad[0]))
    return values
