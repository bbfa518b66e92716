"""From a row and a distance from the root to a point on the sheet, for both layouts."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from taxcord.model.arrays import Flags, Floats

_SWEEP = math.radians(352)
_ARC_STEP = math.radians(1.5)


@dataclass(frozen=True)
class Projection:
    """Rows run down the page, or clockwise from the top. Distances are in points."""

    circular: bool
    rows: int
    height: float  # of all rows of a rectangular tree

    def pitch(self, distance: float) -> float:
        """The room that one row has at a distance."""
        return (_SWEEP * distance if self.circular else self.height) / self.rows

    def degrees(self, row: float) -> float:
        """The direction in which a row points."""
        return math.degrees(self._angles(np.array(row))) if self.circular else 0.0

    def points(self, rows: ArrayLike, distances: ArrayLike) -> Floats:
        rows, distances = np.broadcast_arrays(np.asarray(rows, float), np.asarray(distances, float))
        if not self.circular:
            return np.stack([distances, -rows * self.pitch(0)], axis=-1)
        angles = self._angles(rows)
        return np.stack([distances * np.cos(angles), distances * np.sin(angles)], axis=-1)

    def trace(self, rows: ArrayLike, distances: ArrayLike) -> tuple[Floats, Flags]:
        """Polylines from tables with one line's corners per row, with arcs where they are due.

        Returns all points, and which of them start a line.
        """
        rows, distances = np.broadcast_arrays(np.asarray(rows, float), np.asarray(distances, float))
        pieces = np.ones(rows.shape, np.int64)
        if self.circular:
            pieces[:, 1:] += (abs(np.diff(rows)) * _SWEEP / self.rows / _ARC_STEP).astype(np.int64)
        counts = pieces.ravel()
        corners = np.repeat(np.arange(rows.size), counts)
        left = (np.cumsum(counts)[corners] - 1 - np.arange(len(corners))) / counts[corners]
        rows, distances = (
            values[corners] + left * (values[corners - 1] - values[corners])
            for values in (rows.ravel(), distances.ravel())
        )
        return self.points(rows, distances), corners % len(pieces.T) == 0

    def _angles(self, rows: Floats) -> Floats:
        return math.pi / 2 - (math.tau - _SWEEP) / 2 - (rows + 0.5) * _SWEEP / self.rows
