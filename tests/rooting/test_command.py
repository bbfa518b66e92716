"""`taxcord root` and `taxcord.root`, as a user meets them."""

import gzip
import json
import random

import dendropy
import pytest
from click.testing import CliRunner

import taxcord
from taxcord.cli.main import cli
from taxcord.model.tree import Tree
from taxcord.read.trees import read_tree
from taxcord.rooting.reroot import root_at_node
from taxcord.write.trees.newick import format_newick
from tests.support.data import EXAMPLE_TAXONOMY, UNROOTED_EXAMPLE, corpus_files, needs_shared

LINEAGES = "name,phylum,genus\n" + "".join(
    f"{name},{name[0].upper()},{name.upper()[:2]}\n"
    for name in ("a1", "a2", "a3", "a11", "b1", "b2", "b3", "c1")
)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Root a tree whose leaves are named by phylum and genus, by the paper's rule."""
    monkeypatch.chdir(tmp_path)

    def call(newick, *flags, lineages=LINEAGES):
        (tmp_path / "t.nwk").write_text(newick)
        (tmp_path / "l.csv").write_text(lineages)
        return CliRunner().invoke(
            cli, ["root", "t.nwk", "l.csv", "--method", "paper", *flags], catch_exceptions=False
        )

    return call


def test_transcript_with_a_stray_and_an_unlabeled_leaf(run):
    done = run("((a1:1,(a2:1,b3:1):1):2,(a3:1,x:9):1,(b1:1,b2:1):7);")
    assert done.exit_code == 0
    assert done.stdout == "(((a1:1,(a2:1,b3:1):1):2,(a3:1,x:9):1):2.5,(b1:1,b2:1):4.5);\n"
    assert done.stderr.splitlines()[1:] == [
        "rooted by phylum, using 5 of 7 leaves",
        "set aside 1 leaf in conflict: 'b3'",
        "left out 1 leaf with no phylum",
        "side 1: 'A'",
        "side 2: 'B'",
        "1 taxonomic root; only one edge qualifies",
    ]


def test_json_names_the_roots_by_leaves(run):
    done = run("((a1,a2),((b1,a3),(b2,b3)),c1);", "--json", "-o", "out.nwk")
    assert json.loads(done.stdout) == {
        "schema_version": 1,
        "rank": "phylum",
        "set_aside": ["a3"],
        "sides": [["A", "C"], ["B"]],
        "candidate_edges": 2,
        "roots": [["a1", "c1", "a3"]],
        "delicate_roots": [["a1", "c1", "a3"]],
        "newick": "(((a1,a2),c1),((b1,a3),(b2,b3)));\n",
    }
    assert "2 edges qualify, so the least variance of root-to-tip branch count" in done.stderr
    assert read_tree("out.nwk").tree.child_counts[0] == 2


@pytest.mark.parametrize(
    ("newick", "flags", "rooted"),
    [
        pytest.param(
            "(((b1:1,b2:1)95/100:4,a1:1.50)'98:g__X':5E-1,a2:1e0,'a3':1.0)top:0.0;",
            [],
            "(((a2:1e0,'a3':1.0)'98:g__X':5E-1,a1:1.50)95/100:1.75,(b1:1,b2:1)95/100:2.25)top:0.0;",
            id="supports stay on their splits, and text as it was",
        ),
        pytest.param(
            "(((b1:1,b2:1)x:4,a1:1.5)y:0.5,a2:1,a3:1)z;",
            ["--node-labels"],
            "(((a2:1,a3:1)z:0.5,a1:1.5)y:1.75,(b1:1,b2:1)x:2.25);",
            id="node labels stay on their nodes",
        ),
        pytest.param(
            "(((b1:1,b2:1)[&p=1]:4[95],a1:1.5[x]):0.5[80],a2:1,a3:1);",
            [],
            "(((a2:1,a3:1):0.5[80],a1:1.5[x])[&p=1]:1.75[95],(b1:1,b2:1)[&p=1]:2.25[95]);",
            id="comments move with their branches",
        ),
        pytest.param(
            "(((a1:1,b1:2)70:3,a2:4)90:5,a3:6,a11:7);",
            ["--at-node"],
            "(((a3:6,a11:7)90:5,a2:4)70:3,a1:1,b1:2);",
            id="at a node",
        ),
        pytest.param(
            "((((a1:1,a2:1)7:0.1,((b1:1,b2:1):1):2):0.2,(a3:1,a11:1):0.1)8:0.1);",
            ["--at-node"],
            "((a3:1,a11:1):0.3,(a1:1,a2:1)7:0.1,(b1:1,b2:1):3)8:0.1;",
            id="no one-child node is left",
        ),
        pytest.param(
            "((a1:1,a2:1)A:1.50,(b1:1,b2:1)B:1.5);",
            [],
            "((a1:1,a2:1)A:1.50,(b1:1,b2:1)B:1.5);",
            id="a tree that is rooted already is untouched",
        ),
        pytest.param(
            "((a1:1,a2:1):1,(a3:1,a11:1):1,b1:4);",
            [],
            "(((a1:1,a2:1):1,(a3:1,a11:1):1):1,b1:3);",
            id="a small outgroup, from which the arrows point away",
        ),
        pytest.param("(a1,(a2,b1,b2));", [], "(a1,a2,b1,b2);", id="taxa that meet in a polytomy"),
        pytest.param(
            "(a1:1,a2:1,(b1:1,b2:1)'98:p__B':4);",
            [],
            "((a1:1,a2:1):2,(b1:1,b2:1)'98:p__B':2);",
            id="a taxon's name is not copied to the other side of the root",
        ),
        pytest.param("(a1:1,b1:0.2);", [], "(a1:0.6,b1:0.6);", id="two leaves"),
    ],
)
def test_rooted_trees(run, newick, flags, rooted):
    assert run(newick, *flags).stdout == rooted + "\n"
    assert run(rooted, *flags).stdout == rooted + "\n"


def test_no_convexify_gives_the_stray_a_say(run):
    newick = "(((a1:1,b3:1):1,a2:2):3,a3:5,(b1:1,b2:1):4);"
    assert json.loads(run(newick, "--json").stdout)["sides"] == [["A"], ["B"]]
    found = json.loads(run(newick, "--json", "--no-convexify").stdout)
    assert found["set_aside"] == [] and ["A", "B"] in found["sides"]


def test_weak_branches_spare_a_leaf_but_stay_in_the_output(run):
    newick = "((a1:1,b1:1)10:1,(a2:1,a3:1)99:1,(b2:1,b3:1)99:1);"
    assert len(json.loads(run(newick, "--json").stdout)["set_aside"]) == 1
    found = json.loads(run(newick, "--json", "--min-support", "50").stdout)
    assert found["set_aside"] == [] and "(a1:1,b1:1)10" in found["newick"]


def test_a_chosen_rank_decides(run):
    assert "rooted by genus" in run("(a1,a11,(a2,b1));", "--rank", "genus").stderr


@pytest.mark.parametrize(
    ("newick", "flags", "status", "message"),
    [
        ("(a1:1,a11:1,x:5);", [], 0, "warning: no rank has two taxa, so the taxonomy cannot place"),
        ("(a1,b1);", ["--at-node"], 0, "warning: a tree with two leaves has no inner node"),
        (
            "((a1,b1)50,(a2,a3)60);",
            [],
            0,
            "warning: dropped 1 inner label where two branches became one: '50'",
        ),
        ("(a1,a2,(a3,b1)p__X);", [], 0, "now faces the other way: 'p__X'"),
        ("(a1);", [], 1, "error: t.nwk: a tree with one leaf has no branch to root on"),
        ("(x,y,z);", [], 1, "error: l.csv: no name matches a leaf"),
        ("(a1,a2,b1);", ["-o", "t.nwk"], 1, "error: t.nwk: is an input"),
        ("(a1,a2,b1);", ["-o", "x.refpkg"], 2, "error: x.refpkg: only a reference package can"),
    ],
)
def test_messages(run, newick, flags, status, message):
    done = run(newick, *flags)
    assert done.exit_code == status
    assert message in done.stderr


def test_one_taxon_is_rooted_by_distance(run):
    assert run("(a1:1,a11:1,x:5);").stdout == "((a1:1,a11:1):2,x:3);\n"


def test_a_deep_ladder_is_turned_over(tmp_path):
    size = 3000
    parent = [-1, *(2 * (node // 2) for node in range(2 * size - 2))]
    labels = [f"t{node}" if node % 2 or node == 2 * size - 2 else "" for node in range(len(parent))]
    (tmp_path / "t.nwk").write_bytes(format_newick(Tree.build(parent, labels)))
    lineages = {name: "d__B" for name in labels if name} | dict.fromkeys(labels[-2:], "d__A")
    assert taxcord.root(tmp_path / "t.nwk", lineages).newick.endswith(",(t5997,t5998));\n")


def unrooted_splits(newick, namespace):
    """As DendroPy reads them: the length and the support of each split."""
    tree = dendropy.Tree.get(
        data=newick, schema="newick", taxon_namespace=namespace, rooting="force-rooted"
    )
    tree.encode_bipartitions()
    everything, found = tree.seed_node.edge.leafset_bitmask, {}
    for node in tree.preorder_node_iter(lambda node: node.parent_node):
        split = min(node.edge.leafset_bitmask, everything ^ node.edge.leafset_bitmask)
        found[split] = round(found.get(split, [0])[0] + node.edge.length, 9), node.label
    return found


def test_dendropy_finds_the_same_splits_lengths_and_supports():
    result, namespace = taxcord.root(UNROOTED_EXAMPLE, EXAMPLE_TAXONOMY), dendropy.TaxonNamespace()
    assert result.sides == (("Archaea",), ("Bacteria",))
    before = unrooted_splits(UNROOTED_EXAMPLE.read_text(), namespace)
    assert unrooted_splits(result.newick, namespace) == before


@needs_shared
@pytest.mark.parametrize("dataset", ["wol_1k_ncbi", "wol_astral_ncbi"])
def test_the_tree_of_life_is_rooted_between_its_domains_despite_swaps(dataset, tmp_path):
    tree_file, table = corpus_files(dataset)
    tree = read_tree(tree_file).tree
    header, *rows = gzip.decompress(table.read_bytes()).decode().splitlines()
    true = dict(row.split("\t", 1) for row in rows)
    archaea = {name for name, lineage in true.items() if lineage.startswith("Archaea")}
    for rng in map(random.Random, range(2)):
        lineages, swapped = dict(true), rng.sample(list(true), len(true) // 20)
        lineages.update(zip(swapped, map(true.get, reversed(swapped)), strict=True))
        (tmp_path / "l.tsv").write_text("\n".join([header, *map("\t".join, lineages.items())]))
        node = int(tree.parent[rng.choice(tree.leaves)])
        turned = root_at_node(tree, node, node_labels=False)
        (tmp_path / "t.nwk").write_bytes(format_newick(turned))
        result = taxcord.root(tmp_path / "t.nwk", tmp_path / "l.tsv")
        rooted = dendropy.Tree.get(data=result.newick, schema="newick", preserve_underscores=True)
        children = rooted.seed_node.child_nodes()
        assert archaea in [{leaf.taxon.label for leaf in side.leaf_iter()} for side in children]


def test_the_result_as_a_frame_and_in_a_notebook():
    taxa = {"a1": "<A>", "a2": "<A>", "a3": "<A>", "x": "B", "b1": "B", "b2": "B"}
    result = taxcord.root("(((a1,x),(a2,a3)),u,(b1,b2));", taxa)
    frame = result.to_frame().set_index("leaf")
    assert frame.taxon.dropna().to_dict() == taxa
    assert tuple(frame.index[frame.set_aside]) == result.set_aside
    assert len(result.set_aside) == 1
    assert "&lt;A&gt;" in result._repr_html_()


def test_a_zipped_package_whose_name_is_no_text(tmp_path):
    files = {
        "tree": "(a,b,(c,d));",
        "seq_info": "seqname,tax_id\na,2\nb,2\nc,3\nd,3\n",
        "taxonomy": "tax_id,parent_id,rank,tax_name,genus\n2,2,genus,A,2\n3,3,genus,B,3\n",
    }
    (tmp_path / "in").mkdir()
    for role, text in files.items():
        (tmp_path / "in" / role).write_text(text)
    (tmp_path / "in" / "CONTENTS.json").write_text(json.dumps({"files": {r: r for r in files}}))
    taxcord.root(tmp_path / "in").write(tmp_path / "caf\udce9.zip")
    assert taxcord.root(tmp_path / "caf\udce9.zip").sides == (("A",), ("B",))


@pytest.mark.parametrize("flags", [(), ("--node-labels",)])
def test_the_names_of_iqtree_stay_on_nodes_and_its_supports_on_splits(run, flags):
    done = run("(a1,a2,(a3,(b1,b2)Node3/94.8/97)Node2/0/56)Node1;", *flags)
    assert done.stdout == "(((a1,a2)Node1/0/56,a3)Node2/94.8/97,(b1,b2)Node3/94.8/97);\n"
    assert "warning" not in done.stderr
