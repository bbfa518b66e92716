"""The differences between a finished draft and the input, as changes that can stand alone.

A lineage is written in the names of the input, so that a change holds whichever others are made:
what arrives in a taxon follows it. Only a part that is split off has a new name.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.suffixes import PartNames
from taxcord.model.taxonomy import UNCOLORED, fill_gaps
from taxcord.repair.change import Action, Change, Evidence, Lineage, Part, Proposal
from taxcord.repair.groups import Groups
from taxcord.repair.taxa.draft import Draft, Finding, Taxon


@dataclass(frozen=True, eq=False)
class _Difference:
    action: Action
    subject: Taxon
    goal: Taxon | None  # the taxon to join or, for a move, the new parent
    finding: Finding
    observed: int  # the leaves that the finding is about
    members: Ints | None = None


def list_proposals(draft: Draft) -> list[Proposal]:
    """The largest saving first."""

    def order(one: Proposal) -> tuple[object, ...]:
        change = one.change
        return -one.evidence.saves, -one.confidence, change.depth, change.current, change.members

    return sorted(_Differences(draft).proposals(), key=order)


class _Differences:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._ranks = draft, draft.dataset.taxonomy.ranks
        self._colors = np.array(fill_gaps(self._ranks))  # of the input
        counts = (len(rank.taxon_names) for rank in self._ranks)
        self._given = [Groups(*both) for both in zip(self._colors, counts, strict=True)]
        self._final = [Groups(*both) for both in zip(draft.colors, draft.counts, strict=True)]
        self._relabeled = np.zeros(draft.colors.shape[1], np.bool_)
        self._relabeled[[leaf for leaf in draft.relabels if not self._joins_own_part(leaf)]] = True
        self._names: dict[Taxon, str] = {}
        self._splits: dict[Taxon, Change] = {}  # by the part that each makes
        self._paths: dict[Taxon | None, list[int]] = {None: []}
        self._name_parts()

    def proposals(self) -> Iterator[Proposal]:
        """Splits come first and from the top down, as other changes refer to their parts."""
        parts = [one for depth in range(len(self._ranks)) for one in self._of_parts(depth)]
        parts.sort(key=lambda one: one.action != "split")
        for difference in (*parts, *self._of_taxa(), *self._of_leaves()):
            if proposal := self._proposal(difference):
                yield proposal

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
        depth, color = self._merged(taxon)
        given = self._ranks[depth].taxon_names[self._draft.origin(depth, color)]
        return self._names.get((depth, color), given)

    def _neighbor(self, finding: Finding) -> str:
        if finding.neighbor is None or (color := self._draft.colors[finding.neighbor]) < 0:
            return finding.identical_to
        return self._name((finding.neighbor[0], int(color)))

    def _merged(self, taxon: Taxon) -> Taxon:
        while taxon in self._draft.merges:
            taxon = taxon[0], self._draft.merges[taxon][0]
        return taxon

    def _origin(self, taxon: Taxon | None) -> Taxon | None:
        return taxon and (taxon[0], self._draft.origin(*taxon))

    def _parent(self, taxon: Taxon) -> Taxon | None:
        return _lowest(self._draft.colors[: taxon[0], self._final[taxon[0]][taxon[1]][0]])

    def _joins_own_part(self, leaf: int) -> bool:
        """Then the split says all that a new label would."""
        given, final = _lowest(self._colors[:, leaf]), _lowest(self._draft.colors[:, leaf])
        return self._origin(final) == given

    def _path(self, taxon: Taxon | None) -> list[int]:
        """The colors down to a taxon: those of the input, or for a part those of its parent."""
        if taxon not in self._paths:
            assert taxon is not None
            if taxon in self._splits:
                self._paths[taxon] = self._new_path(taxon)
            else:  # a part that no split makes is not apart from its taxon
                depth, color = taxon[0], self._draft.origin(*taxon)
                self._paths[taxon] = self._colors[
                    : depth + 1, self._given[depth][color][0]
                ].tolist()
        return self._paths[taxon]

    def _new_path(self, part: Taxon) -> list[int]:
        return [*_padded(self._path(self._parent(part)), part[0]), part[1]]

    def _spell(self, path: list[int]) -> Lineage:
        return tuple(
            "" if color < 0 else self._names.get((depth, color)) or rank.taxon_names[color]
            for depth, (rank, color) in enumerate(zip(self._ranks, path, strict=False))
        )

    def _of_taxa(self) -> Iterator[_Difference]:
        draft = self._draft
        for taxon, (_, finding) in draft.merges.items():
            size = int(self._given[taxon[0]].sizes[taxon[1]])
            yield _Difference("merge", taxon, self._merged(taxon), finding, size)
        for (depth, color), finding in draft.moves.items():
            if (depth, color) not in draft.origins and len(self._final[depth][color]):
                leaves, parent = self._given[depth][color], self._parent((depth, color))
                observed = int((draft.colors[depth, leaves] == color).sum()) or len(leaves)
                yield _Difference("move", (depth, color), parent, finding, observed)

    def _of_parts(self, depth: int) -> Iterator[_Difference]:
        """The leaves that end in another taxon than the rest of their own."""
        draft, given = self._draft, self._colors[depth]
        final, parts = draft.colors[depth], defaultdict(list)
        changed = where((given >= 0) & (final >= 0) & (final != given) & ~self._relabeled)
        for leaf, old, new, own_from in np.transpose(
            [changed, given[changed], final[changed], draft.own_from[changed]]
        ).tolist():
            if own_from <= depth or draft.origins.get((depth, new)) == old:
                parts[old, new].append(leaf)
        for (old, new), leaves in parts.items():
            if (depth, new) == self._merged((depth, old)):
                continue
            action: Action = "split" if draft.origins.get((depth, new)) == old else "merge"
            if action == "split":
                finding = draft.splits[depth, new]
            else:
                found = draft.joins.get((depth, leaves[0])) or draft.splits.get((depth, new))
                finding = found or Finding("inside", 0, 0.5, (depth, leaves[0]))
                finding = replace(finding, saves=float(draft.weights[leaves].sum()))
            members = self._with_lower_taxa(depth, np.array(leaves, np.int32))
            yield _Difference(action, (depth, old), (depth, new), finding, len(leaves), members)

    def _with_lower_taxa(self, depth: int, leaves: Ints) -> Ints:
        """A lower taxon goes where the leaves that keep its name go, unless other rows are made."""
        members, final = [leaves], self._draft.colors
        for lower in range(depth + 1, len(self._ranks)):
            pairs = set(
                zip(
                    self._colors[lower, leaves].tolist(), final[lower, leaves].tolist(), strict=True
                )
            )
            for old, new in pairs:
                if old >= 0 and self._merged((lower, old)) == (lower, new):
                    members.append(self._given[lower][old])
        reached = np.unique(np.concatenate(members))
        everyone: Ints = reached[self._colors[depth, reached] == self._colors[depth, leaves[0]]]
        added = np.setdiff1d(everyone, leaves)
        for lower in range(depth, len(self._ranks)) if len(added) else ():
            keepers, going = (
                set(
                    self._colors[
                        lower, some[final[lower, some] == self._colors[lower, some]]
                    ].tolist()
                )
                for some in (added, leaves)
            )
            for color in keepers - going - {UNCOLORED}:
                if np.isin(self._given[lower][color], everyone).all():
                    return leaves  # or else a taxon that is to stay would go along whole
        return everyone

    def _of_leaves(self) -> Iterator[_Difference]:
        for leaf, finding in self._draft.relabels.items():
            if self._relabeled[leaf]:
                goal, members = _lowest(self._draft.colors[:, leaf]), np.array([leaf], np.int32)
                yield _Difference("relabel", (0, UNCOLORED), goal, finding, 1, members)

    def _proposal(self, one: _Difference) -> Proposal | None:
        """None if it would change nothing by itself."""
        action, (depth, color), goal = one.action, one.subject, one.goal
        leaves = self._given[depth][color] if one.members is None else one.members
        if action == "relabel":
            own = self._colors[:, leaves[0]].tolist()
            current = self._draft.dataset.taxonomy.lineage(leaves[0])
            path, present = _padded(self._path(goal), len(own)), _lowest(own)
        else:
            own = self._path(one.subject)
            current, present = self._spell(own), _lowest(own[:-1] if action == "move" else own)
            if action == "move":
                path = [*_padded(self._path(goal), depth), color]
            else:
                path = self._new_path(goal) if action == "split" and goal else self._path(goal)
        proposed = self._spell(path)
        if action != "split" and (self._origin(goal) == present or proposed == current):
            return None
        if action == "relabel":
            differing = [depth for depth, name in enumerate(current) if name != proposed[depth]]
            depth = next((depth for depth in differing if current[depth]), differing[0])
            color = own[depth]
        elif action == "merge" and one.members is None and proposed[-1] == current[-1]:
            action = "move"  # to its namesake
        names = () if one.members is None else self._draft.dataset.tree.leaf_names.take(leaves)
        parts = tuple(
            Part(at, split.id, split.current)
            for at, taxon in enumerate(path)
            if (split := self._splits.get((at, taxon)))
        )
        change = Change(action, depth, current, proposed, tuple(names), parts, color, tuple(path))
        if action == "split" and goal:
            self._splits[goal] = change
        finding = one.finding
        evidence = Evidence(
            reason=finding.reason,
            neighbor=self._neighbor(finding),
            tied=finding.tied,
            taxon_size=int(self._given[depth].sizes[color]) if color >= 0 else 0,
            observed=one.observed,
            apart_from=current[min(finding.depth, depth)],
            saves=finding.saves,
            branches=finding.branches,
            support=finding.support,
        )
        return Proposal(change, leaves, evidence, finding.confidence)


def _lowest(colors: Ints | list[int]) -> Taxon | None:
    named = ((depth, int(color)) for depth, color in enumerate(colors) if color >= 0)
    return max(named, default=None)


def _padded(path: list[int], length: int) -> list[int]:
    return path + [UNCOLORED] * (length - len(path))
