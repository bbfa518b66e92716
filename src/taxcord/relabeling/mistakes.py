"""How wrong labels come about, and from that the probability that a label is wrong.

A wrong label is that of a leaf from anywhere, or it is right down to some rank and then names
another taxon of the same parent: any of them, or one close by. How often each happens is estimated
from the input by expectation maximization.

`choices` gives s(t), the probability that a unit at this place belongs to taxon t. A label L is
seen either because it is true, or because some other t is true and a mistake turned it into L:

    right = s(L)        wrong = sum over kinds k and taxa t of  rate(k) s(t) P(L | t, k)

and by Bayes' rule it is wrong with probability wrong / (wrong + right). The rates are small, so
the factor 1 - rate is left out of `right`. P(L | t, k) is

    anywhere   the share of all leaves that have L
    sibling    the share that L has of the parent's leaves outside t
    nearby     s(L) / (the sum of s over the taxa other than t)

Take a leaf with s(L) = 0.001 and s(t) = 0.999, where L has a quarter of the leaves outside t. If
1% of the labels name a sibling, then wrong = 0.01 * 0.999 * 0.25 = 0.0025, and the label is wrong
with probability 0.0025 / 0.0035 = 0.71.

With several levels, `right` is the product of s(L) over them. A label that first goes wrong at
level d has that product above d, `wrong` at d, and below d the frequency of each further name.
"""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.taxonomy import UNCOLORED
from taxcord.relabeling.choices import NEW, OWN
from taxcord.relabeling.hierarchy import Level
from taxcord.relabeling.units import Units

# Before the input is seen, each kind of mistake counts as half a case in this many leaves.
PRIOR_LEAVES = 20
LEAST_STARTING_RATE = 0.005  # a rate that starts near 0 would take many steps to grow
UNIQUE_NAMES = 0.02  # the share of wrong labels whose first wrong name no other leaf has
PRIOR_CLADE_FACTOR = 0.2  # a clade needs one mistake to be repeated, so it is struck less often
PRIOR_NEARBY = 0.5  # no preference between the two ways to name a sibling
_LONG_BRANCH = 2  # times the mean branch of a leaf; no shorter one is an excuse
_LONG_BRANCH_STEPS = 30  # of expectation maximization, for one number
_TINY = 1e-300  # keeps 0 / 0 away


@dataclass(frozen=True)
class Rates:
    anywhere: float
    by_level: Floats  # of labels that go wrong at this level, within the right parent
    nearby: float  # the share of those that name a taxon close by
    clades: float  # how often a clade is struck, relative to a leaf

    @classmethod
    def prior(cls, levels: int, leaves: int) -> "Rates":
        rate = max(0.5 / (PRIOR_LEAVES + leaves), LEAST_STARTING_RATE)
        return cls(rate, np.full(levels, rate), PRIOR_NEARBY, PRIOR_CLADE_FACTOR)


class Likelihoods:
    """By unit, how likely its label is under each explanation. Levels are added from the top."""

    def __init__(self, units: Units, trusted: Flags, depths: int, labeled_count: int) -> None:
        self._units, self._leaves, self._depth = units, len(units.leaves), 0
        self._distrusted = units.totals(trusted) == 0
        self._right: Floats = np.ones(len(units))
        # By the level at which the label goes wrong:
        self._anywhere, self._sibling, self._nearby = np.zeros((3, depths, len(units)), np.float32)
        # By level and unit: it is right above the level, and there the first of its taxon.
        self._as_first: Floats = np.zeros((depths, len(units)))
        self._partners: Ints = np.full(len(units), -1, np.int32)
        self._partner_levels: Ints = np.zeros(len(units), np.int32)
        self._partner_shares: Floats = np.full(len(units), np.inf)
        self._drawn: Floats = np.ones(len(units))  # that a random label is the same so far
        self._fellows = labeled_count - units.sizes  # the other leaves with its label so far
        self._judged: Flags = np.ones(len(units), np.bool_)  # still judged at the last level

    def add(
        self, level: Level, shares: Floats, sizes: Ints, partners: Ints, slips: Floats | float
    ) -> None:
        """Take in the next level, with the probabilities and the sizes of each unit's candidates.

        `slips` is the chance that the tree has put a unit where it is, away from its taxon.
        """
        depth, units = self._depth, self._units
        taxa = level.taxa[units.firsts]
        # A clade that is most of its taxon is not judged by a scattered rest.
        taxa[(units.sizes > 1) & (2 * units.sizes > level.sizes[taxa]) & (partners < 0)] = UNCOLORED
        self._judged = taxa >= 0
        named = (taxa >= 0) & ~level.implied[taxa]
        above = self._fellows
        leading, following = self._name_frequencies(level, taxa)
        for explanation in (self._anywhere, self._sibling, self._nearby):
            explanation[:depth] *= following.astype(np.float32)
        has_own = shares[OWN] > 0
        # Suspects cannot all have copied a name from each other.
        leading = np.where(has_own, leading, np.minimum(leading, UNIQUE_NAMES))
        others = shares[OWN + 1 : NEW].sum(axis=0)
        new, elsewhere = has_own * shares[NEW], np.zeros(len(others))
        for share, size in zip(shares[OWN + 1 : NEW], sizes[OWN + 1 :], strict=True):
            # A sibling's name is drawn from the leaves of the parent outside the true taxon.
            elsewhere += share * above / np.maximum(above - size, np.maximum(self._fellows, 1))
        elsewhere = np.where(self._fellows > 0, elsewhere, others)
        self._anywhere[depth] = named * self._right * leading * (others + new) * self._drawn
        self._sibling[depth] = named * self._right * leading * (elsewhere + new)
        self._nearby[depth] = named * self._right * _taken_from_nearby(shares, others)
        self._as_first[depth] = self._right * shares[NEW]
        self._right *= np.where(named, np.where(has_own, shares[OWN] + slips, shares[NEW]), 1)
        self._drawn *= following
        self._pair(partners, shares[OWN])
        self._depth += 1

    def _pair(self, partners: Ints, own: Floats) -> None:
        """Of a unit's partners keep the one that fits least, at the level where they first met."""
        worse = where((partners >= 0) & (partners != self._partners) & (own < self._partner_shares))
        self._partners[worse], self._partner_levels[worse] = partners[worse], self._depth
        self._partner_shares[worse] = own[worse]

    def _name_frequencies(self, level: Level, taxa: Ints) -> tuple[Floats, Floats]:
        """The chance that a wrong label has each unit's name, as its first wrong one or later."""
        above = self._fellows
        self._fellows = level.sizes[taxa] - self._units.sizes
        shared, frequency = self._fellows > 0, self._fellows / np.maximum(above, 1)
        # A wrong label may be a copy or a label like any other, so half as many are unique.
        unique = np.count_nonzero(level.sizes == 1) / max(level.sizes.sum(), 1) / 2 + 0.001
        following = np.where(shared, frequency * (1 - unique), unique)
        following[(taxa < 0) | (above <= 0) | level.implied[taxa]] = 1
        return np.where(shared, frequency, UNIQUE_NAMES), following

    def by_leaf(self, rates: Rates) -> Floats:
        """By level and leaf, the probability that the label first goes wrong there.

        It is 0 for the leaves that are not among the units.
        """
        chance, _ = self._posterior(rates)
        culprits = self._units.strongest(chance)
        blame = self._sibling[:, culprits] * ((1 - rates.nearby) * rates.by_level[:, None])
        blame += self._nearby[:, culprits] * (rates.nearby * rates.by_level[:, None])
        blame += self._anywhere[:, culprits] * rates.anywhere
        wrong = np.zeros((len(blame), self._units.leaf_count))
        wrong[:, self._units.leaves] = blame * (chance[culprits] / (blame.sum(axis=0) + _TINY))
        return wrong

    def estimate(self, rates: Rates, tried: Ints, tried_clades: int) -> Rates:
        """One step of expectation maximization.

        `tried` counts the tree's labels by level; those that are not among the units are right.
        """
        chance, wrong = self._posterior(rates)
        leaves, clades = slice(self._leaves), slice(self._leaves, None)
        blame = (chance / wrong)[leaves]
        anywhere = rates.anywhere * (self._anywhere[:, leaves].sum(axis=0) @ blame)
        sibling = rates.by_level * (1 - rates.nearby) * (self._sibling[:, leaves] @ blame)
        nearby = rates.by_level * rates.nearby * (self._nearby[:, leaves] @ blame)
        tried = tried + PRIOR_LEAVES
        expected_clades = tried_clades * chance[leaves].sum() / tried[0]
        return Rates(
            anywhere=float((anywhere + 0.5) / tried[0]),
            by_level=(sibling + nearby + 0.5) / tried,
            nearby=float((nearby.sum() + 2 * PRIOR_NEARBY) / (nearby.sum() + sibling.sum() + 2)),
            clades=float((chance[clades].sum() + PRIOR_CLADE_FACTOR) / (expected_clades + 1)),
        )

    def _posterior(self, rates: Rates) -> tuple[Floats, Floats]:
        """The probability that each label is wrong, and its likelihood if it came by mistake."""
        by_level = rates.by_level.astype(np.float32)
        remote, nearby = np.zeros((2, len(self._units)))
        remote += rates.anywhere * self._anywhere.sum(axis=0)
        remote += (1 - rates.nearby) * (by_level @ self._sibling)
        nearby += rates.nearby * (by_level @ self._nearby)
        for likelihood in (remote, nearby):
            likelihood[self._leaves :] *= rates.clades
        wrong = remote + nearby + _TINY
        chance = wrong / (wrong + self._right)
        # When two units make up a taxon and lie apart, either may be the one that is wrong.
        # Four cases are weighed. One that is right beside a wrong one is the first of its taxon.
        ones = where(self._partners >= 0)
        others, depths = self._partners[ones], self._partner_levels[ones]
        only_one = wrong[ones] * self._as_first[depths, others]
        only_other = wrong[others] * self._as_first[depths, ones]
        # If both are wrong, no true leaf has the name, so neither took it from nearby.
        both = remote[ones] * remote[others] * UNIQUE_NAMES
        neither = self._right[ones] * self._as_first[depths, others]
        total = only_one + only_other + both + neither + _TINY
        chance[ones] = (only_one + both) / total
        # A unit that does not see its partner learns of the doubt here.
        unseen = self._distrusted[ones] & (self._partners[others] != ones)
        np.maximum.at(chance, others[unseen], ((only_other + both) / total)[unseen])
        # Leaves that are distrusted together stand or fall together, as the clade that they form.
        chance[np.append(self._distrusted & self._judged, False)[self._units.enclosing]] = 0
        return chance, wrong


def _taken_from_nearby(shares: Floats, others: Floats) -> Floats:
    """The probability that another candidate is right and the label is the likeliest next to it."""
    own = shares[OWN]
    taken: Floats = shares[NEW] * own / (own + others + _TINY)
    for truth in shares[OWN + 1 : NEW]:
        taken += truth * own / (own + np.maximum(others - truth, 0) + _TINY)
    return taken


def share_of_labels(discordant: Floats, pendants: Floats, labeled: Flags) -> Floats:
    """By leaf, the probability that a discord is the label's fault and not the tree's.

    Wrong labels strike leaves whatever their branch, but tree builders misplace the longest ones.
    So any excess of discord on long branches, beyond a single case, is put down to the tree.

    Discord is taken as the sum of two Poisson counts. Of D cases among n leaves, the tree causes M.
    It spreads them by exposure e, the squared excess of a leaf's branch, scaled to add up to 1.
    A case is then the label's fault with probability r / (r + M e), where r = (D - M) / n, and M
    is the sum of what that leaves to the tree. The two are worked out in turn.
    """
    exposure = np.maximum(pendants / (pendants.mean() or 1.0) - _LONG_BRANCH, 0) ** 2 * labeled
    exposure /= exposure.sum() or 1.0
    total, leaves = discordant.sum(), np.count_nonzero(labeled)
    misplaced, shares = total / 2, np.ones(len(pendants))
    for _ in range(_LONG_BRANCH_STEPS):
        by_label = (total - misplaced + 0.5) / leaves
        shares = by_label / (by_label + misplaced * exposure)
        misplaced = max(discordant @ (1 - shares) - 1, 0)
    return shares
