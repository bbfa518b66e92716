"""A table in which each taxon names its parent: Open Tree, GBIF, the Catalogue of Life, ITIS."""

import re
from dataclasses import dataclass, replace
from unicodedata import normalize

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.errors import InputError
from taxcord.model.messages import examples, warn
from taxcord.model.origin import Origin
from taxcord.model.rank_names import plain, standard_rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.binomials import binomial_of, leading_taxon
from taxcord.read.lineages.ranks import packed
from taxcord.read.matching import Keys
from taxcord.read.options import ReadOptions
from taxcord.read.tables.grid import Grid
from taxcord.read.tables.table import Table, Top, cut_table
from taxcord.read.taxonomies.hierarchy import Hierarchy, depths, kinds_of, warn_of_orphans
from taxcord.read.taxonomies.listing import Listing

# Headings without case, punctuation and namespace. Of several, the first counts.
_HEADINGS = {
    "parent": """parentuid parentnameusageid parentid parenttaxid parenttaxonid parentkey parenttsn
        parentottid parentname parenttaxon parent""",
    "id": "uid taxonid taxid id tsn ottid taxonkey key nodeid child",
    "name": "canonicalname name taxname taxonname completename scientificname taxon label",
    "rank": "rank taxonrank rankname",
    "accepted": "acceptednameusageid acceptedid acceptedkey",
    "author": "scientificnameauthorship authorship",
}
_TOP_ROWS = 10


@dataclass(frozen=True, eq=False)
class HierarchySource:
    """Each leaf is looked up by its id or name, or else by the species or genus that it names."""

    hierarchy: Hierarchy
    options: ReadOptions

    def listing_for(self, leaves: Keys) -> Listing:
        hierarchy, keys = self.hierarchy, leaves.texts.take(leaves.texts.factorize()[1])
        origin = Origin(hierarchy.file, "taxa with parent ids")
        taxa = hierarchy.find(keys)
        for part in (binomial_of, leading_taxon):
            if len(lost := where(taxa < 0)):
                taxa[lost] = hierarchy.find(Texts.of(map(part, keys.take(lost))))
        lost_keys = keys.take(taxa < 0)
        if len(unclear := lost_keys.take(Keys(lost_keys).rows_in(hierarchy.names) >= 0)):
            warn(
                f"{hierarchy.file}: several taxa are called {examples(unclear, len(unclear))}; "
                "name such leaves by their ids"
            )
        if (taxa < 0).all():
            return Listing(hierarchy.file, hierarchy.names, (), self.options, origin)
        ranks = hierarchy.ranks_of(taxa[taxa >= 0])
        return Listing(hierarchy.file, keys.take(taxa >= 0), ranks, self.options, origin)


def read_hierarchy(grid: Grid) -> Hierarchy | None:
    """None if the table is not of this kind."""
    for row in range(min(len(grid), _TOP_ROWS) if grid.headed is not False else 0):
        columns = _columns(grid.row(row))
        if "parent" in columns and {"id", "name"} & columns.keys():
            return _read(cut_table(grid, Top(row, row + 1), strict=False))
    return None


def _columns(headings: list[str] | tuple[str, ...]) -> dict[str, int]:
    terms = [plain(re.split("[:/]", heading)[-1]).replace("_", "") for heading in headings]
    found = {role: [t for t in known.split() if t in terms] for role, known in _HEADINGS.items()}
    return {role: terms.index(known[0]) for role, known in found.items() if known}


def _read(table: Table) -> Hierarchy | None:
    cells = {role: table.body.column(n) for role, n in _columns(table.headings).items()}
    cells |= {role: _whole(cells[role]) for role in cells.keys() & {"id", "parent", "accepted"}}
    names = cells["name"] if "name" in cells else cells["id"]
    parent_ids = cells["parent"]
    # Parents may be given by name although there are ids.
    ids = max(cells.get("id", names), names, key=lambda own: np.sum(own.find(parent_ids) >= 0))
    index, given = Keys(ids), Texts.of(["", "NA", "0", "-", "NULL", "none"]).find(parent_ids) < 0
    parents = np.where(parent_ids.filled, index.positions_of(parent_ids), np.int32(-1))
    orphans = where(given & (parents < 0))
    has_columns = sum(standard_rank(heading) is not None for heading in table.headings) > 1
    if (parents < 0).all() or len(orphans) > max(1, len(ids) * (0.1 if has_columns else 0.5)):
        return None  # an extract, which its columns of ranks describe better
    if table.headings[:2] == ("tax_id", "parent_id") and has_columns:
        return None  # taxtastic's, whose columns are the lineages
    if len(repeated := index.repeated()):
        line = table.body.line(where(repeated.find(ids) == 0)[1])
        raise InputError(f"the taxon {repeated[0]!r} is listed twice", table.file, line)
    if len(orphans) > 1:  # one is the top of an extract
        warn_of_orphans(names.take(orphans), table.file)
    parents[parents == np.arange(len(parents))] = -1
    kinds, rank_names = _ranks(cells.get("rank"), parents, table.file)
    names = _plain_names(table, names, cells.get("author"))
    accepted = index.positions_of(cells["accepted"]) if "accepted" in cells else parents[:0]
    if len(synonyms := where((accepted >= 0) & (accepted != np.arange(len(accepted))))):
        # A synonym hangs below its accepted taxon, and yields to an accepted taxon of its name.
        parents[synonyms], kinds[synonyms] = accepted[synonyms], -1
        rivals = names.take(np.setdiff1d(np.arange(len(names)), synonyms))
        taken = synonyms[rivals.find(names.take(synonyms)) >= 0]
        names = names.replace(taken, [""] * len(taken))
    nothing = Texts.blank(0), parents[:0]
    return Hierarchy(table.file, packed(ids), packed(names), parents, kinds, rank_names, *nothing)


def _whole(ids: Texts) -> Texts:
    """pandas writes 12.0 for 12 in a column that has a gap, as the parent of the root is."""
    data = np.frombuffer(ids.data, np.uint8)
    is_float = (ids.ends - ids.starts > 2) & (data[ids.ends - 2] == 46) & (data[ids.ends - 1] == 48)
    return replace(ids, ends=ids.ends - 2 * is_float)


def _ranks(cells: Texts | None, parents: Ints, file: str) -> tuple[Ints, tuple[str, ...]]:
    """Without a column of ranks, the depth of a taxon that has children is its rank."""
    if cells is None:
        levels = depths(parents, file)
        kinds = np.where(np.isin(np.arange(len(parents)), parents), levels, np.int32(-1))
        return kinds, tuple(f"level_{level + 1}" for level in range(int(levels.max())))
    codes, firsts = cells.factorize()
    spellings = [normalize("NFKC", name).lower().rstrip(".") for name in cells.take(firsts)]
    return kinds_of(codes, spellings)


def _plain_names(table: Table, names: Texts, authors: Texts | None) -> Texts:
    """Darwin Core's scientificName includes the authors."""
    if authors is None or "canonical" in "".join(table.headings).lower():
        return names
    return Texts.of(name.removesuffix(by).rstrip() for name, by in zip(names, authors, strict=True))
