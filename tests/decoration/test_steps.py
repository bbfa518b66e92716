"""The steps of `decorate`, each against its definition."""

import math
import random
from collections import Counter
from dataclasses import replace
from statistics import mean
from types import SimpleNamespace

import numpy as np
import pytest

import taxcord
from taxcord.api.settings import make_settings
from taxcord.decoration import place, stems
from taxcord.decoration.clades import Zones
from taxcord.decoration.scores import score_clades
from taxcord.decoration.tips import collapse, unique
from taxcord.model.texts import Texts
from tests.decoration.test_placing import lineages
from tests.relabeling.cases import (
    ancestor_of,
    dataset_of,
    distance,
    leaves_of,
    random_dataset,
    seeds,
    tree_of,
)


def decorate(dataset, **options):
    return place.place_taxa(dataset, make_settings(strong=True, polytomies="hard", **options))[0]


@pytest.mark.parametrize(
    ("newick", "named"),
    [
        ("((((Bb1,Bb2),Aa1),Aa2),((Bb3,Bb4),(Bc1,Bc2)));", "Bb3"),
        ("(((Bb1,Bb2),(Aa1,Aa2)),((Bb3,Bb4),(Bc1,Bc2)));", "Bb3"),
        ("(((Bb3,Bb4),(Bc1,Bc2)),((Bb1,Bb2),(Aa1,Aa2)));", "Bb3"),
        ("((((Bb1,Bb2),(Aa1,Aa2)),((Bb3,Bb4),(Cc1,Cc2))),(Bc1,(Bc2,Bc3)));", "Bb1"),
    ],
)
def test_of_equal_pieces_that_in_its_parent_has_the_name_or_else_the_first(newick, named):
    rows = newick.translate(str.maketrans("(),;", "    "))
    found = lineages(newick, rows, weights={"Aa1": 9, "Bc1": 9})
    assert [leaf for leaf in ("Bb1", "Bb3") if found[leaf].endswith("/Bb")] == [named]


@seeds(25)
def test_the_best_piece_has_the_name_and_others_stay_if_worth_their_cost(seed):
    rng = np.random.default_rng(seed)
    taxa, pieces = np.array([0, 1, 0, 0, 1, 0], np.int32), rng.integers(-1, 6, 12, np.int32)
    weights, strays, cost = rng.choice([1, 1, 2.0], 12), rng.random(12) < 0.3, rng.choice([2, None])
    kept, kept_taxa = place._choose_parts(pieces, taxa, 2, weights, strays, cost)

    def merit(piece):
        own = pieces == piece
        return weights[own].sum(), -strays[own].sum(), -own.argmax()

    for piece in set(pieces) - {-1}:
        (color,) = set(kept[pieces == piece])
        if piece == max(np.flatnonzero(taxa == taxa[piece]), key=merit):
            assert color == taxa[piece]
        elif cost and merit(piece)[0] >= cost:
            assert color >= 2 and kept_taxa[color] == taxa[piece]
        else:
            assert color == -1


@seeds(12)
def test_a_piece_is_what_a_taxon_has_in_a_largest_clade_without_a_name_below_its_top(seed):
    rng, dataset = random.Random(seed), random_dataset(seed, 12, ("genus",))
    tree, rank = dataset.tree, dataset.taxonomy.ranks[0]
    zones, names = Zones(tree), [rng.choice([-1, 0, 1, rng.randrange(23)]) for _ in range(3)]
    zones.add(np.array(names[:2]))
    zones.add(np.array(names[2:]))
    free = [n for n in range(23) if not any(n < name < tree.end[n] for name in names)]
    tops = [min((n for n in free if n <= node < tree.end[n]), default=-1) for node in range(23)]
    assert zones.by_node().tolist() == tops
    of_leaves = zones.by_node()[tree.leaves]
    pieces, taxa = place._split_by_zone(rank.colors, len(rank.taxon_names), of_leaves)
    named = rank.colors >= 0
    assert (taxa[pieces] == rank.colors)[named].all() and (pieces[~named] == -1).all()
    triples = set(zip(pieces[named], rank.colors[named], of_leaves[named], strict=True))
    assert len(triples) == len(set(pieces[named])) == len({one[1:] for one in triples})


def test_a_part_of_a_species_is_named_after_the_part_of_its_genus():
    tree = tree_of("(((a,b),((c,d),((e,f),(g,h)))),(((i,j),k),((l,m),n)));")
    names = ["A x"] * 2 + ["B z"] * 2 + ["B y"] * 2 + ["B z"] * 2 + ["A x"] * 3 + ["A w"] * 3
    dataset = dataset_of(tree, [(name[0], name) for name in names], ("genus", "species"))
    species = decorate(dataset, split_cost=1.5).ranks[1]
    found = list(species.rank.taxon_names.take(species.implied))
    assert (found[0], found[8], {found[2], found[6]}) == ("A_A x", "A x", {"B z", "B z_A"})


def test_a_further_part_has_no_tax_id():
    tree = tree_of("(((a,b),(c,d)),((e,f),g));")
    dataset = dataset_of(tree, [(name,) for name in "AABBAAA"])
    rank = replace(dataset.chosen_ranks[0], taxon_ids=Texts.of("78"))
    (placed,) = decorate(replace(dataset, chosen_ranks=(rank,)), split_cost=1).ranks
    assert list(placed.rank.taxon_ids) == ["7", "8", ""]


@seeds(8)
def test_the_scores_compare_each_clade_with_its_labels(seed):
    dataset = random_dataset(seed, 24, ("family", "genus"), gaps=0.2)
    tree, names = dataset.tree, dataset.tree.leaf_names
    for placed in decorate(dataset).ranks:
        columns, colors = score_clades(dataset, placed), placed.rank.colors
        for row, taxon in enumerate(columns["taxon"]):
            color = list(placed.rank.taxon_names).index(taxon)
            node, own = placed.nodes[color], set(np.flatnonzero(colors == color))
            clade = leaves_of(tree, node) if node >= 0 else set()
            labeled = {leaf for leaf in clade if colors[leaf] >= 0}
            expected = {
                "intruders": tuple(sorted(names[leaf] for leaf in labeled - own)),
                "outliers": tuple(sorted(names[leaf] for leaf in own - clade)),
                "precision": round(len(own & clade) / (len(labeled) or 1), 4),
                "recall": round(len(own & clade) / len(own), 4),
                "unlabeled": len(clade - labeled),
                "placed": {0: "nowhere", 1: "leaf"}.get(len(clade), "node"),
            }
            assert {key: columns[key][row] for key in expected} == expected


@seeds(10)
def test_each_taxon_collapses_to_its_median_leaf_and_names_stay_on_their_own(seed):
    dataset = random_dataset(seed, 30, ("order", "family", "genus"), gaps=0)
    tree, depth, decoration = dataset.tree, seed % 3, decorate(dataset)
    small, stays = collapse(decoration, depth, dict.fromkeys(["order", "family", "genus"], "x_"))
    placed, expected = decoration.ranks[depth], {}
    for color, size in Counter(placed.rank.colors.tolist()).items():
        own = np.flatnonzero(placed.rank.colors == color)
        own = [leaf for leaf in own if placed.implied[leaf] == color] or own
        own = sorted(own, key=lambda leaf: distance(tree, 0, tree.leaves[leaf]))
        expected[own[(len(own) - 1) // 2]] = f"x_{placed.rank.taxon_names[color]} ({size})"
    assert dict(zip(np.flatnonzero(stays), small.tree.leaf_names, strict=True)) == expected
    for before, after in zip(decoration.ranks[: depth + 1], small.ranks, strict=True):
        labels, implied = before.rank.colors[stays], before.implied[stays]
        assert after.rank.colors.tolist() == after.whole.colors.tolist() == labels.tolist()
        for color, node in enumerate(after.nodes):
            held = (implied == color) & ((labels == color) | (before is not placed))
            held &= (labels[held] == color).any()
            assert node == (ancestor_of(small.tree, np.flatnonzero(held)) if held.any() else -1)
            assert ((after.implied == color) == held).all()


def test_names_in_use_get_the_next_free_number():
    assert unique(["a", "b", "a", "a", "a #4"], ["a #2"]) == ["a", "b", "a #3", "a #4", "a #4 #2"]


@seeds(5)
def test_the_regression_knows_heights_depths_and_sizes(seed):
    tree = random_dataset(seed, 8).tree
    clades = np.arange(1, 15)
    found = stems._Shapes(tree).features(clades, tree.parent[clades], tree.leaf_counts()[clades])

    def height(node):
        return mean(distance(tree, node, tree.leaves[leaf]) for leaf in leaves_of(tree, node))

    for clade, row in zip(clades, found, strict=True):
        fork, size = tree.parent[clade], len(leaves_of(tree, clade))
        lengths = height(fork), height(clade), distance(tree, 0, fork), *tree.metric[[clade, fork]]
        logs = [math.log1p(100 * length / height(0)) for length in lengths]
        assert row == pytest.approx([*logs, math.log(size), int(size == 1)], abs=1e-9)


@pytest.mark.parametrize(
    ("members", "others", "verdicts"), [(20, 20, [1, 0, 0]), (19, 30, None), (30, 19, None)]
)
def test_a_fit_needs_twenty_cases_of_each_answer_and_a_rank_needs_both(
    monkeypatch, members, others, verdicts
):
    """The fork above `a` is shallow and says yes, and that above `c` is deep and says no."""
    tree = tree_of("((a:1,b:1):8,(c:8,d:8):1);")
    answers = np.arange(members + others - 1) >= others
    clades = np.where(answers, 2, 5)
    cases = [(clades, clades - 1, np.ones(len(clades)), answers)]
    cases.append(tuple(column[-1:] for column in cases[0]))
    monkeypatch.setattr(stems, "solved_cases", lambda _, number: cases[number])
    model, asked = stems._fit(tree, [0, 1]), (np.array([2, 5]), np.array([1, 4]), np.ones(2))
    assert verdicts == (model and [*model.belongs(0, *asked), model.belongs(1, *asked).any()])


@pytest.mark.parametrize(
    ("size", "believed", "taken"), [(2, 9, 2), (5, 9, 3), (5, 1, 1), (5, 0, 0)]
)
def test_a_name_takes_in_three_strays_at_most_and_no_more_than_its_own_leaves(
    monkeypatch, size, believed, taken
):
    newick = f"({','.join(f'a{n}:1' for n in range(size))})"
    for number in range(4):
        newick = f"({newick}:1,x{number}:1)"
    newick = f"({newick}:1,({','.join(f'b{n}:1' for n in range(9))}):1);"
    table = {leaf: {"genus": "A" if "a" in leaf else "B"} for leaf in tree_of(newick).leaf_names}
    model = SimpleNamespace(belongs=lambda depth, clades, forks, sizes: forks >= 5 - believed)
    monkeypatch.setattr(stems, "_fit", lambda *_: model)
    found = taxcord.decorate(newick, table, weights={"a0": 9}).lineages
    assert [found[f"x{n}"] for n in range(4)] == [("A",)] * taken + [("",)] * (4 - taken)
    bare = taxcord.decorate(newick.replace(":1", ""), table, weights={"a0": 9}).lineages
    assert bare["x0"] == ("",)


@pytest.mark.parametrize(("protect", "expected"), [(None, ["/Bb", "B/"]), (["Bb3"], ["/", "B/Bb"])])
def test_a_protected_piece_has_the_name_before_a_heavier_one(protect, expected):
    newick = "(((Bb1,Bb2),(Aa1,Aa2)),((Bb3,Bb4),(Bc1,Bc2)));"
    rows, weights = "Aa1 Aa2 Bb1 Bb2 Bb3 Bb4 Bc1 Bc2", {"Aa1": 50, "Bc1": 50, "Bb1": 5}
    found = lineages(newick, rows, weights=weights, protect=protect)
    assert [found["Bb1"], found["Bb3"]] == expected


def test_a_part_of_the_first_taxon_is_a_part_of_that_taxon():
    dataset = dataset_of(tree_of("(((a,b),(c,d)),((e,f),g));"), [(name,) for name in "AABBAAA"])
    (placed,) = decorate(dataset, split_cost=1).ranks
    assert list(placed.rank.taxon_names.take(placed.rank.colors)) == ["A_A"] * 2 + [*"BBAAA"]
    assert score_clades(dataset, placed)["part_of"] == ["", "A", ""]
