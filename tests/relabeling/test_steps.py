"""The steps from the probabilities to the proposals, each against its definition."""

import random
from dataclasses import replace
from itertools import combinations
from statistics import mean

import numpy as np
import pytest

from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.repair.change import Change, Evidence, Proposal
from taxcord.repair.records import misfiled, propose
from taxcord.repair.records.choices import prior
from taxcord.repair.records.confidence import temper, with_support
from taxcord.repair.records.evidence import find_joints, identity_limit
from taxcord.repair.records.fitting import Fit
from taxcord.repair.records.lineages import infer_lineages
from taxcord.repair.records.nesting import nest_proposals
from taxcord.repair.records.places.hierarchy import nest
from taxcord.repair.records.places.units import find_units
from taxcord.repair.records.surroundings import Neighborhood, Surroundings
from tests.relabeling.cases import (
    ancestor_of,
    dataset_of,
    distance,
    flags,
    leaves_of,
    random_dataset,
    seeds,
    tree_of,
)
from tests.relabeling.test_model import labeled_tree


def star(*lineages):
    """Each lineage is a word, with a letter for each rank or `-` for none."""
    tree = tree_of(f"({','.join(f't{n}' for n in range(len(lineages)))});")
    return dataset_of(tree, [tuple(name.strip("-") for name in one) for one in lineages])


def test_a_skipped_rank_gets_a_stand_in_and_a_lineage_that_has_ended_does_not():
    top, middle, low = nest(star("ABx", "A-y", "A-y", "A-z", "A--", "C-w", "---").taxonomy)
    assert top.taxa.tolist() == [0, 0, 0, 0, 0, 1, -1]
    assert middle.taxa.tolist() == low.taxa.tolist() == [0, 1, 1, 2, -1, 3, -1]
    assert (middle.colors.tolist(), middle.parents.tolist()) == ([0, -1, -1, -1], [0, 0, 0, 1])
    assert (low.implied.tolist(), middle.implied.any()) == ([False, True, True, True], False)


@seeds(8)
def test_units_are_the_leaves_and_the_clades_of_up_to_eight_with_one_lineage(seed):
    tree = random_dataset(seed, 30, widest=3).tree
    colors = np.arange(30) // random.Random(seed).choice([2, 5, 15])
    levels = nest(dataset_of(tree, [("F", str(color)) for color in colors]).taxonomy)
    units, clades = find_units(tree, levels), [leaves_of(tree, node) for node in range(len(tree))]
    alike = [one for one in clades if len(one) <= 8 and len(set(colors[list(one)])) == 1]
    assert sorted(map(sorted, alike)) == sorted(sorted(clades[node]) for node in units.nodes)
    tops = [colors[min(one)] for one in alike if not any(one < other for other in alike)]
    assert units.scarce(levels)[1].tolist() == [tops.count(color) <= 2 for color in colors]


@pytest.mark.parametrize("newick", ["((a:1,b:2):3,(c:4,d:-1):0);", "((%s):500,(%s):500);"])
def test_the_limit_of_all_but_identical(newick):
    halves = tuple(",".join(f"{side}{n}:1" for n in range(40)) for side in "ab")
    tree = tree_of(newick % halves if "%" in newick else newick)
    positive = tree_of(newick.replace("-1", "0")) if "%" not in newick else tree
    between = mean(distance(positive, *pair) for pair in combinations(tree.leaves, 2))
    per_leaf = positive.metric[1:].sum() / len(tree.leaves)
    assert identity_limit(tree) == pytest.approx(min(between / 50, per_leaf / 4))


@seeds(10)
def test_a_joint_is_the_nearest_node_between_two_trusted_leaves(seed):
    tree, rng = random_dataset(seed, 10, widest=3).tree, random.Random(seed)
    trusted = rng.sample(range(10), rng.choice([2, 2, 5]))
    top = ancestor_of(tree, trusted)
    span = [node for node in range(top, tree.end[top]) if leaves_of(tree, node) & set(trusted)]
    nearest = [min(span, key=lambda node: distance(tree, node, leaf)) for leaf in tree.leaves]
    assert find_joints(tree, flags(10, trusted)).tolist() == nearest


def test_support_is_that_of_the_rank_that_is_blamed_and_other_suspects_are_no_fellows():
    tree = tree_of("((((x,y)99,b)40,c)70,(a1,a2)95);")
    dataset = dataset_of(tree, [tuple(one) for one in ("FA", "FA", "GB", "FC", "FA", "FA")])
    wrong = np.array([[0, 0.6, 0, 0, 0, 0], [0.8, 0.9, 0, 0.005, 0, 0]])
    # The clades around x, up to the root, have no A that is trusted. From y, c is the nearest F.
    assert with_support(dataset, wrong, 1)[[0, 3]] == pytest.approx([0.8 * 0.99, 0.005])
    wrong[0, 0] = 0.8
    tree = tree_of("((((x,y)30,b)40,c)70,(a1,a2)95);")
    dataset = dataset_of(tree, [dataset.taxonomy.lineage(leaf) for leaf in range(6)])
    assert with_support(dataset, wrong, 1)[:2] == pytest.approx([0.8 * 0.4, 0.9 * 0.4])


@pytest.mark.parametrize(("explained", "near"), [(0, 0.54), (0.5, 0.7), (0.6, 0.78), (1, 0.9)])
def test_only_calls_that_may_await_a_genus_are_drawn_towards_a_half(explained, near):
    dataset = star("OFGa", "OFGb", "OFGc", "OFGc", "OFGd", "OFGe", "OFGe", "OFGe")
    confidence = np.array([0.9, 0.9, 0.9, 0.3, 0.9, 0.9, 0, 0])
    temper(dataset, confidence, np.arange(6), np.array([0, 2, 1, 1, 3, 2]), explained)
    assert confidence[:6] == pytest.approx([near, near, near, 0.3, 0.9, 0.9])


def slow_members(tree, taxa, taxon, trusted):
    """The members of a taxon of several leaves, by the rules in the docstring of `misfiled`."""
    own = set(np.flatnonzero(taxa == taxon))
    sure, members = {leaf for leaf in own if trusted[leaf]}, set()
    foreign = set(np.flatnonzero(trusted & (taxa >= 0))) - own
    runs = [[]]
    for leaf in sorted(own):
        if runs[-1] and len(foreign & set(range(runs[-1][-1], leaf))) > len(own) / 2:
            runs.append([])
        runs[-1].append(leaf)
    for run in runs:
        others = foreign & leaves_of(tree, ancestor_of(tree, run))
        if 2 * len(run) > len(own) and sure <= set(run) and len(run) > 2 * len(others):
            members |= set(run)
    joints = find_joints(tree, trusted)
    for leaf in own if not sure else ():
        if 2 * sum(joints[leaf] == joints[other] for other in own) > len(own):
            members.add(leaf)
    return members


@seeds(30)
def test_which_leaves_hold_together(seed):
    dataset, rng = random_dataset(seed, 30, ("family", "genus")), random.Random(seed)
    tree, level = dataset.tree, nest(dataset.taxonomy)[1]
    share = rng.choice([0.3, 0.6, 0.9])
    trusted = np.array([rng.random() < share for _ in range(30)]) | flags(30, [0, 29])
    doubted = np.flatnonzero(~trusted | (np.arange(30) % 7 == 0)).astype(np.int32)
    found = misfiled._together(tree, level, doubted, trusted, find_joints(tree, trusted))
    members, unsure = set(), set()
    for taxon in set(level.taxa[doubted]) - {-1, *np.flatnonzero(level.colors < 0)}:
        own = np.flatnonzero(level.taxa == taxon)
        held = slow_members(tree, level.taxa, taxon, trusted) if len(own) > 1 else set(own)
        members |= held
        if len(own) == 1 or trusted[own].mean() >= 0.5:
            unsure |= held & set(doubted)
    assert (set(np.flatnonzero(found.members)), set(found.unsure)) == (members, unsure)


def bush(name):
    return f"(({name}1:1,{name}2:1):1,({name}3:1,{name}4:1):1):9"


@pytest.mark.parametrize(
    ("family", "before", "protected", "after"),
    [
        ("G", [(0.9, 0), (0.7, 0.2), (0.8, 0.1), (0.6, 0)], [], [(0.75, 0)] * 4),
        ("G", [(0.8, 0), (0, 0.1), (0, 0.9), (0, 0)], [], [(0.2, n) for n in (0, 0.1, 0.8, 0)]),
        ("G", [(0.9, 0), (0.9, 0.1), (0.9, 0), (0, 0)], [3], [(0, 0), (0, 0.1), (0, 0), (0, 0)]),
        ("H", [(0.9, 0), (0.9, 0), (0.9, 0), (0.1, 0)], [], [(0, 0)] * 4),
        ("H", [(0.9, 0), (0.9, 0), (0.9, 0), (0.5, 0)], [], [(0.8, 0)] * 4),
    ],
    ids=["it moves", "it stays", "protected", "a whole family", "a whole family in doubt"],
)
def test_the_members_of_a_genus_share_their_doubt_about_the_family(
    family, before, protected, after
):
    tree = tree_of(f"(({bush('e')},{bush('a')}):5,({bush('b')},{bush('c')}):5);")
    taxa = [(family, "E"), ("F", "A"), ("G", "B"), ("G", "C")]
    known = labeled_tree(dataset_of(tree, [one for one in taxa for _ in range(4)]))
    wrong, cuts = np.zeros((2, 16)), np.zeros((2, 16), np.bool_)
    wrong[:, :4] = np.transpose(before)
    held = misfiled.find_misfiled(known, Fit(wrong, (prior(),) * 2), cuts, flags(16, protected))
    assert np.argwhere(held).tolist() == [[1, leaf] for leaf in range(4)]
    assert wrong[:, :4] == pytest.approx(np.transpose(after))
    assert not wrong[:, 4:].any()


@pytest.mark.parametrize(
    ("genus", "species", "kept"),
    [
        ("Eubacterium", "[Eubacterium] hallii", 2),
        ("Bacillus_A", "Bacillus_A cereus", 2),
        ("Bacillus_A", "Bacillus cereus", 1),
        ("Bacillus", "Bacillus", 1),
        ("", "Bacillus cereus", 1),
    ],
)
def test_the_only_leaf_of_a_species_keeps_a_name_that_does_not_repeat_the_genus(
    genus, species, kept
):
    taxonomy = dataset_of(tree_of("(a,b);"), [(genus, species), ("X", "X y")]).taxonomy
    first = np.zeros(1, np.int32)
    held, levels = np.ones((2, 2), np.bool_), nest(taxonomy)
    assert misfiled.first_kept_levels(held, levels, taxonomy.ranks, first, first, first > 0) == kept


def test_a_taxon_that_moves_becomes_its_namesake_there_and_so_do_those_below_it():
    ranks = star("FAx", "GAx", "FAy", "HBz").taxonomy.ranks
    colors = np.array([[1, 1, 2, 1], [0, 0, 0, -1], [0, 2, 0, -1]], np.int32)
    misfiled.join_namesakes(colors, np.array([1, 1, 1, 3]), ranks)
    assert colors.T.tolist() == [[1, 1, 1], [1, 1, 2], [2, 0, 0], [1, -1, -1]]


@pytest.mark.parametrize(
    ("families", "expected"),
    [("GHH", "G- HA HA"), ("HG-", "H- G- -A"), ("HHF", "H- H-"), ("GGG", "GA GA GA")],
    ids=["most", "a tie", "one stays", "all"],
)
def test_a_misfiled_genus_takes_its_name_to_one_family(families, expected):
    taxonomy = star("FA", "FA", "FA", "GB", "HC").taxonomy
    proposals = {}
    for leaf, family in enumerate(families.removesuffix("F")):
        new, colors = (family.strip("-"), "A"), ("FGH".find(family), 0)
        change = Change("relabel", 0, ("F", "A"), new, (f"t{leaf}",), colors=colors)
        proposals[leaf] = Proposal(change, np.array([leaf]), Evidence(reason="misfiled"), 1)
    changes = [one.change for one in nest_proposals(taxonomy, proposals).values()]
    assert " ".join("".join(n or "-" for n in one.proposed) for one in changes) == expected
    for one in changes:
        assert (one.colors[1] == 0) == (one.proposed[1] == "A")
        assert one.id == Change("relabel", 0, one.current, one.proposed, one.members).id


@seeds(12)
def test_a_new_lineage_follows_the_likeliest_taxa_while_their_product_has_support(seed):
    known, rng = labeled_tree(random_dataset(seed, 24, gaps=0.15)), random.Random(seed)
    listed = flags(24, range(0, 24, 2))  # no two are sisters, so each speaks for itself
    view = Surroundings(known, known.labeled & ~listed, known.units.among(listed))
    firsts = np.array([rng.choice([0, 0, 1, 2]) for _ in range(12)], np.int32)
    weights = [prior() * rng.uniform(1, 2) for _ in range(3)]
    colors, support = infer_lineages(view, weights, firsts, np.full(12, 3))
    by_level = [Neighborhood(view, depth) for depth in range(3)]
    for unit, first in enumerate(firsts):
        within, chance, names, shown = 0, 1, [], 1
        for depth, (around, level) in enumerate(zip(by_level, known.levels, strict=True)):
            only = np.flatnonzero(level.implied & (level.parents == within))
            if depth < first or len(only):
                within = level.taxa[2 * unit] if depth < first else only[0]
            else:
                found = around.candidates([unit])
                offered = found.offered(level.parents, np.array([within]))
                offered[0] &= depth > first
                shares = found.shares(offered, weights[depth])[:-1, 0]
                chance *= shares.max()
                within = found.taxa[shares.argmax(), 0] if chance >= 0.6 else -1
            names.append(level.colors[within] if within >= 0 else -1)
            shown = chance if names[-1] >= 0 else shown
        assert (colors[:, unit].tolist(), support[unit]) == (names, pytest.approx(shown))


def proposals(monkeypatch, newick, lineages, wrong, least=0.5, ranks=slice(None), **options):
    """By leaf, for a fit that has found these probabilities by leaf and rank."""
    dataset = dataset_of(tree_of(newick), lineages, ("family", "genus"))
    table, names = np.zeros((2, len(lineages))), list(dataset.tree.leaf_names)
    table[:, list(map(names.index, wrong))] = np.transpose(list(wrong.values()))
    monkeypatch.setattr(propose, "fit_model", lambda *_: Fit(table, (prior(),) * 2))
    discord = find_discord(replace(dataset, chosen_ranks=dataset.chosen_ranks[ranks]), Settings())
    found = propose.propose(discord, least, **options).proposals
    assert all(one.leaves.tolist() == [leaf] for leaf, one in found.items())
    return {names[leaf]: one for leaf, one in found.items()}


BUSHES = f"(({bush('a')},{bush('b')}):5,({bush('c')},{bush('d')}):5);"


def labels(**others):
    names = [f"{genus}{number}" for genus in "abcd" for number in range(1, 5)]
    words = (others.get(name, "FG"[name > "c"] + name[0].upper()) for name in names)
    return [tuple(letter.strip("-") for letter in word) for word in words]


@pytest.mark.parametrize(
    ("wrong", "least", "expected"),
    [
        ({"a1": (0, 0.001), "b1": (0, 0.009), "d1": (0, 0.01)}, 0, {"a1": 0, "d1": 1}),
        ({"a1": (0, 0.4), "b1": (0, 0.4), "d1": (0, 0.3)}, 0.4, {"a1": 0, "b1": 1}),
        ({"a1": (0.1, 0.8)}, 0.5, {"a1": 1}),
    ],
)
def test_a_leaf_is_listed_where_it_is_blamed_or_else_where_it_is_cut(
    monkeypatch, wrong, least, expected
):
    found = proposals(monkeypatch, BUSHES, labels(a1="GC"), wrong, least)
    assert {name: one.change.depth for name, one in found.items()} == expected


def test_doubt_below_the_chosen_rank_lists_no_leaf(monkeypatch):
    wrong = {"a1": (0.6, 0.3), "b1": (0.1, 0.8)}
    found = proposals(monkeypatch, BUSHES, labels(a1="GC", b1="FA"), wrong, ranks=slice(1))
    assert list(found) == ["a1"]


@pytest.mark.parametrize(("length", "confidence"), [(1, 0.53), (0.001, 0.8)])
def test_a_call_is_tempered_by_the_cut_that_is_unexplained_unless_it_is_a_copy(
    monkeypatch, length, confidence
):
    newick = BUSHES.replace("a1:1,a2:1", f"a1:{length},a2:{length}")
    lineages = labels(a1="GC", b1="GD", d1="FA")
    found = proposals(monkeypatch, newick, lineages, {"a1": (0.8, 0)})["a1"]
    assert (found.confidence, found.evidence.neighbor) == (confidence, "a2" * (length < 1))


def test_a_pair_a_stray_and_a_gap_are_told_apart(monkeypatch):
    lineages = labels(a1="FB", a2="FB", c1="G-", d4="GC")
    wrong = dict.fromkeys(["a1", "a2", "d4"], (0, 1))
    found = proposals(monkeypatch, BUSHES, lineages, wrong, unlabeled=True)
    found = {name: one.evidence for name, one in found.items()}
    kinds = {name: (one.kind, one.group_size, one.tied) for name, one in found.items()}
    assert kinds == {
        "a1": ("clade", 2, False),
        "a2": ("clade", 2, False),
        "c1": ("unlabeled", 1, False),
        "d4": ("stray", 1, True),  # d3 could go instead
    }
    assert (found["c1"].taxon_size, found["c1"].current_distance, found["c1"].convex) == (
        0,
        None,
        True,
    )
    assert 0.6 < found["c1"].proposal_support <= 1


def test_a_leaf_that_is_given_no_name_has_no_support(monkeypatch):
    newick = f"(({bush('a')},{bush('b')}):5,x:14,({bush('c')},{bush('d')}):5);"
    lineages = [*labels()[:8], ("F", "A"), *labels()[8:]]
    found = proposals(monkeypatch, newick, lineages, {"x": (0, 1)})["x"]
    assert (found.change.proposed, found.evidence.proposal_support) == (("F", ""), None)
    assert (found.evidence.proposed_size, found.evidence.proposed_distance) == (0, None)


@seeds(10)
def test_the_nearest_few_taxa_are_on_offer(seed):
    """Each leaf is a taxon, so that the gap to it is its distance."""
    tree = random_dataset(seed, 12, widest=3).tree
    known = labeled_tree(dataset_of(tree, [(f"T{leaf}",) for leaf in range(12)]))
    asked, trusted = flags(12, [seed % 12, 5]), np.arange(12) % 4 > 0
    found = Neighborhood(Surroundings(known, trusted, known.units.among(asked)), 0)
    for leaf, taxa in zip(np.flatnonzero(asked), found.candidates(slice(None)).taxa.T, strict=True):
        others = set(np.flatnonzero(trusted)) - {leaf}
        nearest = sorted(others, key=lambda other: distance(tree, *tree.leaves[[leaf, other]]))
        assert set(taxa[1:]) == set(nearest[:3])


def test_a_genus_that_moves_goes_where_its_median_leaf_lies():
    """The leaves e are 1, 2 and 3 away from the trusted ones, in the families F, G and H."""
    cherries = (f"((e{n}:{n},{one}1:1):1,{one}2:2):20" for n, one in ((3, "c"), (1, "a"), (2, "b")))
    words = "XE HC HC XE FA FA XE GB GB"
    dataset = dataset_of(tree_of(f"({','.join(cherries)});"), list(map(tuple, words.split())))
    known, listed = labeled_tree(dataset), flags(9, [0, 3, 6])
    view = Surroundings(known, ~listed, known.units.among(listed))
    colors, _ = infer_lineages(view, (prior(),) * 2, np.zeros(3, np.int32), np.ones(3, np.int32))
    assert colors.tolist() == [[3, 3, 3], [0, 0, 0]]


def test_a_proposal_may_be_no_convex_one_and_a_copy_may_be_of_the_first_leaf(monkeypatch):
    newick = BUSHES.replace("a1:1,a2:1", "a1:0.001,a2:0.001")
    found = proposals(monkeypatch, newick, labels(a2="GE"), {"a2": (0.8, 0)})["a2"]
    assert (found.change.proposed, found.evidence.neighbor) == (("F", "A"), "a1")
    assert (found.evidence.convex, found.confidence) == (True, 0.8)
    moved = np.array([[1], [2]], np.int32), np.ones(1)
    monkeypatch.setattr(propose, "infer_lineages", lambda *_: moved)
    found = proposals(monkeypatch, BUSHES, labels(a1="GD"), {"a1": (1, 0)})["a1"]
    assert (found.change.proposed, found.evidence.convex) == (("F", "B"), False)


def test_a_misfiled_genus_is_proposed_as_its_namesake_in_the_new_family(monkeypatch):
    lineages = labels(a1="GA", a2="GA")
    found = proposals(monkeypatch, BUSHES, lineages, {"a1": (1, 0), "a2": (1, 0)})["a1"]
    assert (found.evidence.reason, found.change.proposed) == ("misfiled", ("F", "A"))
    assert found.change.colors == (1, 1)
