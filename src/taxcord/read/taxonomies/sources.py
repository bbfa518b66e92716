"""Tell what kind of taxonomy an input is, from its content."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, examples
from taxcord.model.package import Package
from taxcord.read.archives import is_archive, member_names, read_members
from taxcord.read.decoding import as_text
from taxcord.read.matching import Keys
from taxcord.read.options import ReadOptions
from taxcord.read.package import is_package, open_package, read_role
from taxcord.read.source import display_name, read_stored
from taxcord.read.tables.grid import Grid, parse_grid, split
from taxcord.read.tables.table_source import TableSource
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.taxdump import Taxdump
from taxcord.read.trees import parse_tree

_TREE = re.compile(rb"\s*(#nexus|<\?xml|<phyloxml|(\[[^\]]*\]\s*)?\([^\t]*;\s*$)", re.I)
_TAXDUMP_ADVICE = "is an NCBI taxdump; give it with --taxdump"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Source(Protocol):
    def listing_for(self, leaves: Keys) -> Listing: ...


@dataclass(frozen=True, eq=False)
class _Fixed:
    """A taxonomy that reads the same whatever the tree."""

    listing: Listing

    def listing_for(self, leaves: Keys) -> Listing:
        return self.listing


def open_source(taxonomy: object, taxdump: Taxdump | None, options: ReadOptions) -> Source:
    if isinstance(taxonomy, str | os.PathLike) and is_package(taxonomy):
        if Path(taxonomy, "nodes.dmp").is_file():
            raise InputError(_TAXDUMP_ADVICE, taxonomy)
        return package_source(open_package(taxonomy), taxdump, options)
    grid = read_grid(taxonomy, "taxonomy", options.encoding, options.sheet)
    if _TREE.match(grid.data):
        from taxcord.read.taxonomies.embedded import list_species_tree

        return _Fixed(list_species_tree(parse_tree(grid.data, grid.file), taxdump, options))
    return TableSource(grid, options, taxdump)


def package_source(package: Package, taxdump: Taxdump | None, options: ReadOptions) -> Source:
    from taxcord.read.taxonomies.taxtable import list_sequences

    def table(role: str) -> Grid:
        data, file = read_role(package, role)
        return split(as_text(data, file, options.encoding), file, ",")

    if taxdump or options.columns:
        return TableSource(table("seq_info"), options, taxdump)
    return _Fixed(list_sequences(table("seq_info"), table("taxonomy"), options))


def read_grid(
    given: Any, role: str, encoding: str | None, sheet: str | None = None, *, as_lines: bool = False
) -> Grid:
    """The cells of a file, an open file, a frame or a mapping. `as_lines` leaves text uncut."""
    if isinstance(given, str | os.PathLike):
        return _grid_of_file(read_stored(given), display_name(given), encoding, sheet, as_lines)
    if hasattr(given, "readline"):
        content = given.read()
        data = content.encode(errors="replace") if isinstance(content, str) else content
        return _grid_of_file(data, str(getattr(given, "name", role)), encoding, sheet, as_lines)
    if isinstance(given, Mapping | Iterable) and not isinstance(given, bytes):
        from taxcord.read.tables.objects import grid_of_object

        return grid_of_object(given, role)
    raise UsageError(f"{role} must be a path, a mapping or a frame, not {type(given).__name__}")


def _grid_of_file(
    data: bytes, file: str, encoding: str | None, sheet: str | None, as_lines: bool
) -> Grid:
    if data.startswith(_OLD_EXCEL):
        raise InputError("is an old or encrypted Excel file; save it as .xlsx or CSV", file)
    if is_archive(data, file):
        names = member_names(data, file)
        if "xl/workbook.xml" in names:
            from taxcord.read.tables.workbook import read_sheet

            return read_sheet(data, file, sheet)
        name = _table_member(names, file)
        data = read_members(data, file, name.__eq__)[name]
    if sheet is not None:
        raise InputError("is not an Excel workbook, so --sheet does not apply", file)
    text = as_text(data, file, encoding)
    if as_lines:
        return split(text, file, "\n")
    if not text or text.isspace():
        raise InputError("is empty", file)
    if text.startswith(b">"):
        raise InputError("looks like FASTA, where a table was expected", file)
    if re.match(rb'\s*(\[\s*)?\{\s*"', text):
        raise InputError("looks like JSON, where a table was expected", file)
    if re.match(rb"\d+\t\|\t", text):
        raise InputError("is part of an NCBI taxdump; give its folder with --taxdump", file)
    return split(text, file, "\n") if _TREE.match(text) else parse_grid(text, file)


def _table_member(names: list[str], file: str) -> str:
    """The taxonomy of a QIIME 2 artifact, or the only file of an archive."""
    found = [name for name in names if re.fullmatch(r"[^/]+/data/taxonomy\.tsv", name)] or names
    if len(found) == 1:
        return found[0]
    if any(name.endswith("nodes.dmp") for name in names):
        raise InputError(_TAXDUMP_ADVICE, file)
    if "content.xml" in names:
        raise InputError("is an OpenDocument file; save it as .xlsx or CSV", file)
    if payload := [name.split("/", 2)[2] for name in names if re.match(r"[^/]+/data/", name)]:
        held = examples(payload, len(payload))
        raise InputError(f"is a QIIME 2 artifact without a taxonomy: it holds {held}", file)
    raise InputError(
        f"is an archive of {counted(len(names), 'file')}; unpack it and name the table", file
    )
