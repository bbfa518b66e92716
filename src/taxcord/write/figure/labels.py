"""Which names fit beside a tree that has too many leaves to name, and where they go."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from taxcord.model.arrays import Flags, Floats, Indices, Ints
from taxcord.model.tree import Tree
from taxcord.write.scene import Layer, Status
from taxcord.write.scene.palette import HUES, STATUS_COLORS

_FARTHEST_MOVE = 3.0  # in lines of text
_THINNEST_NAMED = 0.1  # in lines of text
_FULLEST = 0.65  # the share of the lines that may be used
_MOST_TRIED = 500


@dataclass(frozen=True)
class Runs:
    """Stretches of rows that have one color."""

    colors: Ints
    firsts: Indices
    lasts: Indices
    sizes: Indices

    @classmethod
    def of(cls, colors: Ints, counted: Flags) -> "Runs":
        """Rows that are not counted do not end a run, and uncolored runs are left out."""
        rows = np.flatnonzero(counted)
        starts = np.flatnonzero(np.diff(colors[rows], prepend=-2))
        sizes = np.diff(starts, append=len(rows))
        colored = colors[rows[starts]] >= 0
        starts, sizes = starts[colored], sizes[colored]
        return cls(colors[rows[starts]], rows[starts], rows[starts + sizes - 1], sizes)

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
        color = STATUS_COLORS[Status(layer.status[group].max())]
        yield Callout(name, f"{len(group):,} cut", color, int(group[0]), int(group[-1]), cut=True)


def _taxon_callouts(layer: Layer, gap: float) -> Iterator[Callout]:
    """Stretches of kept leaves, largest first. Only a large one repeats a name."""
    runs = Runs.of(layer.colors, (layer.colors >= 0) & ~layer.cut)
    named = set()
    for run in np.argsort(-runs.sizes, kind="stable").tolist():
        color, first, last = int(runs.colors[run]), int(runs.firsts[run]), int(runs.lasts[run])
        if last + 1 - first >= gap * (1 if color in named else _THINNEST_NAMED):
            named.add(color)
            name, hue = layer.rank.taxon_names[color], HUES[layer.hues[color]]
            yield Callout(name, "", hue, first, last, cut=False)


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
        limits = np.append(allowed, _FARTHEST_MOVE)
        if (moves([*chosen, candidate]) <= limits).all():
            chosen, allowed = [*chosen, candidate], limits
    return chosen
