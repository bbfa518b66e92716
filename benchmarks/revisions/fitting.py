"""Fit the weights of the model of clades, and those of the confidence.

The first are fitted in two steps. Maximum likelihood of the clades nearest to the later taxonomy
counts a choice about one leaf like one about a thousand. So from there, minimum risk training
raises the expected gain of a set of clades drawn from the field, as the scores count gain.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from benchmarks.revisions.scores import Experts
from benchmarks.revisions.sets import Revised
from taxcord.coloring.reading import Reading
from taxcord.cut.answers import Settings
from taxcord.model import tree_loops
from taxcord.model.arrays import Floats
from taxcord.model.ordering import in_standard_order
from taxcord.read.load import load
from taxcord.repair.groups import best_of_each, totals
from taxcord.repair.taxa.clades import Contents
from taxcord.repair.taxa.draft import Draft
from taxcord.repair.taxa.model import Field, Labels
from taxcord.repair.taxa.propose import begin

Weights = dict[str, float]
# A change raises an F1 if it is right more often than half that F1. These are about half of the
# ones within reach.
_PARTING_PAYS, _MERGING_PAYS = 0.25, 0.17
_WRONG_NAME = 0.25  # the cost of a leaf put into a taxon that it does not belong to
_LEAVES, _MERGES = 1000, 100  # that count as much as a whole rank of a set
_SAY = {"gtdb": 0.4}  # two trees with three ranks each, and all by one team
_PLANTED_MERGE = 2  # is sure, and so counts for more than one by experts
_PRECISION = 0.003  # of the prior that holds the second step near the first
_NEVER_POSITIVE = ("new", "renamed", "strays", "lost", "young")


@dataclass(frozen=True, eq=False)
class Lesson:
    """One rank of one set."""

    group: str
    field: Field
    features: Floats  # by node and feature
    nearest: np.ndarray  # by node: it is in the set of clades nearest to the later taxonomy
    gains: Floats  # by node, if it is made a taxon


def lessons_of(data: Revised, *, as_if_small: bool = False) -> Iterator[Lesson]:
    """A small tree cannot tell how old a taxon usually is, and `relabel` finds little in it."""
    dataset, _ = in_standard_order(load(data.tree, data.earlier))
    draft = Draft(dataset, None, dataset.supported_tree, strong=True)
    if not as_if_small:
        draft, _, _ = begin(dataset, Settings(Reading(strong=True)))
    for depth, rank in enumerate(dataset.taxonomy.ranks):
        if rank.name in data.ranks:
            colors = draft.colors[depth]
            labels = Labels(colors, colors, draft.votes(depth), [])
            field = Field(draft.clumps(colors), labels, draft.ages, hard=False)
            field.features["young"] *= not as_if_small
            yield _lesson(data, draft, depth, field)


def _lesson(data: Revised, draft: Draft, depth: int, field: Field) -> Lesson:
    rank, leaves = draft.dataset.taxonomy.ranks[depth], draft.dataset.tree.leaf_names.tolist()
    experts = Experts(data.given[rank.name], later := data.truth[rank.name])
    clumps, contents, taxa = field.clumps, field.contents, draft.colors[depth][field.clumps.samples]
    known = np.array([leaf in experts.known for leaf in leaves]) & ~draft.relabeled
    known &= clumps.tips >= 0
    parted = known & np.array([leaf in experts.parted for leaf in leaves])
    body, away = (totals(clumps.tips, some, len(taxa)) for some in (known & ~parted, parted))

    # A clade keeps the leaves of a taxon if it has most of its body.
    held = contents.of_each_taxon(body)
    keeps = 2 * held > totals(taxa, body, taxa.max() + 1)[contents.layout.color]
    kept = _PARTING_PAYS * held - (1 - _PARTING_PAYS) * contents.of_each_taxon(away)

    # Each taxon goes with its largest clump.
    homes = best_of_each(taxa, body + away)
    homes, ends = homes[(body + away)[homes] > 0], np.full(len(taxa), -1, np.int32)
    names = rank.taxon_names.take(taxa[homes])
    ends[homes] = _numbered([experts.destinations.get(name, (name,)) for name in names])
    ending = Contents(clumps.tree, ends, np.ones(len(taxa)))
    right = ending.weight - ending.over_taxa(np.ones(len(ending.held)))
    merges = right - _MERGING_PAYS * np.maximum(ending.weight - 1, 0)

    colors = np.where(known, _numbered([later.get(leaf) for leaf in leaves]), -1)
    after = Contents(draft.rooted, colors, np.ones(len(leaves)))
    before, most = Contents(clumps.tree, taxa, body + away), after.main_weight[clumps.nodes]
    wrong = np.minimum(after.weight[clumps.nodes] - most, before.weight - before.main_weight)

    gains = contents.over_taxa(keeps * kept) - _WRONG_NAME * wrong
    gains /= max(len(experts.parted), _LEAVES)
    gains += merges / _MERGES * (_PLANTED_MERGE if data.group == "planted" else 1)
    is_home = 2 * most > after.totals[after.main[clumps.nodes]]
    as_it_is = 1e-3 * field.features["intact"] - 1e-4 * field.features["new"] + 1e-6
    nearest = field.best(most * (1 + is_home) + as_it_is)
    features = np.transpose(list(field.features.values()))
    return Lesson(data.group, field, features, nearest, gains * _SAY.get(data.group, 1))


def _numbered(names: Sequence[object]) -> np.ndarray:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int32)


def chances(field: Field, scores: Floats) -> tuple[Floats, float]:
    """By node its chance of being a taxon, and the log of the sum of exp(total) (sum-product)."""
    whole, divided = field.pass_up(scores, summed=True)
    either, parent = np.logaddexp(whole, divided), field.clumps.tree.parent
    passed = np.append(divided - either, [0]).take(parent)
    tree_loops.add_down(parent, passed)
    return np.exp(whole - either + passed), float(either[0])


def fit_clades(lessons: Sequence[Lesson]) -> Weights:
    names, choices = list(lessons[0].field.features), Counter[str]()
    for one in lessons:
        choices[one.group] += int(one.field.allowed[~one.field.clumps.tree.is_leaf].sum())

    def surprise(weights: Floats) -> tuple[float, Floats]:
        value, slope = weights @ weights / 2, weights.copy()
        for one in lessons:
            say, scores = 1000 / max(choices[one.group], 1000), one.features @ weights
            chance, total = chances(one.field, scores)
            value += say * (total - scores[one.nearest].sum())
            slope += say * (chance - one.nearest) @ one.features
        return value, slope

    def risk(weights: Floats) -> tuple[float, Floats]:
        slope = _PRECISION * (weights - likeliest)
        value = slope @ (weights - likeliest) / 2
        for one in lessons:
            scores = one.features @ weights
            # The covariance of a node with the gain is how its chance grows with the gains.
            chance, nudged = (chances(one.field, scores + n * one.gains)[0] for n in (0, 1e-3))
            value -= chance @ one.gains
            slope -= (nudged - chance) / 1e-3 @ one.features
        return value, slope

    bounds = [(None, 0 if name in _NEVER_POSITIVE else None) for name in names]
    likeliest = _least(surprise, np.zeros(len(names)), bounds)
    return dict(zip(names, _least(risk, likeliest, bounds).round(2).tolist(), strict=True))


def fit_confidence(
    names: Sequence[str], rows: Sequence[tuple[str, Mapping[str, float], bool]]
) -> Weights:
    """A logistic regression on (group, features, upheld).

    GTDB ranks every taxon anew, and so upholds far more than a revision does. Its rows get a level
    of their own, which is left out of the result, and a quarter of a say.
    """
    is_gtdb = np.array([group == "gtdb" for group, _, _ in rows])
    features = np.column_stack([[[one[name] for name in names] for _, one, _ in rows], is_gtdb])
    upheld, say = np.array([row[2] for row in rows]), np.where(is_gtdb, 0.25, 1)

    def surprise(weights: Floats) -> tuple[float, Floats]:
        scores = features @ weights
        value = say @ (np.logaddexp(0, scores) - upheld * scores) + weights @ weights / 2
        return value, (say * (expit(scores) - upheld)) @ features + weights

    return dict(
        zip(names, _least(surprise, np.zeros(len(names) + 1)).round(2).tolist(), strict=False)
    )


def _least(
    function: Callable[[Floats], tuple[float, Floats]], start: Floats, bounds: object = None
) -> Floats:
    return minimize(function, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-8).x
