"""What became of the taxa of a curated taxonomy."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.taxonomy import Taxonomy
from taxcord.repair.change import lowest_name
from taxcord.repair.curated import Curated


@dataclass(frozen=True)
class TaxonFate:
    kind: Literal["made", "merged", "moved", "lost"]
    rank: str
    taxon: str
    leaves: int  # that it has or, if it is gone, had
    old: str  # its parent; for one that is made, the taxon that its leaves had
    new: str  # its parent; for one that is merged, the taxon that took it in


def taxon_fates(curated: Curated) -> list[TaxonFate]:
    """Judged by the leaves that are left. From the top rank down."""
    if not (curated.changed | curated.dropped).any():
        return []
    fates = (_of_rank(curated, depth) for depth in range(len(curated.before.ranks)))
    return [fate for own in fates for fate in sorted(own, key=lambda one: one.taxon)]


def _of_rank(curated: Curated, depth: int) -> Iterator[TaxonFate]:
    before, after = curated.before, curated.taxonomy
    old, new = before.ranks[depth], after.ranks[depth]
    leaves, count = curated.leaf_rows, len(new.taxon_names)
    left = leaves[~curated.dropped[leaves]]
    had, has = (
        np.bincount(rank.colors[rows] + 1, minlength=count + 1)[1:]
        for rank, rows in ((old, leaves), (new, left))
    )
    changed = left[curated.changed[left]]
    was, now = _a_row_of_each(old.colors, leaves, count), _a_row_of_each(new.colors, changed, count)
    merges = {
        change.taxon: int(rows[0])
        for change, rows in curated.trail.reached
        if (change.action, change.depth, change.members) == ("merge", depth, ()) and len(rows)
    }
    namesakes = {
        int(old.colors[row]): row
        for row in changed[old.colors[changed] != new.colors[changed]].tolist()
        if old.taxon_of(row) == new.taxon_of(row)
    }
    for color in where((had > 0) & (has == 0) | (now >= 0)).tolist():
        name, size = new.taxon_names[color], int(has[color] or had[color])
        parent = _parent(before, was[color], depth) if had[color] else ""
        if color >= len(old.taxon_names):
            origin = old.taxon_of(now[color])
            yield TaxonFate("made", new.name, name, size, origin, _parent(after, now[color], depth))
        elif has[color] or color in namesakes:
            current = _parent(after, namesakes.get(color, now[color]), depth)
            if had[color] and current != parent:
                yield TaxonFate("moved", new.name, name, size, parent, current)
        elif color in merges:
            yield TaxonFate("merged", new.name, name, size, parent, new.taxon_of(merges[color]))
        else:
            yield TaxonFate("lost", new.name, name, size, parent, "")


def _a_row_of_each(colors: Ints, rows: Ints, count: int) -> Ints:
    found = np.full(count + 1, -1, np.int32)
    found[colors[rows]] = rows
    return found[:-1]


def _parent(taxonomy: Taxonomy, row: int, depth: int) -> str:
    return lowest_name(taxonomy.lineage(row)[:depth])
