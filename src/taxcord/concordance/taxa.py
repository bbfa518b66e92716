"""What one tree says of each taxon of a rank."""

from enum import IntFlag

import numpy as np

from taxcord.coloring.skeletons import Skeletons
from taxcord.coloring.standing import Standings, find_standings, standings_on
from taxcord.concordance.shape import Shape
from taxcord.model.arrays import Flags, Ints
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree


class Finding(IntFlag):
    """Checkpoints hold these numbers."""

    PARAPHYLETIC = 1
    POLYPHYLETIC = 2
    CONVEX = 4
    SUPPORTED = 8
    CONTRADICTED = 16
    UNROOTED = 32
    CLAN = 64
    UNRESOLVED = 128


def judge_taxa(
    shape: Shape, rank: Rank, skeletons: Skeletons, convex: Flags
) -> tuple[Ints, Standings]:
    """By color its findings, and the standings that they rest on."""
    full = firm = standings_on(skeletons, rank)
    if shape.supported is not shape.tree:
        firm = find_standings(shape.supported, rank)
    rootless, others = full.without_root(), full.sizes.sum() - full.sizes
    if not shape.rooted:
        full, firm = rootless, firm.without_root()
    is_clade = _is_clade(full, shape.rooted)
    is_firm_clade = is_clade if shape.supported is shape.tree else _is_clade(firm, shape.rooted)
    flags = {
        Finding.PARAPHYLETIC: (full.gains == 1) & (full.losses > 0),
        Finding.POLYPHYLETIC: full.gains > 1,
        Finding.CONVEX: convex,
        Finding.SUPPORTED: is_firm_clade & (others >= (1 if shape.rooted else 2)),  # by a branch
        Finding.CONTRADICTED: firm.extra_changes() > 0,
        Finding.CLAN: rootless.extra_changes() == 0,
        Finding.UNRESOLVED: (full.extra_changes() == 0) & ~is_clade,
    }
    findings = np.array(list(map(int, flags)), np.int32) @ np.array(list(flags.values()))
    return findings + (0 if shape.rooted else int(Finding.UNROOTED)), full


def _is_clade(standings: Standings, rooted: bool) -> Flags:
    """By color: whether it has all the labeled leaves of a clade or, without a root, a clan."""
    skeletons, sizes = standings.skeletons, standings.sizes
    found: Flags = np.bincount(skeletons.layout.color, minlength=len(sizes)) == 1
    if not rooted:  # the others may be the clade, and then the taxon has the first or last leaf
        labeled = skeletons.colors[skeletons.colors >= 0]
        for color in {int(labeled[0]), int(labeled[-1])}:
            if not found[color] and standings.gains[color] + standings.losses[color] == 1:
                found[color] = _others_are_a_clade(skeletons.tree, skeletons.colors, color)
    return found


def _others_are_a_clade(tree: Tree, colors: Ints, color: int) -> bool:
    others = tree.count_below((colors >= 0) & (colors != color))
    return bool(((others == others[0]) & (tree.count_below(colors == color) == 0)).any())
