"""What the tree shows about each difference, and the chance that an expert would act on it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from taxcord.model.arrays import Flags, Floats, Ints, look_up
from taxcord.model.tree import Tree
from taxcord.repair.groups import totals
from taxcord.repair.separation import Grouping, scaled_supports
from taxcord.repair.taxa import weights
from taxcord.repair.taxa.ages import mean_paths, relative_ages
from taxcord.repair.taxa.differences import Difference
from taxcord.repair.taxa.draft import Draft, Taxon

# Tree builders misplace a branch that is this many times as long as those beside it.
_LONG_BRANCH = 3


@dataclass(frozen=True)
class Finding:
    reason: str
    neighbor: Taxon | None
    saves: float
    tied: bool
    branches: int | None
    support: float | None
    features: dict[str, float]
    reliability: float  # of the tree at this place, from 0 to 1

    def confidence(self, *, is_merge: bool) -> float:
        """A logistic regression on real revisions, which have trees without supports."""
        terms = weights.MERGE if is_merge else weights.PART
        score = sum(weight * self.features[name] for name, weight in terms.items())
        return self.reliability / (1 + math.exp(-score))


def examine(draft: Draft, differences: Sequence[Difference]) -> dict[Difference, Finding]:
    by_depth = defaultdict(list)
    for one in differences:
        by_depth[max(one.parts_at, 0)].append(one)
    findings: dict[Difference, Finding] = {}
    if by_depth:
        examiner = _Examiner(draft)
        for depth, some in by_depth.items():
            findings.update(zip(some, examiner.findings(depth, some), strict=True))
    return findings


class _Examiner:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._tree = draft, (tree := draft.dataset.supported_tree)
        self._supports, self._paths = scaled_supports(tree), mean_paths(tree)
        self._ages = draft.ages if draft.rooted is tree else relative_ages(tree)
        self._leaf_branch = self._paths[tree.leaves].mean() or 1.0
        inner = np.maximum(tree.metric[~tree.is_leaf], 0)
        self._inner_branch = inner.sum() / max(len(inner), 1) or 1.0

    def findings(self, depth: int, some: list[Difference]) -> Iterator[Finding]:
        """Each difference is a group of leaves, and so is what else each final taxon has."""
        draft, tree = self._draft, self._tree
        final, count = draft.colors[depth], len(draft.origins[depth])
        labels, these = np.where(draft.relabeled, -1, final), np.arange(count, count + len(some))
        labels[np.concatenate([one.leaves for one in some])] = np.repeat(
            these, [len(one.leaves) for one in some]
        )
        groups = Grouping(tree, labels, count + len(some))
        firsts, heads = [one.leaves[0] for one in some], groups.heads
        tops = heads[these]
        rests, goals = look_up(draft.merges(depth), draft.given[depth, firsts]), final[firsts]
        apart = groups.separation(these.astype(np.int32), rests, self._supports)
        # The neighbor of a part is the taxon next to it.
        joins = (groups.sizes[goals] > 0) & [one.action != "split" for one in some]
        neighbors = np.where(joins, goals, final[_next_to(tree, tops)])
        reasons = _reasons(tree, tops, heads[neighbors], joins)
        reasons[(groups.sizes[neighbors] == 0) | (~joins & (neighbors == goals))] = "apart"
        reasons[joins & groups.meets(tops, goals)] = "mixed"

        usual = np.median(self._ages[tree.parent[heads[groups.sizes > 0]]]) or 1.0
        features = {
            "any": np.ones(len(some)),
            "branches": np.log1p(apart.branches),
            "length": np.log1p(apart.length / self._inner_branch),
            "size": np.log1p(groups.sizes[rests]),
            "age": np.log(self._ages[groups.tops[rests]] / usual + 0.02),
        }
        is_merge = np.array([one.is_merge for one in some])
        supports = np.where(
            is_merge, self._mean_support(groups.tops[these], groups.tops[rests]), apart.support
        )
        reliability = np.nan_to_num(supports, nan=1.0) * self._evenness(tops)
        loads = totals(labels, draft.weights, len(groups.sizes))
        # Of two mixed taxa one leaf of the smaller could stay, unless they must be clades.
        is_spared = is_merge & (reasons == "mixed") & (not draft.strong)
        spared = is_spared / np.minimum(groups.sizes[these], groups.sizes[rests]).clip(1)
        for row, one in enumerate(some):
            own, rest, support = loads[these[row]], loads[rests[row]], float(apart.support[row])
            yield Finding(
                reason=str(reasons[row]),
                neighbor=None if reasons[row] == "apart" else (depth, int(neighbors[row])),
                saves=float(min(own, rest or own) * (1 - spared[row])),
                tied=one.action in ("split", "merge") and bool(own == rest),
                branches=int(apart.branches[row]) if rest and not is_merge[row] else None,
                support=None if math.isnan(support) or is_merge[row] else round(support, 4),
                features={name: float(values[row]) for name, values in features.items()},
                reliability=float(reliability[row]),
            )

    def _mean_support(self, tops: Ints, others: Ints) -> Floats:
        """Of the branches within the larger of each two clades, which mix their taxa; or NaN."""
        if self._supports is None:
            return np.full(len(tops), np.nan)
        known, tops = ~np.isnan(self._supports), np.minimum(tops, others)
        sums, counts = (np.cumsum(one) for one in (np.nan_to_num(self._supports), known))
        lasts = self._tree.end[tops] - 1
        sums, counts = sums[lasts] - sums[tops], counts[lasts] - counts[tops]
        return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)

    def _evenness(self, tops: Ints) -> Floats:
        """1, or less for a clade whose leaves are far deeper than those of its sister."""
        tree, paths = self._tree, self._paths
        parents = np.maximum(tree.parent[tops], 0)
        own, both = (
            tree.leaves_before[tree.end[nodes]] - tree.leaves_before[nodes]
            for nodes in (tops, parents)
        )
        below = (paths[parents] - np.maximum(tree.metric[parents], 0)) * both
        sisters = np.maximum(below - paths[tops] * own, 0) / np.maximum(both - own, 1)
        usual = _LONG_BRANCH * (sisters + self._leaf_branch)
        evenness: Floats = usual / np.maximum(paths[tops], usual)
        return np.where(tops > 0, evenness, 1)


def _next_to(tree: Tree, tops: Ints) -> Ints:
    """A leaf of a sister of each of these clades."""
    first, after = tree.leaves_before[tops], tree.leaves_before[tree.end[tops]]
    return np.where(tree.end[tops] == tree.end[np.maximum(tree.parent[tops], 0)], first - 1, after)


def _reasons(tree: Tree, tops: Ints, others: Ints, joins: Flags) -> NDArray[np.str_]:
    """Where each clade lies, seen from that of its neighbor."""
    inside = (others <= tops) & (tops < tree.end[others])
    beside = joins | (tree.parent[tops] == tree.parent[others])
    return np.select([inside, beside], ["inside", "beside"], "apart")
