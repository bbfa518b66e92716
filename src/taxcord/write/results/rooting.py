"""What rooting found, as lines for people."""

import numpy as np

from taxcord.model.arrays import where
from taxcord.model.messages import counted, examples
from taxcord.rooting.find import Rooting

_MOST_SIDES = 4


def describe_rooting(rooting: Rooting, sides: tuple[tuple[str, ...], ...]) -> list[str]:
    assert rooting.rank is not None
    rank, places, names = rooting.rank.name, rooting.places, rooting.source.leaf_names
    cut, unlabeled = where(rooting.cut), int(np.count_nonzero(rooting.rank.colors < 0))
    lines = [
        f"rooted by {rank}, using {np.count_nonzero(rooting.voters):,} of {len(names):,} leaves"
    ]
    if len(cut):
        shown = examples(names.take(cut), len(cut))
        lines.append(f"set aside {counted(len(cut), 'leaf', 'leaves')} in conflict: {shown}")
    if unlabeled:
        lines.append(f"left out {counted(unlabeled, 'leaf', 'leaves')} with no {rank}")
    for number, taxa in enumerate(sides[:_MOST_SIDES], 1):
        lines.append(f"side {number}: {examples(taxa, len(taxa))}")
    if len(sides) > _MOST_SIDES:
        lines.append(f"and {counted(len(sides) - _MOST_SIDES, 'more side')}")
    roots = counted(len(places.roots), "taxonomic root")
    if places.edge_count > 1:
        choice = f"{places.edge_count:,} edges qualify, so {_criterion(rooting)} decided"
    elif places.edge_count == 1:
        choice = "only one edge qualifies"
    else:
        choice = "the taxa meet in a polytomy, which is now the root"
    return [*lines, f"{roots}; {choice}"]


def describe_fallback(rooting: Rooting) -> str:
    return (
        "no rank has two taxa, so the taxonomy cannot place the root;"
        f" rooted by {_criterion(rooting)} alone"
    )


def _criterion(rooting: Rooting) -> str:
    measure = "distance" if rooting.source.has_lengths else "branch count"
    return f"the least variance of root-to-tip {measure}"
