"""What branch lengths say of each edge, under a clock that every branch may stray from."""

from collections.abc import Iterator

import numpy as np

from taxcord.model.arrays import Floats
from taxcord.rooting.auto import loops
from taxcord.rooting.auto.edges import Edges, damped_excess

# In mean branch lengths: even a branch of length 0 is measured with some error.
SLACK = 0.1
# Of the squared height. In a dated tree all misfit is rounding, which must not count as evidence.
LEAST_MISFIT = 1e-7
# Of the height: keeps the logarithm of a branch of length 0 finite.
LEAST_LENGTH = 1e-3
# Excess misfit, in units of a usual node's, counts in full up to about this much, and then ever
# less: rates drift, so the nodes along a path are not independent witnesses.
FULL_EXCESS = 5


def clock_features(edges: Edges) -> Iterator[tuple[str, Floats]]:
    if not edges.has_lengths:
        return
    lengths = edges.lengths
    heights, misfits = np.zeros((2, len(edges))), np.zeros((2, len(edges)))
    variances = np.ones(len(edges))
    loops.compare_heights(edges.parent, lengths, SLACK, heights, misfits, variances)
    # Arrays are changed in place and reused, since on a large tree fresh memory is the main cost.
    across = heights[0] + heights[1]
    across += lengths  # twice the height of a root on the edge
    height = across[1:].min() / 2
    across[0] = 1
    values = lengths / height
    values += LEAST_LENGTH
    yield "length", np.log(values, out=values)
    yield "uncertainty", np.log(variances, out=values)
    np.minimum(heights[0], heights[1], out=values)
    across /= 2
    yield "younger side", np.divide(values, across, out=values)

    # The root slides along its edge, which absorbs a difference of heights up to that length:
    # its misfit is max(|difference| - length, 0)^2 / variance.
    at_root = np.abs(np.subtract(heights[0], heights[1], out=across), out=across)
    at_root -= lengths
    np.maximum(at_root, 0, out=at_root)
    at_root *= at_root
    at_root /= variances
    totals = edges.sum_over_nodes(misfits[0], misfits[1])
    totals += at_root
    usual = totals[1:].min() / (edges.leaves_below[0] - 1) + LEAST_MISFIT * height**2
    totals /= usual
    yield "misfit", damped_excess(totals, FULL_EXCESS)

    # The same with the heavy tails of Student's t, so that one odd branch cannot decide.
    for terms in misfits, at_root:
        terms /= usual
        np.log1p(terms, out=terms)
    at_root += edges.sum_over_nodes(misfits[0], misfits[1])
    yield "robust misfit", damped_excess(at_root, FULL_EXCESS)
