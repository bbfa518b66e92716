"""Every rank of the real trees, against optima from an independent integer program."""

import pytest

from taxcord.coloring.reading import Reading
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.read.load import load
from tests.support.build import COMPILED
from tests.support.data import corpus_files, corpus_optima, needs_shared

OPTIMA = corpus_optima()
COLUMNS = {
    "kept": Reading(),
    "kept_hard": Reading(hard=True),
    "kept_strong": Reading(strong=True),
    "kept_strong_hard": Reading(strong=True, hard=True),
}


@needs_shared
@pytest.mark.parametrize("name", OPTIMA)
def test_every_rank_is_proven_and_right(name):
    rows = OPTIMA[name]
    if not COMPILED and int(rows[0]["labeled"]) > 400:
        pytest.skip("too slow for the uncompiled build")
    dataset = load(*corpus_files(name), literal=True)
    for column, reading in COLUMNS.items():
        discord = find_discord(dataset, Settings(reading, ties=column == "kept"))
        found = [
            (one.rank.name, one.badness.beta, one.badness.tau, one.subcoloring.kept)
            for one in discord.ranks
        ]
        assert found == [(r["rank"], int(r["beta"]), int(r["tau"]), int(r[column])) for r in rows]
        assert all(one.subcoloring.optimal for one in discord.ranks)
