"""What the trusted leaves of a tree offer to each unit, rank by rank."""

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.taxonomy import UNCOLORED, Taxonomy
from taxcord.model.tree import Tree
from taxcord.relabeling.choices import OWN, Candidates
from taxcord.relabeling.hierarchy import nest
from taxcord.relabeling.neighbor_loops import Singles
from taxcord.relabeling.neighbors import (
    DISTANCE,
    STEPS,
    CollapsedTree,
    Ruler,
    TaxonSubtrees,
    whole_branch_lengths,
)
from taxcord.relabeling.units import Units, find_units

NEIGHBORS = 3  # taxa on offer besides a unit's own; the sweeps take time by its square
# Of the median inner branch, which then counts as 0.86 steps, and one a tenth as long as 0.18.
SHORT_BRANCH = 0.5


class LabeledTree:
    """A tree with its taxa: all that does not depend on which leaves are trusted."""

    def __init__(self, tree: Tree, taxonomy: Taxonomy, forced: Flags) -> None:
        """`forced` goes by level and leaf: it is in every smallest cut."""
        self.levels, self.forced = nest(taxonomy), forced
        self.labeled: Flags = self.levels[0].taxa >= 0
        self.units = find_units(tree, self.levels)
        self.scarce = [self.units.scarce(level) for level in self.levels]
        lengths = np.maximum(tree.metric, 0)
        lengths /= lengths.max() or 1.0
        whole = whole_branch_lengths(tree, lengths)
        steps_by_branch = _count_steps(tree, whole)
        parts = np.divide(lengths, whole, out=np.zeros(len(tree)), where=whole > 0)
        self.ruler = Ruler(tree, lengths, parts * steps_by_branch)
        self.subtrees = [TaxonSubtrees(self.ruler, level.taxa) for level in self.levels]
        self.collapsed = [CollapsedTree(self.ruler, level.taxa) for level in self.levels]
        self.pendants = whole[tree.leaves]
        self.mean_depths, self.widths = (
            _mean_depths(self.ruler, self.units),
            _widths(tree, steps_by_branch),
        )
        self.scales: dict[int, float] = {}  # by level, as the first round found them

    def with_partners(self, leaves: Flags) -> Flags:
        """These leaves, and the rest of their scarce taxa."""
        widened = leaves.copy()
        for level, scarce in zip(self.levels, self.scarce, strict=True):
            if (some := leaves & scarce).any():
                widened |= (level.count(some) > 0)[level.taxa]
        return widened


def _count_steps(tree: Tree, whole_lengths: Floats) -> Floats:
    """Near 1 for most branches, and near 0 for one so short that it may well be an error."""
    real = whole_lengths > 0
    if not real.any():
        return whole_lengths
    inner = real & ~tree.is_leaf
    usual = whole_lengths[inner if inner.any() else real]
    short = SHORT_BRANCH * np.partition(usual, len(usual) // 2)[len(usual) // 2]
    steps_by_branch: Floats = -np.expm1(-whole_lengths / short)
    return steps_by_branch


def _mean_depths(ruler: Ruler, units: Units) -> Singles:
    """By the node of each unit, the mean length down to its leaves."""
    tree, heights = ruler.tree, ruler.heights
    mean_depths = np.zeros(len(tree), np.float32)
    mean_depths[units.nodes] = (
        units.totals(heights[tree.leaves]) / units.sizes - heights[units.nodes]
    )
    mean_depths[tree.leaves] = 0
    return mean_depths


def _widths(tree: Tree, steps_by_branch: Floats) -> Singles:
    """How many branches meet above each node, a doubtful one counting for the two beyond it."""
    counts = np.where(tree.is_leaf, 1, 2 - steps_by_branch)
    counts[0] = 0
    meeting = counts + np.bincount(tree.parent[1:], counts[1:], len(tree))
    return np.asarray(meeting[tree.parent] - counts + 1, np.float32)


class Surroundings:
    """The view from some units, given the trusted leaves."""

    def __init__(self, labeled_tree: LabeledTree, trusted: Flags, units: Units) -> None:
        self.labeled_tree, self.trusted, self.units = labeled_tree, trusted, units
        self._mean_depths, self._widths = (
            labeled_tree.mean_depths[units.nodes],
            labeled_tree.widths[units.nodes],
        )
        self._below, outside = labeled_tree.ruler.to_any(trusted, units.nodes)
        self._stems = np.where(outside[DISTANCE] < 0, np.float32(0), outside).copy(order="C")
        self._stems[:STEPS] += self._mean_depths

    def candidates(self, depth: int) -> Candidates:
        labeled_tree, nodes = self.labeled_tree, self.units.nodes
        level = labeled_tree.levels[depth]
        references = self.references(depth)
        own_reaches = labeled_tree.subtrees[depth].to_own(references, nodes)
        labels = level.taxa[self.units.firsts]
        own = np.where(own_reaches[DISTANCE] < 0, np.int32(UNCOLORED), labels)
        others, other_reaches = labeled_tree.collapsed[depth].nearest_taxa(
            self._below, NEIGHBORS, nodes
        )
        others[others == labels] = UNCOLORED
        offered = np.concatenate([own[None], others])
        own_reaches[:, own < 0] = 0
        reaches = np.concatenate([own_reaches[:, None], other_reaches], axis=1)
        reaches[:STEPS] += self._mean_depths
        counts = level.count(self.trusted)
        sizes = counts.take(offered)
        sizes[OWN] = level.count(references).take(own) - self.units.totals(references)
        if depth not in labeled_tree.scales:
            taxa = np.where(self.trusted, level.taxa, np.int32(UNCOLORED))[self.units.leaves]
            labeled_tree.scales[depth] = _usual_distance(
                others, other_reaches[DISTANCE], taxa, counts
            )
        scale = labeled_tree.scales[depth]
        scales = np.array([[scale], [scale], [1]], np.float32)
        reaches /= scales[:, None]
        stems = np.divide(self._stems, scales, dtype=np.float32)
        return Candidates(offered, reaches, sizes, stems, self._widths)

    def references(self, depth: int) -> Flags:
        """The leaves that show where a unit's own taxon lies.

        Displaced leaves cannot vouch for each other, and the parts of a scarce taxon always see
        each other, so that neither is cleared just because the other was suspected first.
        """
        vouching: Flags = self.trusted & ~self.labeled_tree.forced[depth]
        return vouching | self.labeled_tree.scarce[depth]


def _usual_distance(others: Ints, distances: Singles, taxa: Ints, counts: Ints) -> float:
    """The geometric mean over taxa of the distance from their leaves to another taxon."""
    nearest = np.where(others >= 0, distances, np.inf).min(axis=0)[: len(taxa)]
    known = (taxa >= 0) & (nearest > 1e-12) & np.isfinite(nearest)
    if not known.any():
        return 1.0
    return float(np.exp(np.average(np.log(nearest[known]), weights=1 / counts[taxa[known]])))
