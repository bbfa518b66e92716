"""Choose the root's place by each method, down to the point on its edge."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.tree import Tree
from taxcord.rooting.auto.odds import Odds, probabilities_of, weigh_root
from taxcord.rooting.evidence import Evidence
from taxcord.rooting.guided.split import Guide, Split
from taxcord.rooting.minvar import Point, Variances
from taxcord.rooting.paper.places import candidate_nodes

# Scores differ in their last digits with the order of the input, which must not decide.
_TIED_SCORES = 1e-6
_AT_THE_END = 1e-3  # of an edge's length: dated trees are written with few digits


@dataclass(frozen=True, eq=False)
class Choice:
    place: Point | int  # a point on an edge, or a node
    set_aside: Flags  # by leaf
    candidate_edges: int
    edge: int = 0  # the node under the likeliest edge, where there are odds
    odds: Odds | None = None
    first_side: Flags | None = None  # by leaf: the side of a guide's first group


def choose_by_paper(evidence: Evidence, at_node: bool) -> Choice:
    tree, places = evidence.tree, evidence.places
    variances = Variances(tree, tree.count_below(evidence.voters(evidence.cut)))
    nodes = candidate_nodes(places, variances, at_node)
    place = variances.best_node(nodes) if len(nodes) else variances.best_point(places.branches)
    return Choice(place, evidence.cut, places.edge_count)


def choose_by_model(evidence: Evidence, at_node: bool) -> Choice:
    tree, scores = evidence.tree, evidence.scores
    branches = scores >= scores.max() - _TIED_SCORES
    variances = _variances(tree, evidence.voters(evidence.cut), branches)
    point, probabilities = variances.best_point(branches), probabilities_of(scores)
    if at_node:
        place = _nearest_node(tree, variances, point)
    else:
        place = _undecided_polytomy(evidence, point, probabilities)
    taken = np.array([point.node], np.int32) if isinstance(place, Point) else _edges_at(tree, place)
    odds = weigh_root(probabilities, taken)
    return Choice(place, evidence.cut, odds.credible_edges, point.node, odds)


def choose_by_guide(evidence: Evidence, guide: Guide, at_node: bool) -> Choice:
    """Among edges that fit equally well, the model decides."""
    tree, dataset = evidence.tree, evidence.dataset
    split = Split(tree, guide, dataset.weights, dataset.protected)
    branches, count = split.branches, int(np.count_nonzero(split.branches))
    place: Point | int
    if count:
        if count > 1:
            scores = np.where(branches, evidence.scores, -np.inf)
            branches = scores >= scores.max() - _TIED_SCORES
        variances = Variances(tree, tree.leaf_counts())
        point = variances.best_point(branches)
        place = _nearest_node(tree, variances, point) if at_node else point
        side = split.first_side(point.node, at_node=False)
    else:
        place = Variances(tree, tree.leaf_counts()).best_node(split.polytomies)
        side = split.first_side(place, at_node=True)
    return Choice(place, np.where(side, guide.second, guide.first), count, first_side=side)


def _undecided_polytomy(evidence: Evidence, point: Point, probabilities: Floats) -> Point | int:
    """A polytomy that the point lies on, if its other edges together are likelier; else the point.

    A root on one of its edges would make a clade of all the others, on no evidence.
    """
    tree, most = evidence.tree, 2 * probabilities[point.node] * (1 + _TIED_SCORES)
    place: Point | int = point
    for node, share in (point.node, point.share), (_upper_end(tree, point.node), 1 - point.share):
        if tree.child_counts[node] > 2 and (share <= _AT_THE_END or not evidence.edges.has_lengths):
            around = _edges_at(tree, node)
            if len(around) > 3 and probabilities[around].sum() > most:
                place, most = node, probabilities[around].sum()
    return place


def _variances(tree: Tree, voters: Flags, branches: Flags) -> Variances:
    """Over the voters, unless one of the branches has them all on one side."""
    counts = tree.count_below(voters)
    below = counts[branches]
    return Variances(tree, counts if (below % counts[0]).all() else tree.leaf_counts())


def _nearest_node(tree: Tree, variances: Variances, point: Point) -> Point | int:
    """The end of the point's edge with the least variance. Two leaves have no inner node."""
    nodes = variances.inner_ends(np.arange(len(tree)) == point.node)
    return variances.best_node(nodes) if len(nodes) else point


def _upper_end(tree: Tree, node: int) -> int:
    return max(int(tree.parent[node]), int(tree.child_counts[0] == 2))


def _edges_at(tree: Tree, node: int) -> Ints:
    """Each by the node under it. The edge of a two-child root is under its second child."""
    own = tree.end[1] if node == 1 and tree.child_counts[0] == 2 else node
    children = where(tree.parent == node)
    return np.append(children, np.int32(own)) if node else children
