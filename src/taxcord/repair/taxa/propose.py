"""The changes to a taxonomy that bring it into line with a tree."""

from dataclasses import dataclass, replace

from taxcord.coloring.reading import Reading
from taxcord.coloring.spans import is_convex
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import Discord, solve_ranks
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.threads import map_on_threads
from taxcord.model.tree import Tree
from taxcord.repair.apply import apply_changes
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Proposal
from taxcord.repair.records.memory import release_freed
from taxcord.repair.records.propose import Verdicts, propose
from taxcord.repair.taxa.division import SPLIT_COST, divide
from taxcord.repair.taxa.draft import Draft, Types
from taxcord.repair.taxa.naming import label, name_groups
from taxcord.repair.taxa.rows import write_rows
from taxcord.repair.taxa.spelling import respell
from taxcord.repair.taxa.strays import Strays
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.rooting.find import find_rooting

__all__ = ["SPLIT_COST", "Plan", "Types", "propose_revisions"]

_MOST_ROUNDS = 5


@dataclass(frozen=True, eq=False)
class Plan:
    catalog: Catalog
    proposals: tuple[Proposal, ...]  # the largest saving first
    left: Discord  # once they are all made
    limit_reached: bool  # the time limit stopped a search


def propose_revisions(
    dataset: Dataset,
    settings: Settings,
    types: Types | None = None,
    cuts: Discord | None = None,
    verdicts: Verdicts | None = None,
) -> Plan:
    """First the records that are wrong, and then the taxa from the top rank down.

    `cuts` are those that `relabel` starts from, and `verdicts` its calls, if they are known.
    """
    reading, cost = settings.reading, settings.split_cost or SPLIT_COST
    draft, strays, proven = begin(dataset, settings, types, cuts, verdicts)
    for depth, rank in enumerate(dataset.taxonomy.ranks):
        progress(f"revising {rank.name}")
        if depth in draft.discordant and depth <= draft.species.genus_depth:
            respell(draft, depth)
        labels = label(draft, depth)
        name_groups(draft, depth, labels, divide(draft, depth, labels, reading, cost), cost)
    strays.set_lone_ones_aside()
    catalog = Catalog(dataset)
    # Rows that stand alone cannot say everything, such as where a family goes that has only parts
    # of genera left, and long grades are left crossing. The leaves still cut lose their labels.
    for _ in range(_MOST_ROUNDS):
        draft.tidy()
        proposals = tuple(write_rows(draft, strays))
        release_freed(len(draft.weights))
        left = _discord_left(catalog, proposals, settings)
        if dataset.protected is not None or not any(
            one.subcoloring.cut.any() for one in left.ranks
        ):
            break
        for depth, solved in zip(draft.chosen, left.ranks, strict=True):
            draft.colors[depth:, solved.subcoloring.cut] = UNCOLORED
            draft.relabeled |= solved.subcoloring.cut
    return Plan(catalog, proposals, left, not proven)


def begin(
    dataset: Dataset,
    settings: Settings,
    types: Types | None = None,
    cuts: Discord | None = None,
    verdicts: Verdicts | None = None,
) -> tuple[Draft, Strays, bool]:
    """A draft with the wrong records corrected, and whether every search was finished."""
    tree, ranks, strong = dataset.supported_tree, dataset.chosen_ranks, settings.reading.strong
    agree = map_on_threads(
        lambda rank: is_convex(tree, rank.colors, settings.reading), ranks, dataset.threads
    )
    if all(agree):
        draft = Draft(dataset, types, tree, strong=strong)
        return draft, Strays(draft), True
    cuts = cuts or _cuts_of_relabel(dataset, settings)
    verdicts = verdicts or propose(cuts)
    draft = Draft(dataset, types, tree if strong else _rooted(dataset), strong=strong)
    strays = Strays(draft, verdicts)
    draft.discordant = [
        depth for depth, agrees in zip(draft.chosen, agree, strict=True) if not agrees
    ]
    strays.correct(settings.split_cost or SPLIT_COST)
    return draft, strays, all(one.subcoloring.optimal for one in cuts.ranks)


def _rooted(dataset: Dataset) -> Tree:
    """Convexity needs no root, but clades and ages do. One inside a taxon would break it up.

    The paper's method goes by the leaves that are not cut, so no stray draws the root to itself.
    """
    tree = dataset.supported_tree
    if root_looks_arbitrary(dataset.tree, marked_unrooted=dataset.marked_unrooted):
        return find_rooting(replace(dataset, tree=tree, protected=None), "paper").tree
    return tree


def _cuts_of_relabel(dataset: Dataset, settings: Settings) -> Discord:
    """Protected leaves that conflict are an error there, and here only leave discord."""
    if dataset.protected is not None:
        protected = (without_leaves(one.colors, ~dataset.protected) for one in dataset.chosen_ranks)
        if not all(is_convex(dataset.supported_tree, colors, Reading()) for colors in protected):
            dataset = replace(dataset, protected=None)
    return solve_ranks(dataset, replace(settings, reading=Reading(), split_cost=None))


def _discord_left(catalog: Catalog, proposals: tuple[Proposal, ...], settings: Settings) -> Discord:
    dataset, curated = catalog.dataset, apply_changes(catalog, (one.change for one in proposals))
    progress("measuring the discord that is left")
    revised = curated.without_dropped_labels().take(curated.leaf_rows, dataset.tree.leaf_names)
    del curated
    release_freed(len(dataset.tree.leaves))
    chosen = (revised.ranks[dataset.taxonomy.ranks.index(rank)] for rank in dataset.chosen_ranks)
    dataset = replace(dataset, taxonomy=revised, chosen_ranks=tuple(chosen), protected=None)
    return solve_ranks(dataset, replace(settings, split_cost=None, ties=False))
