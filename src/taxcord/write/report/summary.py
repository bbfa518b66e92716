"""The report's opening: the result by rank, in plain words."""

from dataclasses import dataclass

import numpy as np

from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.messages import counted
from taxcord.write.scene.words import visible


@dataclass(frozen=True)
class RankLine:
    name: str
    taxa: int
    labeled: int
    cut: int
    forced: int | None  # None where ties were not sought
    cut_taxa: int
    optimal: bool
    doubts: str


@dataclass(frozen=True)
class Summary:
    name: str
    headline: str
    explanation: str
    method: str
    lines: list[RankLine]
    largest_share: float  # of labeled leaves cut at one rank


def summarize(discord: Discord) -> Summary:
    lines = [_rank_line(solved, discord.dataset.weights is not None) for solved in discord.ranks]
    return Summary(
        visible(discord.dataset.name),
        _headline(discord, lines),
        _explanation(lines),
        _method(discord),
        lines,
        max(line.cut / max(line.labeled, 1) for line in lines),
    )


def _rank_line(solved: RankDiscord, weighted: bool) -> RankLine:
    sizes, ties = solved.rank.sizes(), solved.subcoloring.ties
    cut = int(solved.subcoloring.cut.sum())
    return RankLine(
        solved.rank.name,
        int(np.count_nonzero(sizes)),
        int(sizes.sum()),
        cut,
        None if ties is None else int(ties.forced.sum()),
        len(np.unique(solved.rank.colors[solved.subcoloring.cut])),
        solved.subcoloring.optimal,
        _doubts(solved, cut, weighted),
    )


def _doubts(solved: RankDiscord, cut: int, weighted: bool) -> str:
    """What a time limit left open."""
    answer = solved.subcoloring
    if not answer.optimal:
        gap = answer.upper_bound - answer.kept
        if weighted:
            return f"not proven: a cut lighter by up to {gap:g} may exist"
        return f"not proven: the smallest cut has at least {cut - int(gap):,}"
    undecided = 0 if answer.ties is None else int(answer.ties.undecided.sum())
    return f"ties undecided for {counted(undecided, 'leaf', 'leaves')}" if undecided else ""


def _headline(discord: Discord, lines: list[RankLine]) -> str:
    cut = np.logical_or.reduce([solved.subcoloring.cut for solved in discord.ranks])
    leaves, count = counted(len(cut), "leaf", "leaves"), int(cut.sum())
    ranks = [line for line in lines if line.cut] or lines
    if len(ranks) == 1:
        place = f"at rank {ranks[0].name}"
    elif len(ranks) == len(lines):
        place = f"at {'both' if len(lines) == 2 else f'all {len(lines)}'} ranks"
    else:
        place = f"at {len(ranks)} of {len(lines)} ranks"
    if not count:
        return f"The tree of {leaves} agrees with the taxonomy {place}"
    proven = all(line.optimal for line in lines)
    if len(ranks) > 1 or not proven:
        cuts = f"{count:,} of {leaves} to cut{'' if proven else ', though fewer may do'}"
        return f"Tree and taxonomy disagree {place}: {cuts}"
    return f"{count:,} of {leaves} disagree{'s' if count == 1 else ''} with the taxonomy {place}"


def _explanation(lines: list[RankLine]) -> str:
    agreement = "A rank agrees with the tree when each taxon has a part of the tree to itself."
    if not any(line.cut for line in lines):
        return agreement
    ties = " A forced leaf is in every smallest cut; for a tied one, others could go instead."
    return (
        f"{agreement} Where it does not, the leaves to cut are those whose labels stand in the way."
        " They may be mislabeled or misplaced, or their taxon may not be a natural group."
        f"{'' if lines[0].forced is None else ties}"
    )


def _method(discord: Discord) -> str:
    reading = discord.settings.reading
    parts = [
        "Strong convexity, which depends on the root"
        if reading.strong
        else "Convexity, which does not depend on the root",
        f"{'hard' if reading.hard else 'soft'} polytomies",
    ]
    if len(discord.dataset.supported_tree) < len(discord.dataset.tree):
        parts.append("weakly supported branches collapsed")
    if discord.dataset.weights is not None:
        parts.append("cuts are the smallest by weight")
    return "; ".join(parts) + "."
