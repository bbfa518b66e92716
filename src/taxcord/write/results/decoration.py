"""The tables of `decorate`, and what it tells its user."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from taxcord.decoration.clades import Decoration
from taxcord.model.arrays import where
from taxcord.model.messages import counted, examples
from taxcord.write.tsv import format_columns, spell_cells

_BEFORE_PREFIX = re.compile(r";(?=\s*\w+__)")  # it would make two taxa of one name


def implied_lineages(
    decoration: Decoration, prefixes: Mapping[str, str] | None = None
) -> Iterator[tuple[str, ...]]:
    """By leaf, the names above it."""
    columns = []
    for placed in decoration.ranks:
        prefix = prefixes[placed.rank.name] if prefixes else ""
        names = [*placed.rank.taxon_names, ""]
        if prefix:
            names = [
                prefix + _BEFORE_PREFIX.sub("%3B", name.removeprefix(prefix)) for name in names
            ]
        columns.append(np.array(names, object)[placed.implied].tolist())
    return zip(*columns, strict=True)


def format_implied_lineages(decoration: Decoration, prefixes: Mapping[str, str]) -> str:
    """No header. Each line is a leaf, a tab and `d__A; p__B; c__`."""
    cells = list(map("; ".join, implied_lineages(decoration, prefixes)))
    text = "".join(cells)
    if any(mark in text for mark in '"\t\r\n'):
        cells = spell_cells(cells)
    lines = map("\t".join, zip(spell_cells(decoration.tree.leaf_names), cells, strict=True))
    return "\n".join(lines) + "\n"


def joined(column: list[Any]) -> list[Any]:
    """The column, with each list of names as one text."""
    return list(map("; ".join, column)) if column and isinstance(column[0], tuple) else column


def format_scores(columns: Mapping[str, list[Any]]) -> str:
    """Most columns have few distinct values, so each is spelled only once."""
    spelled = []
    for column in map(joined, columns.values()):
        values = list(set(column))
        cells = dict(zip(values, spell_cells(map(str, values)), strict=True))
        spelled.append(map(cells.__getitem__, column))
    return format_columns(tuple(columns), spelled)


def describe_decoration(decoration: Decoration, *, may_split: bool) -> Iterator[str]:
    tree = decoration.tree
    on_nodes = on_leaves = further = 0
    lost: list[tuple[int, str]] = []
    outside = np.zeros(len(tree.leaves), np.bool_)
    for placed in decoration.ranks:
        sizes, nodes = placed.whole.sizes(), placed.nodes[: len(placed.whole.taxon_names)]
        is_leaf = tree.is_leaf[nodes[(nodes >= 0) & (sizes > 0)]]
        on_leaves, on_nodes = on_leaves + int(is_leaf.sum()), on_nodes + int((~is_leaf).sum())
        further += len(placed.nodes) - len(nodes)
        missing = where((nodes < 0) & (sizes > 0))
        lost += zip(sizes[missing].tolist(), placed.whole.taxon_names.take(missing), strict=True)
        outside |= (placed.rank.colors >= 0) & (placed.rank.colors != placed.implied)
    line = f"put {on_nodes:,} of {counted(on_nodes + on_leaves + len(lost), 'taxon', 'taxa')}"
    line += " on inner nodes"
    yield line + (f", and {on_leaves:,} on a single leaf" if on_leaves else "")
    if further:
        yield f"gave {counted(further, 'further part')} a suffix"
    if lost:
        largest = (name for _, name in sorted(lost, key=lambda pair: -pair[0]))
        have = counted(len(lost), "taxon has", "taxa have")
        yield f"{have} no clade: {examples(largest, len(lost))}"
    if count := int(outside.sum()):
        advice = "" if may_split else ", or name further parts with --split-cost 2.5"
        leaves = counted(count, "leaf is outside its", "leaves are outside their")
        yield f"{leaves} taxon's clade; see --table{advice}"
