"""The colors of all pictures.

Taxa take eight hues that started from Paul Tol's muted scheme and were moved apart under simulated
protanopia, deuteranopia and tritanopia. None is red or orange, which mark conflicts, and every mark
also has a shape or a column of its own.
"""

from collections.abc import Iterable

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.write.scene.layer import Status

HUES = ("#2f6fc9", "#4aad90", "#281a78", "#9a8f45", "#9d3383", "#70ccf4", "#0b7828", "#dbca6f")
RED = "#d7191c"
ORANGE = "#e08200"
GRAY = "#a3a9b1"  # branches in no taxon's span
INK = "#1f2630"
FAINT_INK = "#5d6673"
STATUS_COLORS = {
    Status.TIED_KEPT: ORANGE,
    Status.TIED_CUT: ORANGE,
    Status.CUT: RED,
    Status.FORCED: RED,
}

_REACH = 3  # runs of leaves this near to each other should differ in hue
_MOST_WEIGHED = 20_000


def assign_hues(colors: Ints, color_count: int, rivals: Iterable[tuple[int, int]] = ()) -> Ints:
    """A hue for each color, such that rivals and taxa drawn near each other differ where they can.

    `colors` lists the leaves in drawing order. Large taxa choose first, and among hues that clash
    equally little each takes the least used, so up to eight taxa all differ. The smallest of very
    many taxa just take turns.
    """
    labeled = colors[colors >= 0]
    runs = labeled[np.diff(labeled, prepend=-1) != 0]
    sizes = np.bincount(labeled, minlength=color_count)
    hues = np.zeros(color_count, np.int32)
    hues[runs] = np.arange(len(runs)) % len(HUES)
    choosers = np.argsort(-sizes, kind="stable")[: min(int(np.count_nonzero(sizes)), _MOST_WEIGHED)]
    hues[choosers] = len(HUES)  # none yet

    groups = [np.array(list(rivals), np.int32).reshape(-1, 2)]
    groups += [np.column_stack([runs[:-step], runs[step:]]) for step in range(1, _REACH + 1)]
    weights = np.repeat(4.0 ** -np.arange(len(groups)), [2 * len(group) for group in groups])
    pairs = np.concatenate(groups)
    order = np.argsort(pairs.ravel(), kind="stable")
    others, weights = pairs[:, ::-1].ravel()[order], weights[order]
    bounds = np.searchsorted(pairs.ravel()[order], np.arange(color_count + 1)).tolist()

    loads = [0] * len(HUES)
    for color in choosers.tolist():
        own = slice(bounds[color], bounds[color + 1])
        clashes = np.bincount(hues[others[own]], weights[own], len(HUES)).tolist()
        *_, hue = min(zip(clashes, loads, range(len(HUES)), strict=False))
        hues[color] = hue
        loads[hue] += int(sizes[color])
    return hues
