"""From the names of an outgroup to its leaves and those of the ingroup."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from heapq import nlargest

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import UsageError
from taxcord.model.messages import examples, warn
from taxcord.model.texts import Texts
from taxcord.rooting.guided.split import Guide

_RANK_PREFIX = re.compile(r"^[a-z]__(?=.)")  # as in `p__Bacillota`
_MOST_COMPARED = 2000  # difflib takes some 50 microseconds a name


@dataclass(frozen=True, eq=False)
class _Meaning:
    kind: str  # "leaf", or the name of a rank
    members: Flags  # by leaf
    possible: Flags  # leaves whose lineage stops short of the taxon, and so may be members


def guide_by_outgroup(dataset: Dataset, names: Sequence[str]) -> Guide:
    """The first group is the outgroup. Leaves that may or may not belong to it have no say."""
    members, possible = np.zeros((2, len(dataset.tree.leaves)), np.bool_)
    for meaning in (meaning for name in names for meaning in _resolve(dataset, name)):
        members |= meaning.members
        possible |= meaning.possible
    others, title = ~members & ~possible, examples(names, len(names))
    if members.all():
        raise UsageError(f"--outgroup {title} holds every leaf, which leaves no ingroup")
    return Guide("outgroup", f"the outgroup {title}", members, others if others.any() else ~members)


def _resolve(dataset: Dataset, name: str) -> list[_Meaning]:
    """A name, `KIND:name`, or several names with commas."""
    found = _meanings(dataset, name)
    if not found and ":" in name:
        kind, _, rest = name.partition(":")
        found = [one for one in _meanings(dataset, rest) if one.kind.lower() == kind.lower()]
    if not found and "," in name.strip(", "):
        parts = filter(None, map(str.strip, name.split(",")))
        return [meaning for part in parts for meaning in _resolve(dataset, part)]
    if not found:
        raise UsageError(_unknown(dataset, name))
    if any((one.members != found[0].members).any() for one in found):
        choices = " or ".join(repr(f"{one.kind}:{name}") for one in found)
        raise UsageError(f"--outgroup {name!r} has several meanings; write {choices}")
    return found[:1]


def _meanings(dataset: Dataset, name: str) -> list[_Meaning]:
    """What is spelled exactly so or, failing that, with other blanks or without a rank's prefix."""
    bare = _RANK_PREFIX.sub("", name)
    forms = ((text, text.replace("_", " "), text.replace(" ", "_")) for text in (name, bare))
    for spelling in dict.fromkeys(form for three in forms for form in three):
        if found := list(_spelled(dataset, spelling)):
            prefixed = [one for one in found if bare != name and one.kind[0] == name[0]]
            return prefixed or found
    return []


def _spelled(dataset: Dataset, name: str) -> Iterator[_Meaning]:
    leaves = _equal(dataset.tree.leaf_names, name)
    if leaves.any():
        yield _Meaning("leaf", leaves, np.zeros_like(leaves))
    ranks = dataset.taxonomy.ranks
    for level, rank in enumerate(ranks):
        named = _equal(rank.taxon_names, name)
        if not named.any() or not (members := np.append(named, False)[rank.colors]).any():
            continue
        if (count := len(np.unique(rank.colors[members]))) > 1:
            warn(f"{count} taxa of rank {rank.name} are called {name!r}; all are in the outgroup")
        possible = rank.colors < 0
        for higher in ranks[:level]:
            known = higher.colors[members]
            possible &= (higher.colors < 0) | np.isin(higher.colors, known) | (known.max() < 0)
        for lower in ranks[level + 1 :]:
            possible &= (lower.colors < 0) | np.isin(lower.colors, lower.colors[members])
        yield _Meaning(rank.name, members, possible)


def _equal(texts: Texts, name: str) -> Flags:
    wanted = Texts.of([name.encode(errors="replace").decode()])
    equal: Flags = (wanted.find(texts) >= 0) & texts.filled
    return equal


def _unknown(dataset: Dataset, name: str) -> str:
    cause = f"--outgroup {name!r} is neither a leaf of the tree nor a taxon of its leaves"
    if not dataset.taxonomy.ranks:
        cause = f"--outgroup {name!r} is no leaf of the tree, and there is no taxonomy"
    known = dataset.tree.leaf_names.tolist()
    for rank in dataset.taxonomy.ranks:
        known += rank.taxon_names.take(where(rank.sizes() > 0)).tolist()
    nearest = _nearest(name, known)
    return f"{cause}; the nearest names are {examples(nearest, len(nearest))}" if nearest else cause


def _nearest(name: str, known: list[str]) -> list[str]:
    """Close spellings, then names that hold this one, as an accession is held in a long label."""
    wanted, spellings = name.lower(), {text.lower(): text for text in known}
    candidates = list(spellings)
    if len(candidates) > _MOST_COMPARED:
        pieces = [wanted[start : start + 3] for start in range(0, len(wanted), 2)]
        candidates = nlargest(
            _MOST_COMPARED, candidates, key=lambda text: sum(map(text.__contains__, pieces))
        )
    close = get_close_matches(wanted, candidates, n=3, cutoff=0.5)
    close += sorted((text for text in candidates if wanted and wanted in text), key=len)[:3]
    return [spellings[text] for text in dict.fromkeys(close)][:4]
