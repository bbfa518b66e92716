import io
import pickle
from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord import InputError, batch
from taxcord.model.support import read_supports
from taxcord.read import limits
from taxcord.read.trees import parse_tree, read_tree
from taxcord.read.trees.detect import split_trees
from taxcord.write.trees.newick import format_newick
from tests.support.data import SHARED, needs_shared
from tests.support.trees import trees

OTUS = '<otus id="o"><otu id="1" label="a"/><otu id="2" label="b"/><otu id="3" label="c"/></otus>'
NODES = ['id="r"', 'id="i"', 'id="x" otu="1"', 'id="y" otu="2"', 'id="z" otu="3"']
EDGES = ["ri", "ix", "iy", "rz"]


def tree(nodes=NODES, edges=EDGES, more="", tag="tree"):
    """The nodes are in lines 3 to 7 of a document, the edges in 8 to 11, and `more` in 12."""
    lines = [f"<node {node}/>" for node in nodes]
    lines += [f'<edge id="{edge}" source="{edge[0]}" target="{edge[1]}"/>' for edge in edges]
    return "\n".join([f'<{tag} id="t" label="title">', *lines, f"{more}</{tag}>"])


def document(content, otus=OTUS):
    return (
        '<nex:nexml xmlns:nex="http://www.nexml.org/2009" xmlns="http://www.nexml.org/2009">'
        f'{otus}<trees otus="o">\n{content}</trees></nex:nexml>'
    )


def newick(text, number=None):
    return format_newick(parse_tree(text.encode(), "t", number).tree).decode().strip()


@given(trees(max_leaves=8), st.randoms())
def test_edges_and_nodes_may_come_in_any_order(given_tree, rng):
    parent = given_tree.parent.tolist()
    parts = [f'<node id="{n}" label={quoteattr(f"<{n}>")}/>' for n in range(len(parent))]
    parts += [f'<edge source="{p}" target="{n}" length="{n}"/>' for n, p in enumerate(parent) if n]
    rng.shuffle(parts)
    found = read_tree(document(f"<tree>{''.join(parts)}</tree>")).tree
    nodes = [int(label[1:-1]) for label in found.labels]
    assert sorted(nodes) == list(range(len(parent)))
    assert [nodes[above] for above in found.parent[1:]] == [parent[node] for node in nodes[1:]]
    assert found.lengths[1:].tolist() == nodes[1:]


def test_the_edge_above_the_root():
    text = document(tree(more='<rootedge target="r" length="0.50"/>'))
    assert newick(text) == "((a,b),c):0.50;"
    assert not read_tree(text).marked_unrooted


@pytest.mark.parametrize(
    ("otu", "node", "name"),
    [
        ('label="taxon">', 'otu="k" label="own"', "taxon"),
        (">", 'otu="k" label="own"', "own"),
        (">", 'label="own"', "own"),
        (">", 'otu="k"', "k"),
        ('><meta property="ot:originalLabel">first</meta>', 'otu="k"', "first"),
        (">", 'otu="1" label="copy"', "copy"),
    ],
)
def test_the_name_of_a_leaf(otu, node, name):
    otus = OTUS.replace("</otus>", f'<otu id="k" {otu}</otu></otus>')
    assert newick(document(tree([*NODES[:4], f'id="z" {node}']), otus)) == f"((a,b),{name});"


@pytest.mark.parametrize("holder", ['<node id="i"', '<edge id="ri" source="r" target="i"'])
@pytest.mark.parametrize(
    ("meta", "support"),
    [
        ('property="dendropy:posterior" content="0.9">', "0.9"),
        ('property="ot:bootstrapSupport">95', "95"),
        ('property="cdao:has_Support_Value" content="80">', "80"),
        ('property="dendropy:prob_stddev" content="0.1">', ""),
        ('property="dendropy:support" content="high">', ""),
    ],
)
def test_supports(holder, meta, support):
    content = tree().replace(f"{holder}/>", f"{holder}><meta {meta}</meta></{holder[1:5]}>")
    assert newick(document(content)) == f"((a,b){support},c);"


def test_each_block_of_trees_has_its_own_otus():
    other = OTUS.replace('"o"', '"p"').replace('"a"', '"d"')
    text = document(f'{tree()}</trees><trees otus="p">{tree()}', OTUS + other)
    assert [newick(text, number) for number in (1, 2)] == ["((a,b),c);", "((d,b),c);"]
    result = batch(text, {"a": "G", "b": "G", "c": "H", "d": "H"})
    assert [(one.number, one.title) for one in result.trees] == [(1, "title"), (2, "title")]


def test_a_network_spoils_only_itself():
    text = document(tree(edges=[*EDGES, "iz"], tag="network") + tree())
    network, _ = pickle.loads(pickle.dumps(split_trees(text.encode(), "t")))
    with pytest.raises(InputError, match=r"t, line 12: <edge> 'iz' is a second edge .* network"):
        network.parse()
    assert newick(text, 2) == "((a,b),c);"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (document(tree(edges=[*EDGES, "iq"])), 12, "target 'q', which is no node"),
        (document(tree(edges=[*EDGES, "qr"])), 12, "source 'q', which is no node"),
        (document(tree(edges=EDGES[1:])), 2, "2 nodes without a parent"),
        (document(tree(edges=[*EDGES, "xr"])), 2, "0 nodes without a parent"),
        (document(tree(edges=["xi", *EDGES[1:]])), 4, "edges form a loop"),
        (document(tree([*NODES, 'id="x"'])), 8, "id of an earlier node"),
        (document(tree([*NODES[:4], 'id="z" otu="9"'])), 7, "names the otu '9'"),
        (document(tree().replace('id="i"', 'id="i" root="true"')), 4, "marked as the root"),
        (document(tree(more='<rootedge target="r" length="0,1"/>')), 12, "'0,1' is not a number"),
        (document(tree())[:-20], 12, "not valid XML"),
        (document(""), None, "holds no tree"),
        ('<!DOCTYPE p [<!ENTITY a "b">]>' + document("&a;"), 1, "entities"),
    ],
    ids=lambda value: "" if len(str(value)) > 40 else None,
)
def test_errors(text, line, cause):
    with pytest.raises(InputError) as caught:
        newick(text)
    assert (caught.value.file, caught.value.line) == ("t", line) and cause in caught.value.cause


@pytest.mark.parametrize("limit", ["MAX_LEAVES", "MAX_NODES", "MAX_TREES"])
def test_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=r"more than 2 \w+, the limit"):
        newick(document(tree() * 3))


def test_no_depth_is_too_great():
    parts = [f'<node id="{n + 1}"/><edge source="{n}" target="{n + 1}"/>' for n in range(2000)]
    text = document(f'<tree><node id="0"/>{"".join(parts)}</tree>')
    assert read_tree(text).tree.depth.max() == 2000


def by_dendropy(text):
    library = pytest.importorskip("dendropy")
    return library.Tree.get(data=text, schema="newick", preserve_underscores=True).as_string(
        "nexml"
    )


def by_biopython(text):
    library, written = pytest.importorskip("Bio.Phylo"), io.StringIO()
    library.write(library.read(io.StringIO(text), "newick"), written, "nexml")
    return written.getvalue()


@pytest.mark.parametrize("write", [by_dendropy, by_biopython])
@pytest.mark.parametrize(
    "source",
    [
        "((a_1:1,'b c':2e-06)95:0.5,(Müller:1,e:1)70:2,f);",
        pytest.param(
            SHARED / "formats/graftm_K00399/KO:K00399.gpkg.refpkg/rerooted.tree", marks=needs_shared
        ),
    ],
    ids=["small", "published"],
)
def test_what_other_libraries_write(write, source):
    expected = read_tree(source).tree
    found = read_tree(write(format_newick(expected).decode())).tree
    assert found.parent.tolist() == expected.parent.tolist()
    assert list(found.leaf_names) == list(expected.leaf_names)
    assert found.lengths[1:] == pytest.approx(expected.lengths[1:], nan_ok=True)
    supports = read_supports(expected).values  # Biopython rounds them
    assert read_supports(found).values == pytest.approx(supports, abs=0.0051, nan_ok=True)
    assert not any(label.startswith("node") for label in found.labels)
