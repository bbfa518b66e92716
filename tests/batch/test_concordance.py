"""The counts of taxa, the hosts of leaves and the outlying trees."""

import dataclasses
import gzip
import pickle
import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.concordance.counts import Placing
from taxcord.concordance.patterns import find_outliers, pattern_of
from taxcord.project import shelf
from taxcord.project.batches.run import Run
from taxcord.project.batches.work import check_entry
from tests.support.build import needs_compiled
from tests.support.data import SHARED, needs_shared
from tests.support.genes import GENERA, gene
from tests.support.sets import changes_and_gains, conflicts, random_set_tree

COUNTS = (
    *("trees", "monophyletic", "paraphyletic", "polyphyletic", "supported"),
    *("contradicted", "undecided", "unresolved", "unrooted", "clan"),
)


def random_genera(rng, count):
    genera = {f"t{n}": rng.choice("AAABBCCD"[: rng.choice([5, 8])]) for n in range(count)}
    return genera | ({"t0": ""} if rng.random() < 0.5 else {})


def count_with_sets(tree, taxon, labeled):
    def is_ruled_out(least, rooted):
        sides = tree.sides(labeled, least, rooted=rooted)
        return any(conflicts(taxon, labeled, side, rooted) for side in sides)

    fails, is_contradicted = is_ruled_out(0, tree.rooted), is_ruled_out(70, tree.rooted)
    _, gains = changes_and_gains(tree, taxon, labeled, tree.rooted)
    is_by_branch = len(labeled - taxon) >= (1 if tree.rooted else 2)
    is_supported = is_by_branch and taxon in tree.sides(labeled, 70)
    return {
        "trees": True,
        "monophyletic": not fails,
        "paraphyletic": fails and gains == 1,
        "polyphyletic": gains > 1,
        "supported": is_supported,
        "contradicted": is_contradicted,
        "undecided": not is_supported and not is_contradicted,
        "unresolved": not fails and taxon not in tree.sides(labeled),
        "unrooted": not tree.rooted,
        "clan": not is_ruled_out(0, False),
    }


@settings(max_examples=60)
@given(st.randoms(use_true_random=True), st.sampled_from([2, 4]), st.booleans())
def test_the_counts_of_taxa_are_those_of_plain_sets(rng, widest, with_supports):
    genera = random_genera(rng, 10)
    trees = [
        random_set_tree(rng, 8, rooted=rooted, widest=widest, with_supports=with_supports)
        for rooted in (True, False, True, False)
    ]
    expected = defaultdict(Counter)
    for tree in trees:
        labeled = frozenset(leaf for leaf in tree.leaves if genera[leaf])
        convex = {t.taxon: t.convex for t in taxcord.check(tree.newick, genera).taxa("color")}
        for name in convex:
            if len(taxon := frozenset(leaf for leaf in labeled if genera[leaf] == name)) > 1:
                expected[name].update(count_with_sets(tree, taxon, labeled))
                expected[name]["convex"] += convex[name]
    result = taxcord.batch("".join(tree.newick for tree in trees), genera)
    assert [tree.rooted for tree in result.trees] == [tree.rooted for tree in trees]
    found = {t.taxon: {key: getattr(t, key) for key in (*COUNTS, "convex")} for t in result.taxa}
    assert found == {name: dict(counts) for name, counts in expected.items()}
    [rank] = result._concordance.ranks
    for taxon, bar in zip(rank.taxa, rank.bars.tolist(), strict=True):
        pairs = [sum(bar[start : start + 2]) for start in (0, 2, 4)]
        assert pairs == [taxon.monophyletic, taxon.paraphyletic, taxon.polyphyletic]
        assert (bar[0], bar[3] + bar[5]) == (taxon.supported, taxon.contradicted)


def host_with_sets(tree, leaf, kept, genera):
    """Its sister if that is one taxon, or else the taxon that has leaves on two sides of it."""
    labeled = kept | {leaf}

    def sister(least):
        around = (side for side in tree.sides(labeled, least) if side > {leaf})
        return min(around, key=len) - {leaf}

    near = sister(0)
    taxa = {genera[other] for other in near}
    through = taxa & {genera[other] for other in kept - near}
    [host] = taxa if len(taxa) == 1 else through or [""]
    host = "" if host == genera[leaf] else host
    return host, bool(host) and len({genera[other] for other in sister(70)}) == 1


@settings(max_examples=60)
@given(st.randoms(use_true_random=True), st.booleans())
def test_hosts_are_those_of_plain_sets(rng, strong):
    genera = random_genera(rng, 14)
    tree = random_set_tree(rng, 12, rooted=True)
    result = taxcord.batch(tree.newick, genera, strong=strong)
    cut = set(result.trees[0].ranks[0].cut)
    kept = frozenset(leaf for leaf in tree.leaves - cut if genera[leaf])
    for count in result.leaves:
        expected = host_with_sets(tree, count.leaf, kept, genera) if count.cut else ("", False)
        assert (count.lies_with, bool(count.supported_in)) == expected
        assert count.taxon == genera[count.leaf]


def test_without_a_root_it_does_not_matter_where_the_text_starts():
    dendropy = pytest.importorskip("dendropy")
    rng, held = random.Random(3), 0
    for _ in range(20):
        genera = {f"t{n}": "ABCDE"[n % 5] for n in range(16)}
        given = random_set_tree(rng, 13, rooted=False, with_supports=False)
        if len(given.leaves) % 2 == 0:  # an even tree may have two centroids
            continue
        tree, texts = dendropy.Tree.get(data=given.newick, schema="newick"), [given.newick]
        for node in rng.sample(tree.internal_nodes()[1:], 2):
            tree.reseed_at(node)
            texts.append(tree.as_string("newick"))
        weights = {f"t{n}": 2**n for n in range(16)}  # no ties
        first, *others = (taxcord.batch(text, genera, weights=weights) for text in texts)
        assert all((one.taxa, one.leaves) == (first.taxa, first.leaves) for one in others)
        held += sum(bool(leaf.lies_with) for leaf in first.leaves)
    assert held > 10


def genera_of(newick):
    names = newick.replace("(", ",").replace(")", ",").split(",")
    return {name: name[0].upper() for name in names if name[:1].isalpha()}


@pytest.mark.parametrize(
    ("newick", "broken_by"),
    [
        ("(((a1,b),(a2,(a3,c))),(d,e));", {"B": 1, "C": 1}),
        ("((((a1,a2),b),c),(((a3,d),e),f));", {"D": 1}),
        ("((((a1,b),c),d),(((a2,(e,f)),g),h));", {"B": 1, "E": 1, "F": 1}),
        ("((((a1,a2),b),c),(((a3,((d,e),(f,g))),h),i));", {}),
    ],
)
def test_what_breaks_a_taxon(newick, broken_by):
    [taxon] = taxcord.batch(newick, genera_of(newick)).taxa
    assert taxon.broken_by == broken_by


def test_a_tree_that_lacks_the_outgroup():
    newick = "(a1,(a2,(a3,(b1,b2))));"
    result = taxcord.batch(newick, genera_of(newick))
    assert [(t.paraphyletic, t.clan) for t in result.taxa if t.taxon == "A"] == [(1, 1)]
    assert "another root would make it a clade in 1 more tree" in str(result)
    result = taxcord.batch(newick, genera_of(newick), unrooted=True)
    assert [(t.monophyletic, t.supported, t.unrooted) for t in result.taxa] == [(1, 1, 1)] * 2
    with pytest.raises(taxcord.UsageError, match="needs a root"):
        taxcord.batch(newick, genera_of(newick), unrooted=True, strong=True)


def test_strong_warns_of_trees_without_a_root():
    newick = "(a1,a2,(b1,b2));"
    [tree] = taxcord.batch(newick, genera_of(newick), strong=True).trees
    assert "its root has 3 children" in tree.warnings[0]


@pytest.mark.parametrize(
    ("support", "least", "expected"),
    [(0.8, None, (0, 1)), (0.6, None, (0, 0)), (0.8, 0.9, (1, 0)), (0.6, 50, (0, 1))],
)
def test_min_support_says_what_good_support_is(support, least, expected):
    newick = f"(((a1,b){support},a2)1,(c,d)1);"
    [taxon] = taxcord.batch(newick, genera_of(newick), min_support=least).taxa
    assert (taxon.monophyletic, taxon.contradicted) == expected


def test_homonyms_are_counted_apart_whichever_leaves_a_tree_has(tmp_path):
    rows = [
        "p1,Plants,Morus",
        "p2,Plants,Morus",
        "b1,Birds,Morus",
        "b2,Birds,Morus",
        "x,Birds,Sula",
    ]
    (tmp_path / "t.csv").write_text("\n".join(["name,class,genus", *rows]))
    trees = "((p1,p2),((b1,x),b2));((b1,b2),x);"
    result = taxcord.batch(trees, tmp_path / "t.csv", ranks="genus")
    found = [(t.taxon, t.parent, t.trees, t.monophyletic) for t in result.taxa]
    assert found == [("Morus", "Birds", 2, 1), ("Morus", "Plants", 1, 1)]


def test_misidentified_contaminated_and_rogue_samples_are_told_apart():
    genes = {}
    for number in range(20):
        moves = {"a1": "C"} if number < 17 else {}
        moves |= {"b1": "EFACD"[number % 5]} if number % 4 else {}
        moves |= {"d1": "F"} if number in (3, 8, 12) else {}
        moves |= {"e1": "B"} if number in (12, 13) else {}
        genes[f"gene{number}"] = gene(moves, support=20 if number == 12 else 95)
    result = taxcord.batch(genes, GENERA)
    found = {one.leaf: (one.pattern, one.lies_with, one.lies_with_trees) for one in result.leaves}
    assert found == {
        "a1": ("misidentified", "C", 17),
        "b1": ("rogue", "A", 3),
        "d1": ("contaminated", "F", 3),
        "e1": ("", "B", 2),
    }
    assert result.leaves[2].supported_in == ("gene3", "gene8")
    assert "d1  with F in gene3; gene8\n" in str(result)


@pytest.mark.parametrize("unrooted", [False, True])
def test_trees_that_cannot_cut_a_sample_do_not_speak_for_its_label(unrooted):
    """Beside C it is convex with its genus, and without the rest of that it is alone."""
    beside = "((((a0,a2),b0),(a1,(c0,c1))),((e0,e1),f0));"
    alone = "(((a1,c0)100,c1),(e0,f0));"
    trees = gene({"a1": "C"}) * 3 + (beside + alone) * 4 + gene()
    [leaf] = taxcord.batch(trees, GENERA, unrooted=unrooted).leaves
    assert (leaf.trees, leaf.cut, leaf.at_home, leaf.pattern) == (12, 3, 1, "misidentified")


def test_a_genus_of_one_sample_inside_another_is_not_called_contaminated():
    trees = gene({"a1": "C"}) * 2 + gene().replace("a1", "x").replace("f4", "a1") * 5
    [leaf] = taxcord.batch(trees, GENERA | {"a1": "Z"}, strong=True).leaves
    assert (leaf.at_home, leaf.supported_trees, leaf.pattern) == (5, 2, "")


@pytest.mark.parametrize(
    ("cut", "at_home", "hosts", "pattern"),
    [
        (6, 5, "AAAAAA", "misidentified"),
        (5, 5, "AAAAA", "contaminated"),
        (6, 5, "AAA", ""),  # too often away for a few tainted genes
        (3, 9, "ABC", "rogue"),
        (3, 10, "ABC", ""),
        (9, 0, "ABC", ""),  # mostly between taxa, and perhaps always in one place
        (1, 0, "A", ""),
    ],
)
def test_the_limits_of_the_patterns(cut, at_home, hosts, pattern):
    assert pattern_of(cut, at_home, Counter(hosts), Counter(hosts), has_kin=True) == pattern


def test_homonyms_under_homonyms():
    kingdoms = {"p": "Plantae", "b": "Animalia"}
    lineages = {f"{k}{n}": f"k__{kingdoms[k]};f__Moridae;g__Morus" for k in "pb" for n in "12"}
    result = taxcord.batch("((p1,p2),(b1,b2));", lineages, ranks="genus")
    assert [(one.taxon, one.trees) for one in result.taxa] == [("Morus", 1)] * 2


def test_the_order_in_which_trees_finish_does_not_matter(monkeypatch):
    def backwards(self, tasks, *_):
        return [(task, check_entry(task.job, task.entry)) for task in tasks][::-1]

    def outputs():
        result = taxcord.batch([gene({"a1": "E"}), "(x,y);", gene({"a1": "C"}), "(x,y);"], GENERA)
        errors = [one.first.file for one in result._outcomes.errors()]
        return result, str(result), result._concordance.drawn, errors

    in_order = outputs()
    monkeypatch.setattr(Run, "_check", backwards)
    assert outputs() == in_order


def test_a_paralog_is_an_outlier_and_no_evidence_against_its_samples(tmp_path):
    scrambled = {
        f"{genus}{n}": host for genus, host in zip("abc", "DEF", strict=True) for n in "12"
    }
    genes = [gene()] * 9 + [gene({"a1": "D"}), gene(scrambled), "(broken", gene(scrambled)]
    (tmp_path / "genes.nwk").write_text("".join(text.strip(";\n") + ";\n" for text in genes))
    result = taxcord.batch(tmp_path / "genes.nwk", GENERA)
    assert [tree.outlier for tree in result.trees] == [False] * 10 + [True, None, True]
    assert [tree.discord for tree in result.trees[8:11]] == [0, 0.0333, 0.2]
    assert not any(leaf.pattern for leaf in result.leaves)
    assert result.leaves[0].supported_in == ("tree 10",)
    assert "  tree 11  6 of 30 leaves cut  20%\n  tree 13" in str(result)


@pytest.mark.parametrize(
    ("cuts", "expected"),
    [
        ([0, 0, 0, 0, 3], True),
        ([0, 0, 0, 0, 2], False),  # a stray or two
        ([0, 0, 0, 30], False),  # too few trees
        ([400, 400, 400, 400, 590], False),
        ([400, 400, 400, 400, 600], True),
        ([0, 10, 20, 30, 90], False),  # the trees differ much anyway
        ([0, 10, 20, 30, 91], True),
    ],
)
def test_what_is_far_more_than_the_rest(cuts, expected):
    found = find_outliers(np.array(cuts), np.full(len(cuts), 1024))
    assert found.tolist() == [False] * (len(cuts) - 1) + [expected]


def test_the_map_of_samples():
    lacking = gene().replace("a1", "stranger")
    result = taxcord.batch([gene({"a1": "C"}), lacking, gene(), gene({"a1": "E"}, 9)], GENERA)
    found = result._concordance.ranks[0].map
    expected = [Placing.CUT_WITH_SUPPORT, Placing.ABSENT, Placing.KEPT, Placing.CUT]
    assert found.placings.tolist() == [expected]
    assert (found.hosts.tolist(), found.host_names) == ([[0, -1, -1, 1]], ("C", "E"))


def test_trees_are_named_by_what_tells_them_apart(tmp_path):
    text = gene({"a1": "C"})
    files = {
        "x/g.nwk": text,
        "y/g.nwk": text,
        "y/h.nwk": text * 2,
        "t.nwk": f"rpoB = {text}".encode() * 2,
    }
    assert taxcord.batch(files, GENERA).leaves[0].supported_in == (
        *("x/g.nwk", "y/g.nwk", "h.nwk, tree 1", "h.nwk, tree 2"),
        *("t.nwk, rpoB (1)", "t.nwk, rpoB (2)"),
    )


def test_results_that_went_to_disk_are_as_the_others(monkeypatch):
    genes = gene({"a1": "C"}) * 3 + gene()
    in_memory = taxcord.batch(genes, GENERA)
    monkeypatch.setattr(shelf, "_MOST_IN_MEMORY", 1)
    result = taxcord.batch(genes, GENERA)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result == in_memory and str(copy) == str(result)
    assert type(result.trees) is tuple
    assert dataclasses.replace(result, trees=result.trees[:1]).to_frame().shape[0] == 1


@needs_shared
@needs_compiled
def test_valeriana_is_no_clade():
    file = SHARED / "gene_trees" / "dipsacales.nwk.gz"
    result = taxcord.batch(file, strong=True, min_support=70)
    with gzip.open(file, "rt") as lines:
        trees = sum(line.count("Valeriana_") > 1 for line in lines)
    assert (result.taxa[0].taxon, result.taxa[0].trees) == ("Valeriana", trees)
    assert result.taxa[0].contradicted == 146
    assert "Valeriana  no clade in 154 of 163 trees" in str(taxcord.batch(file))
