"""Fit the model to one tree: judge each label against the trusted leaves, and do so again.

Which leaves to trust is not known beforehand, so the fit goes in rounds, as in expectation
maximization. The first round trusts the leaves outside the smallest cuts. Each round then

1. fits the coefficients of `choices` to the leaves that are probably right (not in round one),
2. estimates the rates of `mistakes`,
3. gives each label its probability p of being wrong, and
4. updates each leaf's doubt to doubt / 2 + log(p / (1 - p)), and trusts those below 0.

A leaf with p = 0.9 and then p = 0.4 has a doubt of 2.2 and then 1.1 - 0.4, so it stays distrusted
for one more round. Without this memory, two leaves that each make the other look wrong would be
trusted and distrusted in turn.
"""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, at_least, where
from taxcord.model.messages import progress
from taxcord.model.threads import map_on_threads
from taxcord.model.tree import Tree
from taxcord.repair.records.choices import NEW, OWN, Candidates, Examples, prior
from taxcord.repair.records.mistakes import Factors, Likelihoods, Rates, share_of_labels
from taxcord.repair.records.places.neighbor_loops import Singles
from taxcord.repair.records.places.neighbors import whole_branches
from taxcord.repair.records.places.units import Units
from taxcord.repair.records.surroundings import LabeledTree, Neighborhood, Surroundings

LIKELY = 0.5  # more probably wrong than right
NEGLIGIBLE = 0.01  # below this a leaf is listed only if it is cut
# Only one round judges every leaf. The others take the doubtful ones and a sample of the rest.
_FULL_ROUND, _FEWEST_ROUNDS, _MOST_ROUNDS = 2, 3, 5
_DOUBTFUL = 0.001  # well below NEGLIGIBLE, since a leaf's probability can grow between rounds
_SAMPLE = 5000  # ample for eleven coefficients, and it bounds the cost of a round
_SETTLED = 0.03  # the share of the distrusted leaves that may still change sides
# Cut leaves teach the model how trees err, but count as this many and this share at most.
# Otherwise a taxonomy full of wrong labels would teach it that they are normal.
_EXCUSED, _EXCUSED_SHARE = 3, 0.003
_HEAD_START = 1.5  # of the leaf already suspected, so that of two equal rivals one is listed
# Without lengths no branch is known to be too short to believe. This is the chance that the tree
# has a leaf one branch from its place, and it halves with each further one.
_SLIP = 0.002
_RATE_STEPS = 3  # per round; the next round goes on from where these end


@dataclass(frozen=True, eq=False)
class Fit:
    wrong: Floats  # by level and leaf: the probability that the label first goes wrong there
    coefficients: tuple[Floats, ...]  # by level


def fit_model(labeled_tree: LabeledTree, cut: Flags, protected: Flags) -> Fit:
    """Start by trusting the leaves that are not `cut`. The `protected` ones are never wrong."""
    model, labeled = Model(labeled_tree, protected), labeled_tree.labeled
    trusted, doubtful = labeled & ~cut, labeled & cut
    doubt, chance = np.zeros((2, len(cut)))
    for number in range(1, _MOST_ROUNDS + 1):
        progress(f"judging labels (round {number} of at most {_MOST_ROUNDS})")
        weights = _example_weights(labeled, doubtful, cut, chance)
        units = labeled_tree.units
        if number != _FULL_ROUND:
            units = units.among(labeled_tree.with_partners(doubtful) | (weights > 0))
        likelihoods = model.assess(trusted, units, (weights, chance) if number > 1 else None)
        model.learn_rates(likelihoods)
        found = likelihoods.by_leaf(model.rates)
        del likelihoods
        chance = np.zeros(len(cut))
        chance[units.leaves] = found.sum(axis=0)
        doubt = doubt / 2 + np.log(_odds(chance, 1e-4))
        trusted, before = labeled & (doubt < 0), trusted
        doubtful |= chance > _DOUBTFUL
        changes, distrusted = np.count_nonzero(trusted != before), labeled & ~trusted
        if number >= _FEWEST_ROUNDS and changes <= _SETTLED * np.count_nonzero(distrusted):
            break
        if number < _MOST_ROUNDS:
            del found  # to make room for the next round
    wrong = np.zeros((len(found), len(cut)))
    for row, values in zip(wrong, found, strict=True):
        row[units.leaves] = values
    _weigh_rivals(model, wrong, before, cut)
    wrong *= share_of_labels(wrong.sum(axis=0), labeled_tree.pendants, labeled)
    return Fit(wrong, tuple(model.coefficients))


class Model:
    def __init__(self, labeled_tree: LabeledTree, protected: Flags) -> None:
        self.labeled_tree, self.protected = labeled_tree, protected
        self.coefficients = [prior() for _ in labeled_tree.levels]
        self.rates = Rates.prior(len(labeled_tree.levels), len(labeled_tree.labeled))
        self._labels = np.array([level.sizes.sum() for level in labeled_tree.levels], np.int32)
        clades = labeled_tree.units.firsts[len(labeled_tree.labeled) :]
        self._clades = int(np.count_nonzero(labeled_tree.labeled[clades]))

    def assess(
        self, trusted: Flags, units: Units, training: tuple[Floats, Floats] | None = None
    ) -> Likelihoods:
        """Weigh the labels of `units` against the trusted leaves.

        With `training` the coefficients are first fitted again. It gives each leaf's weight as
        an example, and the chance that its label is wrong.
        """
        factors = self._factors(Surroundings(self.labeled_tree, trusted, units), training)
        return Likelihoods(factors, trusted, self.protected, self.labeled_tree.threads)

    def _factors(
        self, surroundings: Surroundings, training: tuple[Floats, Floats] | None
    ) -> Factors:
        units, levels = surroundings.units, self.labeled_tree.levels
        factors = Factors(units, levels)

        def add_level(depth: int) -> None:
            around, level = Neighborhood(surroundings, depth), levels[depth]
            if training:
                examples = find_examples(around, *_teachers(units, around.partners, *training))
                self.coefficients[depth] = examples.fit(self.coefficients[depth], prior())
            as_first = np.empty(len(units), np.float32)
            for chunk in units.chunks():
                candidates, taxa = around.candidates(chunk), around.taxa[chunk]
                offered = candidates.offered(level.parents, level.parents.take(taxa))
                shares = candidates.shares(offered, self.coefficients[depth])
                slips, partners = self._slips(candidates), around.partners[chunk]
                factors.add(depth, chunk, taxa, shares, candidates.sizes, partners, slips)
                as_first[chunk] = shares[NEW]
            factors.pair(depth, around.partners, as_first)

        # The lowest levels take most time and memory, so they go first, while `factors` is empty.
        map_on_threads(add_level, reversed(range(len(levels))), self.labeled_tree.threads)
        return factors

    def learn_rates(self, likelihoods: Likelihoods) -> None:
        for _ in range(_RATE_STEPS):
            self.rates = likelihoods.estimate(self.rates, self._labels, self._clades)

    def _slips(self, candidates: Candidates) -> Singles | float:
        if self.labeled_tree.ruler.tree.has_lengths:
            return 0.0
        slips: Singles = _SLIP * 0.5 ** np.maximum(candidates.steps_to_span()[OWN] - 1, 0)
        return slips


def _teachers(units: Units, partners: Ints, weights: Floats, chance: Floats) -> tuple[Ints, Floats]:
    """The units to learn from, and their weights.

    A leaf shows how far a taxon can stretch only if it is right, and its partner too.
    """
    chosen = where(weights.take(units.leaves) > 0)
    leaves, partners = units.firsts[chosen], partners[chosen]
    doubts = chance[leaves] + np.where(partners >= 0, chance[units.firsts[partners]], 0)
    return chosen, np.maximum(1 - doubts, 0) * weights[leaves]


def find_examples(around: Neighborhood, units: Ints, weights: Floats) -> Examples:
    """Those of the units that have weight, and a choice to make."""
    level, taxa = around.level, around.taxa[units]
    useful = where((taxa >= 0) & ~level.implied[taxa] & (weights > 0))
    offered = around.candidates(units[useful]).offered(level.parents, level.parents[taxa[useful]])
    torn = offered.sum(axis=0) > 1
    features = around.candidates(units[useful[torn]]).features()
    return Examples(features, offered.compress(torn, axis=1), weights[useful[torn]])


def _example_weights(labeled: Flags, doubtful: Flags, cut: Flags, chance: Floats) -> Floats:
    """By leaf, how many it stands for. The doubtful leaves and the rest are sampled apart."""
    weights = np.zeros(len(labeled))
    for leaves in (where(doubtful), where(labeled & ~doubtful)):
        stride = 1 + len(leaves) // _SAMPLE
        weights[leaves[::stride]] = stride
    allowed = _EXCUSED + _EXCUSED_SHARE * int(labeled.sum())
    weights[cut] *= allowed / max(float(weights[cut] @ (1 - chance[cut])), allowed)
    return weights


def _weigh_rivals(model: Model, wrong: Floats, was_trusted: Flags, cut: Flags) -> None:
    """Of two sister leaves that disagree, the one that is trusted condemns the other, whichever
    it is. Judge both with neither trusted, and share the blame in `wrong` accordingly.

    Let a and b be the odds that the suspect and its rival are wrong when neither is trusted.
    The four cases then have the weights

        only the suspect: a      only the rival: b      both: a b      neither: c

    where c says how well the two labels fit side by side. With the rival trusted, the suspect's
    odds were found to be a / c, which gives c. If a = b = 0.01 and those odds were 100, then
    c = 0.0001 and each leaf is wrong with a probability of about a half, before the head start.

    `was_trusted` marks the leaves that were trusted when `wrong` was found.
    """
    labeled_tree, chance = model.labeled_tree, wrong.sum(axis=0)
    trusted = labeled_tree.labeled & (chance < LIKELY)
    suspects = where(chance >= LIKELY)
    rivals = _sisters(labeled_tree.ruler.tree, suspects)
    # If each condemned the other, the pair is taken once, from the side of the worse one.
    lead = chance[suspects].round(3) - chance[rivals].round(3)
    lead = np.where(lead == 0, cut[suspects].astype(int) - cut[rivals], lead)
    worse = np.where(lead == 0, suspects > rivals, lead > 0)
    paired = (rivals >= 0) & was_trusted[rivals] & ~model.protected[rivals] & worse
    suspects, rivals = suspects[paired], rivals[paired]
    if not len(suspects):
        return
    trusted[rivals] = False
    involved = np.zeros(len(cut), np.bool_)
    involved[suspects] = involved[rivals] = True
    units = labeled_tree.units.among(labeled_tree.with_partners(involved))
    apart = model.assess(trusted, units).by_leaf(model.rates)
    of_suspects, of_rivals = (apart[:, units.leaves.searchsorted(x)] for x in (suspects, rivals))
    one, other = _odds(of_suspects.sum(axis=0), 1e-12), _odds(of_rivals.sum(axis=0), 1e-12)
    neither = one / _odds(chance[suspects], 1e-12)
    only_one, only_other, both = one * _HEAD_START, other, one * other
    total = only_one + only_other + both + neither
    wrong[:, suspects] *= np.minimum((only_one + both) / total / chance[suspects], 1)
    # From b / (1 + b), which `apart` adds up to, to (b + a b) / total.
    wrong[:, rivals] = of_rivals * ((1 + one) * (1 + other) / total)


def _sisters(tree: Tree, leaves: Ints) -> Ints:
    """For each of `leaves`, the only other leaf at its node of the unrooted tree, or -1."""
    if len(tree.leaves) < 3:
        return np.full(len(leaves), -1, np.int32)
    branches = whole_branches(tree)
    joints = tree.parent[branches[tree.leaves]]
    first_fork = int(np.argmax(tree.child_counts != 1))
    if tree.child_counts[first_fork] == 2:
        # The root is no node of the unrooted tree: a leaf there hangs from the other side's fork.
        forks = where((branches == first_fork + 1) & (tree.child_counts > 1))
        joints[joints == first_fork] = forks[0]
    sums = np.bincount(joints, np.arange(len(joints)))[joints[leaves]]
    return np.where(np.bincount(joints)[joints[leaves]] == 2, sums - leaves, -1).astype(np.int32)


def _odds(chance: Floats, margin: float) -> Floats:
    return (chance + margin) / (at_least(1 - chance, 0) + margin)
