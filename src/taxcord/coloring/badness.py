"""The paper's measures of discord, read off the skeletons."""

from dataclasses import dataclass

import numpy as np

from taxcord.coloring.skeletons import Skeletons
from taxcord.model.arrays import Flags


@dataclass(frozen=True, eq=False)
class Badness:
    beta: int  # the most colors that one edge cuts
    bad_colors: Flags  # by color: cut by an edge that cuts another color too
    total: int  # the colors beyond the first that an edge cuts, summed over edges

    @property
    def tau(self) -> int:
        return int(self.bad_colors.sum())


def measure_badness(skeletons: Skeletons, color_count: int) -> Badness:
    layout = skeletons.layout
    loads = layout.loads()
    shared = loads > 1
    bad_colors = np.zeros(color_count, np.bool_)
    if total := int((loads[shared] - 1).sum()):
        bad_colors[layout.color[layout.meets(shared)]] = True
    # The edges inside a clump of several leaves cut one color, and no skeleton shows them.
    inside_clumps = np.count_nonzero(skeletons.clump >= 0) > len(layout.site)
    beta = max(int(loads.max(initial=0)), int(inside_clumps))
    return Badness(beta, bad_colors, total)
