"""How many replicates show each proposal.

A tree shows a proposal if the change brings the taxa that it touches nearer to being clades: they
then take fewer gains and losses, as `coloring/standing.py` counts them. The other proposals are
made meanwhile, or two leaves that stray together would each hide the other. Proposals that touch
different taxa cannot affect each other's counts, so one pass over a tree tries a round of them.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from taxcord.coloring.standing import find_standings
from taxcord.concordance.replicates import Replicate, share_of
from taxcord.model.arrays import Flags, Ints, look_up
from taxcord.model.messages import counted, note, progress
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.repair.apply import apply_changes
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Proposal


def weigh_proposals(
    catalog: Catalog,
    proposals: Sequence[Proposal],
    replicates: Iterable[Replicate],
    *,
    rooted: bool,
    least_made: float = 0,
) -> list[Proposal]:
    """Each with its share, and less confidence if that is under a half.

    One that the main tree does not show rests on lengths or names, and gets no share. Only those
    with a confidence of `least_made` are made while the others are tried.
    """
    trials = _Trials(catalog, proposals, rooted, least_made)
    main = catalog.dataset.supported_tree
    _, applies = trials.run(Replicate(main.parent, np.arange(len(main.leaves), dtype=np.int32)))
    shown, able = np.zeros((2, len(proposals)), np.int32)
    for number, replicate in enumerate(replicates if applies.any() else (), 1):
        progress(f"trying the proposals on replicate {number:,}")
        can_tell, shows = trials.run(replicate)
        able += applies & can_tell
        shown += applies & can_tell & shows
    if few := int(np.count_nonzero(2 * shown < able)):
        shown_by = counted(few, "proposal is", "proposals are")
        note(f"{shown_by} shown by under half of the replicates, which lowers the confidence")
    if untold := int(np.count_nonzero(able == 0)):
        note(
            f"no share of replicates for {counted(untold, 'proposal')}: the evidence is not in the"
            " branching, or no replicate has the leaves"
        )
    return list(map(_weighed, proposals, shown.tolist(), able.tolist()))


def _weighed(proposal: Proposal, shown: int, able: int) -> Proposal:
    """Half a tree is added to each side, so that a few replicates cannot take all confidence."""
    if not able:
        return proposal
    factor = min(1, 2 * (shown + 0.5) / (able + 1))
    confidence = proposal.confidence if factor == 1 else round(proposal.confidence * factor, 4)
    evidence = replace(proposal.evidence, replicates=share_of(shown, able))
    return replace(proposal, evidence=evidence, confidence=confidence)


@dataclass(eq=False)
class _Round:
    leaves: list[int] = field(default_factory=list)
    colors: list[int] = field(default_factory=list)  # that those leaves get in this round
    owners: dict[int, int] = field(default_factory=dict)  # by taxon touched, the proposal


@dataclass(frozen=True, eq=False)
class _RankTrials:
    """Leaves that have no name on one side of a change get the last color, which is no taxon."""

    base: Rank
    rounds: list[_Round]


class _Trials:
    def __init__(
        self, catalog: Catalog, proposals: Sequence[Proposal], rooted: bool, least_made: float
    ) -> None:
        self._rooted, self._leaf_count = rooted, len(catalog.leaf_rows)
        self._is_made = np.array([one.confidence >= least_made for one in proposals], np.bool_)
        # A leaf that had no name broke no taxon, so it is enough that it breaks none with one.
        self._least_gain = np.array([one.evidence.kind != "unlabeled" for one in proposals], int)
        curated = apply_changes(catalog, (one.change for one in proposals))
        pairs = zip(curated.before.ranks, curated.without_dropped_labels().ranks, strict=True)
        self._ranks = [
            self._plan(proposals, depth, old.colors[catalog.leaf_rows], new, catalog.leaf_rows)
            for depth, (old, new) in enumerate(pairs)
        ]

    def run(self, replicate: Replicate) -> tuple[Flags, Flags]:
        """By proposal: whether the tree has the leaves to tell, and whether it shows it."""
        tree, has = replicate.tree(), replicate.has(self._leaf_count)
        savings = np.zeros(len(self._is_made), np.int64)
        can_tell = np.ones(len(self._is_made), np.bool_)
        for rank in self._ranks:
            for owners, saved, is_lacking in self._try(rank, tree, replicate.leaves, has):
                np.add.at(savings, owners, saved)
                can_tell[owners[is_lacking]] = False
        return can_tell, np.where(self._is_made, savings, -savings) >= self._least_gain

    def _plan(
        self, proposals: Sequence[Proposal], depth: int, before: Ints, new: Rank, rows: Ints
    ) -> _RankTrials:
        nameless, after = len(new.taxon_names), new.colors[rows]
        differs = before != after
        before, after = (np.where(differs & (own < 0), nameless, own) for own in (before, after))
        base, rounds = after.astype(np.int32), list[_Round]()
        for number, one in enumerate(proposals):
            leaves = one.leaves[differs[one.leaves]]
            if not (len(leaves) and _renames(one.change, depth)):
                continue
            taxa = {*before[leaves].tolist(), *after[leaves].tolist()} - {nameless}
            if not self._is_made[number]:
                base[leaves] = before[leaves]
            free = next((own for own in rounds if own.owners.keys().isdisjoint(taxa)), None)
            if free is None:
                rounds.append(free := _Round())
            free.leaves += leaves.tolist()
            free.colors += (before if self._is_made[number] else after)[leaves].tolist()
            free.owners |= dict.fromkeys(taxa, number)
        return _RankTrials(Rank(new.name, base, Texts.blank(nameless + 1)), rounds)

    def _try(
        self, rank: _RankTrials, tree: Tree, leaves: Ints, has: Flags
    ) -> Iterator[tuple[Ints, Ints, Flags]]:
        """For each taxon touched: the proposal, the changes that the base saves, and whether the
        tree lacks all its leaves that go or come, or all those that stay."""

        def extra_changes(colors: Ints) -> Ints:
            own = replace(rank.base, colors=look_up(colors, leaves))
            if own.colors.max() < 0:
                return own.sizes()
            standings = find_standings(tree, own)
            return (standings if self._rooted else standings.without_root()).extra_changes()

        def are_lacking(colors: Ints, is_there: Flags) -> Flags:
            listed, there = (replace(rank.base, colors=own) for own in (colors, colors[is_there]))
            lacking: Flags = (listed.sizes() > 0) & (there.sizes() == 0)
            return lacking

        base = rank.base.colors
        as_is = extra_changes(base) if rank.rounds else base
        for one in rank.rounds:
            tried, staying, moving = base.copy(), base.copy(), np.array(one.leaves, np.int32)
            tried[moving], staying[moving] = one.colors, -1
            lacking = are_lacking(staying, has)
            for colors in (base, tried):
                lacking |= are_lacking(colors[moving], has[moving])
            taxa, owners = np.array(list(one.owners.items()), np.int32).T
            yield owners, (extra_changes(tried) - as_is)[taxa], lacking[taxa]


def _renames(change: Change, depth: int) -> bool:
    """Its leaves may get other names at further ranks, but from other changes."""
    if change.action == "drop":
        return True
    is_own_rank = depth == change.depth and change.action == "merge"  # perhaps of homonyms
    return is_own_rank or change.current[depth : depth + 1] != change.proposed[depth : depth + 1]
