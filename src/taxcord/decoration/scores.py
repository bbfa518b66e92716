"""How well each clade matches the labels of its leaves."""

from typing import Any

import numpy as np

from taxcord.coloring.standing import find_standings
from taxcord.decoration.clades import PlacedRank
from taxcord.model.arrays import Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import without_leaves


def score_clades(dataset: Dataset, placed: PlacedRank) -> dict[str, list[Any]]:
    """A column for each field of `taxcord.Placement`, with the taxa in order of name."""
    labels, implied, tree = placed.rank.colors, placed.implied, dataset.tree
    names = placed.rank.taxon_names.tolist()
    rows = np.array(sorted(where(placed.rank.sizes() > 0).tolist(), key=names.__getitem__), int)

    def tally(colors: Ints) -> Ints:
        counts: Ints = np.bincount(colors + 1, minlength=len(names) + 1)[rows + 1]
        return counts

    def leaf_names(colors: Ints) -> list[tuple[str, ...]]:
        listed: dict[int, list[str]] = {}
        pairs = zip(tree.leaf_names.take(colors >= 0), colors[colors >= 0].tolist(), strict=True)
        for leaf, color in sorted(pairs):
            listed.setdefault(color, []).append(leaf)
        return [tuple(listed.get(color, ())) for color in rows.tolist()]

    agrees, nodes, taxa = labels == implied, placed.nodes[rows], placed.taxa[rows]
    intruders = without_leaves(implied, agrees | (labels < 0))
    size, inside = tally(labels), tally(without_leaves(labels, ~agrees))
    labeled = inside + tally(intruders)
    standings = np.array(find_standings(dataset.supported_tree, placed.whole).words(), object)
    places = np.array(["node", "leaf", "nowhere"], object)
    named = np.array([*names, ""], object)
    return {
        "rank": [placed.rank.name] * len(rows),
        "taxon": named[rows].tolist(),
        "standing": standings[taxa].tolist(),
        "size": size.tolist(),
        "inside": inside.tolist(),
        "intruders": leaf_names(intruders),
        "outliers": leaf_names(without_leaves(labels, agrees)),
        "precision": (inside / np.maximum(labeled, 1)).round(4).tolist(),
        "recall": (inside / size).round(4).tolist(),
        "f_measure": (2 * inside / (size + labeled)).round(4).tolist(),
        "unlabeled": tally(without_leaves(implied, labels >= 0)).tolist(),
        "placed": places[np.where(nodes < 0, 2, tree.is_leaf[nodes])].tolist(),
        "part_of": named[np.where(taxa == rows, -1, taxa)].tolist(),
    }
