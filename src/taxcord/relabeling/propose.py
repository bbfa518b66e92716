"""Suspect labels, each with the lineage that the tree proposes in its place."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.relabeling import evidence
from taxcord.relabeling.fitting import fit_model
from taxcord.relabeling.lineages import infer_lineages
from taxcord.relabeling.surroundings import LabeledTree, Surroundings

LIKELY = 0.5  # more probably wrong than right
_NEGLIGIBLE = 0.01  # below this a leaf is listed only if it is cut


@dataclass(frozen=True)
class Proposal:
    """`taxcord.Suspect` describes the fields."""

    rank: str
    current: str
    proposed: str
    confidence: float
    kind: str
    group_size: int
    status: str
    convex: bool
    current_distance: float | None
    proposed_distance: float | None
    current_size: int
    proposed_size: int
    current_lineage: tuple[str, ...]
    proposed_lineage: tuple[str, ...]
    proposal_support: float | None
    colors: tuple[int, ...]  # of the proposed lineage


@dataclass(frozen=True, eq=False)
class _Findings:
    """By listed leaf."""

    leaves: Ints
    suspect: Flags  # if not, its label only ends early
    depths: Ints  # the rank to report
    confidence: Floats
    colors: Ints  # by rank and leaf
    support: Floats
    group_sizes: Ints
    sound: Flags  # by rank, for all leaves of the tree: the label is probably right so far


def propose(
    discord: Discord, min_confidence: float = LIKELY, *, unlabeled: bool = False
) -> dict[int, Proposal]:
    """By leaf. With `unlabeled`, lineages that are missing or end early are also filled in."""
    if not discord.ranks:
        return {}
    findings = _find(discord, min_confidence, unlabeled)
    if not len(findings.leaves):
        return {}
    progress("gathering evidence")
    ranks = discord.dataset.taxonomy.ranks
    solved = {ranks.index(one.rank): one for one in discord.ranks}
    convex = np.ones(len(findings.leaves), np.bool_)
    for depth, one in solved.items():
        rows = where(findings.suspect | (one.rank.colors[findings.leaves] == UNCOLORED))
        wanted = findings.colors[depth, rows]
        convex[rows] &= evidence.stays_convex(one, one.rank.colors, findings.leaves[rows], wanted)
    return {
        leaf: proposal
        for depth, one in solved.items()
        for leaf, proposal in _describe(discord.dataset, one, depth, findings, convex)
    }


def _find(discord: Discord, min_confidence: float, unlabeled: bool) -> _Findings:
    tree, ranks = discord.dataset.supported_tree, discord.dataset.taxonomy.ranks
    chosen = np.array([any(rank is one.rank for one in discord.ranks) for rank in ranks])
    cuts, forced = _cut_and_forced(discord)
    cut = np.logical_or.reduce(cuts)
    labeled_tree = LabeledTree(tree, discord.dataset.taxonomy, forced)
    fit = fit_model(labeled_tree, cut)
    wrong = np.cumsum(fit.wrong, axis=0)
    confidence = wrong[where(chosen)[-1]]
    lengths = np.array([level.taxa >= 0 for level in labeled_tree.levels]).sum(
        axis=0, dtype=np.int32
    )
    trusted = (lengths > 0) & (wrong[-1] < LIKELY)
    suspect = (confidence >= min_confidence) & (cut | (confidence >= _NEGLIGIBLE))
    listed = suspect | (unlabeled & (lengths < len(ranks)) & (wrong[-1] < LIKELY))
    leaves = where(listed)
    suspect, confidence = suspect[leaves], confidence[leaves]

    progress("proposing lineages")
    blamed = (wrong[:, leaves] >= confidence / 2).argmax(axis=0).astype(np.int32)
    # A leaf that is listed for being cut is shown where it is cut.
    only_cut = where(cut[leaves] & (confidence < LIKELY))
    blamed[only_cut] = cuts[:, leaves[only_cut]].argmax(axis=0)
    firsts = np.where(suspect, blamed, lengths[leaves])
    surroundings = Surroundings(labeled_tree, trusted, labeled_tree.units.among(listed))
    colors, support = infer_lineages(surroundings, fit.coefficients, firsts)
    current = np.array([rank.colors[leaves] for rank in ranks])
    replaced = np.arange(len(ranks))[:, None] >= firsts
    colors = np.where(replaced, colors, current)
    reportable = replaced & chosen[:, None] & (np.where(suspect, current, colors) != UNCOLORED)
    depths = reportable.argmax(axis=0).astype(np.int32)
    labels = current[depths, np.arange(len(leaves))] * len(ranks) + depths
    groups = np.ones(len(leaves), np.int32)
    groups[suspect] = evidence.group_sizes(tree, trusted, leaves[suspect], labels[suspect])
    confidence = np.where(suspect, confidence, support)
    support[~(replaced & (colors != UNCOLORED)).any(axis=0)] = np.nan
    rows = where(reportable.any(axis=0) & (confidence >= min_confidence))
    return _Findings(
        leaves[rows],
        suspect[rows],
        depths[rows],
        confidence[rows],
        colors[:, rows],
        support[rows],
        groups[rows],
        wrong < LIKELY,
    )


def _cut_and_forced(discord: Discord) -> tuple[Flags, Flags]:
    """Both by rank and leaf."""
    ranks = discord.dataset.taxonomy.ranks
    cut, forced = np.zeros((2, len(ranks), len(discord.dataset.tree.leaves)), np.bool_)
    for one in discord.ranks:
        depth = ranks.index(one.rank)
        cut[depth] = one.subcoloring.cut
        if ties := one.subcoloring.ties:
            forced[depth] = ties.forced
    return cut, forced


def _describe(
    dataset: Dataset, solved: RankDiscord, depth: int, findings: _Findings, convex: Flags
) -> Iterator[tuple[int, Proposal]]:
    """The proposals that are reported at one rank."""
    rows = where(findings.depths == depth)
    if not len(rows):
        return
    rank, leaves = solved.rank, findings.leaves[rows]
    old, new = rank.colors[leaves], findings.colors[depth, rows]
    to_old, to_new = evidence.distances(
        dataset.tree, rank.colors, findings.sound[depth], leaves, new
    )
    sizes, ranks = np.append(rank.sizes(), 0), dataset.taxonomy.ranks
    currents = _lineages(ranks, [one.colors[leaves] for one in ranks])
    proposals = _lineages(ranks, findings.colors[:, rows])
    for place, (row, leaf) in enumerate(zip(rows.tolist(), leaves.tolist(), strict=True)):
        current_lineage, proposed_lineage = currents[place], proposals[place]
        group_size = int(findings.group_sizes[row])
        kind = "clade" if group_size > 1 else "stray"
        proposal = Proposal(
            rank=rank.name,
            current=current_lineage[depth],
            proposed=proposed_lineage[depth],
            confidence=round(float(findings.confidence[row]), 4),
            kind=kind if findings.suspect[row] else "unlabeled",
            group_size=group_size,
            status=evidence.cut_status(solved.subcoloring, leaf),
            convex=bool(convex[row]),
            current_distance=_rounded(to_old[place], 5),
            proposed_distance=_rounded(to_new[place], 5),
            current_size=int(sizes[old[place]]),
            proposed_size=int(sizes[new[place]]),
            current_lineage=current_lineage,
            proposed_lineage=proposed_lineage,
            proposal_support=_rounded(findings.support[row], 4),
            colors=tuple(findings.colors[:, row].tolist()),
        )
        yield leaf, proposal


def _rounded(value: float, digits: int) -> float | None:
    return None if math.isnan(value) else float(f"{value:.{digits}g}")


def _lineages(ranks: tuple[Rank, ...], colors: Iterable[Ints]) -> list[tuple[str, ...]]:
    """The names for colors that go by rank and leaf."""
    columns = []
    for rank, row in zip(ranks, colors, strict=True):
        names = np.full(len(row), "", object)
        names[row != UNCOLORED] = rank.taxon_names.take(row[row != UNCOLORED]).tolist()
        columns.append(names.tolist())
    return list(zip(*columns, strict=True))
