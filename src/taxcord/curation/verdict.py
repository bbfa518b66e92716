"""Judge every label against the trusted leaves, trust those that pass, and judge again."""

from dataclasses import dataclass

import numpy as np

from taxcord.curation.choices import Examples, Options, prior, probabilities
from taxcord.curation.hierarchy import Level
from taxcord.curation.mistakes import Likelihoods, Rates, share_of_labels
from taxcord.curation.neighbors import DISTANCE, Ruler
from taxcord.curation.survey import Survey, Terrain
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.messages import progress
from taxcord.model.tree import Tree

_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 5
_RATE_STEPS = 3  # in each round
_MOST_EXAMPLES = 20_000  # by rank
_CHUNK = 4096  # units whose features fit in the processor's cache
_HEAD_START = 1.5  # of the leaf already suspected, so that of two equal rivals one is listed


@dataclass(frozen=True, eq=False)
class Verdict:
    wrong: Floats  # by level and leaf: the probability that the label first goes wrong there
    coefficients: tuple[Floats, ...]  # by level


def judge(terrain: Terrain, cut: Flags) -> Verdict:
    """Start by trusting the leaves that are not `cut`."""
    labeled = terrain.levels[0].taxa >= 0
    model = _Model(terrain)
    trusted, doubt, chance = labeled & ~cut, np.zeros(len(cut)), None
    for number in range(1, _MOST_ROUNDS + 1):
        progress(f"judging labels (round {number} of at most {_MOST_ROUNDS})")
        likelihoods = model.assess(trusted, chance)
        for _ in range(_RATE_STEPS):
            model.rates = likelihoods.estimate(model.rates)
        wrong = likelihoods.by_leaf(model.rates)
        chance = wrong.sum(axis=0)
        # Two leaves that each make the other look wrong would take turns without this memory.
        doubt = doubt / 2 + np.log(_odds(chance, 1e-4))
        trusted, before = labeled & (doubt < 0), trusted
        del likelihoods
        if number >= _FEWEST_ROUNDS and (trusted == before).all():
            break
    _weigh_rivals(model, wrong, before, cut)
    wrong *= share_of_labels(wrong.sum(axis=0), terrain.pendants, labeled)
    return Verdict(wrong, tuple(model.coefficients))


class _Model:
    """The parameters, which improve as the trusted leaves do."""

    def __init__(self, terrain: Terrain) -> None:
        self.terrain = terrain
        self.coefficients = [prior() for _ in terrain.levels]
        self.rates = Rates.prior(len(terrain.levels), len(terrain.levels[0].taxa))

    def assess(self, trusted: Flags, chance: Floats | None = None) -> Likelihoods:
        """Given each leaf's `chance` of being wrong, the coefficients are first fitted again."""
        survey = Survey(self.terrain, trusted)
        likelihoods = Likelihoods(self.terrain.units, trusted)
        for depth, level in enumerate(self.terrain.levels):
            options = survey.options(depth)
            if chance is not None:
                examples = find_examples(options, level, np.maximum(1 - chance, 0))
                self.coefficients[depth] = examples.fit(self.coefficients[depth], prior())
            within = level.parents[self.terrain.units.taxa[depth]]
            shares = _shares(options, level.parents, within, self.coefficients[depth])
            likelihoods.add(level, shares, options.sizes, survey.sole_partners(depth))
        return likelihoods


def find_examples(options: Options, level: Level, weights: Floats) -> Examples:
    """The leaves that have a choice to make, or an even sample of them."""
    leaves = where((level.taxa >= 0) & ~level.foregone[level.taxa])
    leaves = leaves[:: 1 + len(leaves) // _MOST_EXAMPLES]
    options = options.take(leaves)
    offered = options.offered(level.parents, level.parents[level.taxa[leaves]])
    useful = where(offered.sum(axis=0) > 1)
    return Examples(options.take(useful).features(), offered[:, useful], weights[leaves[useful]])


def _shares(options: Options, parents: Ints, within: Ints, coefficients: Floats) -> Floats:
    parts = []
    for start in range(0, len(within), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        part = options.take(chunk)
        offered = part.offered(parents, within[chunk])
        parts.append(probabilities(part.features(), offered, coefficients))
    return np.concatenate(parts, axis=1)


def _weigh_rivals(model: _Model, wrong: Floats, witnesses: Flags, cut: Flags) -> None:
    """Of two sister leaves that disagree, the one that is trusted condemns the other, whichever
    it is. Judge both with neither trusted, and share the blame in `wrong` accordingly.

    `witnesses` are the leaves that were trusted when `wrong` was found.
    """
    terrain, chance = model.terrain, wrong.sum(axis=0)
    trusted = (terrain.levels[0].taxa >= 0) & (chance < 0.5)
    suspects = where(chance >= 0.5)
    rivals = _sisters(terrain.ruler.tree, suspects)
    # If each condemned the other, the pair is taken once, from the side of the worse one.
    standing = np.argsort(np.lexsort((cut, chance.round(3))))
    paired = (rivals >= 0) & witnesses[rivals] & (standing[suspects] > standing[rivals])
    suspects, rivals = suspects[paired], rivals[paired]
    if not len(suspects):
        return
    trusted[rivals] = False
    apart = model.assess(trusted).by_leaf(model.rates)
    one, other = (_odds(apart[:, leaves].sum(axis=0), 1e-12) for leaves in (suspects, rivals))
    neither = one / _odds(chance[suspects], 1e-12)
    only_one, only_other, both = one * _HEAD_START, other, one * other
    total = only_one + only_other + both + neither
    wrong[:, suspects] *= (only_one + both) / total / chance[suspects]
    wrong[:, rivals] = apart[:, rivals] * ((1 + one) * (1 + other) / total)


def _sisters(tree: Tree, leaves: Ints) -> Ints:
    """For each of `leaves`, the only other leaf at its node of the unrooted tree, or -1."""
    branches = Tree.build(tree.parent).metric
    everyone = np.arange(len(tree.leaves), dtype=np.int32)
    found, reaches = Ruler(tree, branches, branches).nearest_taxa(everyone, 2, tree.leaves[leaves])
    adjacent = (found >= 0) & (reaches[DISTANCE] == 2)
    return np.where(adjacent.sum(axis=0) == 1, (found * adjacent).sum(axis=0), -1).astype(np.int32)


def _odds(chance: Floats, margin: float) -> Floats:
    return (chance + margin) / (np.maximum(1 - chance, 0) + margin)
