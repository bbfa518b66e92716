"""What the taxonomy and the tree say of the root. Each part is worked out when first asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, Floats
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress, warn
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree
from taxcord.rooting.auto.edges import Edges
from taxcord.rooting.auto.model import score_edges
from taxcord.rooting.paper.places import Places, find_places


def deciding_ranks(dataset: Dataset) -> tuple[Rank, ...]:
    """The highest chosen rank with more than one taxon, and those below it."""
    for level, rank in enumerate(dataset.chosen_ranks):
        if ((rank.colors >= 0) & (rank.colors < rank.colors.max())).any():
            return dataset.chosen_ranks[level:]
    return ()


@dataclass(frozen=True, eq=False)
class Evidence:
    dataset: Dataset
    tree: Tree  # that of the dataset without its one-child nodes
    convexify: bool = True

    @cached_property
    def ranks(self) -> tuple[Rank, ...]:
        return deciding_ranks(self.dataset)

    @cached_property
    def cut(self) -> Flags:
        """By leaf: the fewest whose removal makes the top rank convex, or nearly the fewest."""
        dataset = self.dataset
        if not (self.ranks and self.convexify):
            return np.zeros(len(self.tree.leaves), np.bool_)
        progress(f"solving {self.ranks[0].name}")
        skeletons = build_skeletons(dataset.supported_tree, self.ranks[0].colors)
        found = solve(
            skeletons,
            Settings().as_first_step(len(skeletons.colors)),
            dataset.weights,
            measured=dataset.tree,
            protected=dataset.protected,
        )
        if not found.optimal:
            warn(
                f"{self.ranks[0].name} conflicts with the tree so widely that the search for the"
                " fewest leaves in conflict was cut short; the order of the leaves may bear on the"
                " root, and `taxcord check` shows whether names and rows are out of step"
            )
        return found.cut

    def voters(self, set_aside: Flags) -> Flags:
        """Without a top rank, every leaf that is not set aside."""
        return (self.ranks[0].colors >= 0) & ~set_aside if self.ranks else ~set_aside

    @cached_property
    def places(self) -> Places:
        voters = self.voters(self.cut)
        lineages = [rank.colors[voters] for rank in self.ranks]
        return find_places(self.tree, self.tree.count_below(voters), lineages)

    @cached_property
    def edges(self) -> Edges:
        return Edges.of(self.tree)

    @cached_property
    def scores(self) -> Floats:
        """By node: the log probability, up to a constant, that the root is on its edge."""
        lineages = [rank.colors for rank in self.ranks]
        return score_edges(self.tree, self.edges, lineages, self.cut, self.dataset.threads)
