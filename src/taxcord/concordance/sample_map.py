"""The map of samples by trees. It takes a second look at the trees, once the samples are known."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from taxcord.concordance.counts import Concordance, Placing, RankCounts, SampleMap

_MOST_LEAVES = 300


def with_maps(concordance: Concordance, outcomes: Iterable[Mapping[str, Any]]) -> Concordance:
    """`outcomes` are those of the trees that are drawn."""
    drafts = {rank.name: _Draft(rank, len(concordance.drawn)) for rank in concordance.ranks}
    for column, outcome in enumerate(outcomes):
        for ranks, leaves in outcome["labeled"]:
            present = set(leaves)
            for name in ranks:
                drafts[name].keep(column, present)
        for rank in outcome["ranks"]:
            places = outcome["verdict"]["leaves"][rank["rank"]]
            for leaf in rank["cut"]:
                drafts[rank["rank"]].cut(column, leaf, *places[leaf][1:])
    ranks = (replace(rank, map=drafts[rank.name].finish()) for rank in concordance.ranks)
    return replace(concordance, ranks=tuple(ranks))


class _Draft:
    def __init__(self, rank: RankCounts, trees: int) -> None:
        self._rows = {one.leaf: row for row, one in enumerate(rank.leaves[:_MOST_LEAVES])}
        self._placings = np.full((len(self._rows), trees), Placing.ABSENT, np.uint8)
        self._hosts = np.full(self._placings.shape, -1, np.int32)
        self._numbers: dict[str, int] = {}

    def keep(self, column: int, leaves: set[str]) -> None:
        rows = [row for leaf, row in self._rows.items() if leaf in leaves]
        self._placings[rows, column] = Placing.KEPT

    def cut(self, column: int, leaf: str, host: str, is_supported: bool) -> None:
        if (row := self._rows.get(leaf)) is not None:
            self._placings[row, column] = Placing.CUT_WITH_SUPPORT if is_supported else Placing.CUT
            if host:
                self._hosts[row, column] = self._numbers.setdefault(host, len(self._numbers))

    def finish(self) -> SampleMap:
        return SampleMap(self._placings, self._hosts, tuple(self._numbers))
