"""A line break at any place in an indented tree changes nothing, unless it could hide a space."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord import InputError
from taxcord.read.trees import parse_tree
from taxcord.write.trees.newick import format_newick

NAMES = ["a1", "Müller_2", "5'UTR", "[Clostridium]_x", "X_[Eub]_y", "g__[Rum]", "g__[&c=1]"]
SPACED_NAMES = ["Homo sapiens", "'Pan t (1)'"]
LABELS = ["", "95", "0.95/100", "'98.5'", "Bacillus", "[&posterior=0.95]"]
BRANCHES = ["", ":0.125", ":3.25E-4", ":-1e+02", ":1.5[95]", ":0.5{12}", ":[&rate=1.25]2.5"]
FRAMES = ["{}", "#NEXUS\nbegin trees;\n  tree t = {}\nend;\n"]


def newicks(names):
    def node(start):
        return st.tuples(start, st.sampled_from(BRANCHES)).map("".join)

    def inner(children):
        parts = st.tuples(st.lists(children, min_size=2, max_size=3), st.sampled_from(LABELS))
        return node(parts.map(lambda own: "(\n{}\n){}".format(",\n".join(own[0]), own[1])))

    return inner(st.recursive(node(st.sampled_from(names)), inner, max_leaves=2))


def rewritten(text):
    return format_newick(parse_tree(text.encode(), "t").tree)


LAYOUTS = st.tuples(st.sampled_from([" ", "    ", "\t"]), st.sampled_from(["\n", "\r\n", "  \n"]))


def laid_out(text, layout, frame="{}"):
    indentation, line_end = layout
    return frame.format(text.replace("\n", line_end + indentation) + ";")


@settings(max_examples=40)
@given(newicks(NAMES), LAYOUTS, st.sampled_from(FRAMES))
def test_a_break_at_any_place_changes_nothing(text, layout, frame):
    expected = rewritten(text.replace("\n", ""))
    for place in range(1, len(text) + 1):
        assert rewritten(laid_out(f"{text[:place]}\n{text[place:]}", layout, frame)) == expected
    assert rewritten(laid_out("\n".join(text), layout, frame)) == expected


@settings(max_examples=30)
@given(newicks(["a1", *SPACED_NAMES]), LAYOUTS)
def test_where_names_hold_spaces_only_a_break_in_a_name_is_refused(text, layout):
    text = f"(Mus musculus,\nBos taurus,\n{text})"
    expected = rewritten(text.replace("\n", ""))
    names = re.finditer(r"Mus musculus|Bos taurus|Homo sapiens|Pan t \(1\)|a1|Bacillus", text)
    inside = {place for name in names for place in range(name.start() + 1, name.end())}
    for place in range(1, len(text) + 1):
        broken = laid_out(f"{text[:place]}\n{text[place:]}", layout)
        if place in inside and (text[place - 1] != " " or " " in layout[1]):
            with pytest.raises(InputError, match="may hide a space") as caught:
                rewritten(broken)
            assert caught.value.line == text.count("\n", 0, place) + 1
        else:
            assert rewritten(broken) == expected


@pytest.mark.parametrize("width", range(1, 30))
def test_plain_wrapping_keeps_spaces(width):
    text = "(Homo sapiens:0.125, ('Pan t (1)':1e-05, Bos taurus)95:2[&a=1], Mus m);"
    lines = [text[start : start + width] for start in range(0, len(text), width)]
    assert rewritten("\n".join(lines)) == rewritten(text)


def test_a_break_without_blanks_hides_no_space():
    assert rewritten("(\n  Mus m,\n  'Bos t\naurus');") == rewritten("(Mus m,'Bos taurus');")


def test_prose_keeps_its_lines():
    assert rewritten("(a[two\n  words],\n  b);") == b"(a[two\n  words],b);\n"
