"""Which earlier row is about which proposal, one rule at a time."""

import io
from dataclasses import replace

import pytest

import taxcord
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Part
from taxcord.review.ledger import Ledger
from taxcord.review.rows import read_tables
from tests.relabeling.cases import dataset_of, tree_of
from tests.review.tables import text_of

NAMES = [f"a{n}" for n in range(1, 10)] + ["b1", "b2", "c1", "c2", "d1"]
LINEAGES = [("F" if name < "c" else "G", name[0].upper()) for name in NAMES]
CATALOG = Catalog(dataset_of(tree_of(f"({','.join(NAMES)});"), LINEAGES, ("family", "genus")))
A = ("F", "A")


def split(members, name="A_A", family=None):
    parts = (Part(0, family.id, ("F",)),) if family else ()
    lineage = (family.name if family else "F", name)
    return Change("split", 1, A, lineage, tuple(members.split()), parts, taxon=0)


def split_family(members, name="F_A"):
    return Change("split", 0, ("F",), (name,), tuple(members.split()), taxon=0)


def merge(*lineage, current=A):
    return Change("merge", 1, current, lineage, taxon=0)


def relabel(*lineage):
    return Change("relabel", 1, A, lineage, ("a1",))


DROP = Change("drop", 1, A, ("", ""), ("a1",))
FOUR = "a1 a2 a3 a4"


def row(change, decision="accept", **edits):
    members = edits.get("members", "; ".join(change.members))
    return {
        "action": change.action,
        "rank": ("family", "genus")[change.depth],
        "taxon": change.current[-1],
        "proposed": change.name,
        "leaves": len(members.split(";")) if members else 9,
        "current_lineage": ";".join(change.current),
        "proposed_lineage": ";".join(change.proposed).strip(";"),
        "members": members,
        "decision": decision,
        "id": change.id,
    } | edits


def read(*rows):
    return read_tables(CATALOG, [io.StringIO(text_of(rows))], None, "old")[0].rows


def carry(rows, *changes):
    return Ledger(CATALOG, read(*rows)).carry(changes)


@pytest.mark.parametrize(
    ("earlier", "now", "fate"),
    [
        (row(split(FOUR)), split(FOUR + " a5"), "carried"),
        (row(split(FOUR)), split(FOUR + " a5 a6"), "changed"),
        (row(split(FOUR), "drop"), split(FOUR + " a5"), "changed"),
        (row(split(FOUR)), split("a1 a2 a3"), "changed"),
        (row(split("a1 a2 a3 gone"), "drop"), split("a1 a2 a3"), "carried"),
        (row(split(FOUR)), split("a5 a6"), "stale"),
        (row(split(FOUR)), merge("G", "C"), "stale"),
        (row(merge("G", "C")), merge("G", "D"), "changed"),
        (row(merge("G", "C"), id=""), merge("G", "D"), "changed"),
        (row(merge("G", "C"), leaves=8), merge("G", "C"), "carried"),
        (row(merge("G", "C"), "drop", leaves=8), merge("G", "C"), "changed"),
        (row(merge("G", "C"), "drop"), merge("G", "C"), "carried"),
        (row(merge("G", "C"), "drop", leaves=""), merge("G", "C"), "carried"),
        (row(merge("G", "C", current=("X", "A"))), merge("G", "C"), "stale"),
        (row(merge("G", "C", current=("F", "B"))), merge("G", "C"), "stale"),
        (row(replace(relabel("X", "B"), current=("X", "A"), id="")), relabel("F", "B"), "carried"),
        (row(relabel("F", "B"), id="relabel-" + "0" * 12), relabel("F", "B"), "carried"),
        (row(split(FOUR), id="split-" + "0" * 12), split(FOUR), "changed"),
        (row(DROP), DROP, "carried"),
        (row(DROP), relabel("F", "B"), "stale"),
    ],
)
def test_a_decision_is_carried_only_to_the_same_in_substance(earlier, now, fate):
    found = carry([earlier], now)
    (entry,) = found.entries
    assert (entry.edited.unnamed, entry.edited.members) == (now.unnamed, now.members)
    assert entry.decision == earlier["decision"] * (fate == "carried")
    counts = len(found.changed), len(found.stale), found.new
    assert counts == (fate == "changed", fate == "stale", fate == "stale")


@pytest.mark.parametrize("cells", [{"proposed": "D"}, {"proposed_lineage": "G;D"}])
def test_an_edit_is_carried_to_the_proposal_that_was_edited(cells):
    (entry,) = carry([row(merge("G", "C"), **cells)], merge("G", "C")).entries
    assert (entry.proposed.name, entry.edited.proposed, entry.decision) == (
        "C",
        ("G", "D"),
        "accept",
    )
    assert carry([row(merge("G", "C"), **cells)], merge("F", "B")).changed


@pytest.mark.parametrize(("now", "carried"), [("GC", True), ("GD", True), ("FB", False)])
def test_without_an_id_an_edit_is_carried_if_one_cell_fits(now, carried):
    found = carry([row(merge("G", "C"), proposed="D", id="")], merge(*now))
    assert found.entries[0].edited.proposed == (("G", "D") if carried else tuple(now))
    assert len(found.changed) == (not carried)


@pytest.mark.parametrize(
    ("written", "members"),
    [("a1; a5; gone", "a1 a5"), ("a4; a3; a2; a1", FOUR), ("gone", FOUR)],
    ids=["edited", "sorted", "none is left"],
)
def test_an_edited_list_keeps_the_members_that_are_on_the_tree(written, members):
    found = carry([row(split(FOUR), members=written)], split("a5 a6"), split(FOUR))
    assert found.entries[1].edited.members == tuple(members.split())
    assert ([one.decision for one in found.entries], found.new) == (["", "accept"], 1)


@pytest.mark.parametrize(("members", "name"), [("a1 a2 a3 a7", "Mine"), ("a1 a2 a7 a8", "F_A")])
def test_a_part_keeps_its_name_in_every_row_while_it_has_most_of_its_members(members, name):
    old, new = split_family(FOUR), split_family(members)
    rows = row(old, "", proposed="Mine"), row(split("a1 a2", family=old))
    family, genus = carry(rows, new, split("a1 a2", family=new)).entries
    assert (genus.decision, family.edited.name == "Mine") == (
        "accept" * (name == "Mine"),
        name == "Mine",
    )
    assert genus.edited.proposed == (family.edited.name, genus.edited.name)


def test_a_person_may_choose_the_other_of_two_parts_that_her_table_had():
    one, other = split_family("a1 a2"), split_family("a3 a4", "F_B")
    genus = split("a1", family=one)
    rows = row(one, ""), row(other, ""), row(genus, proposed_lineage="F_B;A_A")
    edited = carry(rows, one, other, genus).entries[2].edited
    assert (edited.proposed, edited.parts[0].split) == (("F_B", "A_A"), other.id)


def test_of_two_runs_that_gave_one_suffix_to_two_parts_the_decided_one_keeps_it():
    rows = row(split("a1 a2")), row(split("a5 a6"), "")
    found = carry(rows, split("a5 a6"), split("a1 a2", "A_B"))
    assert [one.edited.name for one in found.entries] == ["A_B", "A_A"]


@pytest.mark.parametrize(
    ("cells", "holds_work"),
    [
        (row(split(FOUR), ""), False),
        (row(merge("G", "C"), ""), False),
        (row(merge("G", "C"), "", id=""), False),
        (row(DROP, ""), False),
        (row(DROP, "", rank="tribe"), False),
        (row(DROP, "", note="why?"), True),
        (row(split(FOUR), "", proposed="Mine"), True),
        (row(split(FOUR), "", members="a1"), True),
        (row(merge("G", "C"), "", proposed="D"), True),
        (row(merge("G", "C"), "", proposed="D", id=""), True),
    ],
)
def test_an_undecided_row_holds_work_if_it_has_a_note_or_an_edit(cells, holds_work):
    rows = read(cells)
    assert Ledger(CATALOG, rows).holds_work(*rows) == holds_work


@pytest.mark.parametrize(
    ("change", "one", "other", "subject"),
    [
        (merge("G", "C"), {}, {"decision": "keep"}, "A"),
        (merge("G", "C"), {"decision": "drop"}, {"decision": "keep"}, "A"),
        (relabel("G", "C"), {}, {"proposed": "D"}, "a1"),
        (split(FOUR), {"proposed": "Mine"}, {"proposed": "Yours"}, "A"),
        (split(FOUR), {}, {"members": "a1"}, "A"),
        (DROP, {}, {"decision": "keep"}, "a1"),
        (DROP, {}, {"decision": "drop"}, None),
        (split(FOUR), {}, {"proposed": "A_B"}, None),
        (relabel("G", "C"), {"decision": "keep"}, {"decision": "keep", "proposed": "D"}, None),
    ],
)
def test_two_rows_on_one_proposal_must_come_to_the_same(change, one, other, subject):
    rows = read(row(change, **one), row(change, **other))
    latest = Ledger(CATALOG, rows[1:], rows[:1]).carry([change])
    assert latest.entries[0].decision == rows[0].word
    if subject:
        with pytest.raises(taxcord.InputError, match=f"line 3 contradict .* about '{subject}'"):
            Ledger(CATALOG, rows).carry([change])
    else:
        assert Ledger(CATALOG, rows).carry([change]).entries[0].decision == rows[1].word


def test_the_account_names_each_row_that_was_not_carried(caplog):
    caplog.set_level("INFO")
    rows = row(split(FOUR)), row(merge("G", "C"), "", proposed="D"), row(DROP, "keep")
    carry(rows, split(FOUR), merge("F", "B"), relabel("F", "B")).tell("old")
    assert caplog.messages == [
        "decisions from old: 1 carried, 1 new, 1 changed, 1 stale; 2 rows are left to decide",
        "changed, so decide again:\n  old, line 3: merge A (edited)",
        "stale, as nothing like it is proposed:\n  old, line 4: a1 (keep)",
    ]
