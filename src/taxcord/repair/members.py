"""Which rows go with the members of a change, so that no taxon ends up under two parents."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Ints
from taxcord.repair.groups import Groups


@dataclass(frozen=True, eq=False)
class Going:
    rows: Ints
    kept_from: Ints  # by row: its names from this depth down go with it, and those above are lost

    def only(self, chosen: Flags) -> "Going":
        return Going(self.rows[chosen], self.kept_from[chosen])


class LowerTaxa:
    """Those below one rank, once all changes to lower ranks are made.

    A lower taxon goes whole, with what has arrived in it and its rows off the tree, if its own
    leaves are all members. Otherwise it stays, and the members go without its name.
    """

    def __init__(
        self, depth: int, colors: Ints, anchors: Ints, native: Flags, voting: Flags
    ) -> None:
        """`anchors` has the depth of the taxon that a change has put each row in.

        `native` tells by depth whether a leaf has its taxon of the input, or a part of that. The
        `voting` leaves are those that no change has placed or dropped.
        """
        self._depth, self._colors, self._anchors = depth, colors, anchors
        self._native, self._voting = native, voting
        self._listed = np.zeros(len(anchors), np.bool_)

    @cached_property
    def _groups(self) -> dict[int, Groups]:
        lower = enumerate(self._colors[self._depth + 1 :], self._depth + 1)
        return {depth: Groups(colors, colors.max() + 1) for depth, colors in lower}

    def has_all(self, members: Ints, rows: Ints) -> bool:
        """Whether the members are all the leaves among a taxon's rows that have a say."""
        return bool(np.isin(rows[self._voting[rows]], members).all())

    def going_with(self, members: Ints, taxon: int) -> Going:
        """The rows that leave the `taxon`."""
        colors, ranks = self._colors, len(self._colors)
        waiting = members[colors[self._depth, members] == taxon]
        self._listed[waiting] = True
        going: list[tuple[Ints, int]] = []
        for depth in range(self._depth + 1, ranks):
            settled = []
            for color in set(colors[depth, waiting].tolist()) - {-1}:
                rows = self._groups[depth][color]
                rows = rows[colors[self._depth, rows] == taxon]
                if (goes := self._vote(depth, rows)) is not None:
                    settled.append(color)
                    going += [(rows, depth)] * goes
            if settled:
                waiting = waiting[~np.isin(colors[depth, waiting], settled)]
        going.append((waiting[self._anchors[waiting] == ranks], ranks))
        self._listed[members] = False
        depths = np.repeat([depth for _, depth in going], [len(rows) for rows, _ in going])
        return Going(np.concatenate([rows for rows, _ in going]), depths.astype(np.int32))

    def _vote(self, depth: int, rows: Ints) -> bool | None:
        """Whether a lower taxon goes, or None if its leaves go different ways."""
        if (self._anchors[rows] < depth).any():
            return False  # a change of its own has given it a parent
        votes = self._listed[rows[self._voting[rows]]]
        if not len(votes):
            natives = self._listed[rows[self._native[depth, rows]]]
            return bool(len(natives) and natives.all())
        return bool(votes[0]) if (votes == votes[0]).all() else None
