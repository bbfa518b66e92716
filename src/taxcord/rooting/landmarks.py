"""Name nodes by leaves, in a way that depends on neither the root nor the order of children."""

from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, numbering, where
from taxcord.model.ordering import first_leaves
from taxcord.model.tree import Tree


class Landmarks:
    """An inner node is where the paths between three leaves meet.

    The three are the alphabetically first leaves of three of its sides, and the first such three.
    """

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._names, self._order = tree.leaf_names.tolist(), tree.leaf_names.sorted_order()
        self._places = numbering(self._order, len(self._order))[:-1]

    def keys(self, nodes: Ints) -> Ints:
        """A row for each node: the alphabetical places of its three leaves, or of itself thrice."""
        tree = self._tree
        wanted = np.zeros(len(tree), np.bool_)
        wanted[nodes] = True
        children = where(wanted[tree.parent[1:]]) + 1
        owners = np.concatenate([tree.parent[children], where(wanted)])
        firsts = np.concatenate([self._first_inside[children], self._first_outside(where(wanted))])
        order = np.lexsort((firsts, owners))
        rows = np.searchsorted(owners[order], nodes)[:, None] + np.arange(3)
        keys = firsts[order].take(rows, mode="clip")
        return np.where(tree.is_leaf[nodes, None], self._first_inside[nodes, None], keys)

    def names(self, nodes: Ints, root: int, at_node: bool) -> tuple[tuple[str, ...], ...]:
        """A leaf's name, or three names. With the tree rooted at or just above `root`, the node is
        the common ancestor of the first two."""
        tree, keys = self._tree, self.keys(nodes)
        order = np.lexsort(keys.T[::-1])
        nodes, leaves = nodes[order, None], self._order[keys[order]]
        # The root lies outside a node's clade or, for its ancestors, inside that of the next one.
        path, clades = where(tree.end[: root + 1] > root), np.arange(len(tree))
        clades[path[:-1]] = path[1:]
        clades, leaf_nodes = clades[nodes], tree.leaves[leaves]
        inside = (clades <= leaf_nodes) & (leaf_nodes < tree.end[clades])
        rootward = (inside == (clades != nodes)) & ~(at_node & (nodes == root))
        leaves = np.take_along_axis(leaves, np.argsort(rootward, axis=1, kind="stable"), axis=1)
        names = self._names
        return tuple(
            (names[a],) if a == b else (names[a], names[b], names[c]) for a, b, c in leaves.tolist()
        )

    @cached_property
    def _first_inside(self) -> Ints:
        return first_leaves(self._tree, self._places)

    def _first_outside(self, nodes: Ints) -> Ints:
        padded = np.pad(self._places, 1, constant_values=len(self._places))
        before, after = np.minimum.accumulate(padded), np.minimum.accumulate(padded[::-1])[::-1]
        starts, ends = (
            self._tree.leaves_before[nodes],
            self._tree.leaves_before[self._tree.end[nodes]],
        )
        firsts: Ints = np.minimum(before[starts], after[ends + 1])
        return firsts
