"""Decide what becomes of each piece of one rank: it keeps the name, moves, or is split off."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.coloring.spans import paint_spans
from taxcord.model.arrays import Flags, Floats, Ints, look_up, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.repair.groups import Groups, are_diverse, best_of_each, highest, totals
from taxcord.repair.records.evidence import identical_leaves, identity_limit
from taxcord.repair.taxa.draft import Draft, Finding, Reason
from taxcord.repair.taxa.hosts import find_hosts
from taxcord.repair.taxa.measures.separation import measure_separation, score
from taxcord.repair.taxa.pieces import Pieces
from taxcord.repair.taxa.strays import unsound_genera

# A leaf whose label the model upholds would lose a good name if it were cut, so it counts as this
# many. At the default cost of a split, that keeps the name of a single leaf.
UPHELD = 3


@dataclass(frozen=True, eq=False)
class Rules:
    split_cost: float
    strong: bool
    final: bool  # the model has judged the strays, so those that are left are not set aside
    supports: Floats  # by node


class Settling:
    def __init__(self, draft: Draft, depth: int, pieces: Pieces, rules: Rules) -> None:
        self._draft, self._depth, self._pieces, self._rules = draft, depth, pieces, rules
        self._count = count = len(pieces.taxa)
        self._weights = totals(pieces.labels, draft.weights, count)
        self._leaves = Groups(pieces.labels, count)
        self._is_light = self._weights <= rules.split_cost
        self._units = draft.unit_numbers(depth)
        self._is_one_unit = ~are_diverse(pieces.labels, self._units, count)
        self._hosts = find_hosts(draft.tree, pieces, self._units, draft.divergence, self._is_light)
        self._can_move = depth < draft.genus_depth
        self._lineages = draft.lineages(depth)
        self._keepers = self._choose_keepers()  # by color; -1 if no piece keeps the name
        self._colors = pieces.taxa.copy()  # by piece, as they are decided
        self._homes = pieces.taxa.copy()  # by piece: the taxon whose parents it has

    def run(self) -> None:
        draft, pieces = self._draft, self._pieces
        leaving = (pieces.taxa >= 0) & (
            look_up(self._keepers, pieces.taxa) != np.arange(self._count)
        )
        leaving &= totals(pieces.labels, draft.protected, self._count) == 0
        leaving &= ~self._merge_enclosed(leaving)
        # A piece that lies with its own taxon after all has nowhere to go.
        host_taxa = look_up(pieces.taxa, self._hosts.neighbors)
        is_home = ~leaving[self._hosts.neighbors] & (host_taxa == pieces.taxa)
        leaving &= ~(is_home & (self._hosts.neighbors >= 0))
        waiting = leaving & self._must_wait()
        draft.strays |= np.append(waiting, False)[pieces.labels]
        leaving &= ~waiting
        if not leaving.any():
            return
        order = where(leaving)
        order = order[np.argsort(-self._weights[order], kind="stable")]
        evidence = dict(zip(order.tolist(), self._evidence(order), strict=True))
        fates = np.where(np.append(leaving, False)[pieces.labels], pieces.labels, self._count)
        fates = self._divide_units(
            without_leaves(fates, (pieces.labels < 0) | draft.strays), evidence
        )
        groups, units = Groups(fates, self._count + 1), draft.units(self._depth)
        undecided = leaving.copy()
        for piece in order.tolist():
            leaves, host = groups[piece], int(self._hosts.neighbors[piece])
            if len(leaves) and not draft.protected[leaves].any():
                joins = (
                    self._joins(piece, leaves) and not undecided[host] and self._colors[host] >= 0
                )
                self._settle(piece, leaves, host if joins else -1, units, evidence[piece])
            undecided[piece] = False

    def _choose_keepers(self) -> Ints:
        """The piece with the type; else the heaviest, unless it belongs to another taxon."""
        draft, pieces, hosts, count = self._draft, self._pieces, self._hosts, self._count
        claims = highest(pieces.labels, draft.claims(self._depth), count)
        host_taxa = look_up(pieces.taxa, hosts.neighbors)
        elsewhere = hosts.fits & (host_taxa != pieces.taxa)
        swallowed = elsewhere & hosts.inside & pieces.is_cut & (claims <= 0) & self._rules.strong
        misfiled = np.zeros(count, np.bool_)
        if self._can_move:
            # One genus in the wrong family may outweigh all that are rightly there.
            ours, theirs = (self._lineages[:-1, taxa] for taxa in (pieces.taxa, host_taxa))
            foreign = ((ours != theirs) & (ours >= 0) & (theirs >= 0)).any(axis=0)
            several = totals(pieces.taxa, ~self._is_one_unit, len(self._lineages[0])) > 0
            misfiled = elsewhere & (hosts.inside | foreign | several[pieces.taxa])
            misfiled &= self._is_one_unit & self._has_whole_units
        doubtful = misfiled | (self._is_light & ~self._has_whole_units & ~pieces.is_anchor)
        own = totals(pieces.labels, draft.own_weights(self._depth), count)
        taxa = without_leaves(pieces.taxa, swallowed)
        firsts = best_of_each(taxa, claims, ~doubtful, own, ~pieces.is_cut)
        keepers = np.full(draft.counts[self._depth], -1, np.int32)
        keepers[pieces.taxa[firsts]] = firsts
        return keepers

    @cached_property
    def _has_whole_units(self) -> Flags:
        """By piece: all its leaves are in genera or higher taxa that have no leaf elsewhere."""
        labels, (depths, _) = self._pieces.labels, self._draft.units(self._depth)
        units = without_leaves(self._units, labels < 0)
        torn = np.append(are_diverse(units, labels, int(units.max()) + 1), False)[units]
        loose = torn | (depths < 0) | (depths > self._draft.genus_depth)
        whole: Flags = totals(labels, loose, self._count) == 0
        return whole

    def _merge_enclosed(self, leaving: Flags) -> Flags:
        """A taxon that lies wholly inside another, where it may not, becomes that one."""
        draft, pieces, depth = self._draft, self._pieces, self._depth
        hosts, count = self._hosts.neighbors, len(self._keepers)
        merged = (self._keepers < 0) & ~are_diverse(pieces.taxa, hosts, count)
        host_of = highest(pieces.taxa, hosts, count)
        merged &= (host_of >= 0) & ~leaving[host_of]
        groups = Groups(draft.colors[depth], count)
        for taxon in where(merged).tolist():
            leaves, host = groups[taxon], int(pieces.taxa[host_of[taxon]])
            if (depth, taxon) in draft.origins or draft.protected[leaves].any():
                merged[taxon] = False
                continue
            evidence = Finding(
                "inside", float(draft.weights[leaves].sum()), 0.5, self._neighbor(host_of[taxon])
            )
            draft.merge(leaves, self._lineages[:, host], evidence)
        done: Flags = np.append(merged, False)[pieces.taxa]
        return done

    def _must_wait(self) -> Flags:
        """By piece: it is too light to be given a name, and may be no more than a wrong label."""
        draft, labels = self._draft, self._pieces.labels
        if self._rules.final:
            relabeled = np.zeros(len(labels))
            relabeled[list(draft.relabels)] = 1
            only_relabeled = totals(labels, 1 - relabeled, self._count) == 0
            too_light = UPHELD * self._weights <= self._rules.split_cost
            waits: Flags = only_relabeled | (too_light & ~self._has_whole_units)
            return waits
        waits = self._is_light & ~self._has_whole_units
        if self._can_move:
            # The only leaf of a genus, lying inside another genus, does not vouch for its name.
            alone = (totals(labels, None, self._count) == 1) & self._has_whole_units
            parents = np.maximum(draft.tree.parent[self._hosts.tops], 0)
            waits |= alone & (
                paint_spans(draft.tree, draft.judged(draft.genus_depth))[parents] >= 0
            )
        return waits

    def _neighbor(self, piece: int) -> tuple[int, int] | None:
        return None if piece < 0 else (self._depth, self._leaves.middle(piece))

    def _evidence(self, order: Ints) -> list[Finding]:
        pieces, hosts, rules = self._pieces, self._hosts, self._rules
        keepers = self._keepers[pieces.taxa[order]]
        others = np.where(keepers < 0, order, keepers)
        branches, supports = measure_separation(
            self._draft.tree, rules.supports, pieces.labels, hosts.tops, order, others
        )
        ties = totals(pieces.labels, pieces.tied, self._count) > 0
        found = []
        for row, piece in enumerate(order.tolist()):
            neighbor, count, tied = hosts.neighbors[piece], int(branches[row]), bool(ties[piece])
            support = None if np.isnan(supports[row]) else round(float(supports[row]), 4)
            reason: Reason = "inside" if hosts.inside[piece] else "beside"
            found.append(
                Finding(
                    reason if neighbor >= 0 else "apart",
                    float(min(self._weights[piece], self._weights[others[row]])),
                    score(count, support, tied),
                    self._neighbor(neighbor),
                    count if keepers[row] >= 0 else None,
                    support,
                    tied,
                    depth=self._depth,
                )
            )
        return found

    def _divide_units(self, fates: Ints, evidence: dict[int, Finding]) -> Ints:
        """Split each lower taxon whose leaves are to go different ways, so that ranks still nest.

        Returns `fates` with the leaves that have none following their lower taxa.
        """
        draft = self._draft
        for depth in range(len(draft.colors) - 1, self._depth, -1):
            colors, count = draft.colors[depth].copy(), draft.counts[depth]
            torn = are_diverse(without_leaves(colors, fates < 0), fates, count)
            groups = Groups(without_leaves(colors, ~np.append(torn, False)[colors]), count)
            claims = draft.claims(depth)
            own = draft.own_weights(depth)
            for taxon in where(torn).tolist():
                self._divide(depth, groups[taxon], fates, claims, own, evidence)
            following = look_up(
                highest(draft.colors[depth], fates, draft.counts[depth]), draft.colors[depth]
            )
            fates = np.where(fates < 0, following, fates)
        return fates

    def _divide(
        self,
        depth: int,
        leaves: Ints,
        fates: Ints,
        claims: Ints,
        own: Floats,
        evidence: dict[int, Finding],
    ) -> None:
        draft, leaves = self._draft, leaves[fates[leaves] >= 0]
        ways, numbers = np.unique(fates[leaves], return_inverse=True)
        groups = Groups(numbers.astype(np.int32), len(ways))
        parts = [leaves[groups[number]] for number in range(len(ways))]
        weights = [float(draft.weights[part].sum()) for part in parts]
        keeper = max(
            range(len(ways)), key=lambda n: (claims[parts[n]].max(), own[parts[n]].sum(), n)
        )
        for number, part in enumerate(parts):
            if number == keeper:
                continue
            why = evidence.get(int(ways[number])) or evidence[int(ways[keeper])]
            if ways[number] == self._count:
                why = replace(why, reason="apart", neighbor=None)
            why = replace(why, saves=min(weights[number], weights[keeper]))
            if draft.protected[part].any() or draft.split(depth, part, why) is None:
                fates[part] = ways[keeper]

    def _joins(self, piece: int, leaves: Ints) -> bool:
        """Whether a piece is to become part of its neighbor."""
        hosts, host = self._hosts, self._hosts.neighbors[piece]
        if hosts.inside[piece] and self._rules.strong and self._pieces.is_cut[piece]:
            return True
        if not hosts.fits[piece]:
            return False
        if self._can_move:
            is_one_taxon = self._is_one_unit[piece] and self._has_whole_units[piece]
            return bool(is_one_taxon or self._weights[piece] <= self._weights[host])
        # This would rename the leaves, so it takes more.
        if not hosts.inside[piece] or self._weights[piece] > self._weights[host]:
            return False
        if self._rules.strong:
            return True
        if self._depth == self._draft.genus_depth and not self._is_sound(self._colors[host]):
            return False
        twins = look_up(self._pieces.labels, self._identical[leaves])
        return 2 * int(np.sum(twins == host)) > len(leaves)

    def _is_sound(self, genus: int) -> bool:
        return genus < len(self._unsound) and not self._unsound[genus]

    @cached_property
    def _unsound(self) -> Flags:
        return unsound_genera(self._draft)

    @cached_property
    def _identical(self) -> Ints:
        """By leaf, one in the keeper of a taxon that is all but identical to it, or -1."""
        tree, labels = self._draft.dataset.tree, self._pieces.labels
        return identical_leaves(
            tree, np.isin(labels, self._keepers) & (labels >= 0), identity_limit(tree)
        )

    def _settle(
        self, piece: int, leaves: Ints, host: int, units: tuple[Ints, Ints], evidence: Finding
    ) -> None:
        draft, depth = self._draft, self._depth
        has_parent = (self._lineages[:-1, self._homes[piece]] >= 0).any()
        if host < 0 and not (self._can_move and self._is_light[piece] and has_parent):
            part = draft.split(depth, leaves, evidence)
            self._colors[piece] = self._colors[piece] if part is None else part
            return
        # Without a host the piece has no taxon at this rank, and keeps those above for now.
        self._homes[piece] = self._homes[piece if host < 0 else host]
        lineage = self._lineages[:, self._homes[piece]].copy()
        lineage[depth] = self._colors[piece] = UNCOLORED if host < 0 else self._colors[host]
        depths, colors = units[0][leaves], units[1][leaves]
        named = (depths >= 0) & self._can_move
        keys, numbers = np.unique(
            depths[named].astype(np.int64) << 32 | colors[named], return_inverse=True
        )
        weights = np.bincount(numbers, draft.weights[leaves[named]])
        for key, weight in zip(keys.tolist(), weights.tolist(), strict=True):
            draft.moves.setdefault(divmod(key, 1 << 32), replace(evidence, saves=weight))
        draft.own_from[leaves[named]] = np.maximum(draft.own_from[leaves[named]], depths[named])
        for leaf in leaves[~named].tolist():
            if self._can_move and self._is_light[piece]:
                draft.relabels.setdefault(leaf, replace(evidence, saves=float(draft.weights[leaf])))
                draft.own_from[leaf] = len(draft.colors)
            else:
                draft.joins[depth, leaf] = evidence
        draft.place(leaves, lineage, depth)
