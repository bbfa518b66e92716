"""The taxonomy as the page's rules need it. `page/rules/catalog.js` is the other end."""

from collections.abc import Iterable

import numpy as np

from taxcord.model.arrays import Flags, Ints, Offsets, where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import UNCOLORED
from taxcord.repair.catalog import Catalog


def catalog_data(dataset: Dataset, catalog: Catalog, members: Iterable[str]) -> dict[str, object]:
    """Rows that no change can tell apart are one row with a count. Only `members` keep a name."""
    taxonomy, count = catalog.taxonomy, len(catalog.on_tree)
    named, protected = np.zeros((2, count), np.bool_)
    found = catalog.rows_named(members)
    named[found[found >= 0]] = True
    named = catalog.namesakes(named)
    if catalog.dataset.protected is not None:
        protected[catalog.leaf_rows[catalog.dataset.protected]] = True
    examples, lineages = _alike(rank.colors for rank in taxonomy.ranks)
    rows, groups = _alike([lineages, catalog.on_tree, protected, named * np.arange(1, count + 1)])
    depths = range(len(taxonomy.ranks))
    return {
        "ranks": [_rank_data(dataset, catalog, depth, examples) for depth in depths],
        "lineages": lineages[rows].tolist(),
        "counts": np.bincount(groups).tolist(),
        "offTree": where(~catalog.on_tree[rows]).tolist(),
        "protected": where(protected[rows]).tolist(),
        "namedRows": where(named[rows]).tolist(),
        "rowNames": taxonomy.row_names.take(rows[named[rows]]).tolist(),
    }


def _rank_data(dataset: Dataset, catalog: Catalog, depth: int, rows: Offsets) -> dict[str, object]:
    """With the colors of the input, since of taxa that fit equally `export` takes the first."""
    given, standard = (one.source_taxonomy.ranks[depth] for one in (dataset, catalog.dataset))
    given_colors = np.full(len(given.taxon_names) + 1, UNCOLORED, np.int32)
    given_colors[standard.colors] = given.colors
    filled = catalog.colors[depth, rows]
    return {
        "names": given.taxon_names.tolist(),
        "hasIds": given.taxon_ids is not None,
        "colors": given_colors[filled].tolist(),
        "gaps": where(filled != catalog.taxonomy.ranks[depth].colors[rows]).tolist(),
    }


def _alike(columns: Iterable[Ints | Offsets | Flags]) -> tuple[Offsets, Offsets]:
    """The first row of each group of equal rows, in their order, and each row's group."""
    keys = np.zeros(1, np.int64)
    for column in columns:
        _, keys = np.unique((keys << 32) + column, return_inverse=True)
    firsts = np.unique(keys, return_index=True)[1]
    return np.unique(firsts[keys], return_inverse=True)
