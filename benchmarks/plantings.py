"""Give some leaves of a tree the lineage of another leaf, from another genus."""

import random
from collections import defaultdict
from collections.abc import Sequence

from taxcord.model.tree import Tree

Lineage = tuple[str, ...]

KINDS = {
    "uniform": "a leaf from anywhere",
    "rank": "a leaf of another taxon with the same parent, at a random rank",
    "sister": "a leaf of the nearest other genus",
    "group": "as rank, for a clade of two to four leaves at once",
}


def plant(
    tree: Tree, truth: Sequence[Lineage], genus: int, kind: str, rate: float, seed: int
) -> list[Lineage]:
    """`genus` is that rank's place in a lineage."""
    rng, planted = random.Random(seed), list(truth)
    donors = _Donors(tree, truth, genus, rng)
    left = round(rate * len(truth))
    for leaf in rng.sample(donors.named, len(donors.named)):
        if left <= 0:
            break
        victims = _clade(tree, int(tree.parent[tree.leaves[leaf]])) if kind == "group" else [leaf]
        genera = {planted[victim][: genus + 1] for victim in victims}
        if len(victims) > 4 or genera != {truth[leaf][: genus + 1]}:
            continue
        if candidates := donors.of(leaf, kind):
            donor = rng.choice(candidates)
            for victim in victims:
                planted[victim] = truth[donor]
            left -= len(victims)
    return planted


def _clade(tree: Tree, node: int) -> range:
    return range(tree.leaves_before[node], tree.leaves_before[tree.end[node]])


class _Donors:
    def __init__(
        self, tree: Tree, truth: Sequence[Lineage], genus: int, rng: random.Random
    ) -> None:
        self._tree, self._truth, self._genus, self._rng = tree, truth, genus, rng
        self.named = [leaf for leaf, lineage in enumerate(truth) if lineage[genus]]
        self._members: dict[Lineage, list[int]] = defaultdict(list)
        for leaf in self.named:
            for depth in range(genus + 1):
                self._members[truth[leaf][:depth]].append(leaf)

    def of(self, leaf: int, kind: str) -> list[int]:
        if kind == "uniform":
            return self._differing(leaf, [self._rng.choice(self.named)], self._genus)
        if kind == "sister":
            node, found = int(self._tree.leaves[leaf]), list[int]()
            while node and not found:
                node = int(self._tree.parent[node])
                found = self._differing(leaf, _clade(self._tree, node), self._genus)
            return found
        depth = self._genus
        while depth > 1 and self._rng.random() < 0.6:
            depth -= 1
        return self._differing(leaf, self._members[self._truth[leaf][:depth]], depth)

    def _differing(self, leaf: int, others: Sequence[int], depth: int) -> list[int]:
        own, truth = self._truth[leaf][: depth + 1], self._truth
        return [one for one in others if truth[one][self._genus] and truth[one][: depth + 1] != own]
