"""The features of the default method, against their definitions."""

from math import log, log1p
from statistics import mean
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings

from benchmarks.rooting.rivals import by_mad
from taxcord.rooting.auto import clock, features
from taxcord.rooting.evidence import Evidence
from tests.rooting import graphs
from tests.rooting.cases import cases


def prune(graph, node, behind):
    """The height of a side, its variance, the misfit and size of its nodes, and its size."""
    onward = [(prune(graph, to, node), graph[node][to]) for to in graph[node] if to != behind]
    if not onward:
        return 0, 0, [], 1
    reach = [side[0] + length for side, length in onward]
    weights = [1 / (side[1] + length + clock.SLACK) for side, length in onward]
    height, leaves = np.average(reach, weights=weights), sum(side[3] for side, _ in onward)
    misfit = sum(w * (x - height) ** 2 for w, x in zip(weights, reach, strict=True))
    nodes = [(misfit, leaves), *(node for side, _ in onward for node in side[2])]
    return height, 1 / sum(weights), nodes, leaves


def damp(totals, full):
    return {edge: log1p((total - min(totals.values())) / full) for edge, total in totals.items()}


def slow_length_features(graph, edges, leaf_count):
    unit = mean(float(graph[a][b]) for a, b in edges)
    graph = {a: {b: float(length) / unit for b, length in graph[a].items()} for a in graph}
    found = {name: {} for name in ("uncertainty", "younger side")}
    across, misfits, yule = {}, {}, {}
    for edge in edges:
        one, other, length = prune(graph, *edge), prune(graph, *edge[::-1]), graph[edge[0]][edge[1]]
        variance, across[edge] = (
            one[1] + other[1] + length + clock.SLACK,
            one[0] + other[0] + length,
        )
        found["uncertainty"][edge] = log(variance)
        found["younger side"][edge] = 2 * min(one[0], other[0]) / across[edge]
        misfits[edge] = [misfit for misfit, _ in one[2] + other[2]]
        misfits[edge].append(max(abs(one[0] - other[0]) - length, 0) ** 2 / variance)
        yule[edge] = sum(log(leaves - 1) for _, leaves in one[2] + other[2])
    height = min(across.values()) / 2
    usual = min(map(sum, misfits.values())) / (leaf_count - 1) + clock.LEAST_MISFIT * height**2
    found["length"] = {(a, b): log(graph[a][b] / height + clock.LEAST_LENGTH) for a, b in edges}
    for name, term in ("misfit", float), ("robust misfit", log1p):
        totals = {edge: sum(term(misfit / usual) for misfit in misfits[edge]) for edge in edges}
        found[name] = damp(totals, clock.FULL_EXCESS)
    return found | {"imbalance": damp(yule, features.FULL_IMBALANCE)}


def slow_taxon_features(case, edges, cut):
    lineage = {leaf: colors for leaf, colors in case.lineage.items() if case.names[leaf] not in cut}
    labeled = sum(colors[0] >= 0 for colors in case.lineage.values())
    trust = 1 / (1 + len(cut) / labeled / features.HALVING_DISCORD)
    found = {name: {} for name in ("parts a taxon", "size of that taxon", "lower ranks parted")}
    between = {}
    for edge in edges:
        sides = [graphs.side(case.graph, *ends) for ends in (edge, edge[::-1])]
        one, other = (
            [
                {lineage[leaf][level] for leaf in side & lineage.keys()} - {-1}
                for level in range(len(next(iter(lineage.values()))))
            ]
            for side in sides
        )
        top, *lower = (a & b for a, b in zip(one, other, strict=True))
        sizes = [sum(colors[0] == taxon for colors in lineage.values()) for taxon in top]
        found["parts a taxon"][edge] = trust * bool(top)
        found["size of that taxon"][edge] = trust * sum(map(log, sizes))
        found["lower ranks parted"][edge] = trust * sum(len(parted) == 1 for parted in lower)
        if one[0] and other[0] and not top:
            between[edge] = min(map(len, sides)) == 1
    lone = {edge: between[edge] / len(between) if edge in between else 0 for edge in edges}
    return found | {"lone outgroup": lone}, between


@settings(max_examples=60)
@given(cases(["varied"]))
def test_every_feature_is_what_its_definition_says(case):
    tree, most = case.hang(), 0.05  # a limit on imbalance that small trees reach
    evidence, edges = Evidence(case.dataset(tree), tree), case.edges_by_node(tree)
    assume(len(edges) > 1)
    slow = slow_length_features(case.graph, edges.values(), len(case.names))
    by_taxa, between = slow_taxon_features(
        case, edges.values(), set(tree.leaf_names.take(evidence.cut))
    )
    slow |= by_taxa
    least = min(map(slow["imbalance"].get, between), default=0)
    for edge in between:
        slow["imbalance"][edge] -= max(least - most, 0)
    lineages = [rank.colors for rank in evidence.ranks]
    with patch.object(features, "MOST_OUTGROUP_IMBALANCE", most):
        found = features.features(tree, evidence.edges, lineages, evidence.cut)
        fast = {name: values.copy() for name, values in found}
    assert fast.keys() == slow.keys()
    for name, values in fast.items():
        by_edge = {edge: values[node - evidence.edges.shift] for node, edge in edges.items()}
        assert by_edge == pytest.approx(slow[name], abs=1e-5), name


@settings(max_examples=20)
@given(cases(["varied"]))
def test_the_benchmarks_mad_takes_the_edge_of_least_deviation(case):
    graph, tree = case.graph, case.hang()
    apart = {leaf: graphs.distances(graph, leaf) for leaf in case.names}
    pairs = [(i, j) for i in apart for j in apart if i < j]

    def deviation(a, b):
        near, far = graphs.distances(graph, a, b), graphs.distances(graph, b, a)
        x = np.linspace(0, float(graph[a][b]), 400)
        r = {v: float(near[v]) + x if v in near else float(far[v]) + x[::-1] for v in apart}
        return sum(((r[i] - r[j]) / float(apart[i][j])) ** 2 for i, j in pairs).min()

    edges = case.edges_by_node(tree)
    taken = edges.get(by_mad(tree)) or edges[tree.end[1]]
    assert deviation(*taken) <= min(deviation(*edge) for edge in edges.values()) + 1e-3
