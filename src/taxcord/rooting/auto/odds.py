"""From the scores of the edges to the probability of a root, and its runners-up."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Floats, Ints, where

CREDIBLE_SHARE = 0.9
WORTH_NAMING = 0.01
_FEWEST_RUNNERS_UP, _MOST_RUNNERS_UP = 3, 100


@dataclass(frozen=True, eq=False)
class Odds:
    probability: float  # of the root's edge, or of all edges at the root's node
    best: float  # of the likeliest edge alone
    credible_edges: int  # how many of the likeliest edges it takes to hold CREDIBLE_SHARE
    runners_up: Ints  # the nodes under other edges, likeliest first
    probabilities: Floats  # of the runners-up


def probabilities_of(scores: Floats) -> Floats:
    weights: Floats = scores - scores.max()
    np.exp(weights, out=weights)
    weights /= weights.sum()
    return weights


def weigh_root(probabilities: Floats, taken: Ints) -> Odds:
    """`taken` are the nodes under the root's edges.

    The runners-up are enough edges to complete the credible share, and any other worth naming.
    """
    descending = np.sort(probabilities)[::-1]
    credible = int(np.searchsorted(np.cumsum(descending), CREDIBLE_SHARE)) + 1
    least = descending[: len(taken) + _MOST_RUNNERS_UP][-1]
    nodes = where((probabilities >= least) & (probabilities > 0))
    nodes = nodes[np.argsort(-probabilities[nodes], kind="stable")]
    wanted = (np.arange(len(nodes)) < credible) | (probabilities[nodes] >= WORTH_NAMING)
    is_other = ~np.isin(nodes, taken)
    count = int(np.clip(np.sum(wanted & is_other), _FEWEST_RUNNERS_UP, _MOST_RUNNERS_UP))
    others = nodes[is_other][:count]
    own = probabilities[taken]
    return Odds(float(own.sum()), float(own.max()), credible, others, probabilities[others])
