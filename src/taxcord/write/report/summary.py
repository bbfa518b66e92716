"""The report's opening: the result by rank, in plain words."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from taxcord.cut.outlook import Outlook
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.messages import counted
from taxcord.write.scene.words import visible


@dataclass(frozen=True)
class RankLine:
    name: str
    taxa: int
    labeled: int
    cut: int
    cut_tied: int
    cut_taxa: int
    splits: int  # with --split-cost
    outlook: Outlook | None
    optimal: bool
    certainty: str

    @property
    def disagrees(self) -> bool:
        return bool(self.cut or self.splits)


@dataclass(frozen=True)
class Summary:
    name: str
    headline: str
    explanation: str
    method: str
    lines: list[RankLine]
    largest_share: float  # of labeled leaves cut at one rank
    mostly_splits: bool  # the discord is a matter of taxa more than of single leaves


def summarize(discord: Discord, outlooks: Mapping[str, Outlook]) -> Summary:
    weighted = discord.dataset.weights is not None
    lines = [_rank_line(one, outlooks.get(one.rank.name), weighted) for one in discord.ranks]
    headline, explanation = _verdict(discord, lines), _explanation(discord, lines)
    if lead := _lead_with_splits(lines):
        headline, explanation = lead, f"{headline}. {explanation}"
    return Summary(
        visible(discord.dataset.name),
        headline,
        explanation,
        _method(discord),
        lines,
        max(line.cut / max(line.labeled, 1) for line in lines),
        bool(lead) or any(line.splits for line in lines),
    )


def _rank_line(solved: RankDiscord, outlook: Outlook | None, weighted: bool) -> RankLine:
    sizes, answer = solved.rank.sizes(), solved.subcoloring
    return RankLine(
        visible(solved.rank.name),
        int(np.count_nonzero(sizes)),
        int(sizes.sum()),
        int(answer.cut.sum()),
        0 if answer.ties is None else int((answer.ties.tied & answer.cut).sum()),
        len(np.unique(solved.rank.colors[answer.cut])),
        answer.parts.further if answer.parts else 0,
        outlook,
        answer.optimal,
        _certainty(solved, weighted),
    )


def _certainty(solved: RankDiscord, weighted: bool) -> str:
    """Tied leaves are counted as in the terminal: with those that this cut keeps."""
    answer, ties = solved.subcoloring, solved.subcoloring.ties
    if not answer.optimal:
        gap = answer.upper_bound - answer.kept
        if answer.parts:
            return f"not proven: the least cost may be up to {gap:g} lower"
        if weighted:
            return f"not proven: a cut lighter by up to {gap:g} may exist"
        return f"not proven: the smallest cut has at least {int(answer.cut.sum()) - int(gap):,}"
    proven = "proven cheapest" if answer.parts else "proven smallest"
    if ties is None:
        return proven
    if undecided := int(ties.undecided.sum()):
        return f"{proven}; ties undecided for {counted(undecided, 'leaf', 'leaves')}"
    if not ties.tied.any():
        return proven if answer.parts else f"{proven}; no other cut is as small"
    forced, tied, cut = ties.forced.sum(), ties.tied.sum(), (ties.tied & answer.cut).sum()
    return f"{proven}; {forced:,} forced, and {cut:,} of {tied:,} tied"


def _lead_with_splits(lines: list[RankLine]) -> str:
    """A headline, if splits would spare most of what all ranks cut. It cites the best rank."""
    spared = [(line.cut - line.outlook.cut, line) for line in lines if line.outlook]
    if 2 * sum(count for count, _ in spared) <= sum(line.cut for line in lines):
        return ""
    count, line = max(spared, key=lambda pair: pair[0])
    assert line.outlook is not None
    splits = counted(line.outlook.splits, "split of a taxon", "splits of taxa")
    share = "all" if count == line.cut else f"{count:,} of the"
    return (
        f"Most of the discord is whole clades: {splits}"
        f" would spare {share} {line.cut:,} leaves cut at rank {line.name}"
    )


def _verdict(discord: Discord, lines: list[RankLine]) -> str:
    cut = np.logical_or.reduce([solved.subcoloring.cut for solved in discord.ranks])
    leaves, count = counted(len(cut), "leaf", "leaves"), int(cut.sum())
    ranks = [line for line in lines if line.disagrees] or lines
    if len(ranks) == 1:
        place = f"at rank {ranks[0].name}"
    elif len(ranks) == len(lines):
        place = f"at {'both' if len(lines) == 2 else f'all {len(lines)}'} ranks"
    else:
        place = f"at {len(ranks)} of {len(lines)} ranks"
    splits, proven = sum(line.splits for line in lines), all(line.optimal for line in lines)
    if not count and not splits:
        return f"The tree of {leaves} agrees with the taxonomy {place}"
    if len(ranks) == 1 and proven and not splits:
        return (
            f"{count:,} of {leaves} disagree{'s' if count == 1 else ''} with the taxonomy {place}"
        )
    repair = f"{count:,} of {leaves} {'is' if count == 1 else 'are'} cut"
    if len(ranks) > 1:
        repair += " at one rank or more"
    if splits:
        made = counted(splits, "split") + (" in all" if len(ranks) > 1 else "")
        repair = f"with {made}, {repair if count else 'no leaf is cut'}"
    return (
        f"Tree and taxonomy disagree {place}: {repair}{'' if proven else ', though fewer may do'}"
    )


def _explanation(discord: Discord, lines: list[RankLine]) -> str:
    goal = "is a clade" if discord.settings.reading.strong else "has a part of the tree to itself"
    text = f"A rank agrees with the tree when each taxon {goal}."
    if cost := discord.settings.split_cost:
        text += f" Here a taxon may split, and each further part costs as much as {cost:g} leaves."
    if any(line.cut for line in lines):
        text += (
            " The leaves to cut are those whose labels stand in the way, and each rank has its own."
            " They may be mislabeled or misplaced, or their taxon may not be a natural group."
        )
        if discord.settings.ties:
            text += " A forced leaf is in every smallest cut, and a tied one only in some."
    return text


def _method(discord: Discord) -> str:
    reading = discord.settings.reading
    parts = [
        "Every taxon is to be monophyletic (strong convexity), which depends on the root"
        if reading.strong
        else "Convexity, which does not depend on the root",
        f"{'hard' if reading.hard else 'soft'} polytomies",
    ]
    if len(discord.dataset.supported_tree) < len(discord.dataset.tree):
        parts.append("weakly supported branches collapsed")
    if discord.dataset.weights is not None:
        parts.append("cuts are the smallest by weight")
    if discord.dataset.protected is not None:
        count = counted(int(discord.dataset.protected.sum()), "leaf", "leaves")
        parts.append(f"{count} protected from being cut or changed")
    return "; ".join(parts) + "."
