"""The rows of a table as a listing, once its column of names is known."""

from dataclasses import replace

import numpy as np

from taxcord.model.errors import InputError
from taxcord.model.origin import Origin, WrittenRank
from taxcord.model.rank_names import LOOSE_RANKS, firm_place_of, place_of, plain
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.columns.agreement import Agreement
from taxcord.read.columns.column_ranks import choose_among
from taxcord.read.columns.layout import Layout, read_layout
from taxcord.read.columns.lineage_columns import holds_taxid_paths
from taxcord.read.lineages.binomials import genus_of
from taxcord.read.lineages.ranks import mostly, mostly_numbers, rank_of_cells, spread
from taxcord.read.matching import Keys, likely_rows
from taxcord.read.options import ReadOptions
from taxcord.read.tables.grid import DormantGrid
from taxcord.read.tables.name_column import named_rows
from taxcord.read.tables.table import TAXID_HEADING, Table, rank_of_heading
from taxcord.read.taxonomies.hierarchy import Hierarchy
from taxcord.read.taxonomies.listing import Listing


def list_table(
    table: Table,
    name_column: int,
    key_rank: str | None,
    leaves: Keys,
    options: ReadOptions,
    taxdump: Hierarchy | None,
) -> tuple[Listing, Agreement]:
    table.refuse_uncalculated([name_column])
    table, names = named_rows(table, name_column, key_rank)
    agreement, unknown = Agreement(lambda: likely_rows(leaves, key_rank, names)), None
    if taxdump:
        layout, unknown = _look_up_taxids(table, name_column, options, taxdump)
    else:
        try:
            layout = read_layout(table, name_column, options, agreement)
        except InputError:
            table.refuse_uncalculated(range(len(table.headings)))
            raise
        own = key_rank or rank_of_heading(table.headings[name_column])
        is_taxon = own and own not in LOOSE_RANKS and not options.literal
        if own and is_taxon and (key_rank or options.leaf_pattern or len(Keys(names).repeated())):
            layout = _down_to(layout, WrittenRank(rank_of_cells(own, names), name_column), table)
    table.refuse_uncalculated({written.column or 0 for written in layout.ranks})
    ranks = [written.rank for written in layout.ranks]
    if faults := {**layout.faults, **table.overlong_rows()}:
        rows = np.arange(len(names))
        rows[list(faults)] = -1
        ranks = [spread(rank, rows) for rank in ranks]
    origin = Origin(
        table.file,
        table.body.format,
        tuple(layout.ranks),
        layout.form,
        DormantGrid(table.body),
        table.header,
        table.headings,
        name_column,
        layout.left,
        layout.separator,
        layout.ending,
        table.body.sheet,
    )
    listing = Listing(table.file, names, ranks, options, origin, table.body, key_rank, unknown)
    return replace(listing, faults=faults, table=table, strict=options.literal), agreement


def _look_up_taxids(
    table: Table, name_column: int, options: ReadOptions, taxdump: Hierarchy
) -> tuple[Layout, Texts]:
    column = _taxid_column(table, name_column, options)
    cells = table.body.column(column)
    if holds_taxid_paths(table, column):
        cells = Texts.of(path.rstrip("*;").rpartition(";")[2] for path in cells)
    ranks, unknown = taxdump.resolve(cells)
    left = dict.fromkeys(set(range(len(table.headings))) - {column, name_column}, "holds no taxids")
    return Layout([WrittenRank(rank, column) for rank in ranks], "other", left), unknown


def _taxid_column(table: Table, name_column: int, options: ReadOptions) -> int:
    if len(options.columns) > 1:
        raise InputError("with --taxdump, --column names the one column of taxids", table.file)
    if options.columns:
        return table.locate(options.columns[0], "--column")
    others = [
        c for c in range(len(table.headings)) if c != name_column and not table.counts_rows(c)
    ]
    headed = [c for c in others if TAXID_HEADING.fullmatch(plain(table.headings[c]))]
    headed = [c for c in headed if "host" not in plain(table.headings[c])] or headed
    headed = headed or [column for column in others if holds_taxid_paths(table, column)]
    found = headed or [c for c in others if mostly_numbers(table.sample(c))] or others
    if len(found) != 1 or (table.header and not headed and len(others) > 1):
        raise choose_among(table, headed or others, "cannot tell which column holds the taxids")
    return found[0]


def _down_to(layout: Layout, names: WrittenRank, table: Table) -> Layout:
    """Rows that stand for the taxa of a rank say nothing below it, and their names are taxa."""
    own, ranks = names.rank.name, layout.ranks
    limit = place_of(own) or 0
    if _is_misnamed_by_place(ranks, names.rank, table):  # so there are more than the usual ranks
        levels = enumerate(ranks[1:], 2)
        ranks = [
            ranks[0],
            *(replace(w, rank=replace(w.rank, name=f"level_{n}")) for n, w in levels),
        ]
    firm = [n for n, w in enumerate(ranks) if (firm_place_of(w.rank.name) or limit + 1) <= limit]
    same = [written for written in ranks if place_of(written.rank.name) == limit]
    above = [
        written
        for n, written in enumerate(ranks)
        if written not in same
        and (n < max(firm, default=0) or (place_of(written.rank.name) or 0) < limit)
    ]
    kept = [*above, *(same or [names])]
    below = {w.column or 0 for w in ranks} - {w.column for w in kept}
    left = {**layout.left, **dict.fromkeys(below, f"lies below the {own}, by which leaves match")}
    return replace(layout, ranks=kept, left=left)


def _is_misnamed_by_place(ranks: list[WrittenRank], keys: Rank, table: Table) -> bool:
    """Whether higher taxa got the rank of the keys, or a lower one, by their position alone."""
    low = [
        written.rank.taxon_names
        for written in ranks
        if not (written.prefix or rank_of_heading(table.headings[written.column or 0]))
        and (place_of(written.rank.name) or 0) >= (place_of(keys.name) or 0)
    ]
    genera = set(map(genus_of, keys.taxon_names)) if low else set()
    return any(
        mostly(lambda n: n.isalpha() and n.istitle() and n not in genera, own) for own in low
    )
