"""Solve every chosen rank of a dataset."""

import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.convexity.answers import Settings, Subcoloring
from taxcord.convexity.badness import Badness, measure_badness
from taxcord.convexity.conflicts import find_conflicts
from taxcord.convexity.skeletons import build_skeletons
from taxcord.convexity.solve import solve
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree


@dataclass(frozen=True, eq=False)
class RankDiscord:
    rank: Rank
    tree: Tree  # the one that was solved, with weak branches collapsed
    settings: Settings
    badness: Badness
    subcoloring: Subcoloring
    seconds: float

    @cached_property
    def conflicts(self) -> dict[int, tuple[int, ...]]:
        """For each cut or tied leaf, the colors that it conflicts with, nearest first."""
        return find_conflicts(self.tree, self.rank.colors, self.subcoloring, self.settings.reading)


@dataclass(frozen=True, eq=False)
class Discord:
    dataset: Dataset
    settings: Settings
    ranks: tuple[RankDiscord, ...]


def find_discord(dataset: Dataset, settings: Settings) -> Discord:
    tree = dataset.supported_tree
    cut_above = np.zeros(len(tree.leaves), np.bool_)
    ranks = []
    for number, rank in enumerate(dataset.chosen_ranks, 1):
        progress(f"solving {rank.name} (rank {number} of {len(dataset.chosen_ranks)})")
        started = time.perf_counter()
        skeletons = build_skeletons(tree, rank.colors)
        badness = measure_badness(skeletons, len(rank.taxon_names))
        subcoloring = solve(skeletons, settings, dataset.weights, cut_above, dataset.tree)
        cut_above = cut_above | subcoloring.cut
        seconds = time.perf_counter() - started
        ranks.append(RankDiscord(rank, tree, settings, badness, subcoloring, seconds))
    return Discord(dataset, settings, tuple(ranks))
