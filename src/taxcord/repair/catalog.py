"""Taxa by name and by lineage, with room for new ones."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.messages import warn
from taxcord.model.taxonomy import UNCOLORED, Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.repair.change import Lineage, spell_lineage


class Groups:
    """The rows of each color."""

    def __init__(self, colors: Ints) -> None:
        self._order = np.argsort(colors, kind="stable").astype(np.int32)
        self._sorted = colors[self._order]

    def __getitem__(self, color: int) -> Ints:
        start, end = self._sorted.searchsorted(np.array([color, color + 1], np.int32))
        return self._order[start:end]


class Taxa:
    """Those of one rank."""

    def __init__(self, rank: Rank) -> None:
        self._rank = rank
        self._added: list[str] = []

    @cached_property
    def rows(self) -> Groups:
        return Groups(self._rank.colors)

    @cached_property
    def by_name(self) -> dict[str, list[int]]:
        """Of the input."""
        colors = defaultdict(list)
        used = np.flatnonzero(self._rank.sizes())
        for color, name in zip(used.tolist(), self._rank.taxon_names.take(used), strict=True):
            colors[name].append(color)
        return dict(colors)

    def add(self, name: str) -> int:
        self._added.append(name)
        return len(self._rank.taxon_names) + len(self._added) - 1

    def rank_with(self, colors: Ints) -> Rank:
        names, ids = self._rank.taxon_names, self._rank.taxon_ids
        if self._added:
            names = Texts.concatenate([names, Texts.of(self._added)])
            ids = ids and Texts.concatenate([ids, Texts.of(["new"] * len(self._added))])
        return replace(self._rank, colors=colors, taxon_names=names, taxon_ids=ids)


class Catalog:
    """The taxa of all ranks. A lineage tells homonyms apart, and a gap in it fits anything."""

    def __init__(self, taxonomy: Taxonomy) -> None:
        self._taxonomy = taxonomy
        self.taxa = [Taxa(rank) for rank in taxonomy.ranks]
        self._found: dict[Lineage, list[int]] = {}
        self._chosen: dict[Lineage, int] = {}

    def lineage_of(self, depth: int, color: int) -> Lineage:
        """The fullest that a row of the taxon has."""
        rows = self.taxa[depth].rows[color]
        filled = np.sum([rank.colors[rows] >= 0 for rank in self._taxonomy.ranks[: depth + 1]], 0)
        return self._taxonomy.lineage(int(rows[np.argmax(filled)]))[: depth + 1]

    def find(self, lineage: Lineage) -> list[int]:
        """The taxa of the input that fit a lineage, which ends in their name."""
        if lineage not in self._found:
            taxa = self.taxa[len(lineage) - 1]
            colors = taxa.by_name.get(lineage[-1], [])
            fits = [self._fit(taxa.rows[color], lineage[:-1]) for color in colors]
            best = max([0, *fits])
            self._found[lineage] = [c for c, fit in zip(colors, fits, strict=True) if fit == best]
        return self._found[lineage]

    def is_known(self, lineage: Lineage) -> bool:
        return all(self.find(lineage[: depth + 1]) for depth, name in enumerate(lineage) if name)

    def colors_of(self, lineage: Lineage) -> list[int]:
        """One for each name. A name that the input lacks, or has elsewhere, is a new taxon."""
        return [self._color_of(lineage[: depth + 1]) for depth in range(len(lineage))]

    def _color_of(self, lineage: Lineage) -> int:
        if not lineage[-1]:
            return UNCOLORED
        if lineage not in self._chosen:
            found = self.find(lineage) or [self.taxa[len(lineage) - 1].add(lineage[-1])]
            if len(found) > 1:
                warn(f"{len(found)} taxa fit {spell_lineage(lineage)!r}; taking the first")
            self._chosen[lineage] = found[0]
        return self._chosen[lineage]

    def _fit(self, rows: Ints, parents: Lineage) -> int:
        """The most ranks at which one of the rows has just these parents; -1 if all clash."""
        same, clash = np.zeros(len(rows), np.int32), np.zeros(len(rows), np.bool_)
        for rank, taxa, name in zip(self._taxonomy.ranks, self.taxa, parents, strict=False):
            colors = rank.colors[rows]
            alike = np.zeros(len(rows), np.bool_)
            for color in taxa.by_name.get(name, []) if name else [UNCOLORED]:
                alike |= colors == color
            same += alike
            clash |= ~alike & (colors != UNCOLORED) & bool(name)
        return int(same.max(where=~clash, initial=-1))
