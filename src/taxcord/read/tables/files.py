"""The cells of a file or object, whatever its format."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from taxcord.model.errors import InputError, UsageError
from taxcord.model.paths import StrPath
from taxcord.read.archives import is_archive, member_names, payload, read_members
from taxcord.read.decoding import to_utf8
from taxcord.read.json_text import parse_json
from taxcord.read.source import decompress, open_file, read_whole
from taxcord.read.tables import biom
from taxcord.read.tables.choice import tell_sheet
from taxcord.read.tables.grid import Grid, parse_grid, split
from taxcord.read.trees.auspice import is_auspice

TREE = "tree"  # the format of a grid that is no table, but the lines of a tree
TAXDUMP_ADVICE = "is an NCBI taxdump; give it with --taxdump"

_TREE = re.compile(rb"\s*(#nexus|<(\?|phylo|(\w+:)?ne)xml|(\[[^\]]*\]\s*)?\([^\t]*;\s*$)", re.I)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# The tables of QIIME 2 artifacts, the Open Tree, Darwin Core archives and the Catalogue of Life
_MEMBERS = (
    r"[^/]+/data/(taxonomy\.tsv|feature-table\.biom)",
    r"([^/]+/)?(taxonomy\.tsv|(taxon|taxa|nameusage)\.(tsv|txt|csv))",
    r"([^/]+/)?occurrence\.(tsv|txt|csv)",
)


def is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike) or hasattr(given, "readline")


def read_grid(
    given: Any, role: str, encoding: str | None, sheet: str | None = None, *, as_lines: bool = False
) -> Grid:
    """The cells of a file, an open file, a frame or a mapping. `as_lines` leaves text uncut."""
    grids = read_grids(given, role, encoding, sheet, as_lines=as_lines)
    tell_sheet(grids[0], grids, among_equals=True)
    return grids[0]


def read_grids(
    given: Any, role: str, encoding: str | None, sheet: str | None = None, *, as_lines: bool = False
) -> list[Grid]:
    """Likewise, but every sheet of a workbook."""
    if is_file(given):
        with open_file(given, role) as (stream, file):
            data = read_whole(stream, file)
        return grids_of_file(data, file, encoding, sheet, as_lines=as_lines)
    if isinstance(given, Mapping | Iterable) and not isinstance(given, bytes):
        from taxcord.read.tables.objects import grid_of_object

        return [grid_of_object(given, role)]
    raise UsageError(f"{role} must be a path, a mapping or a frame, not {type(given).__name__}")


def grids_of_file(
    data: bytes,
    file: str,
    encoding: str | None,
    sheet: str | None,
    *,
    as_lines: bool = False,
    literal: bool = False,
) -> list[Grid]:
    if data.startswith(_OLD_EXCEL):
        raise InputError("is an old or encrypted Excel file; save it as .xlsx or CSV", file)
    if is_archive(data, file):
        names = member_names(data, file)
        if "_rels/.rels" in names or "content.xml" in names:
            if "content.xml" in names:
                from taxcord.read.sheets.opendocument import read_sheets
            else:
                from taxcord.read.sheets.excel import read_sheets

            return read_sheets(data, file, sheet, literal=literal, least_columns=2 - as_lines)
        name = _table_member(names, file)
        data = read_members(data, file, name.__eq__)[name]
    if sheet is not None:
        raise InputError("is not an Excel workbook, so --sheet does not apply", file)
    data = decompress(data, file)
    if data.startswith(biom.HDF5_MARK):
        return [biom.grid_of_hdf5(data, file)]
    text = to_utf8(data, file, encoding)
    return [split(text, file, "\n") if as_lines else _grid_of_text(text, file)]


def _grid_of_text(text: bytes, file: str) -> Grid:
    if not text or text.isspace():
        raise InputError("is empty", file)
    if text.startswith(b">"):
        raise InputError("looks like FASTA, where a table was expected", file)
    if re.match(rb"\d+\t\|\t", text):
        raise InputError("is part of an NCBI taxdump; give its folder with --taxdump", file)
    if is_json := re.match(rb'\s*(\[\s*)?\{\s*"', text):
        if biom.is_biom(content := parse_json(text, file)):
            return biom.grid_of_json(content, file)
        if not is_auspice(content):
            raise InputError("looks like JSON, but is neither BIOM nor Auspice JSON", file)
    if is_json or _TREE.match(text):
        return replace(split(text, file, "\n", quoting=False), format=TREE)
    return parse_grid(text, file)


def table_in_folder(folder: StrPath) -> Path | None:
    """The table of an unpacked Darwin Core archive or Open Tree taxonomy."""
    try:
        names = sorted(path.name for path in Path(folder).iterdir())
    except OSError:
        return None
    found = _known_members(names) if "CONTENTS.json" not in names else []
    return Path(folder, found[0]) if len(found) == 1 else None


def _known_members(names: list[str]) -> list[str]:
    found = ([name for name in names if re.fullmatch(member, name, re.I)] for member in _MEMBERS)
    return next(filter(None, found), [])


def _table_member(names: list[str], file: str) -> str:
    """The taxonomy of a well-known kind of archive, or the only file of any other."""
    if len(names) > 1 and any(name.endswith("nodes.dmp") for name in names):
        raise InputError(TAXDUMP_ADVICE, file)
    return payload(_known_members(names) or names, file, "taxonomy", "/taxonomy.tsv")
