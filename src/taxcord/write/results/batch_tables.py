"""The tables of a batch: trees, leaves and taxa."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any

from taxcord.concordance.counts import LeafCount, TaxonCount
from taxcord.cut.answers import Settings
from taxcord.write.results.check_tables import Table

_OF_TREE = ("file", "number", "title", "leaves")
_OF_RANK = (
    *("rank", "labeled", "taxa", "cut", "forced", "tied"),
    *("kept", "upper_bound", "optimal", "beta", "tau", "seconds"),
)
_OF_SPLITS = ("cost", "splits")
_AMONG_TREES = ("rooted", "discord", "outlier")


def tree_table(trees: Iterable[Mapping[str, Any]], settings: Settings) -> Table:
    """A row for each rank of each tree, and one for each tree that failed."""
    of_splits = () if settings.split_cost is None else _OF_SPLITS

    def rows() -> Iterator[list[object]]:
        for tree in trees:
            for rank in tree["ranks"] or [{}]:
                yield [
                    *map(tree.get, _OF_TREE),
                    *(_count(rank.get(key)) for key in _OF_RANK),
                    tree["error"],
                    *(_count(rank.get(key)) for key in of_splits),
                    *map(tree.get, _AMONG_TREES),
                ]

    return (*_OF_TREE, *_OF_RANK, "error", *of_splits, *_AMONG_TREES), rows()


def leaf_table(leaves: Iterable[LeafCount]) -> Table:
    columns = [column.name for column in fields(LeafCount)]
    columns.insert(columns.index("cut") + 1, "share")

    def row(leaf: LeafCount) -> list[object]:
        share, trees = round(leaf.cut / leaf.trees, 4), "; ".join(leaf.supported_in)
        return list(map((vars(leaf) | {"share": share, "supported_in": trees}).get, columns))

    return columns, map(row, leaves)


def taxon_table(taxa: Iterable[TaxonCount]) -> Table:
    rows = (list((vars(one) | {"broken_by": spell_breakers(one)}).values()) for one in taxa)
    return [column.name for column in fields(TaxonCount)], rows


def spell_breakers(taxon: TaxonCount, most: int | None = None) -> str:
    return "; ".join(f"{name} ({count})" for name, count in list(taxon.broken_by.items())[:most])


def _count(value: object) -> object:
    """Of a list of leaves, or of the further parts of all taxa."""
    if isinstance(value, dict):
        return sum(map(len, value.values()))
    return len(value) if isinstance(value, tuple) else value
