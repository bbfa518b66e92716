"""The figure: the tree, the rings or columns beside it, and its caption.

A small tree names every leaf. A large one keeps to the size of a page, and names what fits.
"""

import math
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from taxcord.model.arrays import Floats, Indices
from taxcord.model.tree import Tree
from taxcord.write.figure.canvas import FONT_SIZE, Canvas, text_width
from taxcord.write.figure.labels import Callout, Runs, choose_callouts, spread
from taxcord.write.figure.projection import Projection
from taxcord.write.scene import Layer, Scene, Status
from taxcord.write.scene.branches import BRANCH_COLORS, branch_shades
from taxcord.write.scene.clades import drawn_distances
from taxcord.write.scene.palette import FAINT_INK, GRAY, HUES, INK, RED, STATUS_COLORS
from taxcord.write.scene.words import STATUS_MEANINGS, describe_rank, one_line

_MOST_NAMED = {False: 100, True: 170}  # leaves, by whether the layout is circular
_MOST_AS_VECTORS = 20_000  # leaves; more branches become an image inside the SVG or PDF
_PAGE_HEIGHT = 620.0
_LINE = 8.2
_LONGEST_NAME = 44
_LONGEST_BAR = 50.0
_SHARE_MEANING = "A percentage is the share of a bracket's leaves that have its name."


def draw_plate(scene: Scene, layer: Layer, name: str, circular: bool) -> Figure:
    rows = len(scene.leaves)
    named = rows <= _MOST_NAMED[circular]
    height = rows * min(max(_PAGE_HEIGHT / rows, _LINE), 11) if named else _PAGE_HEIGHT
    if circular:
        reach = max(rows * _LINE / 6, 110) if named else 175.0
    else:
        reach = 220.0 if named else 300.0
    plate = _Plate(Canvas(), Projection(circular, rows, height), scene.tree, layer, reach)
    scale, shortened = plate.draw_branches(named)
    callouts = []
    if named:
        plate.name_all_leaves()
    else:
        callouts = plate.annotate_crowd()
    _draw_caption(plate.canvas, layer, f"{name}: {layer.rank.name}", scene.caveat)
    if scene.tree.has_lengths:
        _draw_scale(plate.canvas, scale, shortened)
    _draw_key(plate.canvas, layer, named)
    if any(callout.remark and not callout.cut for callout in callouts):
        left, bottom = plate.canvas.low
        plate.canvas.text(_SHARE_MEANING, (left, bottom - 7), FONT_SIZE, FAINT_INK)
    return plate.canvas.finish()


@dataclass(frozen=True)
class _Plate:
    canvas: Canvas
    projection: Projection
    tree: Tree
    layer: Layer
    reach: float  # from the root to the farthest leaf

    def draw_branches(self, with_guides: bool) -> tuple[float, bool]:
        """Return the points per unit of branch length, and whether any branch is shortened."""
        tree = self.tree
        distances, shortened = drawn_distances(tree)
        start = 0.08 * self.reach if self.projection.circular else 0.0
        scale = (self.reach - start) / (float(distances.max()) or 1.0)
        distances = start + scale * distances
        rows, joints = _node_rows(tree)
        if with_guides:
            ends = np.column_stack([distances[tree.leaves], np.full(len(tree.leaves), self.reach)])
            for status in Status:
                own = self.layer.status == status
                guides = self.projection.trace(rows[tree.leaves[own], None], ends[own] + 2)
                color = STATUS_COLORS.get(status, GRAY)
                self.canvas.lines(*guides, color, 0.45, linestyles=[(0, (1, 3))])

        above = distances[np.maximum(tree.parent, 0)]
        corner_rows = np.column_stack([joints, rows, rows])
        corner_distances = np.column_stack([above, above, distances])
        width = min(max(0.6 * self.projection.pitch(self.reach / 2) ** 0.5, 0.22), 1.0)
        shades = branch_shades(tree, self.layer)
        for shade, color in enumerate(BRANCH_COLORS):
            chosen = shades == shade
            self.canvas.lines(
                *self.projection.trace(corner_rows[chosen], corner_distances[chosen]),
                color,
                width * (1.3 if color in STATUS_COLORS.values() else 1),
                joinstyle="miter",
                rasterized=len(tree.leaves) > _MOST_AS_VECTORS,
            )
        for node in shortened.tolist():
            middle = (above[node] + distances[node]) / 2
            self._write("//", rows[node], middle - 2)
        return scale, len(shortened) > 0

    def name_all_leaves(self) -> None:
        layer, widest = self.layer, 0.0
        self._draw_marks(self.reach + 7)
        for row, name in enumerate(self.tree.leaf_names):
            color = RED if layer.status[row] >= Status.CUT else INK
            bold = layer.status[row] >= Status.TIED_CUT
            widest = max(widest, self._write(name, row, self.reach + 13, color, bool(bold)))

        strip = self.reach + 13 + widest + 6
        runs = Runs.of(layer.colors)
        self._draw_strip(runs, strip, 4, inset=0.08)
        for color, row in zip(runs.colors.tolist(), runs.middles.tolist(), strict=True):
            self._write(layer.rank.taxon_names[color], row, strip + 8)

    def annotate_crowd(self) -> list[Callout]:
        layer, strip = self.layer, self.reach + 4
        self._draw_strip(Runs.of(layer.colors), strip, 7)
        edge = strip + 8
        for statuses in ((Status.FORCED, Status.CUT), (Status.TIED_CUT, Status.TIED_KEPT)):
            if np.isin(layer.status, statuses).any():
                self._draw_ticks(statuses, edge + 1)
                edge += 7
        return self._draw_callouts(edge + 2)

    def _draw_ticks(self, statuses: tuple[Status, ...], distance: float) -> None:
        width = min(max(self.projection.pitch(distance) * 1.05, 0.8), 3.5)
        for status in reversed(statuses):
            rows = np.flatnonzero(self.layer.status == status)
            ticks = self.projection.trace(rows[:, None], [distance, distance + 6])
            self.canvas.lines(*ticks, _tick_color(status), width)

    def _draw_callouts(self, start: float) -> list[Callout]:
        layer, rows, end = self.layer, self.projection.rows, start + 18
        gap = _LINE / self.projection.pitch(end)
        callouts = choose_callouts(self.tree, layer, gap)
        places = spread([callout.middle for callout in callouts], gap, rows).tolist()
        for callout, place in zip(callouts, places, strict=True):
            if not callout.cut:
                inset = min(0.5 / self.projection.pitch(start), (callout.last - callout.first) / 4)
                extent = [[callout.first - 0.5 + inset, callout.last + 0.5 - inset]]
                self.canvas.lines(*self.projection.trace(extent, start), callout.color, 0.9)
            self._draw_leader(callout.middle, place, start, end, callout.color)
            ink = RED if callout.color == RED else INK
            width = self._write(callout.name, place, end + 2, ink, bold=callout.cut)
            if callout.remark:
                self._write(callout.remark, place, end + 5 + width, FAINT_INK)
        return callouts

    def _draw_leader(self, row: float, place: float, start: float, end: float, color: str) -> None:
        along = np.linspace(0, 1, 12)[None]
        eased = along * along * (3 - 2 * along)
        curve = self.projection.trace(row + eased * (place - row), start + along * (end - start))
        self.canvas.lines(*curve, color, 0.45)

    def _draw_strip(self, runs: Runs, distance: float, width: float, inset: float = 0) -> None:
        low, high = runs.firsts - 0.5 + inset, runs.lasts + 0.5 - inset
        corners = np.column_stack([low, high, high, low])
        sides = [distance, distance, distance + width, distance + width]
        for hue, color in enumerate(HUES):
            blocks = self.projection.trace(corners[self.layer.hues[runs.colors] == hue], sides)
            self.canvas.areas(*blocks, color, rasterized=len(corners) > _MOST_AS_VECTORS)

    def _draw_marks(self, distance: float) -> None:
        for status in STATUS_COLORS:
            rows = np.flatnonzero(self.layer.status == status)
            self.canvas.markers(self.projection.points(rows, distance), **_marker_style(status))

    def _write(
        self, text: str, row: float, distance: float, color: str = INK, bold: bool = False
    ) -> float:
        point, degrees = self.projection.points(row, distance), self.projection.degrees(row)
        return self.canvas.text(_shorten(text), point, FONT_SIZE, color, bold, degrees)


def _node_rows(tree: Tree) -> tuple[Floats, Floats]:
    """Each node's row, and the row at which its own piece of its parent's upright ends."""
    rows = tree.leaves_before[:-1].astype(np.float64).tolist()
    last_child = np.zeros(len(tree), np.int64)
    np.maximum.at(last_child, tree.parent[1:], np.arange(1, len(tree)))
    forks = np.flatnonzero(~tree.is_leaf)[::-1]
    for fork, last in zip(forks.tolist(), last_child[forks].tolist(), strict=True):
        rows[fork] = (rows[fork + 1] + rows[last]) / 2
    placed = np.array(rows)

    joints = placed[np.maximum(tree.parent, 0)]
    children: Indices = 1 + np.argsort(tree.parent[1:], kind="stable")
    sisters = tree.parent[children[1:]] == tree.parent[children[:-1]]
    elder, younger = children[:-1][sisters], children[1:][sisters]
    middle = joints[elder]
    joints[elder[placed[younger] < middle]] = placed[younger[placed[younger] < middle]]
    joints[younger[placed[elder] > middle]] = placed[elder[placed[elder] > middle]]
    return placed, joints


def _shorten(text: str) -> str:
    text = one_line(text)
    tail = _LONGEST_NAME // 3
    return text if len(text) <= _LONGEST_NAME else f"{text[: 2 * tail]}…{text[-tail:]}"


def _marker_style(status: Status) -> dict[str, Any]:
    """A disc for a forced or cut leaf, and a diamond for a tied one, hollow if it is kept."""
    color = STATUS_COLORS[status]
    return {
        "marker": "o" if status >= Status.CUT else "D",
        "markersize": 4.2 if status >= Status.CUT else 3.6,
        "markeredgewidth": 0.7,
        "markeredgecolor": color,
        "markerfacecolor": "white" if status == Status.TIED_KEPT else color,
    }


def _tick_color(status: Status) -> str:
    """Ticks are too thin to be hollow, so those of kept leaves are pale."""
    return STATUS_COLORS[status] + ("66" if status == Status.TIED_KEPT else "")


def _draw_caption(canvas: Canvas, layer: Layer, title: str, caveat: str) -> None:
    left, y = canvas.low[0], canvas.high[1] + 13
    for line in reversed([describe_rank(layer), *textwrap.wrap(caveat, 115)]):
        canvas.text(line, (left, y), 8, FAINT_INK)
        y += 11
    canvas.text(one_line(title), (left, y + 2), 10, bold=True)


def _draw_scale(canvas: Canvas, scale: float, shortened: bool) -> None:
    """`scale` is in points per unit of branch length."""
    left, y = canvas.low[0], canvas.low[1] - 12
    power = 10.0 ** math.floor(math.log10(_LONGEST_BAR / scale))
    length = power * next((step for step in (5, 2) if step * power * scale <= _LONGEST_BAR), 1)
    canvas.line([(left, y), (left + length * scale, y)], width=0.8)
    text = f"{length:g}      // shortened branch" if shortened else f"{length:g}"
    canvas.text(text, (left + length * scale + 4, y), FONT_SIZE, FAINT_INK)


def _draw_key(canvas: Canvas, layer: Layer, as_markers: bool) -> None:
    left, right = canvas.low[0], canvas.high[0]
    x, y = left, canvas.low[1] - 10
    for status, meaning in STATUS_MEANINGS.items():
        if status not in layer.status:
            continue
        if x > left and x + 10 + text_width(meaning, FONT_SIZE) > right:
            x, y = left, y - 10
        if as_markers:
            canvas.markers(np.array([[x + 3, y]]), **_marker_style(status))
        else:
            canvas.line([(x, y), (x + 6, y)], _tick_color(status), 2)
        x += 22 + canvas.text(meaning, (x + 10, y), FONT_SIZE, FAINT_INK)
