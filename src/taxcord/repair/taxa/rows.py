"""The differences as changes that can stand alone, each with its evidence.

A lineage is written in the names of the input, so that a change holds whichever others are made:
what arrives in a taxon follows it. Only a part that is split off has a new name.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.messages import progress
from taxcord.model.suffixes import PartNames
from taxcord.model.taxonomy import UNCOLORED
from taxcord.repair.change import Change, Colors, Evidence, Lineage, Part, Proposal
from taxcord.repair.groups import Groups
from taxcord.repair.taxa.differences import Difference, find_differences
from taxcord.repair.taxa.draft import Draft, Taxon
from taxcord.repair.taxa.evidence import Finding, examine
from taxcord.repair.taxa.strays import Strays

_UNKNOWN = 0.5  # the confidence in a new spelling; the real revisions have too few to tell by


def write_rows(draft: Draft, strays: Strays) -> list[Proposal]:
    """The largest saving first."""

    def order(one: Proposal) -> tuple[object, ...]:
        change = one.change
        size = -one.evidence.saves, -len(one.leaves)
        return size, -one.confidence, change.depth, change.current, change.members

    if not draft.changed.any() and not draft.relabeled.any():
        return []
    progress("gathering evidence")
    return sorted(_Rows(draft, strays).proposals(find_differences(draft)), key=order)


class _Rows:
    def __init__(self, draft: Draft, strays: Strays) -> None:
        self._draft, self._strays, self._ranks = draft, strays, draft.dataset.taxonomy.ranks
        counts = list(map(len, draft.origins))
        self._given = [Groups(*both) for both in zip(draft.given, counts, strict=True)]
        self._final = [Groups(*both) for both in zip(draft.colors, counts, strict=True)]
        self._merges = [draft.merges(depth) for depth in range(len(counts))]
        self._names: dict[Taxon, str] = {}
        self._splits: dict[Taxon, Change] = {}  # by the part that each makes
        self._paths: dict[Taxon | None, list[int]] = {None: []}

    def proposals(self, differences: list[Difference]) -> Iterator[Proposal]:
        """Splits come first and from the top down, as other changes refer to their parts."""
        differences = sorted(differences, key=lambda one: (one.action != "split", one.subject[0]))
        self._name_parts([one.goal for one in differences if one.action == "split" and one.goal])
        differences += self._of_leaves()
        verdicts = self._strays.verdicts
        judged = {
            one: verdicts.proposals[leaf].evidence
            for one in differences
            if one.action == "relabel" and (leaf := int(one.leaves[0])) in verdicts.proposals
        }
        findings = examine(self._draft, [one for one in differences if one not in judged])
        for one in differences:
            if not (change := self._change(one, leaves := self._reached(one))):
                continue
            if evidence := judged.get(one):
                saves = float(self._draft.weights[leaves[0]]) if evidence.status != "kept" else 0.0
                evidence = replace(evidence, saves=saves)
            else:
                evidence = self._evidence(one, change, findings[one])
            confidence = _UNKNOWN if evidence.reason == "spelling" else self._doubt(one)
            if confidence is None:
                confidence = findings[one].confidence(is_merge=one.is_merge)
                evidence = replace(evidence, features=findings[one].features)
            yield Proposal(change, leaves, evidence, round(confidence, 4))

    def _doubt(self, one: Difference) -> float | None:
        """What `relabel` says of a leaf, or of a misfiled taxon, holds for any row about it."""
        verdicts = self._strays.verdicts
        if one.action in ("relabel", "drop"):
            return float(verdicts.confidence[one.leaves[0]])
        is_same = one.action == "move" or len(one.leaves) == 1
        if is_same and set(one.leaves.tolist()) <= verdicts.proposals.keys():
            return float(verdicts.confidence[one.leaves].mean())
        return None

    def _name_parts(self, parts: list[Taxon]) -> None:
        """From the top down, as a species takes the suffix of its genus. Heavier parts go first."""
        draft = self._draft
        namer = PartNames(name for rank in self._ranks for name in rank.taxon_names if parts)

        def order(part: Taxon) -> tuple[int, float, int]:
            leaves = self._final[part[0]][part[1]]
            return part[0], -float(draft.weights[leaves].sum()), int(leaves[0])

        for part in sorted(parts, key=order):
            name, parent = self._given_name(part), self._parent(part)
            if parent and parent in self._names:
                genus = self._given_name(parent)
                self._names[part] = namer.further_species(name, genus, self._names[parent])
            else:
                self._names[part] = namer.further(name)

    def _given_name(self, taxon: Taxon) -> str:
        return self._ranks[taxon[0]].taxon_names[self._draft.origins[taxon[0]][taxon[1]]]

    def _origin(self, taxon: Taxon | None) -> Taxon | None:
        return taxon and (taxon[0], int(self._draft.origins[taxon[0]][taxon[1]]))

    def _parent(self, taxon: Taxon) -> Taxon | None:
        return _lowest(self._draft.colors[: taxon[0], self._final[taxon[0]][taxon[1]][0]].tolist())

    def _path(self, taxon: Taxon | None) -> list[int]:
        """The colors down to a taxon: those of the input, or for a part those of its parent."""
        if taxon not in self._paths:
            assert taxon is not None
            if taxon in self._splits:
                self._paths[taxon] = self._new_path(taxon)
            else:  # a part that no split makes is not apart from its taxon
                depth = taxon[0]
                leaf = self._given[depth][self._draft.origins[depth][taxon[1]]][0]
                self._paths[taxon] = self._draft.given[: depth + 1, leaf].tolist()
        return self._paths[taxon]

    def _new_path(self, part: Taxon) -> list[int]:
        return [*_padded(self._path(self._parent(part)), part[0]), part[1]]

    def _spell(self, path: list[int]) -> Lineage:
        return tuple(
            "" if color < 0 else self._names.get((depth, color)) or rank.taxon_names[color]
            for depth, (rank, color) in enumerate(zip(self._ranks, path, strict=False))
        )

    def _of_leaves(self) -> Iterator[Difference]:
        draft, leaves = self._draft, where(self._draft.relabeled)
        lineages = (colors[:, leaves].T.tolist() for colors in (draft.given, draft.colors))
        for place, (leaf, own, final) in enumerate(zip(leaves.tolist(), *lineages, strict=True)):
            goal, alone = _lowest(final), leaves[place : place + 1]
            if proposal := self._strays.verdicts.proposals.get(leaf):
                goal = self._as_relabel_has_it(final, proposal.change.colors, own)
            if self._strays.dropped[leaf]:
                depth = draft.species.depth
                yield Difference("drop", (depth, own[depth]), None, alone, depth)
                continue
            depth = min(goal[0] + 1 if goal else 0, len(own) - 1)  # the first that it loses
            yield Difference("relabel", (depth, own[depth]), goal, alone, depth)

    def _as_relabel_has_it(self, final: list[int], wanted: Colors, own: list[int]) -> Taxon | None:
        """The lowest final taxon that `relabel` does not contradict, named as before any merge."""
        for depth in reversed(range(len(final))):
            for color in (wanted[depth], own[depth]) if final[depth] >= 0 else ():
                if color >= 0 and self._merges[depth][color] == final[depth]:
                    return depth, color
                if color == self._draft.origins[depth][final[depth]]:
                    return depth, final[depth]
        return None

    def _reached(self, one: Difference) -> Ints:
        """The leaves that the change gives another lineage if it is the only one made."""
        if one.whole:
            return self._given[one.subject[0]][one.subject[1]]
        if one.action in ("relabel", "drop"):
            return one.leaves
        return self._with_lower_taxa(one.subject[0], one.leaves)

    def _with_lower_taxa(self, depth: int, leaves: Ints) -> Ints:
        """A lower taxon goes where the leaves that keep its name go, unless other rows are made."""
        members, given, final = [leaves], self._draft.given, self._draft.colors
        for lower in range(depth + 1, len(self._ranks)):
            olds, news = given[lower, leaves], final[lower, leaves]
            for old in set(olds[(olds >= 0) & (self._merges[lower].take(olds) == news)].tolist()):
                members.append(self._given[lower][old])
        if len(members) == 1:
            return leaves
        reached = np.unique(np.concatenate(members))
        everyone: Ints = reached[given[depth, reached] == given[depth, leaves[0]]]
        added = np.setdiff1d(everyone, leaves) if len(everyone) > len(leaves) else leaves[:0]
        for lower in range(depth, len(self._ranks)) if len(added) else ():
            keepers, going = (
                set(given[lower, some[final[lower, some] == given[lower, some]]].tolist())
                for some in (added, leaves)
            )
            for color in keepers - going - {UNCOLORED}:
                if np.isin(self._given[lower][color], everyone).all():
                    return leaves  # or else a taxon that is to stay would go along whole
        return everyone

    def _change(self, one: Difference, leaves: Ints) -> Change | None:
        """None if it would change nothing by itself."""
        action, (depth, color), goal = one.action, one.subject, one.goal
        if action in ("relabel", "drop"):
            own = self._draft.given[:, leaves[0]].tolist()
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
        elif one.is_merge and proposed[-1] == current[-1]:
            action = "move"  # to its namesake
        names = () if one.whole else self._draft.dataset.tree.leaf_names.take(leaves)
        parts = tuple(
            Part(at, split.id, split.current)
            for at, taxon in enumerate(path)
            if (split := self._splits.get((at, taxon)))
        )
        change = Change(action, depth, current, proposed, tuple(names), parts, color, tuple(path))
        if action == "split" and goal:
            self._splits[goal] = change
        return change

    def _evidence(self, one: Difference, change: Change, finding: Finding) -> Evidence:
        depth, color = one.subject
        size = int(self._given[depth].sizes[color]) if color >= 0 else 0
        reason, neighbor = finding.reason, finding.neighbor
        if change.action == "relabel":
            reason, neighbor = "displaced", None
        elif one.is_merge and one.subject in self._draft.respelled:
            reason, finding = "spelling", replace(finding, saves=0, tied=False)
        elif one.action != change.action or (one.action == "split" and len(one.leaves) == size):
            reason, neighbor = "homonym", None
        return Evidence(
            reason=reason,
            neighbor=self._names.get(neighbor) or self._given_name(neighbor) if neighbor else "",
            tied=finding.tied,
            taxon_size=size,
            observed=len(one.leaves),
            apart_from=change.current[max(one.parts_at, 0)],
            saves=finding.saves,
            branches=finding.branches,
            support=finding.support,
        )


def _lowest(colors: list[int]) -> Taxon | None:
    return max(((depth, color) for depth, color in enumerate(colors) if color >= 0), default=None)


def _padded(path: list[int], length: int) -> list[int]:
    return path + [UNCOLORED] * (length - len(path))
