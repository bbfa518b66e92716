"""Make changes to a taxonomy, with a result that does not depend on their order.

Leaves are relabeled first, and then the ranks are done from the lowest up. So whatever arrives in a
taxon is there in time to follow it, and whatever has left it is spared:

    relabel leaf a to genus X    a: F1 W  ->  F2 X
    merge genus X into Y         a: F2 X  ->  F3 Y
    move genus Y to family F4    a: F3 Y  ->  F4 Y
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Ints, Offsets, look_up, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import examples, progress, warn
from taxcord.model.taxonomy import UNCOLORED, Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.repair.catalog import Catalog, Groups
from taxcord.repair.change import Change, contradiction, refuse_contradictions


@dataclass(frozen=True, eq=False)
class Curated:
    before: Taxonomy  # each leaf under its own name and each row off the tree, in the input's order
    taxonomy: Taxonomy  # the same rows afterwards, the dropped ones too; old taxa keep their colors
    source_rows: Ints  # by row: its row in `Dataset.source_taxonomy`, or -1
    leaf_rows: Ints  # by leaf: its row
    changed: Flags  # by row: it has another lineage
    dropped: Flags  # by row
    reached: Sequence[tuple[Change, Ints]]  # each change with its rows, in the order made

    @cached_property
    def causes(self) -> dict[int, list[Change]]:
        """The changes behind each row that is changed or dropped."""
        causes, touched = defaultdict(list), self.changed | self.dropped
        for change, rows in self.reached:
            for row in rows[touched[rows]].tolist():
                causes[row].append(change)
        return dict(sorted(causes.items()))


def apply_changes(dataset: Dataset, changes: Iterable[Change]) -> Curated:
    changes = list(dict.fromkeys(changes))
    refuse_contradictions(dataset, changes)
    before, source_rows, leaf_rows = _all_rows(dataset)
    work = _Work(before, leaf_rows)
    for number, change in enumerate(changes):
        if number % 1000 == 0:
            progress(f"making changes ({number:,} of {len(changes):,})")
        if change.action == "relabel":
            work.relabel(change)
    of_taxa = [change for change in changes if change.action in ("split", "merge", "move")]
    for depth in sorted({change.depth for change in of_taxa}, reverse=True):
        work.revise(depth, [change for change in of_taxa if change.depth == depth])
    dropped = work.drop([change for change in changes if change.action == "drop"])
    after, changed = work.finish()
    curated = Curated(before, after, source_rows, leaf_rows, changed, dropped, work.reached)
    _refuse_protected(dataset, curated)
    _warn_of_new_homonyms(curated)
    return curated


def _all_rows(dataset: Dataset) -> tuple[Taxonomy, Ints, Ints]:
    """Leaves that shared a row get one each, as they may come to differ."""
    source, used, leaves = dataset.source_taxonomy, dataset.source_rows, dataset.tree.leaf_names
    on_tree = Texts.concatenate([leaves, source.row_names.take(used[used >= 0])])
    spare = where(on_tree.find(source.row_names) < 0)
    origins = np.append(used, spare)
    order = np.argsort(np.where(origins < 0, len(source.row_names), origins), kind="stable")
    names = Texts.concatenate([leaves, source.row_names.take(spare)])
    leaf_rows = np.argsort(order)[: len(leaves)].astype(np.int32)
    return source.take(origins[order], names.take(order)), origins[order], leaf_rows


class _Work:
    """The colors of all rows, by depth and row, as they change."""

    def __init__(self, before: Taxonomy, leaf_rows: Ints) -> None:
        self._before, self._leaf_rows = before, leaf_rows
        self._catalog = Catalog(before)
        self._old = np.array([rank.colors for rank in before.ranks])
        self._colors = self._old.copy()
        self._on_tree = np.zeros(len(before.row_names), np.bool_)
        self._on_tree[leaf_rows] = True
        self._reassigned = np.zeros_like(self._on_tree)
        self.reached: list[tuple[Change, Ints]] = []

    def relabel(self, change: Change) -> None:
        rows = self._leaf_rows[list(change.leaves)]
        self._colors[:, rows] = UNCOLORED
        self._assign(change, rows, len(change.lineage))

    def drop(self, changes: list[Change]) -> Flags:
        dropped = np.zeros_like(self._on_tree)
        for change in changes:
            dropped[self._note(change, self._leaf_rows[list(change.leaves)])] = True
        return dropped

    def revise(self, depth: int, changes: list[Change]) -> None:
        """All changes at one rank. Those that list members go before a merge of the whole."""
        groups = Groups(self._colors[depth])
        parts = [(one, self._part(one, groups[one.taxon])) for one in changes if one.leaves]
        wholes = {one.taxon: one for one in changes if not one.leaves}
        apart = np.zeros_like(self._on_tree)
        for _, rows in parts:
            apart[rows] = True
        joining = [(one, rows) for one, rows in parts if one.action == "merge"]
        for change in wholes.values():
            if change.action != "move":
                joining.append((change, groups[change.taxon][~apart[groups[change.taxon]]]))
            else:
                self._assign(change, groups[change.taxon], depth)
        for change, rows in parts:
            if change.action == "split":
                self._split(change, rows)
        for change, rows in joining:
            self._join(change, rows, wholes)
        for change, rows in parts:
            if change.action == "move":
                self._assign(change, rows, depth)
                staying = self._colors[depth, rows] == change.taxon
                if staying.sum() < len(groups[change.taxon]):  # then it is two taxa now
                    self._colors[depth, rows[staying]] = self._catalog.colors_of(change.lineage)[-1]

    def finish(self) -> tuple[Taxonomy, Flags]:
        ranks, changed = [], np.zeros_like(self._on_tree)
        parents = np.full(len(changed), UNCOLORED, np.int64)
        for depth, taxa in enumerate(self._catalog.taxa):
            rank = taxa.rank_with(self._colors[depth])
            if self.reached:
                names = rank.taxon_names.factorize()[0]
                if rank.taxon_ids is None:
                    rank = _unite_twins(rank, names, parents, changed)
                changed |= look_up(names, rank.colors) != look_up(names, self._old[depth])
                parents = _nearest(parents, rank, depth)
            ranks.append(rank)
        return replace(self._before, ranks=tuple(ranks)), changed

    def _note(self, change: Change, rows: Ints) -> Ints:
        self.reached.append((change, rows))
        return rows

    def _assign(self, change: Change, rows: Ints, count: int) -> None:
        """Give the rows the first `count` taxa of the change's lineage."""
        for depth, color in enumerate(self._catalog.colors_of(change.lineage[:count])):
            self._colors[depth, rows] = color
        self._reassigned[self._note(change, rows)] = True

    def _split(self, change: Change, rows: Ints) -> None:
        """The part keeps its parents, moved or not, unless the change names others."""
        depth = change.depth
        if change.taxon in self._catalog.find((*change.lineage[:depth], self._name(change))):
            color = self._catalog.colors_of(change.lineage)[-1]
            self._colors[depth, self._note(change, rows)] = color
        else:
            self._assign(change, rows, depth + 1)

    def _join(self, change: Change, rows: Ints, wholes: dict[int, Change]) -> None:
        """Put the rows into another taxon, and pass them on if that one is merged or moved."""
        passed = [change]
        while True:
            self._assign(change, rows, change.depth + 1)
            following = wholes.get(self._catalog.colors_of(change.lineage)[-1])
            if following is None or following is change:
                return
            if following.action == "move":
                self._assign(following, rows, change.depth)
                return
            if following in passed:
                subject = f"{self._name(following)!r}, as the merges run in a circle"
                raise contradiction(following.source, change.source, subject)
            passed.append(change := following)

    def _part(self, change: Change, rows: Ints) -> Ints:
        """Of the rows now in the taxon, the members and those that go with them.

        A leaf that a change has put into a lower taxon does as that taxon's own leaves do, and so
        does a row off the tree. Otherwise a genus would be torn apart when its family is split.
        """
        going = np.isin(rows, self._leaf_rows[list(change.leaves)])
        on_tree, reassigned = self._on_tree[rows], self._reassigned[rows]
        for leading, waiting in (
            (on_tree & ~reassigned, on_tree & reassigned),
            (on_tree, ~on_tree),
        ):
            for depth in range(len(self._colors) - 1, change.depth, -1):
                colors = self._colors[depth, rows]
                goes, stays = (
                    np.isin(colors, colors[leading & side & (colors >= 0)])
                    for side in (going, ~going)
                )
                going = np.where(waiting & (goes != stays), goes, going)
                waiting &= ~(goes | stays)
        part: Ints = rows[going]
        return part

    def _name(self, change: Change) -> str:
        return self._before.ranks[change.depth].taxon_names[change.taxon]


def _nearest(parents: Offsets, rank: Rank, depth: int) -> Offsets:
    """By row, a number for the lowest taxon so far."""
    return np.where(rank.colors >= 0, rank.colors.astype(np.int64) + (depth << 32), parents)


def _unite_twins(rank: Rank, names: Ints, parents: Offsets, moved: Flags) -> Rank:
    """Taxa of one name that have come under one parent are one taxon, as they are when read."""
    shared = np.append(np.bincount(names)[names] > 1, False)
    rows = where(shared[rank.colors])
    if not moved[rows].any():
        return rank
    rows = rows[np.argsort(moved[rows], kind="stable")]
    keys = np.array([names[rank.colors[rows]], parents[rows]])
    _, firsts, twins = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    colors = rank.colors.copy()
    colors[rows[moved[rows]]] = rank.colors[rows[firsts[twins.ravel()]]][moved[rows]]
    return replace(rank, colors=colors)


def _refuse_protected(dataset: Dataset, curated: Curated) -> None:
    if dataset.protected is None:
        return
    rows = curated.leaf_rows[dataset.protected]
    rows = rows[(curated.changed | curated.dropped)[rows]]
    if len(rows):
        change = curated.causes[int(rows[0])][-1]
        rows = np.array([row for row in rows.tolist() if change in curated.causes[row]])
        verb = "drop" if change.action == "drop" else "change the lineage of"
        names = examples(curated.before.row_names.take(rows), len(rows))
        raise InputError(f"{change.source}: this would {verb} {names}, which --protect forbids")


def _warn_of_new_homonyms(curated: Curated) -> None:
    if not curated.changed.any():
        return
    found: list[str] = []
    for old, new in zip(curated.before.ranks, curated.taxonomy.ranks, strict=True):
        codes, firsts = new.taxon_names.factorize()
        was, now = (
            np.bincount(codes[: len(rank.taxon_names)][rank.sizes() > 0], minlength=len(firsts))
            for rank in (old, new)
        )
        found += new.taxon_names.take(firsts[now > np.maximum(was, 1)])
    if found:
        warn(f"the changes leave one name under several parents: {examples(found, len(found))}")
