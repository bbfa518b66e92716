"""The compiled loops that tell how each taxon stands on the tree."""

from taxcord.model.arrays import Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def fit_membership(
    parent: Ints, passed: Ints, strangers: Ints, change: float, cost: Floats
) -> None:
    """Sankoff's parsimony on each skeleton, for the character "belongs to this taxon".

    `passed` counts the foreign clades that leave the path of an edge, and `strangers` those at a
    node; it is -1 for a clump. A loss costs `change` and a gain 1 more, so that the fewest gains
    break ties. One change serves any children of a polytomy, which may well form a clade.

    The three rows of `cost` sum up a node's children: all entered with the character, all without,
    and each as it prefers. For the top of a skeleton the first row ends as the total, and the
    second as that of a top that has the character.
    """
    loss, gain = change, change + 1
    with_it, without_it, either = cost[0], cost[1], cost[2]
    with cython.nogil:
        for node in range(len(parent) - 1, -1, -1):
            if strangers[node] < 0:
                present, absent = 0.0, gain
            else:
                present = min(with_it[node] + loss * min(strangers[node], 1), either[node] + loss)
                absent = min(without_it[node], either[node] + gain)
            absent = min(absent, present + gain)
            if parent[node] < 0:
                with_it[node], without_it[node] = absent, present
                continue
            present = min(present + loss * passed[node], absent + loss)
            with_it[parent[node]] += present
            without_it[parent[node]] += absent
            either[parent[node]] += min(present, absent)


def list_others(
    colors: Ints, firsts: Ints, lasts: Ints, own: Ints, rows: Ints, lists: Ints
) -> None:
    """Add the colors of each range, but for its own, to its row of `lists` until that is full.

    A row holds each color once, and then negative numbers.
    """
    with cython.nogil:
        for i in range(len(rows)):
            for at in range(firsts[i], lasts[i]):
                if lists[rows[i], lists.shape[1] - 1] >= 0:
                    break
                for place in range(lists.shape[1] if colors[at] != own[i] else 0):
                    if lists[rows[i], place] < 0 or lists[rows[i], place] == colors[at]:
                        lists[rows[i], place] = colors[at]
                        break


def highest_on_paths(
    jump: Ints, highest: Floats, site: Ints, parent: Ints, edges: Ints, found: Floats
) -> None:
    """For each edge, the highest value from its site up to, not including, its parent's.

    `jump` starts as the sites' parents and `highest` as their values, and both are shortened as in
    a union-find. `edges` are sorted by their upper node, so no shortcut overshoots a later path.
    """
    with cython.nogil:
        for i in range(len(edges) - 1, -1, -1):
            node = edges[i]
            top, below = site[parent[node]], site[node]
            while below != top:
                if jump[below] != top:
                    highest[below] = max(highest[below], highest[jump[below]])
                    jump[below] = jump[jump[below]]
                found[node] = max(found[node], highest[below])
                below = jump[below]
