"""The places that part two groups of leaves with the fewest misplaced, in linear time."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from taxcord.coloring.weights import whole_weights
from taxcord.model.arrays import Flags, Floats, Ints, Offsets, where
from taxcord.model.errors import InputError
from taxcord.model.tree import Tree

_NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True, eq=False)
class Guide:
    method: Literal["outgroup", "like"]
    title: str  # for messages: the names of the outgroup, or the reference's file
    first: Flags  # by leaf. Neither group is empty
    second: Flags
    by_taxa: int = 0  # how many of these leaves a reference placed by their taxa

    def fit(self, misplaced: Flags) -> float:
        """The share of the two groups that is not misplaced."""
        return float(1 - misplaced.sum() / (self.first | self.second).sum())


class Split:
    """A root on an edge gives one side to each group, and must leave each at least one leaf.

    At a polytomy each of the sides can go to either group. That is the soft reading: `(a,a,b,b)`
    has no edge between the groups, but misplaces no leaf.
    """

    def __init__(
        self, tree: Tree, guide: Guide, weights: Floats | None, protected: Flags | None
    ) -> None:
        self._tree = tree
        costs = np.ones(len(tree.leaves)) if weights is None else whole_weights(weights).values
        whole = costs.astype(np.int64)
        affordable = int(whole.sum())
        if protected is not None:
            whole[protected] = affordable + 1
        self._first, self._second = (self._below(whole * g) for g in (guide.first, guide.second))
        self._first_below = _cost(self._first, self._second)
        self._second_below = _cost(self._second, self._first)
        by_edge, by_node = np.minimum(self._first_below, self._second_below), self._node_costs()
        by_edge[: 1 + int(tree.child_counts[0] == 2)] = _NEVER
        least = min(by_edge.min(), by_node.min())
        if least > affordable:
            raise InputError(f"no root fits {guide.title} without setting aside a protected leaf")
        self.branches: Flags = by_edge == least  # by node
        self.polytomies: Ints = where((by_node == least) & ~self.branches.any())

    def first_side(self, node: int, at_node: bool) -> Flags:
        """By leaf: which lie on the first group's side of a root on this edge or polytomy."""
        tree, first, second = self._tree, self._first, self._second
        below = clade_flags(tree, node)
        if not at_node:
            costs = self._first_below[node], self._second_below[node]
            is_smaller = 2 * np.count_nonzero(below) < len(below)
            return below if costs[0] < costs[1] or (costs[0] == costs[1] and is_smaller) else ~below
        side = np.full(len(tree.leaves), first[0] - first[node] > second[0] - second[node])
        children = where(tree.parent == node)
        side[below] = np.repeat(first[children] > second[children], tree.leaf_counts()[children])
        return side

    def _below(self, costs: Offsets) -> Offsets:
        sums = np.append([0], np.cumsum(costs))[self._tree.leaves_before]
        below: Offsets = sums[self._tree.end] - sums[:-1]
        return below

    def _node_costs(self) -> Offsets:
        """Each side goes to the group that weighs more in it. Both groups must get a side."""
        tree, first, second = self._tree, self._first, self._second
        is_polytomy = tree.child_counts + (tree.parent >= 0) > 3
        nodes, children = where(is_polytomy), where(is_polytomy[tree.parent[1:]]) + 1
        owners = np.append(nodes, tree.parent[children])
        firsts = np.append(first[0] - first[nodes], first[children])
        seconds = np.append(second[0] - second[nodes], second[children])
        costs = np.full(len(tree), _NEVER)
        costs[np.intersect1d(owners[firsts > seconds], owners[seconds > firsts])] = 0
        parts = costs[owners] == 0
        np.add.at(costs, owners[parts], np.minimum(firsts, seconds)[parts])
        return costs


def clade_flags(tree: Tree, node: int) -> Flags:
    """By leaf: which lie under the node."""
    flags = np.zeros(len(tree.leaves), np.bool_)
    flags[tree.leaves_before[node] : tree.leaves_before[tree.end[node]]] = True
    return flags


def _cost(inside: Offsets, outside: Offsets) -> Offsets:
    """Of giving each clade to one group, given the weight of both groups in every clade."""
    return np.where((inside > 0) & (outside < outside[0]), inside[0] - inside + outside, _NEVER)
