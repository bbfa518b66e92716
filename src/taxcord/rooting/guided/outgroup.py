"""From the names of an outgroup to its leaves and those of the ingroup."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from heapq import nlargest

import numpy as np

from taxcord.coloring.skeletons import sort_by
from taxcord.model.arrays import Ints, look_up, where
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
    members: Ints  # leaves, in order
    possible: Ints  # leaves whose lineage stops short of the taxon, and so may be members


class _Bearers:
    """The leaves that go by each name. An outgroup may be thousands of names in a large tree."""

    def __init__(self, names: Texts, numbers: Ints) -> None:
        """`numbers` has each leaf's place in `names`, or -1."""
        self._index = names.index()
        self._leaves, self._starts = sort_by(look_up(self._index.codes, numbers), self._index.count)
        self.nameless = where(numbers < 0)

    def of(self, name: str) -> Ints:
        (code,) = Texts.of([name.encode(errors="replace").decode()]).codes_in(self._index)
        start, end = self._starts[code : code + 2] if name and code >= 0 else (0, 0)
        return self._leaves[start:end]


def guide_by_outgroup(dataset: Dataset, names: Sequence[str]) -> Guide:
    """The first group is the outgroup. Leaves that may or may not belong to it have no say."""
    members, possible = np.zeros((2, len(dataset.tree.leaves)), np.bool_)
    known = _Names(dataset)
    for meaning in (meaning for name in names for meaning in known.resolve(name)):
        members[meaning.members] = possible[meaning.possible] = True
    others, title = ~members & ~possible, examples(names, len(names))
    if members.all():
        raise UsageError(f"--outgroup {title} holds every leaf, which leaves no ingroup")
    return Guide("outgroup", f"the outgroup {title}", members, others if others.any() else ~members)


class _Names:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset, names = dataset, dataset.tree.leaf_names
        self._leaves = _Bearers(names, np.arange(len(names), dtype=np.int32))
        self._taxa = [_Bearers(rank.taxon_names, rank.colors) for rank in dataset.taxonomy.ranks]

    def resolve(self, name: str) -> Iterator[_Meaning]:
        """A name, `KIND:name`, or several names with commas."""
        found = self._meanings(name)
        if not found and ":" in name:
            kind, _, rest = name.partition(":")
            found = [one for one in self._meanings(rest) if one.kind.lower() == kind.lower()]
        if not found and "," in name.strip(", "):
            for part in filter(None, map(str.strip, name.split(","))):
                yield from self.resolve(part)
            return
        if not found:
            raise UsageError(_unknown(self._dataset, name))
        if not all(np.array_equal(one.members, found[0].members) for one in found):
            choices = " or ".join(repr(f"{one.kind}:{name}") for one in found)
            raise UsageError(f"--outgroup {name!r} has several meanings; write {choices}")
        yield found[0]

    def _meanings(self, name: str) -> list[_Meaning]:
        """What is spelled exactly so or, failing that, with other blanks or without a prefix."""
        bare = _RANK_PREFIX.sub("", name)
        forms = ((text, text.replace("_", " "), text.replace(" ", "_")) for text in (name, bare))
        for spelling in dict.fromkeys(form for three in forms for form in three):
            if found := list(self._spelled(spelling)):
                prefixed = [one for one in found if bare != name and one.kind[0] == name[0]]
                return prefixed or found
        return []

    def _spelled(self, name: str) -> Iterator[_Meaning]:
        if len(leaves := self._leaves.of(name)):
            yield _Meaning("leaf", leaves, leaves[:0])
        ranks = self._dataset.taxonomy.ranks
        for level, (rank, bearers) in enumerate(zip(ranks, self._taxa, strict=True)):
            if not len(members := bearers.of(name)):
                continue
            if (count := len(np.unique(rank.colors[members]))) > 1:
                warn(
                    f"{count} taxa of rank {rank.name} are called {name!r}; all are in the outgroup"
                )
            possible = bearers.nameless
            for place, other in enumerate(ranks):
                known, theirs = other.colors[members], other.colors[possible]
                if place > level or known.max() >= 0:
                    possible = possible[(theirs < 0) | np.isin(theirs, known)]
            yield _Meaning(rank.name, members, possible)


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
