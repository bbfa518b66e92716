"""How wrong labels come about, and from that the probability that a label is wrong.

A wrong label is that of a leaf from anywhere, or it is right down to some rank and then names
another taxon of the same parent: any of them, or one close by. How often each happens is estimated
from the input by expectation maximization.
"""

from dataclasses import dataclass

import numpy as np

from taxcord.curation.choices import NEW, OWN
from taxcord.curation.hierarchy import Level
from taxcord.curation.units import Units
from taxcord.model.arrays import Flags, Floats, Ints, where

# Before the input is seen, each kind of mistake counts as half a case in this many leaves.
PRIOR_LEAVES = 20
LEAST_STARTING_RATE = 0.005
UNIQUE_NAMES = 0.02  # the share of wrong labels whose first wrong name no other leaf has
PRIOR_CLADE_FACTOR = 0.2
PRIOR_NEARBY = 0.5
_LONG_BRANCH_STEPS = 30
_TINY = 1e-300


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

    def __init__(self, units: Units, trusted: Flags) -> None:
        depths, self._leaves = len(units.taxa), len(trusted)
        self._units, self._trusted, self._depth = units, trusted, 0
        self._right: Floats = np.ones(len(units))
        # By the level at which the label goes wrong:
        self._anywhere, self._sibling, self._nearby = np.zeros((3, depths, len(units)), np.float32)
        # By level and leaf: it is right above the level, and there the first of its taxon.
        self._founding: Floats = np.zeros((depths, self._leaves))
        self._partners: Ints = np.full(self._leaves, -1, np.int32)
        self._partner_levels: Ints = np.zeros(self._leaves, np.int32)
        self._drawn: Floats = np.ones(len(units))  # that a random label is the same so far
        self._company = np.count_nonzero(units.taxa[0][: self._leaves] >= 0) - units.sizes
        # Leaves that are distrusted together stand or fall together, as the clade that they form.
        as_one = (units.totals(trusted) == 0) & (units.taxa[-1] >= 0)
        self._judged: Flags = ~np.append(as_one, False)[units.enclosing]

    def add(self, level: Level, shares: Floats, sizes: Ints, partners: Ints) -> None:
        """Take in the next level, with the probabilities and the sizes of each unit's options."""
        depth, taxa = self._depth, self._units.taxa[self._depth]
        named = (taxa >= 0) & ~level.foregone[taxa]
        above = self._company
        leading, following = self._name_frequencies(level)
        for explanation in (self._anywhere, self._sibling, self._nearby):
            explanation[:depth] *= following.astype(np.float32)
        has_own = shares[OWN] > 0
        # Suspects cannot all have copied a name from each other.
        leading = np.where(has_own, leading, np.minimum(leading, UNIQUE_NAMES))
        others = shares[OWN + 1 : NEW].sum(axis=0)
        new, elsewhere = has_own * shares[NEW], np.zeros(len(others))
        for share, size in zip(shares[OWN + 1 : NEW], sizes[OWN + 1 :], strict=True):
            # A sibling's name is drawn from the leaves of the parent outside the true taxon.
            elsewhere += share * above / np.maximum(above - size, np.maximum(self._company, 1))
        elsewhere = np.where(self._company > 0, elsewhere, others)
        self._anywhere[depth] = named * self._right * leading * (others + new) * self._drawn
        self._sibling[depth] = named * self._right * leading * (elsewhere + new)
        self._nearby[depth] = named * self._right * _taken_from_nearby(shares, others)
        self._founding[depth] = (self._right * shares[NEW])[: self._leaves]
        self._right *= np.where(named, np.where(has_own, shares[OWN], shares[NEW]), 1)
        self._drawn *= following
        first = (self._partners < 0) & (partners >= 0)
        self._partners[first], self._partner_levels[first] = partners[first], depth
        self._depth += 1

    def _name_frequencies(self, level: Level) -> tuple[Floats, Floats]:
        """The chance that a wrong label has each unit's name, as its first wrong one or later."""
        taxa, above = self._units.taxa[self._depth], self._company
        self._company = level.sizes[taxa] - self._units.sizes
        shared, frequency = self._company > 0, self._company / np.maximum(above, 1)
        # A wrong label may be a copy or a label like any other, so half as many are unique.
        unique = np.count_nonzero(level.sizes == 1) / max(level.sizes.sum(), 1) / 2 + 0.001
        following = np.where(shared, frequency * (1 - unique), unique)
        following[(taxa < 0) | (above <= 0) | level.foregone[taxa]] = 1
        return np.where(shared, frequency, UNIQUE_NAMES), following

    def by_leaf(self, rates: Rates) -> Floats:
        """By level and leaf, the probability that the label first goes wrong there."""
        chance = self._posterior(rates, self._wrong(rates))
        culprits = self._units.strongest(chance)
        blame = self._sibling[:, culprits] * ((1 - rates.nearby) * rates.by_level[:, None])
        blame += self._nearby[:, culprits] * (rates.nearby * rates.by_level[:, None])
        blame += self._anywhere[:, culprits] * rates.anywhere
        blame *= chance[culprits] / (blame.sum(axis=0) + _TINY)
        return blame

    def estimate(self, rates: Rates) -> Rates:
        """One step of expectation maximization."""
        wrong = self._wrong(rates)
        chance = self._posterior(rates, wrong)
        leaves, clades = slice(self._leaves), slice(self._leaves, None)
        blame = (chance / wrong)[leaves]
        anywhere = rates.anywhere * (self._anywhere[:, leaves].sum(axis=0) @ blame)
        sibling = rates.by_level * (1 - rates.nearby) * (self._sibling[:, leaves] @ blame)
        nearby = rates.by_level * rates.nearby * (self._nearby[:, leaves] @ blame)
        tried = np.array([np.count_nonzero(taxa[leaves] >= 0) for taxa in self._units.taxa])
        tried += PRIOR_LEAVES
        tried_clades = np.count_nonzero(self._units.taxa[0][clades] >= 0)
        expected_clades = tried_clades * chance[leaves].sum() / tried[0]
        return Rates(
            anywhere=float((anywhere + 0.5) / tried[0]),
            by_level=(sibling + nearby + 0.5) / tried,
            nearby=float((nearby.sum() + 2 * PRIOR_NEARBY) / (nearby.sum() + sibling.sum() + 2)),
            clades=float((chance[clades].sum() + PRIOR_CLADE_FACTOR) / (expected_clades + 1)),
        )

    def _wrong(self, rates: Rates) -> Floats:
        """The likelihood of each label's being there by mistake."""
        by_level = rates.by_level.astype(np.float32)
        wrong = rates.anywhere * self._anywhere.sum(axis=0)
        wrong += (1 - rates.nearby) * (by_level @ self._sibling)
        wrong += rates.nearby * (by_level @ self._nearby)
        return np.asarray(wrong, np.float64) + _TINY

    def _posterior(self, rates: Rates, wrong: Floats) -> Floats:
        chance = wrong.copy()
        chance[self._leaves :] *= rates.clades
        chance /= chance + self._right
        # When two leaves make up a taxon and lie apart, either may be the one that is wrong.
        ones = where(self._partners >= 0)
        others, depths = self._partners[ones], self._partner_levels[ones]
        only_one = wrong[ones] * self._founding[depths, others]
        only_other = wrong[others] * self._founding[depths, ones]
        both = wrong[ones] * wrong[others] * UNIQUE_NAMES
        neither = self._right[ones] * self._founding[depths, others]
        total = only_one + only_other + both + neither + _TINY
        chance[ones] = (only_one + both) / total
        # A leaf does not see a partner that is not trusted, and learns of the doubt here.
        unseen = ~self._trusted[ones]
        np.maximum.at(chance, others[unseen], ((only_other + both) / total)[unseen])
        return chance * self._judged


def _taken_from_nearby(shares: Floats, others: Floats) -> Floats:
    """The probability that another option is right and the label is the likeliest next to it."""
    own = shares[OWN]
    taken: Floats = shares[NEW] * own / (own + others + _TINY)
    for truth in shares[OWN + 1 : NEW]:
        taken += truth * own / (own + np.maximum(others - truth, 0) + _TINY)
    return taken


def share_of_labels(discordant: Floats, pendants: Floats, labeled: Flags) -> Floats:
    """By leaf, the probability that a discord is the label's fault and not the tree's.

    Wrong labels strike leaves whatever their branch, but tree builders misplace the longest ones.
    So any excess of discord on long branches, beyond a single case, is put down to the tree.
    """
    exposure = np.maximum(pendants / (pendants.mean() or 1.0) - 2, 0) ** 2 * labeled
    exposure /= exposure.sum() or 1.0
    total, leaves = discordant.sum(), np.count_nonzero(labeled)
    misplaced, shares = total / 2, np.ones(len(pendants))
    for _ in range(_LONG_BRANCH_STEPS):
        by_label = (total - misplaced + 0.5) / leaves
        shares = by_label / (by_label + misplaced * exposure)
        misplaced = max(discordant @ (1 - shares) - 1, 0)
    return shares
