"""Find a maximal convex subcoloring of one rank, by any method."""

import threading
import time
from dataclasses import replace

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Skeletons
from taxcord.coloring.spans import is_convex, skeletons_are_convex
from taxcord.cut.answers import Attempt, Settings, Subcoloring, Ties
from taxcord.cut.deadline import Deadline
from taxcord.cut.objective import Objective
from taxcord.cut.search import Search
from taxcord.cut.ties.settle import TieBreaker, open_ties
from taxcord.model.arrays import Flags, Floats
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree

PAPER_METHODS = ("recursion", "branch-and-bound")

# Without a time limit, ties get a fixed amount of work, which is about half a second and more than
# any published tree has needed, and as much again as the proof or some passes over the leaves take.
_TIE_WORK, _TIE_WORK_PER_LEAF = 2e7, 50
# Choosing among the optima gets what is left and some more: enough for n log n steps where all n
# leaves are tied, but little where the ties were too hard even to list.
_CHOICE_WORK, _CHOICE_WORK_PER_LEAF = 4e6, 1500


def solve(
    skeletons: Skeletons,
    settings: Settings,
    weights: Floats | None = None,
    cut_above: Flags | None = None,
    measured: Tree | None = None,
    protected: Flags | None = None,
) -> Subcoloring:
    """Among equal cuts, `settings.ties` prefers leaves in `cut_above`, then the most remote.

    Distances are taken in `measured`, by default the tree that is solved. The `protected` leaves
    are never cut, so unless taxa may split they must be convex (see `protection.py`).
    """
    solver = RankSolver(skeletons, settings, weights, measured, protected)
    solver.choose(np.zeros(len(skeletons.colors), np.bool_) if cut_above is None else cut_above)
    return solver.answer()


class RankSolver:
    """`solve` in steps. Only `choose` depends on other ranks, so the rest can run beside them."""

    def __init__(
        self,
        skeletons: Skeletons,
        settings: Settings,
        weights: Floats | None = None,
        measured: Tree | None = None,
        protected: Flags | None = None,
        *,
        name: str = "solving",
        abandoned: threading.Event | None = None,
    ) -> None:
        self.skeletons, self._settings, self._name = skeletons, settings, name
        self._objective = Objective.of(skeletons, weights, settings.split_cost, protected)
        self._deadline = Deadline(settings.time_limit, abandoned)
        if settings.most_work is not None:
            self._deadline.allow_work(settings.most_work)
        self._ties: Ties | None = None
        self._breaker: TieBreaker | None = None
        if skeletons_are_convex(skeletons.layout, settings.reading):
            self._attempt = self._keep_all()
        else:
            self._attempt = self._search(measured or skeletons.tree)
        self._paused = time.monotonic()

    def choose(self, cut_above: Flags) -> Flags:
        """Settle on one of the smallest cuts, and return it."""
        if self._breaker is not None:
            self._deadline.moment += time.monotonic() - self._paused
            leaves = 0 if self._breaker.ties.undecided.any() else len(cut_above)
            more = _CHOICE_WORK + _CHOICE_WORK_PER_LEAF * leaves
            self._deadline.allow_work(self._deadline.work_left() + more)
            self._ties, self._breaker = self._breaker.choose(cut_above), None
            self._attempt = self._read(self._attempt.upper_bound, self._attempt.questions)
        return self._attempt.cut

    def answer(self) -> Subcoloring:
        """The cut, verified."""
        attempt, objective, colors = self._attempt, self._objective, self.skeletons.colors
        kept = objective.total((colors >= 0) & ~attempt.cut)
        parts, upper_bound = None, attempt.upper_bound
        if attempt.pieces is not None:
            parts = objective.parts(attempt.pieces)
            colors, upper_bound = parts.colors, upper_bound + objective.split_cost * parts.further
        if attempt.cut.any() or (parts and parts.further):
            left = without_leaves(colors, attempt.cut)
            if not is_convex(self.skeletons.tree, left, self._settings.reading):
                raise AssertionError("the solver's answer is not convex; please report this input")
        if kept > upper_bound:
            raise AssertionError("the solver's answer exceeds its bound; please report this input")
        # Where weights were rounded down, the bound must still hold for the true ones.
        lost = objective.whole.shortfall if objective.whole else 0
        return Subcoloring(
            cut=attempt.cut,
            kept=objective.restore(kept) + lost,
            upper_bound=objective.restore(upper_bound) + lost,
            optimal=kept == upper_bound,
            ties=self._ties,
            questions=attempt.questions,
            integer_programs=attempt.integer_programs,
            parts=parts,
        )

    def _keep_all(self) -> Attempt:
        colors, settings = self.skeletons.colors, self._settings
        nothing = np.zeros(len(colors), np.bool_)
        self._ties = Ties(nothing, nothing, nothing) if settings.ties else None
        return Attempt(
            nothing,
            self._objective.total(colors >= 0),
            questions=0 if settings.method in PAPER_METHODS else None,
            pieces=colors + np.int32(1) if self._objective.may_split else None,
        )

    def _search(self, measured: Tree) -> Attempt:
        skeletons, settings, objective = self.skeletons, self._settings, self._objective
        by_paper = None
        if settings.method in PAPER_METHODS:
            by_paper = _follow_paper(objective, settings, self._deadline)
            if not settings.ties:
                return by_paper
            labeled = skeletons.colors >= 0
            if objective.total(labeled & ~by_paper.cut) < by_paper.upper_bound:
                nothing = np.zeros(len(labeled), np.bool_)
                self._ties = Ties(nothing, nothing, labeled)
                return by_paper

        self._solver = search = Search(
            objective.problem(settings.reading), self._deadline, self._name
        )
        if settings.method == "ilp":
            search.optimize_by_highs()
        else:
            search.optimize(keep_ties=settings.ties)
        upper_bound = (
            by_paper.upper_bound if by_paper else objective.without_bonus(search.upper_bound)
        )
        if settings.ties and search.is_proven:
            if settings.time_limit is None:
                passes = _TIE_WORK_PER_LEAF * len(skeletons.colors)
                self._deadline.allow_work(_TIE_WORK + max(self._deadline.work, passes))
            self._breaker = TieBreaker(search, skeletons, measured, self._name)
        elif settings.ties:
            self._ties = open_ties(search, skeletons)
            if by_paper:
                return by_paper
        return self._read(upper_bound, by_paper.questions if by_paper else None)

    def _read(self, upper_bound: float, questions: int | None) -> Attempt:
        search, clump = self._solver, self.skeletons.clump
        cut = np.concatenate((~search.kept_nodes(), [False])).take(clump)
        pieces = None
        if self._objective.may_split:
            pieces = np.append(search.solution(), np.int32(0))[clump]
        return Attempt(cut, upper_bound, questions, search.integer_programs, pieces)


def _follow_paper(objective: Objective, settings: Settings, deadline: Deadline) -> Attempt:
    """The recursion solves the hard reading. Its cut is valid for the soft one, its bound not."""
    from taxcord.cut.paper.recursion import solve_by_recursion

    skeletons, reading = objective.skeletons, settings.reading
    attempt = solve_by_recursion(
        skeletons.tree,
        skeletons.colors,
        objective.weights,
        strong=reading.strong,
        bounded=settings.method == "branch-and-bound",
        deadline=deadline.moment,
    )
    if reading.hard or not has_polytomies(skeletons.tree, reading):
        return attempt
    search = Search(objective.problem(reading), deadline)
    search.optimize(keep_ties=False)
    return replace(attempt, upper_bound=search.upper_bound)


def has_polytomies(tree: Tree, reading: Reading) -> bool:
    """Whether the soft and the hard reading can differ on this tree."""
    most_at_root = 2 if reading.strong else 3
    return bool(tree.child_counts[0] > most_at_root or (tree.child_counts[1:] > 2).any())
