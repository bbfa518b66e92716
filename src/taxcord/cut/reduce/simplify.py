"""Shrink skeletons to what is contested, without losing any optimum."""

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout, clade_colors
from taxcord.cut.reduce import contest_loops
from taxcord.cut.reduce.arrange import arrange
from taxcord.cut.reduce.contest import Contest
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, look_up, numbering, where

# The fates of a node that is not in the contest. As indices they follow their node to `carry`.
CUT = -1
KEPT = -2
_FATES = np.array([KEPT, CUT], np.int32)


def simplify(layout: Layout, weight: Floats, reading: Reading) -> tuple[Contest, Ints, Ints]:
    """The contest, each given node's node there (or CUT or KEPT), and the given one for each."""
    origin = np.arange(len(weight), dtype=np.int32)
    fate = np.where(weight > 0, origin, np.int32(CUT))
    if not weight[np.bincount(layout.parent + 1, minlength=len(weight) + 1)[1:] == 0].all():
        # Edges that lead to no weight would make their neighbors look contested.
        layout, weight, moved, origin = _fold(
            layout, weight, np.zeros(len(weight), np.bool_), reading
        )
        fate = carry(fate, moved)
    layout, weight, moved, nodes = _fold(layout, weight, _private_edges(layout, reading), reading)
    contest, order = arrange(layout, weight, reading)
    return (
        contest,
        carry(fate, carry(moved, numbering(order, len(order))[:-1])),
        origin[nodes[order]],
    )


def carry(fate: Ints, moved: Ints) -> Ints:
    """Follow nodes through one more simplification."""
    return np.concatenate((moved, _FATES)).take(fate)


def flags_of(flags: Flags, fate: Ints, *, kept: bool = False, cut: bool = False) -> Flags:
    """The flag of the contest's node for each fate, and the given ones for KEPT and CUT."""
    return np.concatenate((flags, [kept, cut])).take(fate)


def _private_edges(layout: Layout, reading: Reading) -> Flags:
    """The edges that a piece can take without standing in the way of another color."""
    if not reading.strong:
        return ~layout.contested(hard=reading.hard)
    shade = clade_colors(layout.site_parent, layout.site, layout.color)
    return shade[layout.site[layout.parent]] >= 0


def _fold(
    layout: Layout, weight: Floats, private: Flags, reading: Reading
) -> tuple[Layout, Floats, Ints, Ints]:
    """Merge along private edges, then take out empty ends and the colors that stand alone."""
    count = len(weight)
    weight, forks, home = weight.copy(), np.zeros(count, np.int32), np.empty(count, np.int32)
    contest_loops.absorb(layout.parent, private, weight, forks, home)
    remains = (home == np.arange(count)) & ((weight > 0) | (forks > 1))
    alone = remains & (np.bincount(layout.color, remains) == 1).take(layout.color)
    if reading.strong:
        enclosing = layout.count_by_site(layout.site[remains])
        tree_loops.count_down(layout.site_parent, enclosing)
        alone &= enclosing[layout.site] == 1
    nodes = where(remains & ~alone)
    place = numbering(nodes, count)
    parent = place.take(look_up(home, layout.parent.take(nodes)))
    folded = Layout(layout.site_parent, layout.site.take(nodes), parent, layout.color.take(nodes))
    moved = np.where(alone.take(home), np.int32(KEPT), place.take(home))
    return folded, weight.take(nodes), moved, nodes
