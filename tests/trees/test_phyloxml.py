import pytest

from taxcord import InputError
from taxcord.read.trees import EmbeddedTaxon, parse_tree
from taxcord.write.trees.newick import format_newick


def document(*clades):
    trees = "".join(f"<phylogeny><name>n</name>{clade}</phylogeny>" for clade in clades)
    return f'<phyloxml xmlns="http://www.phyloxml.org">\n{trees}</phyloxml>'


def leaf(content):
    return f"<clade>{content}</clade>"


def newick(text, number=None):
    return format_newick(parse_tree(text.encode(), "t", number).tree).decode().strip()


def test_names_lengths_and_confidences():
    pair = "<clade branch_length='0.10'><name>a &amp; b</name></clade>" + leaf(
        "<name>c</name><branch_length> 2 </branch_length><sequence><name>no</name></sequence>"
    )
    inner = "<confidence type='a'>0.9</confidence><confidence type='b'>80</confidence>" + pair
    assert newick(document(leaf(leaf(inner)))) == "(('a & b':0.10,c:2)0.9/80);"
    named = document(leaf(leaf("<name>x</name>" + inner)))
    assert newick(named) == "(('a & b':0.10,c:2)x[0.9/80]);"


def test_leaves_without_names_get_distinct_ones():
    frog = leaf(
        "<taxonomy><id provider='ncbi'>8407</id><scientific_name>Rana temporaria</scientific_name>"
        "<rank>species</rank></taxonomy>"
    )
    others = leaf("<taxonomy><code>HUMAN</code></taxonomy>") + leaf(
        "<sequence><accession>P1</accession></sequence>"
    )
    source = parse_tree(document(leaf(frog * 3 + others)).encode(), "t")
    frogs = ["Rana temporaria", "Rana temporaria #2", "Rana temporaria #3"]
    assert list(source.tree.leaf_names) == [*frogs, "HUMAN", "P1"]
    assert source.taxa[2] == (EmbeddedTaxon(frogs[0], "species", id="8407", provider="ncbi"),)


def test_several_phylogenies():
    text = document(leaf(leaf("<name>a</name>")), "", leaf(leaf("<name>b</name>")))
    assert (newick(text), newick(text, 2)) == ("(a);", "(b);")


@pytest.mark.parametrize("encoding", ["ISO-8859-2", "UTF-16", "UTF-8"])
def test_the_declared_encoding(encoding, caplog):
    text = f"<?xml version='1.0' encoding='{encoding}'?>" + document(leaf("<name>Łódź</name>"))
    assert list(parse_tree(text.encode(encoding), "t").tree.leaf_names) == ["Łódź"]
    assert not caplog.text


def test_no_depth_is_too_great():
    text = document("<clade>" * 5000 + "<name>a</name>" + "</clade>" * 5000)
    assert newick(text) == "(" * 4999 + "a" + ")" * 4999 + ";"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\n" + document("<clade>"), 3, "not valid XML: mismatched tag"),
        (document(leaf("<branch_length>0,1</branch_length>")), 2, "'0,1' is not a number"),
        (document(leaf("") * 2), 2, "one outermost <clade>"),
        ("<html></html>", 1, "not phyloXML"),
        (document(), None, "holds no tree"),
        ('<!DOCTYPE p [<!ENTITY a "b"><!ENTITY c "&a;&a;">]>' + document("&c;"), 1, "entities"),
        ('<!DOCTYPE p SYSTEM "other.dtd">' + document("&a;"), 2, "entities"),
        (document("<name><clade/></name>"), 2, "must be directly inside"),
        ('<!DOCTYPE p [<!ENTITY a SYSTEM "other.txt">]>' + document("&a;"), 1, "entities"),
    ],
)
def test_errors(text, line, cause):
    with pytest.raises(InputError) as caught:
        newick(text)
    assert (caught.value.file, caught.value.line) == ("t", line) and cause in caught.value.cause


def test_text_may_be_longer_than_what_is_parsed_at_once():
    name = "a" * 50_000
    assert newick(document(leaf(f"<!--{'<b ' * 50_000}--><name>{name}</name>"))) == f"{name};"
