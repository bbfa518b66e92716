"""Newton's method, against SciPy's general optimizer."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from taxcord.model.newton import most_probable


def hill(top, mixing):
    """Concave, and so flat far from its top that a full Newton step overshoots."""

    def log_likelihood(coefficients):
        offsets = mixing @ (coefficients - top)
        heights = np.hypot(1, offsets)
        slope, curvature = -(offsets / heights) @ mixing, (mixing.T / heights**3) @ mixing
        return -heights.sum(), lambda: (slope, curvature)

    return log_likelihood


@given(st.integers(0, 10_000), st.sampled_from([None, 0, 2]))
def test_it_finds_the_most_probable_coefficients(seed, held):
    rng = np.random.default_rng(seed)
    log_likelihood = hill(rng.normal(0, 5, 3), rng.normal(size=(6, 3)))
    center, precision = rng.normal(size=3), rng.uniform(0.01, 1, 3)

    def loss(b):
        return precision @ (b - center) ** 2 / 2 - log_likelihood(b)[0]

    bounds = [(None, 0 if place == held else None) for place in range(3)]
    expected = minimize(loss, np.zeros(3), bounds=bounds, tol=1e-14).x
    found = most_probable(
        log_likelihood, np.zeros(3), precision=precision, center=center, never_positive=held
    )
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("limit", [{"most_steps": 1}, {"least_gain": 0.5}])
def test_a_limit_ends_the_search_on_the_way_up(limit):
    log_likelihood, start = hill(np.array([10.0]), np.eye(1)), np.zeros(1)
    early = most_probable(log_likelihood, start, precision=1e-3, **limit)
    best = most_probable(log_likelihood, start, precision=1e-3)
    assert 0.01 < abs(early - best) < abs(start - best)


def test_undefined_data_leave_the_start_as_it_is():
    undefined = hill(np.array([np.nan]), np.eye(1))
    assert most_probable(undefined, np.ones(1), precision=1).tolist() == [1]
