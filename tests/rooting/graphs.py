"""Trees as plain graphs, and the paper's definitions applied to them directly."""

from decimal import Decimal

from hypothesis import strategies as st

from taxcord.model.tree import Tree
from tests.support.trees import trees


def graph_of(tree, leaves=None):
    """For each node its neighbors with the exact distance to them, in the unrooted tree that joins
    `leaves` (nodes; by default all)."""
    leaves = set(tree.leaves.tolist() if leaves is None else leaves)
    graph = {node: {} for node in range(len(tree))}
    for node, above in enumerate(tree.parent.tolist()):
        if above >= 0:
            graph[node][above] = graph[above][node] = Decimal(tree.length_texts[node] or 0)
    while idle := [node for node in graph if node not in leaves and len(graph[node]) < 3]:
        around = graph.pop(idle[0])
        for neighbor in around:
            del graph[neighbor][idle[0]]
        if len(around) == 2:
            one, other = around
            graph[one][other] = graph[other][one] = sum(around.values())
    return graph


def distances(graph, start, avoiding=None):
    """To every node that can be reached without passing `avoiding`."""
    found, todo = {start: Decimal(0)}, [start]
    for node in todo:
        for neighbor, length in graph[node].items():
            if neighbor != avoiding and neighbor not in found:
                found[neighbor] = found[node] + length
                todo.append(neighbor)
    return found


def side(graph, node, neighbor):
    """The leaves that lie from `node` in the direction of `neighbor`."""
    return {end for end in distances(graph, neighbor, avoiding=node) if len(graph[end]) == 1}


def rank(lineages):
    """How many ranks above the last the most specific taxon holding these lineages is."""
    columns = list(zip(*lineages, strict=True))
    height = len(columns)
    for level, taxa in enumerate(map(set, columns)):
        if len(taxa - {-1}) > 1:
            break
        if -1 not in taxa:
            height = len(columns) - 1 - level
    return height


def side_ranks(graph, lineage):
    return {
        node: {to: rank(lineage[leaf] for leaf in side(graph, node, to)) for to in graph[node]}
        for node in graph
    }


def arrows(graph, lineage):
    return {
        (node, to)
        for node, ranks in side_ranks(graph, lineage).items()
        for to in ranks
        if ranks[to] == max(ranks.values())
    }


def multi_arrow_nodes(arrows):
    return {node for node, to in arrows if any(x == node and y != to for x, y in arrows)}


def taxonomic_roots(arrows):
    return multi_arrow_nodes(arrows) or {node for node, to in arrows if (to, node) in arrows}


def delicate_roots(graph, lineage):
    ranks = side_ranks(graph, lineage)
    inner = [node for node in graph if len(graph[node]) > 1] or list(graph)
    subrank = {node: max(ranks[node].values()) for node in inner}
    return {node for node in inner if subrank[node] == min(subrank.values())}


@st.composite
def labeled_trees(draw, **tree_options):
    """A tree and, by leaf node, a lineage of up to three colors. Two leaves differ at the first
    rank. Lineages follow the tree more or less, and may skip ranks or be missing."""
    tree = draw(trees(**tree_options))
    rng = draw(st.randoms(use_true_random=True))
    depth, noise, gaps = rng.randint(1, 3), rng.choice([0, 0, 0.2]), rng.choice([0, 0, 0.2])
    leaves = tree.leaves.tolist()
    border = rng.randrange(1, len(tree))
    while tree.end[border] == len(tree) and border <= leaves[0]:
        border += 1
    inherited = {-1: [0] * depth}
    for node, above in enumerate(tree.parent.tolist()):
        changes = node == border or rng.random() < 0.4
        level = 0 if node == border else rng.choice([0, 1, 1, 1, 2, 2, 2])
        inherited[node] = inherited[above][:level] + [node] * (depth - level)
        if not changes:
            inherited[node] = inherited[above]
    lineage = {}
    for leaf in leaves:
        donor = rng.choice(leaves) if rng.random() < noise else leaf
        lineage[leaf] = [-1 if rng.random() < gaps else color for color in inherited[donor]]
    if len({colors[0] for colors in lineage.values()} - {-1}) < 2:
        lineage[leaves[0]][0], lineage[leaves[-1]][0] = len(tree), len(tree) + 1
    return tree, lineage


def hang(graph, names, supports, rng):
    """The graph as a tree with a random root, at a node or on an edge, and a random order.

    `supports` gives the label of each inner edge, by the set of its two ends.
    """
    one = rng.choice(list(graph))
    other = rng.choice(list(graph[one]))
    if len(graph[one]) > 1 and rng.random() < 0.5:
        todo = [(to, one, 0, graph[one][to]) for to in graph[one]]
    else:
        part = graph[one][other] * rng.randint(0, 8) / 8
        todo = [(one, other, 0, part), (other, one, 0, graph[one][other] - part)]
    rng.shuffle(todo)
    parent, labels, lengths = [-1], [""], [""]
    while todo:
        node, behind, above, length = todo.pop()
        onward = [(to, node, len(parent), graph[node][to]) for to in graph[node] if to != behind]
        todo += rng.sample(onward, len(onward))
        parent.append(above)
        labels.append(names.get(node) or supports.get(frozenset([node, behind]), ""))
        lengths.append(str(length))
    return Tree.build(parent, labels, lengths if any(map(Decimal, lengths[1:])) else None)
