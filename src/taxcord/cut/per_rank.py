"""Solve every chosen rank of a dataset."""

import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.coloring.badness import Badness, measure_badness
from taxcord.coloring.conflicts import Conflicts, find_conflicts
from taxcord.coloring.skeletons import Skeletons, build_skeletons
from taxcord.coloring.spans import paint_with_stems, tangled_colors
from taxcord.coloring.weights import whole_weights
from taxcord.cut.answers import Settings, Subcoloring
from taxcord.cut.protection import require_agreement
from taxcord.cut.solve import PAPER_METHODS, RankSolver, has_polytomies
from taxcord.model.arrays import Flags, Ints, look_up
from taxcord.model.dataset import Dataset
from taxcord.model.errors import UsageError
from taxcord.model.messages import counted, progress, warn
from taxcord.model.taxonomy import Rank, without_leaves
from taxcord.model.threads import map_on_threads
from taxcord.model.tree import Tree
from taxcord.model.tree_loops import tally

_WORTH_THREADS = 10_000  # nodes; on smaller trees the time goes to Python, which holds the GIL
_WORTH_KEEPING = 100_000  # nodes; the skeletons of larger trees would raise the peak of memory
_LEAST_ROOM = 20  # pairs between chance and perfect agreement; fewer decide nothing
_LEAST_KAPPA = 0.15  # Shuffled labels are near 0, and even very discordant gene trees above 0.3.


@dataclass(frozen=True, eq=False)
class RankDiscord:
    """What follows from the cut is worked out when first read, since most callers need none."""

    rank: Rank
    tree: Tree  # the one that was solved, with weak branches collapsed
    settings: Settings
    badness: Badness
    subcoloring: Subcoloring
    seconds: float
    _skeletons: Skeletons | None = None

    @property
    def skeletons(self) -> Skeletons:
        """Of the rank on `tree`, before any cut. On a large tree they are built anew each time."""
        return self._skeletons or build_skeletons(self.tree, self.rank.colors)

    @cached_property
    def conflicts(self) -> dict[int, tuple[int, ...]]:
        """For each cut or tied leaf, the colors that it conflicts with, nearest first."""
        return self.conflict_table.by_leaf()

    @property
    def conflict_table(self) -> Conflicts:
        """Not cached, since before Python 3.12 all ranks would then wait for one lock."""
        cut, ties, parts = self.subcoloring.cut, self.subcoloring.ties, self.subcoloring.parts
        tied, taxa = ties.tied if ties else None, parts.taxa if parts else None
        return find_conflicts(self.tree, self.part_colors, cut, tied, self.settings.reading, taxa)

    @property
    def part_colors(self) -> Ints:
        """By leaf: its taxon's color, or one of its own for each further part of a taxon."""
        parts = self.subcoloring.parts
        return parts.colors if parts else self.rank.colors

    def taxa_of(self, part_colors: Ints) -> Ints:
        parts = self.subcoloring.parts
        return look_up(parts.taxa, part_colors) if parts else part_colors

    @cached_property
    def paint(self) -> Ints:
        """By node: the kept taxon that holds it or the branch above it, or UNCOLORED."""
        kept = without_leaves(self.part_colors, self.subcoloring.cut)
        return self.taxa_of(paint_with_stems(self.tree, kept))

    @cached_property
    def convex_colors(self) -> Flags:
        """By color: whether the taxon is convex as it stands, before any cut."""
        convex = np.ones(len(self.rank.taxon_names), np.bool_)
        convex[tangled_colors(self.skeletons.layout, self.settings.reading)] = False
        return convex


@dataclass(frozen=True, eq=False)
class Discord:
    dataset: Dataset
    settings: Settings
    ranks: tuple[RankDiscord, ...]


def find_discord(dataset: Dataset, settings: Settings) -> Discord:
    _check_settings(dataset, settings)
    if is_like_chance(rank.colors for rank in dataset.taxonomy.ranks):
        warn(
            "the tree agrees with the labels no better than chance. The names and the rows of the "
            "taxonomy may be out of step, as after sorting one column alone; or the tree is one "
            "of a gene with many copies"
        )
    discord = solve_ranks(dataset, settings)
    for found in discord.ranks:
        _warn_of_limits(found)
    return discord


def solve_ranks(dataset: Dataset, settings: Settings) -> Discord:
    """`find_discord` without its checks and warnings."""
    tree, ranks = dataset.supported_tree, dataset.chosen_ranks
    threads = dataset.threads if len(tree) >= _WORTH_THREADS else 1
    seconds, abandoned = dict.fromkeys(ranks, 0.0), threading.Event()

    @contextmanager
    def timed(rank: Rank) -> Iterator[None]:
        started = time.perf_counter()
        yield
        seconds[rank] += time.perf_counter() - started

    def start(rank: Rank) -> tuple[Badness, RankSolver]:
        name = f"solving {rank.name} (rank {ranks.index(rank) + 1} of {len(ranks)})"
        progress(name)
        with timed(rank):
            skeletons = build_skeletons(tree, rank.colors)
            inputs = dataset.weights, dataset.tree, dataset.protected
            solver = RankSolver(skeletons, settings, *inputs, name=name, abandoned=abandoned)
            return measure_badness(skeletons, len(rank.taxon_names)), solver

    def finish(rank: Rank) -> RankDiscord:
        badness, solver = solvers.pop(rank)
        with timed(rank):
            subcoloring = solver.answer()
        skeletons = solver.skeletons if len(tree) <= _WORTH_KEEPING else None
        return RankDiscord(rank, tree, settings, badness, subcoloring, seconds[rank], skeletons)

    try:
        # The lowest ranks take longest, so they go first.
        solvers = dict(zip(ranks[::-1], map_on_threads(start, ranks[::-1], threads), strict=True))
    except BaseException:
        abandoned.set()
        raise
    cut_above = np.zeros(len(tree.leaves), np.bool_)
    for number, rank in enumerate(ranks, 1):
        progress(f"choosing among equal cuts at {rank.name} (rank {number} of {len(ranks)})")
        with timed(rank):
            cut_above = cut_above | solvers[rank][1].choose(cut_above)
    return Discord(dataset, settings, tuple(map_on_threads(finish, ranks, threads)))


def is_like_chance(colorings: Iterable[Ints]) -> bool:
    """Cohen's kappa of how often neighboring leaves share a taxon, pooled over the ranks.

    Of n labeled leaves in k taxa, n - k neighbors agree at best. Shuffled, a taxon of m leaves
    gives m (m - 1) / n such pairs on average.
    """
    above_chance = room = most_room = 0.0
    for colors in colorings:
        labeled = colors[colors >= 0].astype(np.int32, copy=False)
        sizes = tally(labeled, int(labeled.max(initial=0)) + 1).astype(np.float64)
        expected = float((sizes * (sizes - 1)).sum()) / max(len(labeled), 1)
        above_chance += np.count_nonzero(labeled[1:] == labeled[:-1]) - expected
        own_room = len(labeled) - np.count_nonzero(sizes) - expected
        room, most_room = room + own_room, max(most_room, own_room)
    return bool(most_room >= _LEAST_ROOM and above_chance < _LEAST_KAPPA * room)


def _check_settings(dataset: Dataset, settings: Settings) -> None:
    reading = settings.reading
    if settings.method in PAPER_METHODS and (settings.split_cost or dataset.protected is not None):
        raise UsageError(f"--method {settings.method} takes neither --split-cost nor --protect")
    if dataset.protected is not None and settings.split_cost is None:
        for rank in dataset.chosen_ranks:
            require_agreement(dataset.supported_tree, rank, dataset.protected, reading)
    could_differ = not reading.hard and has_polytomies(dataset.supported_tree, reading)
    if settings.method in PAPER_METHODS and could_differ:
        warn(
            f"--method {settings.method} treats polytomies as hard, and this tree has some, so the "
            "soft reading may need a smaller cut; pass --polytomies hard, or use --method auto"
        )
    headroom = 1 if dataset.protected is None else 1 + int(dataset.protected.sum())
    if dataset.weights is not None and (whole := whole_weights(dataset.weights, headroom)).rounded:
        warn(f"weights were rounded to multiples of {float(whole.unit):g}, to be summed exactly")


def _warn_of_limits(found: RankDiscord) -> None:
    name, subcoloring, ties = found.rank.name, found.subcoloring, found.subcoloring.ties
    limit, advice = "the time limit", ""
    if found.settings.time_limit is None:
        limit, advice = "the work allowed for ties", "; --time-limit SECONDS (or inf) allows more"
    if not subcoloring.optimal:
        warn(
            f"{name}: the cut is valid but not proven minimal; it keeps "
            f"{subcoloring.kept:,.12g} of at most {subcoloring.upper_bound:,.12g}"
        )
    elif ties and ties.undecided.any():
        leaves = counted(int(ties.undecided.sum()), "leaf", "leaves")
        warn(f"{name}: the cut is minimal, but {limit} left {leaves} undecided{advice}")
    elif ties and ties.cut_is_arbitrary:
        warn(
            f"{name}: the cut is minimal, but {limit} ran out before the most plausible of the "
            f"equal cuts was found{advice}"
        )
