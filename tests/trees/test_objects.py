import io
import warnings
from types import SimpleNamespace

import pytest

from taxcord import InputError, UsageError
from taxcord.model.support import read_supports
from taxcord.read.trees import read_tree
from taxcord.write.trees.newick import format_newick

TEXT = "((a:0.1,b:2)95:0.5,(c:1e-06,d:1)80:0.25);"


def library(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pytest.importorskip(name, exc_type=ImportError)


MAKERS = {
    "dendropy": lambda text: library("dendropy").Tree.get(data=text, schema="newick"),
    "biopython": lambda text: library("Bio.Phylo").read(io.StringIO(text), "newick"),
    "biopython clade": lambda text: MAKERS["biopython"](text).root,
    "biopython phyloxml": lambda text: MAKERS["biopython"](text).as_phyloxml(),
    "ete": lambda text: library("ete3").Tree(text),
    "scikit-bio": lambda text: library("skbio").TreeNode.read([text]),
    "treeswift": lambda text: library("treeswift").read_tree_newick(text),
    "text": str,
    "bytes": str.encode,
    "open text": io.StringIO,
    "open bytes": lambda text: io.BytesIO(text.encode()),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_the_same_tree_from_every_source(kind):
    written = format_newick(read_tree(MAKERS[kind](TEXT)).tree).decode()
    assert written.startswith(TEXT.removesuffix(";"))
    assert written[len(TEXT) - 1 :] in (";\n", "1:0;\n", ":0;\n")  # ete fills in the root's values


def test_the_default_support_of_ete_is_none():
    assert list(read_tree(MAKERS["ete"]("((a,b),c);")).tree.labels) == ["", "", "a", "b", "c"]


def test_taxa_of_biopython_phyloxml():
    text = (
        "<phyloxml xmlns='http://www.phyloxml.org'><phylogeny rooted='true'><clade><clade>"
        "<taxonomy><id provider='ncbi'>562</id><scientific_name>E. coli</scientific_name>"
        "</taxonomy></clade></clade></phylogeny></phyloxml>"
    )
    source = read_tree(library("Bio.Phylo").read(io.StringIO(text), "phyloxml"))
    assert source.taxa == read_tree(text).taxa and source.taxa[1][0].id == "562"
    assert list(source.tree.leaf_names) == ["E. coli"]


def test_no_depth_is_too_great():
    node = SimpleNamespace(name="a", children=[])
    for _ in range(5000):
        node = SimpleNamespace(children=[node])
    assert read_tree(node).tree.depth.max() == 5000


def test_what_is_no_tree():
    with pytest.raises(UsageError, match="not list"):
        read_tree(["a", "b"])
    loop = SimpleNamespace(children=[])
    loop.children.append(loop)
    with pytest.raises(InputError, match="reached in two ways"):
        read_tree(loop)


def test_a_file_may_be_named_like_a_tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "(a,b)").write_text("(c,d);")
    assert list(read_tree("(a,b)").tree.leaf_names) == ["c", "d"]


SUPPORTED = {
    "((a:1,b:1):1[&&NHX:B=95],(c:1,d:1):1[&&NHX:B=40]);": "dendropy biopython ete treeswift",
    "((a,b)[&posterior=95,h={1,2}]:1,(c,d)[&posterior=40]:1);": "dendropy biopython treeswift",
    "((a,b)'95:g__A':1,(c,d)40:1);": "dendropy biopython scikit-bio treeswift",
    "((a,b):1[95],(c,d):1[40]);": "dendropy biopython treeswift",
}


@pytest.mark.parametrize(
    ("text", "kind"), [(text, kind) for text, kinds in SUPPORTED.items() for kind in kinds.split()]
)
def test_supports_are_kept(text, kind):
    supports = read_supports(read_tree(MAKERS[kind](text)).tree)
    assert supports.values[[1, 4], 0].tolist() == [95, 40]
