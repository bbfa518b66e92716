"""How firmly the tree holds a piece apart from the one that keeps the name."""

import numpy as np

from taxcord.coloring.standing import branch_supports
from taxcord.model.arrays import Floats, Ints, where
from taxcord.model.tree import Tree
from taxcord.repair.groups import Groups

MOST_COUNTED = 100  # branches on either side; on a ladder, all of them would be quadratic


def scaled_supports(tree: Tree) -> Floats:
    """By node, from 0 to 1, or NaN."""
    supports = branch_supports(tree)
    if supports is None:
        return np.full(len(tree), np.nan)
    top = np.fmax.reduce(supports, initial=0.0)
    scaled: Floats = supports / (1 if top <= 1 else max(top, 100))
    return scaled


def measure_separation(
    tree: Tree, supports: Floats, labels: Ints, tops: Ints, these: Ints, those: Ints
) -> tuple[Ints, Floats]:
    """For pairs of pieces, the clades that hold one, more besides, and nothing of the other.

    Returns their number and their highest support. In (((a,X),Y),(A,Z)) there are three for the
    pieces a and A: (a,X), ((a,X),Y) and (A,Z).
    """
    order = Groups(labels, len(tops)).order
    keys = labels[order].astype(np.int64) << 32 | order
    nodes = tree.parent[tops[np.append(these, those)]]
    others = np.append(those, these).astype(np.int64) << 32
    counts, best = np.zeros(len(nodes), np.int32), np.full(len(nodes), np.nan)
    climbing = where(nodes > 0)
    for _ in range(MOST_COUNTED):
        at, other = nodes[climbing], others[climbing]
        first, last = (keys.searchsorted(other | tree.leaves_before[n]) for n in (at, tree.end[at]))
        climbing, at = climbing[first == last], at[first == last]
        if not len(climbing):
            break
        counts[climbing] += tree.child_counts[at] > 1
        best[climbing] = np.fmax(best[climbing], supports[at])
        nodes[climbing] = tree.parent[at]
    return counts[: len(these)] + counts[len(these) :], np.fmax(*best.reshape(2, -1))


def score(branches: int, support: float | None, tied: bool) -> float:
    """From 0 to 1: each separating branch halves the doubt, and weak support adds to it."""
    confidence = (1 - 0.5 ** max(branches, 1)) * (1 if support is None else support)
    return round(min(confidence, 0.5) if tied else confidence, 4)
