"""The compiled loops of rooting. Trees are in preorder, given as each node's parent."""

from taxcord.model.arrays import Floats, Ints


def find_forks(parent: Ints, counts: Ints, forks: Ints, fork_parents: Ints, branches: Ints) -> int:
    """List the nodes at which counted leaves part or end, and return how many there are.

    `counts` holds the counted leaves of each clade. `branches` receives for each node the fork in
    which its path ends, and keeps its zeros where a clade has no counted leaf.
    """
    found = 0
    for node in range(len(parent)):
        if counts[node] == 0:
            continue
        if node and counts[node] == counts[parent[node]]:
            fork = branches[parent[node]]
        else:
            fork = found
            found += 1
            fork_parents[fork] = branches[parent[node]] if node else -1
        forks[fork] = node
        branches[node] = fork
    return found


def walk(heading: Ints, node: int) -> int:
    """Follow single arrows until one points back, or a node has several (heading -1)."""
    while heading[node] >= 0 and heading[heading[node]] != node:
        node = heading[node]
    return node


def measure(
    parent: Ints, lengths: Floats, counts: Ints, gaps: Floats, means: Floats, variances: Floats
) -> None:
    """Fill three arrays of zeros with figures on the distances to the counted leaves.

    From each node, `means` is their mean and `variances` their variance less that from node 0. From
    the node's parent, `gaps` is how much farther on average those in its clade are than the others.
    """
    for node in range(len(parent) - 1, 0, -1):
        gaps[node] += counts[node] * lengths[node]
        gaps[parent[node]] += gaps[node]
    total = float(counts[0])
    means[0] = gaps[0] / total
    for node in range(1, len(parent)):
        above, length = parent[node], lengths[node]
        inside, outside = float(counts[node]), total - counts[node]
        gap = 0.0
        if inside and outside:
            gap = gaps[node] / inside - (means[above] * total - gaps[node]) / outside
        gaps[node] = gap
        means[node] = means[above] + length * (outside - inside) / total
        weight = 4 * inside * outside / (total * total)
        variances[node] = variances[above] + weight * length * (length - gap)
