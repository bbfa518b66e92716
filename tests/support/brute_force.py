"""The four kinds of convexity straight from their definitions, and optima by trying all subsets."""

from functools import cache
from itertools import combinations

from taxcord.coloring.reading import Reading

READINGS = [Reading(strong, hard) for strong in (False, True) for hard in (False, True)]


def territory(tree, leaves, reading):
    """The nodes, or the branches above them, that a taxon with these leaves needs to itself."""
    parent, end = tree.parent.tolist(), tree.end.tolist()
    paths = []
    for leaf in leaves:
        paths.append([int(tree.leaves[leaf])])
        while paths[-1][-1]:
            paths[-1].append(parent[paths[-1][-1]])
    shared = set.intersection(*map(set, paths))
    top = max(shared)
    branches = set().union(*paths) - shared
    if not reading.strong:
        return branches | {top} if reading.hard else branches
    if reading.hard or not branches:
        return set(range(top, end[top]))
    return {node for branch in branches for node in range(branch, end[branch])}


def is_convex(tree, colors, reading):
    taken = set()
    for color in set(map(int, colors)) - {-1}:
        own = territory(tree, [i for i, c in enumerate(colors) if c == color], reading)
        if taken & own:
            return False
        taken |= own
    return True


def all_optima(tree, colors, reading, weights=None):
    """The most weight that can be kept, and every set of cut leaves that achieves it."""
    labeled = frozenset(leaf for leaf, color in enumerate(colors) if color >= 0)
    choices = [(frozenset(), frozenset())]
    for color in set(map(int, colors)) - {-1}:
        own = [leaf for leaf in labeled if colors[leaf] == color]
        subsets = [kept for size in range(len(own)) for kept in combinations(own, size + 1)]
        options = [((), set()), *((kept, territory(tree, kept, reading)) for kept in subsets)]
        choices = [
            (kept.union(more), taken | needed)
            for kept, taken in choices
            for more, needed in options
            if not taken & needed
        ]
    value = {kept: sum(1 if weights is None else weights[i] for i in kept) for kept, _ in choices}
    best = max(value.values())
    return best, [labeled - kept for kept in value if value[kept] > best - 1e-9]


def cut_colors(tree, colors):
    """For the branch above each node, the colors with leaves on both of its sides."""
    sets = [set() for _ in range(len(tree))]
    for color in set(map(int, colors)) - {-1}:
        for node in territory(tree, [i for i, c in enumerate(colors) if c == color], Reading()):
            sets[node].add(color)
    return sets


def all_split_optima(tree, colors, reading, split_cost, weights=None, protected=()):
    """The least cost when taxa may keep further parts, and every set of cut leaves that has it."""
    labeled = [leaf for leaf, color in enumerate(colors) if color >= 0]
    found = {}

    def extend(place, parts, cut):
        if place == len(labeled):
            further = len(parts) - len({colors[part[0]] for part in parts})
            cost = further * split_cost + sum(1 if weights is None else weights[i] for i in cut)
            found[cut] = min(cost, found.get(cut, cost))
            return
        leaf = labeled[place]
        if leaf not in protected:
            extend(place + 1, parts, cut | {leaf})
        for own in [(), *(part for part in parts if colors[part[0]] == colors[leaf])]:
            others, needed = [part for part in parts if part != own], land((*own, leaf))
            if not any(needed & land(part) for part in others):
                extend(place + 1, [*others, (*own, leaf)], cut)

    land = cache(lambda part: territory(tree, part, reading))
    extend(0, [], frozenset())
    least = min(found.values())
    return least, [cut for cut in found if found[cut] < least + 1e-9]
