"""The question put to a solver, and the forms of its answer."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import sort_by
from taxcord.model.arrays import Flags, Ints

Method = Literal["auto", "recursion", "branch-and-bound", "ilp"]
# About a second for a rank that is hard, and enough for all passes over a large one that is easy.
_STEP_WORK, _STEP_WORK_PER_LEAF = 5e7, 100


@dataclass(frozen=True)
class Settings:
    reading: Reading = field(default_factory=Reading)
    method: Method = "auto"
    time_limit: float | None = None  # seconds per rank
    ties: bool = True  # find forced and tied leaves, and choose the most plausible optimum
    split_cost: float | None = None  # of each further part of a taxon; None allows none
    most_work: float | None = None  # per rank, for a quick look that need not be proven

    def as_first_step(self, leaves: int) -> "Settings":
        """For a cut that only prepares the real answer, and so must not take unbounded time."""
        return replace(self, most_work=_STEP_WORK + _STEP_WORK_PER_LEAF * leaves)


@dataclass(frozen=True, eq=False)
class Attempt:
    """What one method achieved, with whole-number weights."""

    cut: Flags  # by leaf; the rest is convex
    upper_bound: float  # equals the kept weight when the cut is proven
    questions: int | None = None  # answered by the paper's recursion
    integer_programs: int = 0  # handed to HiGHS
    pieces: Ints | None = None  # by leaf, where taxa may split: a label, or 0 if it is not kept


@dataclass(frozen=True, eq=False)
class Ties:
    """By leaf. A leaf with none of these flags is kept in every optimum."""

    forced: Flags  # cut in every optimum
    tied: Flags  # cut in some optimum and kept in another
    undecided: Flags  # the time limit or the budget of work came first
    cut_is_arbitrary: bool = False  # that came before the most plausible optimum was found


@dataclass(frozen=True, eq=False)
class Parts:
    """The taxa of a rank, split. The heaviest part of each keeps its color, as do its cut leaves.

    The further parts get new colors from `first_further` on, by taxon and then heaviest first.
    """

    colors: Ints  # by leaf
    taxa: Ints  # by color of a part: the color of its taxon
    first_further: int
    cost: float  # the weight that is cut, and the cost of the further parts

    @property
    def further(self) -> int:
        return len(self.taxa) - self.first_further

    @property
    def further_leaves(self) -> tuple[Ints, Ints]:
        """The leaves of the further parts, part by part, and where each part starts among them."""
        return sort_by(self.colors - np.int32(self.first_further), self.further)


@dataclass(frozen=True, eq=False)
class Subcoloring:
    """A convex subcoloring of one rank, and how good it is."""

    cut: Flags  # by leaf
    kept: float  # a number of leaves (an int), or their weight
    upper_bound: float  # on `kept`; with splits, for as many further parts as there are here
    optimal: bool
    ties: Ties | None = None
    questions: int | None = None
    integer_programs: int = 0
    parts: Parts | None = None  # if taxa may split; then it is `parts.colors` that is convex
