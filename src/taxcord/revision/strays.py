"""Let the model of `relabeling` judge the labels, once the taxa are in order."""

from dataclasses import replace

import numpy as np

from taxcord.coloring.badness import measure_badness
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, Ints
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Taxonomy
from taxcord.relabeling.propose import propose
from taxcord.revision.draft import Draft, Evidence, Reason

_NEAR_RANKS = 2  # above genus: in the wrong family or order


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
    depths = {rank.name: depth for depth, rank in enumerate(dataset.taxonomy.ranks)}
    detached = np.zeros(draft.colors.shape, np.bool_)
    for leaf, proposal in propose(solve_quietly(dataset, plain)).items():
        depth, weight = depths[proposal.rank], float(draft.weights[leaf])
        new, old = np.array(proposal.colors, np.int32), draft.colors[:, leaf]
        is_heavy = proposal.group_size > 1 and proposal.group_size * weight > settings.split_cost
        keeps_name = is_heavy or _would_waste_a_name(draft, depth, old, new)
        if proposal.cause == "misfiled" or (keeps_name and proposal.cause != "misidentified"):
            detached[:, leaf] = (new != old) & (
                np.arange(len(old)) <= max(depth, draft.genus_depth)
            )
            continue
        reason: Reason = "misidentified" if proposal.identical_to else "displaced"
        draft.relabels[leaf] = Evidence(
            reason,
            weight if draft.strays[leaf] or proposal.status != "kept" else 0.0,
            proposal.confidence,
            tied=proposal.status == "tied",
            identical_to=proposal.identical_to,
        )
        draft.colors[:, leaf], draft.own_from[leaf] = new, len(new)
    draft.strays[:] = False
    return detached


def _would_waste_a_name(draft: Draft, depth: int, old: Ints, new: Ints) -> bool:
    """Whether a leaf, not far astray, would give up its genus for none or for a suffixed one.

    It is then more likely a species that awaits a new genus than a mix-up, and a suffix says so.
    """
    genus = draft.genus_depth
    if not genus - _NEAR_RANKS <= depth <= genus or old[genus] < 0:
        return False
    return bool(new[genus] < 0 or (genus, int(new[genus])) in draft.origins)
