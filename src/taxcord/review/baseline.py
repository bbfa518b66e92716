"""The conflicts that are new since an earlier check, and those that are resolved."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Subcoloring
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import note
from taxcord.model.texts import Texts
from taxcord.read.decoding import as_text
from taxcord.read.json_text import parse_json
from taxcord.read.matching import Keys
from taxcord.read.source import open_file, read_whole

_FLAGS = {
    "strong": "--strong",
    "polytomies": "--polytomies",
    "split_cost": "--split-cost",
    "weighted": "--weights",
}


@dataclass(frozen=True)
class EarlierRank:
    cut: tuple[str, ...] = ()
    tied: tuple[str, ...] = ()  # or undecided
    parted: tuple[str, ...] = ()  # the leaves of further parts
    part_counts: tuple[tuple[str, int], ...] = ()
    conflicts: tuple[tuple[str, tuple[str, ...]], ...] = ()


@dataclass(frozen=True)
class Difference:
    new: tuple[str, ...]
    resolved: tuple[str, ...]


def read_baseline(given: Any, settings: Mapping[str, object]) -> dict[str, EarlierRank]:
    """By rank. The `settings` of this check, as its summary has them, must be those of that."""
    with open_file(given, "baseline") as (stream, file):
        summary = parse_json(as_text(read_whole(stream, file), file), file)
    try:
        if summary["schema_version"] != 1:
            raise InputError("is from a later version of taxcord", file)
        ranks = {rank["rank"]: _earlier(rank) for rank in summary["ranks"]}
    except (LookupError, TypeError, AttributeError):
        raise InputError("is not the summary.json of taxcord check", file) from None
    if differing := [flag for key, flag in _FLAGS.items() if summary.get(key) != settings.get(key)]:
        cause = (
            f"was made with another choice of {', '.join(differing)}, so its cuts do not compare"
        )
        raise InputError(cause, file)
    return ranks


def _earlier(rank: Any) -> EarlierRank:
    def names(values: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(str.__str__, values))

    splits = rank.get("splits", {})
    return EarlierRank(
        names(rank["cut"]),
        names([*rank.get("tied", ()), *rank.get("undecided", ())]),
        names(leaf for parts in splits.values() for part in parts for leaf in part),
        tuple((taxon, len(parts)) for taxon, parts in splits.items()),
        tuple((leaf, names(taxa)) for leaf, taxa in rank.get("conflicts", {}).items()),
    )


def compare(discord: Discord, baseline: Mapping[str, EarlierRank]) -> list[Difference]:
    """By rank."""
    if lacking := [one.rank.name for one in discord.ranks if one.rank.name not in baseline]:
        note(f"the baseline has no {', '.join(lacking)}, so every conflict there is new")
    return [
        _compare(discord.dataset, found, baseline.get(found.rank.name, EarlierRank()))
        for found in discord.ranks
    ]


def _compare(dataset: Dataset, found: RankDiscord, earlier: EarlierRank) -> Difference:
    names = dataset.tree.leaf_names
    listed = list(dict.fromkeys([*earlier.cut, *earlier.tied, *earlier.parted]))
    leaf_of = (
        dict(
            zip(listed, Keys(Texts.of(listed), respelled=True).rows_in(names).tolist(), strict=True)
        )
        if listed
        else {}
    )

    def flags(leaves: Iterable[str]) -> Flags:
        marked = np.zeros(len(names) + 1, np.bool_)
        marked[[leaf_of[leaf] for leaf in leaves]] = True
        return marked[:-1]

    was_apart = flags([*earlier.cut, *earlier.parted])
    answer = _nearest_answer(dataset, found, was_apart)
    new = answer.cut & ~was_apart
    apart = answer.cut.copy()
    if answer.parts:
        counts = Counter(dict(earlier.part_counts))
        order, starts = answer.parts.further_leaves
        parts = [(found.rank.taxon_of(order[a]), order[a:b]) for a, b in pairwise(starts)]
        counts.subtract(taxon for taxon, _ in parts)
        for taxon, leaves in parts:
            apart[leaves] = True
            new[leaves] = counts[taxon] < 0 and not was_apart[leaves].any()
    freed, tied = was_apart & ~apart, flags(earlier.tied)
    rivals = {leaf_of.get(leaf, -1): taxa for leaf, taxa in earlier.conflicts}
    for group in _tie_groups(found, where(tied & (new | freed)).tolist(), rivals):
        weights = np.ones(len(group)) if dataset.weights is None else dataset.weights[group]
        if (
            weights[new[group]].sum() <= weights[freed[group]].sum() * (1 + 1e-9)
            and new[group].any()
        ):
            new[group] = freed[group] = False  # another choice among tied leaves
    if answer.ties:
        freed &= ~answer.ties.tied
    resolved = (
        one for one in (*earlier.cut, *earlier.parted) if leaf_of[one] < 0 or freed[leaf_of[one]]
    )
    return Difference(tuple(names.take(new)), tuple(resolved))


def _nearest_answer(dataset: Dataset, found: RankDiscord, was_apart: Flags) -> Subcoloring:
    """Of the smallest cuts, one that has as many of the earlier leaves as any."""
    answer = found.subcoloring
    doubtful = answer.cut & ~was_apart
    if not (doubtful & ~answer.ties.forced if answer.ties else doubtful).any():
        return answer
    skeletons = build_skeletons(found.tree, found.rank.colors)
    settings = replace(found.settings, method="auto", ties=True)
    return solve(skeletons, settings, dataset.weights, was_apart, dataset.tree, dataset.protected)


def _tie_groups(
    found: RankDiscord, leaves: list[int], rivals: Mapping[int, tuple[str, ...]]
) -> list[list[int]]:
    """The leaves of each conflict: those that share their taxa, or the taxa they conflict with."""
    groups: list[tuple[set[str], list[int]]] = []
    for leaf in leaves:
        taxa, members = {found.rank.taxon_of(leaf), *rivals.get(leaf, ())}, [leaf]
        for other in [group for group in groups if not taxa.isdisjoint(group[0])]:
            groups.remove(other)
            taxa, members = taxa | other[0], members + other[1]
        groups.append((taxa, members))
    return [members for _, members in groups]
