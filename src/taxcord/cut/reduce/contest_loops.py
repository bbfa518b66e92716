"""The compiled loops that simplify skeletons and sort them into groups."""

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


def find_highest(site_parent: Ints, site: Ints, reach: Ints, highest: Ints) -> None:
    """For each site, the node at or below it whose edge reaches highest."""
    with cython.nogil:
        for node in range(len(site)):
            if highest[site[node]] < 0 or reach[node] < reach[highest[site[node]]]:
                highest[site[node]] = node
        for below in range(len(site_parent) - 1, -1, -1):
            above = site_parent[below]
            if above >= 0 and (highest[above] < 0 or reach[highest[below]] < reach[highest[above]]):
                highest[above] = highest[below]


def number_components(left: Ints, right: Ints, group: Ints) -> None:
    """Turn `group`, at first the identity, into the components that the pairs connect."""
    with cython.nogil:
        for pair in range(len(left)):
            one, other = left[pair], right[pair]
            while group[one] != group[other]:
                if group[one] < group[other]:
                    one, other = other, one
                above = group[one]
                group[one] = group[other]
                one = above
        count = 0
        for item in range(len(group)):
            if group[item] == item:
                group[item] = count
                count += 1
            else:
                group[item] = group[group[item]]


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
