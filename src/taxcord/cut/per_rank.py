"""Solve every chosen rank of a dataset."""

import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.coloring.badness import Badness, measure_badness
from taxcord.coloring.conflicts import find_conflicts
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.coloring.weights import whole_weights
from taxcord.cut.answers import Settings, Subcoloring
from taxcord.cut.solve import PAPER_METHODS, has_polytomies, solve
from taxcord.model.arrays import Flags
from taxcord.model.dataset import Dataset
from taxcord.model.messages import counted, progress, warn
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
        cut, ties = self.subcoloring.cut, self.subcoloring.ties
        tied = ties.tied if ties else None
        return find_conflicts(self.tree, self.rank.colors, cut, tied, self.settings.reading)

    @cached_property
    def convex_colors(self) -> Flags:
        """By color: whether the taxon is convex as it stands, before any cut."""
        convex = np.ones(len(self.rank.taxon_names), np.bool_)
        layout = build_skeletons(self.tree, self.rank.colors).layout
        convex[tangled_colors(layout, self.settings.reading)] = False
        return convex


@dataclass(frozen=True, eq=False)
class Discord:
    dataset: Dataset
    settings: Settings
    ranks: tuple[RankDiscord, ...]


def find_discord(dataset: Dataset, settings: Settings) -> Discord:
    tree = dataset.supported_tree
    _warn_of_settings(dataset, settings)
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
        _warn_of_limits(rank, subcoloring)
        ranks.append(RankDiscord(rank, tree, settings, badness, subcoloring, seconds))
    return Discord(dataset, settings, tuple(ranks))


def _warn_of_settings(dataset: Dataset, settings: Settings) -> None:
    reading = settings.reading
    could_differ = not reading.hard and has_polytomies(dataset.supported_tree, reading)
    if settings.method in PAPER_METHODS and could_differ:
        warn(
            f"--method {settings.method} treats polytomies as hard, and this tree has some, so the "
            "soft reading may need a smaller cut; pass --polytomies hard, or use --method auto"
        )
    if dataset.weights is not None and (whole := whole_weights(dataset.weights)).rounded:
        warn(f"weights were rounded to multiples of {float(whole.unit):g}, to be summed exactly")


def _warn_of_limits(rank: Rank, subcoloring: Subcoloring) -> None:
    if not subcoloring.optimal:
        warn(
            f"{rank.name}: the cut is valid but not proven minimal; it keeps "
            f"{subcoloring.kept:,.12g} of at most {subcoloring.upper_bound:,.12g}"
        )
    elif subcoloring.ties and subcoloring.ties.undecided.any():
        leaves = counted(int(subcoloring.ties.undecided.sum()), "leaf", "leaves")
        warn(f"{rank.name}: the cut is minimal, but the time limit left {leaves} undecided")
    elif subcoloring.ties and subcoloring.ties.cut_is_arbitrary:
        warn(
            f"{rank.name}: the cut is minimal, but the time limit came before the most plausible "
            "of the equal cuts was found"
        )
