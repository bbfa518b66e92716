"""Root a tree by its taxonomy: cut the strays, follow the arrows, choose a point, reroot."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.drafts import drop_one_child_nodes
from taxcord.model.errors import InputError
from taxcord.model.messages import progress
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree
from taxcord.rooting.arrows import delicate_roots, induce_arrows
from taxcord.rooting.candidates import candidate_edges
from taxcord.rooting.landmarks import Landmarks
from taxcord.rooting.minvar import Variances
from taxcord.rooting.ranks import rank_sides
from taxcord.rooting.reroot import root_at_node, root_on_branch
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


@dataclass(frozen=True, eq=False)
class Rooting:
    dataset: Dataset
    rank: Rank | None  # None if no rank has two taxa
    cut: Flags  # by leaf of the input
    voters: Flags  # by leaf of the input: those that placed the root
    source: Tree  # the input without its one-child nodes, to which `places` and `node` refer
    places: Places
    node: int  # the root is at this node, or on the branch above it
    at_node: bool
    tree: Tree

    def taxa_by_side(self) -> tuple[tuple[str, ...], ...]:
        """The taxa of the voters under each child of the root that has any, sorted."""
        if self.rank is None:
            return ()
        source, node = self.source, self.node
        tops = where(source.parent == node) if self.at_node else [node]
        limits = source.leaves_before[np.append(tops, source.end[node])]
        sides = np.repeat(np.arange(len(limits) + 1), np.diff([0, *limits, len(self.voters)]))
        width = len(self.rank.taxon_names)
        # The leaves before the node's clade and those after it are on one side.
        pairs = (sides % len(limits) * width + self.rank.colors)[self.voters]
        pairs = np.array(sorted(set(pairs[np.append(True, pairs[1:] != pairs[:-1])].tolist())))
        names = self.rank.taxon_names.take(pairs % width).tolist()
        starts = [0, *where(np.diff(pairs // width) > 0) + 1, len(names)]
        return tuple(sorted(tuple(sorted(names[start:end])) for start, end in pairwise(starts)))

    def name_by_leaves(self, nodes: Ints) -> tuple[tuple[str, ...], ...]:
        return self._landmarks.names(nodes, self.node, self.at_node)

    @cached_property
    def _landmarks(self) -> Landmarks:
        return Landmarks(self.source)


def find_rooting(
    dataset: Dataset, *, convexify: bool = True, at_node: bool = False, node_labels: bool = False
) -> Rooting:
    if len(dataset.tree.leaves) < 2:
        raise InputError("a tree with one leaf has no branch to root on", dataset.name)
    tree = drop_one_child_nodes(dataset.tree, node_labels=node_labels)
    ranks = deciding_ranks(dataset)
    cut = np.zeros(len(tree.leaves), np.bool_)
    if ranks and convexify:
        progress(f"solving {ranks[0].name}")
        skeletons = build_skeletons(dataset.supported_tree, ranks[0].colors)
        cut = solve(skeletons, Settings(), dataset.weights, measured=dataset.tree).cut
    progress("rooting")
    voters = (ranks[0].colors >= 0) & ~cut if ranks else ~cut
    counts = tree.count_below(voters)
    if ranks:
        places = find_places(tree, counts, [rank.colors[voters] for rank in ranks])
    else:
        edge_count = len(tree) - 1 - int(tree.child_counts[0] == 2)
        places = Places(_NO_NODES, _NO_NODES, _NO_NODES, np.ones(len(tree), np.bool_), edge_count)
    variances = Variances(tree, counts)
    nodes = _candidate_nodes(places, variances, at_node)
    if len(nodes):
        node = variances.best_node(nodes)
        rooted = root_at_node(tree, node, node_labels=node_labels)
    else:
        point = variances.best_point(places.branches)
        node, rooted = point.node, root_on_branch(tree, point, node_labels=node_labels)
    rank = ranks[0] if ranks else None
    return Rooting(dataset, rank, cut, voters, tree, places, node, len(nodes) > 0, rooted)


def deciding_ranks(dataset: Dataset) -> tuple[Rank, ...]:
    """The highest chosen rank with more than one taxon, and those below it."""
    for level, rank in enumerate(dataset.chosen_ranks):
        if ((rank.colors >= 0) & (rank.colors < rank.colors.max())).any():
            return dataset.chosen_ranks[level:]
    return ()


def find_places(tree: Tree, counts: Ints, lineages: list[Ints]) -> Places:
    """`lineages` holds, by rank, the colors of the leaves that `counts` counts."""
    unrooted = unroot(tree, counts)
    ranks = rank_sides(unrooted, lineages)
    arrows, delicate = induce_arrows(unrooted, ranks), delicate_roots(unrooted, ranks)
    dividers = delicate[ranks.subranks[delicate] < len(lineages)]
    edges = candidate_edges(arrows, lineages[0], dividers)
    nodes = unrooted.source_nodes
    branches, edge_count = edges.take(unrooted.edges), int(np.count_nonzero(edges))
    return Places(nodes[arrows.roots], nodes[delicate], nodes[dividers], branches, edge_count)


def _candidate_nodes(places: Places, variances: Variances, at_node: bool) -> Ints:
    """The nodes that may become the root; none if it goes on a branch."""
    if not places.branches.any():
        return places.dividers
    if not at_node:
        return _NO_NODES
    nodes = variances.inner_ends(places.branches)
    roots = nodes[np.isin(nodes, places.roots)]
    return roots if len(roots) else nodes
