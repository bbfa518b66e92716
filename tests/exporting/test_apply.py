"""Changes to a taxonomy, against a twin that follows one row at a time."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.read.load import load
from taxcord.repair.apply import apply_changes
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Part
from taxcord.review.tables import member_cells

# Taxon `x01` is the second child of `x0`, so that a name gives its lineage.
CODES = [f"{a}{b}{c}" for a in "01" for b in "012" for c in "01"]


def lineage_of(code):
    return tuple(f"x{code[:size]}" for size in range(1, len(code) + 1))


@pytest.fixture(scope="module")
def catalog():
    leaves = ",".join(f"{code}_{copy}" for code in CODES for copy in "ab")
    rows = {f"{code}_{copy}": lineage_of(code) for code in CODES for copy in ("a", "b", "off")}
    return Catalog(load(f"({leaves});", rows, rank_names="family,genus,species"))


def change(catalog, action, code, lineage, *names, loose=False):
    depth = len(code) - 1
    (taxon,) = catalog.taxa[depth].by_name[f"x{code}"]
    given = {"taxon": taxon, "loose": loose, "source": f"{action} {code}"}
    return Change(action, depth, lineage_of(code), lineage, names, **given)


def lineages(catalog, *changes):
    curated = apply_changes(catalog, changes)
    assert not curated.contradictions
    taxonomy = curated.taxonomy
    found = {name: taxonomy.lineage(row) for row, name in enumerate(taxonomy.row_names)}
    assert curated.changed.tolist() == [own != lineage_of(name[:3]) for name, own in found.items()]
    return found


def follow(lineage, merges, moves):
    for depth in (2, 1, 0):
        while lineage[depth] in merges:
            lineage = (*merges[lineage[depth]], *lineage[depth + 1 :])
        if lineage[depth] in moves:
            lineage = (*moves[lineage[depth]], *lineage[depth:])
    return lineage


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6))
def test_any_subset_in_any_order_gives_what_the_twin_gives(catalog, seed):
    chance = random.Random(seed)
    merges, moves, relabels, changes = {}, {}, {}, []
    for size in (1, 2, 3):
        codes = sorted({code[:size] for code in CODES})
        chance.shuffle(codes)
        for place, code in enumerate(codes):
            if place and chance.random() < 0.25:
                merges[f"x{code}"] = lineage_of(chance.choice(codes[:place]))
                changes.append(change(catalog, "merge", code, merges[f"x{code}"]))
            elif size > 1 and chance.random() < 0.3:
                moves[f"x{code}"] = lineage_of(chance.choice(CODES)[: size - 1])
                changes.append(change(catalog, "move", code, (*moves[f"x{code}"], f"x{code}")))
    for code in chance.sample(CODES, 3):
        relabels[f"{code}_a"] = lineage_of(chance.choice(CODES))
        changes.append(change(catalog, "relabel", code, relabels[f"{code}_a"], f"{code}_a"))
    chance.shuffle(changes)
    found = lineages(catalog, *changes)
    assert len(found) == 3 * len(CODES)
    for name, lineage in found.items():
        assert lineage == follow(relabels.get(name, lineage_of(name[:3])), merges, moves)


@settings(max_examples=40)
@given(members=st.sets(st.sampled_from([f"{c}_{x}" for c in CODES[:6] for x in "ab"]), min_size=1))
def test_a_lower_taxon_goes_with_a_split_if_all_its_leaves_do(catalog, members):
    def goes(code):
        return {f"{c}_{copy}" for c in CODES for copy in "ab" if c.startswith(code)} <= members

    found = lineages(catalog, change(catalog, "split", "0", ("new",), *sorted(members)))
    for name, lineage in found.items():
        lower = tuple(f"x{code}" * goes(code) for code in (name[:2], name[:3]))
        assert lineage == (
            ("new", *lower) if name in members or any(lower) else lineage_of(name[:3])
        )


def test_what_has_arrived_in_a_lower_taxon_goes_with_it_and_what_has_left_has_no_say(catalog):
    members = ["000_b", "001_a", "001_b"]
    found = lineages(
        catalog,
        change(catalog, "split", "0", ("new",), *members),
        change(catalog, "relabel", "100", lineage_of("001"), "100_a"),
        change(catalog, "relabel", "000", lineage_of("010"), "000_a"),
    )
    parted = {name for name, lineage in found.items() if lineage[:2] == ("new", "x00")}
    assert parted == {*members, "100_a", "000_off", "001_off"}


def test_a_dropped_leaf_has_no_say_either(catalog):
    split = change(catalog, "split", "00", ("x0", "new"), "000_a")
    found = lineages(catalog, split, change(catalog, "drop", "000", (), "000_b"))
    assert found["000_a"] == ("x0", "new", "x000")


@pytest.mark.parametrize(("loose", "parent"), [(False, "x0"), (True, "x1")])
def test_a_part_goes_before_a_merge_and_follows_a_move_only_if_loose(catalog, loose, parent):
    split = change(catalog, "split", "00", ("x0", "new"), "000_a", "000_b", loose=loose)
    merged = lineages(catalog, change(catalog, "merge", "00", ("x1", "x10")), split)
    assert (merged["000_off"][:2], merged["001_a"][:2]) == (("x0", "new"), ("x1", "x10"))
    moved = lineages(catalog, split, change(catalog, "move", "00", ("x1", "x00")))
    assert (moved["000_off"][:2], moved["001_a"][:2]) == ((parent, "new"), ("x1", "x00"))


def test_members_that_move_leave_their_name_behind_unless_they_are_split_off(catalog):
    move = change(catalog, "move", "00", ("x1", "x00"), "000_a", "000_b", loose=True)
    split = change(catalog, "split", "00", ("x0", "new"), "000_a", "000_b", loose=True)
    assert lineages(catalog, move, split)["000_a"] == ("x1", "new", "x000")
    assert lineages(catalog, move)["000_a"] == ("x1", "", "x000")


def test_a_taxon_that_a_row_of_its_own_has_placed_stays_there(catalog):
    move = change(catalog, "move", "000", ("x0", "", "x000"))
    split = change(catalog, "split", "0", ("new",), "000_a", "000_b", "010_a")
    assert lineages(catalog, move, split)["000_a"] == ("x0", "", "x000")


def test_a_genus_goes_with_its_family_though_all_its_species_are_new(catalog):
    members = {code: (f"{code}_a", f"{code}_b") for code in ("000", "001")}
    splits = [change(catalog, "split", c, ("x0", "x00", f"n{c}"), *members[c]) for c in members]
    family = change(catalog, "split", "0", ("new",), *members["000"], *members["001"])
    assert lineages(catalog, family, *splits)["000_a"] == ("new", "x00", "n000")


def test_a_loose_part_that_another_row_refers_to_has_the_parent_written(catalog):
    split = change(catalog, "split", "00", ("x0", "new"), "000_a", "000_b", loose=True)
    label = change(catalog, "relabel", "010", ("x0", "new", ""), "010_a")
    label = replace(label, parts=(Part(1, split.id, split.current),))
    found = lineages(catalog, split, label, change(catalog, "move", "00", ("x1", "x00")))
    assert found["000_a"][:2] == found["010_a"][:2] == ("x0", "new")


def test_changes_that_differ_in_depth_agree(catalog):
    moves = [change(catalog, "move", "000", ("x1", genus, "x000")) for genus in ("", "x10")]
    for both in (moves, moves[::-1]):
        assert lineages(catalog, *both)["000_a"] == ("x1", "x10", "x000")
    labels = [
        change(catalog, "relabel", "000", to, "000_a") for to in (("x1", "", ""), ("x0", "x01", ""))
    ]
    assert apply_changes(catalog, labels).contradictions
    moved = lineages(catalog, *labels, change(catalog, "move", "01", ("x1", "x01")))
    assert moved["000_a"] == ("x1", "x01", "")


def test_two_names_for_a_part_and_two_parents_for_a_genus_contradict(catalog):
    splits = [change(catalog, "split", "00", ("x0", name), "000_a") for name in ("one", "other")]
    misfiled = change(catalog, "relabel", "000", ("x1", "x00", "x000"), "000_a")
    for changes in (splits, [misfiled, change(catalog, "move", "00", ("new", "x00"))]):
        assert len(apply_changes(catalog, changes).contradictions) == 1


def test_a_leaf_that_skips_a_rank_follows_the_taxon_that_its_genus_is_in():
    rows = {"a": "o__O;f__F;g__X", "b": "o__O;f__;g__X", "c": "o__P;f__G;g__Y"}
    merge = Change("merge", 1, ("O", "F"), ("P", "G"), taxon=0)
    curated = apply_changes(Catalog(load("(a,b,c);", rows)), [merge])
    assert curated.taxonomy.lineage(1) == ("P", "G", "X")


def test_homonyms_that_come_under_one_parent_become_one_taxon():
    dataset = load("(a,b,c);", {"a": "f__F;g__X", "b": "f__G;g__X", "c": "f__H;g__X"})
    merge = Change("merge", 0, ("F",), ("G",), taxon=0)
    colors = apply_changes(Catalog(dataset), [merge]).taxonomy.ranks[1].colors
    assert colors[0] == colors[1] != colors[2]


def test_merges_in_a_circle_contradict(catalog):
    changes = [change(catalog, "merge", a, lineage_of(b)) for a, b in (("00", "01"), ("01", "00"))]
    assert "merge 00 and merge 01 contradict" in str(
        apply_changes(catalog, changes).contradictions[0]
    )


def test_a_list_of_members_fits_the_cells_of_a_spreadsheet():
    names = [f"leaf_{number}" for number in range(10_000)]
    cells = member_cells(names)
    assert (len(cells), max(map(len, cells)) <= 32_767) == (4, True)
    assert "; ".join(cells).split("; ") == names
