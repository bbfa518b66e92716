"""Questions (c, X), colors in play G(i, X), and legal color allocations Δ(i, c, X)."""

# ruff: noqa: RUF002, RUF003

from collections.abc import Iterator, Mapping
from heapq import heapify, heappop, heappush, merge
from itertools import product

from taxcord.cut.paper.subtrees import Kind, Subtree

NO_COLOR = -1
Colors = frozenset[int]
NOTHING: Colors = frozenset()

# (i, c, X): how much can T(i) keep, if the node above has the color c, and of the cut colors κ(i)
# only those in X may be used? A color c outside X constrains nothing, and is written NO_COLOR.
Question = tuple[int, int, Colors]

# An almost partition (b, π), as the questions (t(i)_j, b, π_j) that it puts to the children.
Allocation = tuple[Question, ...]

# An allocation after its bound ν_i(b, π).
Ranked = tuple[float, Allocation]

# The color b, and whether the left and the right child receive it.
Placement = tuple[int, bool, bool]


def colors_in_play(subtree: Subtree, allowed: Colors) -> Colors:
    """G(i, X): X, and the colors that the children cut but the root edge of T(i) does not."""
    return allowed.union(subtree.enclosed) if subtree.enclosed else allowed


def legal_allocations(
    subtrees: Mapping[int, Subtree], question: Question, strong: bool
) -> Iterator[Ranked]:
    """Δ(i, c, X), in decreasing order of ν_i: step 1 of Algorithm 1.

    ν_i(b, π) is the weight of the leaves whose color π allocates to them, as in the paper, plus
    the subtree's `base`: the most that the children can keep of the colors that they do not cut.
    """
    node, above, allowed = question
    subtree = subtrees[node]
    in_play = colors_in_play(subtree, allowed)
    # An uncolored node need only take a color that joins two children: the "no color" saving.
    node_colors = [above]
    if above == NO_COLOR:
        node_colors += [
            color for color in subtree.shared if color in allowed or color not in subtree.cut
        ]
    if not strong:
        placements = [
            placement
            for color in node_colors
            for placement in _placements(subtrees, subtree, color, color == above)
        ]
        return _almost_partitions(subtrees, subtree, in_play, placements)
    # Strong convexity: a node has no color, or else its whole clade has only that color.
    clades = [_whole_clade(subtrees, subtree, color) for color in node_colors if color != NO_COLOR]
    if above != NO_COLOR:
        return iter(clades)
    partitions = _almost_partitions(subtrees, subtree, in_play, [(NO_COLOR, False, False)])
    if not clades:
        return partitions
    return merge(partitions, sorted(clades, key=_descending), key=_descending)


def _descending(ranked: Ranked) -> float:
    return -ranked[0]


def _whole_clade(subtrees: Mapping[int, Subtree], subtree: Subtree, color: int) -> Ranked:
    holders = [child for child in subtree.children if color in subtrees[child].cut]
    weight = sum(subtrees[child].cut[color] for child in holders)
    return weight, tuple((child, color, frozenset([color])) for child in holders)


def _placements(
    subtrees: Mapping[int, Subtree], subtree: Subtree, color: int, inherited: bool
) -> list[Placement]:
    """The ways to allocate the node's own color b, the only one that both children may get."""
    if color == NO_COLOR:
        return [(NO_COLOR, False, False)]
    if subtree.kind is Kind.FORK and not inherited:
        return [(color, True, True)]
    left, right = (_may_receive(subtrees[child], color) for child in subtree.children)
    return [
        (color, to_left, to_right)
        for to_left, to_right in product(left, right)
        # A(π) must hold b, but within a polytomy another group may see to that.
        if to_left or to_right or subtree.kind is not Kind.FORK
    ]


def _may_receive(child: Subtree, color: int) -> tuple[bool, ...]:
    if color not in child.cut:
        return (False,)
    return (True,) if child.kind is Kind.GROUP else (True, False)


def _almost_partitions(
    subtrees: Mapping[int, Subtree],
    subtree: Subtree,
    in_play: Colors,
    placements: list[Placement],
) -> Iterator[Ranked]:
    """Each placement of b, with each way to give every other color in play to one child.

    There can be too many to sort, so they are made in order. The first gives each color to the
    child where it weighs most; the others move some colors across, each at a known loss.
    """
    left_node, right_node = subtree.children
    left, right = subtrees[left_node], subtrees[right_node]
    heaviest, leftward, moves = _best_partition(left, right, in_play)
    top = subtree.base + sum(heaviest.values())

    # An entry is (-ν, the number of a placement, the last move made, the colors on the left).
    heap = []
    for number, (color, to_left, to_right) in enumerate(placements):
        bound = top - heaviest.get(color, 0)
        bound += (left.cut[color] if to_left else 0) + (right.cut[color] if to_right else 0)
        heap.append((-bound, number, -1, leftward))
    heapify(heap)

    while heap:
        key, number, last, on_left = heappop(heap)
        color, to_left, to_right = placements[number]
        yield (
            -key,
            (
                _question(left_node, color, to_left, on_left),
                _question(right_node, color, to_right, in_play - on_left),
            ),
        )
        # Every set of moves arises once: add the next move, or make it instead of the last.
        following = last + 1
        if following < len(moves) and moves[following][1] == color:
            following += 1
        if following < len(moves):
            loss, moved = moves[following]
            heappush(heap, (key + loss, number, following, on_left ^ {moved}))
            if last >= 0:
                regained, back = moves[last]
                heappush(heap, (key + loss - regained, number, following, on_left ^ {moved, back}))


def _best_partition(
    left: Subtree, right: Subtree, in_play: Colors
) -> tuple[dict[int, float], Colors, list[tuple[float, int]]]:
    """Each color's weight in its better child, those for which that is the left one, and the
    possible moves as (loss, color), cheapest first."""
    heaviest, leftward, moves = {}, [], []
    for color in in_play:
        on_left, on_right = left.alone.get(color, -1), right.alone.get(color, -1)
        heaviest[color] = max(on_left, on_right)
        if on_left >= on_right:
            leftward.append(color)
        if on_left >= 0 and on_right >= 0:
            moves.append((abs(on_left - on_right), color))
    return heaviest, frozenset(leftward), sorted(moves)


def _question(child: int, color: int, receives: bool, others: Colors) -> Question:
    if receives:
        return child, color, others if color in others else others | {color}
    return child, NO_COLOR, others - {color} if color in others else others
