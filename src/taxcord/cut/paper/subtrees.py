"""What the recursion knows of each subtree T(i): its children t(i) and its cut colors κ(i).

Every inner subtree here has two children. The paper tries every allocation among the d children
of a polytomy, which is exponential in d. We join those children two at a time into *groups*: nodes
that have no color of their own, and only hand on their part of the polytomy's allocation.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial, reduce
from heapq import heappop, heappush

from taxcord.cut.paper.budget import Budget
from taxcord.cut.paper.reduction import ReducedTree

Weights = dict[int, float]  # by color


class Kind(Enum):
    LEAF = auto()
    FORK = auto()
    POLYTOMY = auto()
    GROUP = auto()


@dataclass(slots=True, eq=False)
class Subtree:
    kind: Kind
    children: tuple[int, ...]
    # The keys are κ(i), and a value is the weight of that color's leaves in T(i). A group has the
    # cut colors of all its members.
    cut: Weights
    # The colors that the node above may allocate here besides its own, and the most that each can
    # then keep. This is `cut`, except within a polytomy, where such a color must choose one child.
    alone: Weights
    # What a cut color can keep here whatever the other colors do.
    sure: Weights
    # The colors that are in play here whatever X is, because they concern nothing above.
    enclosed: tuple[int, ...] = ()
    # The colors that two or more children cut.
    shared: tuple[int, ...] = ()
    # The most that the children can keep if nothing is allocated to them. Set by the recursion.
    base: float = 0


class Subtrees:
    """Numbered as in the reduced tree, with the groups after those."""

    def __init__(self, reduced: ReducedTree, strong: bool, budget: Budget) -> None:
        self.at: dict[int, Subtree] = {}
        self.colors: list[int] = reduced.colors.tolist()
        self.weights: list[float] = reduced.weights.tolist()
        self._tree = reduced.tree
        self._strong = strong
        self._budget = budget
        self._next_group = len(reduced.tree)
        leaves = reduced.tree.leaves.tolist()
        self._first_leaf = {self.colors[leaf]: leaf for leaf in reversed(leaves)}
        self._last_leaf = {self.colors[leaf]: leaf for leaf in leaves}

    def add(self, node: int) -> Iterator[int]:
        """Describe a node whose children are known. Yields its groups, if any, and then itself."""
        children = tuple(self._tree.children(node))
        if not children:
            cut = self._cut_at(node, {self.colors[node]: self.weights[node]})
            self._store(node, Subtree(Kind.LEAF, (), cut, cut, cut))
            yield node
            return
        below = [self.at[child] for child in children]
        counts = Counter(color for child in below for color in child.cut)
        shared = tuple(color for color, count in counts.items() if count > 1)
        cut = self._cut_at(node, _summed(child.cut for child in below))
        sure = _largest(child.sure for child in below)
        # Under strong convexity a shared color may claim the whole clade.
        sure = {
            color: sure[color] if not self._strong or shared in ((), (color,)) else 0
            for color in cut
        }
        if sure == cut:
            sure = cut  # one object less
        kind = Kind.FORK
        if len(children) > 2:
            groups_start = self._next_group
            kind, children = Kind.POLYTOMY, self._halve(children, cut)
            yield from range(groups_start, self._next_group)
        offered = _largest(self.at[child].alone for child in children)
        enclosed = tuple(color for color in offered if color not in cut)
        self._store(node, Subtree(kind, children, cut, cut, sure, enclosed, shared))
        yield node

    def _cut_at(self, node: int, weights: Weights) -> Weights:
        """Those of the colors in a clade that also have a leaf outside it."""
        end = int(self._tree.end[node])
        return {
            color: weight
            for color, weight in weights.items()
            if self._first_leaf[color] < node or self._last_leaf[color] >= end
        }

    def _halve(self, children: tuple[int, ...], cut: Weights) -> tuple[int, ...]:
        """Join the children of a polytomy into groups until two are left."""
        below = [self.at[child] for child in children]
        offers = _worthwhile_colors([child.cut for child in below], [child.sure for child in below])
        # Each color's takers: the parts not yet joined that may receive it, and the tree above.
        takers = Counter(list(cut))
        for child, offer in zip(below, offers, strict=True):
            child.alone = offer
            takers.update(offer.keys())
        join = partial(self._group, takers)
        # One child at a time along a chain keeps the choices per question few. Chains are
        # independent, so they are paired level by level, which keeps the groups shallow.
        rows = [[children[place] for place in chain] for chain in _chains(offers)]
        if len(rows) == 1:
            rows.append([rows[0].pop()])
        parts = [reduce(join, row) for row in rows]
        while len(parts) > 2:
            parts = [reduce(join, parts[at : at + 2]) for at in range(0, len(parts), 2)]
        return tuple(parts)

    def _group(self, takers: Counter[int], *children: int) -> int:
        left, right = (self.at[child] for child in children)
        takers.subtract(left.alone.keys() & right.alone.keys())
        offered = _largest([left.alone, right.alone])
        alone = {color: weight for color, weight in offered.items() if takers[color] > 1}
        enclosed = tuple(color for color in offered if color not in alone)
        cut = _summed([left.cut, right.cut])
        self._store(self._next_group, Subtree(Kind.GROUP, children, cut, alone, {}, enclosed))
        self._next_group += 1
        return self._next_group - 1

    def _store(self, node: int, subtree: Subtree) -> None:
        self._budget.store(len(subtree.cut))
        self.at[node] = subtree


def _worthwhile_colors(
    weights: Sequence[Mapping[int, float]], sure: Sequence[Mapping[int, float]]
) -> list[dict[int, float]]:
    """For each child, the colors worth allocating to it alone, with their weights there.

    A color that must choose one child never gains from one that holds no more than the color is
    sure to keep in another.
    """
    safest: dict[int, int] = {}
    for child, amounts in enumerate(sure):
        for color, amount in amounts.items():
            if color not in safest or amount > sure[safest[color]][color]:
                safest[color] = child
    return [
        {
            color: weight
            for color, weight in amounts.items()
            if child == safest[color] or weight > sure[safest[color]][color]
        }
        for child, amounts in enumerate(weights)
    ]


def _chains(colors: Sequence[Collection[int]]) -> Iterator[list[int]]:
    """Split the children, known by their places among siblings, into lists that share no color.

    The cost of a list is exponential in the colors that straddle one point of it, so each list
    goes on with the rarest color that it has begun and not finished.
    """
    holders = defaultdict(list)
    for child, own in enumerate(colors):
        for color in own:
            holders[color].append(child)
    placed = set()
    for first in range(len(colors)):
        chain, waiting = [], [(0, 0, first)]
        while waiting:
            *_, child = heappop(waiting)
            if child in placed:
                continue
            placed.add(child)
            chain.append(child)
            for color in colors[child]:
                others = holders.pop(color, [])
                for other in others:
                    heappush(waiting, (len(others), color, other))
        if chain:
            yield chain


def _summed(parts: Iterable[Weights]) -> Weights:
    total: Weights = {}
    for part in parts:
        for color, weight in part.items():
            total[color] = total.get(color, 0) + weight
    return total


def _largest(parts: Iterable[Weights]) -> Weights:
    largest: Weights = {}
    for part in parts:
        for color, weight in part.items():
            largest[color] = max(largest.get(color, 0), weight)
    return largest
