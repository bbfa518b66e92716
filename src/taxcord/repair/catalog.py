"""The rows and the taxa of an input, by name."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Ints, numbering, where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy, fill_gaps
from taxcord.model.text_loops import TextIndex
from taxcord.model.texts import Texts
from taxcord.repair.change import Change, Colors, Lineage
from taxcord.repair.groups import Groups
from taxcord.repair.names import NamesAndParts


class Catalog:
    """A lineage tells homonyms apart, and a gap in it fits anything."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.taxonomy, self.source_rows, self.leaf_rows = _all_rows(dataset)
        # By depth and row. A row that skips a rank is in the taxon that its lower taxon is in.
        self.colors = np.array(fill_gaps(self.taxonomy.ranks))
        self.leaf_of = numbering(self.leaf_rows, len(self.source_rows))[:-1]  # by row, or -1
        self.on_tree: Flags = self.leaf_of >= 0
        self.taxa = [
            _Taxa(rank, self.colors[: depth + 1]) for depth, rank in enumerate(self.taxonomy.ranks)
        ]
        self._found: dict[Lineage, list[Colors]] = {}

    def __getstate__(self) -> dict[str, object]:
        """Results hold a catalog and can be pickled, which a compiled index cannot."""
        return {key: value for key, value in vars(self).items() if key != "_index"}

    @cached_property
    def _index(self) -> TextIndex:
        return self.taxonomy.row_names.index(mostly_distinct=True)

    def rows_named(self, names: Iterable[str]) -> Ints:
        """The first row of each name, or -1."""
        codes = Texts.of(names).codes_in(self._index)
        return np.where(codes < 0, codes, self._index.firsts[codes])

    def namesakes(self, rows: Flags) -> Flags:
        """These rows, and those off the tree that repeat their names."""
        return np.isin(self._index.codes, self._index.codes[rows])

    def leaves_of(self, change: Change) -> Ints:
        """The rows that a change is about: its members, or else the leaves of its taxon."""
        if change.members:
            return self.rows_named(change.members)
        rows = self.taxa[change.depth].rows[change.taxon]
        leaves: Ints = rows[self.on_tree[rows]]
        return leaves

    def names_of(self, colors: Iterable[int]) -> Lineage:
        pairs = zip(self.taxonomy.ranks, colors, strict=False)
        return tuple("" if color < 0 else rank.taxon_names[color] for rank, color in pairs)

    def lineage_of(self, depth: int, color: int) -> Lineage:
        return self.names_of(self.taxa[depth].lineages(color)[0])

    def find(self, lineage: Lineage) -> list[Colors]:
        """The taxa that fit a lineage best, which ends in their name."""
        if lineage not in self._found:
            taxa = self.taxa[len(lineage) - 1]
            fits = {
                colors: _fit(self.names_of(colors), lineage)
                for color in taxa.by_name.get(lineage[-1], ())
                for colors in taxa.lineages(color)
            }
            best = max([0, *fits.values()])
            found = {colors[-1]: colors for colors, fit in reversed(fits.items()) if fit == best}
            self._found[lineage] = sorted(found.values(), key=lambda colors: colors[-1])
        return self._found[lineage]

    def is_known(self, lineage: Lineage) -> bool:
        return all(self.find(lineage[: depth + 1]) for depth, name in enumerate(lineage) if name)


class _Taxa:
    """Those of one rank."""

    def __init__(self, rank: Rank, colors: Ints) -> None:
        self._rank, self._colors = rank, colors  # of this rank and those above

    @cached_property
    def rows(self) -> Groups:
        return Groups(self._colors[-1], len(self._rank.taxon_names))

    @cached_property
    def by_name(self) -> dict[str, list[int]]:
        colors, used = defaultdict(list), where(self.rows.sizes > 0)
        for color, name in zip(used.tolist(), self._rank.taxon_names.take(used), strict=True):
            colors[name].append(color)
        return dict(colors)

    @cached_property
    def punctuated(self) -> NamesAndParts:
        """Those that could pass for several names, or for a name after the prefix of a rank."""
        return NamesAndParts(name for name in self.by_name if ";" in name or "__" in name)

    def lineages(self, color: int) -> list[Colors]:
        """The fullest first. There are several only where `--literal` takes homonyms for one."""
        block = self._colors[:, self.rows[color]]
        if (block == block[:, :1]).all():
            return [tuple(block[:, 0].tolist())]
        found = map(tuple, np.unique(block, axis=1).T.tolist())
        return sorted(found, key=lambda colors: colors.count(-1))


def _fit(own: Lineage, written: Lineage) -> int:
    """The number of ranks at which two lineages are alike, or -1 if they clash."""
    pairs = list(zip(own, written, strict=True))
    return -1 if any(a and b and a != b for a, b in pairs) else sum(a == b for a, b in pairs)


def _all_rows(dataset: Dataset) -> tuple[Taxonomy, Ints, Ints]:
    """Leaves that shared a row get one each, as they may come to differ.

    Also each row's place in `Dataset.source_taxonomy` or -1, and each leaf's row.
    """
    source, used, leaves = dataset.source_taxonomy, dataset.source_rows, dataset.tree.leaf_names
    on_tree = Texts.concatenate([leaves, source.row_names.take(used[used >= 0])])
    spare = where(on_tree.find(source.row_names) < 0)
    origins = np.append(used, spare)
    order = np.argsort(np.where(origins < 0, len(source.row_names), origins), kind="stable")
    names = Texts.concatenate([leaves, source.row_names.take(spare)])
    leaf_rows = np.argsort(order)[: len(leaves)].astype(np.int32)
    return source.take(origins[order], names.take(order)), origins[order], leaf_rows
