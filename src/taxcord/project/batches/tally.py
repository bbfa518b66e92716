"""Count, for each leaf and rank, the trees that hold it and the trees that cut it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any


class Tally:
    def __init__(self) -> None:
        self._labeled: defaultdict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        self._named: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)

    def add(
        self,
        labeled: Iterable[tuple[Sequence[str], Sequence[str]]],
        ranks: Iterable[Mapping[str, Any]],
    ) -> None:
        for names, leaves in labeled:
            self._labeled[tuple(names)].update(leaves)
        for rank in ranks:
            for kind in ("cut", "forced", "tied"):
                self._named[rank["rank"], kind].update(rank.get(kind, ()))

    def rows(self, ranks: Iterable[str], ties: bool) -> Iterator[dict[str, Any]]:
        """The leaves that some tree cuts or ties, by rank, those cut most often first."""
        for rank in ranks:
            cut, forced, tied = (self._named[rank, kind] for kind in ("cut", "forced", "tied"))
            holders = [counts for names, counts in self._labeled.items() if rank in names]
            for leaf in sorted(cut.keys() | tied.keys(), key=lambda x: (-cut[x], -forced[x], x)):
                yield {
                    "leaf": leaf,
                    "rank": rank,
                    "trees": sum(counts[leaf] for counts in holders),
                    "cut": cut[leaf],
                    "forced": forced[leaf] if ties else None,
                    "tied": tied[leaf] if ties else None,
                }


def merge_orders(orders: Iterable[tuple[str, ...]]) -> list[str]:
    """All the ranks from general to specific, when each tree has only some of them."""
    merged: list[str] = []
    for order in sorted(dict.fromkeys(orders), key=len, reverse=True):
        position = len(merged)
        for rank in reversed(order):
            if rank not in merged:
                merged.insert(position, rank)
            position = merged.index(rank)
    return merged
