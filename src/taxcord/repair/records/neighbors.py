"""A second look at the doubtful records of one marker, by their nearest neighbors on the tree.

The model of `relabel` asks whether a lineage is wrong. `curate` asks whether the record is to
blame, and knows how many sites the distances rest on.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Floats, Ints
from taxcord.model.dataset import Dataset
from taxcord.model.tree import Tree
from taxcord.repair.records.propose import LIKELY, Verdicts
from taxcord.repair.species import Species

_UNLIKELY = 0.49
_FAR = 2  # times the distance to another taxon
_SIGMAS = 3  # of the difference between two counts of substitutions


def weigh_neighbors(dataset: Dataset, verdicts: Verdicts, sites: float) -> Verdicts:
    """`verdicts` must list the less likely calls too."""
    if not (dataset.tree.has_lengths and verdicts.proposals):
        return verdicts
    colors = np.array([rank.colors for rank in dataset.taxonomy.ranks])
    leaves = np.array(list(verdicts.proposals), np.int32)
    depths = np.array([call.change.depth for call in verdicts.proposals.values()], np.int32)
    may_await = Species.of(dataset.taxonomy).may_await_genus(leaves, depths).tolist()
    calls, confidence = dict(verdicts.proposals), verdicts.confidence.copy()
    rows = zip(leaves.tolist(), may_await, distances_from(dataset.tree, leaves), strict=True)
    for leaf, is_near, distances in rows:
        call, taxa = calls[leaf], colors[np.flatnonzero(colors[:, leaf] >= 0)[-1]]
        distances[leaf] = np.inf
        own = distances[taxa == taxa[leaf]].min() * sites
        other = distances[(taxa != taxa[leaf]) & (taxa >= 0)].min(initial=np.inf) * sites
        new = call.confidence
        if own < other and is_near and call.evidence.reason != "misidentified":
            new *= _UNLIKELY  # it lies with its own kind, so the taxon is more likely at fault
        elif np.isfinite(own) and own > max(_FAR * other, other + _SIGMAS * np.sqrt(own + other)):
            new = max(new, LIKELY + new / 10)  # in the model's order
        confidence[leaf] = new = round(new, 4)
        calls[leaf] = replace(call, confidence=new)
    return Verdicts(calls, confidence)


def distances_from(tree: Tree, leaves: Ints) -> Iterator[Floats]:
    """From each of these to every leaf. Two leaves meet at the highest fork between them."""
    heights = np.maximum(tree.metric, 0)
    tree_loops.add_down(tree.parent, heights)
    tips, forks = heights[tree.leaves], heights[tree.parent[tree.leaves[:-1] + 1]]
    for leaf in leaves.tolist():
        before = np.minimum.accumulate(forks[:leaf][::-1])[::-1]
        meetings = np.concatenate([before, [tips[leaf]], np.minimum.accumulate(forks[leaf:])])
        yield tips[leaf] + tips - 2 * meetings
