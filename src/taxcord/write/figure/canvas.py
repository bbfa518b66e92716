"""A sheet measured in points, which grows to fit what is drawn on it."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from taxcord.model.arrays import Flags, Floats
from taxcord.model.messages import warn
from taxcord.write.scene.palette import FAINT_INK, INK

FONT_SIZE = 7.0

_MARGIN = 10.0
_VERTICES_PER_PATH = 5_000  # the PNG renderer fails on very long paths
_PRINT_DPI = 300
_SCREEN_DPI = 130
_MISSING_GLYPH = "Glyph .* missing from"


class Plate(Figure):
    """A figure that shows itself in a notebook without pyplot."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", _SCREEN_DPI)


def render(figure: Figure, file_format: str, dpi: int = _PRINT_DPI) -> bytes:
    """Text stays editable, and the same figure gives the same bytes."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "taxcord", "pdf.fonttype": 42}
    content = io.BytesIO()
    with rc_context(settings), _missing_glyphs() as missing:
        figure.savefig(content, format=file_format, dpi=dpi, metadata=undated, facecolor="white")
    if missing and file_format != "svg":
        warn("the font lacks some letters of the names; an SVG file leaves them to its viewer")
    return content.getvalue()


@contextmanager
def _missing_glyphs() -> Iterator[list[warnings.WarningMessage]]:
    """Collect matplotlib's warnings about letters, of which there is one for each."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.filterwarnings("always", _MISSING_GLYPH)
        yield caught


@cache
def _font(size: float, bold: bool) -> FontProperties:
    installed = {font.name for font in fontManager.ttflist}
    usual = [name for name in ("Arial", "Helvetica", "Liberation Sans") if name in installed]
    families = [*usual[:1], "DejaVu Sans", "sans-serif"]
    return FontProperties(family=families, size=size, weight="bold" if bold else "normal")


def text_width(text: str, size: float, bold: bool = False) -> float:
    with _missing_glyphs():
        return text_to_path.get_text_width_height_descent(text, _font(size, bold), False)[0]


class Canvas:
    def __init__(self) -> None:
        self._figure = Plate(facecolor="white")
        self._axes = self._figure.add_axes((0, 0, 1, 1), aspect="equal")
        self._axes.set_axis_off()
        self._layers = count(1)
        self.low, self.high = np.full(2, np.inf), np.full(2, -np.inf)

    def lines(self, points: Floats, starts: Flags, color: str, width: float, **style: Any) -> None:
        """Polylines, each of which begins at a point flagged in `starts`."""
        self._paths(points, starts, edgecolors=color, facecolors="none", linewidths=width, **style)

    def line(
        self, points: Sequence[Sequence[float]], color: str = FAINT_INK, width: float = 0.4
    ) -> None:
        self.lines(np.array(points, float), np.arange(len(points)) == 0, color, width)

    def areas(self, points: Floats, starts: Flags, color: str, **style: Any) -> None:
        self._paths(points, starts, facecolors=color, linewidths=0, **style)

    def markers(self, points: Floats, **style: Any) -> None:
        self._axes.plot(*points.T, linestyle="none", zorder=next(self._layers), **style)
        self._cover(points)

    def text(
        self,
        text: str,
        point: Floats | tuple[float, float],
        size: float,
        color: str = INK,
        bold: bool = False,
        degrees: float = 0,
    ) -> float:
        """Write from a point in a direction, never upside down, and return the text's width."""
        direction = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
        flipped = direction[0] < 0
        # Centering by the baseline keeps names with and without descenders in line.
        down = np.array([direction[1], -direction[0]]) * (-1 if flipped else 1)
        x, y = point + 0.35 * size * down
        self._axes.text(
            x,
            y,
            text,
            fontproperties=_font(size, bold),
            color=color,
            rotation=degrees + 180 * flipped,
            rotation_mode="anchor",
            horizontalalignment="right" if flipped else "left",
            verticalalignment="baseline",
            parse_math=False,
            usetex=False,
            zorder=next(self._layers),
        )
        width = text_width(text, size, bold)
        ends = point + np.outer([0, width], direction)
        self._cover(np.concatenate([ends + down * size / 2, ends - down * size / 2]))
        return width

    def finish(self) -> Figure:
        low, high = self.low - _MARGIN, self.high + _MARGIN
        self._axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        self._figure.set_size_inches(*(high - low) / 72)
        return self._figure

    def _paths(self, points: Floats, starts: Flags, **style: Any) -> None:
        if not len(points):
            return
        codes = np.where(starts, Path.MOVETO, Path.LINETO)
        firsts = np.flatnonzero(starts)
        breaks = firsts[1:][np.diff(firsts // _VERTICES_PER_PATH) > 0]
        paths = list(map(Path, np.split(points, breaks), np.split(codes, breaks)))
        collection = PathCollection(paths, zorder=next(self._layers), **style)
        collection.set_snap(False)
        self._axes.add_collection(collection, autolim=False)
        self._cover(points)

    def _cover(self, points: Floats) -> None:
        self.low = np.minimum(self.low, points.min(axis=0, initial=np.inf))
        self.high = np.maximum(self.high, points.max(axis=0, initial=-np.inf))
