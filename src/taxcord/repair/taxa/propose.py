"""The few changes to a taxonomy that explain its discord with a tree."""

from dataclasses import dataclass, replace

import numpy as np

from taxcord.cut.answers import Settings
from taxcord.model.arrays import Flags
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress
from taxcord.repair.change import Proposal
from taxcord.repair.taxa.differences import list_proposals
from taxcord.repair.taxa.draft import Draft, Types
from taxcord.repair.taxa.homonyms import split_homonyms
from taxcord.repair.taxa.measures.separation import scaled_supports
from taxcord.repair.taxa.merges import merge_taxa
from taxcord.repair.taxa.pieces import find_pieces
from taxcord.repair.taxa.settling import Rules, Settling
from taxcord.repair.taxa.strays import relabel_strays

__all__ = ["SPLIT_COST", "Plan", "Types", "propose_revisions"]

SPLIT_COST = 2.5  # three leaves that hold together are a part, and two may be chance
_MOST_FINAL_SWEEPS = 3  # what joins a taxon can disturb it again, but seldom twice


@dataclass(frozen=True, eq=False)
class Plan:
    proposals: tuple[Proposal, ...]  # the largest saving first
    limit_reached: bool  # the time limit stopped a search


def propose_revisions(dataset: Dataset, settings: Settings, types: Types | None = None) -> Plan:
    """Settle the taxa from the lowest rank up, relabel strays, and settle what is then left."""
    cost = settings.split_cost or SPLIT_COST
    settings, draft = replace(settings, split_cost=cost), Draft(dataset, types)
    rules = Rules(cost, settings.reading.strong, False, scaled_supports(draft.tree))
    proven = _sweep(draft, settings, rules, np.zeros(draft.colors.shape, np.bool_))
    detached = relabel_strays(draft, settings)
    for _ in range(_MOST_FINAL_SWEEPS):
        before = draft.colors.copy()
        proven &= _sweep(draft, settings, replace(rules, final=True), detached)
        detached[:] = False
        if np.array_equal(before, draft.colors):
            break
    return Plan(tuple(list_proposals(draft)), not proven)


def _sweep(draft: Draft, settings: Settings, rules: Rules, detached: Flags) -> bool:
    """Returns whether every search was finished.

    What is not even convex is settled first. Asked for clades at once, the solver would rather
    break a taxon up than take a large intruder out of it.
    """
    convex = replace(settings, reading=replace(settings.reading, strong=False))
    ranks, proven = draft.dataset.taxonomy.ranks, True
    for rank in reversed(draft.dataset.chosen_ranks):
        depth = ranks.index(rank)
        progress(f"revising {rank.name}")
        if not rules.final:
            merge_taxa(draft, depth, settings)
        for step in (convex, settings) if rules.strong else (convex,):
            loose = detached[depth] & (step is convex)
            pieces = find_pieces(draft, depth, step, loose, settings.reading)
            if pieces is not None:
                Settling(draft, depth, pieces, rules).run()
                proven &= pieces.proven
        if rules.strong and rules.final:
            split_homonyms(draft, depth)
    return proven
