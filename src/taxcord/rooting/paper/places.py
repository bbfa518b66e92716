"""Where the paper's rule lets the root be: follow the arrows, then spare the taxa."""

from dataclasses import dataclass

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints
from taxcord.model.tree import Tree
from taxcord.rooting.minvar import Variances
from taxcord.rooting.paper.arrows import Arrows, delicate_roots, induce_arrows
from taxcord.rooting.ranks import rank_sides
from taxcord.rooting.unrooted import Unrooted, unroot

_NO_NODES = np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Places:
    """Where the taxonomy lets the root be."""

    roots: Ints
    delicate_roots: Ints
    dividers: Ints  # the delicate roots, if they have a single taxon on each side
    branches: Flags  # by node
    edge_count: int  # a path counts as one edge if no voter branches off it


def find_places(tree: Tree, counts: Ints, lineages: list[Ints]) -> Places:
    """`lineages` holds, by rank, the colors of the leaves that `counts` counts."""
    if not lineages:
        edge_count = len(tree) - 1 - int(tree.child_counts[0] == 2)
        return Places(_NO_NODES, _NO_NODES, _NO_NODES, np.ones(len(tree), np.bool_), edge_count)
    unrooted = unroot(tree, counts)
    ranks = rank_sides(unrooted, lineages)
    arrows, delicate = induce_arrows(unrooted, ranks), delicate_roots(unrooted, ranks)
    dividers = delicate[ranks.subranks[delicate] < len(lineages)]
    edges = _candidate_edges(arrows, lineages[0], dividers)
    nodes = unrooted.source_nodes
    branches, edge_count = edges.take(unrooted.edges), int(np.count_nonzero(edges))
    return Places(nodes[arrows.roots], nodes[delicate], nodes[dividers], branches, edge_count)


def _candidate_edges(arrows: Arrows, colors: Ints, dividers: Ints) -> Flags:
    """The edges along which a root points; those that no taxon spans, if there are any.

    `dividers` are the delicate roots with a single taxon on each side. Arrows point to the most
    varied side, and so away from a small outgroup. Rather than split a taxon at a divider, take
    the unspanned edges there; if it has none, no edge is returned, and the divider is the root.
    """
    tree = arrows.tree
    edges, free = arrows.root_edges(), _unspanned(tree, colors)
    if (edges & free).any():
        return edges & free
    if not len(dividers):
        return edges
    divides = np.zeros(len(tree), np.bool_)
    divides[dividers] = True
    return free & (divides | divides.take(tree.parent))


def _unspanned(tree: Unrooted, colors: Ints) -> Flags:
    """The edges that have no color on both sides."""
    places = np.arange(len(colors), dtype=np.int32)
    free = np.ones(len(tree), np.bool_)
    starts, ends = tree.slices
    # No color below an edge may begin before its slice or, with signs turned, end after it.
    for signed, limits in ((places, starts), (-places, 1 - ends)):
        extremes = np.full(colors.max() + 1, len(colors), np.int32)
        np.minimum.at(extremes, colors, signed)
        reach = np.full(len(tree), len(colors), np.int32)
        reach[tree.is_leaf] = extremes.take(colors)
        tree_loops.least_up(tree.parent, reach)
        free &= reach >= limits
    free[0] = False
    return free


def candidate_nodes(places: Places, variances: Variances, at_node: bool) -> Ints:
    """The nodes that may become the root; none if it goes on a branch."""
    if not places.branches.any():
        return places.dividers
    if not at_node:
        return _NO_NODES
    nodes = variances.inner_ends(places.branches)
    roots = nodes[np.isin(nodes, places.roots)]
    return roots if len(roots) else nodes
