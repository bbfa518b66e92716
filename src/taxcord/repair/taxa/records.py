"""The differences between a finished draft and the input, as changes that can stand alone.

A lineage is written in the names of the input, so that a change holds whichever others are made:
what arrives in a taxon follows it. Only a part that is split off has a new name.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.suffixes import PartNames
from taxcord.repair.taxa.draft import Draft, Evidence, Taxon
from taxcord.repair.taxa.groups import Groups

Action = Literal["split", "merge", "move", "relabel"]
Lineage = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Proposal:
    action: Action
    depth: int
    taxon: int  # its color in the input
    proposed: str  # the new name; for a move, the new parent
    current_lineage: Lineage
    proposed_lineage: Lineage  # down to `depth`; for relabel, all ranks
    leaves: Ints  # of the part, or of the taxon (if it moves, those that other changes leave it)
    whole_taxon: bool
    taxon_size: int  # its leaves in the input
    neighbor: str  # the name of `evidence.neighbor`
    evidence: Evidence


def list_proposals(draft: Draft) -> list[Proposal]:
    """The largest saving first."""
    records = _Records(draft)
    found = [*records.of_taxa(), *records.of_leaves()]
    found += _held_back(found)
    names = draft.dataset.tree.leaf_names

    def order(one: Proposal) -> tuple[object, ...]:
        first = "" if one.whole_taxon else names[one.leaves[0]]
        return -one.evidence.saves, -one.evidence.confidence, one.depth, one.current_lineage, first

    return sorted(found, key=order)


def _held_back(proposals: list[Proposal]) -> Iterator[Proposal]:
    """Moves for the parts that a split alone would not give their parents.

    A split that names no other parent leaves the part with its taxon, and follows a move of that.
    """
    moved = {(one.depth, one.taxon) for one in proposals if one.action == "move"}
    staying: dict[tuple[int, int, Lineage], list[Proposal]] = defaultdict(list)
    for one in proposals:
        if one.action == "split":
            old, new = one.current_lineage[:-1], one.proposed_lineage[:-1]
            clashes = any(a and b and a != b for a, b in zip(old, new, strict=True))
            if not clashes and (old != new or (one.depth, one.taxon) in moved):
                staying[one.depth, one.taxon, new].append(one)
    for parts in staying.values():
        first = parts[0]
        parents = first.proposed_lineage[:-1]
        yield replace(
            first,
            action="move",
            proposed=next(filter(None, parents[::-1]), ""),
            proposed_lineage=(*parents, first.current_lineage[-1]),
            leaves=np.sort(np.concatenate([one.leaves for one in parts])),
            evidence=replace(first.evidence, saves=0),
        )


class _Records:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._taxonomy = draft, draft.dataset.taxonomy
        self._ranks = self._taxonomy.ranks
        self._given = [Groups(rank.colors, len(rank.taxon_names)) for rank in self._ranks]
        self._final = [Groups(*both) for both in zip(draft.colors, draft.counts, strict=True)]
        self._relabeled = np.zeros(draft.colors.shape[1], np.bool_)
        self._relabeled[list(draft.relabels)] = True
        self._lineages: dict[Taxon, Lineage] = {}
        self._given_lineages: dict[Taxon, Lineage] = {}
        self._names: dict[Taxon, str] = {}
        self._name_parts()

    def _name_parts(self) -> None:
        """From the top down, as a species takes the suffix of its genus. Heavier parts go first."""
        draft = self._draft
        parts = [part for part in draft.origins if len(self._final[part[0]][part[1]])]
        if not parts:
            return
        leaf_names = draft.dataset.tree.leaf_names
        namer = PartNames(name for rank in self._ranks for name in rank.taxon_names)

        def order(part: Taxon) -> tuple[int, float, str]:
            leaves = self._final[part[0]][part[1]]
            return part[0], -float(draft.weights[leaves].sum()), min(leaf_names.take(leaves))

        for depth, color in sorted(parts, key=order):
            name = self._ranks[depth].taxon_names[draft.origins[depth, color]]
            parent = self._parent((depth, color))
            if parent in self._names and parent is not None:
                genus = self._ranks[parent[0]].taxon_names[draft.origins[parent]]
                self._names[depth, color] = namer.further_species(name, genus, self._names[parent])
            else:
                self._names[depth, color] = namer.further(name)

    def _name(self, taxon: Taxon) -> str:
        depth, color = taxon
        while (depth, color) in self._draft.merges:
            color = self._draft.merges[depth, color][0]
        given = self._ranks[depth].taxon_names[self._draft.origin(depth, color)]
        return self._names.get((depth, color), given)

    def _neighbor(self, evidence: Evidence) -> str:
        if evidence.neighbor is None or (color := self._draft.colors[evidence.neighbor]) < 0:
            return ""
        return self._name((evidence.neighbor[0], int(color)))

    def _parent(self, taxon: Taxon) -> Taxon | None:
        return self._lowest(self._final[taxon[0]][taxon[1]][0], taxon[0])

    def _lowest(self, leaf: int, end: int) -> Taxon | None:
        colors = self._draft.colors[:end, leaf].tolist()
        return next(((d, colors[d]) for d in range(end - 1, -1, -1) if colors[d] >= 0), None)

    def _given_lineage(self, depth: int, color: int) -> Lineage:
        """The fullest that a leaf of the taxon has in the input."""
        if (depth, color) not in self._given_lineages:
            leaves, ranks = self._given[depth][color], self._ranks[: depth + 1]
            leaf = leaves[np.sum([rank.colors[leaves] >= 0 for rank in ranks], axis=0).argmax()]
            self._given_lineages[depth, color] = tuple(rank.taxon_of(leaf) for rank in ranks)
        return self._given_lineages[depth, color]

    def _lineage(self, taxon: Taxon | None, length: int) -> Lineage:
        """What names a taxon as a destination, filled up with gaps."""
        if taxon is None:
            return ("",) * length
        if taxon not in self._lineages:
            draft, (depth, color) = self._draft, taxon
            if taxon in draft.origins:
                parents = self._lineage(self._parent(taxon), depth)
            else:
                parents = self._given_lineage(depth, color)[:-1]
            self._lineages[taxon] = (*parents, self._name(taxon))
        return self._lineages[taxon] + ("",) * (length - taxon[0] - 1)

    def of_taxa(self) -> Iterator[Proposal]:
        draft = self._draft
        for (depth, color), (target, evidence) in draft.merges.items():
            while (depth, target) in draft.merges:
                target = draft.merges[depth, target][0]
            lineage = self._lineage((depth, target), depth + 1)
            is_namesake = lineage[-1] == self._ranks[depth].taxon_names[color]
            yield self._proposal(
                "move" if is_namesake else "merge", depth, color, lineage, evidence
            )
        for (depth, color), evidence in draft.moves.items():
            if (depth, color) not in draft.origins and len(self._final[depth][color]):
                current = self._given_lineage(depth, color)
                lineage = (*self._lineage(self._parent((depth, color)), depth), current[-1])
                if lineage != current:
                    yield self._proposal("move", depth, color, lineage, evidence)
        for depth in range(len(self._ranks)):
            yield from self._of_parts(depth)

    def _of_parts(self, depth: int) -> Iterator[Proposal]:
        """The leaves that end in another taxon than the rest of their own."""
        draft, given = self._draft, self._ranks[depth].colors
        final, parts = draft.colors[depth], defaultdict(list)
        changed = where((given >= 0) & (final >= 0) & (final != given) & ~self._relabeled)
        for leaf, old, new, own_from in np.transpose(
            [changed, given[changed], final[changed], draft.own_from[changed]]
        ).tolist():
            if own_from <= depth or draft.origins.get((depth, new)) == old:
                parts[old, new].append(leaf)
        for (old, new), leaves in parts.items():
            target = old
            while (depth, target) in draft.merges:
                target = draft.merges[depth, target][0]
            if new == target:
                continue
            evidence = draft.joins.get((depth, leaves[0])) or draft.splits.get((depth, new))
            action: Action = "split" if draft.origins.get((depth, new)) == old else "merge"
            if action == "split":
                evidence = draft.splits[depth, new]
            else:
                weight = float(draft.weights[leaves].sum())
                evidence = replace(
                    evidence or Evidence("inside", 0, 0.5, (depth, leaves[0])), saves=weight
                )
            lineage = self._lineage((depth, new), depth + 1)
            yield self._proposal(action, depth, old, lineage, evidence, np.array(leaves, np.int32))

    def of_leaves(self) -> Iterator[Proposal]:
        count = len(self._ranks)
        for leaf, evidence in self._draft.relabels.items():
            current = self._taxonomy.lineage(leaf)
            lineage = self._lineage(self._lowest(leaf, count), count)
            differing = [depth for depth in range(count) if current[depth] != lineage[depth]]
            if differing:
                depth = next((depth for depth in differing if current[depth]), differing[0])
                color = int(self._ranks[depth].colors[leaf])
                size = int(self._given[depth].sizes[color]) if color >= 0 else 0
                leaves, name = np.array([leaf], np.int32), lineage[depth]
                yield Proposal(
                    "relabel",
                    depth,
                    color,
                    name,
                    current,
                    lineage,
                    leaves,
                    False,
                    size,
                    "",
                    evidence,
                )

    def _proposal(
        self,
        action: Action,
        depth: int,
        color: int,
        lineage: Lineage,
        evidence: Evidence,
        members: Ints | None = None,
    ) -> Proposal:
        everyone = leaves = self._given[depth][color]
        if members is not None:
            leaves = members
        elif action == "move" and (stay := self._draft.colors[depth, everyone] == color).any():
            leaves = everyone[stay]
        parent = next(filter(None, lineage[-2::-1]), "")
        return Proposal(
            action,
            depth,
            color,
            parent if action == "move" else lineage[-1],
            self._given_lineage(depth, color),
            lineage,
            leaves,
            members is None,
            len(everyone),
            self._neighbor(evidence),
            evidence,
        )
