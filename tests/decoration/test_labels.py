"""Inner labels as `support:taxa|extra`, and what reads back from them."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.model.support import read_supports
from taxcord.read.load import load

FORMATS = ("newick", "nexus", "phyloxml", "itol")
ROWS = {"a": "p__X", "b": "p__X", "c": "p__Y", "d": "p__Z"}
# What a node had, and what it gets with the taxon X and without a taxon.
LABELS = [
    ("97", "97:p__X", "97"),
    ("99.1/100", "100:p__X|label=99.1/100", "100|label=99.1/100"),
    ("90/-", "p__X|label=90/-", "|label=90/-"),
    ("69%", "69:p__X|label=69%", "69|label=69%"),
    ("N2", "p__X|label=N2", "|label=N2"),
    ("my__node", "p__X|label=my__node", "|label=my__node"),
    ("Node3/98/99", "99:p__X|label=Node3/98/99", "99|label=Node3/98/99"),
    ("97|RED=0.7", "97:p__X|RED=0.7", "97|RED=0.7"),
    ("97:p__Old; c__O|RED=0.7", "97:p__X|RED=0.7", "97|RED=0.7"),
    ("p__Old|0.7", "p__X|0.7", "|0.7"),
    ("8/9|RED=0.7|n=2", "9:p__X|RED=0.7;n=2;label=8/9", "9|RED=0.7;n=2;label=8/9"),
    ("97|good", "97:p__X|note=good", "97|note=good"),
    ("[q1=0.1;pp1=0.9]", "p__X|label=[q1=0.1;pp1=0.9]", "|label=[q1=0.1;pp1=0.9]"),
    # As release 0.2.0 wrote them.
    ("97|RED=0.7:p__Old", "97:p__X|RED=0.7", "97|RED=0.7"),
    ("99.1/100:p__Old", "100:p__X|label=99.1/100", "100|label=99.1/100"),
]


def lineages(tree):
    taxonomy = load(tree, literal=True).taxonomy
    return {leaf: taxonomy.lineage(row) for row, leaf in enumerate(taxonomy.row_names)}


def supports(tree):
    found = read_supports(load(tree, ROWS).tree)
    return found and np.nan_to_num(found.values, nan=-1).tolist()


@pytest.mark.parametrize(("old", "named", "unnamed"), LABELS)
def test_a_label_has_one_number_and_loses_nothing(old, named, unnamed):
    tree = f"(((a,b)'{old}',c)'{old}',d);"
    newick = taxcord.decorate(tree, ROWS).newick
    assert load(newick).tree.labels.tolist()[1:3] == [unnamed, named]
    assert taxcord.decorate(newick, ROWS).newick == newick
    assert supports(newick) == supports(tree)
    assert lineages(newick) == {"a": ("X",), "b": ("X",), "c": ("",), "d": ("",)}


@pytest.mark.parametrize("format", FORMATS[1:])
def test_every_format_keeps_supports_names_and_red(format):
    tree = "(((a,b)'Node3/98/99|RED=0.7',c)1/2,d);"
    text = taxcord.decorate(tree, ROWS).to_text(format)
    assert "Node3" in text and "|RED=0.7" in text
    assert lineages(text)["a"] == ("X",)
    assert supports(text)[2][0] == 98


@pytest.mark.parametrize(
    ("label", "name"),
    [("N2:g__A|B", "A|B"), ("97|RED=0.7:g__O157:H7", "O157:H7"), ("1/2:g__a; 5%20", "a; 5%20")],
)
def test_the_labels_of_earlier_releases_give_their_names(label, name):
    assert lineages(f"((a,b)'{label}',c);")["a"] == (name,)


PIECES = [*"Aa1 ;:|,%_='\"[]é", "; ", "g__", "__", "%3B", "25", "RED=", "label=", "0.5"]
NAMES = st.lists(st.sampled_from(PIECES), min_size=1, max_size=6).map("".join).filter(str.strip)


@settings(max_examples=40)
@example("F", "Al; g__pha", "")
@example("g__F|1", "g__G;", "8/9|RED=0.5")
@given(NAMES, NAMES, st.sampled_from(["", "97", "N2", "8/9|RED=0.5"]))
def test_any_name_reads_back(family, genus, old):
    taxa = dict.fromkeys("ab", (family, genus)) | dict.fromkeys("cd", ("Ff", "Gg"))
    rows = {leaf: {"family": own[0], "genus": own[1]} for leaf, own in taxa.items()}
    result = taxcord.decorate(f"((a,b)'{old}',(c,d));", rows, literal=True)
    for format in FORMATS:
        assert lineages(result.to_text(format)) == result.lineages
    head, *extra = load(result.newick).tree.labels[1].split("|")
    assert (len(extra) <= 1, head.count(":"), head.count(";")) == (True, old[:1].isdigit(), 1)


@pytest.mark.parametrize("rank", ["node", "other"])
def test_a_rank_whose_name_is_no_prefix_reads_back(rank):
    rows = {leaf: {rank: leaf[0].upper()} for leaf in ("a1", "a2", "b1", "b2")}
    newick = taxcord.decorate("((a1,a2),(b1,b2));", rows, column=rank).newick
    assert lineages(newick)["a1"] == ("A",)
