"""Two savings that keep a polytomy tractable. Children are known by their place among siblings."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from heapq import heappop, heappush


def worthwhile_colors(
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


def chains(colors: Sequence[Collection[int]]) -> Iterator[list[int]]:
    """Split the children into lists that share no color.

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
