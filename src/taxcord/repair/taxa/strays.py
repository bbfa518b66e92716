"""Is this record wrong? The model of `repair.records` answers, as it does for `relabel`."""

from collections import Counter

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

_MANY = 0.25  # of the smaller of two taxa; if so many change between them, the taxa are in question


class Strays:
    def __init__(self, draft: Draft, verdicts: Verdicts | None = None) -> None:
        self._draft, count = draft, len(draft.weights)
        self.verdicts = verdicts or Verdicts({}, np.zeros(count))
        self.dropped: Flags = np.zeros(count, np.bool_)

    def correct(self, split_cost: float) -> None:
        """Take those proposals of `relabel` that change a rank with discord, and settle a matter.

        The others are left to the model of clades: those for many leaves at once, and those that
        would only take a genus from a species that may be named rightly.
        """
        draft, proposals = self._draft, list(self.verdicts.proposals.values())
        if not proposals:
            return
        leaves, genus = np.array(list(self.verdicts.proposals), np.int32), draft.species.genus_depth
        own = draft.given[:, leaves]
        new = self._with_parents(np.array([one.change.colors for one in proposals], np.int32).T)
        depths = np.array([one.change.depth for one in proposals], np.int32)
        causes = np.array([one.evidence.reason for one in proposals])
        together = np.array(_company(proposals))
        is_record = (together == 1) | (together * draft.weights[leaves] <= split_cost)
        is_record |= draft.species.well_sampled[leaves] & (depths < genus)
        is_record &= (causes == "misidentified") | (
            (causes == "displaced")
            & ((new[genus] >= 0) | ~draft.species.may_await_genus(leaves, depths))
        )
        # A misfiled taxon keeps its names, and is taken where it is given a parent right above.
        kept = ((new == own) & (new >= 0) & (np.arange(len(new))[:, None] > depths)).argmax(axis=0)
        is_move = (causes == "misfiled") & (kept > 0) & (kept <= genus)
        is_move &= new[kept - 1, np.arange(len(leaves))] >= 0
        taken = (is_record | is_move) & (new != own)[draft.discordant].any(axis=0)
        taken &= ~draft.vouched_for()[leaves]
        # Where two taxa of one parent would still cross, it is they that are in question.
        for depth in range(genus, len(new)):
            between = taken & (depths == depth) & (new[depth] >= 0)
            if between.any():
                colors = draft.given[depth].copy()
                colors[leaves[taken]] = new[depth, taken]
                layout = build_skeletons(draft.dataset.supported_tree, colors).layout
                pairs = np.isin([own[depth], new[depth]], tangled_colors(layout, Reading()))
                taken &= ~(between & pairs.all(axis=0))
        draft.colors[:, leaves[taken]] = new[:, taken]
        draft.relabeled[leaves[taken & is_record]] = draft.changed[leaves[taken & is_move]] = True

    def _with_parents(self, colors: Ints) -> Ints:
        """By depth and leaf. Where a lineage skips a rank, it takes what its lower taxon has."""
        for depth, given in enumerate(self._draft.given):
            named = where(colors[depth] >= 0)
            samples = numbering(given, len(self._draft.origins[depth]))[colors[depth, named]]
            above = colors[:depth, named]
            colors[:depth, named] = np.where(above < 0, self._draft.given[:depth, samples], above)
        return colors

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


def _company(proposals: list[Proposal]) -> list[int]:
    """For each, how many leaves it is one of: a displaced clade, or many that two taxa trade."""

    def pair(one: Proposal) -> tuple[object, ...]:
        change = one.change
        return tuple(
            sorted(names[: change.depth + 1] for names in (change.current, change.proposed))
        )

    traded = Counter(pair(one) for one in proposals if one.evidence.reason != "misfiled")
    counts = []
    for one in proposals:
        evidence, alike = one.evidence, traded[pair(one)]
        smaller = min(evidence.taxon_size, evidence.proposed_size or evidence.taxon_size)
        clade = evidence.group_size if evidence.reason == "displaced" else 1
        counts.append(max(clade, alike) if alike >= _MANY * smaller else clade)
    return counts
