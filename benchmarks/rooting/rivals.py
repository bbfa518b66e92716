"""The rules that the model is compared with. Each gives the node under the edge that it takes."""

import numpy as np

from taxcord.model.tree import Tree
from taxcord.rooting.choice import choose_by_paper
from taxcord.rooting.evidence import Evidence
from taxcord.rooting.minvar import Point, Variances


def by_minvar(tree: Tree) -> int:
    return Variances(tree, tree.leaf_counts()).best_point(np.ones(len(tree), np.bool_)).node


def by_paper(evidence: Evidence) -> int:
    place = choose_by_paper(evidence, at_node=False).place
    return place.node if isinstance(place, Point) else place


def by_mad(tree: Tree) -> int:
    """Minimal ancestor deviation (Tria, Landan and Dagan 2017), exact and in quadratic time.

    With the root at distances r from the leaves, a pair i, j at distance d deviates from the clock
    by (r_i - r_j) / d. Going x down an edge changes that by -2x / d if i is below it and j is not,
    and changes no other pair, so the sum of squares is a parabola along each edge.
    """
    depths, lengths = tree.root_distances, tree.metric
    starts, ends = tree.leaves_before[:-1], tree.leaves_before[tree.end]
    reach = np.empty((len(tree), len(tree.leaves)))  # from each node to each leaf
    reach[0] = depths[tree.leaves]
    for node in range(1, len(tree)):
        reach[node] = reach[tree.parent[node]] + lengths[node]
        reach[node, starts[node] : ends[node]] -= 2 * lengths[node]
    apart = reach[tree.leaves]
    weights = np.where(apart > 1e-9 * apart.max(), apart, np.inf) ** -2.0
    at_node, least = np.zeros(len(tree)), np.full(len(tree), np.inf)
    for node in range(1, len(tree)):
        above, inside = tree.parent[node], slice(starts[node], ends[node])
        crossing = weights[inside].copy()
        crossing[:, inside] = 0
        total = crossing.sum()
        pull = crossing.sum(1) @ reach[above, inside] - crossing.sum(0) @ reach[above]
        best = np.clip(pull / (2 * total), 0, lengths[node]) if total else 0
        least[node], at_node[node] = (
            at_node[above] + 4 * x * (total * x - pull) for x in (best, lengths[node])
        )
    return int(least.argmin())
