"""Theorem 1, and Algorithm 1, which is the same recursion with an early stop.

Both give every node at most one color, and so solve the hard reading of polytomies.
"""

from collections.abc import Iterator

import numpy as np

from taxcord.cut.answers import Attempt
from taxcord.cut.paper.allocations import (
    NO_COLOR,
    NOTHING,
    Allocation,
    Colors,
    Question,
    legal_allocations,
)
from taxcord.cut.paper.budget import Budget, Exhausted, collector_paused
from taxcord.cut.paper.reduction import ReducedTree, reduce_tree
from taxcord.cut.paper.subtrees import Subtrees
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.messages import counted, warn
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree


@collector_paused()
def solve_by_recursion(
    tree: Tree, colors: Ints, weights: Floats, *, strong: bool, bounded: bool, deadline: float
) -> Attempt:
    """The lightest cut, or a valid cut and bound if time or memory runs out first.

    `weights` are whole numbers by leaf, and `deadline` is a value of `time.monotonic`.
    """
    if (colors == UNCOLORED).all():
        return Attempt(np.zeros(len(colors), np.bool_), 0.0, questions=0)
    reduced = reduce_tree(tree, colors, weights)
    recursion = Recursion(reduced, strong, bounded, Budget(deadline))
    try:
        recursion.run()
    except Exhausted as limit:
        warn(
            f"{'branch and bound' if bounded else 'the recursion'} gave up at {limit}, after"
            f" {counted(len(recursion.answers), 'question')}. Its cost is exponential in beta;"
            " that of --method auto is not."
        )
    cut = recursion.cut_so_far()
    upper_bound = float(reduced.weights[0] - reduced.weights[cut].sum())
    if not recursion.solved[0]:
        cut = _cut_greedily(reduced, cut, strong)
    return Attempt(reduced.expand(cut), upper_bound, questions=len(recursion.answers))


class Recursion:
    def __init__(self, reduced: ReducedTree, strong: bool, bounded: bool, budget: Budget) -> None:
        self.answers: dict[Question, tuple[float, Allocation]] = {}  # ω_i and φ_i, inner nodes only
        self.solved = np.zeros(len(reduced.tree), np.bool_)  # (NO_COLOR, ∅) is answered
        self._color_sets: dict[Colors, Colors] = {}
        self._tree = reduced.tree
        self._subtrees = Subtrees(reduced, strong, budget)
        self._strong = strong
        self._bounded = bounded
        self._budget = budget

    def run(self) -> None:
        """Answer (NO_COLOR, ∅) at the root.

        The full recursion comes to ask that of every node. Asking the small clades first changes
        no answer, and has theirs ready for the bound and for a run that is cut short.
        """
        sizes = self._tree.end - np.arange(len(self._tree))
        for node in np.argsort(sizes, kind="stable").tolist():
            for part in self._subtrees.add(node):
                subtree = self._subtrees.at[part]
                for child in subtree.children:
                    subtree.base += self._size((child, NO_COLOR, NOTHING)) or 0
                if subtree.children:
                    self._ask((part, NO_COLOR, NOTHING))
            self.solved[node] = True

    def _ask(self, question: Question) -> None:
        """Recur on a stack of our own, since a tree can be far deeper than Python's."""
        stack = [self._answer(question)]
        while stack:
            needed = next(stack[-1], None)
            if needed is None:
                stack.pop()
            else:
                stack.append(self._answer(needed))

    def _answer(self, question: Question) -> Iterator[Question]:
        """Find ω_i(c, X) and φ_i(c, X). Yields each question that must be answered first."""
        workspace = len(question[2]) + len(self._subtrees.at[question[0]].shared)
        self._budget.open_question(workspace)
        best: tuple[float, Allocation] = (-1, ())
        for bound, allocation in legal_allocations(self._subtrees.at, question, self._strong):
            if self._bounded and best[0] >= bound:
                break
            self._budget.check_time()
            total = 0.0  # ω̃_i(b, π)
            for child_question in allocation:
                while (size := self._size(child_question)) is None:
                    yield child_question
                total += size
            if total > best[0]:
                best = total, allocation
        self.answers[self._compact(question)] = best[0], tuple(map(self._compact, best[1]))
        self._budget.close_question(workspace)

    def _compact(self, question: Question) -> Question:
        """The same question with the one stored copy of its X, which is most of its memory."""
        node, above, allowed = question
        if allowed not in self._color_sets:
            self._budget.store(len(allowed))
        return node, above, self._color_sets.setdefault(allowed, allowed)

    def _size(self, question: Question) -> float | None:
        """ω_i(c, X), if it is known."""
        answer = self.answers.get(question)
        if answer is not None:
            return answer[0]
        node = question[0]
        if not self._subtrees.at[node].children:
            return self._subtrees.weights[node] if self._keeps(question) else 0
        return None

    def _keeps(self, question: Question) -> bool:
        """A leaf stays if its color is allocated to it, or occurs nowhere else."""
        leaf, _, allowed = question
        return bool(allowed) or not self._subtrees.at[leaf].cut

    def cut_so_far(self) -> Flags:
        """By node, the least that the solved clades must lose of the colors that they enclose.

        Once the root is solved, that is the answer.
        """
        tree, cut = self._tree, np.zeros(len(self._tree), np.bool_)
        outermost = self.solved & np.append(True, ~self.solved[tree.parent[1:]])
        for top in np.flatnonzero(outermost & ~tree.is_leaf).tolist():
            kept, undecided = set(self._kept_leaves(top)), self._subtrees.at[top].cut
            for node in range(top, tree.end[top]):
                color = self._subtrees.colors[node]
                cut[node] = color != UNCOLORED and color not in undecided and node not in kept
        return cut

    def _kept_leaves(self, top: int) -> Iterator[int]:
        """Follow φ down: the implicit subcoloring, made explicit."""
        questions = [(top, NO_COLOR, NOTHING)]
        while questions:
            question = questions.pop()
            if question in self.answers:
                questions += self.answers[question][1]
            elif self._keeps(question):
                yield question[0]


def _cut_greedily(reduced: ReducedTree, cut: Flags, strong: bool) -> Flags:
    """A valid cut in linear time, for a recursion that has given up.

    Extends `cut`, by node: split the tree into one-color pieces, and keep each color's best.
    """
    tree = reduced.tree
    colors, weights = _grow_pieces(reduced, cut, strong)
    starts = np.append(True, colors[1:] != colors[tree.parent[1:]])
    tops = np.flatnonzero(starts & (colors != UNCOLORED))
    heaviest_first = tops[np.argsort(-np.array(weights)[tops], kind="stable")]
    _, best = np.unique(colors[heaviest_first], return_index=True)
    kept = np.where(starts, 0, -1).astype(np.int32)
    kept[heaviest_first[best]] = 1
    tree_loops.inherit(tree.parent, kept)
    return np.where(kept == 1, cut, tree.is_leaf)


def _grow_pieces(reduced: ReducedTree, cut: Flags, strong: bool) -> tuple[Ints, list[float]]:
    """Give each node the color of the heaviest unfinished piece below it, and that weight."""
    parent: list[int] = reduced.tree.parent.tolist()
    leaf_colors = np.where(cut, UNCOLORED, reduced.colors)
    totals = np.bincount(leaf_colors + 1, reduced.weights)[1:].tolist()
    colors: list[int] = leaf_colors.tolist()
    weights: list[float] = reduced.weights.tolist()
    rising: dict[int, dict[int, float]] = {}  # by node: the weight of each color from its children
    for node in reversed(range(len(parent))):
        pieces = rising.pop(node, None)
        if pieces:
            if strong and len(pieces) > 1:
                pieces = {UNCOLORED: 0}  # which rises too, as every clade above is mixed
            colors[node] = max(pieces, key=pieces.__getitem__)
            weights[node] = pieces[colors[node]]
        elif colors[node] == UNCOLORED:
            continue
        color = colors[node]
        if strong or weights[node] < totals[color]:
            above = rising.setdefault(parent[node], {})
            above[color] = above.get(color, 0) + weights[node]
    return np.array(colors, np.int32), weights
