"""The result of a check as plain values: what `--json` prints and `RankResult` holds."""

from itertools import pairwise
from typing import Any

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.cut.answers import Settings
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
    if subcoloring.parts:
        splits: dict[str, list[tuple[str, ...]]] = {}
        for taxon, leaves in further_parts(found):
            splits.setdefault(taxon, []).append(leaves)
        summary["cost"] = subcoloring.parts.cost
        summary["splits"] = {taxon: tuple(parts) for taxon, parts in splits.items()}
    if subcoloring.questions is not None:
        summary["questions"] = subcoloring.questions
    return summary


def _named_conflicts(found: RankDiscord) -> dict[str, tuple[str, ...]]:
    conflicts = found.conflict_table
    if not len(conflicts.leaves):
        return {}
    listed = conflicts.rivals >= 0
    taxa = tuple(found.rank.taxon_names.take(conflicts.rivals[listed]).tolist())
    ends = np.cumsum(listed.sum(axis=1)).tolist()
    rivals = map(taxa.__getitem__, map(slice, [0, *ends], ends))
    return dict(zip(found.tree.leaf_names.take(conflicts.leaves).tolist(), rivals, strict=True))


def further_parts(found: RankDiscord) -> list[tuple[str, tuple[str, ...]]]:
    """The taxon and the leaves of each further part."""
    parts = found.subcoloring.parts
    if parts is None:
        return []
    leaves, starts = parts.further_leaves
    names = tuple(found.tree.leaf_names.take(leaves).tolist())
    taxa = found.rank.taxon_names.take(parts.taxa[parts.first_further :])
    return [(taxon, names[a:b]) for taxon, (a, b) in zip(taxa, pairwise(starts), strict=True)]


def summarize_settings(settings: Settings) -> dict[str, object]:
    split_cost = {} if settings.split_cost is None else {"split_cost": settings.split_cost}
    return summarize_reading(settings.reading) | split_cost


def summarize_reading(reading: Reading) -> dict[str, object]:
    return {"strong": reading.strong, "polytomies": "hard" if reading.hard else "soft"}


def format_summary(discord: Discord, ranks: list[dict[str, Any]]) -> str:
    return format_json(
        {
            "leaves": len(discord.dataset.tree.leaves),
            **summarize_settings(discord.settings),
            "method": discord.settings.method,
            "weighted": discord.dataset.weights is not None,
            "ranks": ranks,
        }
    )
