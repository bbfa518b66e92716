"""Rules of thumb that name what the counts suggest. docs/batch.md gives them in words."""

from collections import Counter
from typing import Literal

import numpy as np

from taxcord.model.arrays import Flags, Ints

_FEWEST_TREES = 2  # one tree alone shows no pattern
_ROGUE_CUT, _ROGUE_HOSTS, _ROGUE_ELSEWHERE = 1 / 4, 3, 1 / 3
_FAR_OUT = 3  # interquartile ranges above the upper quartile, after Tukey
_FEWEST_FOR_QUARTILES = 5
_LEAST_RATIO, _POISSON_DEVIATIONS = 1.5, 3


def pattern_of(
    cut: int, at_home: int, hosts: Counter[str], supported: Counter[str], *, has_kin: bool
) -> Literal["misidentified", "contaminated", "rogue", ""]:
    """For a leaf, from the trees in which each taxon holds it, and does so with good support.

    A tree that neither cuts the leaf nor has it at home tells nothing. Under the default reading
    that is most of them for many a mislabeled sample, which would then pass for contaminated.
    """
    trees = cut + at_home
    most, most_supported = max(hosts.values(), default=0), max(supported.values(), default=0)
    if most >= _FEWEST_TREES and 2 * most > trees:
        return "misidentified"
    wanders = len(hosts) >= _ROGUE_HOSTS and hosts.total() - most >= _ROGUE_ELSEWHERE * cut
    if wanders and cut >= _ROGUE_CUT * trees and 2 * most <= cut:
        return "rogue"
    has_one_source = most_supported >= _FEWEST_TREES and 2 * most_supported >= supported.total()
    # A taxon of one leaf is cut whenever it falls inside another, and that has many causes.
    if has_one_source and has_kin and cut <= at_home:
        return "contaminated"
    return ""


def find_outliers(cut: Ints, labeled: Ints) -> Flags:
    """The trees whose share of cut leaves is far out, by more than chance would make it.

    Where most trees cut nothing the quartiles are equal, and one stray leaf would be far out.
    """
    if len(cut) < _FEWEST_FOR_QUARTILES:
        return np.zeros(len(cut), np.bool_)
    shares = cut / labeled
    lower, median, upper = np.quantile(shares, [0.25, 0.5, 0.75], method="lower")
    usual = median * labeled
    is_far_out = shares > upper + _FAR_OUT * (upper - lower)
    least = np.maximum(_LEAST_RATIO * usual, usual + _POISSON_DEVIATIONS * np.sqrt(usual + 1))
    found: Flags = is_far_out & (cut >= least)
    return found
