"""Lower the bound by subgradient steps, raise the answer greedily, and narrow the problem."""

from dataclasses import replace

import numpy as np

from taxcord.cut.all_ranks.budget import Budget
from taxcord.cut.all_ranks.greedy_loops import Packing
from taxcord.cut.all_ranks.joint import Joint
from taxcord.cut.all_ranks.share_loops import Descent
from taxcord.cut.reduce.simplify import KEPT, carry, flags_of
from taxcord.model.arrays import Flags, Floats, Ints, where

# Passes in a round. The first rounds are short, as a large, easy problem then already falls apart.
_FIRST_PASSES, _MORE_PASSES, _MOST_PASSES = 8, 4, 20
_FAIR_GAIN = 0.1  # a round that closes less of the gap halves the pace
# With more of the edges left, rebuilding does not pay. A few long ones can tie up all the rest.
_WORTH_NARROWING = 0.99
# Measured costs, in the units of `Budget`.
_SETUP_WORK, _SETUP_PASSES, _ROUND_WORK = 100_000, 15, 10_000


class Search:
    """A joint problem that shrinks as its clusters are settled, with a valid answer and a bound.

    Weights that are "by cluster" speak of `joint` as it is now. All others speak of the problem
    that was given.
    """

    def __init__(self, joint: Joint, fate: Ints, weight: Floats, budget: Budget) -> None:
        """`fate` and `weight` are by given bundle. A fate is a bundle of `joint`, KEPT or CUT."""
        self._fate, self._given_weight, self.budget = fate, weight, budget
        self.upper_bound = np.inf
        self._enter(joint)
        # The answer that was handed on may need edges that are gone, or lack a required bundle.
        bundles = joint.bundles
        bundles.kept[:] = self._pack()
        self.values = joint.weigh(bundles.kept)
        self.is_feasible = bool(bundles.kept[bundles.required].all())
        self._descend(1, 0, self.values)

    def _enter(self, joint: Joint) -> None:
        self.joint, self._descent, self._packing = joint, Descent(joint), Packing(joint)
        self.values = joint.weigh(joint.bundles.kept)  # by cluster
        self.bounds = joint.weigh(np.ones(len(joint.bundles), np.bool_))  # by cluster
        self.score = joint.bundles.kept.astype(np.float64)
        self._settled = float(self._given_weight[self._fate == KEPT].sum())
        self.budget.spend(_SETUP_WORK + _SETUP_PASSES * joint.size)

    @property
    def value(self) -> float:
        return self._settled + float(self.values.sum())

    def kept(self) -> Flags:
        """The answer, by given bundle."""
        return flags_of(self.joint.bundles.kept, self._fate, kept=True)

    def is_open(self, at_least: float = 0) -> bool:
        """Whether there is budget, and may be a better answer that weighs `at_least`."""
        return self.upper_bound >= max(at_least, self.value + 1) and self.budget.is_left()

    def needed(self, at_least: float = 0) -> Floats:
        """By cluster: the least that it must weigh in an answer that is better there."""
        ceilings = np.floor(self.bounds)
        spare = self._settled + ceilings.sum() - at_least
        needed: Floats = np.maximum(self.values + 1, ceilings - spare)
        return needed

    def open_clusters(self) -> Ints:
        """The smallest first."""
        clusters = where(self.bounds >= self.values + 1)
        sizes = np.diff(self.joint.contest.group_nodes)[clusters]
        return clusters[np.argsort(sizes, kind="stable")]

    def tighten(self, pace: float, last_pace: float, at_least: float = 0) -> None:
        """Go on with ever smaller steps. Gives up once the bound is below `at_least`."""
        passes = _FIRST_PASSES
        while pace >= last_pace and self.is_open(at_least):
            targets = self.needed(at_least) - 1
            gap = (self.bounds - targets).sum()
            self._descend(passes, pace, targets)
            if self.upper_bound < at_least:
                return
            self._score_bundles(passes)
            self.take(self._pack(), if_equal=False)
            if (self.bounds - np.maximum(targets, self.values)).sum() > (1 - _FAIR_GAIN) * gap:
                pace /= 2
            if self.is_open(at_least):
                self._narrow()
            passes = min(passes + _MORE_PASSES, _MOST_PASSES)

    def take(self, kept: Flags, *, if_equal: bool = True) -> None:
        """Adopt another valid answer, by bundle, in the clusters where it is better."""
        values = self.joint.weigh(kept)
        better = values >= self.values if if_equal else values > self.values
        np.copyto(self.joint.bundles.kept, kept, where=better[self.joint.cluster])
        self.values[better] = values[better]

    def learn(self, cluster: int, kept: Flags | None, bound: float) -> None:
        """Note a bound for one cluster, and perhaps an answer, by bundle of the cluster."""
        own, bundles = self.joint.bundles_of(cluster), self.joint.bundles
        if kept is not None and (value := bundles.weight[own][kept].sum()) > self.values[cluster]:
            bundles.kept[own], self.values[cluster] = kept, value
        self.bounds[cluster] = min(self.bounds[cluster], max(bound, self.values[cluster]))
        self._update_bound()

    def viable(self, values: Floats) -> tuple[Flags, Flags]:
        """The bundles and edges that an answer can use if its clusters have these values."""
        nodes, edges = np.zeros((2, len(self.joint.rent)), np.bool_)
        self._descent.mark_viable(values, nodes, edges)
        return np.append(nodes, True)[self.joint.bundles.nodes].min(axis=1), edges

    def alone(self, cluster: int) -> "Search":
        """A search of one cluster."""
        own = self.joint.bundles_of(cluster)
        part = Search(*self.joint.alone(cluster), self.joint.bundles.weight[own], self.budget)
        part.inherit_scores(self.score[own], part._fate)
        return part

    def restricted(
        self, alive: Flags, edges: Flags | None = None, required: Flags | None = None
    ) -> "Search | None":
        """A search with only these bundles and edges, unless the required ones cannot all stay."""
        joint = self.joint
        if required is not None:
            joint = replace(joint, bundles=replace(joint.bundles, required=required))
        if (joint.bundles.required & ~alive).any():
            return None
        smaller = Search(*joint.restricted(alive, edges), joint.bundles.weight, self.budget)
        return smaller if smaller.is_feasible else None

    def inherit_scores(self, score: Floats, fate: Ints) -> None:
        self.score[fate[fate >= 0]] = score[fate >= 0]

    def _descend(self, passes: int, pace: float, targets: Floats) -> None:
        self._descent.descend(passes, pace, targets, self.bounds)
        self.budget.spend(_ROUND_WORK + self._descent.visits)
        self._descent.visits = 0
        self._update_bound()

    def _update_bound(self) -> None:
        self.upper_bound = min(self.upper_bound, self._settled + float(np.floor(self.bounds).sum()))

    def _score_bundles(self, passes: int) -> None:
        """The rank that keeps a bundle least often counts for half, and all ranks for the rest."""
        nodes = self.joint.bundles.nodes
        times, contested = np.append(self._descent.times_kept, [passes])[nodes], nodes >= 0
        mean = (times * contested).sum(axis=1) / contested.sum(axis=1)
        self.score = (times.min(axis=1) + mean) / (2 * passes)

    def _pack(self) -> Flags:
        kept = self._packing.pack(self.joint.bundles.best_first(self.score))
        self.budget.spend(self._packing.visits / 4 + self.joint.size)
        self._packing.visits = 0
        return kept

    def _narrow(self) -> None:
        """Settle the proven clusters. Of the others, drop what no answer as good as ours uses."""
        joint, is_open, score = self.joint, self.bounds >= self.values + 1, self.score
        alive, edges = self.viable(self.values)
        edges &= np.repeat(is_open, np.diff(joint.contest.group_nodes))
        if edges.sum() > _WORTH_NARROWING * (joint.contest.layout.parent >= 0).sum():
            return
        smaller, moved = joint.restricted(alive & is_open[joint.cluster], edges)
        moved[joint.bundles.kept & ~is_open[joint.cluster]] = KEPT
        self._fate = carry(self._fate, moved)
        self._enter(smaller)
        self.inherit_scores(score, moved)
        self._descend(1, 0, self.values)
