"""The compiled loops that simplify skeletons and sort them into groups."""

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def absorb(parent: Ints, private: Flags, weight: Floats, forks: Ints, home: Ints) -> None:
    """Fold into its parent each node that does not fork and is either empty or free to join.

    Leaves in `forks` each node's remaining children, and in `home` the node that took its weight.
    """
    with cython.nogil:
        for node in range(len(parent) - 1, -1, -1):
            above = parent[node]
            home[node] = node
            if above < 0:
                continue
            if forks[node] <= 1 and (private[node] or weight[node] == 0):
                home[node] = -1
                weight[above] += weight[node]
                forks[above] += forks[node]
            else:
                forks[above] += 1
        for node in range(len(parent)):
            if home[node] < 0:
                home[node] = home[parent[node]]


def skip_idle_sites(site_parent: Ints, linked: Flags, site: Ints, above: Ints, new: Ints) -> int:
    """Number the sites that hold a node or join linked branches, and return their count.

    `new`, at first zeros, gets each site's number or else that of the nearest one linked above it.
    `above` gets the parents of the numbered sites.
    """
    count = 0
    with cython.nogil:
        for node in range(len(site)):
            new[site[node]] = 2
        for below in range(len(site_parent)):
            if linked[below]:
                new[site_parent[below]] += 1
        for below in range(len(site_parent)):
            nearest = new[site_parent[below]] if linked[below] else -1
            if new[below] > 1:
                above[count], new[below] = nearest, count
                count += 1
            else:
                new[below] = nearest
    return count


def unite_rivals(
    site_parent: Ints, site: Ints, parent: Ints, color: Ints, hard: bool, highest: Ints, group: Ints
) -> None:
    """Turn `group`, at first the identity, into the sets of colors that share a branch.

    With `hard` a site is enough. `highest` gets the highest-reaching node at or below each site.
    """
    reach: Ints = np.empty(len(site), np.int32)
    with cython.nogil:
        for node in range(len(site)):
            reach[node] = site[parent[node]] if parent[node] >= 0 else site[node]
            if highest[site[node]] < 0 or reach[node] < reach[highest[site[node]]]:
                highest[site[node]] = node
        for below in range(len(site_parent) - 1, -1, -1):
            above = site_parent[below]
            if above >= 0 and (highest[above] < 0 or reach[highest[below]] < reach[highest[above]]):
                highest[above] = highest[below]
        for node in range(len(site)):
            if hard or parent[node] >= 0:
                _unite(group, color[node], color[highest[site[node]]])
        for below in range(len(site_parent)):
            above = site_parent[below]
            if above >= 0 and (hard or reach[highest[below]] < above):
                _unite(group, color[highest[below]], color[highest[above]])
        _number_sets(group)


def number_components(left: Ints, right: Ints, group: Ints) -> None:
    """Turn `group`, at first the identity, into the components that the pairs connect."""
    with cython.nogil:
        for pair in range(len(left)):
            _unite(group, left[pair], right[pair])
        _number_sets(group)


def _unite(group: Ints, one: int, other: int) -> None:
    while group[one] != group[other]:
        if group[one] < group[other]:
            one, other = other, one
        above = group[one]
        group[one] = group[other]
        one = above


def _number_sets(group: Ints) -> None:
    count = 0
    for item in range(len(group)):
        if group[item] == item:
            group[item] = count
            count += 1
        else:
            group[item] = group[group[item]]


def number_pairs(order: Ints, groups: Ints, sites: Ints, numbers: Ints, group_of: Ints) -> int:
    """Number the distinct pairs of a group and a site, which `order` sorts. Returns their count."""
    count, last = 0, -1
    with cython.nogil:
        for i in range(len(order)):
            pair = order[i]
            if last < 0 or groups[pair] != groups[last] or sites[pair] != sites[last]:
                group_of[count] = groups[pair]
                count += 1
            numbers[pair], last = count - 1, pair
    return count


def find_branches(jump: Ints, site: Ints, parent: Ints, children: Ints, branch: Ints) -> None:
    """`jump` starts as the sites' parents. Lower edges come first, so shortcuts never overshoot."""
    with cython.nogil:
        for i in range(len(children) - 1, -1, -1):
            node = children[i]
            top, below = site[parent[node]], site[node]
            while jump[below] != top:
                if jump[jump[below]] != top:
                    jump[below] = jump[jump[below]]
                below = jump[below]
            branch[node] = below
