"""A table as a source of taxonomy for one tree or many."""

from dataclasses import dataclass, field

from taxcord.model.errors import InputError
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.rank_names import LOOSE_RANKS, is_rank, place_of, plain
from taxcord.read.lineages.ranks import mostly_numbers, rank_of_cells
from taxcord.read.matching import Keys
from taxcord.read.options import ReadOptions
from taxcord.read.tables.columns import choose_among, read_ranks
from taxcord.read.tables.grid import Grid
from taxcord.read.tables.header_row import find_top
from taxcord.read.tables.name_column import find_name_column, named_rows
from taxcord.read.tables.table import TAXID_HEADING, Table, Top, cut_table, rank_of_heading
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.taxdump import Taxdump


@dataclass(frozen=True, eq=False)
class TableSource:
    """The leaves help to find the header and the names, so a table is laid out for each tree.

    Trees nearly always agree, and then the work is done once.
    """

    grid: Grid
    options: ReadOptions
    taxdump: Taxdump | None
    _tables: dict[Top, Table] = field(default_factory=dict)
    _listings: dict[tuple[Top, int, str | None], Listing] = field(default_factory=dict)

    def listing_for(self, leaves: Keys) -> Listing:
        options = self.options
        named = [*options.columns, *filter(None, [options.name_column])]
        top = find_top(self.grid, leaves, named, options.literal)
        if top not in self._tables:
            self._tables[top] = cut_table(self.grid, top)
        layout = (top, *self._find_names(self._tables[top], leaves))
        if layout not in self._listings:
            self._listings[layout] = self._list(self._tables[top], *layout[1:])
        return self._listings[layout]

    def _find_names(self, table: Table, leaves: Keys) -> tuple[int, str | None]:
        """The column that leaves are looked up in, and the rank that its rows stand for, if any."""
        usual = min(range(len(table.headings)), key=table.counts_rows)
        column = None
        if self.options.name_column is not None:
            column = table.locate(self.options.name_column, "--name-column")
        if self.options.literal:
            numbered = usual and leaves.count_in(table.body.column(usual))
            return (usual if numbered else 0) if column is None else column, None
        if column is None:
            column = find_name_column(table, leaves)
        if column is not None:
            rank = rank_of_heading(table.headings[column])
            if self.options.name_column is None and rank not in ("genus", "species"):
                return column, None
            names = table.body.column(column)
            return column, _best_key_rank(leaves, names)
        # Only a table with no names of its own is a table of genera or species.
        columns = [usual]
        if is_rank(table.headings[usual]):
            ranks = [rank_of_heading(heading) for heading in table.headings]
            columns = [ranks.index(rank) for rank in ("species", "genus") if rank in ranks]
        for column in columns:
            if rank := _best_key_rank(leaves, table.body.column(column)):
                return column, rank
        return usual, None

    def _list(self, table: Table, name_column: int, key_rank: str | None) -> Listing:
        table, names = named_rows(table, name_column)
        unknown = None
        if self.taxdump:
            ranks, unknown = self.taxdump.resolve(self._taxids(table, name_column))
        else:
            ranks = read_ranks(table, name_column, self.options)
            if not self.options.literal:
                own = key_rank or rank_of_heading(table.headings[name_column])
                shared = key_rank or self.options.leaf_pattern
                if own and own not in LOOSE_RANKS and (shared or len(Keys(names).repeated())):
                    ranks = _down_to(own, ranks, names)
        return Listing(
            table.file,
            names,
            ranks,
            self.options,
            table.body,
            key_rank,
            unknown,
            lenient=bool(key_rank),
        )

    def _taxids(self, table: Table, name_column: int) -> Texts:
        if len(self.options.columns) > 1:
            raise InputError("with --taxdump, --column names the one column of taxids", table.file)
        if self.options.columns:
            return table.body.column(table.locate(self.options.columns[0], "--column"))
        others = [
            column
            for column in range(len(table.headings))
            if column != name_column and not table.counts_rows(column)
        ]
        headed = [c for c in others if TAXID_HEADING.fullmatch(plain(table.headings[c]))]
        found = headed or [c for c in others if mostly_numbers(table.sample(c))] or others
        if len(found) != 1 or (table.header and not headed and len(others) > 1):
            raise choose_among(table, headed or others, "cannot tell which column holds the taxids")
        return table.body.column(found[0])


def _best_key_rank(leaves: Keys, names: Texts) -> str | None:
    """Whether more leaves are found by their species or their genus than by their whole names."""
    most, best = (leaves.rows_in(names) >= 0).sum(), None
    if most < len(leaves.texts):
        for rank in ("species", "genus"):
            if (count := (leaves.rows_by(rank, names) >= 0).sum()) > most:
                most, best = count, rank
    return best


def _down_to(own: str, ranks: list[Rank], names: Texts) -> list[Rank]:
    """Rows that stand for the taxa of a rank say nothing below it, and their names are taxa."""
    limit = place_of(own) or 0
    above = [rank for rank in ranks if (place_of(rank.name) or 0) < limit]
    same = [rank for rank in ranks if place_of(rank.name) == limit]
    return [*above, *(same or [rank_of_cells(own, names)])]
