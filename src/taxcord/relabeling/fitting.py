"""The parameters of the model, and one pass over the ranks that applies and improves them."""

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.relabeling.choices import OWN, Examples, Options, prior, probabilities
from taxcord.relabeling.hierarchy import Level
from taxcord.relabeling.mistakes import Likelihoods, Rates
from taxcord.relabeling.neighbors import STEPS
from taxcord.relabeling.survey import Survey, Terrain
from taxcord.relabeling.units import Units

# Without lengths no branch is known to be too short to believe. This is the chance that the tree
# has a leaf one branch from its place, and it halves with each further one.
_SLIP = 0.002
_RATE_STEPS = 3
_CHUNK = 4096  # units whose features fit in the processor's cache


class Model:
    def __init__(self, terrain: Terrain) -> None:
        self.terrain = terrain
        self.coefficients = [prior() for _ in terrain.levels]
        self.rates = Rates.prior(len(terrain.levels), len(terrain.labeled))
        self._labels = np.array([level.sizes.sum() for level in terrain.levels], np.int32)
        clades = terrain.units.firsts[len(terrain.labeled) :]
        self._clades = int(np.count_nonzero(terrain.labeled[clades]))

    def assess(
        self, trusted: Flags, units: Units, lessons: tuple[Floats, Floats] | None = None
    ) -> Likelihoods:
        """Weigh the labels of `units` against the trusted leaves.

        With `lessons` the coefficients are first fitted again. These are, by leaf, its weight as
        an example and the chance that its label is wrong.
        """
        levels, survey = self.terrain.levels, Survey(self.terrain, trusted, units)
        likelihoods = Likelihoods(units, trusted, len(levels), self._labels[0])
        for depth, level in enumerate(levels):
            options = survey.options(depth)
            partners = units.partners(level, survey.witnesses(depth))
            if lessons:
                examples = find_examples(options, level, units, _weights(units, partners, *lessons))
                self.coefficients[depth] = examples.fit(self.coefficients[depth], prior())
            within = level.parents[level.taxa[units.firsts]]
            shares = _shares(options, level.parents, within, self.coefficients[depth])
            likelihoods.add(level, shares, options.sizes, partners, self._slips(options))
        return likelihoods

    def learn_rates(self, likelihoods: Likelihoods) -> None:
        for _ in range(_RATE_STEPS):
            self.rates = likelihoods.estimate(self.rates, self._labels, self._clades)

    def _slips(self, options: Options) -> Floats | float:
        if self.terrain.ruler.tree.has_lengths:
            return 0.0
        steps = options.reaches[STEPS, OWN] - options.stems[STEPS]
        slips: Floats = _SLIP * 0.5 ** np.maximum(steps - 1, 0)
        return slips


def _weights(units: Units, partners: Ints, weights: Floats, chance: Floats) -> Floats:
    """A leaf shows how far a taxon can stretch only if it is right, and its partner too."""
    doubts, count = np.append(chance[units.firsts], 0), len(units.leaves)
    right: Floats = np.maximum(1 - doubts[:count] - doubts[partners[:count]], 0)
    return right * weights[units.leaves]


def find_examples(options: Options, level: Level, units: Units, weights: Floats) -> Examples:
    """The leaves among the units that have weight, and a choice to make."""
    taxa = level.taxa[units.leaves]
    leaves = where((taxa >= 0) & ~level.foregone[taxa] & (weights > 0))
    options = options.take(leaves)
    offered = options.offered(level.parents, level.parents[taxa[leaves]])
    useful = where(offered.sum(axis=0) > 1)
    features = options.take(useful).features()
    return Examples(features, offered.take(useful, axis=1), weights[leaves[useful]])


def _shares(options: Options, parents: Ints, within: Ints, coefficients: Floats) -> Floats:
    shares = np.empty((len(options.taxa) + 1, len(within)))
    for start in range(0, len(within), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        part = options.take(chunk)
        offered = part.offered(parents, within[chunk])
        shares[:, chunk] = probabilities(part.features(), offered, coefficients)
    return shares
