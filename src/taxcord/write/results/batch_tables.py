"""The result of a batch as tables, JSON and text, from plain records of its trees and leaves."""

import statistics
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from taxcord.model.messages import counted
from taxcord.write.results.check_text import align

Records = Sequence[Mapping[str, Any]]
Table = tuple[Sequence[str], list[list[object]]]

_OF_TREE = ("file", "number", "title", "leaves")
_OF_RANK = (
    *("rank", "labeled", "taxa", "cut", "forced", "tied"),
    *("kept", "upper_bound", "optimal", "beta", "tau", "seconds"),
)
_LEAF_COLUMNS = ("leaf", "rank", "trees", "cut", "share", "forced", "tied")
_LEAVES_SHOWN = 5


def tree_table(trees: Records) -> Table:
    """A row for each rank of each tree, and one for each tree that failed."""
    rows = [
        [*map(tree.get, _OF_TREE), *(_count(rank.get(key)) for key in _OF_RANK), tree["error"]]
        for tree in trees
        for rank in tree["ranks"] or [{}]
    ]
    ranks = [rank for tree in trees for rank in tree["ranks"] or [{}]]
    if not any("cost" in rank for rank in ranks):
        return (*_OF_TREE, *_OF_RANK, "error"), rows
    for row, rank in zip(rows, ranks, strict=True):
        row += [rank["cost"], sum(map(len, rank["splits"].values()))] if rank else [None, None]
    return (*_OF_TREE, *_OF_RANK, "error", "cost", "splits"), rows


def leaf_table(leaves: Records) -> Table:
    shared = ({**leaf, "share": round(leaf["cut"] / leaf["trees"], 4)} for leaf in leaves)
    return _LEAF_COLUMNS, [[leaf.get(key) for key in _LEAF_COLUMNS] for leaf in shared]


def format_overview(ranks: Sequence[str], trees: Records, leaves: Records) -> str:
    failed = sum(tree["error"] is not None for tree in trees)
    heading = f"{counted(len(trees) - failed, 'tree')} checked"
    parts = [f"{heading}, {failed:,} failed" if failed else heading]
    if ranks:
        header = ["rank", "trees", "agree", "proven", "median cut", "largest cut"]
        parts.append(align([header, *(_rank_row(rank, trees) for rank in ranks)], left_columns=1))
    parts += _most_cut(ranks, leaves)
    return "\n\n".join(parts) + "\n"


def _count(value: object) -> object:
    return len(value) if isinstance(value, tuple) else value


def _rank_row(name: str, trees: Records) -> list[str]:
    found = [rank for tree in trees for rank in tree["ranks"] if rank["rank"] == name]
    cuts = [len(rank["cut"]) for rank in found]
    proven = sum(rank["optimal"] for rank in found)
    agreeing = sum(not rank["cut"] and not rank.get("splits") for rank in found)
    numbers = (len(cuts), agreeing, proven, statistics.median(cuts), max(cuts))
    return [name, *(f"{number:,.10g}" for number in numbers)]


def _most_cut(ranks: Sequence[str], leaves: Records) -> Iterator[str]:
    for rank in ranks:
        cut = [leaf for leaf in leaves if leaf["rank"] == rank and leaf["cut"]]
        if not cut:
            continue
        rows = [
            [
                leaf["leaf"],
                f"cut in {leaf['cut']:,} of {counted(leaf['trees'], 'tree')}",
                f"forced in {leaf['forced']:,}" if "forced" in leaf else "",
            ]
            for leaf in cut[:_LEAVES_SHOWN]
        ]
        lines = align(rows, left_columns=3)
        if len(cut) > len(rows):
            lines += f"\nand {len(cut) - len(rows):,} more"
        yield f"{rank}: most often cut\n{textwrap.indent(lines, '  ')}"
