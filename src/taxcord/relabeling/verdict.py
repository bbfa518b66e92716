"""Judge every label against the trusted leaves, trust those that pass, and judge again."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.messages import progress
from taxcord.model.tree import Tree
from taxcord.relabeling.fitting import Model
from taxcord.relabeling.mistakes import share_of_labels
from taxcord.relabeling.neighbors import DISTANCE, Outline, Ruler
from taxcord.relabeling.survey import Terrain

# Only one round judges every leaf. The others take the doubtful ones and a sample of the rest.
_FULL_ROUND, _FEWEST_ROUNDS, _MOST_ROUNDS = 2, 3, 5
_DOUBTFUL = 0.001
_SAMPLE = 5000
_SETTLED = 0.03  # the share of the distrusted leaves that may still change sides
# Cut leaves teach the model how trees err, but count as this many and this share at most.
# Otherwise a taxonomy full of wrong labels would teach it that they are normal.
_EXCUSED, _EXCUSED_SHARE = 3, 0.003
_HEAD_START = 1.5  # of the leaf already suspected, so that of two equal rivals one is listed


@dataclass(frozen=True, eq=False)
class Verdict:
    wrong: Floats  # by level and leaf: the probability that the label first goes wrong there
    coefficients: tuple[Floats, ...]  # by level


def judge(terrain: Terrain, cut: Flags) -> Verdict:
    """Start by trusting the leaves that are not `cut`."""
    model, labeled = Model(terrain), terrain.labeled
    trusted, doubtful = labeled & ~cut, labeled & cut
    doubt, chance = np.zeros((2, len(cut)))
    for number in range(1, _MOST_ROUNDS + 1):
        progress(f"judging labels (round {number} of at most {_MOST_ROUNDS})")
        weights = _example_weights(labeled, doubtful, cut, chance)
        units = terrain.units
        if number != _FULL_ROUND:
            units = units.among(terrain.with_partners(doubtful) | (weights > 0))
        likelihoods = model.assess(trusted, units, (weights, chance) if number > 1 else None)
        model.learn_rates(likelihoods)
        wrong = likelihoods.by_leaf(model.rates)
        del likelihoods
        chance = wrong.sum(axis=0)
        # Two leaves that each make the other look wrong would take turns without this memory.
        doubt = doubt / 2 + np.log(_odds(chance, 1e-4))
        trusted, before = labeled & (doubt < 0), trusted
        doubtful |= chance > _DOUBTFUL
        changes, distrusted = np.count_nonzero(trusted != before), labeled & ~trusted
        if number >= _FEWEST_ROUNDS and changes <= _SETTLED * np.count_nonzero(distrusted):
            break
    _weigh_rivals(model, wrong, before, cut)
    wrong *= share_of_labels(wrong.sum(axis=0), terrain.pendants, labeled)
    return Verdict(wrong, tuple(model.coefficients))


def _example_weights(labeled: Flags, doubtful: Flags, cut: Flags, chance: Floats) -> Floats:
    """By leaf, how many it stands for. The doubtful leaves and the rest are sampled apart."""
    weights = np.zeros(len(labeled))
    for leaves in (where(doubtful), where(labeled & ~doubtful)):
        stride = 1 + len(leaves) // _SAMPLE
        weights[leaves[::stride]] = stride
    allowed = _EXCUSED + _EXCUSED_SHARE * int(labeled.sum())
    weights[cut] *= allowed / max(float(weights[cut] @ (1 - chance[cut])), allowed)
    return weights


def _weigh_rivals(model: Model, wrong: Floats, witnesses: Flags, cut: Flags) -> None:
    """Of two sister leaves that disagree, the one that is trusted condemns the other, whichever
    it is. Judge both with neither trusted, and share the blame in `wrong` accordingly.

    `witnesses` are the leaves that were trusted when `wrong` was found.
    """
    terrain, chance = model.terrain, wrong.sum(axis=0)
    trusted = terrain.labeled & (chance < 0.5)
    suspects = where(chance >= 0.5)
    rivals = _sisters(terrain.ruler.tree, suspects)
    # If each condemned the other, the pair is taken once, from the side of the worse one.
    standing = np.argsort(np.lexsort((cut, chance.round(3))))
    paired = (rivals >= 0) & witnesses[rivals] & (standing[suspects] > standing[rivals])
    suspects, rivals = suspects[paired], rivals[paired]
    if not len(suspects):
        return
    trusted[rivals] = False
    involved = np.zeros(len(cut), np.bool_)
    involved[suspects] = involved[rivals] = True
    units = terrain.units.among(terrain.with_partners(involved))
    apart = model.assess(trusted, units).by_leaf(model.rates)
    one, other = (_odds(apart[:, leaves].sum(axis=0), 1e-12) for leaves in (suspects, rivals))
    neither = one / _odds(chance[suspects], 1e-12)
    only_one, only_other, both = one * _HEAD_START, other, one * other
    total = only_one + only_other + both + neither
    wrong[:, suspects] *= np.minimum((only_one + both) / total / chance[suspects], 1)
    wrong[:, rivals] = apart[:, rivals] * ((1 + one) * (1 + other) / total)


def _sisters(tree: Tree, leaves: Ints) -> Ints:
    """For each of `leaves`, the only other leaf at its node of the unrooted tree, or -1."""
    branches = Tree.build(tree.parent).metric
    everyone = np.arange(len(tree.leaves), dtype=np.int32)
    ruler = Ruler(tree, branches, branches)
    below, _ = ruler.to_any(everyone >= 0, tree.leaves[leaves])
    found, reaches = Outline(ruler, everyone).nearest_taxa(below, 2, tree.leaves[leaves])
    adjacent = (found >= 0) & (reaches[DISTANCE] == 2)
    return np.where(adjacent.sum(axis=0) == 1, (found * adjacent).sum(axis=0), -1).astype(np.int32)


def _odds(chance: Floats, margin: float) -> Floats:
    return (chance + margin) / (np.maximum(1 - chance, 0) + margin)
