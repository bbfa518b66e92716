"""The default method: its roots, its probabilities, and how it names them."""

import json

import numpy as np
import pytest
from hypothesis import given, settings

import taxcord
from taxcord.read.trees import read_tree
from taxcord.rooting.auto.odds import probabilities_of, weigh_root
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.rooting.reroot import root_at_node
from taxcord.write.trees.newick import format_newick
from tests.rooting.cases import cases, clade
from tests.support.build import needs_compiled
from tests.support.data import EXAMPLE_TAXONOMY, UNROOTED_EXAMPLE, corpus_files, needs_shared

CLOCKLIKE = "((m1:1,m2:1):9,(((a1:1,a2:1):3,(b1:1,b2:1):3):2,((c1:1,c2:1):3,(d1:1,d2:1):3):2):4);"
ORDERS = {f"{order}{n}": f"o__{order.upper()}" for order in "mabcd" for n in (1, 2)}


def root_split(tree):
    return {clade(tree, child) for child in tree.children(0)}


def turned(tree, leaf):
    return root_at_node(tree, int(tree.parent[tree.leaves[leaf]]), node_labels=False)


def test_one_order_may_be_sister_to_several():
    unrooted = format_newick(turned(read_tree(CLOCKLIKE).tree, 5)).decode()
    result, paper = (taxcord.root(unrooted, ORDERS, method=method) for method in ("auto", "paper"))
    assert result.sides == (("A", "B", "C", "D"), ("M",)) != paper.sides
    assert "(m1:1,m2:1):9" in result.newick
    assert 0.99 < result.probability < 1 and result.candidate_edges == 1
    assert len(result.roots) == len(paper.roots)
    assert paper.probability is paper.edge is None and paper.runners_up == ()


def test_the_account_and_json_name_the_root_and_its_runners_up(command, inputs):
    rows = [(name, name[0].upper(), name[0].upper() + "g" + name[1]) for name in ORDERS]
    files = inputs("((a1:2,a2:1):1,(b1:1,b2:2):1,(c1:1,(d1:1,d2:2):1):1,u:2);", rows)
    done = command("root", *files, "--json")
    found = json.loads(done.stdout)
    edges = [found["edge"], *found["runners_up"]]
    chances = [edge["probability"] for edge in edges]
    assert found["method"] == "auto" and found["fit"] is None
    assert chances == sorted(chances, reverse=True) and 0.9 <= sum(chances) <= 1.001
    assert sum(chances[: found["candidate_edges"] - 1]) < 0.9
    assert ([["A"], ["B", "D", "C", "u"]], [2, 6]) in [(e["sides"], e["leaves"]) for e in edges]
    assert "rooted by taxonomy (family to genus) and branch lengths" in done.stderr
    assert f"runner-up {chances[1]:4.0%}  {edges[1]['sides'][0][0]!r}" in done.stderr
    assert f"uncertain: it takes {found['candidate_edges']} edges" in done.stderr


def test_a_side_inside_a_taxon_goes_by_lower_taxa():
    result = taxcord.root(UNROOTED_EXAMPLE, EXAMPLE_TAXONOMY)
    assert (result.edge.sides, result.edge.leaves) == ((("Archaea",), ("Bacteria",)), (4, 38))
    assert (("Halobacteriota",), ("Bacteria", "Methanobacteriota")) in [
        edge.sides for edge in result.runners_up
    ]


@settings(max_examples=60)
@given(cases())
def test_probabilities_forget_the_old_root_and_runners_up_can_be_found(case):
    by_split = []
    for tree in case.hang(), case.hang():
        rooting = case.root(tree, "auto")
        chances, edges = probabilities_of(rooting.evidence.scores), case.edges_by_node(tree)
        by_split.append({frozenset(edge): chances[node] for node, edge in edges.items()})
    assert by_split[0] == pytest.approx(by_split[1], abs=1e-6)
    assert sum(by_split[0].values()) == pytest.approx(1)
    rooted = rooting.tree
    for edge in rooting.choice.odds.runners_up:
        names = set(rooting.leaves_beyond(edge))
        under = max(node for node in range(len(rooted)) if names <= clade(rooted, node))
        assert clade(rooted, under) in (clade(tree, edge), clade(tree, 0) - clade(tree, edge))


def test_runners_up_complete_ninety_percent_and_include_every_percent():
    chances = np.array([0, 0.005, 0.05, 0.6, 0.015, 0.28, 0.02, 0.03])
    odds = weigh_root(chances, np.array([3]))
    assert (odds.credible_edges, odds.runners_up.tolist()) == (3, [5, 2, 7, 6, 4])
    flat = weigh_root(np.full(1000, 0.001), np.array([1, 2]))
    assert (flat.probability, len(flat.runners_up)) == (0.002, 100)


@pytest.mark.parametrize(
    ("newick", "rooted"),
    [
        pytest.param("(a1,(a2,(b1,b2)),a3);", "(((a1,a3),a2),(b1,b2));", id="no lengths"),
        pytest.param("(a1,(a2,b1,b2));", "(a1,a2,b1,b2);", id="a star"),
        pytest.param(
            "(a1:1,a2:1,(b1:2,c1:2,d1:2):1);",
            "((a1:1,a2:1):1,b1:2,c1:2,d1:2);",
            id="a dated tree with a polytomy for its root",
        ),
        pytest.param(
            "(a1:9,a2:1,b1:1,b2:1);", "((a2:1,b1:1,b2:1):4,a1:5);", id="a clock beats a taxon"
        ),
        pytest.param("(a1:1,b1:0.2);", "(a1:0.6,b1:0.6);", id="two leaves"),
    ],
)
def test_rooted_trees(newick, rooted):
    result = taxcord.root(newick, ORDERS | {"a3": "o__A"})
    assert root_split(read_tree(result.newick).tree) == root_split(read_tree(rooted).tree)


def test_lengths_of_one_count_as_none():
    bare, ones = "((a1,a2),(b1,(b2,c1)));", "((a1:1,a2:1):1,(b1:1,(b2:1,c1:1):1):1);"
    assert taxcord.root(bare, ORDERS).probability == taxcord.root(ones, ORDERS).probability


@pytest.mark.parametrize(
    ("taxonomy", "warning"),
    [(dict.fromkeys(ORDERS, "o__A"), "no rank has two taxa"), (None, "there is no taxonomy")],
)
def test_lengths_alone_can_place_the_root(taxonomy, warning, caplog):
    result = taxcord.root(CLOCKLIKE, taxonomy)
    assert (result.newick, result.rank, result.sides) == (CLOCKLIKE + "\n", None, ())
    assert warning in caplog.text and "branch lengths alone" in caplog.text


def test_a_protected_leaf_is_not_set_aside():
    newick = "(((a1:1,b2:1):1,a2:2):3,a3:5,(b1:1,b3:1):4);"
    taxa = {name: name[0] for name in ("a1", "a2", "a3", "b1", "b2", "b3")}
    assert taxcord.root(newick, taxa).set_aside == ("b2",)
    aside = taxcord.root(newick, taxa, protect=["b2"]).set_aside
    assert len(aside) == 2 and "b2" not in aside


@needs_shared
@needs_compiled
@pytest.mark.parametrize("dataset", ["mammals_supertree", "birds_opentree", "wol_astral_ncbi"])
def test_published_trees_get_their_roots_back(dataset):
    tree_file, table = corpus_files(dataset)
    tree = read_tree(tree_file).tree
    assert root_looks_arbitrary(tree) is None
    result = taxcord.root(format_newick(turned(tree, 1234)).decode(), table)
    assert root_split(read_tree(result.newick).tree) == root_split(tree)


def test_doubts_about_a_root():
    ladder = "x0:1"
    for height in range(1, 30):
        ladder = f"({ladder},x{height}:{height}):1"
    dated = read_tree(ladder + ";").tree
    assert root_looks_arbitrary(dated) is None
    assert "marks" in root_looks_arbitrary(dated, marked_unrooted=True)
    assert "3 children" in root_looks_arbitrary(turned(dated, 0))
    assert "uneven" in root_looks_arbitrary(
        read_tree(taxcord.root(ladder + ";", outgroup="x0").newick).tree
    )
    assert root_looks_arbitrary(read_tree("(a:2,b:2,(c:1,d:1):1);").tree) is None
