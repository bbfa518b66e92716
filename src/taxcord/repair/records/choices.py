"""Which taxon a place in the tree speaks for: a conditional logit over the taxa around it.

Each unit chooses among its own taxon, the nearest few others, and "a taxon with no other trusted
leaf". A candidate's probability is proportional to exp(coefficients · features).
"""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, at_least
from taxcord.model.newton import Derivatives, most_probable
from taxcord.repair.records.places.neighbor_loops import Singles
from taxcord.repair.records.places.neighbors import DISTANCE, GAP, STEPS

OWN, NEW = 0, -1  # the first candidate and the last
OTHERS = slice(1, None)  # the taxa close by, among candidates that leave out the last

# Where each rank's fit starts and is drawn towards, which decides the outcome on small trees.
# They are what `python -m benchmarks.relabel_prior` prints.
PRIOR_COEFFICIENTS = {
    "distance": -2.84,
    "lag": -1.37,
    "gap": -0.55,
    "steps": -5.01,
    "inside": -1.57,
    "size": 0.25,
    "single": 0.25,
    "size by steps": -0.20,
    "new": -1.36,
    "new by stem": 0.57,
    "new by polytomy": 0.73,
}
# A standard deviation of 0.6 around each: a few leaves hardly move it, and thousands do.
PRIOR_PRECISION = 3.0
# This one stays at or below 0. It weighs a square, and would make the farthest taxon the likeliest.
_LAG = list(PRIOR_COEFFICIENTS).index("lag")
_SHORTEST = 0.02  # of the rank's scale; lengths below it are hardly told apart
_MOST_NEWTON_STEPS = 8  # per round; the next round goes on from where these end
_LEAST_GAIN = 0.1  # in log likelihood; a step that promises less is not worth its time
_MOST_LOG_ODDS = 40  # exp() of it fits single precision, and no candidate is quite impossible


@dataclass(frozen=True, eq=False)
class Candidates:
    """By candidate and unit, without the last candidate."""

    taxa: Ints  # UNCOLORED for one that is not on offer
    reaches: Singles  # in units of the usual distance between neighboring taxa of this rank
    sizes: Ints  # trusted leaves outside the unit
    stems: Singles  # by unit: its reach to the subtree that joins all trusted leaves
    widths: Singles  # by unit: how many branches meet where it hangs

    def features(self) -> Singles:
        """By feature of `PRIOR_COEFFICIENTS`, candidate and unit."""
        of_taxa, of_new = self._features()
        candidates, units = self.taxa.shape
        features = np.zeros((len(PRIOR_COEFFICIENTS), candidates + 1, units), np.float32)
        features[: len(of_taxa), :NEW], features[len(of_taxa) :, NEW] = of_taxa, of_new
        return features

    def shares(self, offered: Flags, coefficients: Floats) -> Singles:
        """The same as `probabilities` of the `features`, without the room that those take."""
        (of_taxa, of_new), weights = self._features(), coefficients.astype(np.float32)
        scores = np.zeros(offered.shape, np.float32)
        for weight, values in zip(weights, of_taxa, strict=False):
            scores[:NEW] += weight * values
        for weight, values in zip(weights[len(of_taxa) :], of_new, strict=True):
            scores[NEW] += weight * values
        return _softmax(scores, offered)

    def steps_to_span(self) -> Singles:
        """From where each unit joins the trusted leaves; 0 if that is inside the candidate."""
        return at_least(self.reaches[STEPS] - self.stems[STEPS], 0)

    def _features(self) -> tuple[tuple[Singles, ...], tuple[Singles, ...]]:
        """Those of the taxa, and those of the last candidate."""
        distance = _log_length(self.reaches[DISTANCE])
        nearest = np.where(self.taxa >= 0, distance, np.inf).min(axis=0)
        gap = self.reaches[GAP] - self.stems[GAP]
        steps = self.steps_to_span()
        # At a polytomy a leaf is not inside the taxa that span it, only beside each of them.
        unresolved = np.clip(self.widths - 3, 0, 1)
        if (at_polytomy := unresolved > 0.99).any():
            beside = at_polytomy * at_least(1 - 2 * steps, 0)
            gap += beside * (self.reaches[DISTANCE] - self.reaches[GAP])
            steps += beside
        log_steps, log_size = np.log(1 + steps), np.log(at_least(self.sizes.astype(np.float32), 1))
        of_taxa = (
            distance,
            at_least(distance - nearest, 0) ** 2,
            _log_length(gap),
            log_steps,
            at_least(1 - steps, 0),
            log_size,
            (self.sizes == 1).astype(np.float32),
            log_size.clip(0, 3) * log_steps,
        )
        return of_taxa, (np.ones_like(unresolved), _log_length(self.stems[GAP]), unresolved)

    def offered(self, parents: Ints, within: Ints) -> Flags:
        """The candidates open to units that lie `within` these taxa of the level above."""
        offered = np.ones((len(self.taxa) + 1, len(within)), np.bool_)
        offered[:NEW] = (self.taxa >= 0) & (parents.take(self.taxa, mode="wrap") == within)
        return offered


def _log_length(lengths: Singles) -> Singles:
    logs: Singles = np.log(at_least(lengths, 0) + np.float32(_SHORTEST))
    return logs


def prior() -> Floats:
    return np.array(list(PRIOR_COEFFICIENTS.values()))


def probabilities(features: Singles, offered: Flags, coefficients: Floats) -> Floats:
    scores = np.einsum("f,fou->ou", coefficients.astype(np.float32), features)
    return _softmax(scores, offered).astype(np.float64)


def _softmax(scores: Singles, offered: Flags) -> Singles:
    odds = np.exp(np.clip(scores - scores[NEW], -_MOST_LOG_ODDS, _MOST_LOG_ODDS)) * offered
    shares: Singles = odds / odds.sum(axis=0)
    return shares


@dataclass(frozen=True, eq=False)
class Examples:
    """Leaves to learn from, each weighted by the probability that its label is right."""

    features: Singles
    offered: Flags
    weights: Floats

    def fit(self, start: Floats, center: Floats, precision: float = PRIOR_PRECISION) -> Floats:
        """The most probable coefficients under a normal prior."""
        leaves, chosen = np.arange(len(self.weights)), np.where(self.offered[OWN], OWN, NEW)
        observed = self.features[:, chosen, leaves] @ self.weights

        def log_likelihood(coefficients: Floats) -> tuple[float, Derivatives]:
            shares = probabilities(self.features, self.offered, coefficients)

            def derivatives() -> tuple[Floats, Floats]:
                expected, curvature = self._moments(shares)
                return observed - expected, curvature

            return float(self.weights @ np.log(shares[chosen, leaves])), derivatives

        return most_probable(
            log_likelihood,
            start,
            precision=precision,
            center=center,
            least_gain=_LEAST_GAIN,
            most_steps=_MOST_NEWTON_STEPS,
            never_positive=_LAG,
        )

    def _moments(self, shares: Floats) -> tuple[Floats, Floats]:
        """The weighted sums of each leaf's mean and covariance of features."""
        means = np.einsum("fou,ou->fu", self.features, shares.astype(np.float32))
        spread = self.features - means[:, None]
        spread *= np.sqrt(shares * self.weights).astype(np.float32)
        flat = spread.reshape(len(spread), -1)
        return means @ self.weights, (flat @ flat.T).astype(np.float64)
