"""From skeletons to a contest: sort them into groups that cannot conflict."""

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout, sort_by
from taxcord.cut.reduce import contest_loops
from taxcord.cut.reduce.contest import Contest
from taxcord.model import tree_loops
from taxcord.model.arrays import Flags, Floats, Ints, look_up, numbering, where


def arrange(layout: Layout, weight: Floats, reading: Reading) -> tuple[Contest, Ints]:
    """Also returns the new order of the nodes."""
    layout = _without_idle_sites(layout, reading)
    present = np.bincount(layout.color) > 0
    color = numbering(where(present), len(present)).take(layout.color)
    if reading == Reading(strong=True):
        color_group, branch_group = _find_groups_by_branches(layout, color)
    else:
        color_group, branch_group = _find_groups(layout, color, reading)
    group_count = int(color_group.max(initial=-1)) + 1
    color_order, group_colors = sort_by(color_group, group_count)
    site_parent, site, site_group = _copy_sites_per_group(layout, color_group[color], branch_group)
    order, first_node = sort_by(site, len(site_parent))
    layout = Layout(
        site_parent,
        site.take(order),
        numbering(order, len(order)).take(layout.parent.take(order)),
        numbering(color_order, len(color_order)).take(color.take(order)),
    )
    weight = weight.take(order)
    children, first_child = sort_by(layout.parent, len(order))
    group_sites = site_group.searchsorted(np.arange(group_count + 1)).astype(np.int32)
    contest = Contest(
        reading=reading,
        layout=layout,
        weight=weight,
        is_hub=_find_hubs(layout, weight, reading),
        branch=_find_branches(layout, children),
        first_node=first_node,
        children=children,
        first_child=first_child,
        group_sites=group_sites,
        group_nodes=first_node[group_sites],
        group_colors=group_colors,
    )
    return contest, order


def _without_idle_sites(layout: Layout, reading: Reading) -> Layout:
    """Keep the sites that hold a node or join paths, and the branches that a piece can take."""
    if reading.strong:
        hosts = layout.count_by_site(layout.site)
        above, below = hosts.copy(), hosts.copy()
        tree_loops.count_down(layout.site_parent, above)
        tree_loops.count_up(layout.site_parent, below)
        linked = (above > hosts) & (below > 0)
    else:
        linked = layout.loads() > 0
    parent, new = np.empty(len(linked), np.int32), np.zeros(len(linked), np.int32)
    count = contest_loops.skip_idle_sites(layout.site_parent, linked, layout.site, parent, new)
    return Layout(parent[:count], new.take(layout.site), layout.parent, layout.color)


def _find_groups(layout: Layout, color: Ints, reading: Reading) -> tuple[Ints, Ints]:
    """The group of each color, and of the branch above each site.

    Whoever takes a branch overlaps the skeleton edge that reaches highest through it, so it is
    enough to unite each edge with that one.
    """
    highest = np.full(len(layout.site_parent), -1, np.int32)
    group = np.arange(color.max(initial=-1) + 1, dtype=np.int32)
    # Only under the soft convex reading can colors touch a site without competing.
    hard = reading.strong or reading.hard
    contest_loops.unite_rivals(
        layout.site_parent, layout.site, layout.parent, color, hard, highest, group
    )
    return group, group.take(color.take(highest))


def _find_groups_by_branches(layout: Layout, color: Ints) -> tuple[Ints, Ints]:
    """For soft strong convexity, where a piece covers only the clades that its edges go into.

    A branch that no piece can cover is in no group, and gets -1.
    """
    edges, _ = sort_by(layout.parent, len(color))
    branch = _find_branches(layout, edges)[edges]
    cover = np.full(len(layout.site_parent), -1, np.int32)
    cover[branch] = color[edges]
    tree_loops.inherit(layout.site_parent, cover)
    # An edge meets the others at its topmost branch, and a node whoever can cover its site.
    own = np.concatenate([color[edges], color])
    met = cover[np.concatenate([branch, layout.site])]
    group = np.arange(color.max(initial=-1) + 1, dtype=np.int32)
    contest_loops.number_components(own[met >= 0], met[met >= 0], group)
    return group, look_up(group, cover)


def _find_branches(layout: Layout, edges: Ints) -> Ints:
    """`edges` are sorted by their upper node."""
    branch = np.full(len(layout.site), -1, np.int32)
    contest_loops.find_branches(
        layout.site_parent.copy(), layout.site, layout.parent, edges, branch
    )
    return branch


def _copy_sites_per_group(
    layout: Layout, node_group: Ints, branch_group: Ints
) -> tuple[Ints, Ints, Ints]:
    """Give each group its own sites: their parents, each node's site, and each site's group."""
    lower = where((layout.site_parent >= 0) & (branch_group >= 0))
    lower_group = branch_group.take(lower)
    groups = np.concatenate([lower_group, lower_group, node_group])
    sites = np.concatenate([lower, layout.site_parent.take(lower), layout.site])
    order, _ = sort_by(sites, len(layout.site_parent))
    order = order.take(sort_by(groups.take(order), int(groups.max(initial=0)) + 1)[0])
    copies, site_group = np.empty_like(order), np.empty_like(order)
    count = contest_loops.number_pairs(order, groups, sites, copies, site_group)
    site_parent, edges = np.full(count, -1, np.int32), len(lower)
    site_parent[copies[:edges]] = copies[edges : 2 * edges]
    return site_parent, copies[2 * edges :], site_group[:count]


def _find_hubs(layout: Layout, weight: Floats, reading: Reading) -> Flags:
    """Two pieces can share a site only if each leaves it in two directions of its own."""
    count = len(layout.site_parent)
    if reading.hard:
        return np.zeros(count, np.bool_)
    directions = np.bincount(layout.site_parent + 1, minlength=count + 1)[1:]
    if reading.strong:
        return directions > 2
    directions += (layout.site_parent >= 0) + np.bincount(layout.site[weight > 0], minlength=count)
    return directions > 3
