import pytest

from taxcord import InputError
from taxcord.read.trees import parse_tree
from taxcord.read.trees.detect import split_trees
from taxcord.write.trees.newick import format_newick


def newick(text, number=None):
    return format_newick(parse_tree(text.encode(), "t", number).tree).decode().strip()


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        # Inner numbers are supports, even where they are keys.
        (
            "begin trees; translate 1 a_b, 2 'c; d', 3 e; tree t=((1,2)3,3); end;",
            "((a_b,'c; d')3,e);",
        ),
        ("BEGIN TREES;\nTRANSLATE\n1 2,\n2 1,\n;\nUTREE * 'a = b' = (1,2);\nEND;", "(2,1);"),
        (
            "begin trees; translate x [why] Homo sapiens, y b; tree t = (x,b);",
            "('Homo sapiens',b);",
        ),
        ("begin trees; translate 1 [Cl]_x, 2 5'UTR; tree t = (1,2);", "('[Cl]_x','5''UTR');"),
        ("begin trees; tree S_0 [&lnP=-1,p=2] = [&R] (a[&r=1]:[&s=2]1,b);", "(a[&r=1]:1[&s=2],b);"),
        (
            "begin taxa; taxlabels a[&!color=#f00] 'b c'; end; begin trees; tree t=(2,1);",
            "('b c',a);",
        ),
        ("begin taxa; taxlabels 2 1 3; end; begin trees; tree t = (1,(2,3));", "(1,(2,3));"),
        (
            "begin taxa; title A; taxlabels a b; end; begin taxa; title B; taxlabels c d; end;"
            "begin trees; link taxa = A; tree t = (1,2); end;",
            "(a,b);",
        ),
        (
            '[begin trees; tree no = (x,y); [nested] ]\nbegin data; format symbols="0;"; matrix\n'
            "'it''s; [' 01 5'UTR 10;\nend; begin mesquite; tree no = (x,y); end;\n"
            'begin trees; tree t = (a,b); end; begin figtree; set a.b="c"; end;',
            "(a,b);",
        ),
    ],
)
def test_dialects(body, expected, caplog):
    assert newick(f"#nexus\n{body}") == expected
    assert not caplog.text


def test_the_header_may_be_missing():
    assert newick("begin trees; tree t = (a,b); end;") == "(a,b);"


def test_each_block_has_its_own_table(caplog):
    block = "begin trees; translate 1 {}, 2 {}; tree {} = (1,2); end;\n"
    text = "#NEXUS\n" + block.format("a", "b", "best") + block.format("c", "d", "other")
    assert (newick(text), newick(text, 2)) == ("(a,b);", "(c,d);")
    assert "holds 2 trees; using the first (best)" in caplog.text


def test_a_broken_tree_spoils_only_itself():
    text = b"#NEXUS\nbegin trees;\ntree a = (a,'b);\ntree b = ('c',d);\ntree c = ((e,"
    first, second, unfinished = split_trees(text, "t")
    assert list(second.parse().tree.leaf_names) == ["c", "d"]
    for entry, line in ((first, 3), (unfinished, 5)):
        with pytest.raises(InputError, match=f"t, line {line}: "):
            entry.parse()


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("translate 1 a, 2 b;\ntree t = (1,(2,3));", 4, "TRANSLATE has no name for the leaves '3'"),
        ("translate 1 a,\n1 b; tree t = (1,2);", 4, "gives '1' two names"),
        ("translate 1 a\n2 b; tree t = (1,2);", 3, "',' or ';' is missing in TRANSLATE after 'a'"),
        ("translate 1 a,\n2; tree t = (1,2);", 4, "no name for '2'"),
        ("translate 1 a,\n2 b", 4, "cut short inside TRANSLATE"),
        ("tree t (a,b);", 3, "no '='"),
        ("tree t = ;\nend;", 3, "has no tree"),
        ("\n[tree t = (a,b);", 4, "never closed"),
        ("end;", None, "without a tree"),
    ],
)
def test_errors(body, line, cause):
    with pytest.raises(InputError) as caught:
        newick(f"#NEXUS\nbegin trees;\n{body}")
    assert caught.value.line == line and cause in caught.value.cause


TAXA = "begin taxa; title {}; taxlabels {}; end;"


@pytest.mark.parametrize(
    ("taxa", "commands", "expected"),
    [
        (
            TAXA.format("T", "Poa_annua 'Poa alpina'"),
            "tree t=(POA_ANNUA,Poa_alpina)",
            "(Poa_annua,Poa_alpina);",
        ),
        ("", "translate One a, 'no 2' b; tree t=(ONE,no_2)", "(a,b);"),
        (TAXA.format("T", "a b c"), "translate 1 a; tree t=(1,(2,3))", "(a,(b,c));"),
        (
            TAXA.format("'my taxa'", "a b") + TAXA.format("B", "c d"),
            "link taxa=My_Taxa; tree t=(1,2)",
            "(a,b);",
        ),
        (
            TAXA.format("Taxa", "a b") + TAXA.format("B", "c d"),
            "link taxa=B; tree t=(1,2)",
            "(c,d);",
        ),
    ],
)
def test_case_and_underscores_do_not_count(taxa, commands, expected):
    assert newick(f"#NEXUS\n{taxa}\nbegin trees; {commands}; end;") == expected


@pytest.mark.parametrize(
    ("mark", "unrooted"), [("[&U]", True), ("[&u] [&W 1]", True), ("[&R]", False)]
)
def test_a_tree_may_be_marked_as_unrooted(mark, unrooted):
    for text in (f"#NEXUS\nbegin trees; tree t = {mark} (a,b); end;", f"{mark}(a,b);"):
        assert parse_tree(text.encode(), "t").marked_unrooted == unrooted
