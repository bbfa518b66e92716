import pickle

import pytest

from taxcord import InputError, UsageError
from taxcord.read.load import load, prepare
from taxcord.read.trees import read_tree

TIPS = "((Poa_annua_1,Poa_annua_2),(Poa_alpina,Carex_nigra));"


def test_the_count_of_matches_is_always_told(read, caplog):
    read("a,G\nb,G\nc,H\nd,H\n")
    assert "4 of 4 leaves matched taxonomy" in caplog.text
    read("a,G\nb,G\nc,H\nz,H\n")
    assert "3 of 4 leaves matched taxonomy (1 row is not on the tree)" in caplog.text
    assert "left without a label: 'd'" in caplog.text


@pytest.mark.parametrize(
    ("tree", "taxa", "expected"),
    [
        ("(a_1,'b 1');", {"a 1": "G", "b_1": "H"}, ["G", "H"]),
        ("(a_1,'a 1');", {"a 1": "G", "a_1": "H"}, ["H", "G"]),
        ("(a_1,'a 1');", {"a_1": "H"}, ["H", ""]),
        ("(a_b_c,d);", {"a b_c": "G", "a_b c": "H", "d": "I"}, ["", "I"]),
        ("('a b_c','a_b c',d);", {"a b c": "G", "d": "I"}, ["", "", "I"]),
        ("(Müller,'b 1');", {"Mu\u0308ller": "G", "'b 1'": "H"}, ["G", "H"]),
        ("(01,1,);", {"1": "G", "": "H"}, ["", "G", ""]),
    ],
)
def test_spaces_and_underscores_are_alike_where_that_is_safe(read, tree, taxa, expected):
    assert read(taxa, tree=tree) == [("color", expected)]


def test_leaf_pattern(read):
    tree = "(x|a|1,x|a|2,y|b|1,c);"
    taxa = {"a": "G", "b": "H", "c": "I"}
    assert read(taxa, tree=tree, leaf_pattern=r"\|(\w+)\|") == [("color", ["G", "G", "H", "I"])]
    with pytest.raises(UsageError, match="not a regular expression"):
        read(taxa, leaf_pattern="(")


def test_leaf_pattern_serves_the_table_too(read):
    assert read("SGB1,G\nSGB2,H\n", tree="(1,2);", leaf_pattern=r"\d+") == [("color", ["G", "H"])]
    with pytest.raises(InputError, match="two rows disagree about '1'"):
        read("SGB1,G\nEUK1,H\n", tree="(1,2);", leaf_pattern=r"\d+")


@pytest.mark.parametrize(
    ("tree", "advice"),
    [
        ("(x,y);", "The tree has 'x', 'y'; here are 'a', 'b'. --leaf-pattern takes"),
        ("(A,B);", "differ in upper and lower case"),
    ],
)
def test_no_match_shows_both_sides_and_a_way_out(read, tree, advice):
    with pytest.raises(InputError) as refusal:
        read("name,genus\na,G\nb,H\n", tree=tree)
    assert advice in str(refusal.value)


def test_repeated_leaves_are_named(read):
    with pytest.raises(InputError, match="2 leaf names are used more than once: 'a', 'b'"):
        read({"a": "G"}, tree="((a,b),(a,b),c);")


BY_GENUS = [("family", ["P", "P", "P", "C"]), ("genus", ["Poa", "Poa", "Poa", "Carex"])]


@pytest.mark.parametrize(
    "content",
    [
        "genus,family\nPoa,P\nCarex,C\nMorus,Moraceae\nMorus,Sulidae\n",
        "family,genus\nP,Poa\nC,Carex\n",
        "family,genus,species\nP,Poa,annua\nP,Poa,supina\nC,Carex,nigra\n",
    ],
)
def test_tables_of_genera(read, caplog, content):
    assert read(content, tree=TIPS) == BY_GENUS
    assert "matched taxonomy by genus" in caplog.text


def test_a_table_of_species(read):
    content = "species,genus,family\nPoa annua,Poa,P\nCarex nigra,Carex,C\n"
    species = ("species", ["Poa annua", "Poa annua", "", "Carex nigra"])
    assert read(content, tree=TIPS)[-1] == species
    assert read(content, tree=TIPS, name_column="genus") == BY_GENUS


def test_a_table_with_names_of_its_own_is_not_matched_by_genus(read):
    with pytest.raises(InputError, match="no name matches"):
        read("name,family,genus\nx,P,Poa\ny,C,Carex\n", tree=TIPS)


def test_a_prepared_taxonomy_travels_and_serves_many_trees(write):
    prepared = prepare(write("t.csv", "name,genus\na,G\nb,H\nc,G\n"), weights={"a": 2, "b": 3})
    for text, rows, weights in (("(b,a);", [1, 0], [3, 2]), ("(c,z,a);", [2, -1, 0], [1, 1, 2])):
        dataset = prepared.bind(read_tree(text))
        assert (dataset.source_rows.tolist(), dataset.weights.tolist()) == (rows, weights)
        assert dataset.source_taxonomy.row_names.tolist() == ["a", "b", "c"]
        assert dataset.input_paths == ("t.csv",)
        prepared = pickle.loads(pickle.dumps(prepared))


def test_trees_with_other_leaves_may_be_found_in_another_column(write):
    prepared = prepare(write("t.csv", "name,code,genus\na,y,G\nb,x,H\nc,z,G\n"))
    trees = {"(a,b);": [0, 1], "(b,a);": [1, 0], "(x,y);": [1, 0], "(y,x);": [0, 1]}
    for text, rows in [*trees.items()] * 3:
        assert prepared.bind(read_tree(text)).source_rows.tolist() == rows


def test_misused_options():
    with pytest.raises(TypeError, match="'rank'"):
        load("(a,b);", {"a": "G"}, rank="genus")
    with pytest.raises(UsageError, match="only one input can be standard input"):
        load("-", "-")


def weights_of(weights):
    return load("(a_1,b,c);", {"b": "G"}, weights=weights).weights.tolist()


@pytest.mark.parametrize(
    "content",
    [
        "a_1\t2.5\nb\t3\n",
        "name,weight\nb,3\na 1,25e-1\nb,3.0\n",
        "Abundance\n\ntip;reads\na_1;2,5\nb;3\n",
        ",id,length,weight\n0,a_1,900,2.5\n1,b,800,3\n",
    ],
)
def test_weights(write, caplog, content):
    assert weights_of(write("w", content)) == [2.5, 3, 1]
    assert "does not list 1 leaf, so each weighs 1: 'c'" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (f"c,1\nb,{bad}\n", "line 2: the weight of 'b'")
            for bad in (0, -1, "nan", "inf", "x", "")
        ),
        ("b,x\nc,1\n", "line 1: the weight of 'b' must be a positive number, not 'x'"),
        ("b\t1,200\n", "'1,200' could mean 1200 or 1.200"),
        ("b\t1,5\nc\t1.200\n", "use one decimal mark"),
        ("b,1\nb,2\n", "line 2: 'b' weighs 2 here, but 1 on line 1"),
        ("b,1,2\n", "needs two columns"),
        ("x,1\n", "no name matches"),
        ("b,1e308\nc,1e308\n", "too large"),
    ],
)
def test_bad_weights(write, content, message):
    with pytest.raises(InputError, match=message):
        weights_of(write("w", content))


def test_an_empty_column_of_names_is_called_so(write):
    with pytest.raises(InputError, match="column of leaf names is empty"):
        load("(a,b);", write("t.csv", "name,family,genus\n,F,G\n,F,H\n"))
