"""What the trusted leaves of a tree offer to each unit, rank by rank."""

import numpy as np

from taxcord.curation.choices import OWN, Options
from taxcord.curation.hierarchy import nest
from taxcord.curation.neighbors import DISTANCE, STEPS, Forest, Ruler, Singles, whole_branch_lengths
from taxcord.curation.units import find_units
from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.taxonomy import Taxonomy
from taxcord.model.tree import Tree

NEIGHBORS = 3  # taxa on offer besides a unit's own
SHORT_BRANCH = 0.5  # of the median inner branch


class Terrain:
    """All that does not depend on which leaves are trusted."""

    def __init__(self, tree: Tree, taxonomy: Taxonomy) -> None:
        self.levels = nest(taxonomy)
        self.units = find_units(tree, self.levels)
        self.forests = [Forest.of(tree, level.taxa) for level in self.levels]
        lengths = np.maximum(tree.metric, 0)
        lengths /= lengths.max() or 1.0
        whole = whole_branch_lengths(tree, lengths)
        firmness = _firmness(tree, whole)
        parts = np.divide(lengths, whole, out=np.zeros(len(tree)), where=whole > 0)
        self.ruler = Ruler(tree, lengths, parts * firmness)
        self.pendants = whole[tree.leaves]
        heights, units = self.ruler.heights, self.units
        self.crowns = units.totals(heights[tree.leaves]) / units.sizes - heights[units.nodes]
        self.crowns[units.sizes == 1] = 0
        self.widths = _widths(tree, firmness, units.nodes)


def _firmness(tree: Tree, whole_lengths: Floats) -> Floats:
    """Near 1 for most branches, and near 0 for one so short that it may well be an error."""
    real = whole_lengths > 0
    if not real.any():
        return whole_lengths
    inner = real & ~tree.is_leaf
    short = SHORT_BRANCH * np.median(whole_lengths[inner if inner.any() else real])
    firmness: Floats = -np.expm1(-whole_lengths / short)
    return firmness


def _widths(tree: Tree, firmness: Floats, nodes: Ints) -> Floats:
    """How many branches meet above each node, a doubtful one counting for the two beyond it."""
    counts = np.where(tree.is_leaf, 1, 2 - firmness)
    counts[0] = 0
    meeting = counts + np.bincount(tree.parent[1:], counts[1:], len(tree))
    return np.asarray(meeting[tree.parent[nodes]] - counts[nodes] + 1, np.float64)


class Survey:
    """The view from each unit, given the trusted leaves."""

    def __init__(self, terrain: Terrain, trusted: Flags) -> None:
        self.terrain, self.trusted = terrain, trusted
        self.trusted_within = terrain.units.totals(trusted).astype(np.int32)
        everyone = trusted.astype(np.int32) - 1
        self._stems = terrain.ruler.nearest_taxa(everyone, 1, terrain.units.nodes)[1][:, 0]
        self._stems[:STEPS] += terrain.crowns

    def options(self, depth: int) -> Options:
        terrain, nodes = self.terrain, self.terrain.units.nodes
        level = terrain.levels[depth]
        taxa = np.where(self.trusted, level.taxa, np.int32(-1))
        own, own_reaches = terrain.ruler.own_taxon(terrain.forests[depth], taxa, nodes)
        others, other_reaches = terrain.ruler.nearest_taxa(taxa, NEIGHBORS, nodes)
        others[others == own] = -1
        offered = np.concatenate([own, others])
        reaches = np.concatenate([own_reaches, other_reaches], axis=1)
        reaches[:STEPS] += terrain.crowns.astype(np.float32)
        counts = level.count(self.trusted)
        sizes = counts[offered]
        sizes[OWN] -= self.trusted_within
        scale = _usual_distance(others, other_reaches[DISTANCE], taxa, counts)
        scales = np.array([[scale], [scale], [1]], np.float32)
        reaches /= scales[:, None]
        return Options(offered, reaches, sizes, self._stems / scales, terrain.widths)

    def sole_partners(self, depth: int) -> Ints:
        """By leaf, the only other trusted leaf of its taxon, or -1."""
        level, leaves = self.terrain.levels[depth], np.arange(len(self.trusted))
        counted = self.trusted & (level.taxa >= 0)
        sums = np.bincount(level.taxa[counted], leaves[counted], len(level.sizes))
        paired = level.count(counted)[level.taxa] - counted == 1
        return np.where(paired, sums[level.taxa] - counted * leaves, -1).astype(np.int32)


def _usual_distance(others: Ints, distances: Singles, taxa: Ints, counts: Ints) -> float:
    """The geometric mean over taxa of the distance from their leaves to another taxon."""
    nearest = np.where(others >= 0, distances, np.inf).min(axis=0)[: len(taxa)]
    known = (taxa >= 0) & (nearest > 1e-12) & np.isfinite(nearest)
    if not known.any():
        return 1.0
    return float(np.exp(np.average(np.log(nearest[known]), weights=1 / counts[taxa[known]])))
