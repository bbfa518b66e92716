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
    excess: float = 0.0  # the most by which rounding has raised any total
    shortfall: float = 0.0  # and lowered any

    def restore(self, total: float) -> float:
        return float(round(total) * self.unit)


def whole_weights(weights: Floats, headroom: int = 1) -> WholeWeights:
    """The total may still be multiplied by `headroom`."""
    heaviest = float(weights.max())
    largest = LARGEST_TOTAL / headroom
    room = math.log10(largest / float((weights / heaviest).sum())) - math.log10(heaviest)
    decimals = min(math.floor(room), 300)
    if (weights == np.rint(weights)).all() and weights.sum() <= 10 * largest:
        decimals = max(decimals, 0)  # Counts are worth one of the spare digits.
    scaled = weights * 10.0**decimals
    whole = np.maximum(np.rint(scaled), 1).astype(np.int64)
    common = int(np.gcd.reduce(whole))
    values, unit = (whole // common).astype(np.float64), common / Fraction(10) ** decimals
    if np.allclose(scaled, whole, rtol=1e-14, atol=0):
        return WholeWeights(values, unit, rounded=False)
    errors = (whole - scaled) / 10.0**decimals
    return WholeWeights(
        values, unit, True, float(errors.clip(0).sum()), float((-errors).clip(0).sum())
    )
