"""Each fault gets the repair that a curator would choose."""

import pytest

import taxcord
from benchmarks.revise import read_lineages, write_lineages
from benchmarks.revision_plantings import KINDS, judge, plant
from tests.revision.cases import brief, clade, joined, revise, rows_of
from tests.support.build import needs_compiled
from tests.support.data import corpus_files, needs_shared

OTHERS = [clade(genus, 4) for genus in ("Ab", "Ac", "Ad")]
TWO_PLACES = joined(joined(clade("Aa", 6), OTHERS[0]), joined(clade("Aa", 4, 7), *OTHERS[1:]))
SMALL_PART = tuple(f"Aa{number}" for number in range(7, 11))


def test_a_taxon_in_two_places_is_convex_but_no_clade(tmp_path):
    assert brief(revise(tmp_path, TWO_PLACES)) == []
    result = revise(tmp_path, TWO_PLACES, strong=True)
    assert brief(result) == [("split", "Aa", "Aa_A", 4)]
    (split,) = result.revisions
    assert (split.members, split.saves, split.branches) == (SMALL_PART, 4, 3)
    assert (split.reason, split.neighbor) == ("beside", "Ac")
    assert (result.ranks[-1].cut_before, result.ranks[-1].cut_after) == (4, 0)


def test_a_new_name_is_not_one_of_a_row_off_the_tree(tmp_path):
    result = revise(tmp_path, TWO_PLACES, {"off": ("Life", "Zaceae", "Aa_A")}, strong=True)
    assert brief(result) == [("split", "Aa", "Aa_B", 4)]


@pytest.mark.parametrize(
    "options",
    [
        {"types": ["Aa8"]},
        {"types": {"Aa": "Aa8"}},
        {"protect": ["Aa8"]},
        {"weights": {"Aa8": 10}},
    ],
)
def test_the_type_or_else_the_heaviest_part_keeps_the_name(tmp_path, options):
    assert brief(revise(tmp_path, TWO_PLACES, strong=True, **options)) == [
        ("split", "Aa", "Aa_A", 6)
    ]


def test_a_dear_split_is_not_made(tmp_path):
    result = revise(tmp_path, TWO_PLACES, strong=True, split_cost=1000)
    assert "split" not in {one.action for one in result.revisions}


def test_collapsed_branches_hold_nothing_apart(tmp_path):
    weak = f"(({clade('Aa', 4)},{OTHERS[0]})40:0.1,({clade('Aa', 3, 5)},{OTHERS[1]})60:0.1)"
    (split,) = revise(tmp_path, weak, strong=True).revisions
    assert (split.branches, split.support, split.confidence) == (2, 0.6, 0.45)
    assert brief(revise(tmp_path, weak, strong=True, min_support=70)) == []


@pytest.mark.parametrize("pairs", [3, 8])
@pytest.mark.parametrize("strong", [False, True])
def test_mixed_taxa_are_merged(tmp_path, pairs, strong):
    mixed = joined(*(f"(Ax{n}:0.01,Ay{n}:0.01):0.01" for n in range(pairs)))
    result = revise(tmp_path, joined(mixed, *OTHERS), strong=strong)
    assert brief(result) == [("merge", "Ay", "Ax", pairs)]
    assert result.revisions[0].saves == result.ranks[-1].cut_before
    kept = revise(tmp_path, joined(mixed, *OTHERS), strong=strong, protect=["Ay0"])
    assert brief(kept) == [("merge", "Ax", "Ay", pairs)]


def test_old_labels_among_a_small_genus_do_not_dissolve_it(tmp_path):
    mixed = joined(*(f"(Ax{n}:0.01,Aa{50 + n}:0.01):0.01" for n in range(6)))
    result = revise(tmp_path, joined(mixed, clade("Aa", 40), *OTHERS))
    assert result.ranks[-1].cut_after == 0
    assert not any(one.action == "merge" and one.whole_taxon for one in result.revisions)


def test_like_names_are_merged_only_if_they_lie_together(tmp_path):
    right, wrong = clade("Amethanococcus", 4), clade("Amethanococus", 2)
    result = revise(tmp_path, joined(right, wrong, *OTHERS))
    assert brief(result) == [("merge", "Amethanococus", "Amethanococcus", 2)]
    assert brief(revise(tmp_path, joined(right, *OTHERS, wrong))) == []


def test_like_names_with_a_taxon_between_them_are_merged_only_in_a_conflict(tmp_path):
    right, wrong = clade("Amethanococcus", 6), clade("Amethanococus", 3)
    assert brief(revise(tmp_path, joined(joined(right, "Az1:0.1", wrong), *OTHERS))) == []
    crossed = joined(right, "Az1:0.1", "Amethanococcus7:0.1", "Az2:0.1", wrong)
    result = revise(tmp_path, joined(crossed, *OTHERS))
    assert ("merge", "Amethanococus", "Amethanococcus", 3) in brief(result)


def test_the_spelling_that_matches_the_family_stays_even_if_it_is_rarer(tmp_path):
    newick = joined(clade("Amethanococcus", 2), clade("Amethanococus", 4), *OTHERS)
    rows = {
        leaf: ("Life", "Amethanococcaceae", genus)
        for leaf, (_, _, genus) in rows_of(newick).items()
        if genus.startswith("Ameth")
    }
    result = revise(tmp_path, newick, rows)
    assert brief(result) == [("merge", "Amethanococus", "Amethanococcus", 4)]


@pytest.mark.parametrize("size", [1, 3, 30])
@pytest.mark.parametrize("strong", [False, True])
def test_a_genus_in_another_family_moves_and_keeps_its_name(tmp_path, size, strong):
    host = joined(clade("Ba", 3), clade("Az", size), clade("Bb", 3), clade("Bc", 3))
    result = revise(tmp_path, joined(joined(*OTHERS), host, clade("Ca", 3)), strong=strong)
    assert brief(result) == [("move", "Az", "Baceae", size)]
    assert result.revisions[0].proposed_lineage == ("Life", "Baceae", "Az")


def test_a_part_stays_in_its_family_when_the_name_moves_away(tmp_path):
    host = joined(clade("Ba", 3), clade("Aa", 9), clade("Bb", 3), clade("Bc", 3))
    result = revise(tmp_path, joined(joined(clade("Aa", 4, 10), *OTHERS), host), strong=True)
    result.write_corrected(tmp_path / "new.tsv")
    lineages = read_lineages(tmp_path / "new.tsv")[1]
    assert (lineages["Aa1"][1:], lineages["Aa10"][1:]) == (("Baceae", "Aa"), ("Aaceae", "Aa_A"))


def test_a_stray_is_relabeled_unless_it_is_protected(tmp_path):
    tree = joined(joined(*OTHERS), joined(clade("Ba", 8), clade("Bb", 4)))
    stray = {"Ba2": ("Life", "Aaceae", "Ab")}
    result = revise(tmp_path, tree, stray)
    assert brief(result) == [("relabel", "Aaceae", "Baceae", 1)]
    assert result.revisions[0].proposed_lineage == ("Life", "Baceae", "Ba")
    protected = revise(tmp_path, tree, stray, protect=["Ba2"])
    assert not any("Ba2" in one.members for one in protected.revisions)


def test_one_name_under_two_parents_is_parted_if_names_must_be_clades(tmp_path):
    tree = joined(joined(*OTHERS), joined(clade("Ba", 3), clade("Bb", 4)))
    twice = {f"Ba{number}": ("Life", "Baceae", "Ab") for number in (1, 2, 3)}
    assert brief(revise(tmp_path, tree, twice)) == []
    assert brief(revise(tmp_path, tree, twice, strong=True)) == [("split", "Ab", "Ab_A", 3)]


@needs_compiled
@needs_shared
def test_faults_planted_in_a_real_taxonomy_are_put_right(tmp_path):
    tree, table = corpus_files("picrust2_bac_gtdb")
    assert taxcord.revise(tree, table, strong=True).revisions == ()
    ranks, truth = read_lineages(table)
    given, faults = plant(truth, ranks.index("genus"), 20, 8, nearby=False, seed=101)
    write_lineages(tmp_path / "given.tsv", ranks, given)
    taxcord.revise(tree, tmp_path / "given.tsv", strong=True).write_corrected(tmp_path / "new.tsv")
    right, changed = judge(truth, read_lineages(tmp_path / "new.tsv")[1], faults, 5)
    assert min(right[kind] for kind in KINDS) >= 18
    assert changed <= 20
