"""Which leaves of a rank bear one name, and which group keeps it."""

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.rank_names import standard_rank
from taxcord.model.taxonomy import UNCOLORED
from taxcord.repair.groups import are_diverse, best_of_each, highest, number_pairs, totals
from taxcord.repair.taxa.draft import PROTECTED, Draft
from taxcord.repair.taxa.model import Labels

# The codes of nomenclature allow a plant and an animal the same name, but not two bacteria.
_REALMS = ("domain", "superkingdom", "kingdom")
_LEAF_WORTH = 3  # a part is made if so many times its weight is more than the split cost


def label(draft: Draft, depth: int) -> Labels:
    """The taxa of a rank as the higher ranks have left them.

    A name is one taxon under each of its parents or, if taxa must be clades, in each kingdom.
    """
    ranks, colors = draft.dataset.taxonomy.ranks, draft.colors[depth]
    codes, taxa, pieces = ranks[depth].taxon_names.factorize()[0], colors.copy(), colors.copy()
    disturbed = np.isin(codes, codes[colors[draft.changed & (colors >= 0)]])
    leaves = where(np.append(disturbed, False).take(colors))
    numbers, _ = number_pairs(codes[colors[leaves]], draft.parents(depth, leaves))
    pieces[leaves] = len(codes) + numbers
    # Of namesakes that have come under one parent, the one that was there stays.
    taxa[leaves] = colors[leaves[best_of_each(numbers, ~draft.changed[leaves])]][numbers]
    if draft.strong and depth in draft.chosen and depth <= draft.species.genus_depth:
        leaves = where(np.append(np.bincount(codes)[codes] > 1, False).take(colors))
        realms = [n for n in range(depth) if n == 0 or standard_rank(ranks[n].name) in _REALMS]
        realm = draft.parents(max(realms, default=-1) + 1, leaves)
        numbers, firsts = number_pairs(codes[colors[leaves]], realm)
        taxa[leaves] = colors[leaves[firsts]][numbers]
    parents = [draft.colors[above] for above in draft.chosen if above < depth]
    return Labels(taxa, pieces, draft.votes(depth), parents)


def name_groups(draft: Draft, depth: int, labels: Labels, groups: Ints, split_cost: float) -> None:
    """Set the colors of a rank, and the parents of what joins another taxon."""
    colors = draft.colors[depth]
    divided = np.append(are_diverse(labels.taxa, groups, labels.taxa.max() + 1), False)
    shared = (are_diverse(groups, one, groups.max() + 1) for one in (colors, labels.pieces))
    leaves = where(
        divided.take(labels.taxa) | np.append(np.logical_or(*shared), False).take(groups)
    )
    shares = _Shares(draft, depth, labels, groups, leaves)
    new = shares.new_colors(draft, depth, split_cost)[shares.numbers]
    joins = (new >= 0) & ~shares.is_fixed[shares.numbers]
    hosts = shares.samples[shares.leaders[shares.group[shares.numbers[joins]]]]
    before = draft.colors[: depth + 1, leaves]
    draft.colors[:depth, leaves[joins]] = draft.colors[:depth, hosts]
    draft.colors[depth, leaves] = new
    draft.changed[leaves] |= (before != draft.colors[: depth + 1, leaves]).any(axis=0)
    draft.unname(depth, leaves[new < 0])


class _Shares:
    """A share is what one group has of one taxon. Leaves that were put there count for nothing."""

    def __init__(
        self, draft: Draft, depth: int, labels: Labels, groups: Ints, leaves: Ints
    ) -> None:
        colors = draft.colors[depth, leaves]
        self.numbers, firsts = number_pairs(groups[leaves], colors)
        self.samples = leaves[best_of_each(self.numbers, draft.parents(depth, leaves) >> 32)]
        count = len(firsts)
        self.group = np.unique(groups[self.samples], return_inverse=True)[1].astype(np.int32)
        self._taxon, self._color = labels.taxa[self.samples], colors[firsts]
        own = ~draft.relabeled[leaves] & (colors == draft.given[depth, leaves])
        votes = totals(self.numbers, labels.votes[leaves] * own, count).round(6)
        self._weight = totals(self.numbers, draft.weights[leaves] * own, count)
        self._claim = highest(self.numbers, draft.claims(depth)[leaves], count)
        self.is_fixed = self._claim >= PROTECTED

        self._stays = totals(self.numbers, draft.changed[leaves], count) == 0  # under its parent
        homes = best_of_each(self._taxon, self._claim, votes, self._weight, self._stays)
        self._homes = homes[np.searchsorted(self._taxon[homes], self._taxon)]
        is_home, is_main = self._homes == np.arange(count), np.zeros(count, np.bool_)
        is_main[best_of_each(self._taxon, votes, self._weight, self._claim, self._stays)] = True
        # A type or a protected leaf that strays does not give its name to what it lies in.
        merits = self.is_fixed & is_main, is_home & is_main, is_home | is_main
        self.leaders = best_of_each(self.group, *merits, votes, self._weight)  # by group

    def new_colors(self, draft: Draft, depth: int, split_cost: float) -> Ints:
        """By share. Of the groups that a taxon leads, that with the type or the heaviest keeps its
        name, and the others become parts. It ends if another takes its home and little is left."""
        leaders, taxon, color = self.leaders, self._taxon, self._color
        is_fit = (self._claim == self._claim[self._homes]) & (
            2 * self._weight >= self._weight[self._homes]
        )
        rivals = leaders[is_fit[leaders]]
        merits = (one[rivals] for one in (self._claim, self._weight, self._stays))
        keepers = rivals[best_of_each(taxon[rivals], *merits)]
        names = np.where(self.is_fixed[leaders], color[leaders], np.int32(UNCOLORED))
        names[self.group[keepers]] = color[keepers]
        is_heavy = _LEAF_WORTH * totals(self.group, self._weight, len(leaders)) > split_cost
        parts = where((names < 0) & is_heavy)
        names[parts] = draft.add_parts(depth, color[leaders[parts]])
        new = np.where(self.is_fixed, color, names[self.group])
        # A leaf that was put in a taxon goes only where some of that taxon goes.
        new[(self._weight == 0) & (new != color)] = UNCOLORED
        return new
