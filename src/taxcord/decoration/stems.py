"""Whether a stray at the base of a taxon's clade belongs to that taxon.

            ┌─ a1
         ┌──┤ top     The label of x is wrong, so x is either the most basal member of A or the
    fork─┤  └─ a2     only leaf of some other taxon. The topology cannot tell; the depth of the
         └──── x      fork can, since the taxa of a rank are of like age.

The rest of the tree holds solved cases of the same question: forks between one kept leaf and all
the other kept leaves of a taxon, where that leaf either is of the taxon or is not. A logistic
regression is fitted to these, and the name moves up to the fork where it says "more likely than
not". Names move over nothing but strays, so without a stray every name stays on its top.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from taxcord.decoration.clades import Zones
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.newton import Derivatives, most_probable
from taxcord.model.tree import Tree

_FEWEST_CASES = 20  # of either answer; with fewer the fit would be noise, and no name moves
_MOST_CASES = 20_000  # per rank: ample for a dozen coefficients
_MOST_STRAYS = 3  # that one name takes in; more side by side are rather a displaced clade
_RIDGE = 1.0  # a standard normal prior on each coefficient, which keeps the fit finite


@dataclass(frozen=True, eq=False)
class RankStems:
    kept: Ints  # by leaf: its color, unless it is unlabeled or a stray
    tops: Ints  # by color: the common ancestor of its kept leaves, or -1
    strays: Flags  # by leaf
    above_name: Flags  # by node: a name of a higher rank lies below it


def lift(tree: Tree, ranks: Sequence[RankStems]) -> Iterator[Ints]:
    """For each rank from the highest, the node of each color."""
    has_strays = any(rank.strays.any() for rank in ranks)
    model = _fit(tree, ranks) if tree.has_lengths and has_strays else None
    zones = Zones(tree)
    for depth, rank in enumerate(ranks):
        if model is None:
            yield rank.tops
            continue
        # A stray that bears a lower name must not come under a taxon that is not its own.
        settled = np.logical_or.reduce([lower.kept >= 0 for lower in ranks[depth:]])
        nodes = _lift_rank(tree, rank, settled, zones, model, depth)
        zones.add(nodes)
        yield nodes


class _Shapes:
    """What the regression knows of a fork and of the clade under it."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        lengths = np.maximum(tree.metric, 0)
        self.depths = lengths.copy()
        tree_loops.add_down(tree.parent, self.depths)
        self._sums = np.append([0], np.cumsum(self.depths[tree.leaves]))
        # Added under each logarithm, so that a length of 0 is no outlier.
        self._floor = 0.01 * self._sums[-1] / len(tree.leaves)

    def heights(self, nodes: Ints) -> Floats:
        """The mean distance down to the leaves."""
        first, last = (self.tree.leaves_before[at] for at in (nodes, self.tree.end[nodes]))
        means = (self._sums[last] - self._sums[first]) / (last - first)
        heights: Floats = np.maximum(means - self.depths[nodes], 0)
        return heights

    def features(self, clades: Ints, forks: Ints, sizes: Ints) -> Floats:
        depths, above = self.depths, np.maximum(self.tree.parent[forks], 0)
        lengths = (
            self.heights(forks),
            self.heights(clades),
            depths[forks],
            depths[clades] - depths[forks],
            depths[forks] - depths[above],
        )
        logs = [np.log1p(length / self._floor) for length in lengths]
        return np.column_stack([*logs, np.log(sizes), sizes == 1])


@dataclass(frozen=True, eq=False)
class _Model:
    shapes: _Shapes
    center: Floats
    slopes: Floats  # shared by all ranks, since the high ones have few cases
    intercepts: Floats  # by rank; -inf where there is no case

    def belongs(self, depth: int, clades: Ints, forks: Ints, sizes: Ints) -> Flags:
        features = self.shapes.features(clades, forks, sizes) - self.center
        verdicts: Flags = features @ self.slopes + self.intercepts[depth] > 0
        return verdicts


def _fit(tree: Tree, ranks: Sequence[RankStems]) -> _Model | None:
    shapes = _Shapes(tree)
    cases = [solved_cases(tree, rank) for rank in ranks]
    answers = np.concatenate([case[3] for case in cases])
    if min(answers.sum(), (~answers).sum()) < _FEWEST_CASES:
        return None
    features = np.vstack([shapes.features(*case[:3]) for case in cases])
    counts = np.array([len(case[3]) for case in cases])
    center, width = features.mean(axis=0), features.shape[1]
    design = np.hstack([features - center, np.repeat(np.eye(len(ranks)), counts, axis=0)])
    # Ranks lie at very different depths, so their intercepts are all but free.
    ridge = np.append(np.full(width, _RIDGE), np.full(len(ranks), _RIDGE / 100))
    fitted = logistic_regression(design, answers, ridge)
    has_both = np.array([case[3].any() and not case[3].all() for case in cases])
    return _Model(shapes, center, fitted[:width], np.where(has_both, fitted[width:], -np.inf))


def logistic_regression(design: Floats, answers: Flags, ridge: Floats) -> Floats:
    """The coefficients b that maximize log-likelihood - sum(ridge b²) / 2."""

    def log_likelihood(coefficients: Floats) -> tuple[float, Derivatives]:
        scores = design @ coefficients

        def derivatives() -> tuple[Floats, Floats]:
            chance = (1 + np.tanh(scores / 2)) / 2
            return (answers - chance) @ design, (design.T * (chance * (1 - chance))) @ design

        return -float(np.logaddexp(0, np.where(answers, -scores, scores)).sum()), derivatives

    return most_probable(log_likelihood, np.zeros(design.shape[1]), precision=ridge)


def solved_cases(tree: Tree, rank: RankStems) -> tuple[Ints, Ints, Ints, Flags]:
    """By case: the clade, the fork, the clade's kept leaves, and whether the one beside belongs."""
    counts = tree.count_below(rank.kept >= 0)
    above = _next_forks(tree, counts)
    is_top = np.zeros(len(tree), np.bool_)
    is_top[rank.tops[rank.tops >= 0]] = True
    clades = where((above >= 0) & (counts[above] == counts + 1) & (counts > 0))
    forks = above[clades]
    usable = (is_top[clades] | is_top[forks]) & ~rank.above_name[forks]
    # Of nodes with the same kept leaves the lowest counts, as it would be their top.
    usable &= _is_lowest(tree, counts)[clades]
    clades = clades[usable]
    clades = clades[:: 1 + len(clades) // _MOST_CASES]
    return clades, above[clades], counts[clades], is_top[above[clades]]


def _is_lowest(tree: Tree, counts: Ints) -> Flags:
    """Which nodes have counted leaves, and no child that has them all."""
    lowest: Flags = counts > 0
    lowest[tree.parent[1:][counts[1:] == counts[tree.parent[1:]]]] = False
    return lowest


def _next_forks(tree: Tree, counts: Ints) -> Ints:
    """For each node that `_is_lowest`, the nearest ancestor with more counted leaves, or -1."""
    return tree.nearest_marked(_is_lowest(tree, counts))[tree.parent]


def _lift_rank(
    tree: Tree, rank: RankStems, settled: Flags, zones: Zones, model: _Model, depth: int
) -> Ints:
    if not (rank.strays & ~settled).any():
        return rank.tops
    kept = rank.kept >= 0
    firm = tree.count_below(kept | (rank.strays & settled))
    everyone = tree.count_below(kept | rank.strays)
    sizes = np.bincount(rank.kept[kept], minlength=len(rank.tops)).astype(np.int32)
    above, nodes = _next_forks(tree, everyone), rank.tops.copy()
    colors = where(nodes >= 0)
    while len(colors):
        clades = nodes[colors]
        forks = above[clades]
        taken = everyone[forks] - everyone[rank.tops[colors]]
        is_free = (forks >= 0) & (firm[forks] == firm[clades]) & ~zones.above_name[forks]
        is_free &= taken <= np.minimum(sizes[colors], _MOST_STRAYS)
        colors, clades, forks = colors[is_free], clades[is_free], forks[is_free]
        moves = model.belongs(depth, clades, forks, sizes[colors])
        colors = colors[moves]
        nodes[colors] = forks[moves]
    return nodes
