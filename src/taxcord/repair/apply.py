"""Make changes to a taxonomy, with a result that does not depend on their order.

Leaves are relabeled first, and then the ranks are done from the lowest up. So whatever arrives in a
taxon is there in time to follow it, and whatever has left it is spared:

    relabel leaf a to genus X    a: F1 W  ->  F2 X
    merge genus X into Y         a: F2 X  ->  F3 Y
    move genus Y to family F4    a: F3 Y  ->  F4 Y

Ranks nest after every step, because a row gets its parents only from the taxon that it is put in,
and a taxon only ever moves with all its rows.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.messages import progress
from taxcord.model.taxonomy import UNCOLORED
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change
from taxcord.repair.claims import Claims
from taxcord.repair.curated import Curated, Trail, finish
from taxcord.repair.destinations import Destination, Destinations
from taxcord.repair.groups import Groups
from taxcord.repair.members import Going, LowerTaxa


def apply_changes(catalog: Catalog, changes: Iterable[Change]) -> Curated:
    """Of two changes that cannot both be made, one is, and `Curated.contradictions` has both."""
    changes = list(dict.fromkeys(changes))
    destinations = Destinations(catalog, changes)
    claims = Claims(catalog, destinations, changes)
    work = _Work(catalog, destinations, claims, [one for one in changes if one.action == "drop"])
    work.relabel()
    for depth in sorted({*claims.listed, *claims.moving, *claims.wholes}, reverse=True):
        progress(f"changing taxa ({catalog.taxonomy.ranks[depth].name})")
        work.revise(depth)
    claims.verify(work.colors)
    work.restore_gaps()
    return finish(catalog, destinations, work.colors, work.trail, claims.contradictions)


class _Work:
    """The colors of all rows, by depth and row, as they change."""

    def __init__(
        self, catalog: Catalog, destinations: Destinations, claims: Claims, drops: list[Change]
    ) -> None:
        self._catalog, self._destinations, self._claims = catalog, destinations, claims
        self.colors = catalog.colors.copy()
        self._ranks, count = self.colors.shape
        # By row, the depth of the taxon that a change has put it in, or else one past the last.
        self._anchors = np.full(count, self._ranks, np.int32)
        self._labeled = catalog.on_tree.copy()  # it is a leaf that has not lost its label
        self.trail = Trail(np.zeros(count, np.bool_))
        for change in drops:
            rows = catalog.leaves_of(change)
            self.trail.dropped[rows] = True
            self.trail.reached.append((change, rows))
        if drops:
            self.trail.dropped[catalog.namesakes(self.trail.dropped)] = True

    def relabel(self) -> None:
        for row, label in self._claims.labels.items():
            self._place(label.change, np.array([row], np.int32), label.destination)
            if label.moves:
                self._anchors[row] = self._ranks
            else:
                self._labeled[row] = False

    def revise(self, depth: int) -> None:
        """All changes at one rank. Those that list members go before those to a whole taxon."""
        claims = self._claims
        listed, wholes = claims.listed[depth], dict(claims.wholes[depth])
        self._take_members(depth, listed)
        part_moves = self._move_members(depth, claims.moving[depth], wholes)
        groups = self._groups(depth)
        for change in wholes.values():
            if change.action == "merge":
                self._merge(change, groups[change.taxon], wholes)
        groups = self._groups(depth)
        for change in wholes.values():
            if change.action == "move":
                self._place(change, groups[change.taxon], self._destinations.of(change))
        for split in filter(self._destinations.makes_part, listed):
            rows = groups[self._destinations.of(split).colors[-1]]
            # A row that refers to a loose part brings along the parents written for it.
            is_loose = split.loose and split.id not in self._destinations.referred_to
            move = part_moves.get(split) or (wholes.get(split.taxon) if is_loose else None)
            if move and move.action == "move":
                self.trail.reached.append((split, rows))
                self._place(move, rows, self._destinations.of(move))
            elif is_loose:
                self.trail.reached.append((split, rows))
            else:
                self._place(split, rows, self._destinations.parent_of(split))

    def restore_gaps(self) -> None:
        """A new label is as it was written, unless its taxon has gone elsewhere since."""
        for row, label in self._claims.labels.items():
            gaps = [depth for depth, name in enumerate(label.change.proposed) if not name]
            is_there = tuple(self.colors[:, row].tolist()) == label.destination.colors
            if gaps and is_there and not (label.change.parts or label.moves):
                self.colors[gaps, row] = UNCOLORED

    def _groups(self, depth: int) -> Groups:
        return Groups(self.colors[depth], self._destinations.count(depth))

    def _place(self, change: Change, rows: Ints, destination: Destination) -> None:
        """Where a part is refused, rows that are in its taxon stay there, as yet unplaced."""
        colors, refused = np.array(destination.colors, np.int32), destination.refused
        stays = refused >= 0 and (self.colors[refused, rows] == colors[refused]).all()
        first = refused + 1 if stays else 0
        self.colors[first : len(colors), rows] = colors[first:, None]
        if not stays:
            self._anchors[rows] = destination.depth
        if change.action == "move" and change.members and not change.loose:
            # Labels asked for this move, and each is the cause for its own leaf.
            rows = rows[[not self._claims.asks_to_move(row, change.depth) for row in rows.tolist()]]
        self.trail.reached.append((change, rows))

    def _lower_taxa(self, depth: int) -> LowerTaxa:
        native = self._labeled & (
            self._destinations.input_colors(self.colors) == self._catalog.colors
        )
        voting = self._labeled & ~self.trail.dropped & (self._anchors == self._ranks)
        return LowerTaxa(depth, self.colors, self._anchors, native, voting)

    def _take_members(self, depth: int, listed: list[Change]) -> None:
        if not listed:
            return
        lower, leaves_of = self._lower_taxa(depth), self._catalog.leaves_of
        goings = self._share({one: lower.going_with(leaves_of(one), one.taxon) for one in listed})
        for change, going in goings.items():
            self._take_off_names(change, going, depth + 1)
            destination = self._destinations.of(change)
            if self._destinations.makes_part(change):
                self.colors[depth, going.rows] = destination.colors[-1]
            else:
                self._place(change, going.rows, destination)

    def _share(self, goings: dict[Change, Going]) -> dict[Change, Going]:
        """A row that several changes take goes with the one that takes least along with it."""
        narrowest = np.zeros(len(self._anchors), np.int32)
        for going in goings.values():
            narrowest[going.rows] = np.maximum(narrowest[going.rows], going.kept_from)
        shared = {}
        for change in sorted(goings, key=lambda one: (len(one.members), one.members, one.name)):
            going = goings[change]
            shared[change] = going.only(going.kept_from == narrowest[going.rows])
            narrowest[shared[change].rows] = -1
        return shared

    def _take_off_names(self, change: Change, going: Going, first: int) -> None:
        for depth in range(first, int(going.kept_from.max(initial=0))):
            rows = going.rows[(going.kept_from > depth) & (self.colors[depth, going.rows] >= 0)]
            if len(rows):
                self.trail.unnamed.append((change, depth, rows))
                self.colors[depth, rows] = UNCOLORED

    def _move_members(
        self, depth: int, moves: list[Change], wholes: dict[int, Change]
    ) -> dict[Change, Change]:
        """Leaves that are to keep their taxon under another parent. Returns the moves of parts.

        If they are all its leaves, the taxon moves. Otherwise they go without its name.
        """
        if not moves:
            return {}
        destinations, part_moves = self._destinations, {}
        holders = {name: one for one in self._claims.listed[depth] for name in one.members}
        together: dict[tuple[int, Destination], list[Change]] = defaultdict(list)
        for move in moves:
            parent = destinations.of(move)
            others = {holders.get(name) or wholes.get(move.taxon) for name in move.members}
            for other in filter(None, others):
                if move.loose:
                    part_moves[other] = move
                elif not self._claims.agree(parent, destinations.parent_of(other)):
                    self._claims.contradict(move, other, move.members[0])
            if None in others:
                together[move.taxon, parent].append(move)
        lower, groups, partial = self._lower_taxa(depth), self._groups(depth), []
        for (taxon, parent), some in together.items():
            members = self._catalog.rows_named(name for one in some for name in one.members)
            present = self._catalog.colors[:depth, members[0]].tolist()
            if all(
                a == b or (a < 0 and some[0].loose)
                for a, b in zip(parent.colors, present, strict=True)
            ):
                continue
            if lower.has_all(members, groups[taxon]):
                wholes.setdefault(taxon, some[0])
            else:
                partial.append((some[0], parent, lower.going_with(members, taxon)))
        for move, parent, going in partial:
            self._take_off_names(move, going, depth)
            self._place(move, going.rows, parent)
        return part_moves

    def _merge(self, change: Change, rows: Ints, wholes: dict[int, Change]) -> None:
        """Put the rows into another taxon, and pass them on if that one is merged too."""
        passed = [change]
        while True:
            destination = self._destinations.of(change)
            self._place(change, rows, destination)
            following = wholes.get(destination.colors[-1])
            if following is None or following is change or following.action != "merge":
                return
            if following in passed:
                self._claims.contradict(following, change, following.current[following.depth])
                return
            passed.append(change := following)
