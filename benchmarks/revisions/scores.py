"""Compare two ways to regroup the leaves of a rank. A new name alone is no change."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from scipy.stats import rankdata

from benchmarks.revisions.sets import Names, Revised
from taxcord import Revision
from taxcord.model.suffixes import without_suffixes

Counts = np.ndarray  # right, proposed and true; they can be added


class Experts:
    """What they did at one rank, with the leaves that both taxonomies name there."""

    def __init__(self, earlier: Names, later: Names) -> None:
        self.taxa: dict[str, list[str]] = defaultdict(list)
        for leaf in sorted(earlier.keys() & later.keys()):
            self.taxa[earlier[leaf]].append(leaf)
        # The body of a taxon is the most of it that they left together. They parted the rest.
        self._bodies = {taxon: _largest(leaves, later)[1] for taxon, leaves in self.taxa.items()}
        self.known = {leaf for leaves in self.taxa.values() for leaf in leaves}
        self.parted = self.known.difference(*self._bodies.values())
        self.destinations = self._destinations(later)

    def parting(self, repaired: Names) -> Counts:
        """Of the leaves that end in another taxon than most of their body. A blank stands alone."""
        parted = set()
        for taxon, leaves in self.taxa.items():
            name, _ = _largest(self._bodies[taxon], repaired)
            parted.update(leaf for leaf in leaves if repaired.get(leaf, (leaf,)) != name)
        return np.array([len(parted & self.parted), len(parted), len(self.parted)])

    def merging(self, repaired: Names) -> Counts:
        """If k taxa go to one, that is k - 1 merges."""
        ours, theirs = self._destinations(repaired), self.destinations
        both = [(ours[taxon], theirs[taxon]) for taxon in ours if taxon in theirs]
        ends = both, list(ours.values()), list(theirs.values())
        return np.array([len(some) - len(set(some)) for some in ends])

    def _destinations(self, names: Names) -> dict[str, Hashable]:
        """Where over half of a taxon goes."""
        found = {taxon: _largest(leaves, names) for taxon, leaves in self.taxa.items()}
        return {
            taxon: name
            for taxon, (name, most) in found.items()
            if 2 * len(most) > len(self.taxa[taxon])
        }


def experts_of(data: Revised) -> dict[str, Experts]:
    return {rank: Experts(data.given[rank], data.truth[rank]) for rank in data.ranks}


def _largest(leaves: list[str], names: Names) -> tuple[Hashable, list[str]]:
    ((name, _),) = Counter(names.get(leaf, (leaf,)) for leaf in leaves).most_common(1)
    return name, [leaf for leaf in leaves if names.get(leaf, (leaf,)) == name]


def f1(counts: Counts) -> float:
    return float(2 * counts[0] / max(counts[1] + counts[2], 1))


def names_lost(given: Names, repaired: Names, curated: Names) -> int:
    """Leaves whose name the curators confirm, and the repair changes by more than a suffix."""
    confirmed = (leaf for leaf, name in given.items() if curated.get(leaf) == name)
    return sum(
        without_suffixes(repaired.get(leaf, "")) != without_suffixes(given[leaf])
        for leaf in confirmed
    )


def is_merge(row: Revision) -> bool:
    return row.action == "merge" and row.whole_taxon


def is_upheld(row: Revision, data: Revised, experts: Mapping[str, Experts]) -> bool | None:
    """Whether they made the merge too or, at the lowest rank that the row changes, parted most of
    its leaves. None if they say nothing of it."""
    if is_merge(row):
        destinations = experts[row.rank].destinations if row.rank in experts else {}
        if row.taxon not in destinations:
            return None
        return destinations[row.taxon] == destinations.get(row.proposed)
    lineages = zip(data.given, row.current_lineage, row.proposed_lineage, strict=False)
    changed = [rank for rank, old, new in lineages if old and old != new and rank in experts]
    if not changed:
        return None
    leaves = row.members or [
        leaf for leaf, name in data.given[row.rank].items() if name == row.taxon
    ]
    known = experts[changed[-1]].known.intersection(leaves)
    return 2 * len(known & experts[changed[-1]].parted) > len(known) if known else None


def auc(rows: Sequence[tuple[float, bool]]) -> float:
    """The chance that an upheld row has a higher confidence than one that was not."""
    confidence, upheld = np.array(rows).T
    count = upheld.sum()
    above = rankdata(confidence) @ upheld - count * (count + 1) / 2
    return float(above / max(count * (len(rows) - count), 1))


def fifths(rows: Sequence[tuple[float, bool]]) -> list[tuple[float, float]]:
    """The mean confidence and the share upheld, in five bins with equally many rows."""
    ordered = np.array(sorted(rows, key=lambda row: row[0]))
    return [tuple(some.mean(axis=0)) for some in np.array_split(ordered, 5)]


def calibration_gap(rows: Sequence[tuple[float, bool]]) -> float:
    return float(np.mean([abs(mean - share) for mean, share in fifths(rows)]))
