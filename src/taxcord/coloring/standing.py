"""Whether each taxon is monophyletic, paraphyletic or polyphyletic on the rooted tree.

The test is Farris's (1974). Take membership as a character that is absent at the root, and explain
it by the fewest gains and losses, and then the fewest gains:

    (((A,A),B),C)     one gain                              monophyletic
    (((A,B),A),C)     one gain, and a loss towards B        paraphyletic: it encloses B
    (((A,B),C),A)     two gains beat a gain and two losses  polyphyletic, in two parts

Leaves without a taxon at the rank are passed over, and a polytomy counts for a taxon. Without a
root the character may be present from the start, which gives the best standing of any root.
"""

from dataclasses import dataclass, replace

import numpy as np

from taxcord.coloring import standing_loops
from taxcord.coloring.breakers import Breakers
from taxcord.coloring.skeletons import Layout, Skeletons, build_skeletons, sort_by
from taxcord.model import tree_loops
from taxcord.model.arrays import Floats, Ints, where
from taxcord.model.support import read_supports
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree


@dataclass(frozen=True, eq=False)
class Standings:
    """By color."""

    sizes: Ints
    gains: Ints  # the parts of the taxon
    losses: Ints
    support: Floats  # the highest of a branch that contradicts monophyly; NaN if none has one
    skeletons: Skeletons
    _rootless: tuple[Ints, Ints]

    def without_root(self) -> "Standings":
        """The gains and losses under the root that suits each taxon best."""
        return replace(self, gains=self._rootless[0], losses=self._rootless[1])

    def extra_changes(self) -> Ints:
        """The gains and losses beyond the one gain that a clade takes."""
        return np.maximum(self.gains + self.losses - 1, 0)

    def words(self) -> list[str]:
        """Empty for a taxon without a leaf."""
        cases = [self.sizes == 0, self.sizes == 1, self.gains > 1, self.losses > 0]
        kinds = np.select(cases, [0, 1, 2, 3], 4).tolist()
        names = ("", "alone", "polyphyletic", "paraphyletic", "monophyletic")
        return [names[kind] for kind in kinds]

    def breakers(self) -> Breakers:
        return Breakers(self.skeletons, self.sizes, self.gains, self.losses)

    def enclosed(self) -> dict[int, tuple[int, ...]]:
        """For each paraphyletic color, a few of the others inside its clade."""
        colors, lists = self.breakers().enclosed()
        rows = zip(colors.tolist(), lists.tolist(), strict=True)
        return {color: tuple(one for one in others if one >= 0) for color, others in rows}


def branch_supports(tree: Tree) -> Floats | None:
    """By node, as written. Of several values, as in IQ-TREE's `80/95`, the last."""
    supports = read_supports(tree)
    return None if supports is None else supports.values[:, -1]


def find_standings(tree: Tree, rank: Rank, supports: Floats | None = None) -> Standings:
    return standings_on(build_skeletons(tree, rank.colors), rank, supports)


def standings_on(skeletons: Skeletons, rank: Rank, supports: Floats | None = None) -> Standings:
    layout, count = skeletons.layout, len(rank.taxon_names)
    if (layout.parent < 0).all():  # every taxon is one clump, as is usual at the higher ranks
        sizes, none = rank.sizes(), np.zeros(count, np.int32)
        one = np.minimum(sizes, 1)
        return Standings(sizes, one, none, np.full(count, np.nan), skeletons, (one, none))
    children = layout.count_by_site(layout.site_parent[layout.site_parent >= 0])
    forks_above = (children > 1).astype(np.int32)
    tree_loops.count_down(layout.site_parent, forks_above)
    passed = forks_above[layout.site_parent[layout.site]] - forks_above[layout.site[layout.parent]]
    forks = _forks(layout)
    strangers = np.where(forks > 0, children[layout.site] - forks, np.int32(-1))
    change, cost = float(len(forks) + 1), np.zeros((3, len(forks)))
    standing_loops.fit_membership(layout.parent, passed, strangers, change, cost)
    tops = where(layout.parent < 0)
    # With strangers above its top, the root lies among them and changes nothing for a taxon.
    holds_all = forks_above[layout.site[tops]] == (children[layout.site[tops]] > 1)
    totals = np.zeros((2, count))
    totals[:, layout.color[tops]] = cost[0, tops]
    free = tops[holds_all]
    totals[1, layout.color[free]] = np.minimum(cost[0, free], cost[1, free] + 1)
    changes, gains = np.array(np.divmod(totals, change), np.int32)
    losses = np.maximum(changes - gains, 0)
    support = np.full(count, -np.inf)
    if supports is not None:
        by_site = np.where(children > 0, supports[skeletons.tree_node], np.nan)
        np.maximum.at(support, layout.color, _highest_on_edges(layout, by_site))
    support[np.isinf(support)] = np.nan
    return Standings(rank.sizes(), gains[0], losses[0], support, skeletons, (gains[1], losses[1]))


def _forks(layout: Layout) -> Ints:
    """The number of children of each node."""
    return np.bincount(layout.parent + 1, minlength=len(layout.parent) + 1)[1:].astype(np.int32)


def _highest_on_edges(layout: Layout, by_site: Floats) -> Floats:
    """A clade on a skeleton edge holds some of the taxon but not all, so it may not hold others."""
    edges, _ = sort_by(layout.parent, len(layout.parent))
    highest, found = np.nan_to_num(by_site, nan=-np.inf), np.full(len(layout.site), -np.inf)
    jump = layout.site_parent.copy()
    standing_loops.highest_on_paths(jump, highest, layout.site, layout.parent, edges, found)
    return found
