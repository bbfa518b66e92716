"""Compare an answer with those near it, by solving a problem that has few other bundles.

Without the others most conflicts are gone, and what remains falls into small clusters.
"""

import numpy as np

from taxcord.cut.all_ranks.joint import Joint
from taxcord.cut.all_ranks.search import Search
from taxcord.cut.reduce.simplify import flags_of
from taxcord.model.arrays import Flags

_LONG_SHOT = 0.05  # the chance of a bundle that no relaxed solution keeps
_PACES = (0.5, 0.1)  # short, since only the answer matters here, and not the bound


def explore(search: Search, patience: int, seed: int = 0) -> None:
    """Large neighborhood search: draw cut bundles by their scores, and let them compete again.

    Stops after `patience` draws without a gain. An equal answer is taken too, for variety.
    """
    random, idle = np.random.default_rng(seed), 0
    while idle < patience and search.is_open():
        before, joint = search.value, search.joint
        drawn = random.random(len(search.score)) < search.score + _LONG_SHOT
        is_open = (search.bounds >= search.values + 1)[joint.cluster]
        if nearby := search.restricted(joint.bundles.kept | (drawn & is_open)):
            nearby.tighten(*_PACES)
            search.take(nearby.kept())
        idle = 0 if search.value > before else idle + 1


def lean_towards(joint: Joint, best: Flags, preferred: Flags) -> Flags:
    """An answer as good as `best` that follows `preferred` wherever that loses nothing."""
    both, fate = joint.restricted(best | preferred)
    one, other = np.zeros((2, len(both.bundles)), np.bool_)
    one[fate[best & (fate >= 0)]] = other[fate[preferred & (fate >= 0)]] = True
    follows = both.weigh(other) >= both.weigh(one)
    return flags_of(np.where(follows[both.cluster], other, one), fate, kept=True)
