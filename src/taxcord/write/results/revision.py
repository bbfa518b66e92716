"""A revision in words: a sentence for each change, and what is left of the discord."""

from collections.abc import Sequence
from typing import Protocol

from taxcord.model.dataset import Dataset
from taxcord.model.messages import counted
from taxcord.repair.taxa.propose import Proposal


class RankFigures(Protocol):
    @property
    def rank(self) -> str: ...
    @property
    def cut_before(self) -> float: ...
    @property
    def cut_after(self) -> float: ...
    @property
    def optimal(self) -> bool: ...


def describe(proposal: Proposal, dataset: Dataset) -> str:
    words = {"split": _split, "merge": _merge, "move": _move, "relabel": _relabel}
    sentence = words[proposal.action](proposal, dataset)
    if proposal.evidence.tied:
        sentence += " Another repair would cost the same."
    return sentence


def _leaves(count: int) -> str:
    return counted(count, "leaf", "leaves")


def _parent(lineage: Sequence[str]) -> str:
    return next(filter(None, lineage[-2::-1]), "")


def _part(one: Proposal) -> str:
    """Such as `3 of the 40 leaves of Bacillus lie beside Listeria`."""
    count, name = len(one.leaves), one.current_lineage[one.depth]
    verb = "lies" if count == 1 else "lie"
    return f"{count:,} of the {_leaves(one.taxon_size)} of {name} {verb} {_place(one, 'the rest')}"


def _place(one: Proposal, others: str) -> str:
    evidence = one.evidence
    way = f"{counted(evidence.branches, 'branch', 'branches')} from" if evidence.branches else ""
    place = f"{evidence.reason} {one.neighbor}" if one.neighbor else ""
    text = ", ".join(filter(None, [place, way and f"{way} {others}"])) or f"apart from {others}"
    if evidence.support is not None:
        text += f" (support up to {evidence.support:.0%})"
    return text


def _split(one: Proposal, dataset: Dataset) -> str:
    them = "it" if len(one.leaves) == 1 else "them"
    parent = _parent(one.proposed_lineage)
    if one.evidence.reason == "homonym":
        name = one.current_lineage[-1]
        return (
            f"{name} is also the name of a taxon elsewhere. Call that in {parent} {one.proposed}."
        )
    moved = parent and parent != _parent(one.current_lineage)
    return f"{_part(one)}. Call {them} {one.proposed}{f', in {parent}' if moved else ''}."


def _merge(one: Proposal, dataset: Dataset) -> str:
    if not one.whole_taxon:
        return f"{_part(one)}. Put {'it' if len(one.leaves) == 1 else 'them'} in {one.proposed}."
    subject = f"{one.current_lineage[-1]} ({_leaves(len(one.leaves))})"
    finding = {
        "mixed": f"is mixed through {one.proposed}",
        "spelling": f"lies with {one.proposed} and is spelled nearly alike",
    }.get(one.evidence.reason, f"lies inside {one.proposed}, which is no clade without it")
    return f"{subject} {finding}. Merge it into {one.proposed}."


def _move(one: Proposal, dataset: Dataset) -> str:
    subject = f"{one.current_lineage[-1]} ({_leaves(len(one.leaves))})"
    if len(one.leaves) < one.taxon_size:
        subject = f"What is left of {subject}"
    old = _parent(one.current_lineage)
    if not one.whole_taxon:
        name = one.current_lineage[-1]
        return f"What is split off {name} belongs in {one.proposed}, whatever becomes of the rest."
    if one.evidence.reason == "spelling":
        finding = f"{subject} in {old} lies with the taxon of that name in {one.proposed}"
        return f"{finding}. Move it there, which makes them one."
    ranks = dataset.taxonomy.ranks
    lost = [
        ranks[depth].name
        for depth in range(one.depth)
        if one.current_lineage[depth] and not any(one.proposed_lineage[depth:-1])
    ]
    left = one.current_lineage[one.evidence.depth] or old
    advice = f"Move it to {one.proposed}" if one.proposed else "Leave it without a parent"
    if lost and one.proposed:
        advice = f"{'Keep it in' if one.proposed in one.current_lineage else 'Move it to'}"
        advice += f" {one.proposed}, with no {' or '.join(lost)}"
    return f"{subject} lies {_place(one, f'the rest of {left}')}. {advice}."


def _relabel(one: Proposal, dataset: Dataset) -> str:
    leaf, rank = dataset.tree.leaf_names[one.leaves[0]], dataset.taxonomy.ranks[one.depth].name
    current = next(filter(None, one.current_lineage[::-1]), "with no taxon")
    lowest = next(filter(None, one.proposed_lineage[::-1]), "")
    if one.evidence.identical_to:
        finding = f"is all but identical to {one.evidence.identical_to} and likely misidentified"
    else:
        finding = f"lies with {one.proposed}" if one.proposed else f"lies in no named {rank}"
    advice = f"Relabel it as {lowest}" if lowest else "Take its label off"
    return f"{leaf}, labeled {current}, {finding}. {advice}."


def format_outcome(actions: Sequence[str], ranks: Sequence[RankFigures], weighted: bool) -> str:
    """What a person reads after the table."""
    kinds = {"split": "split", "merge": "merge", "move": "move", "relabel": "new label"}
    counts = [counted(actions.count(one), word) for one, word in kinds.items() if one in actions]
    if not counts and not any(rank.cut_before for rank in ranks):
        return "The tree agrees with the taxonomy; there is nothing to revise."
    lines = [f"Proposed {', '.join(counts) or 'no change'}."]
    width = max(len("rank"), *(len(rank.rank) for rank in ranks))
    lines.append(f"{'Weight' if weighted else 'Leaves'} to cut for agreement:")
    lines.append(f"  {'rank':{width}}  {'before':>9}  {'after':>9}")
    for rank in ranks:
        row = f"  {rank.rank:{width}}  {rank.cut_before:>9,.6g}  {rank.cut_after:>9,.6g}"
        lines.append(row + ("" if rank.optimal else "  (not proven)"))
    left = [rank.rank for rank in ranks if rank.cut_after]
    lines.append(
        f"With all changes made, discord is left at {', '.join(left)}."
        if left
        else "With all changes made, no discord is left."
    )
    proven = "These cuts are proven minimal" if all(r.optimal for r in ranks) else "Time ran out"
    return "\n".join([*lines, f"{proven}; the choice of changes is heuristic."])
