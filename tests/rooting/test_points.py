"""The point on an edge, the root at a polytomy, and what is said of them."""

import math
import random
from statistics import mean

import numpy as np
import pytest

import taxcord
from taxcord.rooting import doubt
from taxcord.rooting.auto import model
from taxcord.rooting.auto.edges import Edges
from taxcord.rooting.auto.features import features
from taxcord.rooting.auto.odds import probabilities_of, weigh_root
from taxcord.rooting.choice import choose_by_guide, choose_by_model
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.rooting.evidence import Evidence
from taxcord.rooting.guided.split import Guide
from taxcord.rooting.minvar import Point, Variances
from taxcord.rooting.reroot import reroot
from taxcord.rooting.sides import Side, SideNamer
from taxcord.write.trees.newick import format_newick
from tests.relabeling.cases import (
    dataset_of,
    distance,
    flags,
    leaves_of,
    random_dataset,
    seeds,
    tree_of,
)
from tests.rooting.test_guides import bare


def least_on_edge(tree, node, counted):
    """The variance, the mean distance and the way up from the node. A parabola has three points."""
    is_joint = tree.child_counts[0] == 2 and not tree.parent[node]
    length, own = tree.metric[node] + is_joint * tree.metric[1], leaves_of(tree, node)
    ways = [(distance(tree, node, tree.leaves[n]), 1 if n in own else -1) for n in counted]

    def spread(up):
        distances = [way + sign * up for way, sign in ways]
        return float(np.var(distances)), mean(distances), up / length

    low, middle, high = (spread(up)[0] for up in (-1, 0, 1))
    return spread(min(max((low - high) / (2 * (low + high - 2 * middle)), 0), length))


@seeds(8)
def test_the_least_variance_on_each_edge(seed):
    tree = random_dataset(seed, 7, widest=2 + seed % 2).tree
    counted = [0, 1, 3, 4, 6]
    variances = Variances(tree, tree.count_below(flags(7, counted)))
    found, first = np.transpose(variances.least_by_branch()), 1 + (tree.child_counts[0] == 2)
    nodes = [n for n in range(first, len(tree)) if 0 < len(leaves_of(tree, n) & {*counted}) < 5]
    least = {node: least_on_edge(tree, node, counted) for node in nodes}
    unit = max(*tree.metric, tree.metric[[1, tree.end[1]]].sum() * (first - 1))
    for node, (variance, height, _) in least.items():
        assert found[node] == pytest.approx([variance / unit**2, height / unit])
    some = random.Random(seed).sample(nodes, 4)
    point = variances.best_point(flags(len(tree), some))
    assert least[point.node] == pytest.approx(
        (min(least[n][0] for n in some), point.scale, point.share)
    )


@pytest.mark.parametrize(
    ("newick", "edges", "best", "share"),
    [
        pytest.param("(c:1,d:1,(a:1,b:1):0);", [1, 3], 1, 1, id="the longest"),
        pytest.param("((a:1,b:1):0,((c:1,d:1):0,e:1):0,f:1);", [1, 4], 4, 0.5, id="the most even"),
        pytest.param("(d,b,(c,a));", [1, 2, 4, 5], 5, 1, id="the first name"),
        pytest.param("((d,c),(e,b),(f,a));", [1, 4, 7], 4, 1, id="a, b and e come first"),
    ],
)
def test_ties_between_points(newick, edges, best, share):
    tree = tree_of(newick)
    point = Variances(tree, tree.leaf_counts()).best_point(flags(len(tree), edges))
    assert (point.node, point.share) == (best, share)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_root_is_doubted_if_its_edge_is_far_worse_than_the_best_in_both_ways(monkeypatch, seed):
    tree = random_dataset(seed).tree
    tree = reroot(tree, Point(int(tree.leaves[seed]), 0.5, 1), node_labels=False)
    least, height, _ = min(least_on_edge(tree, node, range(20)) for node in range(2, len(tree)))
    given = least_on_edge(tree, tree.end[1], range(20))[0]
    for one, other, doubted in (0.99, 0.99, True), (1.01, 0.99, False), (0.99, 1.01, False):
        monkeypatch.setattr(doubt, "_MOST_VARIANCE_RATIO", one * given / least)
        monkeypatch.setattr(doubt, "_MOST_EXCESS_VARIANCE", other * (given - least) / height**2)
        assert bool(root_looks_arbitrary(tree)) == doubted
    monkeypatch.setattr(doubt, "_MOST_EXCESS_VARIANCE", 0)
    monkeypatch.setattr(doubt, "_MOST_VARIANCE_RATIO", 1)
    for size, lengths, doubted in (20, True, True), (19, True, False), (20, False, False):
        ladder = "(" * (size - 1) + "t:1" + "".join(f",t{n}:1):1.5" for n in range(size - 1)) + ";"
        ladder = ladder if lengths else ladder.replace(":1.5", "").replace(":1", "")
        assert bool(root_looks_arbitrary(tree_of(ladder))) == doubted


@pytest.mark.parametrize(
    ("newick", "doubted"),
    [
        ("(a:100,b:100,c:99.95);", 0),
        ("(a:100,b:100,c:99.8);", 1),
        ("((a,b,c));", 1),
        ("((a,b));", 0),
    ],
)
def test_three_children_are_a_root_only_in_a_dated_tree(newick, doubted):
    assert bool(root_looks_arbitrary(tree_of(newick))) == doubted


@pytest.mark.parametrize(
    ("newick", "measured"),
    [
        ("((a:3,b:3):3,(c:3,d:3):3);", False),
        ("((a:3,b:3):3,(c:3,d:3):3.1);", True),
        ("((a:1e-9,b:1e-9):1e-9,(c:1e-9,d:1e-9):4e-9);", True),
        ("(a:2,b:1,c:1);", True),
        ("(a:2,b:1,c:1,d:1);", False),
        ("(" + ",".join(f"t{n}:{n}" for n in range(120)) + ");", True),
    ],
    ids=["a cladogram", "not quite", "tiny", "three", "four", "many"],
)
def test_lengths_count_unless_they_are_those_of_a_cladogram(newick, measured):
    edges = Edges.of(tree_of(newick))
    assert (edges.has_lengths, edges.lengths[1:].mean()) == (measured, pytest.approx(1))
    assert measured or set(edges.lengths[1:]) == {1}


@pytest.mark.parametrize("lengths", [True, False])
def test_a_score_is_the_weighted_sum_of_the_features(lengths):
    dataset = random_dataset(1, 12, lengths=lengths)
    tree, colors = dataset.tree, [rank.colors for rank in dataset.taxonomy.ranks]
    given = tree, Edges.of(tree), colors, flags(12, [])
    weights = model.WITH_LENGTHS if lengths else model.WITHOUT_LENGTHS
    expected = sum(weights[name] * values[1:] for name, values in features(*given))
    assert model.score_edges(*given, 1) == pytest.approx([-math.inf] * 2 + [*expected])


def test_odds_of_large_scores_and_of_many_small_edges():
    assert probabilities_of(np.array([1000, 1000 + math.log(3)])) == pytest.approx([0.25, 0.75])
    odds = weigh_root(np.array([0.864, *[0.008] * 17]), np.array([0]))
    assert (odds.credible_edges, odds.runners_up.tolist()) == (6, [1, 2, 3, 4, 5])


def choose(newick, chances, at_node=False, lineages=None):
    """The root, given the probability of the edge above each of some nodes."""
    dataset = dataset_of(tree_of(newick), lineages) if lineages else bare(newick)
    evidence = Evidence(dataset, dataset.tree)
    scores = np.full(len(dataset.tree), -np.inf)
    scores[list(chances)] = np.log(list(chances.values()))
    vars(evidence)["scores"] = scores
    return choose_by_model(evidence, at_node)


@pytest.mark.parametrize(
    ("newick", "chances", "node", "probability"),
    [
        ("(a,b,c,(d,e));", {1: 0.4, 2: 0.2, 3: 0.2, 4: 0.1, 5: 0.1}, 0, 0.9),
        ("(a,b,c,(d,e));", {1: 0.45, 2: 0.2, 3: 0.2, 4: 0.05, 5: 0.1}, None, 0.45),
        ("(a,b,(d,e));", {1: 0.4, 2: 0.3, 3: 0.3}, None, 0.4),
        ("((a,b,c),(d,e));", {2: 0.2, 3: 0.2, 4: 0.2, 5: 0.3, 6: 0.1}, 1, 0.9),
        ("((d,e),(a,b,c));", {2: 0.1, 4: 0.3, 5: 0.2, 6: 0.2, 7: 0.2}, 4, 0.9),
        ("((a,b,c),d,e);", {1: 0.2, 2: 0.3, 3: 0.2, 4: 0.2, 5: 0.1}, 1, 0.9),
        ("(a:1,b:2,c:2,d:2);", {1: 0.4, 2: 0.2, 3: 0.2, 4: 0.2}, 0, 1),
        ("(a:5,b:1,c:1,d:1);", {1: 0.4, 2: 0.2, 3: 0.2, 4: 0.2}, None, 0.4),
    ],
)
def test_a_polytomy_is_the_root_if_its_other_edges_are_likelier(newick, chances, node, probability):
    choice = choose(newick, chances)
    assert (None if isinstance(choice.place, Point) else choice.place) == node
    assert choice.odds.probability == pytest.approx(probability)


@pytest.mark.parametrize(("edge", "share"), [(3, 1 / 4), (4, 19 / 30)])
def test_only_voters_place_the_point_unless_they_are_all_on_one_side(edge, share):
    """From the parent of u, the voters are 3, 3 and 2 away. Half the way from u is 19 / 3."""
    newick, lineages = "(a:1,b:1,(u:10,c:2):2);", [("A",), ("A",), ("",), ("C",)]
    point = choose(newick, {edge: 1}, lineages=lineages).place
    assert (point.node, point.share) == (edge, pytest.approx(share))


def test_a_guide_can_root_at_a_node_and_the_model_chooses_among_its_edges():
    lineages = {"o": "g__O", "x": "g__", "a": "g__A", "b": "g__A"}
    result = taxcord.root("(a,b,(o,x));", lineages, outgroup="O")
    assert (result.candidate_edges, result.newick) == (2, "((a,b),(o,x));\n")
    at_node = taxcord.root("(a:1,b:1,(c:4,d:4):1);", outgroup="a,b", at_node=True)
    assert at_node.newick == "((a:1,b:1):1,c:4,d:4);\n"


@pytest.mark.parametrize("newick", ["(a,b,(c,d));", "((a,b),(c,d));"])
def test_without_taxa_the_paper_allows_every_edge(newick):
    lineages = dict.fromkeys("abcd", "g__A")
    assert taxcord.root(newick, lineages, method="paper").candidate_edges == 5


def test_one_leaf_cannot_be_rooted():
    with pytest.raises(taxcord.InputError, match="one leaf has no branch"):
        taxcord.root("(a);", {"a": "g__A"})


@pytest.mark.parametrize(
    ("node_labels", "expected"),
    [
        (False, "(((a,b)90,c)Node1/x,d,e);"),
        (True, "(((a,b)90,c)Node1,d,e)x;"),
    ],
)
def test_other_labels_among_those_of_iqtree_follow_the_flag(node_labels, expected):
    tree = tree_of("(a,b,(c,(d,e)x)Node1/90);")
    found = format_newick(reroot(tree, 5, node_labels=node_labels)).decode().strip()
    assert found == expected


@pytest.mark.parametrize(("node_labels", "warned"), [(False, True), (True, False)])
def test_a_name_that_is_turned_around_gets_a_warning(caplog, node_labels, warned):
    reroot(tree_of("((a,b)g__A,c,(d,(e,f)g__E)f__D);"), 5, node_labels=node_labels)
    assert ("inside 1 named clade" in caplog.text and "'f__D'" in caplog.text) == warned


def test_a_side_goes_by_the_taxa_of_which_it_has_nine_tenths_and_then_by_leaves():
    lineages = [("F", "A")] * 10 + [("G", "B")] * 2 + [("G", "C")] * 3 + [("G", "D"), ("", "")]
    dataset = dataset_of(tree_of(f"({','.join('abcdefghijklmnopq')});"), lineages)
    namer = SideNamer(dataset.tree.leaf_names, dataset.taxonomy.ranks, flags(17, [15]))
    assert namer.both(flags(17, [0, 10, 11, 12, 16])) == (
        Side(5, ("B", "a", "m", "q"), 4),
        Side(12, ("F", "n", "o"), 3),
    )
    assert namer.both(flags(17, [15]))[0] == Side(1, ("p",), 1)


def test_of_two_edges_that_fit_an_outgroup_the_model_takes_one():
    dataset = bare("(o,x,(a,b));")
    evidence = Evidence(dataset, dataset.tree)
    guide = Guide("outgroup", "o", flags(4, [0]), flags(4, [2, 3]))
    for best in (1, 3):
        vars(evidence)["scores"] = flags(6, [best, 4]) * 1.0
        assert choose_by_guide(evidence, guide, at_node=False).place.node == best


def test_a_side_without_a_taxon_is_listed_as_empty():
    lineages = {"o": "g__", "a": "g__A", "b": "g__B"}
    assert taxcord.root("(o,a,b);", lineages, outgroup="o").sides == ((), ("A", "B"))
