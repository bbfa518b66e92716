"""The result of a check as plain values: what `--json` prints and `RankResult` holds."""

from itertools import chain, islice
from typing import Any

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.write.json_text import format_json


def summarize_rank(found: RankDiscord) -> dict[str, Any]:
    subcoloring, sizes, names = found.subcoloring, found.rank.sizes(), found.tree.leaf_names
    summary = {
        "rank": found.rank.name,
        "labeled": int(sizes.sum()),
        "taxa": int(np.count_nonzero(sizes)),
        "beta": found.badness.beta,
        "tau": found.badness.tau,
        "kept": subcoloring.kept,
        "upper_bound": subcoloring.upper_bound,
        "optimal": subcoloring.optimal,
        "seconds": round(found.seconds, 4),
        "cut": tuple(names.take(subcoloring.cut).tolist()),
    }
    if ties := subcoloring.ties:
        summary["forced"] = tuple(names.take(ties.forced).tolist())
        summary["tied"] = tuple(names.take(ties.tied).tolist())
        summary["undecided"] = tuple(names.take(ties.undecided).tolist())
        summary["conflicts"] = _named_conflicts(found)
    if subcoloring.questions is not None:
        summary["questions"] = subcoloring.questions
    return summary


def _named_conflicts(found: RankDiscord) -> dict[str, tuple[str, ...]]:
    leaves = sorted(found.conflicts)
    rivals = [found.conflicts[leaf] for leaf in leaves]
    taxa = iter(found.rank.taxon_names.take(np.fromiter(chain(*rivals), np.int32)).tolist())
    names = found.tree.leaf_names.take(np.array(leaves, np.int32)).tolist()
    return {name: tuple(islice(taxa, len(own))) for name, own in zip(names, rivals, strict=True)}


def summarize_reading(reading: Reading) -> dict[str, object]:
    return {"strong": reading.strong, "polytomies": "hard" if reading.hard else "soft"}


def format_summary(discord: Discord, ranks: list[dict[str, Any]]) -> str:
    return format_json(
        {
            "leaves": len(discord.dataset.tree.leaves),
            **summarize_reading(discord.settings.reading),
            "method": discord.settings.method,
            "weighted": discord.dataset.weights is not None,
            "ranks": ranks,
        }
    )
