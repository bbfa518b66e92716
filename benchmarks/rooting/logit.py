"""Fit a conditional logit model by Newton's method."""

from collections.abc import Sequence

import numpy as np

from benchmarks.rooting.cases import Case
from taxcord.model.arrays import Flags, Floats

RIDGE = 1.0  # a normal prior of variance 1 on each coefficient
_CLOSE_ENOUGH = 1e-3  # a gain in log likelihood


class Choices:
    """The edges of many cases in one table, with a column for each feature."""

    def __init__(self, cases: Sequence[Case], names: Sequence[str]) -> None:
        self.sizes = np.array([len(case.edges_off) for case in cases])
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.true = self.starts + [case.edges_off.argmin() for case in cases]
        self.table = np.zeros((len(names), self.sizes.sum()))
        for case, start, size in zip(cases, self.starts, self.sizes, strict=True):
            for row, name in enumerate(names):
                self.table[row, start : start + size] = case.features.get(name, 0)

    def log_probabilities(self, coefficients: Floats) -> Floats:
        scores = coefficients @ self.table
        scores -= np.repeat(np.maximum.reduceat(scores, self.starts), self.sizes)
        return scores - np.repeat(np.log(np.add.reduceat(np.exp(scores), self.starts)), self.sizes)

    def fit(self, used: Flags, start: Floats | None = None) -> Floats:
        """The likeliest coefficients for the cases that are flagged. The optimum is unique, so
        `start` saves time and changes nothing."""
        coefficients = np.zeros(len(self.table)) if start is None else start
        in_use = np.repeat(used, self.sizes)

        def judge(trial: Floats) -> tuple[float, Floats]:
            logs = self.log_probabilities(trial)
            return logs[self.true[used]].sum() - RIDGE * trial @ trial / 2, logs

        value, logs = judge(coefficients)
        while True:
            weighted = self.table * (np.exp(logs) * in_use)
            means = np.add.reduceat(weighted, self.starts, axis=1)
            slope = self.table[:, self.true[used]].sum(1) - means.sum(1) - RIDGE * coefficients
            curvature = weighted @ self.table.T - means @ means.T + RIDGE * np.eye(len(slope))
            step = np.linalg.solve(curvature, slope)
            if slope @ step / 2 < _CLOSE_ENOUGH:
                return coefficients + step
            while (better := judge(coefficients + step))[0] < value:
                step /= 2
            coefficients, (value, logs) = coefficients + step, better
