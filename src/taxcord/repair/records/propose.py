"""Suspect labels, each with the lineage that the tree proposes in its place."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.threads import map_on_threads, side_by_side
from taxcord.repair.change import Change, Evidence, Proposal
from taxcord.repair.records import evidence, misfiled
from taxcord.repair.records.confidence import blamed_depths, temper, with_support
from taxcord.repair.records.fitting import LIKELY, NEGLIGIBLE, fit_model
from taxcord.repair.records.lineages import infer_lineages
from taxcord.repair.records.memory import affordable_threads, release_freed
from taxcord.repair.records.surroundings import LabeledTree, Surroundings

__all__ = ["LIKELY", "Verdicts", "propose"]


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
    keeps_names: Flags  # of a lower taxon, which holds together
    identical: Ints  # a trusted leaf of another taxon within `identity_limit`, or -1
    identity_limit: float
    sound: Flags  # by rank, for all leaves of the tree: the label is probably right so far
    doubts: Floats  # for all leaves of the tree: the confidence that the label is wrong


@dataclass(frozen=True, eq=False)
class Verdicts:
    proposals: dict[int, Proposal]  # by leaf
    confidence: Floats  # that its label is wrong, for every leaf


def propose(
    discord: Discord, min_confidence: float = LIKELY, *, unlabeled: bool = False
) -> Verdicts:
    """With `unlabeled`, lineages that are missing or end early are also filled in."""
    if not discord.ranks:
        return Verdicts({}, np.zeros(len(discord.dataset.tree.leaves)))
    dataset = discord.dataset
    threads = affordable_threads(dataset.threads, len(dataset.tree.leaves))
    findings = _find(discord, min_confidence, unlabeled, threads)
    if not len(findings.leaves):
        return Verdicts({}, findings.doubts)

    def measure(solved: RankDiscord) -> tuple[Flags, Floats]:
        progress(f"gathering evidence ({solved.rank.name})")
        return _measure(dataset, solved, findings)

    measured = map_on_threads(measure, reversed(discord.ranks), threads)
    convex = np.logical_and.reduce([stays for stays, _ in measured])
    proposals: dict[int, Proposal] = {}
    for solved, (_, distances) in zip(discord.ranks, reversed(measured), strict=True):
        proposals |= _describe(dataset, solved, findings, convex, distances)
    return Verdicts(proposals, findings.doubts)


def _find(discord: Discord, min_confidence: float, unlabeled: bool, threads: int) -> _Findings:
    dataset = discord.dataset
    tree, ranks = dataset.supported_tree, dataset.taxonomy.ranks
    chosen = np.array([any(rank is one.rank for one in discord.ranks) for rank in ranks])
    protected = np.zeros(len(tree.leaves), np.bool_)
    if dataset.protected is not None:
        protected |= dataset.protected
    cuts, forced = (flags & ~protected for flags in _cut_and_forced(discord))
    cut: Flags = np.logical_or.reduce(cuts)
    progress("measuring the tree")
    release_freed(len(cut))
    labeled_tree = LabeledTree(tree, dataset.taxonomy, forced, threads)
    del forced
    fit = fit_model(labeled_tree, cut, protected)
    progress("finding taxa that hold together")
    held = misfiled.find_misfiled(labeled_tree, fit, cuts, protected)
    wrong = fit.wrong  # from here on: at each level or above it
    for depth in range(1, len(wrong)):
        wrong[depth] += wrong[depth - 1]
    chance = wrong[last := int(where(chosen)[-1])]
    doubts = with_support(dataset, wrong, last)
    lengths = np.array([one.taxa >= 0 for one in labeled_tree.levels]).sum(axis=0, dtype=np.int32)
    trusted = (lengths > 0) & (wrong[-1] < LIKELY)
    suspect = (doubts >= min_confidence) & (cut | (doubts >= NEGLIGIBLE))
    unfinished = (lengths < len(ranks)) & (wrong[-1] < LIKELY) & ~protected
    listed = suspect | (unlabeled & unfinished)
    leaves = where(listed)
    suspect, cuts = suspect[leaves], cuts[:, leaves]

    progress("proposing lineages")
    blamed = blamed_depths(wrong[:, leaves], chance[leaves])
    # A leaf that is listed for being cut is shown where it is cut.
    only_cut = where(cut[leaves] & (chance[leaves] < LIKELY))
    blamed[only_cut] = cuts[:, only_cut].argmax(axis=0)
    firsts = np.where(suspect, blamed, lengths[leaves])
    limit, identical = evidence.identity_limit(dataset.tree), np.full(len(leaves), -1, np.int32)
    identical[suspect], surroundings = side_by_side(
        lambda: _identical(dataset, trusted, leaves[suspect], firsts[suspect], limit),
        lambda: Surroundings(labeled_tree, trusted, labeled_tree.units.among(listed)),
        threads,
    )
    unsure, explained = suspect & (identical < 0), chance[cut].mean() if cut.any() else 1
    temper(dataset, doubts, leaves[unsure], firsts[unsure], explained)
    kept = misfiled.first_kept_levels(
        held, labeled_tree.levels, ranks, leaves, firsts, identical >= 0
    )
    colors, support = infer_lineages(surroundings, fit.coefficients, firsts, kept)
    current = np.array([rank.colors[leaves] for rank in ranks])
    levels = np.arange(len(ranks))[:, None]
    replaced = (levels >= firsts) & (levels < kept)
    colors = np.where(replaced, colors, current)
    misfiled.join_namesakes(colors, kept, ranks)
    reportable = replaced & chosen[:, None] & (np.where(suspect, current, colors) != UNCOLORED)
    reportable |= cuts & (levels >= kept)
    depths = reportable.argmax(axis=0).astype(np.int32)
    labels = current[depths, np.arange(len(leaves))] * len(ranks) + depths
    joints, groups = evidence.find_joints(tree, trusted)[leaves], np.ones(len(leaves), np.int32)
    groups[suspect] = evidence.group_sizes(joints[suspect], labels[suspect])
    confidence = np.where(suspect, doubts[leaves], support)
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
        kept[rows] < len(ranks),
        identical[rows],
        limit,
        wrong < LIKELY,
        doubts,
    )


def _identical(dataset: Dataset, trusted: Flags, leaves: Ints, depths: Ints, limit: float) -> Ints:
    """For each leaf, an all but identical trusted one with another taxon at its depth, or -1."""
    identical, counted = np.full(len(leaves), -1, np.int32), None
    for depth in np.unique(depths).tolist() if limit >= 0 else ():
        colors, rows = dataset.taxonomy.ranks[depth].colors, where(depths == depth)
        named = trusted & (colors != UNCOLORED)
        if counted is None or not np.array_equal(named, counted):
            counted, nearest = named, evidence.identical_leaves(dataset.tree, named, limit)
        found = nearest[leaves[rows]]
        identical[rows] = np.where(colors[found] != colors[leaves[rows]], found, -1)
    return identical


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


def _measure(dataset: Dataset, solved: RankDiscord, findings: _Findings) -> tuple[Flags, Floats]:
    """Whether each proposal is convex at one rank, and the distances of those reported there."""
    depth, colors = dataset.taxonomy.ranks.index(solved.rank), solved.rank.colors
    leaves, wanted = findings.leaves, findings.colors[depth]
    convex = np.ones(len(leaves), np.bool_)
    rows = where(findings.suspect | (colors[leaves] == UNCOLORED))
    convex[rows] = evidence.stays_convex(solved, colors, leaves[rows], wanted[rows])
    if not len(rows := where(findings.depths == depth)):
        return convex, np.empty((2, 0))
    sound = findings.sound[depth]
    return convex, evidence.distances(dataset.tree, colors, sound, leaves[rows], wanted[rows])


def _describe(
    dataset: Dataset, solved: RankDiscord, findings: _Findings, convex: Flags, distances: Floats
) -> dict[int, Proposal]:
    """The proposals that are reported at one rank."""
    depth = dataset.taxonomy.ranks.index(solved.rank)
    rows = where(findings.depths == depth)
    rank, leaves = solved.rank, findings.leaves[rows]
    old, new = rank.colors[leaves], findings.colors[depth, rows]
    to_old, to_new = distances
    sizes, ranks = np.append(rank.sizes(), [0]), dataset.taxonomy.ranks
    # If the rest of its taxon lies here too, the marker just cannot tell the two taxa apart.
    foreign = (to_old > findings.identity_limit) | (sizes[old] == 1)
    identical = np.where(foreign, findings.identical[rows], -1).tolist()
    currents = _lineages(ranks, [one.colors[leaves] for one in ranks])
    proposals = _lineages(ranks, findings.colors[:, rows])
    described, names = {}, dataset.tree.leaf_names
    for place, (row, leaf) in enumerate(zip(rows.tolist(), leaves.tolist(), strict=True)):
        group_size = int(findings.group_sizes[row])
        cause = "misfiled" if findings.keeps_names[row] else "displaced"
        cause = "misidentified" if identical[place] >= 0 else cause
        status = evidence.cut_status(solved.subcoloring, leaf)
        change = Change(
            "relabel",
            depth,
            currents[place],
            proposals[place],
            (names[leaf],),
            colors=tuple(findings.colors[:, row].tolist()),
        )
        figures = Evidence(
            reason=cause if findings.suspect[row] else "",
            neighbor=names[identical[place]] if identical[place] >= 0 else "",
            tied=status == "tied",
            taxon_size=int(sizes[old[place]]),
            kind=("clade" if group_size > 1 else "stray") if findings.suspect[row] else "unlabeled",
            group_size=group_size,
            status=status,
            convex=bool(convex[row]),
            current_distance=_rounded(to_old[place], 5),
            proposed_distance=_rounded(to_new[place], 5),
            proposed_size=int(sizes[new[place]]),
            proposal_support=_rounded(findings.support[row], 4),
        )
        confidence = round(float(findings.confidence[row]), 4)
        described[leaf] = Proposal(change, leaves[place : place + 1], figures, confidence)
    return described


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
