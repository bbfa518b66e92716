"""Where the names go, against twins that try every node."""

import itertools
import random
from collections import defaultdict
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.api.settings import make_settings
from taxcord.coloring.spans import spans_and_tops
from taxcord.decoration import stems
from taxcord.decoration.place import place_taxa
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.read.load import load
from tests.support.build import needs_compiled
from tests.support.data import corpus_files, needs_shared
from tests.support.trees import colored_trees, trees

# Small trees allow no fit, so this stand-in moves each name as far up as it may go.
EAGER = mock.patch.object(
    stems, "_fit", lambda *_: SimpleNamespace(belongs=lambda depth, clades, *_: clades >= 0)
)


def decorate(tree, colorings, split_cost=None):
    ranks = tuple(
        Rank(f"r{n}", np.array(colors, np.int32), Texts.of(f"t{c}" for c in range(max(colors) + 1)))
        for n, colors in enumerate(colorings)
    )
    taxonomy, rows = Taxonomy(tree.leaf_names, ranks), np.arange(len(tree.leaves), dtype=np.int32)
    options = make_settings(strong=True, polytomies="hard", split_cost=split_cost)
    return place_taxa(Dataset(tree, tree, taxonomy, ranks, taxonomy, rows), options)[0].ranks


def clade(tree, node):
    return set(range(tree.leaves_before[node], tree.leaves_before[tree.end[node]]))


def most_inside(tree, colors, nodes):
    """Try each taxon on each of these nodes, or on none."""
    clades, taxa = [set(), *(clade(tree, node) for node in nodes)], set(colors) - {-1}
    options = [[one for one in clades if not one or any(colors[n] == t for n in one)] for t in taxa]
    return max(
        sum(colors[leaf] == taxon for taxon, one in zip(taxa, chosen, strict=True) for leaf in one)
        for chosen in itertools.product(*options)
        if sum(map(len, chosen)) == len(set().union(*chosen))
    )


def inside(placed):
    return int(((placed.rank.colors == placed.implied) & (placed.implied >= 0)).sum())


@given(colored_trees(most_colors=3, max_leaves=8))
def test_no_other_nodes_hold_more_leaves_under_their_own_name(case):
    tree, colors = case
    if colors.max() >= 0:
        (placed,) = decorate(tree, [colors])
        assert inside(placed) == most_inside(tree, colors.tolist(), range(len(tree)))


@given(colored_trees(most_colors=2, max_leaves=6), st.sampled_from([0.5, 1.5]))
def test_no_other_parts_cost_less(case, cost):
    tree, colors = case
    if colors.max() < 0:
        return
    best, partial = 0, [([], set())]
    for node in range(len(tree)):
        below = clade(tree, node)
        partial += [
            ([*parts, (taxon, sum(colors[leaf] == taxon for leaf in below))], used | below)
            for parts, used in partial
            if not used & below
            for taxon in {colors[leaf] for leaf in below} - {-1}
        ]
    for parts, _ in partial:
        best = max(best, sum(n for _, n in parts) - cost * (len(parts) - len(dict(parts))))
    (placed,) = decorate(tree, [colors], cost)
    assert inside(placed) - cost * (len(placed.taxa) - colors.max() - 1) == best


@st.composite
def nested_labels(draw):
    """Three ranks in which taxon c has the parent c // 2. Neighbors tend to agree."""
    tree = draw(trees(min_leaves=6, max_leaves=25, with_lengths=True))
    rng = draw(st.randoms(use_true_random=True))
    lowest, lineages = 0, [[0, 0, 0]]
    for _ in tree.leaves[1:]:
        lowest = rng.randrange(8) if rng.random() < 0.4 else lowest
        lineage = [lowest // 4, lowest // 2, lowest]
        lineages.append([taxon if rng.random() < 0.9 else -1 for taxon in lineage])
    return tree, list(zip(*lineages, strict=True))


@given(nested_labels(), st.sampled_from([None, None, 0.5, 1.5]))
def test_a_name_lies_only_under_its_own_ancestors(case, split_cost):
    tree, colorings = case
    with EAGER:
        ranks = decorate(tree, colorings, split_cost)
    marks = [
        (depth, int(placed.taxa[color]), node)
        for depth, placed in enumerate(ranks)
        for color, node in enumerate(placed.nodes.tolist())
        if node >= 0
    ]
    for (depth, taxon, node), (lower, other, below) in itertools.permutations(marks, 2):
        if node <= below < tree.end[node] and (node != below or depth <= lower):
            assert depth < lower
            if (taxon_above := other >> (lower - depth)) != taxon:
                pairs = zip(colorings[depth], colorings[lower], strict=True)
                assert (taxon_above, other) not in pairs  # else the taxonomy does not tell
    for placed in ranks:
        assert len(set(placed.rank.taxon_names)) == len(placed.nodes)
        for color, node in enumerate(placed.nodes.tolist()):
            covered = set(np.flatnonzero(placed.implied == color).tolist())
            assert covered == (clade(tree, node) if node >= 0 else set())


def lineages(newick, rows, **options):
    """The first letters of each leaf's name are its family and genus, `_` for none."""
    table = {leaf: {"family": leaf[0], "genus": leaf[:2]} for leaf in rows.split()}
    table = {k: {r: "" if n[-1] == "_" else n for r, n in v.items()} for k, v in table.items()}
    result = taxcord.decorate(newick, table, **options)
    return {leaf: "/".join(lineage) for leaf, lineage in result.lineages.items()}


DETACHED = "((((Aa1,Bb4),(Aa2,Aa3)),(Bc5,Bc6)),((Bb1,Bb2),Bb3));"
DETACHED_ROWS = "Aa1 Aa2 Aa3 Bb1 Bb2 Bb3 Bb4 Bc5 Bc6"


def test_a_clade_outside_its_parent_keeps_its_name_but_an_intruder_does_not():
    found = lineages(DETACHED, DETACHED_ROWS)
    assert [found[leaf] for leaf in ("Bb4", "Bc5", "Bb1")] == ["A/Aa", "/Bc", "B/Bb"]


def test_further_parts_get_suffixes_and_must_be_worth_their_cost():
    found = lineages(DETACHED.replace("c", "b"), DETACHED_ROWS.replace("c", "b"), split_cost=1.5)
    assert [found[leaf] for leaf in ("Bb4", "Bb5", "Bb1")] == ["A/Aa", "B_A/Bb_A", "B/Bb"]


def test_one_leaf_outside_its_parent_bears_no_name():
    found = lineages("(((Aa1,Aa2),Bc3),(Bb1,Bb2));", "Aa1 Aa2 Bb1 Bb2 Bc3")
    assert found["Bc3"] == "/"


def test_a_name_does_not_move_up_over_the_name_of_a_foreign_genus():
    newick, rows = DETACHED.replace(")", ":1)"), DETACHED_ROWS
    with EAGER:
        assert lineages(newick, rows)["Bc5"] == "/Bc"
        assert lineages(newick.replace("Bc", "Bd", 1), rows + " Bd5")["Bc6"] == "A/Aa"


def test_a_piece_that_loses_the_name_pushes_nobody_aside():
    """Ba would enclose Bb on the left, but its name goes to the right."""
    newick = "((((Ba1,Ba2,Ba3),((Bb1,Bb2),(Ba4,Ba5,Ba6))),Aa1),(Ba7,Ba8));"
    rows = newick.translate(str.maketrans("(),;", "    "))
    assert lineages(newick, rows, weights={"Aa1": 20, "Ba7": 20})["Bb1"] == "/Bb"


def test_protected_and_heavy_leaves_decide():
    newick, rows = "(((Aa1,Aa2),(Bb1,Bb2)),(Aa3,Cc1));", "Aa1 Aa2 Aa3 Bb1 Bb2 Cc1"
    assert lineages(newick, rows)["Aa3"] == "/"
    assert lineages(newick, rows, protect=["Aa3", "Bb1"])["Aa3"] == "A/Aa"
    assert lineages(newick, rows, weights={"Aa3": 2.5})["Aa3"] == "A/Aa"
    with pytest.raises(taxcord.InputError, match="protected leaves conflict"):
        lineages(newick, rows, protect=["Aa1", "Aa3", "Bb1"])


@given(colored_trees(max_leaves=12))
@settings(max_examples=40)
def test_solved_cases_are_one_leaf_beside_all_others_of_a_taxon(case):
    tree, colors = case
    if colors.max() < 0:
        return
    (placed,) = decorate(tree, [colors])
    kept = np.where(colors == placed.implied, colors, -1).astype(np.int32)
    nowhere = np.zeros(len(tree), np.bool_)
    clades, forks, sizes, answers = stems.solved_cases(
        tree, stems.RankStems(kept, placed.nodes, kept != colors, nowhere)
    )
    lowest = {frozenset(n for n in clade(tree, v) if kept[n] >= 0): v for v in range(len(tree))}
    expected = [
        (lowest[rest], fork, len(rest), kept[leaf] == kept[min(rest)])
        for below, fork in lowest.items()
        for leaf in below
        if (rest := below - {leaf}) in lowest and rest
        if rest == set(np.flatnonzero(kept == kept[min(rest)])) - {leaf}
    ]
    assert sorted(zip(clades, forks, sizes, answers, strict=True)) == sorted(expected)


def test_the_regression_finds_the_optimum():
    from scipy.optimize import minimize

    rng = np.random.default_rng(1)
    design = rng.normal(size=(200, 3))
    answers, ridge = design @ [2, -1, 0] > rng.logistic(size=200), np.array([1, 1, 5.0])

    def loss(b):
        return np.logaddexp(0, np.where(answers, -1, 1) * (design @ b)).sum() + ridge @ b**2 / 2

    fitted = stems.logistic_regression(design, answers, ridge)
    assert fitted == pytest.approx(minimize(loss, np.zeros(3)).x, abs=1e-4)


def genera_with_a_leaf_beside():
    """Genera are 1 deep. The leaf beside each pair is a member at 1, or its own genus at 3."""
    rng, clades, rows = random.Random(1), [], {}
    for n in range(80):
        height = (1 if n % 2 else 3) * rng.uniform(0.9, 1.1)
        clades.append(f"((a{n}:0.5,b{n}:0.5):{height - 0.5},x{n}:{height}):{9 - height}")
        rows |= {f"a{n}": f"G{n}", f"b{n}": f"G{n}", f"x{n}": f"G{n}" if n % 2 else f"H{n}"}
    return f"({','.join(clades)});", rows


@pytest.mark.parametrize(("label", "expected"), [("G9", ["", "G1"]), ("", ["", ""])])
def test_depth_tells_whether_a_basal_stray_belongs(label, expected):
    newick, rows = genera_with_a_leaf_beside()
    rows |= {"x0": label, "x1": label}
    result = taxcord.decorate(newick, {leaf: {"genus": name} for leaf, name in rows.items()})
    assert [result.lineages[leaf][0] for leaf in ("x0", "x1")] == expected


@needs_shared
@needs_compiled
@pytest.mark.parametrize("name", ["gtdb_r95_ar122", "gtdb_r226_ar53", "picrust2_bac_gtdb"])
def test_clean_trees_have_each_taxon_on_its_common_ancestor(name):
    dataset = load(*corpus_files(name))
    decoration, _ = place_taxa(dataset, make_settings(strong=True, polytomies="hard"))
    for placed in decoration.ranks:
        tops = spans_and_tops(dataset.tree, placed.whole.colors, len(placed.nodes))[1]
        assert np.array_equal(placed.nodes, tops)


@needs_shared
@needs_compiled
def test_wrong_and_missing_labels_mislead_few_taxa():
    from benchmarks.decoration import exact_share, spoil

    files = corpus_files("gtdb_r95_ar122")
    dataset = load(*files)
    given, ranks = spoil(dataset, "rank", 7), [rank.name for rank in dataset.taxonomy.ranks]
    table = {leaf: dict(zip(ranks, lineage, strict=True)) for leaf, lineage in given.items()}
    clades = defaultdict(set)
    for leaf, lineage in taxcord.decorate(files[0], table).lineages.items():
        for taxon in zip(ranks, lineage, strict=True):
            clades[taxon].add(leaf)
    assert exact_share(dataset, given, clades) > 0.98
