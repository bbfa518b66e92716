"""The question put to a solver, and the forms of its answer."""

from dataclasses import dataclass, field
from typing import Literal

from taxcord.coloring.reading import Reading
from taxcord.model.arrays import Flags

Method = Literal["auto", "recursion", "branch-and-bound", "ilp"]


@dataclass(frozen=True)
class Settings:
    reading: Reading = field(default_factory=Reading)
    method: Method = "auto"
    time_limit: float | None = None  # seconds per rank
    ties: bool = True  # find forced and tied leaves, and choose the most plausible optimum


@dataclass(frozen=True, eq=False)
class Attempt:
    """What one method achieved, with whole-number weights."""

    cut: Flags  # by leaf; the rest is convex
    upper_bound: float  # equals the kept weight when the cut is proven
    questions: int | None = None  # answered by the paper's recursion
    integer_programs: int = 0  # handed to HiGHS


@dataclass(frozen=True, eq=False)
class Ties:
    """By leaf. A leaf with none of these flags is kept in every optimum."""

    forced: Flags  # cut in every optimum
    tied: Flags  # cut in some optimum and kept in another
    undecided: Flags  # the time limit came first
    cut_is_arbitrary: bool = False  # it came before the most plausible optimum was found


@dataclass(frozen=True, eq=False)
class Subcoloring:
    """A convex subcoloring of one rank, and how good it is."""

    cut: Flags  # by leaf
    kept: float  # a number of leaves (an int), or their weight
    upper_bound: float
    optimal: bool
    ties: Ties | None = None
    questions: int | None = None
    integer_programs: int = 0
