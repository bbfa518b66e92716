"""From an outgroup or a reference tree to the two groups of leaves."""

from dataclasses import replace

import numpy as np
import pytest

import taxcord
from taxcord.rooting.guided import outgroup
from taxcord.rooting.guided.outgroup import guide_by_outgroup
from taxcord.rooting.guided.reference import guide_by_reference
from taxcord.rooting.guided.split import Guide, Split
from tests.relabeling.cases import dataset_of, tree_of


def star(lineages):
    """Each leaf has a word, with a letter for its order, family and genus, or `-` for none."""
    tree = tree_of(f"({','.join(lineages)});")
    return dataset_of(tree, [tuple(name.strip("-") for name in one) for one in lineages.values()])


def bare(newick):
    tree = tree_of(newick)
    return dataset_of(tree, [()] * len(tree.leaves))


def groups(dataset, guide):
    names = dataset.tree.leaf_names
    return tuple("".join(names.take(group)) for group in (guide.first, guide.second))


LINEAGES = {"a": "OFA", "b": "OFB", "c": "OGC", "d": "PHD", "e": "P-E"}
SHORT = {"u": "OF-", "v": "OG-", "w": "O--", "x": "P--", "y": "---", "z": "PH-"}


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("A", "a", "bcdevxz"),
        ("D", "d", "abceuvw"),
        ("E", "e", "abcduvw"),
        ("F", "abu", "cdevxz"),
        ("H", "dz", "abceuvw"),
        ("O", "abcuvw", "dexz"),
        ("a", "a", "bcdeuvwxyz"),
    ],
)
def test_a_leaf_is_in_the_ingroup_only_if_its_lineage_rules_out_the_outgroup(name, first, second):
    dataset = star(LINEAGES | SHORT)
    assert groups(dataset, guide_by_outgroup(dataset, [name])) == (first, second)


def test_where_no_lineage_rules_out_the_outgroup_all_others_are_the_ingroup():
    dataset = star({"a": "OFA", "b": "OF-", "c": "O--"})
    assert groups(dataset, guide_by_outgroup(dataset, ["A"])) == ("a", "bc")


def test_homonyms_are_all_in_the_outgroup_with_a_warning(caplog):
    dataset = star({"a": "OFA", "b": "OGA", "c": "OGC"})
    guide_by_outgroup(dataset, ["C"])
    assert not caplog.text
    assert groups(dataset, guide_by_outgroup(dataset, ["A"])) == ("ab", "c")
    assert "2 taxa of rank genus are called 'A'; all are in the outgroup" in caplog.text


@pytest.mark.parametrize(
    ("name", "first"),
    [("x:y", "x:y"), ("leaf:x:y", "x:y"), ("leaf:A", "A"), ("genus:A", "p q"), ("p_q", "p q")],
)
def test_a_kind_tells_a_leaf_from_a_taxon(name, first):
    dataset = star({"'x:y'": "OFB", "A": "OFC", "'p q'": "OFA"})
    assert groups(dataset, guide_by_outgroup(dataset, [name]))[0] == first


@pytest.mark.parametrize("most_compared", [2000, 3])
@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("homo_sapien", "; the nearest names are 'Homo_sapiens'"),
        ("ab12", "; the nearest names are 'Mus_musculus_AB12', 'Rattus_norvegicus_AB12'"),
        ("qqq", ""),
    ],
)
def test_an_unknown_outgroup_gets_the_nearest_names(monkeypatch, most_compared, name, ending):
    monkeypatch.setattr(outgroup, "_MOST_COMPARED", most_compared)
    newick = "((w,x,y,z),Rattus_norvegicus_AB12,Mus_musculus_AB12,Homo_sapiens);"
    with pytest.raises(taxcord.UsageError) as error:
        guide_by_outgroup(bare(newick), [name])
    assert str(error.value).endswith("is no leaf of the tree, and there is no taxonomy" + ending)


def test_the_nearest_names_are_those_of_leaves_and_taxa():
    dataset = dataset_of(tree_of("(Poa1,b);"), [("Poales", "Poa"), ("Rosales", "Malus")])
    with pytest.raises(taxcord.UsageError, match=r"names are 'Poa', 'Poa1', 'Poales'$"):
        guide_by_outgroup(dataset, ["poa"])


SIX = {"a": "OFA", "b": "OFA", "c": "OFC", "d": "OGD", "e": "OGD", "f": "OGE"}


@pytest.mark.parametrize(
    ("reference", "first", "second", "by_taxa"),
    [
        pytest.param("(w,(x,(y,(d,(a,c)))));", "d", "ac", 0, id="half of the tree is shared"),
        pytest.param("((d,x),(a,y));", "a", "d", 0, id="half of the reference, on both sides"),
        pytest.param("(((d,x),(a,y)));", "a", "d", 0, id="the same under a one-child root"),
        pytest.param("((x,y),(a,d));", "def", "abc", 4, id="half of it, on one side"),
        pytest.param("((d,x),(a,(y,z)));", "abc", "def", 4, id="less than half"),
        pytest.param("(a,E);", "def", "abc", 5, id="one shared leaf"),
        pytest.param("((A,(C,D)),E);", "f", "abcde", 6, id="genera"),
        pytest.param("((A,C),(x,(D,y)));", "def", "abc", 6, id="a genus gives its family"),
        pytest.param("((C,x),A);", "c", "ab", 3, id="an order that is the fork"),
    ],
)
def test_shared_leaves_decide_alone_if_they_are_many(reference, first, second, by_taxa):
    dataset = star(SIX)
    guide = guide_by_reference(dataset, bare(reference))
    assert (groups(dataset, guide), guide.by_taxa) == ((first, second), by_taxa)


def test_a_reference_matches_blanks_and_underscores_but_no_homonym():
    dataset = star({"a_1": "OFA", "'b 1'": "OGB", "c": "OFH", "d": "OGH", "e": "PIE"})
    guide = guide_by_reference(dataset, bare("(('a 1',b_1),(E,H));"))
    assert groups(dataset, guide) == ("e", "a_1b 1cd")


def test_an_open_root_goes_beside_the_largest_clade(caplog):
    dataset = star(SIX)
    guide_by_reference(dataset, bare("((a,b),(c,d));"))
    assert not caplog.text
    reference = replace(bare("(x,(a,(b,c,d),(e,f)));"), marked_unrooted=True)
    assert groups(dataset, guide_by_reference(dataset, reference)) == ("aef", "bcd")
    assert "marked as unrooted" in caplog.text and "open among 3 clades" in caplog.text


def split_of(newick, protected=""):
    """The leaves `o` are the first group, and the leaves `i` the second."""
    tree = tree_of(newick)
    first, second = (np.array([name[0] == key for name in tree.leaf_names]) for key in "oi")
    safe = np.isin(list(tree.leaf_names), protected.split())
    return Split(tree, Guide("outgroup", "it", first, second), None, safe)


def test_each_group_keeps_a_leaf_and_the_two_branches_of_the_root_are_one_edge():
    assert np.flatnonzero(split_of("((o1,o2),(i1,i2));").branches).tolist() == [4]
    assert np.flatnonzero(split_of("((o1,x),((o2,i1),(o3,y)));").branches).tolist() == [7]


def test_no_root_sets_aside_a_protected_leaf():
    newick = "((o1,i1),(o2,i2));"
    assert np.flatnonzero(split_of(newick, "o1 o2 i1").branches).tolist() == [3]
    with pytest.raises(taxcord.InputError, match="without setting aside a protected leaf"):
        split_of(newick, "o1 o2 i1 i2")


@pytest.mark.parametrize(
    ("newick", "side"), [("((o1,i1),(o2,i2),x);", "11000"), ("((o1,i1,x),o2,i2);", "00011")]
)
def test_where_both_ways_fit_alike_the_smaller_side_is_the_outgroup(newick, side):
    assert split_of(newick).first_side(1, at_node=False).tolist() == [one == "1" for one in side]


def test_at_a_polytomy_a_side_of_neither_group_goes_with_the_ingroup():
    split = split_of("(x,y,(o1,i1,z,o2,i2));")
    assert split.polytomies.tolist() == [3]
    assert np.flatnonzero(split.first_side(3, at_node=True)).tolist() == [2, 5]


def test_a_one_child_root_does_not_hide_that_a_reference_is_unrooted():
    with pytest.raises(taxcord.InputError, match="--like needs a rooted tree"):
        guide_by_reference(star(SIX), bare("((a,b,(c,d)));"))


def test_the_lineages_of_a_reference_place_taxa():
    reference = dataset_of(tree_of("(x,y);"), [("O", "F"), ("O", "G")])
    dataset = star(SIX)
    assert groups(dataset, guide_by_reference(dataset, reference)) == ("def", "abc")


def test_a_light_outgroup_is_not_given_up_altogether():
    heavy = Guide("outgroup", "it", np.array([1, 0, 1, 0], bool), np.array([0, 1, 0, 1], bool))
    split = Split(tree_of("((o1,i1),(o2,i2));"), heavy, np.array([1, 9, 1, 9.0]), None)
    assert np.flatnonzero(split.branches).tolist() == [2, 5]


def test_among_many_names_only_the_likeliest_are_compared_letter_by_letter(monkeypatch):
    monkeypatch.setattr(outgroup, "_MOST_COMPARED", 1)
    with pytest.raises(taxcord.UsageError, match=r"nearest names are 'Poa1'$"):
        guide_by_outgroup(bare("(Pxa1,Poa1,Pox1);"), ["poa"])
