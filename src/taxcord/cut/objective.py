"""What the solver maximizes, in whole numbers: weights, the cost of a split, and protection."""

import math
from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Skeletons
from taxcord.coloring.weights import WholeWeights, whole_weights
from taxcord.cut.answers import Parts
from taxcord.cut.workspace import Problem
from taxcord.model.arrays import Flags, Floats, Ints, one_of_each, where


@dataclass(frozen=True, eq=False)
class Objective:
    skeletons: Skeletons
    weights: Floats  # by leaf
    split_cost: float  # infinite if no taxon may split
    whole: WholeWeights | None  # None if each leaf counts 1
    protected: Ints  # the skeleton nodes that hold a protected leaf

    @classmethod
    def of(
        cls,
        skeletons: Skeletons,
        weights: Floats | None,
        split_cost: float | None,
        protected: Flags | None,
    ) -> "Objective":
        count, nodes = len(skeletons.colors), np.zeros(0, np.int32)
        if protected is not None:
            nodes = np.unique(skeletons.clump[protected & (skeletons.colors >= 0)])
        if weights is None and split_cost is None:
            return cls(skeletons, np.broadcast_to(1.0, count), math.inf, None, nodes)
        given = np.ones(count) if weights is None else weights
        if split_cost is None:
            whole = whole_weights(given, len(nodes) + 1)
            return cls(skeletons, whole.values, math.inf, whole, nodes)
        # A split that costs more than all leaves is never made by choice, and would waste digits.
        cost = split_cost if len(nodes) else min(split_cost, 2 * float(given.sum()))
        whole = whole_weights(np.append(given, [cost]), len(nodes) + 1)
        return cls(skeletons, whole.values[:-1], float(whole.values[-1]), whole, nodes)

    @property
    def may_split(self) -> bool:
        return math.isfinite(self.split_cost)

    @property
    def bonus(self) -> float:
        """What each protected node weighs more: so much that cutting one can never pay."""
        splits = self.split_cost * len(self.protected) if self.may_split else 0.0
        return float(self.weights.sum()) + splits + 1

    def total(self, leaves: Flags) -> float:
        return float(np.count_nonzero(leaves) if self.whole is None else self.weights[leaves].sum())

    def problem(self, reading: Reading) -> Problem:
        layout, start = self.skeletons.layout, None
        weight = self.skeletons.weigh(None if self.whole is None else self.weights)
        if len(nodes := self.protected):
            weight[nodes] += self.bonus
            # The solver only ever improves on this, so even a hurried answer keeps them all.
            start = np.zeros(len(weight), np.int32)
            start[nodes] = 1 + (
                nodes if self.may_split else nodes[one_of_each(layout.color[nodes])]
            )
        return Problem(layout, weight, reading, split_cost=self.split_cost, start=start)

    def without_bonus(self, value: float) -> float:
        return value - self.bonus * len(self.protected) if len(self.protected) else value

    def restore(self, total: float) -> float:
        """A total in the user's units: an int if it counts leaves."""
        if self.whole is None:
            return round(total)
        return self.whole.restore(total)

    def parts(self, pieces: Ints) -> Parts:
        """From the label of each leaf's piece, which is 0 for a leaf that is not kept."""
        taxa, kept = self.skeletons.colors, where(pieces > 0)
        _, firsts, piece = np.unique(pieces[kept], return_index=True, return_inverse=True)
        taxon, weight = taxa[kept[firsts]], np.bincount(piece, self.weights[kept])
        order = np.lexsort((firsts, -weight, taxon))
        further = order[np.diff(taxon[order], prepend=-1) == 0]
        first_further, color = int(taxa.max()) + 1, taxon.copy()
        color[further] = first_further + np.arange(len(further))
        colors = taxa.copy()
        colors[kept] = color[piece]
        cost = self.weights[(taxa >= 0) & (pieces == 0)].sum() + self.split_cost * len(further)
        owners = np.append(np.arange(first_further, dtype=np.int32), taxon[further])
        return Parts(colors, owners, first_further, self.restore(cost))
