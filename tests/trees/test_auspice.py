import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord import InputError
from taxcord.read.json_text import _parse_with_a_stack
from taxcord.read.load import load
from taxcord.read.trees import parse_tree
from taxcord.write.trees.newick import format_newick


def node(name, div, *children, **attributes):
    given = {key: {"value": value} for key, value in attributes.items()}
    return {"name": name, "node_attrs": {"div": div, **given}, "children": list(children)}


def auspice(**extra):
    def leaf(name, div, clade):
        own = dict.fromkeys(extra, clade)
        return node(name, div, country="Peru", division=name, **own)

    inner = node("N1", 1, leaf("a", 1.5, "20A"), leaf("b", 3, "20A"))
    return json.dumps({"version": "v2", "tree": node("N0", 0, inner, leaf("c", 2, "20B"))}).encode()


def test_lengths_are_differences_in_divergence():
    assert format_newick(parse_tree(auspice(), "t").tree) == b"((a:0.5,b:2)N1:1,c:2)N0;\n"


@pytest.mark.parametrize("attribute", ["clade_membership", "genus", "pango_lineage"])
def test_the_attributes_are_a_taxonomy(tmp_path, attribute):
    (path := tmp_path / "t.json").write_bytes(auspice(**{attribute: 1}))
    for dataset in (load(path), load("(a,b,c);", path)):
        (rank,) = dataset.taxonomy.ranks
        assert (rank.name, rank.taxon_of(0), rank.taxon_of(2)) == (attribute, "20A", "20B")


def test_other_attributes_must_be_asked_for():
    with pytest.raises(InputError, match="--column with one of 'country', 'division'"):
        load(auspice())
    assert load(auspice(), column="country").taxonomy.lineage(0) == ("Peru",)


def test_no_depth_is_too_great():
    text = '{"tree":' + '{"children":[{"name":"x"},' * 2000 + '{"name":"y"}' + "]}" * 2000 + "}"
    assert parse_tree(text.encode(), "t").tree.depth.max() == 2000
    with pytest.raises(InputError, match="not valid JSON"):
        parse_tree(text[:-5].encode(), "t")


JSON = st.recursive(
    st.none() | st.integers(0, 9) | st.text('a"[', max_size=2),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["", "k"]), inner),
    max_leaves=6,
)


@given(JSON)
def test_the_parser_without_recursion_agrees_with_the_standard_one(value):
    assert _parse_with_a_stack(json.dumps(value, indent=1)) == value


def newick_of(content):
    return format_newick(parse_tree(json.dumps(content).encode(), "t").tree).decode().strip()


@pytest.mark.parametrize(
    ("divergences", "expected"),
    [
        ((0, 1, 3), "(a:1,b:3)r;"),
        ((0, None, None), "(a:0.5,b:2)r;"),
        ((None, 1, None), "(a:1,b)r;"),
    ],
)
def test_dates_count_only_where_no_branch_has_a_divergence(divergences, expected):
    root, a, b = map(node, "rab", divergences)
    for one, date in (root, 2020), (a, 2020.5), (b, 2022):
        given = one["node_attrs"] | {"num_date": {"value": date}}
        one["node_attrs"] = {key: value for key, value in given.items() if value is not None}
    assert newick_of({"tree": root | {"children": [a, b]}}) == expected


def test_below_a_node_without_a_distance_no_length_is_made_up():
    inner = node("n", None, node("a", 2), node("b", 3))
    assert newick_of({"tree": [node("r", 0, inner, node("c", 1))]}) == "((a,b)n,c:1)r;"


def test_version_1_has_strains_and_no_wrapping():
    leaves = [{"strain": "a", "attr": {"div": 1}}, {"strain": "b", "attr": {"div": 2}}]
    assert newick_of({"strain": "r", "children": leaves}) == "(a:1,b:2)r;"


@pytest.mark.parametrize("key", ["bootstrap", "support", "posterior"])
def test_supports_are_attributes(key):
    inner = node("", 1, node("a", 2), node("b", 3), **{key: 0.95})
    assert newick_of({"tree": node("", 0, inner, node("c", 1))}) == "((a:1,b:2)0.95:1,c:1);"


@pytest.mark.parametrize("children", [["a"], [{"children": "a"}]])
def test_children_must_be_nodes(children):
    with pytest.raises(InputError, match='"children" must be a list of nodes'):
        newick_of({"tree": {"children": children}})
