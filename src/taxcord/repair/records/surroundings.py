"""What the trusted leaves of a tree offer to each unit, rank by rank."""

import numpy as np

from taxcord.model.arrays import Flags, Floats, Indices, at_least
from taxcord.model.taxonomy import Taxonomy, without_leaves
from taxcord.model.threads import map_on_threads, side_by_side
from taxcord.model.tree import Tree
from taxcord.repair.records.choices import OTHERS, OWN, Candidates
from taxcord.repair.records.places.hierarchy import nest
from taxcord.repair.records.places.neighbor_loops import Singles
from taxcord.repair.records.places.neighbors import (
    DISTANCE,
    STEPS,
    AnyReaches,
    CollapsedTree,
    Ruler,
    whole_branches,
)
from taxcord.repair.records.places.units import Units, find_units

NEIGHBORS = 3  # taxa on offer besides a unit's own; the sweeps take time by its square
# Of the median inner branch, which then counts as 0.86 steps, and one a tenth as long as 0.18.
SHORT_BRANCH = 0.5


class LabeledTree:
    """A tree with its taxa: all that does not depend on which leaves are trusted."""

    def __init__(self, tree: Tree, taxonomy: Taxonomy, forced: Flags, threads: int = 1) -> None:
        """`forced` goes by level and leaf: it is in every smallest cut."""
        self.threads = threads

        def group() -> None:
            self.levels = nest(taxonomy)
            self.units = find_units(tree, self.levels)
            self.scarce = self.units.scarce(self.levels)

        def measure() -> AnyReaches:
            self.ruler, self.pendants, self.widths = _measure(tree)
            return self.ruler.to_any(np.ones(len(tree.leaves), np.bool_), tree.leaves)[0]

        everyone, _ = side_by_side(measure, group, threads)
        self.labeled: Flags = self.levels[0].taxa >= 0
        self.mean_depths = _mean_depths(self.ruler, self.units)
        self.collapsed = map_on_threads(
            lambda depth: CollapsedTree(
                self.ruler, self.levels[depth].taxa, everyone, self.scarce[depth], forced[depth]
            ),
            reversed(range(len(self.levels))),  # the lowest take longest
            threads,
        )[::-1]
        self.scales: dict[int, float] = {}  # by level, as the first round found them

    def with_partners(self, leaves: Flags) -> Flags:
        """These leaves, and the rest of their scarce taxa."""
        widened = leaves.copy()
        for level, scarce in zip(self.levels, self.scarce, strict=True):
            if (some := leaves & scarce).any():
                widened |= (level.count(some) > 0)[level.taxa]
        return widened


def _measure(tree: Tree) -> tuple[Ruler, Floats, Singles]:
    """The ruler, the length of each leaf's branch, and `_widths`. The longest branch becomes 1."""
    lengths = at_least(tree.metric, 0)
    lengths /= lengths.max() or 1.0
    branches = whole_branches(tree)
    whole = np.bincount(branches, lengths).astype(np.float64, copy=False).take(branches)
    steps = _count_steps(tree, whole)
    parts = np.divide(lengths, whole, out=np.zeros(len(tree)), where=whole > 0)
    return Ruler(tree, lengths, parts * steps), whole[tree.leaves], _widths(tree, steps)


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
    clades = slice(len(units.leaves), None)
    nodes, firsts, sizes = units.nodes[clades], units.firsts[clades], units.sizes[clades]
    running = np.append([0], np.cumsum(heights[tree.leaves]))
    mean_depths[nodes] = (running[firsts + sizes] - running[firsts]) / sizes - heights[nodes]
    return mean_depths


def _widths(tree: Tree, steps_by_branch: Floats) -> Singles:
    """How many branches meet above each node, a doubtful one counting for the two beyond it."""
    counts = np.where(tree.is_leaf, 1, 2 - steps_by_branch)
    counts[0] = 0
    meeting = counts + np.bincount(tree.parent[1:], counts[1:], len(tree))
    return np.asarray(meeting.take(tree.parent) - counts + 1, np.float32)


class Surroundings:
    """The view from some units, given the trusted leaves: what all levels share of it."""

    def __init__(self, labeled_tree: LabeledTree, trusted: Flags, units: Units) -> None:
        self.labeled_tree, self.trusted, self.units = labeled_tree, trusted, units
        self.mean_depths = labeled_tree.mean_depths.take(units.nodes)
        self.widths = labeled_tree.widths.take(units.nodes)
        self.reaches, self.stems = labeled_tree.ruler.to_any(trusted, units.nodes)
        self.stems.clip(0, np.inf, out=self.stems)
        self.stems[:STEPS] += self.mean_depths


class Neighborhood:
    """The view from those units at one level."""

    def __init__(self, surroundings: Surroundings, depth: int) -> None:
        labeled_tree, units = surroundings.labeled_tree, surroundings.units
        self._surroundings, self._collapsed = surroundings, labeled_tree.collapsed[depth]
        level = self.level = labeled_tree.levels[depth]
        self.taxa = level.taxa.take(units.firsts)
        self._own, self._tips = self._collapsed.to_own(surroundings.reaches)
        self._neighbors = self._collapsed.find_neighbors(surroundings.reaches, NEIGHBORS)
        self._counts = level.count(surroundings.trusted)
        # By unit: the references of its taxon outside it, and the unit that they form, if any.
        references = self._collapsed.references(surroundings.trusted)
        self._own_sizes, self.partners = units.partners(level, references)
        self._scale = labeled_tree.scales.get(depth, 1.0)
        if depth not in labeled_tree.scales:
            self._scale = labeled_tree.scales[depth] = self._usual_distance()

    def candidates(self, units: Indices | slice) -> Candidates:
        view = self._surroundings
        nodes, labels = view.units.nodes[units], self.taxa[units]
        taxa = np.empty((1 + NEIGHBORS, len(nodes)), np.int32)
        reaches = np.empty((3, *taxa.shape), np.float32)
        reaches[:, OWN] = self._own[:, units]
        taxa[OWN] = without_leaves(labels, reaches[DISTANCE, OWN] < 0)
        reaches[DISTANCE, OWN] = at_least(reaches[DISTANCE, OWN], 0)
        self._neighbors.read(nodes, self._tips[units], taxa[OTHERS], reaches[:, OTHERS])
        taxa[OTHERS] = without_leaves(taxa[OTHERS], taxa[OTHERS] == labels)
        sizes = self._counts.take(taxa, mode="wrap")
        sizes[OWN] = self._own_sizes[units]
        reaches[:STEPS] += view.mean_depths[units]
        reaches[:STEPS] /= np.float32(self._scale)
        stems = view.stems[:, units].copy()
        stems[:STEPS] /= np.float32(self._scale)
        return Candidates(taxa, reaches, sizes, stems, view.widths[units])

    def _usual_distance(self) -> float:
        """The geometric mean over taxa of the distance from their leaves to another taxon."""
        leaves = self._surroundings.units.leaves
        found, taxa = self.candidates(slice(len(leaves))), self.taxa[: len(leaves)]
        distances = np.where(found.taxa[OTHERS] >= 0, found.reaches[DISTANCE, OTHERS], np.inf)
        nearest = distances.min(axis=0)
        known = self._surroundings.trusted[leaves] & (taxa >= 0)
        known &= (nearest > 1e-12) & np.isfinite(nearest)
        if not known.any():
            return 1.0
        weights = 1 / self._counts[taxa[known]]
        return float(np.exp(np.average(np.log(nearest[known]), weights=weights)))
