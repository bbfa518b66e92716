"""All that one tree adds to the counts of a batch, as plain values that a checkpoint can hold."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import TypedDict
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from taxcord.coloring.skeletons import build_skeletons
from taxcord.concordance.hosts import find_hosts
from taxcord.concordance.shape import Shape
from taxcord.concordance.taxa import judge_taxa
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.arrays import numbering, where
from taxcord.model.dataset import Dataset
from taxcord.model.parents import parent_names
from taxcord.model.support import weak_branches
from taxcord.model.taxonomy import Rank, without_leaves

GOOD_SUPPORT = 70.0  # the usual line for bootstraps, after Hillis and Bull (1993)
KEY_SEPARATOR = "\0"


class TaxaVerdict(TypedDict):
    # Of the taxa with two leaves or more: name, parent, and a number among such namesakes.
    keys: list[str]
    findings: list[int]
    breakers: list[tuple[str, str]]  # a key, and the name of a taxon that breaks it
    unplaced: list[str]  # the leaves that are kept, but not for lying with their own taxon


class Verdict(TypedDict):
    rooted: bool
    has_supports: bool
    taxa: dict[str, TaxaVerdict]  # by rank
    # By rank and cut or tied leaf: its taxon, its host if it is cut, and whether that is supported.
    leaves: dict[str, dict[str, tuple[str, str, bool]]]


def judge(discord: Discord, min_support: float | None, *, rooted: bool) -> Verdict:
    dataset = discord.dataset
    weak = weak_branches(dataset.tree, GOOD_SUPPORT if min_support is None else min_support)
    shape = Shape.of(dataset.tree, weak, rooted=rooted)
    if min_support is not None:
        shape = replace(shape, tree=shape.supported)
    return {
        "rooted": rooted,
        "has_supports": weak is not None,
        "taxa": {one.rank.name: _taxa(dataset, shape, one) for one in discord.ranks},
        "leaves": {one.rank.name: _leaves(shape, one, weak is not None) for one in discord.ranks},
    }


def _taxa(dataset: Dataset, shape: Shape, found: RankDiscord) -> TaxaVerdict:
    if shape.tree is found.tree:
        rank, skeletons = found.rank, found.skeletons
    else:
        rank = replace(found.rank, colors=shape.arrange(found.rank.colors))
        skeletons = build_skeletons(shape.tree, rank.colors)
    findings, standings = judge_taxa(shape, rank, skeletons, found.convex_colors)
    keys, counted = _keys(dataset, found.rank), where(standings.sizes > 1)
    pairs: Iterable[tuple[str, str]] = ()
    # Only a strong reading can cut a leaf that is alone in its taxon.
    is_alone = (standings.sizes == 1) & (not found.settings.reading.strong)
    is_unplaced = np.append(is_alone, False).take(rank.colors)
    if standings.extra_changes().any():
        breakers = standings.breakers()
        is_unplaced |= breakers.lone_strays()
        broken, others = breakers.pairs()
        pairs = zip(keys[broken].tolist(), rank.taxon_names.take(others).tolist(), strict=True)
    unplaced = shape.leaves[is_unplaced]
    return {
        "keys": keys[counted].tolist(),
        "findings": findings[counted].tolist(),
        "breakers": list(dict.fromkeys(pairs)),
        "unplaced": found.tree.leaf_names.take(unplaced[~found.subcoloring.cut[unplaced]]).tolist(),
    }


def _leaves(
    shape: Shape, found: RankDiscord, has_supports: bool
) -> dict[str, tuple[str, str, bool]]:
    cut, ties, rank = found.subcoloring.cut, found.subcoloring.ties, found.rank
    listed = where(cut | ties.tied if ties else cut)
    if not len(listed):
        return {}
    kept = shape.arrange(without_leaves(found.part_colors, cut))
    hosts, supported = find_hosts(shape, kept, numbering(shape.leaves, len(cut))[listed])
    hosts, own = found.taxa_of(hosts), rank.colors[listed]
    is_held = (hosts >= 0) & (hosts != own)  # a tied leaf that is kept finds itself
    host_names = np.full(len(listed), "", object)
    host_names[is_held] = rank.taxon_names.take(hosts[is_held]).tolist()
    places = zip(
        rank.taxon_names.take(own).tolist(),
        host_names.tolist(),
        (is_held & supported & has_supports).tolist(),
        strict=True,
    )
    return dict(zip(found.tree.leaf_names.take(listed).tolist(), places, strict=True))


_known_keys: WeakKeyDictionary[Rank, NDArray[np.object_]] = WeakKeyDictionary()


def _keys(dataset: Dataset, rank: Rank) -> NDArray[np.object_]:
    """By color. They come from every row of the taxonomy, so as to be the same in each tree."""
    *higher, whole = dataset.source_taxonomy.ranks[: dataset.taxonomy.ranks.index(rank) + 1]
    if (keys := _known_keys.get(whole)) is None:
        seen: Counter[tuple[str, str]] = Counter()
        keys = np.empty(len(whole.taxon_names), object)
        pairs = zip(whole.taxon_names, parent_names(whole, higher), strict=True)
        for color, names in enumerate(pairs):
            keys[color] = KEY_SEPARATOR.join((*names, str(seen[names])))
            seen[names] += 1
        _known_keys[whole] = keys
    return keys
