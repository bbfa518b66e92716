"""The two tables of a reference package.

The taxonomy has the columns tax_id, parent_id, rank and tax_name, then one column of ancestors for
each rank. As in rppr, lineages and the order of ranks come from those last columns alone. The
sequence table gives each seqname a tax_id, of any rank. An empty cell, or NA, is no taxon.
"""

from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Flags
from taxcord.model.errors import InputError
from taxcord.model.origin import Origin
from taxcord.model.rank_names import plain
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import first_rows, keep_taxa, rank_of_cells, spread, texts_at
from taxcord.read.options import ReadOptions
from taxcord.read.tables.grid import Grid
from taxcord.read.tables.table import Table, Top, cut_table
from taxcord.read.taxonomies.listing import Listing

_FIRST_RANK_COLUMN = 4


def list_sequences(sequences: Grid, taxonomy: Grid, options: ReadOptions) -> Listing:
    table, taxa = (cut_table(grid, Top(0, 1)) for grid in (sequences, taxonomy))
    names, wanted = (table.body.column(_column(table, name)) for name in ("seqname", "tax_id"))
    if len(taxa.headings) <= _FIRST_RANK_COLUMN:
        raise InputError(
            "needs the columns tax_id, parent_id, rank and tax_name, then one for each rank",
            taxa.file,
            1,
        )
    ids = taxa.body.column(0)
    rows = np.where(_given(wanted), ids.find(wanted), np.int32(-1))
    unknown = texts_at(wanted, np.where(_given(wanted) & (rows < 0), np.arange(len(rows)), -1))
    ranks = [_rank(taxa, column, ids) for column in range(_FIRST_RANK_COLUMN, len(taxa.headings))]
    _refuse_redefinitions(taxa, ids, ranks)
    ranks = [spread(rank, rows) for rank in ranks]
    origin = Origin(table.file, "reference package")
    return Listing(table.file, names, ranks, options, origin, table.body, unknown_ids=unknown)


def _column(table: Table, name: str) -> int:
    headings = [plain(heading) for heading in table.headings]
    if name not in headings:
        raise InputError(f"has no column {name!r}", table.file, 1)
    return headings.index(name)


def _given(ids: Texts) -> Flags:
    return Texts.of(["", "NA"]).find(ids) < 0


def _rank(taxa: Table, column: int, ids: Texts) -> Rank:
    rank = rank_of_cells(taxa.headings[column], taxa.body.column(column))
    rank = keep_taxa(rank, _given(rank.taxon_names))
    own = rank.taxon_names
    names = texts_at(taxa.body.column(3), ids.find(own))
    nameless = np.flatnonzero(~names.filled)
    if len(nameless):
        names = names.replace(nameless, own.take(nameless))
    return replace(rank, taxon_names=names, taxon_ids=own)


def _refuse_redefinitions(taxa: Table, ids: Texts, ranks: list[Rank]) -> None:
    firsts = first_rows(ids)
    for rank in ranks:
        if len(rows := np.flatnonzero(rank.colors != rank.colors[firsts])):
            cause = f"tax_id {ids[rows[0]]!r} is listed before with another {rank.name}"
            raise InputError(cause, taxa.file, taxa.body.line(rows[0]))
