"""One rank's result in the form in which it is drawn."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from taxcord.cut.answers import Subcoloring
from taxcord.cut.per_rank import RankDiscord
from taxcord.model.arrays import Bytes, Flags, Indices, Ints
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.tree import Tree


class Status(IntEnum):
    """What the solver says of a leaf, from the mildest to the gravest."""

    KEPT = 0
    TIED_KEPT = 1
    TIED_CUT = 2
    CUT = 3  # ties were not sought, or the time limit came first
    FORCED = 4

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", ", ")


def leaf_statuses(subcoloring: Subcoloring) -> Bytes:
    cut, ties = subcoloring.cut, subcoloring.ties
    status = np.where(cut, Status.CUT, Status.KEPT).astype(np.uint8)
    if ties is not None:
        status[ties.forced] = Status.FORCED
        status[ties.tied & cut] = Status.TIED_CUT
        status[ties.tied & ~cut] = Status.TIED_KEPT
    return status


@dataclass(frozen=True, eq=False)
class Layer:
    """The arrays follow the tree that is shown. `solved` follows the whole tree."""

    solved: RankDiscord
    colors: Ints  # by leaf
    part_colors: Ints  # by leaf: as `colors`, but each further part of a taxon has its own
    status: Bytes  # by leaf
    paint: Ints  # by node: the kept taxon that holds it or the branch above it, or UNCOLORED
    hues: Ints  # by color: a place in the palette

    def take(self, nodes: Indices, leaves: Indices) -> "Layer":
        return replace(
            self,
            colors=self.colors[leaves],
            part_colors=self.part_colors[leaves],
            status=self.status[leaves],
            paint=self.paint[nodes],
        )

    @property
    def rank(self) -> Rank:
        return self.solved.rank

    @property
    def cut(self) -> Flags:
        return self.status >= Status.TIED_CUT

    @property
    def marked(self) -> Flags:
        """The leaves that are cut or tied."""
        return self.status > Status.KEPT

    @cached_property
    def cut_count(self) -> int:
        """In the whole tree."""
        return int(self.solved.subcoloring.cut.sum())

    @property
    def split_off(self) -> Flags:
        """The leaves in the further parts of taxa."""
        return np.not_equal(self.part_colors, self.colors)

    @property
    def split_count(self) -> int:
        """The further parts in the whole tree."""
        parts = self.solved.subcoloring.parts
        return parts.further if parts else 0

    @property
    def disagrees(self) -> bool:
        return bool(self.cut_count or self.split_count)

    def taxon_tops(self, tree: Tree) -> Flags:
        """The nodes at which a kept taxon starts."""
        above = np.append(np.int32(UNCOLORED), self.paint[tree.parent[1:]])
        tops: Flags = (self.paint >= 0) & (self.paint != above)
        return tops
