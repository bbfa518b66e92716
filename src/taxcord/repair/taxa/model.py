"""Which clades are taxa: a conditional random field on the tree.

A taxonomy of clades is a set of nodes that covers each leaf once. Each node has a score for being
a taxon, which is a weighted sum of its features. One pass up the tree and one down find the set
with the highest total (max-sum).
"""

from dataclasses import dataclass

import numpy as np

from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.tree import Tree
from taxcord.repair.groups import best_of_each, totals
from taxcord.repair.taxa import loops, weights
from taxcord.repair.taxa.clades import Clumps, Contents, is_pure

_IMPOSSIBLE = -1e12
_NEARBY = 15  # intact taxa, which tell how old a taxon usually is in this part of the tree
_YOUNGEST = 0.02  # of the mean age at which clumps branch off; ages below it are hardly told apart


@dataclass(frozen=True, eq=False)
class Labels:
    """By leaf."""

    taxa: Ints
    pieces: Ints
    votes: Floats
    parents: list[Ints]  # the ranks above, whose taxa no clade may straddle


class Field:
    """The nodes are those of `clumps.tree`."""

    def __init__(self, clumps: Clumps, labels: Labels, ages: Floats, *, hard: bool) -> None:
        """`ages` go by node of the whole tree."""
        if not hard and clumps.tree.child_counts.max() > 2:
            # Any children of a polytomy may be a taxon. Those tried are the ones mostly of one
            # taxon, and among these the ones wholly of it.
            clumps = clumps.grouped(_contents(clumps, labels).main)
            pieces = np.full(len(clumps.tree), -1, np.int32)
            pieces[clumps.tree.leaves] = labels.pieces[clumps.samples]
            clumps = clumps.grouped(pieces)
        self.clumps, self.contents, tree = clumps, _contents(clumps, labels), clumps.tree
        taxa, votes = labels.taxa[clumps.samples], self.contents.weight[tree.leaves]
        homes = best_of_each(taxa, votes.round(6), totals(clumps.tips, None, len(taxa)))
        pure = is_pure(tree, labels.pieces[clumps.samples])
        self.features = _features(self.contents, tree.leaves[homes], pure, ages[clumps.nodes])
        # Two taxa become one only where that brings the clumps of some taxon together.
        self.allowed: Flags = self.contents.forks() | (self.contents.add(tree.leaves[homes]) <= 1)
        self.allowed[1:] &= ~pure[tree.parent[1:]]
        for parents in labels.parents:
            self.allowed &= is_pure(tree, parents[clumps.samples])

    def scores(self) -> Floats:
        terms = (weight * self.features[name] for name, weight in weights.CLADE.items())
        return sum(terms, np.zeros(len(self.allowed)))

    def best(self, scores: Floats) -> Flags:
        """By node: it is in the set with the highest total."""
        whole, divided = self.pass_up(scores, summed=False)
        taken = (whole > divided).astype(np.int32)
        tree_loops.count_down(self.clumps.tree.parent, taken)
        best: Flags = (whole > divided) & (taken == 1)
        return best

    def pass_up(self, scores: Floats, *, summed: bool) -> tuple[Floats, Floats]:
        """By node, its score as one taxon and as several. Fitting takes the `summed` one."""
        tree = self.clumps.tree
        whole = np.where(self.allowed, scores, _IMPOSSIBLE)
        divided = np.where(tree.is_leaf, _IMPOSSIBLE, 0.0)
        loops.score_up(tree.parent, whole, divided, summed)
        return whole, divided


def _contents(clumps: Clumps, labels: Labels) -> Contents:
    votes = totals(clumps.tips, labels.votes, len(clumps.samples))
    return Contents(clumps.tree, labels.taxa[clumps.samples], votes)


def _features(contents: Contents, homes: Ints, pure: Flags, crowns: Floats) -> dict[str, Floats]:
    """A clade's main taxon is the one that has most votes in it."""
    tree, votes, main = contents.tree, contents.weight, contents.main_weight
    of_taxon = contents.totals[contents.main]
    names, named = contents.add(homes), contents.add(homes, of_taxon[homes])
    taxa, clumps = contents.over_taxa(np.ones(len(contents.held))), tree.leaf_counts()
    # The clumps that a merge brings back to others of their taxon.
    rejoined = (names > 1) * (clumps - taxa)
    has_all = np.isclose(main, of_taxon)
    intact = pure & has_all
    stems = crowns[np.maximum(tree.parent, 0)]
    youngest = _YOUNGEST * stems[tree.leaves].mean() or 1.0
    log_stems = np.log(stems + youngest)
    return {
        "taxon": np.ones(len(tree)),
        "intact": intact * 1.0,  # it is one taxon, and all of it
        "whole": (has_all & ~pure & (names == 1)) * 1.0,  # it is that, with some strays inside
        "new": (names == 0) * 1.0,  # it is the home of no taxon, and so needs a new name
        "share": main / of_taxon,  # that it holds of its main taxon
        "renamed": np.log1p(np.maximum(votes - main, 0)),  # what it holds of other taxa
        "strays": np.log1p(taxa - np.maximum(names, 1)),  # other taxa, whose homes are elsewhere
        "lost": np.log1p(np.maximum(named - of_taxon, 0)),  # the size of the taxa that it ends
        "joined": np.log1p(rejoined),
        "mixed": rejoined / np.maximum(votes, clumps),
        "young": np.maximum(_usual(tree, log_stems, intact) - log_stems, 0),  # for its rank
        "stem": (stems - crowns) / (stems + youngest),  # its own branch, as a share of its age
    }


def _usual(tree: Tree, values: Floats, examples: Flags) -> Floats:
    """By node, the mean over the examples in the smallest clade around it that has enough.

    With too few in the whole tree, every value is taken to be usual.
    """
    if examples.sum() < _NEARBY:
        return values
    counts, sums = examples.astype(np.float64), np.where(examples, values, 0)
    tree_loops.add_up(tree.parent, counts)
    tree_loops.add_up(tree.parent, sums)
    around = np.maximum(tree.nearest_marked(counts >= _NEARBY).take(tree.parent), 0)
    usual: Floats = sums[around] / counts[around]
    return usual
