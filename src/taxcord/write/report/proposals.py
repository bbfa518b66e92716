"""The proposals as the page's script reads them. `page/proposals.js` is the other end."""

from collections.abc import Sequence

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.dataset import Dataset
from taxcord.repair.taxa.propose import Proposal
from taxcord.write.report.findings import Review
from taxcord.write.results.revision import describe
from taxcord.write.scene import Scene
from taxcord.write.scene.words import visible
from taxcord.write.tsv import format_tsv


def review_data(dataset: Dataset, scene: Scene, review: Review) -> dict[str, object]:
    """The scene holds the whole tree."""
    places = np.argsort(scene.leaves).astype(np.int32)
    depths = [dataset.taxonomy.ranks.index(layer.rank) for layer in scene.layers]
    return {
        "header": format_tsv(review.columns, ()),
        "rankNames": [visible(rank.name) for rank in dataset.taxonomy.ranks],
        "depths": depths,
        "weighted": dataset.weights is not None,
        "proposals": [
            _proposal_data(dataset, one, places) | _table_text(rows)
            for one, rows in zip(review.plan.proposals, review.rows, strict=True)
        ],
    }


def _proposal_data(dataset: Dataset, one: Proposal, places: Ints) -> dict[str, object]:
    # To drop a whole taxon is to drop all its leaves, even those that other changes take out of it.
    colors = dataset.taxonomy.ranks[one.depth].colors
    has_more = one.whole_taxon and one.taxon_size > len(one.leaves)
    dropped = where(colors == one.taxon) if has_more else one.leaves
    return {
        "action": one.action,
        "depth": one.depth,
        "proposed": visible(one.proposed),
        "current": [visible(name) for name in one.current_lineage],
        "lineage": [visible(name) for name in one.proposed_lineage],
        "leaves": _ranges(np.sort(places[one.leaves])),
        "dropped": _ranges(np.sort(places[dropped])),
        "saves": float(f"{one.evidence.saves:.6g}"),
        "confidence": round(one.evidence.confidence, 2),
        "sentence": visible(describe(one, dataset)),
    }


def _table_text(rows: Sequence[Sequence[object]]) -> dict[str, object]:
    """The text before and after the decision, so that the script need not quote or guard a cell."""
    first, *more = (format_tsv((), [row]).removeprefix("\n") for row in rows)  # with no header
    return {"before": first.removesuffix("\n"), "after": "".join(["\n", *more])}


def _ranges(leaves: Ints) -> list[int]:
    """Each run of successive numbers as two entries: its first, and the one after its last."""
    breaks = np.flatnonzero(np.diff(leaves) != 1)
    firsts, lasts = leaves[np.append(0, breaks + 1)], leaves[np.append(breaks, -1)]
    ranges: list[int] = np.column_stack([firsts, lasts + 1]).ravel().tolist()
    return ranges
