"""The taxonomy that was read, with proposals in the place of the labels that they replace."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Taxonomy
from taxcord.model.texts import Texts
from taxcord.repair.records.propose import Proposal


def correct_taxonomy(dataset: Dataset, proposals: Mapping[int, Proposal]) -> Taxonomy:
    """Rows keep their order. Each leaf gets a row under its own name, as leaves that shared a row
    may now differ. Rows that are not on the tree stay as they are."""
    source, names = dataset.source_taxonomy, dataset.tree.leaf_names
    changed = np.fromiter(proposals, np.int32, len(proposals))
    listed = dataset.source_rows >= 0
    listed[changed] = True
    leaves = where(listed)
    spare = names.take(leaves).find(source.row_names) < 0
    spare[dataset.source_rows[dataset.source_rows >= 0]] = False
    places = np.append(dataset.source_rows[leaves], where(spare))
    order = np.argsort(np.where(places < 0, len(spare), places), kind="stable")
    ranks = []
    for depth, rank in enumerate(dataset.taxonomy.ranks):
        colors = rank.colors.copy()
        colors[changed] = [proposal.colors[depth] for proposal in proposals.values()]
        colors = np.append(colors[leaves], source.ranks[depth].colors[spare])
        ranks.append(replace(rank, colors=colors[order]))
    row_names = Texts.concatenate([names.take(leaves), source.row_names.take(spare)])
    return Taxonomy(row_names.take(order), tuple(ranks))
