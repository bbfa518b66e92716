"""The fewest leaves to remove so that a tree and its taxonomy agree at all chosen ranks at once."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.coloring.spans import is_convex
from taxcord.coloring.weights import WholeWeights, whole_weights
from taxcord.cut.all_ranks.solve import Effort, Items, solve_all_ranks
from taxcord.cut.answers import Settings
from taxcord.cut.deadline import Deadline
from taxcord.cut.per_rank import Discord, RankDiscord, find_discord
from taxcord.model.arrays import Flags, Floats, Ints, look_up, where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, without_leaves
from taxcord.pruning.taxa import lost_taxa, spare_taxa
from taxcord.pruning.witnesses import lay_out, solve_by_witnesses

_ROUNDING = 1e-6  # the part of the cost by which rounded weights may keep a bound from meeting it


@dataclass(frozen=True, eq=False)
class Pruning:
    dataset: Dataset
    settings: Settings
    spared: Rank | None  # the rank of which as many taxa as possible are to keep a leaf
    # By leaf: the highest of the chosen ranks at which it conflicts with those that stay, or -1.
    obstacle: Ints
    cost: float  # the number of removed leaves (an int), or their weight
    lower_bound: float  # no pruning costs less, unless it loses more taxa of `spared`
    is_finished: bool = True  # the search ended with a proof, for the weights as it rounded them
    fewest_lost: int = 0  # no pruning loses fewer taxa of `spared`

    @property
    def optimal(self) -> bool:
        return self.is_finished and math.isclose(self.cost, self.lower_bound, rel_tol=_ROUNDING)

    @cached_property
    def removed(self) -> Flags:
        return self.obstacle >= 0

    @cached_property
    def lost(self) -> list[tuple[Rank, Ints]]:
        """The ranks, chosen or not, that lose taxa, each with those colors."""
        ranks = self.dataset.taxonomy.ranks
        losses = ((rank, lost_taxa(rank, self.removed)) for rank in ranks)
        return [(rank, colors) for rank, colors in losses if len(colors)]


def find_pruning(dataset: Dataset, settings: Settings, spared: Rank | None = None) -> Pruning:
    """Each rank is first solved alone, which gives a first answer and a first bound."""
    deadline = None if settings.time_limit is None else Deadline(settings.time_limit)
    discord = find_discord(dataset, _for_one_rank(settings, dataset))
    # At a rank that is convex as it stands, any leaves will do.
    places = where(np.array([solved.subcoloring.cut.any() for solved in discord.ranks], np.bool_))
    count = len(dataset.tree.leaves)
    if not len(places):
        nothing = 0 if dataset.weights is None else 0.0
        return Pruning(dataset, settings, spared, np.full(count, -1, np.int32), nothing, nothing)

    ranks = [discord.ranks[place] for place in places]
    tree, colorings = dataset.supported_tree, [solved.rank.colors for solved in ranks]
    own_cuts = [solved.subcoloring.cut for solved in ranks]
    cuts = np.sum(own_cuts, axis=0)
    whole, is_as_given = _weigh(dataset, cuts > 0 if spared is None else None)
    leaves, effort = _as_items(discord, colorings, whole, cuts), Effort(deadline, settings.ties)
    total = float(whole.values.sum())
    at_most = total - (max(_least_cut(one, whole) for one in ranks) if is_as_given else 0)
    if spared is None:
        quick = solve_by_witnesses(leaves, tree, colorings, own_cuts, effort, at_most)
        found, fewest_lost = quick or solve_all_ranks(leaves, effort, at_most), 0
    else:
        found, fewest_lost = spare_taxa(leaves, spared, effort, at_most)

    removed, least = ~found.kept, total - found.upper_bound
    cost = float(whole.values[removed].sum())
    left = (without_leaves(colors, removed) for colors in colorings)
    if not all(is_convex(tree, colors, settings.reading) for colors in left):
        raise AssertionError("the pruned tree is not convex; please report this input")
    if least > cost or (removed & leaves.required).any():
        raise AssertionError("the pruning breaks a bound or a protection; please report this input")
    spares_most = spared is None or len(lost_taxa(spared, removed)) == fewest_lost
    return Pruning(
        dataset,
        settings,
        spared,
        look_up(places, found.obstacle),
        *_in_given_units(dataset, whole, removed, least),
        is_finished=least == cost and spares_most,
        fewest_lost=fewest_lost,
    )


def _as_items(discord: Discord, colorings: list[Ints], whole: WholeWeights, cuts: Ints) -> Items:
    dataset = discord.dataset
    layouts, nodes = lay_out(dataset.supported_tree, colorings)
    protected = np.zeros(len(cuts), np.bool_) if dataset.protected is None else dataset.protected
    reading, priority = discord.settings.reading, _priorities(dataset, cuts)
    return Items(layouts, reading, nodes, whole.values, protected, priority)


def _for_one_rank(settings: Settings, dataset: Dataset) -> Settings:
    """The single ranks have a budget too, or else half of the time limit between them."""
    if settings.time_limit is None:
        return settings.as_first_step(len(dataset.tree.leaves))
    return replace(settings, time_limit=settings.time_limit / (2 * len(dataset.chosen_ranks) or 1))


def _weigh(dataset: Dataset, enough: Flags | None) -> tuple[WholeWeights, bool]:
    """Also tells whether these are the given weights exactly. To remove `enough` is an answer."""
    weights = np.ones(len(dataset.tree.leaves)) if dataset.weights is None else dataset.weights
    whole = whole_weights(weights)
    if whole.rounded and enough is not None:
        # A leaf that outweighs a whole answer stays anyway, so its digits can go to the others.
        heavy = 10.0 ** min(math.ceil(math.log10(weights[enough].sum())) + 1, 308)
        return whole_weights(np.minimum(weights, heavy)), False
    return whole, not whole.rounded


def _priorities(dataset: Dataset, cuts: Ints) -> Floats:
    """First the leaves that no rank cuts. Then the heaviest, those cut least often, and by name."""
    leaves = where(cuts > 0)
    weights = np.ones(len(leaves)) if dataset.weights is None else dataset.weights[leaves]
    names = dataset.tree.leaf_names.take(leaves).tolist()
    keys = zip((-weights).tolist(), cuts[leaves].tolist(), names, leaves.tolist(), strict=True)
    priority = np.full(len(cuts), len(leaves) + 1.0)
    priority[[leaf for *_, leaf in sorted(keys)]] = np.arange(len(leaves), 0, -1)
    return priority


def _least_cut(solved: RankDiscord, whole: WholeWeights) -> float:
    most_kept = round(solved.subcoloring.upper_bound / float(whole.unit))
    return float(whole.values[solved.rank.colors >= 0].sum() - most_kept)


def _in_given_units(
    dataset: Dataset, whole: WholeWeights, removed: Flags, least: float
) -> tuple[float, float]:
    """The cost and its lower bound. Rounded weights must not lift the bound."""
    if dataset.weights is None:
        return int(removed.sum()), round(least)
    cost = math.fsum(dataset.weights[removed])
    if whole.rounded:
        return cost, min(cost, max(0.0, whole.restore(least) - whole.excess))
    # As a multiple of the unit, 0.1 and 0.2 make 0.3 and not 0.30000000000000004.
    exact = whole.restore(float(whole.values[removed].sum()))
    return exact if math.isclose(exact, cost) else cost, whole.restore(least)
