"""Weights as whole numbers, so that a bound less than 1 above an answer proves it."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from taxcord.model.arrays import Floats

# Sums up to this size leave floating point several digits to spare.
LARGEST_TOTAL = 1e11


@dataclass(frozen=True, eq=False)
class WholeWeights:
    values: Floats  # by leaf: whole numbers, at least 1
    unit: Fraction  # what 1 stands for
    rounded: bool  # the weights had more digits than fit

    def restore(self, total: float) -> float:
        return float(round(total) * self.unit)


def whole_weights(weights: Floats) -> WholeWeights:
    heaviest = float(weights.max())
    room = math.log10(LARGEST_TOTAL / float((weights / heaviest).sum())) - math.log10(heaviest)
    decimals = min(math.floor(room), 300)
    scaled = weights * 10.0**decimals
    whole = np.maximum(np.rint(scaled), 1).astype(np.int64)
    rounded = not np.allclose(scaled, whole, rtol=1e-14, atol=0)
    common = int(np.gcd.reduce(whole))
    return WholeWeights(
        (whole // common).astype(np.float64), common / Fraction(10) ** decimals, rounded
    )
