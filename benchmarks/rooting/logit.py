"""Fit a conditional logit model."""

from collections.abc import Sequence

import numpy as np

from benchmarks.rooting.cases import Case
from taxcord.model.arrays import Flags, Floats
from taxcord.model.newton import Derivatives, most_probable

RIDGE = 1.0  # a normal prior of variance 1 on each coefficient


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
        in_use, true = np.repeat(used, self.sizes), self.true[used]
        observed = self.table[:, true].sum(1)

        def log_likelihood(coefficients: Floats) -> tuple[float, Derivatives]:
            logs = self.log_probabilities(coefficients)

            def derivatives() -> tuple[Floats, Floats]:
                weighted = self.table * (np.exp(logs) * in_use)
                means = np.add.reduceat(weighted, self.starts, axis=1)
                return observed - means.sum(1), weighted @ self.table.T - means @ means.T

            return logs[true].sum(), derivatives

        start = np.zeros(len(self.table)) if start is None else start
        return most_probable(log_likelihood, start, precision=RIDGE)
