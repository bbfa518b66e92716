"""A table as a source of taxonomy for one tree or many."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from taxcord.model.errors import InputError
from taxcord.model.messages import Held, note, quietly, release
from taxcord.model.rank_names import is_rank
from taxcord.model.texts import Texts
from taxcord.read.columns.agreement import Agreement, Answers
from taxcord.read.matching import Keys, likely_rows, no_match
from taxcord.read.matching.keys import count_found
from taxcord.read.options import ReadOptions
from taxcord.read.tables.choice import choose_separator, choose_sheet, seems_to_match, tell_sheet
from taxcord.read.tables.grid import Grid, cut_otherwise, rival_delimiters
from taxcord.read.tables.header_row import find_top
from taxcord.read.tables.name_column import (
    find_by_fields,
    find_name_column,
    genus_column,
    row_names,
)
from taxcord.read.tables.table import Table, Top, cut_table, rank_of_heading
from taxcord.read.taxonomies.hierarchy import Hierarchy
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.table_listing import list_table

_Choices = tuple[Table, int, str | None]  # the table, its column of names, and the key's rank


@dataclass(frozen=True, eq=False)
class TableSource:
    """The leaves help to find the sheet, the header and the names, so each tree is asked.

    Trees nearly always agree, and then the work is done once.
    """

    grids: list[Grid]  # the sheets of a workbook, or else one
    options: ReadOptions
    taxdump: Hierarchy | None
    _tables: dict[tuple[Grid, Top], Table] = field(default_factory=dict)
    _listings: dict[_Choices, tuple[Listing, Answers]] = field(default_factory=dict)
    _untold: dict[_Choices, Held] = field(default_factory=dict)
    # The last leaves and their listing, since replicates all have the same.
    _latest: dict[Grid, tuple[Texts, Listing]] = field(default_factory=dict)

    def anticipate(self) -> None:
        """Do the work for the likeliest choices, while the tree is still being read."""
        nobody = Keys(Texts.blank(0))
        with suppress(InputError), quietly() as held:  # `listing_for` meets it again
            table = self._table(self.grids[0], nobody)
            choices = table, self._named_column(table), None
            self._untold[choices] = held
            self._list(choices, nobody).meaning  # noqa: B018

    def listing_for(self, leaves: Keys) -> Listing:
        grid = self._choose_grid(leaves)
        if (latest := self._latest.get(grid)) and leaves.are_just(latest[0]):
            return latest[1]
        table = self._table(grid, leaves)
        column, key_rank = self._find_names(table, leaves)
        choices = table, _usual_column(table) if column is None else column, key_rank
        listing, answers = self._listings.get(choices, (None, []))
        untold = self._untold.pop(choices, [])
        if listing and Agreement(lambda: likely_rows(leaves, key_rank, listing.names)).gives(
            answers
        ):
            release(untold)
            if not answers:
                self._latest[grid] = leaves.texts, listing
            return listing
        try:
            return self._list(choices, leaves)
        except InputError:
            if column is not None or self.options.leaf_pattern or table.uncalculated():
                raise
        # With the wrong column for the names, the others are bound to make no sense.
        names, others = table.body.column(choices[1]), table.other_columns(choices[1])
        if not others:
            return self._list(choices, leaves)
        raise no_match(leaves.texts, names, table.file, others=others)

    @cached_property
    def _other_cuts(self) -> list[Grid]:
        return cut_otherwise(self.grids[0])

    @cached_property
    def _has_rivals(self) -> bool:
        return not self.options.literal and bool(rival_delimiters(self.grids[0]))

    def _choose_grid(self, leaves: Keys) -> Grid:
        grid = self.grids[0]
        if len(self.grids) > 1:
            grid, tied = (grid, True) if self.options.literal else choose_sheet(self.grids, leaves)
            tell_sheet(grid, self.grids, tied)
        elif self._has_rivals and not seems_to_match(grid, leaves):
            grid = choose_separator([grid, *self._other_cuts], leaves)
            if grid is not self.grids[0]:
                note(f"{grid.file}: read as a {grid.format}, since that matches the most leaves")
        return grid

    def _table(self, grid: Grid, leaves: Keys) -> Table:
        options = self.options
        named = [*options.columns, *filter(None, [options.name_column])]
        top = find_top(grid, leaves, named, options.literal)
        if (grid, top) not in self._tables:
            self._tables[grid, top] = cut_table(
                grid, top, strict=options.literal, threads=options.threads or 1
            )
        return self._tables[grid, top]

    def _named_column(self, table: Table) -> int:
        if self.options.name_column is None:
            return _usual_column(table)
        return table.locate(self.options.name_column, "--name-column")

    def _find_names(self, table: Table, leaves: Keys) -> tuple[int | None, str | None]:
        """The column that leaves are looked up in, and the rank that its rows stand for, if any."""
        usual, is_named = self._named_column(table), self.options.name_column is not None
        if self.options.literal:
            taken = is_named or (usual and leaves.count_in(table.body.column(usual)))
            return usual if taken else 0, None
        column = usual if is_named else find_name_column(table, leaves)
        if column is not None:
            if not is_named and rank_of_heading(table.headings[column]) not in ("genus", "species"):
                return column, None
            return column, _best_key_rank(leaves, table, column)[1]
        ranks = [rank_of_heading(heading) for heading in table.headings]
        species, genus = ([ranks.index(r)] if r in ranks else [] for r in ("species", "genus"))
        epithets = [n for n in range(len(ranks)) if genus_column(table, n) is not None]
        # Only a table with no names of its own is a table of genera, and epithets may add little.
        columns = species + genus if is_rank(table.headings[usual]) else [usual]
        found = [(*_best_key_rank(leaves, table, column), column) for column in columns]
        if set(species) & set(epithets):
            found.sort(key=lambda own: -own[0])
        for _, rank, column in found:
            if rank:
                return column, rank
        if not self.options.leaf_pattern and (column := find_by_fields(table, leaves)) is not None:
            return column, None
        for column in species or epithets:
            if _best_key_rank(leaves, table, column)[1] == "species":
                return column, "species"
        return None, None

    def _list(self, choices: _Choices, leaves: Keys) -> Listing:
        table, column, key_rank = choices
        if column != self._named_column(table):
            note(f"{table.file}: finding the leaves in column {table.headings[column]!r}")
        listing, agreement = list_table(table, column, key_rank, leaves, self.options, self.taxdump)
        self._listings[choices] = listing, agreement.answers
        return listing


def _usual_column(table: Table) -> int:
    """The first, unless that numbers the rows."""
    return min(range(len(table.headings)), key=table.counts_rows)


def _best_key_rank(leaves: Keys, table: Table, column: int) -> tuple[int, str | None]:
    """How many leaves are found, by "species" or "genus" if that beats their names and fields."""
    most, best = int(np.sum(leaves.rows_in(table.column(column)) >= 0)), None
    for rank in ("species", "genus") if most < len(leaves.texts) else ():
        if (count := int(np.sum(leaves.rows_by(rank, row_names(table, column, rank)) >= 0))) > most:
            most, best = count, rank
    if best and most < len(leaves.texts) and genus_column(table, column) is None:
        rows = likely_rows(leaves, None, table.column(column))
        return most, None if count_found(rows, len(table.body)) > most else best
    return most, best
