"""How well each clade matches the labels of its leaves."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.skeletons import sort_by
from taxcord.decoration.clades import PlacedRank
from taxcord.model.arrays import Ints
from taxcord.model.taxonomy import without_leaves
from taxcord.model.texts import Texts


@dataclass(frozen=True, eq=False)
class Matches:
    """By color."""

    sizes: list[int]
    inside: list[int]
    unlabeled: list[int]  # in its clade
    intruders: list[tuple[str, ...]]
    outliers: list[tuple[str, ...]]


def match_labels(placed: PlacedRank, leaf_names: Texts) -> Matches:
    labels, implied, count = placed.rank.colors, placed.implied, len(placed.nodes)

    def tally(colors: Ints) -> list[int]:
        counts: list[int] = np.bincount(colors + 1, minlength=count + 1)[1:].tolist()
        return counts

    def names(colors: Ints) -> list[tuple[str, ...]]:
        order, starts = sort_by(colors, count)
        listed, limits = leaf_names.take(order).tolist(), starts.tolist()
        return [tuple(sorted(listed[limits[n] : limits[n + 1]])) for n in range(count)]

    agrees = labels == implied
    return Matches(
        sizes=tally(labels),
        inside=tally(without_leaves(labels, ~agrees)),
        unlabeled=tally(without_leaves(implied, labels >= 0)),
        intruders=names(without_leaves(implied, agrees | (labels < 0))),
        outliers=names(without_leaves(labels, agrees)),
    )
