"""Fit the coefficients of a model with a concave log likelihood, by Newton's method."""

from collections.abc import Callable

import numpy as np

from taxcord.model.arrays import Floats

# The gradient, and the Hessian with its sign turned. Asked for only where a step starts.
Derivatives = Callable[[], tuple[Floats, Floats]]
LogLikelihood = Callable[[Floats], tuple[float, Derivatives]]


def most_probable(
    log_likelihood: LogLikelihood,
    start: Floats,
    *,
    precision: Floats | float,
    center: Floats | float = 0.0,
    least_gain: float = 1e-12,
    most_steps: int = 100,
    never_positive: int | None = None,
) -> Floats:
    """The most probable coefficients under independent normal priors around `center`.

    A step that loses is halved. The search ends once the slope promises a step no more than
    `least_gain` in log probability. The coefficient at `never_positive` stays at or below 0.
    """

    def evaluate(coefficients: Floats) -> tuple[float, Derivatives]:
        value, derivatives = log_likelihood(coefficients)
        return value - float((precision * (coefficients - center) ** 2).sum()) / 2, derivatives

    best, (value, derivatives) = start, evaluate(start)
    for _ in range(most_steps):
        slope, curvature = derivatives()
        slope = slope - precision * (best - center)
        inverse = np.linalg.inv(curvature + precision * np.eye(len(best)))
        step = inverse @ slope
        if (held := never_positive) is not None:
            # The other coefficients make up for what this one may not do.
            step -= max(best[held] + step[held], 0) * inverse[held] / inverse[held, held]
        while step @ slope > least_gain:
            if (tried := evaluate(best + step))[0] >= value:
                break
            step /= 2
        else:
            return best
        best, (value, derivatives) = best + step, tried
    return best
