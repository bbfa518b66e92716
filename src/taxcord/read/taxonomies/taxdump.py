"""An NCBI taxdump: nodes.dmp, names.dmp and, if it is there, merged.dmp.

Fields end in a tab, a bar and a tab. Nodes begin with taxid, parent and rank; names are taxid,
name, unique name and class; merged ids are old and new. The data say which ranks there are.
"""

import re
from pathlib import Path

import numpy as np

from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.errors import InputError
from taxcord.model.messages import progress
from taxcord.model.paths import StrPath
from taxcord.model.texts import Texts
from taxcord.read.archives import is_archive, read_members
from taxcord.read.decoding import as_text
from taxcord.read.lineages.ranks import packed, texts_at
from taxcord.read.matching import Keys
from taxcord.read.source import display_name, read_stored
from taxcord.read.tables.grid import split
from taxcord.read.taxonomies.hierarchy import Hierarchy, kinds_of, warn_of_orphans

_MEMBER = re.compile(r"(?:.*/)?(nodes|names|merged)\.dmp(?:\.(?:gz|bz2|xz|zst))?")


def read_taxdump(path: StrPath) -> Hierarchy:
    progress("reading the taxdump")
    file, parts = display_name(path), _read_parts(path)
    for part in ("nodes", "names"):
        if part not in parts:
            raise InputError(f"is not an NCBI taxdump: it has no {part}.dmp", file)
    ids, parent_ids, ranks = _fields(parts.pop("nodes"), f"{file}/nodes.dmp", 0, 1, 2)
    ids = packed(ids)
    index = Keys(ids)
    if count := len(repeated := index.repeated()):
        raise InputError(f"nodes.dmp lists {count:,} taxids twice, such as {repeated[0]}", file)
    parents = index.positions_of(parent_ids)
    if len(orphans := where((parents < 0) & (parent_ids.numbers() > 0))):
        warn_of_orphans(ids.take(orphans), f"{file}: nodes.dmp")
    parents[parents == np.arange(len(parents))] = -1
    codes, firsts = ranks.factorize()
    kinds, rank_names = kinds_of(codes, ranks.take(firsts).tolist())
    del parent_ids, ranks, codes
    names = _scientific_names(index, *_fields(parts.pop("names"), f"{file}/names.dmp", 0, 1, 3))
    old_ids, new_ids = _fields(parts.pop("merged", b""), f"{file}/merged.dmp", 0, 1)
    successors = _follow_merges(old_ids, new_ids, index)
    return Hierarchy(file, ids, names, parents, kinds, rank_names, packed(old_ids), successors)


def taxdump_files(path: StrPath) -> list[Path]:
    """The files of an unpacked dump, from its folder or from one of them."""
    place = Path(path)
    folder = place.parent if _MEMBER.fullmatch(place.name) else place
    return sorted(found for found in folder.glob("*.dmp*") if _MEMBER.fullmatch(found.name))


def _read_parts(path: StrPath) -> dict[str, bytes]:
    file = display_name(path)
    if (paths := taxdump_files(path)) or Path(path).is_dir():
        members = {found.name: read_stored(found) for found in paths}
    else:
        data = read_stored(path)
        if not is_archive(data, file):
            raise InputError("is not an NCBI taxdump: give its folder, zip or tar.gz", file)
        members = read_members(data, file, lambda name: bool(_MEMBER.fullmatch(name)))
    if len({name.rpartition("/")[0] for name in members}) > 1:
        raise InputError("holds several taxdumps; unpack it and name one", file)
    return {_MEMBER.sub(r"\1", name): data for name, data in reversed(members.items())}


def _fields(data: bytes, file: str, *columns: int) -> list[Texts]:
    text, count = as_text(data, file), max(columns) + 1
    # A name may hold a bar, so the tabs decide. Dumps made by hand may lack them.
    step = 2 if re.match(rb"\s*[^|\n]*\t\|\t", text) else 1
    width = step * (count - 1) + 1
    grid = split(text, file, "|\t"[step - 1], quoting=False, most_cells=width + 1)
    if (grid.widths < width).any():
        grid = grid.take(grid.column(0).filled)
        if len(short := where(grid.widths < width)):
            raise InputError(f"needs {count} fields between bars", file, grid.line(short[0]))
    return [grid.column(step * column) for column in columns]


def _scientific_names(index: Keys, ids: Texts, names: Texts, classes: Texts) -> Texts:
    """By taxon. One without a name goes by its taxid."""
    rows = where(Texts.of(["scientific name", "scientific_name"]).find(classes) >= 0)
    row_of_taxon = np.full(len(index.texts) + 1, -1, np.int32)
    row_of_taxon[index.positions_of(ids.take(rows))] = rows
    found = packed(texts_at(names, row_of_taxon[:-1]))
    nameless = where(~found.filled)
    return found.replace(nameless, index.texts.take(nameless)) if len(nameless) else found


def _follow_merges(old_ids: Texts, new_ids: Texts, index: Keys) -> Ints:
    """An id may have been merged into one that was merged in its turn."""
    successors = index.positions_of(new_ids)
    onward = np.where(successors < 0, old_ids.find(new_ids), np.int32(-1))
    for _ in range(len(old_ids).bit_length()):  # each round doubles the steps taken
        successors = np.where(successors < 0, look_up(successors, onward), successors)
        onward = look_up(onward, onward)
    return successors
