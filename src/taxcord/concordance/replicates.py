"""Other estimates of one tree, and how many of them show each of its conflicts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import Discord, RankDiscord, solve_ranks
from taxcord.model.arrays import Flags, Ints, look_up, where
from taxcord.model.dataset import Dataset
from taxcord.model.drafts import drop_one_child_nodes
from taxcord.model.messages import progress
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.rooting.guided.split import Guide, Split, clade_flags
from taxcord.rooting.minvar import Point
from taxcord.rooting.reroot import root_at_node, root_on_branch

Shares = Mapping[str, Mapping[str, float | None]]  # by rank and leaf; empty without replicates


@dataclass(frozen=True, eq=False)
class Replicate:
    """Only the branching counts."""

    parent: Ints
    leaves: Ints  # by leaf: its number in the main tree, or -1

    def tree(self) -> Tree:
        return Tree.build(self.parent)

    def has(self, count: int) -> Flags:
        """By leaf of the main tree."""
        return np.bincount(self.leaves + 1, minlength=count + 1)[1:] > 0

    def rooted_like(self, main: Tree) -> "Replicate":
        """The root goes where it best parts the leaves as the main tree's first fork does."""
        counts = main.count_below(self.has(len(main.leaves)))
        if counts[0] < 2:
            return self
        fork = int(where(counts == counts[0])[-1])
        largest = np.append(clade_flags(main, max(main.children(fork), key=counts.item)), False)
        tree = self.tree()  # its leaves carry their numbers through the rooting as names
        tree = replace(tree, labels=tree.labels.replace(tree.leaves, map(str, self.leaves)))
        tree = drop_one_child_nodes(tree, node_labels=False)
        first = largest[self.leaves]
        split = Split(tree, Guide("like", "", first, ~first & (self.leaves >= 0)), None, None)
        if split.branches.any():
            point = Point(int(split.branches.argmax()), 0.5, 1)
            tree = root_on_branch(tree, point, node_labels=False)
        else:
            tree = root_at_node(tree, int(split.polytomies[0]), node_labels=False)
        return Replicate(tree.parent, tree.leaf_names.numbers().astype(np.int32))


def share_of(shown: int, able: int) -> float | None:
    return round(shown / able, 4) if able else None


def weigh_conflicts(discord: Discord, replicates: Iterable[Replicate]) -> Shares:
    """For each cut or tied leaf: the share of the replicates in which a smallest cut takes it too.

    A replicate counts if it has the leaf and, where there are any, another of its taxon.
    """
    dataset, count = discord.dataset, len(discord.dataset.tree.leaves)
    ranks = [found for found in discord.ranks if _is_in_conflict(found).any()]
    shown, able = np.zeros((2, len(ranks), count), np.int32)
    settings = replace(discord.settings, method="auto", ties=True)
    for number, replicate in enumerate(replicates if ranks else (), 1):
        progress(f"checking replicate {number:,}")
        has, is_known = replicate.has(count), replicate.leaves >= 0
        for row, found in enumerate(_solve(dataset, ranks, replicate, settings)):
            rank, is_shown = ranks[row].rank, np.zeros(count, np.bool_)
            is_shown[replicate.leaves[is_known]] = _is_in_conflict(found)[is_known]
            enough = found.rank.sizes() >= np.minimum(rank.sizes(), 2)
            can_tell = has & enough[rank.colors]
            able[row] += can_tell
            shown[row] += can_tell & is_shown
    shares: dict[str, dict[str, float | None]] = {one.rank.name: {} for one in discord.ranks}
    for row, found in enumerate(ranks):
        listed = _is_in_conflict(found)
        own = map(share_of, shown[row, listed].tolist(), able[row, listed].tolist())
        shares[found.rank.name].update(zip(found.tree.leaf_names.take(listed), own, strict=True))
    return shares


def _is_in_conflict(found: RankDiscord) -> Flags:
    """By leaf: it is cut, may be so in another smallest cut, or is split off."""
    subcoloring = found.subcoloring
    flags: Flags = subcoloring.cut | (found.part_colors != found.rank.colors)
    if ties := subcoloring.ties:
        flags |= ties.tied | ties.undecided
    return flags


def _solve(
    dataset: Dataset, ranks: list[RankDiscord], replicate: Replicate, settings: Settings
) -> tuple[RankDiscord, ...]:
    tree, leaves, weights = replicate.tree(), replicate.leaves, dataset.weights
    # Protected leaves may contradict each other in a replicate, so here they are only heavy.
    if dataset.protected is not None:
        weights = np.ones(len(dataset.protected)) if weights is None else weights
        weights = np.where(dataset.protected, weights.sum() + 1, weights)
    chosen = tuple(replace(one.rank, colors=look_up(one.rank.colors, leaves)) for one in ranks)
    own = replace(
        dataset,
        tree=tree,
        supported_tree=tree,
        taxonomy=replace(dataset.taxonomy, row_names=Texts.blank(len(leaves)), ranks=chosen),
        chosen_ranks=chosen,
        source_rows=look_up(dataset.source_rows, leaves),
        weights=None if weights is None else weights[leaves],
        protected=None,
    )
    return solve_ranks(own, settings).ranks
