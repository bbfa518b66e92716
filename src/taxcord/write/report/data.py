"""What the page's script reads, as columns of plain values. `page/model.js` is the other end."""

from collections.abc import Mapping

import numpy as np

from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import Indices, where
from taxcord.relabeling.propose import LIKELY, Proposal
from taxcord.write.scene import Layer, Scene, Status, palette, scene_of
from taxcord.write.scene.clades import drawn_distances
from taxcord.write.scene.words import STATUS_MEANINGS, describe_rank, visible

_STEPS = 100_000  # positions from the root to the farthest leaf

Proposals = Mapping[int, Proposal]  # by leaf


def report_data(discord: Discord, proposals: Proposals | None) -> dict[str, object]:
    scene = scene_of(discord).ladderized
    tree = scene.tree
    distances, shortened = drawn_distances(tree)
    step = float(distances.max()) / _STEPS or 1.0
    rank_names = [rank.name for rank in discord.dataset.taxonomy.ranks]
    return {
        "name": visible(discord.dataset.name),
        "childCounts": tree.child_counts.tolist(),
        "distances": np.rint(distances / step).astype(np.int32).tolist(),
        "shortened": shortened.tolist(),
        "step": step if tree.has_lengths else None,
        "leafNames": [visible(name) for name in tree.leaf_names],
        "ranks": [
            _rank_data(scene, layer, proposals or {}, rank_names.index(layer.rank.name))
            for layer in scene.layers
        ],
        "openingRank": scene.layers.index(scene.opening_layer),
        "proposing": proposals is not None,
        "likely": LIKELY,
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


def _rank_data(scene: Scene, layer: Layer, proposals: Proposals, level: int) -> dict[str, object]:
    """Only the taxa that the page mentions are listed, and they are numbered afresh."""
    rank, marked = layer.rank, where(layer.marked)
    sources = scene.leaves[marked].tolist()
    rivals = [layer.solved.conflicts.get(leaf, ()) for leaf in sources]
    mentioned = np.array([color for colors in rivals for color in colors], np.int32)
    used = np.unique(np.concatenate([[-1], layer.colors, layer.paint, mentioned]))[1:]
    numbers = np.full(len(rank.taxon_names) + 1, -1)  # the last entry serves UNCOLORED
    numbers[used] = np.arange(len(used))
    cut_sizes = np.bincount(rank.colors[layer.solved.subcoloring.cut], minlength=len(numbers))
    return {
        "name": visible(rank.name),
        "description": describe_rank(layer),
        "cutCount": layer.cut_count,
        "taxonNames": [visible(name) for name in rank.taxon_names.take(used)],
        "taxonSizes": rank.sizes()[used].tolist(),
        "taxonCuts": cut_sizes[used].tolist(),
        "hues": layer.hues[used].tolist(),
        "colors": _runs(numbers[layer.colors]),
        "paint": _runs(numbers[layer.paint]),
        "conflicts": [
            [
                leaf,
                int(layer.status[leaf]),
                [int(numbers[color]) for color in colors],
                *_proposed(proposals.get(source), level, rank.taxon_of(source)),
            ]
            for leaf, source, colors in zip(marked.tolist(), sources, rivals, strict=True)
        ],
    }


def _proposed(proposal: Proposal | None, level: int, current: str) -> tuple[object, ...]:
    """The proposed taxon at one rank and the confidence, if the proposal changes that rank."""
    if proposal is None:
        return ()
    lineage = proposal.proposed_lineage
    taxon = lineage[level] if level < len(lineage) else ""
    if taxon == current:
        return ()
    above = next((name for name in reversed(lineage[:level]) if name), "")
    label = taxon or (f"unclassified {above}" if above else "no label")
    return visible(label), round(proposal.confidence, 2)


def _runs(values: Indices) -> list[int]:
    """Each run of equal values as two entries: the value, and how often it repeats."""
    starts = np.flatnonzero(np.diff(values, prepend=values[0] - 1))
    pairs = np.column_stack([values[starts], np.diff(starts, append=len(values))])
    runs: list[int] = pairs.ravel().tolist()
    return runs
