"""The proposals as the page's script reads them. `page/proposals.js` is the other end."""

from collections.abc import Sequence

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.dataset import Dataset
from taxcord.repair.change import Proposal
from taxcord.write.report.findings import ProposalTable
from taxcord.write.scene import Scene
from taxcord.write.scene.words import visible
from taxcord.write.tsv import format_tsv


def review_data(dataset: Dataset, scene: Scene, review: ProposalTable) -> dict[str, object]:
    """The scene holds the whole tree."""
    places = np.argsort(scene.leaves).astype(np.int32)
    depths = [dataset.taxonomy.ranks.index(layer.rank) for layer in scene.layers]
    return {
        "header": format_tsv(review.columns, ()),
        "rankNames": [visible(rank.name) for rank in dataset.taxonomy.ranks],
        "depths": depths,
        "weighted": dataset.weights is not None,
        "proposals": [
            _proposal_data(one, places) | _table_data(review.columns, rows)
            for one, rows in zip(review.proposals, review.rows, strict=True)
        ],
    }


def _proposal_data(one: Proposal, places: Ints) -> dict[str, object]:
    change = one.change
    return {
        "action": change.action,
        "depth": change.depth,
        "proposed": visible(change.name),
        "current": [visible(name) for name in change.current],
        "lineage": [visible(name) for name in change.proposed],
        "leaves": _ranges(np.sort(places[one.leaves])),
        **({} if len(one.leaves) else {"record": visible(change.members[0])}),  # not on the tree
        "saves": float(f"{one.evidence.saves:.6g}"),
        "confidence": round(one.confidence, 2),
        **({} if (share := one.evidence.replicates) is None else {"share": share}),
    }


def _table_data(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> dict[str, object]:
    """The text before and after the decision, so that the script need not quote or guard a cell."""
    first, at = rows[0], columns.index("decision")
    before, after = (
        format_tsv((), some).removeprefix("\n")  # with no header
        for some in ([[*first[:at], ""]], [["", *first[at + 1 :]], *rows[1:]])
    )
    return {
        "sentence": visible(str(first[columns.index("explanation")])),
        "carried": first[at],
        "before": before.removesuffix("\n"),
        "after": after,
    }


def _ranges(leaves: Ints) -> list[int]:
    """Each run of successive numbers as two entries: its first, and the one after its last."""
    if not len(leaves):
        return []
    breaks = np.flatnonzero(np.diff(leaves) != 1)
    firsts, lasts = leaves[np.append(0, breaks + 1)], leaves[np.append(breaks, -1)]
    ranges: list[int] = np.column_stack([firsts, lasts + 1]).ravel().tolist()
    return ranges
