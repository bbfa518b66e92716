"""Two spellings of one name, which no tree can tell from two taxa."""

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.slips import find_slips, shared_start
from taxcord.model.taxonomy import UNCOLORED
from taxcord.repair.groups import Groups, totals
from taxcord.repair.taxa.draft import PROTECTED, Draft


def respell(draft: Draft, depth: int) -> None:
    """Unite the taxa whose names differ by a slip, if they have one parent and sister clades."""
    ranks, colors = draft.dataset.taxonomy.ranks, draft.colors[depth]
    names = ranks[depth].taxon_names
    if not (slips := find_slips(names)):
        return
    groups, clumps = Groups(colors, len(names)), draft.clumps(colors)
    forks = clumps.tree.parent[clumps.tree.leaves]
    claims, weights = draft.claims(depth), totals(colors, draft.weights, len(names))

    def merit(color: int, leaves: Ints) -> tuple[int, int, float]:
        """The right spelling shares its stem with the type genus, or with the order."""
        around = [ranks[n] for n in (depth - 1, depth + 1) if 0 <= n < len(ranks)]
        near = (one.taxon_names[n] for one in around for n in set(one.colors[leaves]) - {UNCOLORED})
        stem = max((shared_start(names[color], name) for name in near), default=0)
        return int(claims[groups[color]].max()), stem, weights[color]

    for pair in slips:
        both = np.concatenate([groups[color] for color in pair])
        ours, theirs = (forks[clumps.tips[groups[color]]] for color in pair)
        is_fresh = draft.respelled.isdisjoint((depth, color) for color in pair)
        if is_fresh and np.isin(ours, theirs).any() and np.ptp(draft.parents(depth, both)) == 0:
            right, wrong = sorted(pair, key=lambda color: merit(color, both), reverse=True)
            if claims[groups[wrong]].max() < PROTECTED:
                colors[groups[wrong]], draft.changed[groups[wrong]] = right, True
                draft.respelled.add((depth, wrong))
