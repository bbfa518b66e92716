"""Proposals that nest: a misfiled taxon can take its name to one new parent only."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from taxcord.model.taxonomy import UNCOLORED, Taxonomy
from taxcord.repair.change import Lineage, Proposal


def nest_proposals(taxonomy: Taxonomy, proposals: Mapping[int, Proposal]) -> dict[int, Proposal]:
    """By leaf. The name goes with the leaves that stay or, if none does, with the most that go."""
    nested = dict(proposals)
    if not any(one.evidence.reason == "misfiled" for one in proposals.values()):
        return nested
    leaves = np.array(list(proposals))
    old = np.array([rank.colors[leaves] for rank in taxonomy.ranks])
    stays = old == np.array([one.change.colors for one in proposals.values()]).T
    for depth, rank in enumerate(taxonomy.ranks):
        moving = np.isin(old[depth], old[depth, stays[depth] & ~stays[:depth].all(axis=0)])
        staying = rank.sizes()
        going: dict[int, dict[Lineage, list[int]]] = defaultdict(lambda: defaultdict(list))
        for leaf, color in zip(leaves[moving].tolist(), old[depth, moving].tolist(), strict=True):
            change = nested[leaf].change
            if color >= 0 and change.proposed[: depth + 1] != change.current[: depth + 1]:
                staying[color] -= 1
                if change.colors[depth] == color:
                    going[color][change.proposed[:depth]].append(leaf)
        for color, ways in going.items():
            groups = [
                ways[parents] for parents in sorted(ways, key=lambda to: (-len(ways[to]), to))
            ]
            for leaf in (leaf for group in groups[not staying[color] :] for leaf in group):
                nested[leaf] = _without_name(nested[leaf], depth)
    return nested


def _without_name(proposal: Proposal, depth: int) -> Proposal:
    names, colors = list(proposal.change.proposed), list(proposal.change.colors)
    names[depth], colors[depth] = "", UNCOLORED
    change = replace(proposal.change, proposed=tuple(names), colors=tuple(colors), id="")
    return replace(proposal, change=change)
