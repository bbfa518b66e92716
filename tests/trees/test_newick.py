import logging
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord import InputError, UsageError
from taxcord.model.texts import Texts
from taxcord.read import limits
from taxcord.read.trees import parse_tree
from taxcord.read.trees.detect import split_trees
from taxcord.write.trees.newick import format_newick
from tests.support.trees import trees


def parse(text, number=None):
    return parse_tree(text.encode(), "t", number).tree


def rewritten(text):
    return format_newick(parse(text)).decode()


@pytest.mark.parametrize(
    "text",
    [
        "((a:0.10,b:1e-06)95/100:2,c_d:-1.5E+3)root:0.0;",
        "a;",
        "((a));",
        "(,(,));",
        "('a':1,\"b c\":2,'O''Neil (1: [x], y);');",
        "(a:1[&&NHX:S=human:T=9606],b:2[&&NHX:D=N])[&&NHX:B=9];",
        "(a[&rate=0.1,range={1,2}]:1[&length=2],b[nested [comment], it's (odd);]);",
        "((a:1{0},b:1{1})x:1[95]{2},c:{3}):0{4};",
        "(Müller:NaN,大腸菌:inf,a|b=c{1}/d);",
    ],
)
def test_a_tree_is_written_as_it_was_spelled(text):
    assert rewritten(text) == text + "\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" ( a : 1 ,\n\tb\n:\n2 ) x ; ", "(a:1,b:2)x;"),
        ("(a,b)", "(a,b);"),
        ("(a:,b:);;", "(a,b);"),
        ("# made today; (1)\n[ARB's note;\n(twice)]\n[&R] (a,b);", "(a,b);"),
        (
            "(a[&x]:[&rate=2]1 [y] [z],[before]b[after]);",
            "(a[&x]:1[&rate=2][y][z],b[before][after]);",
        ),
        ("(Esche\nrichia:0.1\n25,'Baci\nllus');", "(Escherichia:0.125,'Bacillus');"),
    ],
)
def test_layout_is_dropped(text, expected):
    assert rewritten(text) == expected + "\n"


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("GCF_000005845.2", "GCF_000005845.2"),
        ("Homo sapiens", "Homo sapiens"),
        ("5'UTR", "5'UTR"),
        ("'O'Neil'", "O'Neil"),
        ("'Nostoc azollae' 0708", "'Nostoc azollae' 0708"),
        (r"'it\'s (a\\b)'", r"it's (a\b)"),
        ("'C:\\'", "C:\\"),
        ('"say ""x"""', 'say "x"'),
        ("[Clostridium]_innocuum", "[Clostridium]_innocuum"),
        ("X1_[Eubacterium]_rectale", "X1_[Eubacterium]_rectale"),
        ("X1 [Eubacterium] rectale", "X1 [Eubacterium] rectale"),
        ("g__[Ruminococcus]", "g__[Ruminococcus]"),
        ("g__[&color=red]", "g__"),
        ("name[comment]", "name"),
        (";'", ";'"),
        ("Otu1;size=12;", "Otu1;size=12;"),
        ("d__Bacteria; p__Bacillota", "d__Bacteria; p__Bacillota"),
    ],
)
def test_leaf_names(spelling, name):
    tree = parse(f"({spelling}:1,(z,{spelling}));")
    assert list(tree.leaf_names) == [name, "z", name]
    assert list(parse_tree(format_newick(tree), "t").tree.leaf_names) == [name, "z", name]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("((a,b),\n(c,d\n\n", 2, "cut short: it ends with 2 '(' still open"),
        ("((a,b),c;", 1, "ends with 1 '(' still open"),
        ("(a,b)\n);", 2, "closes no '('"),
        ("(a,b),(c,d);", 1, "outside all parentheses"),
        ("((a,b)(c,d));", 1, "',' is missing"),
        ("('a' 'b',c);", 1, "comma is missing"),
        ("\n\n(a,'b);", 3, "quote is never closed"),
        ("(('a,b),('c',d));", 1, "quote is not closed where its label ends"),
        ("(a,\nb[x);", 2, "comment that is never closed"),
        ("(KO:K00399:0.1,b);", 1, "'K00399' is not a number"),
        ("(a:1:2,b);", 1, "second ':'"),
        ("(a:1.2.3,b);", 1, "'1.2.3' is not a number"),
        ("(a:1_0e-05,b);", 1, "not a number"),
        ("(a:1 2,b);", 1, "expected ',' or ')'"),
        ("(a:1{x},b);", 1, "edge number"),
        ("((a:0,1,b:0,25):0,3,c:1,5);", 1, "decimal commas"),
        ("((a:0,0:,b):[x]1,5);", 1, "decimal commas"),
        ("((a:0,012):\x141,5);", 1, "decimal commas"),
        pytest.param("(a:" + "1" * 200_000 + "x,b);", 1, "not a number", id="many digits"),
        ("name\tgenus\na\tBacillus\n", 1, "looks like a table"),
        ("a\td__Bacteria;p__Bacillota;\n", 1, "looks like a table"),
        (">a\nACGT\n", 1, "looks like FASTA"),
        (" \n", None, "is empty"),
        ("[only a comment]", None, "holds no tree"),
        ('{"tree": 1}', None, "not a jplace file"),
        ('{\n"tree": ', 2, "not valid JSON"),
    ],
)
def test_errors_name_file_line_and_cause(text, line, cause):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert (caught.value.file, caught.value.line) == ("t", line)
    assert cause in caught.value.cause


def test_whole_lengths_beside_numbered_leaves_are_no_decimal_commas():
    assert list(parse("((1:1,2:2):1,(3:1,4:5):2);").leaf_names) == ["1", "2", "3", "4"]


def test_jplace():
    text = '{"tree": "(a:1{0},b:2{1}):0{2};", "placements": [], "version": 3}'
    assert rewritten(text) == "(a:1{0},b:2{1}):0{2};\n"


@pytest.mark.parametrize("between", [";", ";\n", "\n", ";\n[&U] ", ";\n\n# next\n"])
def test_several_trees(between, caplog):
    text = between.join(["(a,b)", "(c,d)", "(e,f)"]) + ";"
    assert list(parse(text).leaf_names) == ["a", "b"]
    assert "holds 3 trees; using the first" in caplog.text and "--tree-number" in caplog.text
    assert list(parse(text, 3).leaf_names) == ["e", "f"]
    with pytest.raises(InputError, match="holds 3 trees, so there is no tree 4"):
        parse(text, 4)
    with pytest.raises(UsageError, match="numbered from 1"):
        parse(text, 0)


@pytest.mark.parametrize("broken", ["(c,'d);", "(c,[d);", "((c,d);", "(c,d));", "(c:x,d);"])
def test_a_broken_tree_spoils_only_itself(broken):
    first, second, third = split_trees(f"(a,b);\n{broken}\n('e',f[x]);\n".encode(), "t")
    assert format_newick(first.parse().tree) == b"(a,b);\n"
    assert format_newick(third.parse().tree) == b"('e',f[x]);\n"
    with pytest.raises(InputError, match="t, line 2: "):
        second.parse()


def test_trees_that_are_commented_out_do_not_count():
    entries = split_trees(b"(a,b);\n[(c,d);\n(e,f);]\n(g,h);\n", "t")
    assert [entry.text for entry in entries] == [b"(a,b);", b"(g,h);"]


def test_text_after_the_tree_and_joined_labels_are_reported(caplog):
    caplog.set_level(logging.INFO)
    parse("(a\nb,c);\nLog likelihood: -12.5\n")
    assert "t, line 3: ignored the text after the last tree" in caplog.text
    assert "joined 1 label" in caplog.text


def test_no_depth_is_too_great():
    text = "(" * 20_000 + "a" + ",b)" * 20_000 + ";\n"
    assert rewritten(text) == text


@pytest.mark.parametrize(
    ("limit", "at_limit", "past_limit"),
    [
        ("MAX_LEAVES", "(a[,,,],b,',,');", "(a,b,c,d);"),
        ("MAX_NODES", "((a));", "(((a)));"),
        ("MAX_TREES", "(a);" * 3, "(a);" * 4),
    ],
)
def test_limits(monkeypatch, limit, at_limit, past_limit):
    monkeypatch.setattr(limits, limit, 3)
    assert parse(at_limit).leaf_names[0] == "a"
    with pytest.raises(InputError, match=r"more than 3 \w+, the limit"):
        parse(past_limit)


NAMES = st.text("ab_ 1'\"\\()[]{}:;,&#é\t", max_size=6)
LENGTHS = st.just("") | st.floats(allow_nan=False).map(repr)
COMMENTS = st.sampled_from(["", "", "[95]", "[&a={1,2}]", "[it's [(;,:]]", "[x][y]"])


@st.composite
def decorated_trees(draw):
    tree = draw(trees(max_leaves=5))

    def column(strategy):
        return Texts.of(draw(strategy) for _ in range(len(tree)))

    lengths = column(LENGTHS)
    return replace(
        tree,
        labels=column(NAMES),
        length_texts=lengths,
        node_comments=column(COMMENTS),
        branch_comments=Texts.of(draw(COMMENTS) if length else "" for length in lengths),
    )


@given(decorated_trees())
def test_writing_then_reading_gives_the_tree_back(tree):
    back = parse_tree(format_newick(tree), "t").tree
    assert np.array_equal(back.parent, tree.parent)
    for part in ("labels", "length_texts", "node_comments", "branch_comments"):
        assert list(getattr(back, part)) == list(getattr(tree, part))


SAMPLES = [
    b"[&R] (('a b':0.1[&x={1,2}],c_[d]:1e-05{1})95/100:2,\n(e,\"f\")'9:g__X; s__Y');\n(a,b);",
    b"#NEXUS\nbegin taxa; taxlabels a 'b c' d; end;\nbegin trees; link taxa = t;\n"
    b"translate 1 a, 2 'b c', 3 d;\ntree * t [p=1] = [&U] ((1:1,2[&r=1]:2),3);\nend;",
    b"<?xml version='1.0' encoding='UTF-8'?><phyloxml><phylogeny><clade><confidence>9</confidence>"
    b"<clade branch_length='1'><name>a</name></clade><clade><taxonomy><id>1</id></taxonomy>"
    b"</clade></clade></phylogeny></phyloxml>",
    b'{"tree": "(a:1{0},b:2{1}):0{2};"}',
]


@settings(max_examples=600)
@given(st.sampled_from(SAMPLES), st.randoms(use_true_random=True))
def test_damage_gives_a_tree_or_an_input_error(sample, rng):
    data = bytearray(sample)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        added = rng.choices(b"()[]{}<>/'\",:;=\\ \n_a1.\0\xff\xc3", k=rng.randint(0, 2))
        data[start : start + rng.choice([0, 0, 1, 1, 5, 500])] = added
    try:
        tree = parse_tree(bytes(data), "t").tree
    except InputError as error:
        assert error.file == "t"
    else:
        back = parse_tree(format_newick(tree), "t").tree if len(tree) > 1 else tree
        assert np.array_equal(back.parent, tree.parent)
        assert list(back.labels) == list(tree.labels)


@pytest.mark.parametrize("counts", ["2\n", " 3  2\n\n"])
def test_the_counts_of_phylip_and_paml(counts):
    assert parse(f"{counts}(a,b,c);\n(d,e,f);\n", 2).leaf_names.tolist() == ["d", "e", "f"]


@pytest.mark.parametrize("mark", [" = ", "=[&U] ", "\t"])
def test_titles_before_trees(mark):
    entries = split_trees(f"gene 1{mark}(a,b);\nrpoB{mark}(c,d);\n".encode(), "t")
    found = [(entry.title, entry.parse().tree.leaf_names.tolist()) for entry in entries]
    assert found == [("gene 1", ["a", "b"]), ("rpoB", ["c", "d"])]


@pytest.mark.parametrize("broken", ["((c,d", "((c,d),", "(("])
def test_a_line_that_breaks_off_spoils_only_its_own_tree(broken):
    text = f"(a,b);\n{broken}\n(e,f);\n(g,\n(h,i));\n"
    with pytest.raises(InputError, match="line 2"):
        parse(text, 2)
    assert [parse(text, n).leaf_names.tolist() for n in (3, 4)] == [["e", "f"], ["g", "h", "i"]]
