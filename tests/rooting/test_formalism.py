"""The paper's lemma and propositions, and the arrays against the definitions."""

from itertools import pairwise, permutations

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.rooting.paper.arrows import delicate_roots, induce_arrows
from taxcord.rooting.ranks import rank_sides, rank_slices
from taxcord.rooting.unrooted import unroot
from tests.rooting import graphs


class Induced:
    """What the library finds, in terms of the nodes of the source tree."""

    def __init__(self, tree, lineage):
        self.lineage = {leaf: colors for leaf, colors in lineage.items() if colors[0] >= 0}
        self.graph = graphs.graph_of(tree, self.lineage)
        self.tree = unroot(tree, tree.count_below(np.isin(tree.leaves, list(self.lineage))))
        self.ranks = rank_sides(self.tree, list(np.array([*self.lineage.values()], np.int32).T))
        self.found = induce_arrows(self.tree, self.ranks)
        nodes = self.tree.source_nodes
        self.nodes = nodes.tolist()
        edges = np.column_stack([nodes, nodes[self.tree.parent]])
        pairs = edges[self.found.up].tolist() + edges[self.found.down, ::-1].tolist()
        self.arrows = set(map(tuple, pairs))
        self.multi_arrow = set(nodes[self.found.multi_arrow].tolist())
        self.roots = set(nodes[self.found.roots].tolist())

    def path(self, start, goal):
        path = [start]
        while path[-1] != goal:
            here = path[-1]
            path += [
                to for to in self.graph[here] if goal in graphs.distances(self.graph, to, here)
            ]
        return path


induced = graphs.labeled_trees(max_leaves=10).map(lambda case: Induced(*case))


@settings(max_examples=150)
@given(induced)
def test_arrows_and_roots_are_those_of_the_definitions(case):
    assert set(case.nodes) == set(case.graph)
    assert case.arrows == graphs.arrows(case.graph, case.lineage)
    assert case.roots == graphs.taxonomic_roots(case.arrows)
    delicate = {case.nodes[node] for node in delicate_roots(case.tree, case.ranks)}
    assert delicate == graphs.delicate_roots(case.graph, case.lineage)


@given(st.lists(st.lists(st.integers(-1, 1), min_size=3, max_size=3), min_size=1, max_size=6))
def test_the_rank_of_a_union_is_at_least_that_of_its_parts(lineages):
    count = len(lineages)
    slices = [(start, start + size) for start in range(count) for size in range(1, count + 1)]
    ranks = rank_slices(list(np.array(lineages, np.int32).T), *np.array(slices, np.int32).T)
    rank = dict(zip(slices, ranks.tolist(), strict=True))
    for (start, end), value in rank.items():
        assert value == graphs.rank((lineages * 2)[start:end])
        for middle in range(start + 1, min(end, count)):
            assert value >= max(rank[start, middle], rank[middle, end])


@given(induced)
def test_an_arrow_has_arrows_behind_it(case):
    assert {origin for origin, _ in case.arrows} == set(case.graph)
    for y, z in case.arrows:
        assert all((x, y) in case.arrows for x in case.graph[y] if x != z)


@given(induced)
def test_all_nodes_point_to_the_multi_arrow_nodes_which_are_connected(case):
    for goal in case.multi_arrow:
        for start in case.graph:
            assert set(pairwise(case.path(start, goal))) <= case.arrows
    for one, other in permutations(case.multi_arrow, 2):
        assert set(case.path(one, other)) <= case.multi_arrow


@given(induced)
def test_without_multi_arrow_nodes_there_is_one_bi_arrow_edge(case):
    both_ways = {arrow for arrow in case.arrows if arrow[::-1] in case.arrows}
    assert case.multi_arrow or both_ways == set(permutations(case.roots))
    assert case.multi_arrow or len(case.roots) == 2


@given(induced)
def test_the_walk_goes_straight_to_the_nearest_root(case):
    for start, node in enumerate(case.nodes):
        path = case.path(node, case.nodes[case.found.walk(start)])
        assert [step for step in path if step in case.roots] == path[-1:]
        headings = [case.nodes[case.found.heading[case.nodes.index(step)]] for step in path[:-1]]
        assert headings == path[1:]
