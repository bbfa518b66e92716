"""Tell what kind of taxonomy an input is, from its content."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from taxcord.model.errors import InputError
from taxcord.model.package import Package
from taxcord.model.paths import StrPath
from taxcord.read.decoding import as_text, text_or_whole
from taxcord.read.fasta.records import is_fasta
from taxcord.read.matching import Keys
from taxcord.read.options import ReadOptions
from taxcord.read.package import is_package, open_package, read_role
from taxcord.read.source import STANDARD_INPUT, open_file
from taxcord.read.tables.files import (
    TAXDUMP_ADVICE,
    TREE,
    grids_of_file,
    is_file,
    read_grid,
    read_grids,
    table_in_folder,
)
from taxcord.read.tables.grid import Grid, split
from taxcord.read.tables.ragged import as_lineage_table
from taxcord.read.taxonomies.hierarchy import Hierarchy
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.parent_ids import HierarchySource, read_hierarchy
from taxcord.read.taxonomies.table_source import TableSource
from taxcord.read.taxonomies.taxdump import read_taxdump, taxdump_files
from taxcord.read.trees import parse_tree


class Source(Protocol):
    def listing_for(self, leaves: Keys) -> Listing: ...


@dataclass(frozen=True, eq=False)
class _Fixed:
    """A taxonomy that reads the same whatever the tree."""

    listing: Listing

    def listing_for(self, leaves: Keys) -> Listing:
        return self.listing


def open_source(taxonomy: object, taxdump: Hierarchy | None, options: ReadOptions) -> Source:
    if isinstance(taxonomy, str | os.PathLike) and is_package(taxonomy):
        if Path(taxonomy, "nodes.dmp").is_file():
            raise InputError(TAXDUMP_ADVICE, taxonomy)
        if (table := table_in_folder(taxonomy)) is None:
            return package_source(open_package(taxonomy), taxdump, options)
        taxonomy = table
    if not is_file(taxonomy):
        return _table_source(read_grids(taxonomy, "taxonomy", options.encoding), taxdump, options)
    with open_file(taxonomy, "taxonomy") as (stream, file):
        content = text_or_whole(stream, file, is_fasta)
        if not isinstance(content, bytes):
            from taxcord.read.taxonomies.sequences import read_headers

            return read_headers(content, file, options, taxdump)
    grids = grids_of_file(content, file, options.encoding, options.sheet, literal=options.literal)
    if grids[0].format == TREE:
        from taxcord.read.taxonomies.embedded import list_species_tree

        return _Fixed(list_species_tree(parse_tree(grids[0].data, file), taxdump, options))
    return _table_source(grids, taxdump, options)


def _table_source(grids: list[Grid], taxdump: Hierarchy | None, options: ReadOptions) -> Source:
    if not (options.literal or options.columns or options.name_column or taxdump):
        if len(grids) == 1 and (hierarchy := read_hierarchy(grids[0])):
            return HierarchySource(hierarchy, options)
        grids = [as_lineage_table(grid) or grid for grid in grids]
    return TableSource(grids, options, taxdump)


def open_taxdump(path: StrPath, encoding: str | None) -> Hierarchy:
    """NCBI's, or else any table of taxa with their parents."""
    try:
        return read_taxdump(path)
    except InputError:
        if path == STANDARD_INPUT or taxdump_files(path):
            raise
        with suppress(InputError):
            grid = read_grid(table_in_folder(path) or path, "taxdump", encoding)
            if hierarchy := read_hierarchy(grid):
                return hierarchy
        raise


def package_source(package: Package, taxdump: Hierarchy | None, options: ReadOptions) -> Source:
    from taxcord.read.taxonomies.taxtable import list_sequences

    def table(role: str) -> Grid:
        data, file = read_role(package, role)
        return split(as_text(data, file, options.encoding), file, ",")

    if taxdump or options.columns:
        return TableSource([table("seq_info")], options, taxdump)
    return _Fixed(list_sequences(table("seq_info"), table("taxonomy"), options))
