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
SMALL_PART = ("Aa10", "Aa7", "Aa8", "Aa9")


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


def test_the_split_cost_decides_between_a_split_and_a_merge(tmp_path):
    grade = joined(joined(joined(clade("Aa", 30), clade("Az", 2)), clade("Aa", 20, 31)), *OTHERS)
    for cost, action in ((2.5, "split"), (20, "merge")):
        result = revise(tmp_path, grade, strong=True, split_cost=cost)
        assert [one.action for one in result.revisions] == [action]


def test_a_lone_stray_does_not_keep_the_name_of_a_taxon_that_is_merged(tmp_path):
    mixed = joined(*(f"(Ax{n}:0.01,Ay{n}:0.01):0.01" for n in range(12)), clade("Ax", 4, 20))
    found = brief(revise(tmp_path, joined(mixed, *OTHERS, "Ay50:0.5"), strong=True))
    assert ("merge", "Ay", "Ax", 13) in found


def test_a_tie_between_two_names_does_not_go_by_the_order_of_rows(tmp_path):
    pairs = [f"(Ay{n}:0.01,Ax{n}:0.01):0.01" for n in range(8)]
    assert brief(revise(tmp_path, joined(joined(*pairs), *OTHERS))) == [("merge", "Ay", "Ax", 8)]


def test_collapsed_branches_hold_nothing_apart(tmp_path):
    weak = f"(({clade('Aa', 4)},{OTHERS[0]})40:0.1,({clade('Aa', 3, 5)},{OTHERS[1]})60:0.1)"
    (split,) = revise(tmp_path, weak, strong=True).revisions
    assert (split.branches, split.support) == (2, 0.6)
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


CROSSED = joined(clade("Ba", 4), clade("Bb", 4), clade("Ba", 4, 5), clade("Bb", 4, 5))


def respelled(result):
    return [(one.taxon, one.proposed) for one in result.revisions if one.reason == "spelling"]


def test_like_names_are_merged_if_they_lie_together_at_a_rank_with_discord(tmp_path):
    right, wrong = clade("Amethanococcus", 4), clade("Amethanococus", 2)
    together = joined(right, wrong, *OTHERS)
    result = revise(tmp_path, joined(together, CROSSED))
    assert respelled(result) == [("Amethanococus", "Amethanococcus")]
    assert respelled(revise(tmp_path, joined(right, *OTHERS, wrong, CROSSED))) == []
    assert revise(tmp_path, together, strong=True).revisions == ()
    protected = revise(tmp_path, joined(together, CROSSED), protect=["Amethanococus1"])
    assert respelled(protected) == [("Amethanococcus", "Amethanococus")]


def test_the_spelling_that_matches_the_family_stays_even_if_it_is_rarer(tmp_path):
    newick = joined(clade("Amethanococcus", 2), clade("Amethanococus", 4), *OTHERS, CROSSED)
    rows = {
        leaf: ("Life", "Amethanococcaceae", genus)
        for leaf, (_, _, genus) in rows_of(newick).items()
        if genus.startswith("Ameth")
    }
    assert respelled(revise(tmp_path, newick, rows)) == [("Amethanococus", "Amethanococcus")]


def test_at_a_rank_with_discord_a_scattered_taxon_is_split_but_not_a_paraphyletic_one(tmp_path):
    grade = joined(joined(clade("Ca", 4), clade("Cb", 9)), clade("Ca", 4, 5))
    far = joined(clade("Aa", 6), joined(clade("Aa", 4, 7), *OTHERS))
    changed = {one.taxon for one in revise(tmp_path, joined(grade, far, CROSSED)).revisions}
    assert "Aa" in changed and "Ca" not in changed


def test_a_remote_stray_does_not_break_up_the_grade_that_it_crosses(tmp_path):
    inner = clade("Aa", 5, 7), clade("Ac", 9, 20), clade("Ac", 9, 40)
    grade = joined(*inner, clade("Ad", 30), clade("Ac", 3))
    between = [clade(f"Az{letter}", 2) for letter in "abcdefghijkl"]
    result = revise(tmp_path, joined(grade, *between, clade("Aa", 6)))
    assert brief(result) == [("split", "Aa", "Aa_A", 5)]


def test_a_long_grade_is_not_shattered_but_rid_of_what_crosses_it(tmp_path, monkeypatch):
    monkeypatch.setattr("taxcord.repair.taxa.convex._MOST_PARTS", 2)
    rungs = [clade("Aa", 9, 10 * n) if n % 2 else clade(f"Az{chr(97 + n)}", 3) for n in range(12)]
    rungs[4], rungs[8] = clade("Ab", 3), clade("Ab", 2, 4)
    result = revise(tmp_path, joined(*rungs))
    assert {one.taxon for one in result.revisions} == {"Ab"}
    assert result.ranks[-1].cut_after == 0


def test_a_few_strays_inside_a_genus_cost_no_name_by_default(tmp_path):
    small = joined(clade("Ax", 6), "(Aa50:0.1,Aa51:0.1,Aa52:0.1):0.1", clade("Ax", 6, 7))
    result = revise(tmp_path, joined(joined(small, clade("Aa", 20)), *OTHERS))
    assert brief(result) == [("split", "Aa", "Aa_A", 3)]


def test_a_root_inside_a_taxon_does_not_break_it_up(tmp_path):
    inner = joined(joined(clade("Ab", 20), clade("Aa", 4, 9), clade("Ab", 20, 21)), *OTHERS[1:])
    for number in range(3, 9):
        inner = f"({inner},Aa{number}:0.01):0.01"
    result = revise(tmp_path, f"(Aa1:0.01,Aa2:0.01,{inner})")
    assert brief(result) == [("split", "Aa", "Aa_A", 4)]


def test_many_taxa_that_are_no_clades_earn_a_hint(tmp_path):
    grades = [joined(clade(f"{n}a", 3), clade(f"{n}b", 3), clade(f"{n}a", 3, 4)) for n in "ABC"]
    assert "3 taxa are convex but no clades" in str(revise(tmp_path, joined(*grades)))
    assert "--strong" not in str(revise(tmp_path, joined(*grades[:2])))
    assert "--strong" not in str(revise(tmp_path, joined(*grades), strong=True))


def test_young_sisters_are_not_merged_for_a_conflict_elsewhere(tmp_path):
    usual = [clade(f"C{letter}", 3) for letter in "abcdefghijklmnopqrst"]
    sisters = "((Da1:0.0001,Da2:0.0001):0.0001,(Db1:0.0001,Db2:0.0001):0.0001):0.2"
    newick = joined(clade("Aa", 4), *usual, sisters, clade("Aa", 5, 5))
    assert brief(revise(tmp_path, newick, strong=True)) == [("split", "Aa", "Aa_A", 4)]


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
