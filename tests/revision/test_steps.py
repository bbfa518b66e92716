"""The steps of `revise`, each on a small case that is worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from taxcord.coloring.reading import Reading
from taxcord.cut.answers import Settings
from taxcord.repair.change import Change, Evidence, Proposal
from taxcord.repair.groups import number_pairs
from taxcord.repair.records.propose import Verdicts
from taxcord.repair.species import Species
from taxcord.repair.taxa import convex
from taxcord.repair.taxa.clades import Clumps, Contents
from taxcord.repair.taxa.differences import find_differences
from taxcord.repair.taxa.division import divide
from taxcord.repair.taxa.draft import Draft, Types, mapped
from taxcord.repair.taxa.evidence import examine
from taxcord.repair.taxa.naming import label, name_groups
from taxcord.repair.taxa.propose import propose_revisions
from taxcord.repair.taxa.rows import write_rows
from taxcord.repair.taxa.spelling import respell
from taxcord.repair.taxa.strays import Strays
from tests.relabeling.cases import (
    ancestor_of,
    dataset_of,
    flags,
    leaves_of,
    random_dataset,
    seeds,
    tree_of,
)
from tests.revision.test_evidence import revised_draft

RANKS = ("family", "genus", "species")


def ladder(count):
    return tree_of("(" * (count - 1) + "t0" + "".join(f",t{n})" for n in range(1, count)) + ";")


def draft_of(words, types=None, *, strong=True, ranks=RANKS, **fields):
    """Each word is a leaf of a ladder, with a letter for each rank or `-` for none."""
    lineages = [tuple(name.strip("-") for name in word) for word in words.split()]
    dataset = dataset_of(ladder(len(lineages)), lineages, ranks, **fields)
    return Draft(dataset, types, dataset.tree, strong=strong)


def words_of(draft):
    """A part has the letter of its taxon and a `'`."""

    def name(depth, color):
        origin, names = draft.origins[depth][color], draft.dataset.taxonomy.ranks[depth].taxon_names
        return "-" if color < 0 else names[origin] + "'" * int(origin != color)

    return " ".join("".join(map(name, range(9), own)) for own in draft.colors.T)


def colors_of(draft, word):
    """Those of the first taxon with each letter."""
    ranks = zip(draft.dataset.taxonomy.ranks, word, strict=True)
    return tuple("".join(rank.taxon_names).find(letter) for rank, letter in ranks)


def test_pairs_are_numbered_in_sorted_order_though_one_has_no_color():
    numbers, firsts = number_pairs(np.array([1, 0, 0, 1, -1]), np.array([-1, 2, 2, 0, 2]))
    assert (numbers.tolist(), firsts.tolist()) == ([2, 1, 1, 3, 0], [4, 1, 0, 3])


@pytest.mark.parametrize(
    ("ranks", "depths"),
    [
        ("genus group species", (2, 0)),
        ("a b species", (2, 1)),
        ("a b c", (3, 2)),
        ("species", (0, 0)),
    ],
)
def test_without_a_genus_the_rank_above_the_species_is_taken_for_it(ranks, depths):
    names = ranks.split()
    draft = draft_of(" ".join(["ABC"[: len(names)]] * 3 + ["-" * len(names)]), ranks=names)
    species = Species.of(draft.dataset.taxonomy)
    assert (species.depth, species.genus_depth) == depths
    assert species.well_sampled.tolist() == ["species" in names] * 3 + [False]


@seeds(12)
def test_clumps_are_the_largest_clades_of_one_color_and_their_forks(seed):
    dataset = random_dataset(seed, 16, ("genus",), widest=3, gaps=0.3)
    tree, colors = dataset.tree, dataset.taxonomy.ranks[0].colors
    clades = {frozenset(n for n in leaves_of(tree, v) if colors[n] >= 0) for v in range(len(tree))}
    pure = {one for one in clades if len({colors[leaf] for leaf in one}) <= 1}
    expected = clades - {one for one in pure if any(one < other for other in pure)}
    clumps = Clumps.of(tree, colors)
    contents = Contents(clumps.tree, colors[clumps.samples], np.ones(len(clumps.samples)))
    assert len(clumps.tree) == len(expected)
    for node, source in enumerate(clumps.nodes):
        tips = list(leaves_of(clumps.tree, node))
        held = frozenset(np.flatnonzero(np.isin(clumps.tips, tips)))
        assert held in expected and source == ancestor_of(tree, held)
        assert contents.main[node] == np.bincount(colors[clumps.samples[tips]]).argmax()


def test_each_species_has_one_vote_for_its_genus_and_each_genus_one_above():
    words = "FAx FAx FAy FB- FB- F--"
    votes = np.array([draft_of(words).votes(depth) for depth in range(3)])
    assert votes * 4 == pytest.approx(np.array([[1, 1, 2, 2, 2, 4], [2, 2, 4, 4, 4, 4], [4] * 6]))
    weighted = draft_of(words, weights=np.array([7.0, 1, 1, 1, 1, 1]))
    assert weighted.votes(1) * 4 == pytest.approx([7, 1, 2, 2, 2, 2])


def test_protection_goes_before_a_named_type_and_that_before_a_listed_one():
    types = Types(np.array([flags(6, [4]), flags(6, [1, 2]), flags(6, [])]), flags(6, [1, 3]))
    draft = draft_of("FAx " * 6, types, protected=flags(6, [0]))
    assert np.argsort(-draft.claims(1), kind="stable").tolist() == [0, 1, 2, 3, 4, 5]
    assert len(set(draft.claims(1))) == 5
    assert draft.vouched_for().tolist() == [True] * 4 + [False] * 2


def test_the_parent_is_the_lowest_taxon_above_and_can_be_looked_up():
    draft = draft_of("FAx GBy G-z ---")
    parents = draft.parents(2, np.arange(4))
    assert [divmod(one, 1 << 32) for one in parents[:3]] == [(1, 0), (1, 1), (0, 1)]
    assert mapped(parents, [np.array([5, 6]), np.array([7, 8])]).tolist() == [
        (1 << 32) + 7,
        (1 << 32) + 8,
        6,
        -1,
    ]
    assert parents[2:].tolist() == [1, -1]


def test_a_leaf_without_a_family_keeps_its_genus_unless_it_has_none_or_a_row_of_its_own():
    draft = draft_of("FAx F-y FBz FBz")
    draft.relabeled[2] = True
    draft.unname(0, np.arange(3))
    assert (words_of(draft), draft.relabeled.tolist()) == ("-Ax --- --- FBz", [0, 1, 1, 0])


def test_what_no_row_could_say_is_undone():
    """Leaf 0 is back in a part of its genus. Leaves 2, 4 and 6 were put in taxa that have no leaf
    of their own left: a part, a genus under another family, and a genus where it was."""
    draft = draft_of("FA FA FA GB FA GC FA GD GE")
    (part, lone) = draft.add_parts(1, np.array([0, 1], np.int32))
    draft.colors[1, :8] = part, part, lone, 1, 2, 4, 3, 4
    draft.colors[0, [2, 6]] = 1
    draft.relabeled[[0, 2, 4, 6]] = draft.changed[:] = True
    draft.tidy()
    assert words_of(draft) == "FA' FA' G- GB F- GE GD GE GE"
    assert np.flatnonzero(draft.relabeled).tolist() == [2, 4, 6]


def test_a_taxon_that_is_gone_is_merged_into_the_one_that_has_most_of_its_weight():
    draft = draft_of("A B B B B C D D", weights=np.array([1, 3, 1, 1, 9, 1, 1, 1.0]))
    draft.colors[0], draft.relabeled[4] = [2, 3, 2, 2, 2, 2, 3, 2], True
    assert draft.merges(0).tolist() == [2, 3, 2, 3]
    draft.colors[0, [0, 5]] = 0, 0
    draft.colors[0, [2, 3, 4, 7]] = 3
    assert draft.merges(0).tolist() == [0, 3, 0, 3]


def named(draft, depth, groups, split_cost=2.5):
    labels = label(draft, depth)
    groups = np.array([-1 if group == "-" else int(group) for group in groups], np.int32)
    name_groups(draft, depth, labels, groups, split_cost)
    return words_of(draft)


@pytest.mark.parametrize(
    ("words", "groups", "options", "expected"),
    [
        ("A A A B B", "00111", {}, "A A B B B"),
        ("A A A B B", "01122", {}, "A' A A B B"),
        ("A A A B B", "01122", {"split_cost": 3}, "- A A B B"),
        ("A A A B B", "01122", {"type": 0}, "A A' A' B B"),
        ("A A A B B B", "001111", {"type": 2}, "A' A' B B B B"),
        ("A A A A B", "00011", {"protected": 3}, "A' A' A' A B"),
        ("A A A A B B B", "0011111", {}, "A A B B B B B"),
        ("A A A A A B", "000111", {}, "A A A B B B"),
        ("A A A B B B B", "0111111", {}, "A B B B B B B"),
        ("A A A A B B B B", "01111111", {}, "A' B B B B B B B"),
        ("A A B B B", "00000", {"protected": 0}, "A A A A A"),
        ("A A A B B", "00011", {"relabeled": [0, 1]}, "A A A B B"),
        ("A A A B B", "00122", {"relabeled": [0, 1]}, "- - A B B"),
        ("A A A B B", "00000", {"relabeled": [0, 1]}, "B B B B B"),
        ("A A B B B", "01111", {"relabeled": [1]}, "A - B B B"),
    ],
)
def test_which_group_keeps_a_name(words, groups, options, expected):
    count = len(groups)
    types = Types(np.zeros((1, count), np.bool_), flags(count, [options.get("type", -1)]))
    protected = flags(count, [options.get("protected", -1)])
    draft = draft_of(words, types, ranks=("genus",), protected=protected)
    draft.relabeled[options.get("relabeled", [])] = True
    assert named(draft, 0, groups, options.get("split_cost", 2.5)) == expected
    pairs = zip(words.split(), expected.split(), strict=True)
    assert draft.changed.tolist() == [old != new for old, new in pairs]


def test_what_joins_a_genus_gets_its_fullest_parents_and_a_tie_goes_to_what_has_stayed():
    draft = draft_of("OFA OFA OFA OGB", ranks=("order", "family", "genus"))
    draft.colors[1, 0] = -1
    assert named(draft, 2, "0000") == "OFA OFA OFA OFA"
    draft = draft_of("FA FA FA FA GB")
    draft.colors[0, :2], draft.changed[:2] = 1, True
    assert named(draft, 1, "00112") == "GA' GA' FA FA GB"


def test_namesakes_under_one_parent_are_one_taxon_and_one_taxon_under_two_is_two_pieces():
    draft = draft_of("FA FA GA GB GB GC", strong=False)
    draft.colors[0, [0, 3]], draft.changed[[0, 3]] = (1, 0), True
    labels = label(draft, 1)
    assert labels.taxa.tolist() == [1, 0, 1, 2, 2, 3]
    assert (len(set(labels.pieces)), labels.pieces[0]) == (5, labels.pieces[2])


@pytest.mark.parametrize(("second", "taxa"), [("kingdom", [0, 0, 2, 3]), ("phylum", [0, 0, 0, 3])])
def test_if_taxa_must_be_clades_a_name_is_one_taxon_in_each_kingdom(second, taxa):
    draft = draft_of("DKFA DKGA DLHA EMIA", ranks=("top", second, "family", "genus"))
    assert label(draft, 3).taxa.tolist() == taxa


def seen_from_cores(newick, heavy=()):
    tree = tree_of(newick)
    taxa = np.array([ord(name[0]) - ord("a") for name in tree.leaf_names], np.int32)
    votes = np.where(np.isin(list(tree.leaf_names), heavy), 9.0, 1)
    found = convex._seen_from_cores(tree, taxa, votes, Reading())
    return tuple(" ".join(n for n in tree.leaf_names.take(some) if n[0] == "a") for some in found)


@pytest.mark.parametrize(
    ("newick", "heavy", "inside", "near"),
    [
        ("((a1,b),a2);", ["a1", "a2"], "a1 a2", "a1 a2"),
        ("((a1,b),a2);", [], "a1", "a1 a2"),
        ("(((a1,b),c),a2);", ["a1", "b"], "a1", "a1"),
        ("(a2,((c,a1),b));", ["a1", "b"], "a1", "a1"),
        ("((a1,b1),(a2,b2));", ["a1", "b1"], "a1", "a1"),
        ("(((a1,b),a2),(a3,c));", ["a1", "a2", "c"], "a1 a2", "a1 a2 a3"),
    ],
)
def test_a_taxon_keeps_its_core_and_what_reaches_that_past_one_clade(newick, heavy, inside, near):
    assert seen_from_cores(newick, heavy) == (inside, near)


def test_a_tip_away_from_home_joins_the_taxon_that_is_at_home_in_its_clade():
    taxa, clades = (
        np.array([0, 1, 2, 0, 1, 0, 1], np.int32),
        np.array([0, 0, 0, 1, 1, 2, 3], np.int32),
    )
    votes = np.array([5, 4, 1, 2, 2, 3, 6.0])
    assert convex._hosts(taxa, clades, votes).tolist() == [0, 0, 2, 3, 4, 5, 6]


def call(draft, leaf, word, reason="displaced", depth=None, confidence=0.9, **evidence):
    own, new = draft.dataset.taxonomy.lineage(leaf), tuple(name.strip("-") for name in word)
    if depth is None:
        depth = next(n for n, name in enumerate(own) if name != new[n])
    change = Change("relabel", depth, own, new, (f"t{leaf}",), colors=colors_of(draft, word))
    evidence = Evidence(reason=reason, **{"taxon_size": 9} | evidence)
    return Proposal(change, np.array([leaf]), evidence, confidence)


def strays_of(draft, calls):
    confidence = np.zeros(len(draft.weights))
    confidence[list(calls)] = [one.confidence for one in calls.values()]
    return Strays(draft, Verdicts(calls, confidence))


SETTLED = "FAv FAw FBx FBx FBx GCy GDz"


@pytest.mark.parametrize(
    ("leaf", "word", "evidence", "outcome"),
    [
        (0, "GCy", {}, "GCy relabeled"),
        (6, "--v", {}, "FAv relabeled"),
        (0, "G--", {}, "FAv"),
        (0, "G--", {"reason": "misidentified"}, "G-- relabeled"),
        (2, "G--", {}, "G-- relabeled"),
        (0, "GCy", {"group_size": 2}, "GCy relabeled"),
        (0, "GCy", {"group_size": 3}, "FAv"),
        (0, "GCy", {"group_size": 3, "reason": "misidentified"}, "GCy relabeled"),
        (2, "GCy", {"group_size": 3}, "GCy relabeled"),
        (2, "FAv", {"group_size": 3}, "FBx"),
        (1, "GCy", {"group_size": 2}, "FAw"),
        (1, "GCy", {}, "GCy relabeled"),
        (0, "FAw", {}, "FAv"),
        (6, "FDz", {"reason": "misfiled"}, "FDz changed"),
        (0, "GAv", {"reason": "misfiled"}, "GAv changed"),
        (6, "FAz", {"reason": "misfiled"}, "GDz"),
        (6, "GCz", {"reason": "misfiled"}, "GDz"),
    ],
)
def test_which_calls_of_relabel_are_taken(leaf, word, evidence, outcome):
    """Only families and genera have discord. Leaf 1 weighs 3, and the split cost is 2."""
    draft = draft_of(SETTLED, weights=np.array([1, 3, 1, 1, 1, 1, 1.0]))
    draft.discordant = [0, 1]
    strays_of(draft, {leaf: call(draft, leaf, word, **evidence)}).correct(2)
    marks = ["relabeled"] * int(draft.relabeled[leaf]) + ["changed"] * int(draft.changed[leaf])
    assert " ".join([words_of(draft).split()[leaf], *marks]) == outcome


@pytest.mark.parametrize(("sizes", "taken"), [((9, 7), 3), ((9, 6), 0), ((6, 0), 0), ((7, 0), 3)])
def test_genera_that_trade_half_the_leaves_of_the_smaller_are_left_to_the_model(sizes, taken):
    draft = draft_of("FB FB FA FA FB FA FC")
    draft.discordant, given = [1], dict(zip(("taxon_size", "proposed_size"), sizes, strict=True))
    calls = {n: call(draft, n, word, **given) for n, word in ((0, "FA"), (1, "FA"), (5, "FB"))}
    strays_of(draft, calls).correct(2)
    assert draft.relabeled.sum() == taken


@pytest.mark.parametrize(("leaves", "taken"), [([1, 3], [1, 3, 6]), ([1], [6])])
def test_a_call_is_not_taken_if_both_genera_would_still_cross(leaves, taken):
    draft = draft_of("FA FB FA FB FA FB FC GD")
    draft.discordant, calls = [1], {leaf: call(draft, leaf, "FA") for leaf in leaves}
    strays_of(draft, calls | {6: call(draft, 6, "FB")}).correct(2)
    assert np.flatnonzero(draft.relabeled).tolist() == taken


@pytest.mark.parametrize(
    ("parents", "protected", "colors"),
    [
        ("FFF", [], [0, 0, 0]),
        ("FFF", [1], [1, 1, 1]),
        ("FFF", [0, 1], [0, 1, 1]),
        ("FGG", [], [0, 1, 1]),
    ],
)
def test_the_spelling_that_shares_its_stem_with_the_rank_below_stays(parents, protected, colors):
    families = "Bacteroidaceae", "Bacteriodaceae", "Bacteriodaceae"
    lineages = [(*names, "Bacteroides") for names in zip(parents, families, strict=True)]
    dataset = dataset_of(tree_of("(a,(b,c));"), lineages, protected=flags(3, protected))
    draft = Draft(dataset, None, dataset.tree, strong=False)
    respell(draft, 1)
    assert draft.colors[1].tolist() == colors
    assert (draft.changed == (draft.colors[1] != draft.given[1])).all()


@seeds(8)
def test_rows_show_their_findings_and_come_by_saving_and_size(seed):
    draft = revised_draft(seed)
    draft.relabeled[:] = False
    rows, found = write_rows(draft, Strays(draft)), examine(draft, find_differences(draft))
    keys = [(one.evidence.saves, len(one.leaves), one.confidence) for one in rows]
    assert keys == sorted(keys, reverse=True)

    def is_about(change, one):
        is_to_goal = one.action == "move" or change.colors[-1] == one.goal[1]
        return is_to_goal and (change.action, change.depth, change.taxon) == (
            one.action,
            *one.subject,
        )

    for one, finding in found.items():
        (row,) = (row for row in rows if is_about(row.change, one))
        shown, size = row.evidence, np.sum(draft.given[one.subject[0]] == one.subject[1])
        for name in ("saves", "tied", "branches", "support", "features", "reason"):
            assert getattr(shown, name) == getattr(finding, name)
        assert (shown.taxon_size, shown.observed) == (size, len(one.leaves))
        assert shown.apart_from == row.change.current[one.parts_at]
        assert bool(shown.neighbor) == bool(finding.neighbor)
        assert bool(row.change.members) != one.whole
        assert row.confidence == round(finding.confidence(is_merge=one.is_merge), 4)


def test_the_heavier_part_gets_the_first_suffix():
    draft = draft_of("A A A A A A A", ranks=("genus",))
    named(draft, 0, "0112222")
    rows = write_rows(draft, Strays(draft))
    assert [(row.change.name, len(row.leaves)) for row in rows] == [("A_A", 2), ("A_B", 1)]


@pytest.mark.parametrize(("status", "saves"), [("forced", 3), ("kept", 0)])
def test_a_row_of_a_record_has_the_evidence_and_the_confidence_of_relabel(status, saves):
    draft = draft_of(SETTLED, weights=np.array([1, 3, 1, 1, 1, 1, 1.0]))
    draft.discordant, given = [0], call(draft, 1, "GC-", confidence=0.8, status=status)
    (strays := strays_of(draft, {1: given})).correct(2)
    (row,) = write_rows(draft, strays)
    assert (row.change.proposed, row.change.depth, row.confidence) == (("G", "C", ""), 0, 0.8)
    assert (row.evidence, row.leaves.tolist()) == (replace(given.evidence, saves=saves), [1])


def test_a_misfiled_genus_moves_with_the_mean_confidence_of_its_leaves():
    draft = draft_of(SETTLED)
    calls = {
        n: call(draft, n, word, "misfiled", 0, n / 4 + 0.5) for n, word in enumerate(["GAv", "GAw"])
    }
    draft.discordant = [0]
    (strays := strays_of(draft, calls)).correct(2)
    (row,) = write_rows(draft, strays)
    assert (row.change.action, row.change.proposed, row.change.members) == ("move", ("G", "A"), ())
    assert (row.confidence, row.evidence.apart_from) == (0.625, "F")


@pytest.mark.parametrize(
    ("depth", "proposed"), [(0, ("", "", "")), (1, ("F", "", "")), (2, ("F", "B", ""))]
)
def test_a_leaf_that_is_still_cut_loses_its_label_from_that_rank(depth, proposed):
    draft = draft_of(SETTLED)
    draft.colors[depth:, 2], draft.relabeled[2] = -1, True
    (row,) = write_rows(draft, Strays(draft))
    assert (row.change.depth, row.change.proposed, row.confidence) == (depth, proposed, 0)
    assert (row.evidence.reason, row.evidence.taxon_size) == ("displaced", [5, 3, 3][depth])
    assert row.evidence.apart_from == "FBx"[depth]


def test_a_new_spelling_saves_nothing_and_a_genus_that_joins_its_namesake_moves():
    draft = draft_of("FA FB GC FC")
    draft.colors[:, [1, 2]], draft.changed[[1, 2]] = draft.colors[:, [0, 3]], True
    draft.respelled = {(1, 1)}
    rows = {row.change.current: row for row in write_rows(draft, Strays(draft))}
    slip, move = rows["F", "B"], rows["G", "C"]
    assert (slip.evidence.reason, slip.evidence.saves, slip.confidence) == ("spelling", 0, 0.5)
    assert (slip.evidence.neighbor, slip.evidence.tied) == ("A", False)
    assert (move.change.action, move.evidence.reason, move.evidence.neighbor) == (
        "move",
        "homonym",
        "",
    )


def test_a_split_lists_the_whole_of_each_lower_taxon_whose_name_goes_with_it():
    draft = draft_of("FAx FAx FAx FAy FAy FAy FAy")
    draft.colors[1, :2], draft.changed[:3] = draft.add_parts(1, np.zeros(1, np.int32)), True
    draft.colors[2, 2] = draft.add_parts(2, np.zeros(1, np.int32))[0]
    rows = {row.change.depth: row for row in write_rows(draft, Strays(draft))}
    assert (rows[1].change.members, rows[1].evidence.observed) == (("t0", "t1", "t2"), 2)
    assert rows[2].change.members == ("t2",)


def test_protected_leaves_that_conflict_only_leave_discord():
    dataset = draft_of("A B A B", ranks=("genus",), protected=flags(4, range(4))).dataset
    plan = propose_revisions(dataset, Settings())
    assert (plan.proposals, plan.left.ranks[0].subcoloring.cut.sum()) == ((), 1)
    assert not plan.limit_reached


def test_a_leaf_too_light_for_a_genus_of_its_own_loses_its_species_too():
    assert named(draft_of("FAx FAx FAy FBz"), 1, "0012", split_cost=3) == "FAx FAx F-- FBz"


def test_a_rank_that_was_not_chosen_is_not_divided():
    draft = draft_of("A B A B A B", ranks=("genus",))
    draft.chosen = []
    assert divide(draft, 0, label(draft, 0), Reading(strong=True), 1).tolist() == [0, 1] * 3


def test_a_genus_may_move_to_the_first_taxon_of_the_top_rank_or_to_none():
    draft = draft_of("OFA PGB PGC PGD", ranks=("order", "family", "genus"))
    draft.colors[:2, 1], draft.colors[:2, 2], draft.changed[1:3] = (0, -1), -1, True
    moves = [(one.subject, one.goal, one.parts_at) for one in find_differences(draft)]
    assert moves == [((2, 1), (0, 0), 1), ((2, 2), None, 1)]


def test_a_label_names_a_taxon_as_it_was_before_a_merge():
    draft = draft_of("FAx FBy FBy FCz FCz FCz")
    draft.discordant = [1]
    (strays := strays_of(draft, {0: call(draft, 0, "FB-")})).correct(2)
    draft.colors[1, :3], draft.changed[:3] = 2, True
    rows = {row.change.action: row.change.proposed for row in write_rows(draft, strays)}
    assert rows == {"relabel": ("F", "B", ""), "merge": ("F", "C")}


def test_a_row_refers_to_the_part_that_a_split_of_a_higher_rank_makes():
    draft = draft_of("FA FA FA FB FB")
    draft.colors[:2, 0] = [draft.add_parts(depth, np.zeros(1, np.int32))[0] for depth in (0, 1)]
    draft.changed[0] = True
    family, genus = sorted(
        (row.change for row in write_rows(draft, Strays(draft))), key=lambda one: one.depth
    )
    assert (genus.proposed, [part.split for part in genus.parts]) == (("F_A", "A_A"), [family.id])
