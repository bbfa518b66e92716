"""`--outgroup` and `--like`."""

import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.cut import answers
from taxcord.rooting.find import find_rooting
from taxcord.rooting.guided.split import Guide
from taxcord.write.trees.newick import format_newick
from tests.rooting.cases import cases, clade
from tests.support.data import EXAMPLE_TAXONOMY, UNROOTED_EXAMPLE
from tests.support.trees import scrambled

TREE = "((a1:1,(a2:1,b3:1):1):2,(a3:1,c1:1):1,(b1:1,b2:1):1);"
NAMES = ("a1", "a2", "a3", "b1", "b2", "b3", "b9", "c1", "c9")
LINEAGES = {name: f"f__{name[0].upper()};g__G{name}" for name in NAMES}


def allowed_cuts(case, first, second):
    """The misplaced leaves of every way to give each side of a node to one of the groups."""
    for node in case.graph:
        sides = [case.names_toward(node, to) for to in case.graph[node]]
        sides += [{case.names[node]}] if node in case.names else []
        for given_first in product([False, True], repeat=len(sides)):
            here = set().union(*(s for s, flag in zip(sides, given_first, strict=True) if flag))
            if first & here and second - here:
                yield (first - here) | (second & here)


@settings(max_examples=120)
@given(cases(), st.booleans())
def test_the_lightest_set_of_unprotected_leaves_is_set_aside(case, at_node):
    rng, names = case.rng, list(case.names.values())
    group = {name: rng.choice([0, 0, 1, 1, None]) for name in names}
    group |= zip(rng.sample(names, 2), (0, 1), strict=True)
    first, second = ({name for name in names if group[name] == side} for side in (0, 1))
    weight = {name: rng.choice([1, 1, 2.5]) for name in names}
    protected = {name for name in names if rng.random() < 0.15}
    cuts = [cut for cut in allowed_cuts(case, first, second) if not cut & protected]

    def root(tree):
        order = tree.leaf_names.tolist()
        guide = Guide("outgroup", "it", np.isin(order, [*first]), np.isin(order, [*second]))
        weights, safe = np.array([float(weight[n]) for n in order]), np.isin(order, [*protected])
        dataset = replace(case.dataset(tree), weights=weights, protected=safe)
        return find_rooting(dataset, guide, convexify=False, at_node=at_node)

    if not cuts:
        with pytest.raises(taxcord.InputError, match="protected"):
            root(case.hang())
        return
    rooting, again = root(case.hang()), root(case.hang())
    aside = set(rooting.source.leaf_names.take(rooting.choice.set_aside))
    assert aside in cuts
    assert sum(map(weight.get, aside)) == min(sum(map(weight.get, cut)) for cut in cuts)
    children = [{clade(r.tree, child) for child in r.tree.children(0)} for r in (rooting, again)]
    assert children[0] == children[1]
    assert not any(side & (first - aside) and side & (second - aside) for side in children[0])


def test_a_stray_member_is_set_aside_and_named(command):
    done = command(
        "root", UNROOTED_EXAMPLE, EXAMPLE_TAXONOMY, "--outgroup", "Streptococcaceae", "--json"
    )
    found = json.loads(done.stdout)
    assert (found["method"], found["set_aside"], found["probability"]) == (
        "outgroup",
        ["S_mitis_3"],
        None,
    )
    assert "set aside 1 leaf on the wrong side: 'S_mitis_3'" in done.stderr
    assert "root: 'Streptococcaceae'" in done.stderr


@pytest.mark.parametrize(
    "outgroup", ["B", "f__B", "family:B", ["b1", "b2", "b3"], "b1, b2,b3", ["Gb1", "b2", "Gb3"]]
)
def test_ways_to_name_an_outgroup(outgroup):
    result = taxcord.root(TREE, LINEAGES, outgroup=outgroup)
    assert result.newick.endswith(",(b1:1,b2:1):1);\n")
    assert (result.set_aside, result.sides) == (("b3",), (("A", "C"), ("B",)))
    assert result.fit == pytest.approx(6 / 7)


def test_leaves_need_no_taxonomy_and_blanks_are_underscores():
    result = taxcord.root("(x,y,(z,(o_1,o_2)));", outgroup=["o 1", "o_2"])
    assert (result.newick, result.rank) == ("(((x,y),z),(o_1,o_2));\n", None)


def test_leaves_of_unknown_taxon_have_no_say():
    lineages = LINEAGES | {"u": "f__B;g__", "v": "f__B;g__", "b2": "f__B;g__Gb1"}
    result = taxcord.root("((b1,u),(b2,v),(a1,(a2,a3)));", lineages, outgroup="Gb1")
    assert (result.set_aside, result.fit) == ((), 1)


def test_a_polytomy_between_the_groups_becomes_the_root():
    result = taxcord.root("(a1,a2,(a3,b1,b2,c1));", LINEAGES, outgroup="B")
    assert result.newick == "((a1,a2),a3,b1,b2,c1);\n"
    assert (result.set_aside, result.candidate_edges) == ((), 0)


def test_a_scattered_outgroup_gets_a_warning(caplog):
    assert taxcord.root(TREE, outgroup=["a1", "c1"]).candidate_edges > 1
    assert "fits the outgroup 'a1', 'c1' poorly" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"outgroup": "gb22"}, "nor a taxon of its leaves; the nearest names are 'Gb2'"),
        ({"outgroup": "Gb9"}, "neither a leaf"),
        ({"outgroup": ""}, "neither a leaf"),
        ({"outgroup": ["A", "B", "C"]}, "leaves no ingroup"),
        ({"outgroup": []}, "names no leaf"),
        ({"outgroup": "A", "like": TREE}, "only one of"),
        ({"outgroup": "A", "method": "paper"}, "only one of"),
        ({"method": "mad"}, "must be auto or paper"),
    ],
)
def test_impossible_requests(options, message):
    with pytest.raises(taxcord.UsageError, match=message):
        taxcord.root(TREE, LINEAGES, **options)


def test_a_name_with_two_meanings_is_not_guessed():
    lineages = LINEAGES | {"b1": "f__B;g__B"}
    with pytest.raises(taxcord.UsageError, match="write 'family:B' or 'genus:B'"):
        taxcord.root(TREE, lineages, outgroup="B")
    assert taxcord.root(TREE, lineages, outgroup="g__B").newick.endswith(",b1:1);\n")


@pytest.mark.parametrize(
    ("reference", "fit"),
    [
        pytest.param("((b1,b2),((a1,a2),(a3,c1)));", 1, id="shared leaves"),
        pytest.param("((b1,(b2,b3)),((a1,a2),(a3,c1)));", 6 / 7, id="a split that is not here"),
        pytest.param("(x,(y,((b1,b2),((a1,a2),(z,c1)))));", 1, id="a reference that goes deeper"),
        pytest.param("(B,(A,C));", 6 / 7, id="taxa as leaves"),
        pytest.param("(Gb9,(Ga1,Gc9));", 6 / 7, id="other genera of the same families"),
        pytest.param("(b9,(a1,c9));", 6 / 7, id="other rows of the taxonomy"),
        pytest.param("((p,q)f__B,((r,s)f__A,(t,u)f__C));", 6 / 7, id="a taxonomy of its own"),
    ],
)
def test_like(reference, fit):
    result = taxcord.root(TREE, LINEAGES, like=reference)
    assert result.newick.endswith(",(b1:1,b2:1):1);\n")
    assert (result.method, result.fit) == ("like", pytest.approx(fit))
    assert result.set_aside == (() if fit == 1 else ("b3",))


@pytest.mark.parametrize(
    ("reference", "flags", "status", "message"),
    [
        ("((b1,b2,b3),(a1,a2));", [], 0, "rooted like ref.nwk: 4 of 5 leaves are on the same side"),
        ("(b1,b2,(a1,a2));", [], 1, "ref.nwk: --like needs a rooted tree, but its root has 3"),
        ("(x,(b1,c1,(a1,a2)));", [], 0, "warning: ref.nwk leaves the root open among 3 clades"),
        ("(x,(y,a1));", [], 1, "ref.nwk: shares too few leaves or taxa with t.nwk"),
        ("(b1,(a1,a2));", ["-o", "ref.nwk"], 1, "ref.nwk: is an input"),
    ],
)
def test_like_messages(reference, flags, status, message, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.nwk").write_text(TREE)
    (tmp_path / "ref.nwk").write_text(reference)
    done = command("root", "t.nwk", "--like", "ref.nwk", *flags)
    assert done.exit_code == status and message in done.stderr


@pytest.mark.parametrize("options", [{}, {"method": "paper"}, {"outgroup": "G0"}])
def test_labels_that_are_too_hard_get_a_root_and_a_warning(options, monkeypatch, caplog):
    tree, colors = scrambled(1, 150, 12, 2)
    rows = {leaf: f"g__G{color}" for leaf, color in zip(tree.leaf_names, colors, strict=True)}
    newick = format_newick(tree).decode()
    taxcord.root(newick, rows, **options).to_json()
    assert "cut short" not in caplog.text
    monkeypatch.setattr(answers, "_STEP_WORK", 1)
    result = taxcord.root(newick, rows, **options)
    assert json.loads(result.to_json())["newick"].count("t") == 150
    assert "cut short" in caplog.text
