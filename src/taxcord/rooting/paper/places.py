"""Where the paper's rule lets the root be: follow the arrows, then spare the taxa."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Ints
from taxcord.model.tree import Tree
from taxcord.rooting.minvar import Variances
from taxcord.rooting.paper.arrows import delicate_roots, induce_arrows
from taxcord.rooting.paper.candidates import candidate_edges
from taxcord.rooting.ranks import rank_sides
from taxcord.rooting.unrooted import unroot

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
    edges = candidate_edges(arrows, lineages[0], dividers)
    nodes = unrooted.source_nodes
    branches, edge_count = edges.take(unrooted.edges), int(np.count_nonzero(edges))
    return Places(nodes[arrows.roots], nodes[delicate], nodes[dividers], branches, edge_count)


def candidate_nodes(places: Places, variances: Variances, at_node: bool) -> Ints:
    """The nodes that may become the root; none if it goes on a branch."""
    if not places.branches.any():
        return places.dividers
    if not at_node:
        return _NO_NODES
    nodes = variances.inner_ends(places.branches)
    roots = nodes[np.isin(nodes, places.roots)]
    return roots if len(roots) else nodes
