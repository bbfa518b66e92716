"""The evidence for each difference, against measuring one at a time."""

import math
import random
from dataclasses import replace
from statistics import mean, median

import numpy as np
import pytest

from taxcord.coloring.reading import Reading
from taxcord.coloring.standing import branch_supports
from taxcord.repair.separation import scaled_supports
from taxcord.repair.taxa.ages import relative_ages
from taxcord.repair.taxa.differences import find_differences
from taxcord.repair.taxa.division import divide
from taxcord.repair.taxa.draft import Draft
from taxcord.repair.taxa.evidence import examine
from taxcord.repair.taxa.naming import label, name_groups
from tests.relabeling.cases import ancestor_of, distance, leaves_of, random_dataset, seeds, tree_of


def revised_draft(seed):
    """With weights, supports on most branches, and a few long ones."""
    rng, dataset = random.Random(seed), random_dataset(seed, 30, ("family", "genus"), gaps=0)
    tree, strong = dataset.tree, rng.random() < 0.7
    inner = np.flatnonzero(~tree.is_leaf)[1:]
    supports = [str(rng.randint(2, 100)) * (rng.random() < 0.8) for _ in inner]
    tree = replace(
        tree,
        labels=tree.labels.replace(inner, supports),
        length_texts=tree.length_texts.replace(np.array(rng.sample(range(1, 59), 8)), ["20"] * 8),
    )
    weights = np.array([rng.choice([1, 1, 1, 2.5]) for _ in tree.leaves])
    dataset = replace(dataset, tree=tree, supported_tree=tree, weights=weights)
    draft = Draft(dataset, None, tree, strong=strong)
    draft.discordant, draft.relabeled[rng.randrange(30)] = [0, 1], True
    for depth in range(2):
        labels = label(draft, depth)
        name_groups(draft, depth, labels, divide(draft, depth, labels, Reading(strong), 1), 1)
    return draft


def between(tree, these, those):
    """The clades that hold one group, more besides, and nothing of the other."""
    return [
        node
        for one, other in ((these, those), (those, these))
        for node in range(ancestor_of(tree, one) if these and those else 0)
        if one <= leaves_of(tree, node) and not other & leaves_of(tree, node)
    ]


def slow_place(tree, own, goal, rests, final, *, may_join):
    """The reason, and the color of the neighbor."""
    top = ancestor_of(tree, own)
    clade, joins = leaves_of(tree, top), may_join and bool(rests[goal])
    if joins and clade & rests[goal]:
        return "mixed", goal
    sisters = leaves_of(tree, max(tree.parent[top], 0)) - clade or {len(final) - 1}
    neighbor = goal if joins else final[min(sisters) if min(sisters) > max(clade) else max(sisters)]
    if rests[neighbor] and (joins or neighbor != goal):
        around = ancestor_of(tree, rests[neighbor])
        if clade <= leaves_of(tree, around):
            return "inside", neighbor
        if joins or tree.parent[around] == tree.parent[top]:
            return "beside", neighbor
    return "apart", None


def slow_evenness(tree, top):
    own, parent = leaves_of(tree, top), tree.parent[top]
    if not top:
        return 1
    depth, sisters = (
        mean(distance(tree, parent, tree.leaves[leaf]) for leaf in some)
        for some in (own, leaves_of(tree, parent) - own)
    )
    return min(3 * (sisters + tree.metric[tree.leaves].mean()) / depth, 1)


@seeds(50)
def test_each_finding_is_as_it_is_defined(seed):
    draft = revised_draft(seed)
    tree, differences = draft.dataset.tree, find_differences(draft)
    ages, supports = relative_ages(tree), branch_supports(tree) / 100
    for one, found in examine(draft, differences).items():
        depth, own = one.parts_at, set(one.leaves.tolist())
        final = draft.colors[depth]
        going = [set(other.leaves.tolist()) for other in differences if other.parts_at == depth]
        placed = set(np.flatnonzero(draft.relabeled)).union(*going)
        rests = [set(np.flatnonzero(final == n)) - placed for n in range(len(draft.origins[depth]))]
        rests.append(set())
        rest = rests[draft.merges(depth)[draft.given[depth, min(own)]]]
        nodes, tops = between(tree, own, rest), [ancestor_of(tree, own), 0]
        tops[1] = ancestor_of(tree, rest) if rest else 0
        forks = [tree.parent[ancestor_of(tree, some)] for some in (*rests, *going) if some]
        assert found.features == pytest.approx(
            {
                "any": 1,
                "branches": math.log1p(len(nodes)),
                "length": math.log1p(tree.metric[nodes].sum() / tree.metric[~tree.is_leaf].mean()),
                "size": math.log1p(len(rest)),
                "age": math.log(ages[tops[1]] / (median(ages[forks]) or 1) + 0.02),
            }
        )
        place = slow_place(tree, own, final[min(own)], rests, final, may_join=one.action != "split")
        assert (found.reason, found.neighbor and found.neighbor[1]) == place

        mixing = range(min(tops) + 1, tree.end[min(tops)])
        known = [supports[n] for n in (mixing if one.is_merge else nodes) if supports[n] >= 0]
        support = (mean if one.is_merge else max)(known or [1])
        assert found.reliability == pytest.approx(support * slow_evenness(tree, tops[0]))
        assert found.support == (support if known and not one.is_merge else None)
        assert found.branches == (len(nodes) if rest and not one.is_merge else None)

        weights = [draft.weights[list(some)].sum() for some in (own, rest or own)]
        spared = one.is_merge and place[0] == "mixed" and not draft.strong
        share = 1 - spared / min(len(own), len(rest) or 1)
        assert found.saves == pytest.approx(min(weights) * share)
        assert found.tied == (one.action != "move" and bool(rest) and weights[0] == weights[1])


@pytest.mark.parametrize(
    ("written", "scaled"),
    [((0.5, 1), [0.5, 1]), ((1, 2), [0.01, 0.02]), ((100, 400), [0.25, 1])],
    ids=["shares", "percent", "replicates"],
)
def test_supports_are_scaled_to_one(written, scaled):
    tree = tree_of("((a,b){},(c,d){},e);".format(*written))
    assert scaled_supports(tree)[[1, 4]].tolist() == scaled
