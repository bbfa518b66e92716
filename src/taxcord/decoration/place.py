"""Give each taxon a clade, from the highest rank down.

At each rank the smallest strong cut leaves every taxon a clade of its own. A name needs a node, so
polytomies are hard. What becomes of a cut leaf further down depends on where it lies:

    ((((a1,b4),(a2,a3)),(b5,b6)),((b1,b2),b3))      the families A and B

B lies on ((b1,b2),b3). The intruder b4 lies under the name A, so it has no say at lower ranks, and
that nests the names. b5 and b6 lie under no family, so they may still bear the name of their genus.
"""

from dataclasses import dataclass, replace

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import spans_and_tops
from taxcord.cut.answers import Settings
from taxcord.cut.protection import require_agreement
from taxcord.cut.solve import solve
from taxcord.decoration import stems
from taxcord.decoration.clades import Decoration, PlacedRank, Zones, cover
from taxcord.decoration.parts import name_parts
from taxcord.model.arrays import Flags, Floats, Ints, look_up, where
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress
from taxcord.model.taxonomy import UNCOLORED, Rank, fill_gaps, without_leaves


@dataclass(frozen=True, eq=False)
class _Cut:
    """One rank. Further parts have colors after those of the taxa."""

    kept: Ints  # by leaf: its color, unless it is unlabeled or a stray
    taxa: Ints  # by color
    tops: Ints  # by color: the common ancestor of the kept leaves, or -1
    optimal: bool


def place_taxa(dataset: Dataset, settings: Settings) -> tuple[Decoration, list[str]]:
    """Also returns the ranks whose cut is not proven. The reading must be strong and hard."""
    tree, ranks = dataset.tree, dataset.chosen_ranks
    zones = Zones(tree)
    intruders, strays = np.zeros((2, len(tree.leaves)), np.bool_)
    cuts, evidence = [], []
    for number, (rank, labels) in enumerate(zip(ranks, fill_gaps(ranks), strict=True), 1):
        progress(f"placing {rank.name} (rank {number} of {len(ranks)})")
        heard = replace(rank, colors=without_leaves(labels, intruders))
        cut = _cut_rank(dataset, settings, heard, strays, zones)
        strays = (strays | (labels >= 0)) & (cut.kept < 0)
        if strays.any():
            intruders = intruders | (strays & (cover(tree, cut.tops) >= 0))
        evidence.append(stems.RankStems(cut.kept, cut.tops, strays, zones.above_name.copy()))
        zones.add(cut.tops)
        cuts.append(cut)
    progress("placing strays")
    placed: list[PlacedRank] = []
    for whole, cut, nodes in zip(ranks, cuts, stems.lift(tree, evidence), strict=True):
        in_part = (cut.kept >= 0) & (whole.colors >= 0)
        rank = replace(whole, colors=np.where(in_part, cut.kept, whole.colors))
        one = PlacedRank(rank, whole, cut.taxa, nodes, cover(tree, nodes))
        placed.append(name_parts(tree, one, placed[-1] if placed else None))
    unproven = [rank.name for rank, cut in zip(ranks, cuts, strict=True) if not cut.optimal]
    return Decoration(tree, tuple(placed)), unproven


def _cut_rank(
    dataset: Dataset, settings: Settings, rank: Rank, strays: Flags, zones: Zones
) -> _Cut:
    """The `strays` are those of the rank above."""
    tree, count, split_cost = dataset.tree, len(rank.taxon_names), settings.split_cost
    weights = np.ones(len(tree.leaves)) if dataset.weights is None else dataset.weights
    if dataset.protected is not None:
        weights = weights + dataset.protected * (weights.sum() + (split_cost or 0))
        if split_cost is None:
            require_agreement(tree, rank, dataset.protected, settings.reading)

    # A taxon lies in several zones if its parent does. Each of these pieces competes for the name.
    pieces, taxa = _split_by_zone(rank.colors, count, zones.by_node()[tree.leaves])
    pieces = _without_lone_strays(pieces, strays)
    while True:
        parts, part_taxa, optimal = _solve(dataset, settings, pieces, taxa)
        rivals = _without_lone_strays(parts, strays)
        kept, kept_taxa = _choose_parts(rivals, part_taxa, count, weights, strays, split_cost)
        losers = np.setdiff1d(pieces[(parts >= 0) & (kept < 0)], pieces[kept >= 0])
        if not len(losers) or not ((pieces >= 0) & (parts < 0)).any():
            return _Cut(kept, kept_taxa, spans_and_tops(tree, kept, len(kept_taxa))[1], optimal)
        # A piece that gets no name may have pushed others aside for nothing.
        pieces = without_leaves(pieces, np.isin(pieces, losers))


def _solve(
    dataset: Dataset, settings: Settings, pieces: Ints, taxa: Ints
) -> tuple[Ints, Ints, bool]:
    """The pieces after the cut, with further numbers if they split; their taxa; and the proof."""
    if pieces.max() < 0:
        return pieces, taxa, True
    protected = None if dataset.protected is None else dataset.protected & (pieces >= 0)
    skeletons = build_skeletons(dataset.tree, pieces)
    found = solve(skeletons, settings, dataset.weights, protected=protected)
    kept = without_leaves(pieces, found.cut)
    if parts := found.parts:
        is_further = parts.colors >= parts.first_further
        kept = np.where(is_further, parts.colors - parts.first_further + len(taxa), kept)
        taxa = np.append(taxa, taxa[parts.taxa[parts.first_further :]])
    return kept, taxa, found.optimal


def _without_lone_strays(pieces: Ints, strays: Flags) -> Ints:
    """One leaf away from its parent taxon is rather a wrong label than a clade."""
    if not strays.any():
        return pieces
    return without_leaves(pieces, strays & (np.bincount(pieces + 1)[pieces + 1] == 1))


def _split_by_zone(colors: Ints, count: int, zones: Ints) -> tuple[Ints, Ints]:
    """By leaf, a number for each taxon and zone; and the taxon of each number."""
    leaves = where(colors >= 0)
    usual = np.zeros(count, np.int32)
    usual[colors[leaves]] = zones[leaves]
    apart = leaves[usual[colors[leaves]] != zones[leaves]]
    keys, codes = np.unique(
        colors[apart].astype(np.int64) << 32 | zones[apart], return_inverse=True
    )
    pieces = colors.copy()
    pieces[apart] = count + codes
    return pieces, np.append(np.arange(count), keys >> 32).astype(np.int32)


def _choose_parts(
    pieces: Ints, taxa: Ints, count: int, weights: Floats, strays: Flags, split_cost: float | None
) -> tuple[Ints, Ints]:
    """The heaviest piece of a taxon gets its color, and others stay if they are worth their cost.

    Of two equal pieces, the one inside the parent's clade comes first.
    Returns colors by leaf, and the taxon of each color.
    """
    if len(taxa) == count:
        return pieces, taxa
    totals = np.bincount(pieces + 1, weights, len(taxa) + 1)[1:]
    firsts = np.full(len(taxa) + 1, len(pieces))
    np.minimum.at(firsts, pieces, np.arange(len(pieces)))
    astray = np.bincount(pieces + 1, strays, len(taxa) + 1)[1:]
    order = np.lexsort((firsts[:-1], astray, -totals, taxa))
    is_main: Flags = np.diff(taxa[order], prepend=-1) > 0
    further = order[~is_main & (totals[order] >= (split_cost or np.inf))]
    colors = np.full(len(taxa), UNCOLORED, np.int32)
    colors[order[is_main]] = np.arange(count)
    colors[further] = count + np.arange(len(further))
    return look_up(colors, pieces), np.append(np.arange(count, dtype=np.int32), taxa[further])
