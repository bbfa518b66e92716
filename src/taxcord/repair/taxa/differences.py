"""How a finished draft differs from the input, as splits, merges and moves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.repair.change import Action
from taxcord.repair.groups import Groups, number_pairs
from taxcord.repair.taxa.draft import Draft, Taxon, mapped


@dataclass(frozen=True, eq=False)
class Difference:
    action: Action
    subject: Taxon
    goal: Taxon | None  # the part, the taxon to join, the new parent, or a leaf's lowest taxon
    leaves: Ints  # those that the tree has elsewhere
    parts_at: int  # the depth at which they leave their taxon; -1 if they had none
    whole: bool = False  # the change is to all of the subject

    @property
    def is_merge(self) -> bool:
        """Of whole taxa; any other difference parts some leaves from their taxon."""
        return self.whole and self.action == "merge"


def find_differences(draft: Draft) -> list[Difference]:
    """From the lowest rank up, since what a change has placed follows its new taxon from there."""
    placed, found = draft.relabeled.copy(), list[Difference]()
    merges = [draft.merges(depth) for depth in range(len(draft.given))]
    for depth in reversed(range(len(draft.given))):
        some = list(_joining(draft, depth, merges[depth], placed))
        if 0 < depth <= draft.species.genus_depth:
            some += _moving(draft, depth, merges)
        for one in some:
            placed[one.leaves] = True
        found += some
    return found


def _joining(draft: Draft, depth: int, merges: Ints, placed: Flags) -> Iterator[Difference]:
    given, final = draft.given[depth], draft.colors[depth]
    leaves = where((given != final) & (given >= 0) & (final >= 0) & ~draft.relabeled)
    is_split = draft.origins[depth][final[leaves]] == given[leaves]
    leaves = leaves[is_split | ~placed[leaves] | (final[leaves] == merges[given[leaves]])]
    numbers, firsts = number_pairs(given[leaves], final[leaves])
    groups, samples = Groups(numbers, len(firsts)), leaves[firsts]
    for number, (old, new) in enumerate(np.transpose([given[samples], final[samples]]).tolist()):
        action: Action = "split" if draft.origins[depth][new] == old else "merge"
        whole = bool(merges[old] == new)
        yield Difference(action, (depth, old), (depth, new), leaves[groups[number]], depth, whole)


def _moving(draft: Draft, depth: int, merges: list[Ints]) -> Iterator[Difference]:
    """The taxa that keep their names under a parent that no split or merge of theirs explains."""
    given = draft.given[depth]
    leaves = where(draft.changed & (given == draft.colors[depth]) & (given >= 0) & ~draft.relabeled)
    old, new = draft.parents(depth, leaves, given=True), draft.parents(depth, leaves)
    moved = (mapped(old, merges) != new) & (mapped(new, draft.origins) != old)
    leaves, old, new = leaves[moved], old[moved], new[moved]
    colors, firsts, numbers = np.unique(given[leaves], return_index=True, return_inverse=True)
    groups = Groups(numbers.astype(np.int32), len(colors))
    for number, (color, first) in enumerate(zip(colors.tolist(), firsts.tolist(), strict=True)):
        goal = divmod(int(new[first]), 1 << 32) if new[first] >= 0 else None
        parts_at = int(old[first]) >> 32
        yield Difference("move", (depth, color), goal, leaves[groups[number]], parts_at, True)
