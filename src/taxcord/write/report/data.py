"""What the page's script reads, as columns of plain values. `page/model.js` is the other end."""

from collections.abc import Mapping

import numpy as np

from taxcord.coloring.standing import Standings
from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import Indices, Ints, where
from taxcord.write.report.findings import Findings
from taxcord.write.report.proposals import review_data
from taxcord.write.report.records import records_data
from taxcord.write.scene import Layer, Scene, Status, palette
from taxcord.write.scene.clades import drawn_distances
from taxcord.write.scene.scene import scene_showing
from taxcord.write.scene.words import STATUS_MEANINGS, describe_rank, visible

_STEPS = 100_000  # positions from the root to the farthest leaf


def report_data(discord: Discord, findings: Findings) -> dict[str, object]:
    proposals = findings.review.proposals if findings.review else ()
    scene = scene_showing(discord, [one.leaves for one in proposals]).ladderized
    tree = scene.tree
    distances, shortened = drawn_distances(tree)
    step = float(distances.max()) / _STEPS or 1.0
    protected = discord.dataset.protected
    return {
        "name": visible(discord.dataset.name),
        "childCounts": tree.child_counts.tolist(),
        "distances": np.rint(distances / step).astype(np.int32).tolist(),
        "shortened": shortened.tolist(),
        "step": step if tree.has_lengths else None,
        "leafNames": [visible(name) for name in tree.leaf_names],
        "protected": [] if protected is None else where(protected[scene.leaves]).tolist(),
        "ranks": [
            _rank_data(scene, layer, standings, findings.shares.get(layer.rank.name, {}))
            for layer, standings in zip(scene.layers, findings.standings, strict=True)
        ],
        "replicated": bool(findings.shares),
        "openingRank": scene.layers.index(scene.opening_layer),
        "review": findings.review and review_data(discord.dataset, scene, findings.review),
        "records": findings.records and records_data(findings.records, tree.leaf_names.tolist()),
        "palette": {
            "hues": palette.HUES,
            "gray": palette.GRAY,
            "ink": palette.INK,
            "faint": palette.FAINT_INK,
        },
        "statuses": [
            {
                "word": status.word,
                "meaning": STATUS_MEANINGS.get(status),
                "color": palette.STATUS_COLORS.get(status),
            }
            for status in Status
        ],
    }


def _rank_data(
    scene: Scene, layer: Layer, standings: Standings, shares: Mapping[str, float | None]
) -> dict[str, object]:
    """Only the taxa that the page mentions are listed, and they are numbered afresh."""
    rank, marked = layer.rank, where(layer.marked)
    sources = scene.leaves[marked].tolist()
    rivals = [layer.solved.conflicts.get(leaf, ()) for leaf in sources]
    mentioned = np.array([color for colors in rivals for color in colors], np.int32)
    used = np.unique(np.concatenate([[-1], layer.colors, layer.paint, mentioned]))[1:]
    numbers = np.full(len(rank.taxon_names) + 1, -1)  # the last entry serves UNCOLORED
    numbers[used] = np.arange(len(used))
    cut_sizes = np.bincount(rank.colors[layer.solved.subcoloring.cut], minlength=len(numbers))
    words, (split_counts, part_numbers) = standings.words(), _number_parts(layer)
    return {
        "name": visible(rank.name),
        "description": describe_rank(layer),
        "cutCount": layer.cut_count,
        "taxonNames": [visible(name) for name in rank.taxon_names.take(used)],
        "taxonSizes": rank.sizes()[used].tolist(),
        "taxonCuts": cut_sizes[used].tolist(),
        "splitCount": layer.split_count,
        "taxonSplits": split_counts[used].tolist(),
        "standings": [words[color] for color in used.tolist()],
        "origins": standings.gains[used].tolist(),
        "enclosed": {
            int(numbers[color]): [int(numbers[other]) for other in others if numbers[other] >= 0]
            for color, others in standings.enclosed().items()
            if numbers[color] >= 0
        },
        "hues": layer.hues[used].tolist(),
        "colors": _runs(numbers[layer.colors]),
        "parts": _runs(part_numbers[layer.part_colors]),
        "paint": _runs(numbers[layer.paint]),
        "conflicts": [
            [leaf, int(layer.status[leaf]), [int(numbers[color]) for color in colors]]
            for leaf, colors in zip(marked.tolist(), rivals, strict=True)
        ],
        "shares": list(map(shares.get, scene.tree.leaf_names.take(marked))) if shares else [],
    }


def _number_parts(layer: Layer) -> tuple[Indices, Ints]:
    """By color, its further parts. By a part's color, its number in its taxon, from 0."""
    count, parts = len(layer.rank.taxon_names), layer.solved.subcoloring.parts
    if parts is None:
        return np.zeros(count, np.int32), np.zeros(count + 1, np.int32)
    taxa = parts.taxa[parts.first_further :]
    numbers = np.zeros(len(parts.taxa) + 1, np.int32)  # the last entry serves UNCOLORED
    numbers[parts.first_further : -1] = 1 + np.arange(len(taxa)) - np.searchsorted(taxa, taxa)
    return np.bincount(taxa, minlength=count), numbers


def _runs(values: Indices) -> list[int]:
    """Each run of equal values as two entries: the value, and how often it repeats."""
    starts = np.flatnonzero(np.diff(values, prepend=values[0] - 1))
    pairs = np.column_stack([values[starts], np.diff(starts, append=len(values))])
    runs: list[int] = pairs.ravel().tolist()
    return runs
