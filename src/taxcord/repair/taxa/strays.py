"""Is this record wrong? The model of `repair.records` answers, as it does for `relabel`."""

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.model.arrays import Flags, Ints, look_up, numbering, where
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.repair.change import Proposal
from taxcord.repair.groups import number_pairs
from taxcord.repair.records.propose import LIKELY, Verdicts
from taxcord.repair.taxa.draft import Draft

_MUCH = 0.5  # of the smaller of two taxa; if they trade so many leaves, it is they that are wrong


class Strays:
    def __init__(self, draft: Draft, verdicts: Verdicts | None = None) -> None:
        self._draft, count = draft, len(draft.weights)
        self.verdicts = verdicts or Verdicts({}, np.zeros(count))
        self.dropped: Flags = np.zeros(count, np.bool_)

    def correct(self, split_cost: float) -> None:
        """Take those proposals of `relabel` that change a rank with discord, and settle a matter.

        The others are left to the model of clades.
        """
        if not self.verdicts.proposals:
            return
        draft, calls = self._draft, _Calls(self._draft, self.verdicts.proposals)
        is_record, is_move = calls.are_of_records(split_cost), calls.are_moves()
        taken = (is_record | is_move) & (calls.new != calls.own)[draft.discordant].any(axis=0)
        taken &= ~draft.vouched_for()[calls.leaves]
        taken &= ~calls.leave_taxa_crossing(taken)
        draft.colors[:, calls.leaves[taken]] = calls.new[:, taken]
        draft.relabeled[calls.leaves[taken & is_record]] = True
        draft.changed[calls.leaves[taken & is_move]] = True

    def set_lone_ones_aside(self) -> None:
        """A single stray of a well-sampled species is a bad record, and never a new taxon.

        Within its genus it only loses its species. Farther off, and with a label that is probably
        right, it is the sequence that is suspect.
        """
        draft, species = self._draft, self._draft.species
        if not species.well_sampled.any():
            return
        given, final = draft.given[species.depth], draft.colors[species.depth]
        own = look_up(draft.merges(species.depth), given)
        leaves = where(species.well_sampled & (final != own) & ~draft.relabeled)
        pieces, _ = number_pairs(given[leaves], final[leaves])
        lone = leaves[(np.bincount(pieces).take(pieces) == 1) & ~draft.vouched_for()[leaves]]
        count = len(draft.origins[species.depth])
        fellows = numbering(without_leaves(final, draft.relabeled), count)[own[lone]]
        above = draft.colors[: species.depth]
        is_far = (above[:, lone] != above[:, fellows]).any(axis=0) & (fellows >= 0)
        self.dropped[lone] = is_far & (self.verdicts.confidence[lone] < LIKELY)
        draft.relabeled[lone] = True
        draft.colors[:, self.dropped] = draft.colors[species.depth :, lone] = UNCOLORED


class _Calls:
    """The proposals of `relabel`. Arrays go by proposal, or by depth and proposal."""

    def __init__(self, draft: Draft, proposals: dict[int, Proposal]) -> None:
        self._draft, self._evidence = draft, [one.evidence for one in proposals.values()]
        self.leaves = np.array(list(proposals), np.int32)
        self._depths = np.array([one.change.depth for one in proposals.values()], np.int32)
        self._causes = np.array([one.reason for one in self._evidence])
        self.own = draft.given[:, self.leaves]
        self.new = new = np.array([one.change.colors for one in proposals.values()], np.int32).T
        for depth, given in enumerate(draft.given):  # a gap takes what the lower taxon has
            named = where(new[depth] >= 0)
            samples = numbering(given, len(draft.origins[depth]))[new[depth, named]]
            above = new[:depth, named]
            new[:depth, named] = np.where(above < 0, draft.given[:depth, samples], above)

    def are_of_records(self, split_cost: float) -> Flags:
        """Not if many leaves go at once, nor if a species that may be named rightly would only
        lose its genus. But records far from the rest of their species are wrong in any number."""
        species, is_displaced = self._draft.species, self._causes == "displaced"
        together = np.where(is_displaced, [one.group_size for one in self._evidence], 1)
        together = np.maximum(together, self._traded())
        are_few = (together == 1) | (together * self._draft.weights[self.leaves] <= split_cost)
        are_few |= species.well_sampled[self.leaves] & (self._depths < species.genus_depth)
        may_await = species.may_await_genus(self.leaves, self._depths)
        is_displaced &= (self.new[species.genus_depth] >= 0) | ~may_await
        records: Flags = are_few & (is_displaced | (self._causes == "misidentified"))
        return records

    def _traded(self) -> Ints:
        """The leaves that the two taxa trade, where that is much of the smaller one; else 0."""
        ends = np.sort(
            [one[self._depths, np.arange(len(self.leaves))] for one in (self.own, self.new)], axis=0
        )
        pairs, _ = number_pairs(number_pairs(self._depths, ends[0])[0], ends[1])
        traded = np.bincount(pairs, self._causes != "misfiled").take(pairs).astype(np.int32)
        smaller = [
            min(one.taxon_size, one.proposed_size or one.taxon_size) for one in self._evidence
        ]
        return np.where(traded >= _MUCH * np.array(smaller), traded, 0)

    def are_moves(self) -> Flags:
        """A misfiled genus or higher taxon keeps its names, and is given a parent right above."""
        is_lower = np.arange(len(self.new))[:, None] > self._depths
        kept = (is_lower & (self.new == self.own) & (self.new >= 0)).argmax(axis=0)
        has_parent = self.new[kept - 1, np.arange(len(kept))] >= 0
        is_high = (kept > 0) & (kept <= self._draft.species.genus_depth)
        moves: Flags = (self._causes == "misfiled") & is_high & has_parent
        return moves

    def leave_taxa_crossing(self, taken: Flags) -> Flags:
        """It is between two genera or species that both still cross others, once all are made."""
        draft, crossing = self._draft, np.zeros(len(taken), np.bool_)
        for depth in range(draft.species.genus_depth, len(self.new)):
            if (asked := taken & (self._depths == depth)).any():
                colors = draft.given[depth].copy()
                colors[self.leaves[taken]] = self.new[depth, taken]
                layout = build_skeletons(draft.dataset.supported_tree, colors).layout
                ends = [self.own[depth], self.new[depth]]
                crossing |= asked & np.isin(ends, tangled_colors(layout, Reading())).all(axis=0)
        return crossing
