"""Add up the trees of a batch, which may come in any order."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from taxcord.concordance.counts import (
    Concordance,
    LeafCount,
    RankCounts,
    SampleMap,
    TaxonCount,
    TreeScore,
)
from taxcord.concordance.patterns import find_outliers, pattern_of
from taxcord.concordance.taxa import Finding
from taxcord.concordance.verdict import KEY_SEPARATOR, Verdict

Labeled = Iterable[tuple[Sequence[str], Sequence[str]]]  # ranks, and the leaves with just those

_MOST_BREAKERS = 5
_MOST_NAMED = 100  # trees for one leaf
_MOST_RANKED, _MOST_DRAWN = 200, 1000
_NOT_MONOPHYLETIC = Finding.PARAPHYLETIC | Finding.POLYPHYLETIC


class Tally:
    def __init__(self) -> None:
        self._labeled: defaultdict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        self._ranks: defaultdict[str, _RankTally] = defaultdict(_RankTally)
        self._trees = array("i")  # four numbers each: its order, labeled, cut, and rooted
        self._without_supports = 0

    def add_cuts(self, labeled: Labeled, ranks: Iterable[Mapping[str, Any]]) -> None:
        for names, leaves in labeled:
            self._labeled[tuple(names)].update(leaves)
        for rank in ranks:
            for kind, counts in self._ranks[rank["rank"]].leaves.items():
                counts.update(rank.get(kind, ()))

    def add_verdict(self, order: int, labeled: int, cut: int, verdict: Verdict) -> None:
        self._trees.extend((order, labeled, cut, verdict["rooted"]))
        self._without_supports += not verdict["has_supports"]
        for name, taxa in verdict["taxa"].items():
            rank = self._ranks[name]
            rank.findings.update(zip(taxa["keys"], taxa["findings"], strict=True))
            rank.unplaced.update(taxa["unplaced"])
            rank.breakers.update(map(tuple, taxa["breakers"]))
            for leaf, (taxon, host, is_supported) in verdict["leaves"][name].items():
                rank.taxa[leaf, taxon] += 1
                if host:
                    rank.hosts[leaf, host] += 1
                if is_supported:
                    rank.supported[leaf, host].append(order)

    def conclude(
        self, ranks: Sequence[str], ties: bool, good_support: float, name_of: Callable[[int], str]
    ) -> tuple[Concordance, frozenset[int]]:
        """The counts, as yet without maps, and the orders of all the trees that are outliers."""
        table = np.array(self._trees, np.int32).reshape(-1, 4)
        table = table[np.argsort(table[:, 0])]
        orders, labeled, cut, rooted = table.T
        is_outlier, shares = find_outliers(cut, labeled), cut / labeled
        outliers = frozenset(orders[is_outlier].tolist())

        def scores(rows: Iterable[int]) -> Iterator[TreeScore]:
            for row in rows:
                order, size, cuts, has_root = table[row].tolist()
                yield TreeScore(name_of(order), size, cuts, has_root > 0, order in outliers, order)

        def counts(name: str) -> RankCounts:
            held = [leaves for names, leaves in self._labeled.items() if name in names]
            leaves = self._ranks[name].leaf_counts(name, held, ties, outliers, name_of)
            taxa, bars = self._ranks[name].taxon_counts(name)
            return RankCounts(name, taxa, bars, tuple(leaves), SampleMap.empty())

        spaced = np.linspace(0, len(table) - 1, min(len(table), _MOST_DRAWN))
        return Concordance(
            ranks=tuple(map(counts, ranks)),
            trees=len(table),
            unrooted=int(np.count_nonzero(rooted == 0)),
            without_supports=self._without_supports,
            good_support=good_support,
            usual_discord=float(np.median(shares)) if len(table) else 0.0,
            outliers=len(outliers),
            worst=tuple(scores(np.lexsort((-shares, ~is_outlier))[:_MOST_RANKED].tolist())),
            drawn=tuple(scores(np.rint(spaced).astype(int).tolist())),
        ), outliers


class _RankTally:
    def __init__(self) -> None:
        self.leaves = {kind: Counter[str]() for kind in ("cut", "forced", "tied")}
        self.unplaced: Counter[str] = Counter()
        self.findings: Counter[tuple[str, int]] = Counter()  # by a taxon's key and its findings
        self.breakers: Counter[tuple[str, ...]] = Counter()  # by key and the other taxon
        self.taxa: Counter[tuple[str, ...]] = Counter()  # by leaf and its own taxon
        self.hosts: Counter[tuple[str, ...]] = Counter()  # by leaf and host
        self.supported: dict[tuple[str, str], array[int]] = defaultdict(partial(array, "i"))

    def taxon_counts(self, rank: str) -> tuple[tuple[TaxonCount, ...], Any]:
        """Those most often not monophyletic first, and their bars."""
        keys = sorted({key for key, _ in self.findings})
        rows = dict(zip(keys, range(len(keys)), strict=True))
        entries = [(rows[key], found, count) for (key, found), count in self.findings.items()]
        taxa, findings, counts = np.array(entries, np.int64).reshape(-1, 3).T

        def trees(having: int = 0, lacking: int = 0) -> Any:
            fits = (findings & (having | lacking)) == having
            return np.bincount(taxa, counts * fits, len(keys)).astype(np.int32)

        columns = {
            "trees": trees(),
            "monophyletic": trees(lacking=_NOT_MONOPHYLETIC),
            "undecided": trees(lacking=Finding.SUPPORTED | Finding.CONTRADICTED),
            **{str(finding.name).lower(): trees(finding) for finding in Finding},
        }
        bars = [columns["supported"], columns["monophyletic"] - columns["supported"]]
        for kind in _NOT_MONOPHYLETIC:
            bars += [trees(kind, Finding.CONTRADICTED), trees(kind | Finding.CONTRADICTED)]
        failing = columns["trees"] - columns["monophyletic"]
        order = np.lexsort((-columns["polyphyletic"], -columns["contradicted"], -failing))
        breakers = _by_first(self.breakers)

        def count(row: int) -> TaxonCount:
            taxon, parent, _ = keys[row].rsplit(KEY_SEPARATOR, 2)
            others = dict(_most_first(breakers[keys[row]])[:_MOST_BREAKERS])
            numbers = {name: int(column[row]) for name, column in columns.items()}
            return TaxonCount(rank=rank, taxon=taxon, parent=parent, broken_by=others, **numbers)

        return tuple(map(count, order.tolist())), np.column_stack(bars)[order]

    def leaf_counts(
        self,
        rank: str,
        held: Sequence[Counter[str]],
        ties: bool,
        outliers: frozenset[int],
        name_of: Callable[[int], str],
    ) -> Iterator[LeafCount]:
        """The leaves that some tree cuts or ties, those cut most often first."""
        cut, forced, tied = self.leaves.values()
        # A paralog's tree misplaces many samples, and says nothing of any one of them.
        orders = {pair: sorted(set(own) - outliers) for pair, own in self.supported.items()}
        supported = _by_first({pair: len(own) for pair, own in orders.items() if own})
        taxa, hosts = _by_first(self.taxa), _by_first(self.hosts)
        with_kin = {key.rsplit(KEY_SEPARATOR, 2)[0] for key, _ in self.findings}
        for leaf in sorted(cut.keys() | tied.keys(), key=lambda x: (-cut[x], -forced[x], x)):
            trees = sum(leaves[leaf] for leaves in held)
            at_home, (taxon, _) = trees - cut[leaf] - self.unplaced[leaf], _most(taxa[leaf])
            counts = cut[leaf], at_home, hosts[leaf], supported[leaf]
            (host, hosted), (firm_host, firm) = _most(hosts[leaf]), _most(supported[leaf])
            yield LeafCount(
                leaf=leaf,
                rank=rank,
                trees=trees,
                cut=cut[leaf],
                forced=forced[leaf] if ties else None,
                tied=tied[leaf] if ties else None,
                lies_with=host,
                lies_with_trees=hosted,
                taxon=taxon,
                at_home=at_home,
                pattern=pattern_of(*counts, has_kin=taxon in with_kin),
                supported_with=firm_host,
                supported_trees=firm,
                supported_in=tuple(map(name_of, orders.get((leaf, firm_host), [])[:_MOST_NAMED])),
            )


def _by_first(pairs: Mapping[Any, int]) -> defaultdict[str, Counter[str]]:
    grouped: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (first, second), count in pairs.items():
        grouped[first][second] = count
    return grouped


def _most_first(counts: Counter[str]) -> list[tuple[str, int]]:
    """Unlike `most_common`, it does not depend on the order in which the trees came."""
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))


def _most(counts: Counter[str]) -> tuple[str, int]:
    return _most_first(counts)[0] if counts else ("", 0)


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
