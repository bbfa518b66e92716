"""What each change settles, and which changes cannot stand together.

Two changes to one leaf or taxon agree if one only says more than the other. That one is made.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from taxcord.model.arrays import Ints
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Contradiction
from taxcord.repair.destinations import Destination, Destinations


@dataclass(frozen=True, eq=False)
class Label:
    """A leaf's new lineage."""

    change: Change
    destination: Destination
    moves: tuple[Change, ...]  # that it asks of the taxa in which the leaf stays


class Claims:
    def __init__(
        self, catalog: Catalog, destinations: Destinations, changes: Sequence[Change]
    ) -> None:
        self._catalog, self._destinations = catalog, destinations
        self.contradictions: list[Contradiction] = []
        self.labels: dict[int, Label] = {}  # by row
        self.wholes: dict[int, dict[int, Change]] = defaultdict(dict)  # by depth and color
        self.listed: dict[int, list[Change]] = defaultdict(list)  # splits and merges, by depth
        self.moving: dict[int, list[Change]] = defaultdict(list)  # moves of members, by depth
        self._yielding: list[tuple[int, Label, Label]] = []  # a row, its label, and another
        self._sort(changes)
        for listed in self.listed.values():
            self._refuse_two_names(listed)
            for change in listed:
                self._weigh_against_labels(change)
        for label in self.labels.values():
            for move in label.moves:
                self.moving[move.depth].append(move)

    def verify(self, colors: Ints) -> None:
        """Two labels also agree if the changes to taxa have brought them together."""
        for row, made, other in self._yielding:
            outcome = Destination(tuple(colors[:, row].tolist()))
            if not any(self.agree(one, other.destination) for one in (made.destination, outcome)):
                self.contradict(made.change, other.change, made.change.members[0])

    def agree(self, one: Destination, other: Destination) -> bool:
        depth, identity = min(one.depth, other.depth), self._destinations.identity
        return depth < 0 or identity(depth, one.colors[depth]) == identity(
            depth, other.colors[depth]
        )

    def asks_to_move(self, row: int, depth: int) -> bool:
        return row in self.labels and any(move.depth == depth for move in self.labels[row].moves)

    def contradict(self, one: Change, other: Change, subject: str) -> None:
        self.contradictions.append(Contradiction(one, other, subject))

    def _sort(self, changes: Sequence[Change]) -> None:
        relabels = [change for change in changes if change.action == "relabel"]
        rows = self._catalog.rows_named(change.members[0] for change in relabels).tolist()
        for row, change in zip(rows, relabels, strict=True):
            label = self._label(row, change)
            if (other := self.labels.setdefault(row, label)) is not label:
                shallow, deep = sorted((other, label), key=_precedence)
                self.labels[row] = deep
                self._yielding.append((row, deep, shallow))
        for change in changes:
            if change.action in ("merge", "move") and not change.members:
                self._claim_taxon(change)
            elif change.action in ("split", "merge", "move"):
                (self.moving if change.action == "move" else self.listed)[change.depth].append(
                    change
                )

    def _label(self, row: int, change: Change) -> Label:
        """To give a leaf's own taxon other parents is to move that taxon, for this one leaf."""
        catalog, colors = self._catalog, self._catalog.colors[:, row].tolist()
        own, staying, moves = catalog.names_of(colors), change, []
        for depth in range(1, len(own)):
            lineage = staying.proposed[: depth + 1]
            if not own[depth] or lineage[-1] != own[depth]:
                continue
            if lineage in (own[: depth + 1], change.current[: depth + 1]) or any(
                found[-1] != colors[depth] or catalog.names_of(found) == lineage
                for found in catalog.find(lineage)
            ):
                continue  # it has its own parents, or the name is that of another taxon
            moves.append(replace(staying, action="move", depth=depth, taxon=colors[depth]))
            staying = replace(change, proposed=own[:depth] + change.proposed[depth:], parts=())
        return Label(change, self._destinations.of(staying), tuple(moves))

    def _claim_taxon(self, change: Change) -> None:
        claims = self.wholes[change.depth]
        if (other := claims.setdefault(change.taxon, change)) is not change:
            ours, theirs = map(self._destinations.of, (change, other))
            is_same = ours.colors == theirs.colors if change.action == "merge" else True
            if change.action != other.action or not (is_same and self.agree(ours, theirs)):
                self.contradict(other, change, change.current[change.depth])
            elif ours.depth > theirs.depth:
                claims[change.taxon] = change

    def _refuse_two_names(self, listed: list[Change]) -> None:
        """A part has one name, and a name has one parent."""
        by_id, by_name = dict[str, Change](), dict[str, Change]()
        for split in (change for change in listed if change.action == "split"):
            if (other := by_id.setdefault(split.id, split)).name != split.name:
                self.contradict(other, split, split.members[0])
            other, parent_of = by_name.setdefault(split.name, split), self._destinations.parent_of
            if other is not split and parent_of(other).colors != parent_of(split).colors:
                self.contradict(other, split, split.name)

    def _weigh_against_labels(self, change: Change) -> None:
        """A new label takes its leaf out of a list of members, but must not leave it empty."""
        rows = self._catalog.leaves_of(change).tolist()
        labels = [self.labels[row] for row in rows if row in self.labels]
        if len(labels) < len(rows) or any(label.moves for label in labels):
            return
        target, parent = self._destinations.of(change), self._destinations.parent_of(change)
        if any(one.destination.colors[change.depth] == target.colors[-1] for one in labels):
            return
        shallower = [
            (row, label)
            for row, label in zip(rows, labels, strict=True)
            if label.destination.depth <= parent.depth and self.agree(label.destination, parent)
        ]
        for row, _ in shallower:
            del self.labels[row]
        if not shallower:
            self.contradict(labels[0].change, change, labels[0].change.members[0])


def _precedence(label: Label) -> tuple[int, int, tuple[str, ...]]:
    return label.destination.depth, len(label.change.parts), label.change.proposed
