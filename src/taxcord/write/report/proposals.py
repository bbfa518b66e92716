"""The proposals as `page/proposals.js` and `page/rules/` read them."""

from collections.abc import Sequence

import numpy as np

from taxcord.model.arrays import Ints, numbering
from taxcord.model.dataset import Dataset
from taxcord.repair.change import Change, Proposal
from taxcord.write.report.catalog import catalog_data
from taxcord.write.report.findings import Mark, ProposalTable
from taxcord.write.scene import Scene
from taxcord.write.scene.words import visible
from taxcord.write.tsv import format_tsv

_WITNESSES = 3
_OF_MARKS = ("proposed", "leaves", "proposed_lineage", "members", "decision")  # the page fills them


def review_data(dataset: Dataset, scene: Scene, review: ProposalTable) -> dict[str, object]:
    places = numbering(scene.leaves, len(dataset.tree.leaves))
    depths = [dataset.taxonomy.ranks.index(layer.rank) for layer in scene.layers]
    changes = [*(one.change for one in review.proposals), *(mark.edited for mark in review.marks)]
    members = (name for change in changes for name in change.members)
    return {
        "catalog": catalog_data(dataset, review.catalog, members),
        "columns": review.columns,
        "rankNames": [visible(rank.name) for rank in dataset.taxonomy.ranks],
        "depths": depths,
        "weighted": dataset.weights is not None,
        "proposals": [
            _proposal_data(one, dataset, places)
            | {"carried": _mark_data(one.change, mark)}
            | _table_data(review.columns, rows[0])
            for one, mark, rows in zip(review.proposals, review.marks, review.rows, strict=True)
        ],
    }


def _proposal_data(one: Proposal, dataset: Dataset, places: Ints) -> dict[str, object]:
    change, drawn = one.change, np.sort(places[one.leaves])
    # The id of a change to a whole taxon names no leaf, so other data may have the same.
    names = () if change.members else dataset.tree.leaf_names.take(one.leaves)
    return {
        "id": change.id,
        "action": change.action,
        "depth": change.depth,
        "current": change.current,
        **_destination_data(change),
        "size": len(one.leaves),
        "witnesses": sorted(names)[:_WITNESSES],
        "leaves": _ranges(drawn[drawn >= 0]),
        "saves": float(f"{one.evidence.saves:.6g}"),
        "confidence": one.confidence,
        **({} if (share := one.evidence.replicates) is None else {"share": share}),
    }


def _destination_data(change: Change) -> dict[str, object]:
    parts = [vars(part) for part in change.parts]
    return {"lineage": change.proposed, "parts": parts, "members": change.members}


def _mark_data(proposed: Change, mark: Mark) -> dict[str, object]:
    edit = _destination_data(mark.edited)
    return {
        "decision": mark.decision,
        "edit": None if edit == _destination_data(proposed) else edit,
        "notes": mark.notes,
    }


def _table_data(columns: Sequence[str], row: Sequence[object]) -> dict[str, object]:
    cells = dict(zip(columns, row, strict=True))
    return {
        "sentence": visible(str(cells["explanation"])),
        "cells": [
            _spelled(None if heading in _OF_MARKS else cells[heading]) for heading in columns
        ],
    }


def _spelled(cell: object) -> str:
    """As in a row of several cells, since a lone empty one would be quoted."""
    return format_tsv((), [[cell, None]])[1:-2]


def _ranges(leaves: Ints) -> list[int]:
    """Each run of successive numbers as two entries: its first, and the one after its last."""
    if not len(leaves):
        return []
    breaks = np.flatnonzero(np.diff(leaves) != 1)
    firsts, lasts = leaves[np.append([0], breaks + 1)], leaves[np.append(breaks, [-1])]
    ranges: list[int] = np.column_stack([firsts, lasts + 1]).ravel().tolist()
    return ranges
