"""What stands above and below the tree: caption, scale bar and the key to the marks."""

import math
import textwrap
from typing import Any

import numpy as np

from taxcord.write.figure.canvas import FONT_SIZE, Canvas, text_width
from taxcord.write.scene import Layer, Status
from taxcord.write.scene.palette import FAINT_INK, STATUS_COLORS
from taxcord.write.scene.words import STATUS_MEANINGS, describe_rank, one_line

_LONGEST_BAR = 50.0


def marker_style(status: Status) -> dict[str, Any]:
    """A disc for a forced or cut leaf, and a diamond for a tied one, hollow if it is kept."""
    color = STATUS_COLORS[status]
    return {
        "marker": "o" if status >= Status.CUT else "D",
        "markersize": 4.2 if status >= Status.CUT else 3.6,
        "markeredgewidth": 0.7,
        "markeredgecolor": color,
        "markerfacecolor": "white" if status == Status.TIED_KEPT else color,
    }


def tick_color(status: Status) -> str:
    """Ticks are too thin to be hollow, so those of kept leaves are pale."""
    return STATUS_COLORS[status] + ("66" if status == Status.TIED_KEPT else "")


def draw_caption(canvas: Canvas, layer: Layer, title: str, caveat: str) -> None:
    left, y = canvas.low[0], canvas.high[1] + 13
    for line in reversed([describe_rank(layer), *textwrap.wrap(caveat, 115)]):
        canvas.text(line, (left, y), 8, FAINT_INK)
        y += 11
    canvas.text(one_line(title), (left, y + 2), 10, bold=True)


def draw_scale(canvas: Canvas, scale: float, shortened: bool) -> None:
    """`scale` is in points per unit of branch length."""
    left, y = canvas.low[0], canvas.low[1] - 12
    power = 10.0 ** math.floor(math.log10(_LONGEST_BAR / scale))
    length = power * next((step for step in (5, 2) if step * power * scale <= _LONGEST_BAR), 1)
    _draw_dash(canvas, left, y, length * scale, FAINT_INK, 0.8)
    text = f"{length:g}      // shortened branch" if shortened else f"{length:g}"
    canvas.text(text, (left + length * scale + 4, y), FONT_SIZE, FAINT_INK)


def draw_key(canvas: Canvas, layer: Layer, as_markers: bool) -> None:
    left, right = canvas.low[0], canvas.high[0]
    x, y = left, canvas.low[1] - 10
    for status, meaning in STATUS_MEANINGS.items():
        if status not in layer.status:
            continue
        if x > left and x + 10 + text_width(meaning, FONT_SIZE) > right:
            x, y = left, y - 10
        if as_markers:
            canvas.markers(np.array([[x + 3, y]]), **marker_style(status))
        else:
            _draw_dash(canvas, x, y, 6, tick_color(status), 2)
        x += 22 + canvas.text(meaning, (x + 10, y), FONT_SIZE, FAINT_INK)


def _draw_dash(canvas: Canvas, x: float, y: float, length: float, color: str, width: float) -> None:
    canvas.lines(np.array([[x, y], [x + length, y]]), np.array([True, False]), color, width)
