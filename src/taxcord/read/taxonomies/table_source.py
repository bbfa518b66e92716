"""A table as a source of taxonomy for one tree or many."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from taxcord.model.errors import InputError
from taxcord.model.messages import Held, note, quietly, release
from taxcord.model.rank_names import is_rank
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys, no_match
from taxcord.read.options import ReadOptions
from taxcord.read.tables.choice import choose_separator, choose_sheet, seems_to_match, tell_sheet
from taxcord.read.tables.grid import Grid, cut_otherwise, rival_delimiters
from taxcord.read.tables.header_row import find_top
from taxcord.read.tables.name_column import find_name_column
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
    _listings: dict[_Choices, Listing] = field(default_factory=dict)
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
        if choices in self._listings:
            release(self._untold.pop(choices, []))
            self._latest[grid] = leaves.texts, self._listings[choices]
            return self._listings[choices]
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
            return column, _best_key_rank(leaves, table.body.column(column))
        # Only a table with no names of its own is a table of genera or species.
        columns = [usual]
        if is_rank(table.headings[usual]):
            ranks = [rank_of_heading(heading) for heading in table.headings]
            columns = [ranks.index(rank) for rank in ("species", "genus") if rank in ranks]
        for column in columns:
            if rank := _best_key_rank(leaves, table.body.column(column)):
                return column, rank
        return None, None

    def _list(self, choices: _Choices, leaves: Keys) -> Listing:
        table, column, key_rank = choices
        if column != self._named_column(table):
            note(f"{table.file}: finding the leaves in column {table.headings[column]!r}")
        listing, agreement = list_table(table, column, key_rank, leaves, self.options, self.taxdump)
        if not agreement.was_asked:
            self._listings[choices] = listing
        return listing


def _usual_column(table: Table) -> int:
    """The first, unless that numbers the rows."""
    return min(range(len(table.headings)), key=table.counts_rows)


def _best_key_rank(leaves: Keys, names: Texts) -> str | None:
    """Whether more leaves are found by their species or their genus than by their whole names."""
    most, best = (leaves.rows_in(names) >= 0).sum(), None
    if most < len(leaves.texts):
        for rank in ("species", "genus"):
            if (count := (leaves.rows_by(rank, names) >= 0).sum()) > most:
                most, best = count, rank
    return best
