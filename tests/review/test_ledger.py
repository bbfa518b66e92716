"""Decisions last: over a second run into the same file, and into the next release."""

import gzip
import shutil
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest

import taxcord
from tests.review.tables import exported, marked, rows_of, save
from tests.revision import cases
from tests.revision.cases import clade, joined
from tests.revision.test_any_input import make_case
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE, PROJECT

EXAMPLE = EXAMPLE_TREE, EXAMPLE_TAXONOMY
RELEASE = PROJECT / "tests" / "release" / "v0.2.0"
TANGLED = RELEASE / "inputs" / "tangled.nwk", RELEASE / "inputs" / "tangled.tsv"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name):
    return rows_of(Path(name).read_text(encoding="utf-8"))


def files():
    return sorted(path.name for path in Path().iterdir())


def three_places(first=8, second=5, start=40):
    """The genus Aa: 20 leaves that keep the name, and two parts."""
    parts = clade("Aa", first, start), clade("Aa", second, 70)
    others = [clade(genus, 12) for genus in ("Ab", "Ac", "Ad", "Ae")]
    return joined(clade("Aa", 20), others[0], others[1], parts[0], others[2], parts[1], others[3])


def splits(newick, **options):
    result = taxcord.revise(*cases.save(Path(), newick), strong=True, **options)
    return rows_of(result.to_tsv())


def brief(rows):
    return [(row["proposed"], int(row["leaves"]), row["decision"]) for row in rows]


@pytest.mark.parametrize(
    "run", [("relabel", *EXAMPLE, "--unlabeled"), ("revise", *TANGLED, "--strong")], ids=str
)
@pytest.mark.parametrize("flags", [(), ("--decisions", "t.tsv")])
def test_a_second_run_keeps_decisions_and_notes(command, run, flags):
    command(*run, "-o", "t.tsv")
    rows = read("t.tsv")
    for number, row in enumerate(rows):
        row.update(decision=["accept", "keep", "", "drop"][number % 4], why=f"=note {number}")
    save(Path("t.tsv"), rows[::-1])
    done = command(*run, "-o", "t.tsv", *flags)
    assert read("t.tsv") == [row | {"why": f"'{row['why']}"} for row in rows]
    decided = sum(bool(row["decision"]) for row in rows)
    assert done.stderr.count(f"{decided} carried, 0 new, 0 changed, 0 stale") == 1
    assert files() == ["t.tsv"]


def test_what_fits_no_row_is_saved_and_named_and_still_applies(command):
    command("relabel", *EXAMPLE, "-o", "t.tsv")
    rows = marked(read("t.tsv"), "accept")
    for _ in range(2):
        save(Path("t.tsv"), rows)
        done = command("relabel", *EXAMPLE, "--min-confidence", 0.9, "-o", "t.tsv")
    assert "t.tsv, line 5: S_flexneri_1 (accept)" in done.stderr
    assert "1 row that could not be carried over in t.unmatched.tsv" in done.stderr
    assert (read("t.tsv"), read("t.unmatched.tsv")) == (rows[:3], rows[3:])
    assert files() == ["t.tsv", "t.unmatched.tsv"]
    command("revise", *TANGLED, "-o", "t.tsv")
    assert (read("t.unmatched.tsv"), read("t.unmatched-2.tsv")) == (rows[3:], rows[:3])


@pytest.mark.parametrize("kind", ["title", "workbook", "no headings", "compressed"])
def test_a_file_that_holds_more_than_can_be_carried_is_kept(command, kind):
    rows = marked(rows_of(taxcord.relabel(*EXAMPLE).to_tsv()), "keep")
    path = save(Path("t.tsv.gz" if kind == "compressed" else "t.tsv"), rows)
    if kind == "workbook":
        book = openpyxl.Workbook()
        for cells in (rows[0], *(row.values() for row in rows)):
            book.active.append(list(cells))
        book.save(path)
    elif kind == "no headings":
        path.write_bytes(path.read_bytes().partition(b"\n")[2])
    else:
        text = b"Reviewed in May\n" + path.read_bytes()
        path.write_bytes(gzip.compress(text) if kind == "compressed" else text)
    before, copy = path.read_bytes(), Path(path.name.replace("t.", "t.old."))
    done = command("relabel", *EXAMPLE, "-o", path)
    assert (copy.read_bytes(), f"is kept as {copy}" in done.stderr) == (before, True)
    assert ("4 carried" in done.stderr) == (kind != "no headings")


def test_an_edit_is_kept_before_it_is_decided_and_stale_decisions_are_saved(command):
    rows = rows_of(taxcord.relabel(*EXAMPLE).to_tsv())
    save(Path("t.tsv"), [rows[2] | {"proposed": "Novum"}])
    command("relabel", *EXAMPLE, "-o", "t.tsv")
    assert read("t.tsv")[2]["proposed_lineage"].endswith(";Streptococcaceae;Novum")
    command(
        "revise", *TANGLED, "--decisions", save(Path("a.tsv"), marked(rows, "drop")), "-o", "b.tsv"
    )
    command("check", *TANGLED, "--decisions", "a.tsv", "-o", "d")
    assert read("b.unmatched.tsv") == read("d/unmatched-relabel.tsv") == marked(rows, "drop")


@pytest.mark.parametrize(("decision", "carried"), [("accept", "accept"), ("drop", "")])
def test_a_whole_taxon_that_has_grown_is_not_dropped_unseen(decision, carried):
    inputs = [RELEASE / "inputs" / name for name in ("revise.nwk", "revise.tsv")]
    merge = rows_of(taxcord.revise(*inputs).to_tsv())[0] | {"decision": decision, "leaves": 3}
    later = taxcord.revise(*inputs, decisions=save(Path("t.tsv"), [merge]))
    assert later.revisions[0].decision == carried


def test_a_row_that_now_goes_to_another_part_has_changed():
    inputs = make_case(26, Path())[:2]
    rows = marked(rows_of(taxcord.revise(*inputs, strong=True).to_tsv()), "accept")
    splits = [row for row in rows if (row["action"], row["rank"]) == ("split", "genus")]
    one, other = next(
        pair
        for pair in combinations(splits, 2)
        if pair[0]["taxon"] == pair[1]["taxon"]
        and any(f";{pair[0]['proposed']};" in row["proposed_lineage"] for row in rows)
    )
    referring = [row for row in rows if f";{one['proposed']};" in row["proposed_lineage"]]
    for row in referring:
        row["proposed_lineage"] = row["proposed_lineage"].replace(
            one["proposed"], other["proposed"]
        )
        row["id"] = ""
    later = taxcord.revise(*inputs, strong=True, decisions=save(Path("t.tsv"), rows))
    assert sum(not row.decision for row in later.revisions) == len(referring)


def test_a_table_that_nobody_has_touched_is_simply_replaced(command):
    for inputs in (TANGLED, [RELEASE / "inputs" / name for name in ("revise.nwk", "revise.tsv")]):
        for name in ("relabel", "revise"):
            command(name, *inputs, "-o", "t.tsv")
            assert Path("t.tsv").read_text() == getattr(taxcord, name)(*inputs).to_tsv()
    assert files() == ["t.tsv"]


def test_prune_keeps_decisions_too(command):
    command("prune", *EXAMPLE, "-o", "d")
    rows = marked(read("d/removed.tsv"), "keep")
    save(Path("d/removed.tsv"), rows)
    for _ in range(2):
        command("prune", *EXAMPLE, "--rank", "family", "-o", "d")
    assert [row["decision"] for row in read("d/removed.tsv")] == ["keep", "keep"]
    assert read("d/removed.unmatched.tsv") == [row for row in rows if row["rank"] == "genus"] != []
    assert not Path("d/set-aside").exists()


def test_a_table_of_0_2_0_is_carried_whole():
    for name, inputs in (("suspects", EXAMPLE), ("revisions", ("revise.nwk", "revise.tsv"))):
        table = shutil.copy(RELEASE / "stored" / f"{name}.tsv", ".")
        earlier, paths = read(table), [RELEASE / "inputs" / one for one in inputs]
        is_relabel = name == "suspects"
        result = taxcord.relabel(*paths, unlabeled=True) if is_relabel else taxcord.revise(*paths)
        result.write(table)
        assert [row["decision"] for row in read(table)] == [row["decision"] for row in earlier]
    assert files() == ["revisions.tsv", "suspects.tsv"]


def test_an_id_depends_on_no_suffix_and_no_order():
    first, second = splits(three_places())
    assert brief([first, second]) == [("Aa_A", 8, ""), ("Aa_B", 5, "")]
    mirrored = joined(*(clade(g, 12) for g in ("Ab", "Ac")), clade("Aa", 20), clade("Ad", 12))
    mirrored = joined(mirrored, clade("Aa", 5, 70), clade("Ae", 12))
    (alone,) = splits(mirrored)
    assert (alone["proposed"], alone["id"]) == ("Aa_A", second["id"]) != ("Aa_A", first["id"])
    # Stored tables hold ids, so the same proposal must get the same one in every release.
    assert taxcord.relabel(*EXAMPLE).suspects[0].id == "relabel-c51b4a2c3bd9"


def test_a_part_keeps_its_name_when_it_grows_or_another_outgrows_it():
    first, second = marked(splits(three_places(9, 8)), "accept")
    earlier = save(Path("earlier.tsv"), [first, second | {"proposed": "Novum"}])
    later = splits(three_places(9, 10), decisions=earlier)
    assert brief(later) == [("Novum", 10, "accept"), ("Aa_A", 9, "accept")]
    assert later[0]["proposed_lineage"].endswith(";Novum") and "Novum" in later[0]["explanation"]


def test_a_new_part_does_not_get_the_name_of_a_stale_one(caplog):
    earlier = save(Path("earlier.tsv"), marked(splits(three_places()), "accept"))
    with caplog.at_level("INFO", "taxcord"):
        later = splits(three_places(start=90), decisions=earlier)
    assert brief(later) == [("Aa_C", 8, ""), ("Aa_B", 5, "accept")]
    assert "1 carried, 1 new, 0 changed, 1 stale" in caplog.text


@pytest.mark.parametrize(
    ("decision", "size", "is_carried"),
    [
        ("accept", 10, True),
        ("accept", 11, False),
        ("keep", 6, True),
        ("keep", 5, False),
        ("drop", 7, True),
        ("drop", 9, False),
    ],
)
def test_a_decision_follows_a_few_more_or_fewer_leaves(decision, size, is_carried):
    earlier = save(Path("earlier.tsv"), marked(splits(three_places(8, 4)), decision))
    later = splits(three_places(size, 4), decisions=earlier)
    assert brief(later)[0] == ("Aa_A", size, decision * is_carried)


def test_a_row_whose_substance_has_changed_is_not_carried():
    first, _ = marked(splits(three_places()), "accept")
    for edit in (
        {"members": first["members"] + "; Aa1", "leaves": 9},
        {"proposed_lineage": "Life;Baceae;Aa_A"},
    ):
        edited = save(Path("earlier.tsv"), [first | edit | {"id": ""}])
        assert brief(splits(three_places(), decisions=edited))[0] == ("Aa_A", 8, "")


def test_edited_members_are_carried_or_else_the_row_is_not():
    first, _ = marked(splits(three_places()), "accept")
    fewer = first | {"members": first["members"].partition("; ")[2], "leaves": 7}
    earlier = save(Path("earlier.tsv"), [fewer])
    assert splits(three_places(), decisions=earlier)[0]["members"] == fewer["members"]
    larger, _ = marked(splits(three_places(16)), "accept")
    save(earlier, [larger | {"members": larger["members"].partition("; ")[2], "leaves": 15}])
    assert brief(splits(three_places(17), decisions=earlier))[0] == ("Aa_A", 17, "")


@pytest.mark.parametrize(
    "cells", [["proposed"], ["proposed_lineage"], ["proposed", "proposed_lineage"]]
)
def test_an_edited_label_lasts_over_two_releases_and_new_versions(cells):
    def release(version):
        for source in EXAMPLE:
            text = source.read_text().replace("S_pyogenes_3", f"AB123456.{version}")
            Path(source.name).write_text(text)
        return "tree.nwk", "taxonomy.tsv"

    lineage = "Bacteria;Bacillota;Listeriaceae;Listeria"
    edit = {"proposed": "Listeria", "proposed_lineage": lineage}
    rows = rows_of(taxcord.relabel(*release(1)).to_tsv())
    rows = [
        r | {c: edit[c] for c in cells} | {"decision": "accept"} for r in rows if "AB" in r["leaf"]
    ]
    assert exported(release(2), rows) == {"AB123456.2": lineage}
    for version in (2, 3):
        result = taxcord.relabel(*release(version), decisions=save(Path("t.tsv"), rows))
        rows = [row for row in rows_of(result.to_tsv()) if row["decision"]]
        assert [{key: row[key] for key in edit} for row in rows] == [edit]
        assert exported(release(version), rows) == {f"AB123456.{version}": lineage}


def test_two_tables_that_disagree_are_an_error_but_the_output_has_the_last_word(command):
    rows = rows_of(taxcord.relabel(*EXAMPLE).to_tsv())
    save(Path("a.tsv"), marked(rows, "accept"))
    save(Path("b.tsv"), [*marked(rows[:1], ""), *marked(rows[1:2], "keep")])
    done = command("relabel", *EXAMPLE, "--decisions", "a.tsv", "--decisions", "b.tsv")
    assert "a.tsv, line 3 and b.tsv, line 3 contradict each other" in done.stderr
    command("relabel", *EXAMPLE, "--decisions", "a.tsv", "-o", "b.tsv")
    assert [row["decision"] for row in read("b.tsv")] == ["accept", "keep", "accept", "accept"]


def test_the_corrected_taxonomy_leaves_out_what_was_refused_and_spares_the_table(command):
    rows = marked(rows_of(taxcord.relabel(*EXAMPLE).to_tsv())[:1], "keep")
    flags = "--decisions", save(Path("t.tsv"), rows), "--corrected"
    command("relabel", *EXAMPLE, *flags, "new.tsv")
    changed = {row["name"] for row in read("new.tsv") if row not in read(EXAMPLE_TAXONOMY)}
    assert changed == {"S_mitis_3", "S_pyogenes_3", "S_flexneri_1"}
    assert "is an input" in command("relabel", *EXAMPLE, *flags, "t.tsv").stderr
    with pytest.raises(taxcord.InputError, match="is an input"):
        taxcord.relabel(*EXAMPLE, decisions="t.tsv").write_corrected("t.tsv")
    assert read("t.tsv") == rows
