"""Let the model of `records` judge the labels, once the taxa are in order."""

from dataclasses import replace

import numpy as np

from taxcord.coloring.badness import measure_badness
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Taxonomy
from taxcord.repair.groups import totals
from taxcord.repair.records.propose import propose
from taxcord.repair.taxa.draft import Draft, Finding, Reason
from taxcord.repair.taxa.measures.far import FAR, clades_to_center

_STRAY = 1 / 16  # of its weight
# A leaf in the wrong genus, family or order may be a species that awaits a new genus. Farther
# away, it is more likely a mix-up.
_NEAR_RANKS = 2


def with_taxonomy(dataset: Dataset, taxonomy: Taxonomy) -> Dataset:
    """The same leaves with other lineages."""
    chosen = (taxonomy.ranks[dataset.taxonomy.ranks.index(rank)] for rank in dataset.chosen_ranks)
    return replace(dataset, taxonomy=taxonomy, chosen_ranks=tuple(chosen))


def solve_quietly(dataset: Dataset, settings: Settings) -> Discord:
    """`find_discord` without its warnings about the input, and with no leaf protected."""
    tree, solved = dataset.supported_tree, []
    cut_above = np.zeros(len(tree.leaves), np.bool_)
    for rank in dataset.chosen_ranks:
        skeletons = build_skeletons(tree, rank.colors)
        answer = solve(skeletons, settings, dataset.weights, cut_above, dataset.tree)
        badness = measure_badness(skeletons, len(rank.taxon_names))
        solved.append(RankDiscord(rank, tree, settings, badness, answer, 0))
        cut_above = cut_above | answer.cut
    return Discord(dataset, settings, tuple(solved))


def relabel_strays(draft: Draft, settings: Settings) -> Flags:
    """Returns, by depth and leaf, the suspects that are a matter of taxa and not of labels.

    Those are a lower taxon that holds together, and a clade that is worth a split.
    """
    assert settings.split_cost is not None
    dataset = with_taxonomy(draft.dataset, draft.taxonomy())
    if draft.types:
        types = draft.types.listed | draft.types.named[draft.genus_depth :].any(axis=0)
        dataset = replace(dataset, protected=draft.protected | types)
    plain = replace(settings, reading=Reading(), split_cost=None)
    detached = np.zeros(draft.colors.shape, np.bool_)
    # The model starts from a smallest cut, which should be the one that has been chosen.
    weights = np.where(draft.strays, _STRAY * draft.weights, draft.weights)
    genus, unsound = draft.genus_depth, unsound_genera(draft)
    proposals = propose(solve_quietly(replace(dataset, weights=weights), plain))
    ways = {
        (int(draft.colors[genus, leaf]), one.change.colors[genus])
        for leaf, one in proposals.items()
    }
    sizes = dataset.taxonomy.ranks[genus].sizes()
    for leaf, proposal in proposals.items():
        evidence = proposal.evidence
        depth, weight = proposal.change.depth, float(draft.weights[leaf])
        new, old = np.array(proposal.change.colors, np.int32), draft.colors[:, leaf]
        is_heavy = evidence.group_size > 1 and evidence.group_size * weight > settings.split_cost
        wastes_name = False
        if genus - _NEAR_RANKS <= depth <= genus and (ours := int(old[genus])) >= 0:
            # Where two genera trade leaves, the smaller name is the one that was chosen with care.
            theirs = int(new[genus])
            wastes_name = unsound[theirs] or (
                (theirs, ours) in ways and sizes[theirs] > sizes[ours]
            )
        if wastes_name and not draft.strays[leaf] and new[genus] >= 0:
            continue
        if evidence.reason == "misfiled" or wastes_name or (is_heavy and not evidence.neighbor):
            detached[:, leaf] = (new != old) & (np.arange(len(old)) <= max(depth, genus))
            continue
        reason: Reason = "misidentified" if evidence.neighbor else "displaced"
        draft.relabels[leaf] = Finding(
            reason,
            weight if draft.strays[leaf] or evidence.status != "kept" else 0.0,
            proposal.confidence,
            tied=evidence.status == "tied",
            identical_to=evidence.neighbor,
        )
        draft.colors[:, leaf], draft.own_from[leaf] = new, len(new)
    draft.strays[:] = False
    return detached


def unsound_genera(draft: Draft) -> Flags:
    """By color, and last for no genus: it is nothing to give up a genus for.

    A suffix is better than no name, than another genus's suffix, and than the name of a genus that
    itself sprawls, with most leaves far from its center.
    """
    depth, colors = draft.genus_depth, draft.judged(draft.genus_depth)
    far, count = clades_to_center(build_skeletons(draft.tree, colors)) >= FAR, draft.counts[depth]
    unsound = np.append(2 * totals(colors, far, count) > totals(colors, None, count), True)
    unsound[len(draft.dataset.taxonomy.ranks[depth].taxon_names) :] = True
    return unsound
