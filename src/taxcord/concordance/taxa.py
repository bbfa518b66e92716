"""What one tree says of each taxon of a rank."""

from enum import IntFlag

import numpy as np

from taxcord.coloring.skeletons import Layout, Skeletons
from taxcord.coloring.standing import Standings, find_standings, standings_on
from taxcord.concordance.shape import Shape
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree

_MOST_SISTERS = 3  # a piece beside more taxa than these lies with none of them
_MOST_SCANNED = 200  # sites of a sister group; on a ladder, all of them would be quadratic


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
) -> tuple[Ints, list[tuple[int, int]]]:
    """By color its findings, and pairs of a color and another that breaks it, some repeated."""
    full = firm = standings_on(skeletons, rank)
    if shape.supported is not shape.tree:
        firm = find_standings(shape.supported, rank)
    clan = full.without_root().extra_changes() == 0
    if not shape.rooted:
        full, firm = full.without_root(), firm.without_root()
    others = full.sizes.sum() - full.sizes
    is_clade = _is_clade(full, shape.rooted)
    is_firm_clade = is_clade if shape.supported is shape.tree else _is_clade(firm, shape.rooted)
    flags = {
        Finding.PARAPHYLETIC: (full.gains == 1) & (full.losses > 0),
        Finding.POLYPHYLETIC: full.gains > 1,
        Finding.CONVEX: convex,
        Finding.SUPPORTED: is_firm_clade & (others >= (1 if shape.rooted else 2)),  # by a branch
        Finding.CONTRADICTED: firm.extra_changes() > 0,
        Finding.CLAN: clan,
        Finding.UNRESOLVED: (full.extra_changes() == 0) & ~is_clade,
    }
    findings = np.array(list(map(int, flags)), np.int32) @ np.array(list(flags.values()))
    return findings + (0 if shape.rooted else int(Finding.UNROOTED)), _breakers(full)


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


def _breakers(standings: Standings) -> list[tuple[int, int]]:
    """What a paraphyletic taxon encloses, and the sisters of a polyphyletic one's stray pieces."""
    if not standings.extra_changes().any():
        return []
    found = [(color, one) for color, inside in standings.enclosed().items() for one in inside]
    layout, clump = standings.skeletons.layout, standings.skeletons.clump
    sizes = np.bincount(clump + 1, minlength=len(layout.site) + 1)[1:].astype(np.int32)
    pieces = where(sizes > 0)
    strays = _stray_pieces(layout, sizes, pieces[standings.gains[layout.color[pieces]] > 1])
    above = _forks_above(layout)[layout.site[strays]]
    ends = tree_loops.clade_ends(layout.site_parent)[above]
    firsts, lasts = np.searchsorted(layout.site[pieces], [above, ends]).tolist()
    colors = layout.color[pieces].tolist()
    for color, first, last in zip(layout.color[strays].tolist(), firsts, lasts, strict=True):
        sisters = set(colors[first:last]) - {color} if last - first <= _MOST_SCANNED else set()
        if len(sisters) <= _MOST_SISTERS:
            found += ((color, sister) for sister in sisters)
    return found


def _stray_pieces(layout: Layout, sizes: Ints, pieces: Ints) -> Ints:
    """All but the one that is larger than every other of its taxon."""
    colors, own = layout.color[pieces], sizes[pieces]
    largest = np.zeros(int(colors.max(initial=0)) + 1, own.dtype)
    np.maximum.at(largest, colors, own)
    is_largest = own == largest[colors]
    equals = np.bincount(colors[is_largest], minlength=len(largest))
    strays: Ints = pieces[~is_largest | (equals[colors] > 1)]
    return strays


def _forks_above(layout: Layout) -> Ints:
    """By site, the nearest one above it with several children."""
    is_fork = layout.count_by_site(layout.site_parent[layout.site_parent >= 0]) > 1
    nearest = np.where(is_fork, np.arange(len(is_fork), dtype=np.int32), np.int32(-1))
    tree_loops.inherit(layout.site_parent, nearest)
    above: Ints = nearest[layout.site_parent]
    return above
