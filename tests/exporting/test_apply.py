"""Changes to a taxonomy, against a twin that follows one row at a time."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord import InputError
from taxcord.read.load import load
from taxcord.repair.apply import apply_changes
from taxcord.repair.change import Change, member_cells

# Taxon `x01` is the second child of `x0`, so that a name gives its lineage.
CODES = [f"{a}{b}{c}" for a in "01" for b in "012" for c in "01"]


def lineage_of(code):
    return tuple(f"x{code[:size]}" for size in range(1, len(code) + 1))


@pytest.fixture(scope="module")
def dataset():
    leaves = ",".join(f"{code}_{copy}" for code in CODES for copy in "ab")
    rows = {f"{code}_{copy}": lineage_of(code) for code in CODES for copy in ("a", "b", "off")}
    return load(f"({leaves});", rows, rank_names="family,genus,species")


def change(dataset, action, code, lineage, *names):
    depth, leaves = len(code) - 1, dataset.tree.leaf_names.tolist()
    taxon = dataset.taxonomy.ranks[depth].taxon_names.tolist().index(f"x{code}")
    return Change(
        action, depth, taxon, lineage, tuple(map(leaves.index, names)), f"{action} {code}"
    )


def lineages(curated):
    taxonomy = curated.taxonomy
    return {name: taxonomy.lineage(row) for row, name in enumerate(taxonomy.row_names)}


def follow(lineage, merges, moves):
    for depth in (2, 1, 0):
        while lineage[depth] in merges:
            lineage = (*merges[lineage[depth]], *lineage[depth + 1 :])
        if lineage[depth] in moves:
            lineage = (*moves[lineage[depth]], *lineage[depth:])
    return lineage


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6))
def test_any_subset_in_any_order_gives_what_the_twin_gives(dataset, seed):
    chance = random.Random(seed)
    merges, moves, relabels, changes = {}, {}, {}, []
    for size in (1, 2, 3):
        codes = sorted({code[:size] for code in CODES})
        chance.shuffle(codes)
        for place, code in enumerate(codes):
            if place and chance.random() < 0.25:
                merges[f"x{code}"] = lineage_of(chance.choice(codes[:place]))
                changes.append(change(dataset, "merge", code, merges[f"x{code}"]))
            elif size > 1 and chance.random() < 0.3:
                moves[f"x{code}"] = lineage_of(chance.choice(CODES)[: size - 1])
                changes.append(change(dataset, "move", code, (*moves[f"x{code}"], f"x{code}")))
    for code in chance.sample(CODES, 3):
        relabels[f"{code}_a"] = lineage_of(chance.choice(CODES))
        changes.append(change(dataset, "relabel", code, relabels[f"{code}_a"], f"{code}_a"))
    chance.shuffle(changes)
    curated = apply_changes(dataset, changes)
    found = lineages(curated)
    assert len(found) == 3 * len(CODES)
    for row, (name, lineage) in enumerate(found.items()):
        assert lineage == follow(relabels.get(name, lineage_of(name[:3])), merges, moves)
        assert curated.changed[row] == (lineage != lineage_of(name[:3]))


def test_a_split_tears_no_lower_taxon_apart(dataset, caplog):
    members = [f"{code}_{copy}" for code in ("000", "001") for copy in "ab"]
    changes = [
        change(dataset, "split", "0", ("new",), *members),
        change(dataset, "relabel", "100", lineage_of("001"), "100_a"),
        change(dataset, "relabel", "000", lineage_of("010"), "000_a"),
    ]
    found = lineages(apply_changes(dataset, changes))
    parted = {name for name, lineage in found.items() if lineage[0] == "new"}
    assert parted == {*members[1:], "100_a", "000_off", "001_off"}
    assert "several parents" not in caplog.text


def test_a_part_goes_before_a_merge_and_follows_a_move(dataset):
    split = change(dataset, "split", "00", ("x0", "new"), "000_a", "000_b")
    merged = lineages(
        apply_changes(dataset, [change(dataset, "merge", "00", ("x1", "x10")), split])
    )
    assert (merged["000_off"][:2], merged["001_a"][:2]) == (("x0", "new"), ("x1", "x10"))
    moved = lineages(apply_changes(dataset, [split, change(dataset, "move", "00", ("x1", "x00"))]))
    assert (moved["000_off"][:2], moved["001_a"][:2]) == (("x1", "new"), ("x1", "x00"))


def test_a_part_that_moves_is_a_homonym_unless_it_is_split_off(dataset, caplog):
    move = change(dataset, "move", "00", ("x1", "x00"), "000_a", "000_b")
    split = change(dataset, "split", "00", ("x0", "new"), "000_a", "000_b")
    assert lineages(apply_changes(dataset, [move, split]))["000_a"] == ("x1", "new", "x000")
    assert "several parents" not in caplog.text
    assert lineages(apply_changes(dataset, [move]))["000_a"] == ("x1", "x00", "x000")
    assert "one name under several parents: 'x00'" in caplog.text


def test_homonyms_that_come_under_one_parent_become_one_taxon():
    dataset = load("(a,b,c);", {"a": "f__F;g__X", "b": "f__G;g__X", "c": "f__H;g__X"})
    colors = apply_changes(dataset, [Change("merge", 0, 0, ("G",))]).taxonomy.ranks[1].colors
    assert colors[0] == colors[1] != colors[2]


def test_merges_in_a_circle_are_refused(dataset):
    changes = [change(dataset, "merge", a, lineage_of(b)) for a, b in (("00", "01"), ("01", "00"))]
    with pytest.raises(InputError, match="merge 00 and merge 01 contradict"):
        apply_changes(dataset, changes)


def test_a_list_of_members_fits_the_cells_of_a_spreadsheet():
    names = [f"leaf_{number}" for number in range(10_000)]
    cells = member_cells(names)
    assert (len(cells), max(map(len, cells)) <= 32_767) == (4, True)
    assert "; ".join(cells).split("; ") == names
