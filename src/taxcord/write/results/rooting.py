"""What rooting found, as lines for people."""

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.messages import counted, examples
from taxcord.rooting.auto.odds import CREDIBLE_SHARE, WORTH_NAMING, Odds
from taxcord.rooting.find import Rooting
from taxcord.rooting.guided.split import Guide
from taxcord.rooting.sides import Side

_MOST_SIDES = 4
_MOST_RUNNERS_UP = 3
_MOST_NAMES = 3  # of a side, so that both fit on a line


def describe_rooting(rooting: Rooting) -> list[str]:
    if isinstance(rooting.method, Guide):
        return _describe_guided(rooting, rooting.method)
    if rooting.choice.odds:
        return _describe_odds(rooting, rooting.choice.odds)
    return _describe_arrows(rooting) if rooting.rank else []


def doubts_of(rooting: Rooting) -> list[str]:
    """What deserves a warning."""
    guide, set_aside = rooting.method, rooting.choice.set_aside
    if isinstance(guide, Guide):
        if all(
            2 * np.sum(set_aside & group) < group.sum() for group in (guide.first, guide.second)
        ):
            return []
        return [f"the root fits {guide.title} poorly: half or more of one side was set aside"]
    if rooting.rank:
        return []
    criterion = _criterion(rooting)
    if guide == "auto":
        criterion = "branch lengths" if rooting.evidence.edges.has_lengths else "the tree's shape"
    cause = "no rank has two taxa, so the taxonomy cannot place the root"
    if not rooting.evidence.dataset.taxonomy.ranks:
        cause = "there is no taxonomy"
    return [f"{cause}; rooted by {criterion} alone"]


def _describe_odds(rooting: Rooting, odds: Odds) -> list[str]:
    lines, ranks = [], rooting.evidence.ranks
    if ranks:
        taxa = ranks[0].name + (f" to {ranks[-1].name}" if len(ranks) > 1 else "")
        lengths = " and branch lengths" if rooting.evidence.edges.has_lengths else ""
        lines.append(f"rooted by taxonomy ({taxa}){lengths}")
        lines += _set_aside(rooting, "in conflict")
    rows = [("root", odds.probability, rooting.choice.edge)]
    for edge, probability in zip(
        odds.runners_up[:_MOST_RUNNERS_UP], odds.probabilities, strict=False
    ):
        if probability >= WORTH_NAMING or len(rows) == 1:
            rows.append(("runner-up", probability, edge))
    for title, probability, edge in rows:
        lines.append(f"{title:9} {_percent(probability):>4}  {_both(rooting.sides_of(edge))}")
    if rooting.at_node:
        lines.append("the root is the node at one end of that edge; all edges there count as one")
    if odds.probability < CREDIBLE_SHARE:
        lines.append(
            f"the root is uncertain: it takes {odds.credible_edges:,} edges"
            f" to hold {CREDIBLE_SHARE:.0%} of the probability"
        )
    return lines


def _describe_guided(rooting: Rooting, guide: Guide) -> list[str]:
    choice = rooting.choice
    assert choice.first_side is not None
    if guide.method == "outgroup":
        kept = [_of(group, choice.set_aside) for group in (guide.first, guide.second)]
        lines = [f"rooted between {guide.title} ({kept[0]}) and the ingroup ({kept[1]})"]
    else:
        agreeing = _of(guide.first | guide.second, choice.set_aside)
        by_taxa = f" ({guide.by_taxa:,} matched by taxon)" if guide.by_taxa else ""
        lines = [f"rooted like {guide.title}: {agreeing} are on the same side as there{by_taxa}"]
    lines += _set_aside(rooting, "on the wrong side")
    if silent := int(np.count_nonzero(~guide.first & ~guide.second)):
        why = "may or may not belong to it" if guide.method == "outgroup" else "it does not place"
        lines.append(f"left out {counted(silent, 'leaf', 'leaves')} that {why}")
    lines.append(f"root: {_both(rooting.namer.both(choice.first_side))}")
    if choice.candidate_edges > 1:
        lines.append(f"{choice.candidate_edges:,} edges fit equally well; the likeliest was taken")
    elif not choice.candidate_edges:
        lines.append("the two sides meet in a polytomy, which is now the root")
    return lines


def _describe_arrows(rooting: Rooting) -> list[str]:
    assert rooting.rank is not None
    rank, places, sides = rooting.rank.name, rooting.evidence.places, rooting.taxa_by_side
    voters = rooting.voters
    lines = [f"rooted by {rank}, using {np.count_nonzero(voters):,} of {len(voters):,} leaves"]
    lines += _set_aside(rooting, "in conflict")
    if unlabeled := int(np.count_nonzero(rooting.rank.colors < 0)):
        lines.append(f"left out {counted(unlabeled, 'leaf', 'leaves')} with no {rank}")
    for number, taxa in enumerate(sides[:_MOST_SIDES], 1):
        lines.append(f"side {number}: {examples(taxa, len(taxa))}")
    if len(sides) > _MOST_SIDES:
        lines.append(f"and {counted(len(sides) - _MOST_SIDES, 'more side')}")
    roots = counted(len(places.roots), "taxonomic root")
    if places.edge_count > 1:
        choice = f"{places.edge_count:,} edges qualify, so {_criterion(rooting)} decided"
    elif places.edge_count == 1:
        choice = "only one edge qualifies"
    else:
        choice = "the taxa meet in a polytomy, which is now the root"
    return [*lines, f"{roots}; {choice}"]


def _set_aside(rooting: Rooting, why: str) -> list[str]:
    leaves = where(rooting.choice.set_aside)
    if not len(leaves):
        return []
    shown = examples(rooting.source.leaf_names.take(leaves), len(leaves))
    return [f"set aside {counted(len(leaves), 'leaf', 'leaves')} {why}: {shown}"]


def _both(sides: tuple[Side, Side]) -> str:
    return " | ".join(
        f"{examples(side.names, side.name_count, _MOST_NAMES)}"
        f" ({counted(side.leaves, 'leaf', 'leaves')})"
        for side in sides
    )


def _of(group: Flags, set_aside: Flags) -> str:
    part, whole = int(np.sum(group & ~set_aside)), int(group.sum())
    return f"{part:,} of {counted(whole, 'leaf', 'leaves')}"


def _percent(probability: float) -> str:
    return ">99%" if probability > 0.99 else "<1%" if probability < 0.01 else f"{probability:.0%}"


def _criterion(rooting: Rooting) -> str:
    measure = "distance" if rooting.source.has_lengths else "branch count"
    return f"the least variance of root-to-tip {measure}"
