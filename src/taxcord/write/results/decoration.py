"""The lineages that a decorated tree implies, and what `decorate` tells its user."""

from collections.abc import Iterator, Mapping

import numpy as np

from taxcord.decoration.clades import Decoration
from taxcord.model.arrays import where
from taxcord.model.messages import counted, examples
from taxcord.write.tsv import spell_cells


def implied_lineages(decoration: Decoration) -> tuple[list[tuple[str, ...]], list[int]]:
    """A lineage for each run of leaves that share one, and the run of each leaf."""
    implied = np.array([placed.implied for placed in decoration.ranks])
    starts = np.append(True, (implied[:, 1:] != implied[:, :-1]).any(axis=0))
    columns = (
        np.array([*placed.rank.taxon_names, ""], object)[placed.implied[starts]].tolist()
        for placed in decoration.ranks
    )
    return list(zip(*columns, strict=True)), (np.cumsum(starts) - 1).tolist()


def format_implied_lineages(decoration: Decoration, prefixes: Mapping[str, str]) -> str:
    """No header. Each line is a leaf, a tab and `d__A; p__B; c__`."""
    lineages, runs = implied_lineages(decoration)
    marks = [prefixes[placed.rank.name] for placed in decoration.ranks]
    cells = spell_cells(
        "; ".join([mark + name.removeprefix(mark) for mark, name in zip(marks, one, strict=True)])
        for one in lineages
    )
    leaves = spell_cells(decoration.tree.leaf_names)
    return "".join([f"{leaf}\t{cells[run]}\n" for leaf, run in zip(leaves, runs, strict=True)])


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
