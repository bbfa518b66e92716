"""Where the root goes, and what rerooting keeps."""

from decimal import Decimal
from statistics import pvariance

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.model.lengths import add_lengths, divide_length
from tests.rooting import graphs
from tests.rooting.cases import cases, clade


def splits(tree):
    """The length and the inner labels of each split."""
    found = {}
    for node in range(1, len(tree)):
        split = frozenset([clade(tree, node), clade(tree, 0) - clade(tree, node)])
        length, labels = found.get(split, (0, set()))
        label = set() if tree.is_leaf[node] else {tree.labels[node]}
        found[split] = length + Decimal(tree.length_texts[node] or 0), labels | label
    return {split: (length, labels - {""}) for split, (length, labels) in found.items()}


def root_of(tree):
    return {(clade(tree, c), Decimal(tree.length_texts[c] or 0)) for c in tree.children(0)}


def spelled(tree):
    return tree.parent.tolist(), tree.labels.tolist(), tree.length_texts.tolist()


@pytest.mark.parametrize("method", ["auto", "paper"])
@settings(max_examples=150)
@given(cases(), st.booleans(), st.booleans())
def test_rooting_keeps_the_tree_and_forgets_how_it_was_rooted(method, case, at_node, convexify):
    tree, options = case.hang(), {"method": method, "at_node": at_node, "convexify": convexify}
    first, second = case.root(tree, **options), case.root(case.hang(), **options)
    assert splits(first.tree) == splits(tree)
    assert 1 not in first.tree.child_counts
    assert root_of(first.tree) == root_of(second.tree)
    assert first.taxa_by_side == second.taxa_by_side
    named = [rooting.name_by_leaves(rooting.evidence.places.roots) for rooting in (first, second)]
    assert named[0] == named[1]
    assert spelled(case.root(first.tree, **options).tree) == spelled(first.tree)
    assert not at_node or len(tree) == 3 or first.tree.child_counts[0] > 2


@given(cases(), st.sampled_from(["auto", "paper"]), st.booleans())
def test_roots_and_sides_can_be_found_in_the_rooted_tree(case, method, at_node):
    rooting = case.root(case.hang(), method, at_node=at_node)
    tree, colors = rooting.tree, dict(zip(case.names.values(), case.lineage.values(), strict=True))
    voters = set(rooting.source.leaf_names.take(rooting.voters))
    lineage = {
        leaf: colors[tree.labels[leaf]] for leaf in tree.leaves if tree.labels[leaf] in voters
    }
    graph = graphs.graph_of(tree, lineage)

    def ancestor(names):
        return max(node for node in range(len(tree)) if set(names[:2]) <= clade(tree, node))

    roots = graphs.taxonomic_roots(graphs.arrows(graph, lineage))
    assert set(map(ancestor, rooting.name_by_leaves(rooting.evidence.places.roots))) == roots
    delicate = rooting.name_by_leaves(rooting.evidence.places.delicate_roots)
    assert set(map(ancestor, delicate)) == graphs.delicate_roots(graph, lineage)
    sides = [{str(colors[name][0]) for name in clade(tree, c) & voters} for c in tree.children(0)]
    listed = [side for side in sides if side or not rooting.at_node]
    assert rooting.taxa_by_side == tuple(sorted(tuple(sorted(side)) for side in listed))


def candidates(graph, lineage):
    """The edges that may take the root, by the rule as the manual gives it."""

    def taxa(node, to):
        return {lineage[leaf][0] for leaf in graphs.side(graph, node, to)}

    def unspanned(edges):
        return {(a, b) for a, b in edges if not taxa(a, b) & taxa(b, a)}

    arrows = graphs.arrows(graph, lineage)
    pointed = {arrow for arrow in arrows if arrow[0] in graphs.taxonomic_roots(arrows)}
    dividers = [
        node
        for node in graphs.delicate_roots(graph, lineage)
        if all(len(taxa(node, to)) == 1 for to in graph[node])
    ]
    if unspanned(pointed) or not dividers:
        return unspanned(pointed) or pointed
    return unspanned((node, to) for node in dividers for to in graph[node])


@given(cases(["varied"]), st.booleans())
def test_the_root_is_the_candidate_point_of_least_variance(case, convexify):
    rooting = case.root(case.hang(), convexify=convexify)
    tree, voters = rooting.tree, set(rooting.source.leaf_names.take(rooting.voters))
    lineage = {leaf: case.lineage[leaf] for leaf, name in case.names.items() if name in voters}
    leaf_of = {name: leaf for leaf, name in case.names.items()}
    nodes = {
        leaf: leaf_of[tree.labels[leaf]] for leaf in tree.leaves if tree.labels[leaf] in voters
    }
    lineage = {leaf: lineage[node] for leaf, node in nodes.items()}
    graph = graphs.graph_of(tree, lineage)
    edges = candidates(graph, lineage)
    assert rooting.evidence.places.edge_count == len(set(map(frozenset, edges)))
    if not edges:
        assert 0 in graphs.delicate_roots(graph, lineage)
        return
    assert clade(tree, 1) & voters in [
        {tree.labels[leaf] for leaf in graphs.side(graph, *edge[::step])}
        for edge in edges
        for step in (1, -1)
    ]
    least = pvariance(tree.root_distances[list(lineage)].tolist())
    for one, other in edges:
        near, far = graphs.distances(graph, one, other), graphs.distances(graph, other, one)
        length = float(graph[one][other])
        for x in np.linspace(0, length, 9).tolist():
            reach = [
                float(near[v]) + x if v in near else float(far[v]) + length - x for v in lineage
            ]
            assert least <= np.var(reach) + 1e-9


@given(st.decimals(-1000, 1000, allow_nan=False, places=12), st.floats(0, 1), st.floats(1e-6, 1e3))
def test_the_parts_of_a_length_add_up_exactly(length, share, scale):
    first, second = map(Decimal, divide_length(str(length), share, scale))
    assert first + second == length
    assert first * length >= 0 and second * length >= 0
    assert float(first) == pytest.approx(share * float(length), abs=1.1e-6 * scale)


@pytest.mark.parametrize(
    ("texts", "total"),
    [(["0.1", "0.2"], "0.3"), (["", "1.50E-3"], "1.50E-3"), (["", ""], ""), (["60", "40"], "100")],
)
def test_lengths_add_as_decimals(texts, total):
    assert add_lengths(texts) == total
