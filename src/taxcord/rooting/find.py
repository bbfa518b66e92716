"""Root a tree: choose a place by one of the methods, and turn the tree."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.drafts import drop_one_child_nodes
from taxcord.model.errors import InputError
from taxcord.model.messages import progress
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree
from taxcord.rooting.choice import Choice, choose_by_guide, choose_by_model, choose_by_paper
from taxcord.rooting.evidence import Evidence
from taxcord.rooting.guided.split import Guide, clade_flags
from taxcord.rooting.landmarks import Landmarks
from taxcord.rooting.minvar import Point
from taxcord.rooting.reroot import reroot
from taxcord.rooting.sides import Side, SideNamer

Method = Literal["auto", "paper"]


@dataclass(frozen=True, eq=False)
class Rooting:
    evidence: Evidence
    method: Method | Guide
    choice: Choice
    tree: Tree  # rooted

    @property
    def source(self) -> Tree:
        """The input without its one-child nodes, to which the numbers of nodes refer."""
        return self.evidence.tree

    @property
    def rank(self) -> Rank | None:
        """The top rank, if there is one."""
        return next(iter(self.evidence.ranks), None)

    @property
    def node(self) -> int:
        """The root is at this node, or on the branch above it."""
        place = self.choice.place
        return place.node if isinstance(place, Point) else place

    @property
    def at_node(self) -> bool:
        return not isinstance(self.choice.place, Point)

    @cached_property
    def voters(self) -> Flags:
        return self.evidence.voters(self.choice.set_aside)

    @cached_property
    def taxa_by_side(self) -> tuple[tuple[str, ...], ...]:
        """The taxa of the voters under each child of the root, sorted.

        A child without voters is left out at a node, and has no taxa on an edge.
        """
        voters = self.voters
        if self.rank is None or not voters.any():
            return ()
        source, node = self.source, self.node
        tops = where(source.parent == node) if self.at_node else [node]
        limits = source.leaves_before[np.append(tops, source.end[node])]
        sides = np.repeat(np.arange(len(limits) + 1), np.diff([0, *limits, len(voters)]))
        width = len(self.rank.taxon_names)
        # The leaves before the node's clade and those after it are on one side.
        pairs = (sides % len(limits) * width + self.rank.colors)[voters]
        pairs = np.array(sorted(set(pairs[np.append(True, pairs[1:] != pairs[:-1])].tolist())))
        names = self.rank.taxon_names.take(pairs % width).tolist()
        starts = [0, *where(np.diff(pairs // width) > 0) + 1, len(names)]
        taxa = sorted(tuple(sorted(names[start:end])) for start, end in pairwise(starts))
        return ((), *taxa) if len(taxa) == 1 and not self.at_node else tuple(taxa)

    def sides_of(self, edge: int) -> tuple[Side, Side]:
        return self.namer.both(clade_flags(self.source, edge))

    def leaves_beyond(self, edge: int) -> tuple[str, ...]:
        """A leaf, or two whose common ancestor in the rooted tree is the node under this edge."""
        source = self.source
        first, last = source.leaves_before[edge], source.leaves_before[source.end[edge]] - 1
        if edge <= self.node < source.end[edge] and (self.at_node or edge != self.node):
            first, last = (last + 1) % len(source.leaves), first - 1
        return tuple(sorted({source.leaf_names[first], source.leaf_names[last]}))

    @cached_property
    def namer(self) -> SideNamer:
        return SideNamer(self.source.leaf_names, self.evidence.ranks, self.choice.set_aside)

    def name_by_leaves(self, nodes: Ints) -> tuple[tuple[str, ...], ...]:
        return self._landmarks.names(nodes, self.node, self.at_node)

    @cached_property
    def _landmarks(self) -> Landmarks:
        return Landmarks(self.source)


def find_rooting(
    dataset: Dataset,
    method: Method | Guide = "auto",
    *,
    convexify: bool = True,
    at_node: bool = False,
    node_labels: bool = False,
) -> Rooting:
    refuse_single_leaf(dataset)
    tree = drop_one_child_nodes(dataset.tree, node_labels=node_labels)
    evidence = Evidence(dataset, tree, convexify)
    if isinstance(method, Guide):
        choice = choose_by_guide(evidence, method, at_node)
    else:
        choice = (choose_by_paper if method == "paper" else choose_by_model)(evidence, at_node)
    progress("rooting")
    return Rooting(evidence, method, choice, reroot(tree, choice.place, node_labels=node_labels))


def refuse_single_leaf(dataset: Dataset) -> None:
    if len(dataset.tree.leaves) < 2:
        raise InputError("a tree with one leaf has no branch to root on", dataset.name)
