"""Which names fit beside a tree that has too many leaves to name, and where they go."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from taxcord.model.arrays import Floats, Indices, Ints
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree
from taxcord.write.scene import Layer, Status
from taxcord.write.scene.palette import HUES, STATUS_COLORS

_FARTHEST_MOVE = 3.0  # in lines of text
_THINNEST_NAMED = 0.1  # in lines of text
_FULLEST = 0.65  # the share of the lines that may be used
_MOST_TRIED = 500
_WIDEST_GAP = 0.5  # in lines of text: the other rows that a bracket may pass over at a time
_DOMINANT_SHARE = 0.75  # the least that a taxon has of its bracket


@dataclass(frozen=True)
class Runs:
    """Stretches of rows that have one color."""

    colors: Ints
    firsts: Indices
    lasts: Indices

    @classmethod
    def of(cls, colors: Ints) -> "Runs":
        """Uncolored runs are left out."""
        firsts = np.flatnonzero(np.diff(colors, prepend=-2))
        lasts = np.append(firsts[1:], len(colors)) - 1
        colored = colors[firsts] >= 0
        return cls(colors[firsts[colored]], firsts[colored], lasts[colored])

    @property
    def middles(self) -> Floats:
        return (self.firsts + self.lasts) / 2


def spread(wanted: Sequence[float], gap: float, rows: int) -> Floats:
    """Positions at least `gap` apart, in the order of those wanted and as near them as can be."""
    order = np.argsort(wanted, kind="stable")
    steps = gap * np.arange(len(wanted))
    # Less the gaps, this is isotonic regression: pool neighbors that are out of order.
    pools: list[tuple[float, int]] = []
    for total in (np.asarray(wanted)[order] - steps).tolist():
        count = 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier_total, earlier_count = pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    levels = np.array([total / count for total, count in pools for _ in range(count)])
    positions = np.empty(len(wanted))
    positions[order] = levels.clip(0, rows - 1 - gap * (len(wanted) - 1)) + steps
    return positions


@dataclass(frozen=True)
class Callout:
    """A name with a line to some rows."""

    name: str
    remark: str
    color: str
    first: int
    last: int
    cut: bool

    @property
    def middle(self) -> float:
        return (self.first + self.last) / 2


def choose_callouts(tree: Tree, layer: Layer, gap: float) -> list[Callout]:
    """Cut leaves if they are few, or else the largest groups of them, and the largest taxa.

    `gap` is the number of rows that a line of text takes.
    """
    rows = len(layer.colors)
    lines = int(rows / gap)
    if layer.cut.sum() <= lines / 3:
        chosen = [_leaf_callout(tree, layer, leaf) for leaf in np.flatnonzero(layer.cut).tolist()]
    else:
        chosen = _add_fitting([], _cut_callouts(layer, gap), gap, rows, lines // 4)
    return _add_fitting(chosen, _taxon_callouts(layer, gap), gap, rows, int(lines * _FULLEST))


def _leaf_callout(tree: Tree, layer: Layer, leaf: int) -> Callout:
    color = STATUS_COLORS[Status(layer.status[leaf])]
    taxon = layer.rank.taxon_names[layer.colors[leaf]]
    return Callout(tree.leaf_names[leaf], taxon, color, leaf, leaf, cut=True)


def _cut_callouts(layer: Layer, gap: float) -> Iterator[Callout]:
    """Groups of cut leaves of one taxon that lie within a line of text of each other."""
    leaves = np.flatnonzero(layer.cut)
    leaves = leaves[np.argsort(layer.colors[leaves], kind="stable")]
    apart = (np.diff(layer.colors[leaves]) != 0) | (np.diff(leaves) > gap)
    groups = np.split(leaves, np.flatnonzero(apart) + 1)
    for group in sorted((group for group in groups if len(group) > 1), key=len, reverse=True):
        name = layer.rank.taxon_names[layer.colors[group[0]]]
        color = STATUS_COLORS[Status(layer.status[group].min())]
        yield Callout(name, f"{len(group):,} cut", color, int(group[0]), int(group[-1]), cut=True)


class _Bracket(NamedTuple):
    color: int
    first: int
    last: int
    kept: int  # of its taxon's leaves


def _brackets(layer: Layer, reach: float) -> list[_Bracket]:
    """Runs of kept leaves, joined over up to `reach` other rows while their taxon dominates."""
    runs = Runs.of(np.where(layer.cut, UNCOLORED, layer.colors))
    by_color = defaultdict[int, list[_Bracket]](list)
    for color, first, last in np.column_stack([runs.colors, runs.firsts, runs.lasts]).tolist():
        earlier, kept = by_color[color], last + 1 - first
        while (
            earlier
            and first - earlier[-1].last - 1 <= reach
            and kept + earlier[-1].kept >= _DOMINANT_SHARE * (last + 1 - earlier[-1].first)
        ):
            joined = earlier.pop()
            first, kept = joined.first, kept + joined.kept
        earlier.append(_Bracket(color, first, last, kept))
    return list(chain.from_iterable(by_color.values()))


def _taxon_callouts(layer: Layer, gap: float) -> Iterator[Callout]:
    """Brackets, largest first. Only a large one repeats a name."""
    named = set()
    brackets = sorted(_brackets(layer, _WIDEST_GAP * gap), key=lambda bracket: -bracket.kept)
    for color, first, last, _ in brackets:
        if last + 1 - first >= gap * (1 if color in named else _THINNEST_NAMED):
            named.add(color)
            name, hue = layer.rank.taxon_names[color], HUES[layer.hues[color]]
            share = float(np.mean(layer.colors[first : last + 1] == color))
            remark = f"{min(share, 0.99):.0%}" if share < 1 else ""
            yield Callout(name, remark, hue, first, last, cut=False)


def _add_fitting(
    chosen: list[Callout], candidates: Iterable[Callout], gap: float, rows: int, most: int
) -> list[Callout]:
    """Add the candidates that find room near their rows without pushing others far from theirs."""

    def moves(callouts: list[Callout]) -> Floats:
        wanted = [callout.middle for callout in callouts]
        return np.abs(spread(wanted, gap, rows) - np.array(wanted, np.float64)) / gap

    allowed = np.maximum(moves(chosen) + 1, _FARTHEST_MOVE)
    for candidate in islice(candidates, _MOST_TRIED):
        if len(chosen) >= most:
            break
        limits = np.append(allowed, [_FARTHEST_MOVE])
        if (moves([*chosen, candidate]) <= limits).all():
            chosen, allowed = [*chosen, candidate], limits
    return chosen
