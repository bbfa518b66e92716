"""What the names in a proposed lineage stand for, given the changes that are made with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from taxcord.model.arrays import Ints, look_up
from taxcord.model.messages import warn
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.texts import Texts
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Colors, Lineage, Part, spell_lineage
from taxcord.repair.names import name_parts


@dataclass(frozen=True)
class Destination:
    """A taxon with its parents in the input, and the gaps below it."""

    colors: Colors
    refused: int = -1  # the depth of a taxon that stands in for a part that is not made

    @property
    def depth(self) -> int:
        """Of the lowest taxon, or -1."""
        return max((depth for depth, color in enumerate(self.colors) if color >= 0), default=-1)


class Destinations:
    """Only the lowest known name of a lineage counts, since a taxon brings its own parents."""

    def __init__(self, catalog: Catalog, changes: Sequence[Change]) -> None:
        self._catalog = catalog
        self._added: list[list[str]] = [[] for _ in catalog.taxa]
        self._new: dict[tuple[Colors, str], int] = {}
        self._origins: dict[tuple[int, int], int] = {}  # of each part, by its depth and color
        splits = [change for change in changes if change.action == "split"]
        in_use = chain.from_iterable(taxa.by_name for taxa in catalog.taxa) if splits else ()
        self._names = name_parts(splits, {one.id: one.name for one in splits}, in_use)
        self.referred_to = {part.split for change in changes for part in change.parts}
        self._by_name: dict[tuple[int, str], int] = {}
        self._parts = {split.id: self._part(split) for split in splits}
        self._merges: dict[tuple[int, int], int] = {}
        for change in changes:
            if change.action == "merge" and not change.members:
                self._merges[change.depth, change.taxon] = self.of(change).colors[-1]

    def of(self, change: Change) -> Destination:
        """Where a leaf goes, or the taxon that a split or merge fills, or a move's new parent."""
        if change.action == "split":
            return Destination(self._parts[change.id])
        return self.parent_of(change) if change.action == "move" else self._find(change, None)

    def makes_part(self, change: Change) -> bool:
        return (
            change.action == "split" and (change.depth, self._parts[change.id][-1]) in self._origins
        )

    def parent_of(self, change: Change) -> Destination:
        return self._find(change, change.depth)

    def identity(self, depth: int, color: int) -> int:
        """One color for a taxon, its parts, and all that are merged with it."""
        seen = set()
        while color not in seen:
            seen.add(color)
            color = self._origins.get((depth, color), self._merges.get((depth, color), color))
        return color

    def count(self, depth: int) -> int:
        """The taxa of a rank, with the new ones so far."""
        return len(self._catalog.taxonomy.ranks[depth].taxon_names) + len(self._added[depth])

    def input_colors(self, colors: Ints) -> Ints:
        """The same colors, by depth and row, but with each part's taxon in its place."""
        tables = [np.arange(self.count(depth), dtype=np.int32) for depth in range(len(colors))]
        for (depth, part), origin in self._origins.items():
            tables[depth][part] = origin
        return np.array(list(map(look_up, tables, colors)))

    def rank_with(self, depth: int, colors: Ints) -> Rank:
        rank, added = self._catalog.taxonomy.ranks[depth], self._added[depth]
        names, ids = rank.taxon_names, rank.taxon_ids
        if added:
            names = Texts.concatenate([names, Texts.of(added)])
            ids = ids and Texts.concatenate([ids, Texts.of(["new"] * len(added))])
        return replace(rank, colors=colors, taxon_names=names, taxon_ids=ids)

    def _part(self, split: Change) -> Colors:
        """Under the parents of its taxon, until its own split gives it others.

        A part that is named like a taxon under the proposed parents is that taxon.
        """
        depth, name = split.depth, self._names[split.id]
        if known := self._known(replace(split, proposed=(*split.proposed[:depth], name)), depth):
            return known
        if (depth, name) not in self._by_name:
            self._by_name[depth, name] = color = self._add(depth, name)
            self._origins[depth, color] = split.taxon
        parents = self._catalog.taxa[depth].lineages(split.taxon)[0][:depth]
        return (*parents, self._by_name[depth, name])

    def _find(self, change: Change, length: int | None) -> Destination:
        lineage, parts = change.proposed[:length], {part.depth: part for part in change.parts}
        colors: Colors = ()
        refused = -1
        for depth in reversed(range(len(lineage))):
            if (part := parts.get(depth)) and part.split in self._parts:
                colors = self._parts[part.split]
            elif part:
                colors, refused = self._origin(part), depth
            elif lineage[depth]:
                colors = self._known(change, depth)
            if colors:
                break
        for name in lineage[len(colors) :]:
            if name and (colors, name) not in self._new:
                self._new[colors, name] = self._add(len(colors), name)
            colors = (*colors, self._new[colors, name] if name else UNCOLORED)
        return Destination(colors, refused)

    def _known(self, change: Change, depth: int) -> Colors:
        """The taxon of the input that a name in the proposed lineage means, if there is one."""
        below = 1 + max((part.depth for part in change.parts if part.depth < depth), default=-1)
        lineage = ("",) * below + change.proposed[below : depth + 1]
        return self._choose(lineage, change.colors[depth : depth + 1])

    def _origin(self, part: Part) -> Colors:
        return self._choose(part.origin, ())

    def _choose(self, lineage: Lineage, meant: Colors) -> Colors:
        found = self._catalog.find(lineage)
        found = [colors for colors in found if colors[-1:] == meant] or found
        if len(found) > 1:
            warn(f"{len(found)} taxa fit {spell_lineage(lineage)!r}; taking the first")
        return found[0] if found else ()

    def _add(self, depth: int, name: str) -> int:
        self._added[depth].append(name)
        return self.count(depth) - 1
