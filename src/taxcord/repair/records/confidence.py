"""From the model's probability that a label is wrong to the chance that an expert changes it."""

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import without_leaves
from taxcord.repair.records.fitting import LIKELY, NEGLIGIBLE
from taxcord.repair.separation import Grouping, scaled_supports
from taxcord.repair.species import Species

# Wrong labels explain under half of the cut in published taxonomies, and most of it where they
# were planted. Between these two shares, trust in the model's near calls goes from least to full.
_LITTLE, _MOST = 0.25, 0.75
_LEAST_TRUST = 0.1  # enough to keep them in their order


def with_support(dataset: Dataset, wrong: Floats, depth: int) -> Floats:
    """By leaf, the probability at `depth` times the best support that parts it from its taxon.

    `wrong` goes by rank and leaf, and is for that rank or one above it.
    """
    confidence: Floats = wrong[depth].copy()
    tree = dataset.supported_tree
    if (supports := scaled_supports(tree)) is None:
        return confidence
    doubted = where(confidence >= NEGLIGIBLE)
    depths = blamed_depths(wrong[:, doubted], confidence[doubted])
    for blamed in np.unique(depths).tolist():
        rank, leaves = dataset.taxonomy.ranks[blamed], doubted[depths == blamed]
        labels, count = without_leaves(rank.colors, wrong[blamed] >= LIKELY), len(rank.taxon_names)
        labels[leaves] = np.arange(count, count + len(leaves))
        grouping = Grouping(tree, labels, count + len(leaves))
        support = grouping.separation(labels[leaves], rank.colors[leaves], supports).support
        confidence[leaves] *= np.nan_to_num(support, nan=1.0)
    return confidence


def blamed_depths(wrong: Floats, chance: Floats) -> Ints:
    """The rank from which each label is wrong, if it is."""
    depths: Ints = (wrong >= chance / 2).argmax(axis=0).astype(np.int32)
    return depths


def temper(
    dataset: Dataset, confidence: Floats, leaves: Ints, depths: Ints, explained: float
) -> None:
    """Draw the confidence in these suspects towards a half, if they may await a genus.

    Where the tree and the taxonomy disagree in many other ways too, experts have upheld about half
    of such calls or fewer, however sure the model was. `explained` is the share of the cut that
    wrong labels explain.
    """
    near: Flags = Species.of(dataset.taxonomy).may_await_genus(leaves, depths)
    trust = np.clip((explained - _LITTLE) / (_MOST - _LITTLE), _LEAST_TRUST, 1)
    confidence[leaves[near]] -= (1 - trust) * np.maximum(confidence[leaves[near]] - LIKELY, 0)
