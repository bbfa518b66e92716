"""Find a maximal convex subcoloring of one rank, by any method."""

from dataclasses import replace

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Skeletons
from taxcord.coloring.spans import is_convex, skeletons_are_convex
from taxcord.coloring.weights import whole_weights
from taxcord.cut.answers import Attempt, Settings, Subcoloring, Ties
from taxcord.cut.deadline import Deadline
from taxcord.cut.search import Search
from taxcord.cut.ties.settle import open_ties, settle_ties
from taxcord.cut.workspace import Problem
from taxcord.model.arrays import Flags, Floats
from taxcord.model.taxonomy import without_leaves
from taxcord.model.tree import Tree

PAPER_METHODS = ("recursion", "branch-and-bound")


def solve(
    skeletons: Skeletons,
    settings: Settings,
    weights: Floats | None = None,
    cut_above: Flags | None = None,
    measured: Tree | None = None,
) -> Subcoloring:
    """Among equal cuts, `settings.ties` prefers leaves in `cut_above`, then the most remote.

    Distances are taken in `measured`, by default the tree that is solved.
    """
    tree, colors = skeletons.tree, skeletons.colors
    whole = None if weights is None else whole_weights(weights)
    values = np.ones(len(colors)) if whole is None else whole.values
    nothing = np.zeros(len(colors), np.bool_)
    if skeletons_are_convex(skeletons.layout, settings.reading):
        questions = 0 if settings.method in PAPER_METHODS else None
        attempt = Attempt(nothing, float(values[colors >= 0].sum()), questions)
        ties = Ties(nothing, nothing, nothing) if settings.ties else None
    else:
        above = nothing if cut_above is None else cut_above
        attempt, ties = _search(skeletons, settings, values, above, measured or tree)
        if not is_convex(tree, without_leaves(colors, attempt.cut), settings.reading):
            raise AssertionError("the solver's answer is not convex; please report this input")
    kept = float(values[(colors >= 0) & ~attempt.cut].sum())
    if kept > attempt.upper_bound:
        raise AssertionError("the solver's answer exceeds its bound; please report this input")
    restore = round if whole is None else whole.restore
    return Subcoloring(
        cut=attempt.cut,
        kept=restore(kept),
        upper_bound=restore(attempt.upper_bound),
        optimal=kept == attempt.upper_bound,
        ties=ties,
        questions=attempt.questions,
        integer_programs=attempt.integer_programs,
    )


def _search(
    skeletons: Skeletons, settings: Settings, weights: Floats, cut_above: Flags, measured: Tree
) -> tuple[Attempt, Ties | None]:
    deadline, colors = Deadline(settings.time_limit), skeletons.colors
    by_paper = None
    if settings.method in PAPER_METHODS:
        by_paper = _follow_paper(skeletons, settings, weights, deadline)
        if not settings.ties:
            return by_paper, None
        if weights[(colors >= 0) & ~by_paper.cut].sum() < by_paper.upper_bound:
            return by_paper, _all_undecided(skeletons)

    search = Search(Problem(skeletons.layout, skeletons.weigh(weights), settings.reading), deadline)
    if settings.method == "ilp":
        search.optimize_by_highs()
    else:
        search.optimize(keep_ties=settings.ties)
    if by_paper and not search.is_proven:
        return by_paper, open_ties(search, skeletons)
    upper_bound, ties = (by_paper or search).upper_bound, None
    if settings.ties and search.is_proven:
        ties = settle_ties(search, skeletons, measured, cut_above)
    elif settings.ties:
        ties = open_ties(search, skeletons)
    questions = by_paper.questions if by_paper else None
    cut = np.append(~search.kept_nodes(), False)[skeletons.clump]
    return Attempt(cut, upper_bound, questions, search.integer_programs), ties


def _follow_paper(
    skeletons: Skeletons, settings: Settings, weights: Floats, deadline: Deadline
) -> Attempt:
    """The recursion solves the hard reading. Its cut is valid for the soft one, its bound not."""
    from taxcord.cut.paper.recursion import solve_by_recursion

    reading = settings.reading
    attempt = solve_by_recursion(
        skeletons.tree,
        skeletons.colors,
        weights,
        strong=reading.strong,
        bounded=settings.method == "branch-and-bound",
        deadline=deadline.moment,
    )
    if reading.hard or not has_polytomies(skeletons.tree, reading):
        return attempt
    search = Search(Problem(skeletons.layout, skeletons.weigh(weights), reading), deadline)
    search.optimize(keep_ties=False)
    return replace(attempt, upper_bound=search.upper_bound)


def has_polytomies(tree: Tree, reading: Reading) -> bool:
    """Whether the soft and the hard reading can differ on this tree."""
    most_at_root = 2 if reading.strong else 3
    return bool(tree.child_counts[0] > most_at_root or (tree.child_counts[1:] > 2).any())


def _all_undecided(skeletons: Skeletons) -> Ties:
    nothing = np.zeros(len(skeletons.colors), np.bool_)
    return Ties(nothing, nothing, skeletons.colors >= 0)
