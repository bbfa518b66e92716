"""A revision in words: a sentence for each change, and what is left of the discord."""

from collections.abc import Sequence
from typing import Protocol

from taxcord.model.dataset import Dataset
from taxcord.model.messages import counted
from taxcord.repair.change import Proposal, lowest_name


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
    words = {"split": _split, "merge": _merge, "move": _move, "relabel": _relabel, "drop": _drop}
    sentence = words[proposal.change.action](proposal, dataset) + _followers(proposal)
    if proposal.evidence.tied:
        sentence += " Another repair would cost the same."
    return sentence


def _leaves(count: int) -> str:
    return counted(count, "leaf", "leaves")


def _part(one: Proposal) -> str:
    """Such as `3 of the 40 leaves of Bacillus lie beside Listeria`."""
    count, name = one.evidence.observed, one.change.current[one.change.depth]
    verb, size = "lies" if count == 1 else "lie", _leaves(one.evidence.taxon_size)
    return f"{count:,} of the {size} of {name} {verb} {_place(one, 'the rest')}"


def _followers(one: Proposal) -> str:
    count = len(one.leaves) - one.evidence.observed
    more = counted(count, "more leaf goes", "more leaves go")
    return f" {more} along, unless another row gives {_them(count)} a place." if count else ""


def _them(count: int) -> str:
    return "it" if count == 1 else "them"


def _place(one: Proposal, others: str) -> str:
    evidence = one.evidence
    way = f"{counted(evidence.branches, 'branch', 'branches')} from" if evidence.branches else ""
    word = "among" if evidence.reason == "mixed" else evidence.reason
    place = f"{word} {evidence.neighbor}" if evidence.neighbor else ""
    text = ", ".join(filter(None, [place, way and f"{way} {others}"])) or f"apart from {others}"
    if evidence.support is not None:
        text += f" (support up to {evidence.support:.0%})"
    return text


def _split(one: Proposal, dataset: Dataset) -> str:
    change = one.change
    parent, them = lowest_name(change.proposed[:-1]), _them(one.evidence.observed)
    if one.evidence.reason == "homonym":
        finding = f"{change.current[-1]} is also the name of a taxon elsewhere"
        return f"{finding}. Call that in {parent} {change.name}."
    moved = parent and parent != lowest_name(change.current[:-1])
    return f"{_part(one)}. Call {them} {change.name}{f', in {parent}' if moved else ''}."


def _merge(one: Proposal, dataset: Dataset) -> str:
    name = one.change.name
    if one.change.members:
        return f"{_part(one)}. Put {_them(one.evidence.observed)} in {name}."
    subject = f"{one.change.current[-1]} ({_leaves(len(one.leaves))})"
    finding = {
        "mixed": f"is mixed through {name}",
        "spelling": f"lies with {name} and is spelled nearly alike",
        "inside": f"lies inside {name}, which is no clade without it",
    }.get(one.evidence.reason, f"lies so close to {name} that the two make one taxon")
    return f"{subject} {finding}. Merge it into {name}."


def _move(one: Proposal, dataset: Dataset) -> str:
    change, evidence, parent = one.change, one.evidence, one.change.name
    subject = f"{change.current[-1]} ({_leaves(evidence.observed)})"
    if evidence.observed < evidence.taxon_size:
        subject = f"The part that keeps the name {subject}"
    old = lowest_name(change.current[:-1])
    if evidence.reason == "homonym":
        finding = f"{subject} in {old} lies with the taxon of that name in {parent}"
        return f"{finding}. Move it there, which makes them one."
    lost = [
        dataset.taxonomy.ranks[depth].name
        for depth in range(change.depth)
        if change.current[depth] and not any(change.proposed[depth:-1])
    ]
    advice = f"Move it to {parent}" if parent else "Leave it without a parent"
    if lost and parent:
        advice = f"{'Keep it in' if parent in change.current else 'Move it to'}"
        advice += f" {parent}, with no {' or '.join(lost)}"
    return f"{subject} lies {_place(one, f'the rest of {evidence.apart_from or old}')}. {advice}."


def _relabel(one: Proposal, dataset: Dataset) -> str:
    change, rank = one.change, dataset.taxonomy.ranks[one.change.depth].name
    current, lowest = lowest_name(change.current) or "with no taxon", lowest_name(change.proposed)
    if one.evidence.reason == "misidentified":
        finding = f"is all but identical to {one.evidence.neighbor} and likely misidentified"
    else:
        host = next(filter(None, change.proposed[change.depth :]), "")
        finding = f"lies with {host}" if host else f"lies outside its {rank}, and fits no other"
    advice = f"Relabel it as {lowest}" if lowest else "Take its label off"
    return f"{change.members[0]}, labeled {current}, {finding}. {advice}."


def _drop(one: Proposal, dataset: Dataset) -> str:
    label = lowest_name(one.change.current) or "with no taxon"
    subject = f"{one.change.members[0]}, labeled {label},"
    if one.evidence.finding:
        return f"{subject} {one.evidence.finding}. It was kept off the tree; drop it."
    finding = f"is a lone record that lies {_place(one, 'the rest of its species')}"
    return f"{subject} {finding}. Little speaks for another name, so check the sequence or drop it."


def count_actions(actions: Sequence[str]) -> str:
    kinds = {
        "split": "split",
        "merge": "merge",
        "move": "move",
        "relabel": "new label",
        "drop": "drop",
    }
    counts = [counted(actions.count(one), word) for one, word in kinds.items() if one in actions]
    return f"Proposed {', '.join(counts) or 'no change'}."


def format_outcome(
    actions: Sequence[str], ranks: Sequence[RankFigures], weighted: bool, paraphyletic: int
) -> str:
    """What a person reads after the table."""
    hint = [
        f"{paraphyletic:,} taxa are convex but no clades, and were left so. To revise a"
        " classification, use --strong with a rooted tree."
    ] * bool(paraphyletic)
    if not actions and not any(rank.cut_before for rank in ranks):
        return "\n".join(["The tree agrees with the taxonomy; there is nothing to revise.", *hint])
    lines = [count_actions(actions)]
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
    return "\n".join([*lines, f"{proven}; the choice of changes is heuristic.", *hint])
