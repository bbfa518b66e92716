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

from taxcord.model.arrays import Flags, Floats, Ints, at_least, where
from taxcord.model.threads import map_on_threads
from taxcord.repair.records.choices import NEW, OWN
from taxcord.repair.records.places.hierarchy import Level
from taxcord.repair.records.places.neighbor_loops import Singles
from taxcord.repair.records.places.units import Units

# Before the input is seen, each kind of mistake counts as half a case in this many leaves.
PRIOR_LEAVES = 20
LEAST_STARTING_RATE = 0.005  # a rate that starts near 0 would take many steps to grow
UNIQUE_NAMES = 0.02  # the share of wrong labels whose first wrong name no other leaf has
PRIOR_CLADE_FACTOR = 0.2  # a clade needs one mistake to be repeated, so it is struck less often
PRIOR_NEARBY = 0.5  # no preference between the two ways to name a sibling
_LONG_BRANCH = 2  # times the mean branch of a leaf; no shorter one is an excuse
_LONG_BRANCH_STEPS = 30  # of expectation maximization, for one number
_TINY, _TINY_SINGLE = 1e-300, np.float32(1e-37)  # keep 0 / 0 away, in double and single precision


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


class Factors:
    """By level and unit, what that level alone adds to the likelihood of each explanation."""

    def __init__(self, units: Units, levels: tuple[Level, ...]) -> None:
        self.units, self._levels = units, levels

        def table() -> Singles:
            return np.empty((len(levels), len(units)), np.float32)

        self.anywhere, self.sibling, self.nearby = table(), table(), table()  # first wrong here
        self.right, self.following = table(), table()  # the latter: the name, below a wrong one
        self.judged: Flags = np.empty(len(units), np.bool_)  # at the last level
        # By level: units, their partners, and how likely each is as the first of its taxon.
        self.pairs: dict[int, tuple[Ints, Ints, Singles]] = {}
        # By taxon, the leaves of its parent.
        totals = [np.array([levels[0].sizes.sum()]), *(level.sizes for level in levels)]
        self._parent_sizes = [
            sizes.astype(np.float32)[level.parents]
            for sizes, level in zip(totals, levels, strict=False)
        ]
        # A wrong label may be a copy or a label like any other, so half as many are unique.
        self._unique = [
            float(np.count_nonzero(level.sizes == 1) / max(level.sizes.sum(), 1) / 2 + 0.001)
            for level in levels
        ]

    def pair(self, depth: int, partners: Ints, as_first: Singles) -> None:
        """`as_first` is each unit's probability for "a taxon with no other leaf"."""
        ones = where(partners >= 0)
        others = partners[ones]
        self.pairs[depth] = ones, others, as_first[np.array([ones, others])]

    def add(
        self,
        depth: int,
        chunk: slice,
        taxa: Ints,
        shares: Singles,
        sizes: Ints,
        partners: Ints,
        slips: Singles | float,
    ) -> None:
        """Take in the probabilities and the sizes of the candidates of some units.

        `slips` is the chance that the tree has put a unit where it is, away from its taxon.
        """
        level, held, at = self._levels[depth], self.units.sizes[chunk], (depth, chunk)
        # How many other leaves the taxon of each unit has, and how many its parent has.
        fellows = (level.sizes.take(taxa) - held).astype(np.float32)
        above = self._parent_sizes[depth].take(taxa) - held.astype(np.float32)
        # A clade that is most of its taxon is not judged by a scattered rest.
        judged = (taxa >= 0) & ~((held > 1) & (held > fellows) & (partners < 0))
        if depth == len(self._levels) - 1:
            self.judged[chunk] = judged
        named, shared = judged & ~level.implied.take(taxa), fellows > 0
        frequency, has_own = fellows / at_least(above, 1), shares[OWN] > 0
        chance = np.where(shared, frequency * (1 - self._unique[depth]), self._unique[depth])
        self.following[at] = np.where(named & (above > 0), chance, np.float32(1))
        # The chance of its name as the first wrong one. Suspects cannot all have copied it from
        # each other.
        leading = np.where(shared, frequency, UNIQUE_NAMES)
        leading = np.where(has_own, leading, leading.clip(0, UNIQUE_NAMES)) * named
        others, new = shares[OWN + 1 : NEW], has_own * shares[NEW]
        # A sibling's name is drawn from the leaves of the parent outside the true taxon.
        outside = np.maximum(above - sizes[OWN + 1 :].astype(np.float32), at_least(fellows, 1))
        any_other = others.sum(axis=0)
        elsewhere = np.where(shared, (others / outside).sum(axis=0) * above, any_other)
        self.anywhere[at] = leading * (any_other + new)
        self.sibling[at] = leading * (elsewhere + new)
        self.nearby[at] = named * _taken_from_nearby(shares)
        self.right[at] = np.where(named, np.where(has_own, shares[OWN] + slips, shares[NEW]), 1)


class Likelihoods:
    """By unit, how likely its label is under each explanation: the products of its factors."""

    def __init__(self, factors: Factors, trusted: Flags, protected: Flags, threads: int) -> None:
        """This uses up the factors."""
        units = self._units = factors.units
        self._leaves, self._threads = len(units.leaves), threads
        self._distrusted, self._certain = (
            units.count(trusted) == 0,
            where(units.count(protected) > 0),
        )
        self._covered = where(np.append(self._distrusted & factors.judged, False)[units.enclosing])
        self._pairs = _Pairs(factors)
        # By the level at which the label goes wrong:
        self._anywhere, self._sibling = factors.anywhere, factors.sibling
        self._nearby = factors.nearby
        self._right: Floats = np.ones(len(units))
        self._from_anywhere: Floats = np.empty(len(units))
        map_on_threads(lambda chunk: self._multiply(factors, chunk), units.chunks(), threads)

    def _multiply(self, factors: Factors, chunk: slice) -> None:
        right, following = self._right[chunk], factors.following[:, chunk]
        below = np.ones((len(following), len(right)))  # the chance of the names below each level
        for depth in range(len(following) - 1, 0, -1):
            np.multiply(below[depth], following[depth], out=below[depth - 1])
        drawn = np.ones(len(right))  # that a random label is the same so far
        for depth in range(len(following)):
            rest = right * below[depth]
            self._anywhere[depth, chunk] *= rest * drawn
            self._sibling[depth, chunk] *= rest
            self._nearby[depth, chunk] *= rest
            right *= factors.right[depth, chunk]
            drawn *= following[depth]
        self._from_anywhere[chunk] = self._anywhere[:, chunk].sum(axis=0, dtype=np.float64)

    def by_leaf(self, rates: Rates) -> Floats:
        """By level and leaf of the units, the probability that the label first goes wrong there."""
        chance, _ = self._posterior(rates)
        culprits = self._units.strongest(chance)
        wrong = np.empty((len(self._sibling), len(culprits)))

        def share_out(chunk: slice) -> None:
            units = culprits[chunk].astype(np.intp)
            blame = self._sibling.take(units, axis=1) * (1 - rates.nearby)
            blame += self._nearby.take(units, axis=1) * rates.nearby
            shares = blame * rates.by_level[:, None]
            shares += self._anywhere.take(units, axis=1) * rates.anywhere
            wrong[:, chunk] = shares * (chance[units] / (shares.sum(axis=0) + _TINY))

        map_on_threads(share_out, self._units.chunks(), self._threads)
        return wrong

    def estimate(self, rates: Rates, tried: Ints, tried_clades: int) -> Rates:
        """One step of expectation maximization.

        `tried` counts the tree's labels by level; those that are not among the units are right.
        """
        chance, wrong = self._posterior(rates)
        leaves, clades = slice(self._leaves), slice(self._leaves, None)
        blame = (chance / wrong)[leaves]
        anywhere = rates.anywhere * (self._from_anywhere[leaves] @ blame)
        sibling = rates.by_level * (1 - rates.nearby) * _weigh(self._sibling, blame)
        nearby = rates.by_level * rates.nearby * _weigh(self._nearby, blame)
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
        remote = rates.anywhere * self._from_anywhere
        remote += ((1 - rates.nearby) * by_level) @ self._sibling
        wrong = remote + (rates.nearby * by_level) @ self._nearby
        for likelihood in (remote, wrong):
            likelihood[self._leaves :] *= rates.clades
            likelihood[self._certain] = 0
        wrong += _TINY
        chance = wrong / (wrong + self._right)
        self._pairs.share_blame(chance, self._right, wrong, remote, self._distrusted)
        # Leaves that are distrusted together stand or fall together, as the clade that they form.
        chance[self._covered] = chance[self._certain] = 0
        return chance, wrong


class _Pairs:
    """When two units make up a taxon and lie apart, either may be the one that is wrong."""

    def __init__(self, factors: Factors) -> None:
        """Of a unit's partners keep the one that fits least, at the level where they first met."""
        count = len(factors.units)
        partners, depths = np.full(count, -1, np.int32), np.zeros(count, np.int32)
        fits, as_first = np.full(count, np.inf, np.float32), np.empty((2, count), np.float32)
        for depth, (ones, others, firsts) in sorted(factors.pairs.items()):
            fit = factors.right[depth, ones]
            worse = (others != partners[ones]) & (fit < fits[ones])
            ones = ones[worse]
            partners[ones], depths[ones], fits[ones] = others[worse], depth, fit[worse]
            as_first[:, ones] = firsts[:, worse]
        self._ones = where(partners >= 0)
        self._others, depths = partners[self._ones], depths[self._ones]
        self._mutual = partners[self._others] == self._ones
        # Either is right above the level where they met, and there the first of its taxon.
        self._one_first, self._other_first = as_first.take(self._ones, axis=1).astype(np.float64)
        for depth, right in enumerate(factors.right):
            for first, units in ((self._one_first, self._ones), (self._other_first, self._others)):
                np.multiply(first, right.take(units), out=first, where=depth < depths)

    def share_blame(
        self, chance: Floats, right: Floats, wrong: Floats, remote: Floats, distrusted: Flags
    ) -> None:
        """Weigh four cases. One that is right beside a wrong one is the first of its taxon."""
        ones, others = self._ones, self._others
        only_one = wrong.take(ones) * self._other_first
        only_other = wrong.take(others) * self._one_first
        # If both are wrong, no true leaf has the name, so neither took it from nearby.
        both = remote.take(ones) * remote.take(others) * UNIQUE_NAMES
        neither = right.take(ones) * self._other_first
        total = only_one + only_other + both + neither + _TINY
        chance[ones] = (only_one + both) / total
        # A unit that does not see its partner learns of the doubt here.
        unseen = where(distrusted.take(ones) & ~self._mutual)
        np.maximum.at(chance, others[unseen], (only_other[unseen] + both[unseen]) / total[unseen])


def _weigh(table: Singles, weights: Floats) -> Floats:
    """The weighted sum of each row's first columns, without a copy of it in double precision."""
    sums: Floats = np.einsum("lu,u->l", table[:, : len(weights)], weights)
    return sums


def _taken_from_nearby(shares: Singles) -> Singles:
    """The probability that another candidate is right and the label is the likeliest next to it."""
    own, others = shares[OWN], list(shares[OWN + 1 : NEW])
    taken: Singles = np.zeros_like(own)
    for place, truth in enumerate(shares[OWN + 1 :]):
        # Added up afresh, since taking the truth off a total would lose the small ones.
        rest = sum(others[:place] + others[place + 1 :], own + _TINY_SINGLE)
        taken += truth * (own / rest)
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
    exposed = where(exposure > 0)
    misplaced, discordant, exposure = total / 2, discordant[exposed], exposure[exposed]
    for _ in range(_LONG_BRANCH_STEPS):
        by_label = (total - misplaced + 0.5) / leaves
        of_exposed = by_label / (by_label + misplaced * exposure)
        misplaced = max(discordant @ (1 - of_exposed) - 1, 0)
    shares = np.ones(len(pendants))
    shares[exposed] = of_exposed
    return shares
