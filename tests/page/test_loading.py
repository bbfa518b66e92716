"""A table that the page loads must mean what it means to `export`."""

import base64
import io
import json
import random
import re
import shutil
import subprocess

import pytest

import taxcord
from tests.page.edited_tables import as_saved, edited
from tests.page.test_rules_against_export import RANDOM_MARKS
from tests.review.tables import rows_of, save, text_of
from tests.review.test_part_names import inputs_with
from tests.revision.cases import clade, joined
from tests.revision.test_any_input import make_case
from tests.support.build import COMPILED
from tests.support.data import PROJECT
from tests.support.node import data_of, needs_node, run_in_node

pytestmark = needs_node

RELEASE = PROJECT / "tests/release/v0.2.0"
HOSTILE_NAMES = {
    "P_citreus_2": "007",
    "C_bolteae": "=1+1;x",
    "Sinorhizobium": '=HYPERLINK("x")',
    "Lachnospiraceae": '<b>é, "x"</b>',
    "Lysinibacillus": "__proto__",
}

LOAD_AND_SAVE = """
const { readTable } = await load("table/read.js");
const { Rules } = await load("rules/rules.js");
return given.map(({ review, tables }) => {
  const save = ({ marks }) => {
    const all = review.proposals.map(() => ({ decision: "", edit: null, notes: {} }));
    for (const { number, mark } of marks) all[number] = mark;
    return new Rules(review).table(all);
  };
  return tables.map((table) => {
    const loaded = readTable(Buffer.from(table, "base64"), review);
    const saved = save(loaded);
    const again = readTable(Buffer.from(saved), review);
    return { ...loaded, saved, again: save(again), unreadAgain: again.unread };
  });
});
"""


class Desk:
    """The report of a check, and the rows of its table."""

    def __init__(self, folder, tree, taxonomy, **options):
        self.inputs = tree, taxonomy
        taxcord.check(*self.inputs, **options).write(folder / "checked")
        report = (folder / "checked/report.html").read_text("utf-8")
        self.review = json.loads(data_of(report))["review"]
        self.rows = rows_of(taxcord.revise(*self.inputs, **options).to_tsv())

    def task(self, tables):
        return {"review": self.review, "tables": [base64.b64encode(t).decode() for t in tables]}

    def load(self, *tables):
        """Each is bytes, or a list of rows."""
        files = [one if isinstance(one, bytes) else text_of(one).encode() for one in tables]
        return run_in_node(LOAD_AND_SAVE, given=[self.task(files)])[0]

    def row(self, action, **cells):
        return next(row for row in self.rows if row["action"] == action) | cells

    def exported(self, table):
        """The new lineage and the notes of each changed name, or None if export refuses."""
        try:
            log = taxcord.export(*self.inputs, changes=io.BytesIO(table)).to_frame()
        except taxcord.InputError:
            return None
        notes = (sorted(note.split("; ")) for note in log["note"])
        return dict(zip(log["name"], zip(log["new"], notes, strict=True), strict=True))


def random_trial(folder, seed, count):
    """A desk, and tables that people made of its proposals."""
    folder.mkdir()
    tree, taxonomy, lineages, _, reading, _ = make_case(seed, folder)
    desk, rng = Desk(folder, tree, taxonomy, **reading), random.Random(seed)
    rounds = range(count if desk.rows else 0)
    return desk, [as_saved(rng, edited(rng, desk.rows, lineages.values())) for _ in rounds]


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """It has one merge, one split, one move and one relabel."""
    inputs = RELEASE / "inputs/revise.nwk", RELEASE / "inputs/revise.tsv"
    return Desk(tmp_path_factory.mktemp("desk"), *inputs)


@pytest.fixture(scope="module")
def tangled(tmp_path_factory):
    """It has rows that refer to the parts of others."""
    inputs = RELEASE / "inputs/tangled.nwk", RELEASE / "inputs/tangled.tsv"
    return Desk(tmp_path_factory.mktemp("tangled"), *inputs, strong=True)


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    tree, table = ((RELEASE / f"inputs/revise.{end}").read_text("utf-8") for end in ("nwk", "tsv"))
    for name, other in HOSTILE_NAMES.items():
        tree, table = tree.replace(name, f"'{other}'"), table.replace(name, other)
    (folder / "in.nwk").write_text(tree, "utf-8")
    (folder / "in.tsv").write_text(table, "utf-8")
    return Desk(folder, folder / "in.nwk", folder / "in.tsv")


def marks_of(loaded):
    return {one["number"]: one["mark"] for one in loaded["marks"]}


def test_a_table_exports_the_same_after_loading_and_saving(tmp_path):
    trials = [random_trial(tmp_path / str(seed), seed, 6) for seed in range(6 if COMPILED else 2)]
    found = run_in_node(LOAD_AND_SAVE, given=[desk.task(tables) for desk, tables in trials])
    compared = []
    for (desk, tables), all_loaded in zip(trials, found, strict=True):
        for table, loaded in zip(tables, all_loaded, strict=True):
            assert (loaded["again"], loaded["unreadAgain"]) == (loaded["saved"], [])
            if not loaded["unread"]:
                compared.append(desk.exported(table))
                assert desk.exported(loaded["saved"].encode()) == compared[-1]
    assert sum(map(bool, compared)) > sum(len(tables) for _, tables in trials) / 2


def test_what_the_page_saves_is_saved_the_same_after_loading(tangled):
    script = (
        f'return (await import("{RANDOM_MARKS}")).reviews(given, 1, 8).map((one) => one.table);'
    )
    tables = run_in_node(script, given=tangled.review)
    assert [one["saved"] for one in tangled.load(*map(str.encode, tables))] == tables


def test_only_rows_with_work_are_marks(desk):
    rows = [desk.row("merge"), desk.row("move", note="why?"), desk.row("split", decision="Y")]
    (loaded,) = desk.load(rows)
    assert (loaded["rows"], loaded["unread"]) == (3, [])
    assert [(one["line"], one["mark"]) for one in loaded["marks"]] == [
        (3, {"decision": "", "edit": None, "notes": {"note": "why?"}}),
        (4, {"decision": "accept", "edit": None, "notes": {}}),
    ]


def test_a_known_name_brings_its_parents_and_a_leaf_may_change_parts(tangled):
    merge = next(row for row in tangled.rows if row["taxon"] == "Genus20")
    split = next(row for row in tangled.rows if row["proposed"] == "Family46_A")
    longer = {"members": split["members"] + "; t39", "leaves": ""}
    (loaded,) = tangled.load([merge | {"proposed": "g__Genus62"}, split | longer])
    elsewhere, grown = (mark["edit"] for mark in marks_of(loaded).values())
    assert elsewhere["lineage"] == ["Order46", "Family46", "Genus62"]
    assert grown["members"] == longer["members"].split("; ")


def test_a_row_that_cannot_be_taken_is_listed_with_its_cause(desk):
    members = desk.row("split")["members"]
    cases = [
        ([desk.row("merge", id="merge-0123456789ab", note="x")], "no such proposal; taxcord may"),
        ([desk.row("merge", id="merge-0123456789ab", proposed="Novus")], "no such proposal"),
        ([desk.row("merge", taxon="Other", decision="keep")], "no such proposal"),
        ([desk.row("merge", decision="maybe")], "“maybe” is not accept, drop or keep"),
        ([desk.row("merge", decision=word) for word in ("x", "no")], "do not agree"),
        ([desk.row("merge", decision="x"), desk.row("merge", proposed="Novus")], "do not agree"),
        ([desk.row("move", decision="drop", leaves="1")], "has gained leaves"),
        ([desk.row("move", proposed_lineage="a;b;c;d")], "more names than ranks"),
        ([desk.row("merge", proposed="", proposed_lineage="")], "needs a name"),
        ([desk.row("split", proposed="One", proposed_lineage="a;b;Two")], "put one in both"),
        ([desk.row("split", proposed_lineage="", decision="x")], "needs its proposed_lineage"),
        ([desk.row("split", members=members.partition(";")[0])], "not the 1 that it lists"),
        ([desk.row("split", members=f"{members}; P_citreus_2", leaves="4")], "cannot add"),
        ([desk.row("split", members="", decision="keep")], "lists no members"),
        ([desk.row("relabel", members="C_bolteae")], "cannot add “C_bolteae”"),
        ([desk.row("merge", id="", proposed="Novus")], "has no id, and goes elsewhere"),
        ([dict.fromkeys(desk.row("move"), "") | {"note": "astray"}], "names no proposal"),
    ]
    for (rows, cause), loaded in zip(cases, desk.load(*(rows for rows, _ in cases)), strict=True):
        assert not loaded["marks"], cause
        assert [one["line"] for one in loaded["unread"]] == [2, 3][: len(rows)], cause
        assert all(cause in one["cause"] for one in loaded["unread"]), loaded["unread"]


def test_rows_of_another_run_without_work_are_passed_over(desk, tangled):
    (loaded,) = desk.load(tangled.rows)
    assert (loaded["rows"], loaded["marks"], loaded["unread"]) == (len(tangled.rows), [], [])


def test_a_table_without_ids_is_matched_by_its_rows(desk):
    table = (RELEASE / "stored/revisions.tsv").read_bytes()
    (loaded,) = desk.load(table)
    assert (len(loaded["marks"]), loaded["unread"]) == (4, [])
    assert desk.exported(loaded["saved"].encode()) == desk.exported(table)


def test_other_suffixes_of_an_earlier_run_are_no_edit_but_a_chosen_one_is(tangled):
    text = text_of([row | {"decision": "accept"} for row in tangled.rows])
    earlier = text.replace("46_A", "46_Z").replace("46_B", "46_A")
    split = tangled.row("split")
    chosen = {key: split[key][:-1] + "X" for key in ("proposed", "proposed_lineage")}
    swapped, renamed = tangled.load(earlier.encode(), [split | chosen])
    assert earlier != text
    assert [mark["edit"] for mark in marks_of(swapped).values()] == [None] * len(tangled.rows)
    assert renamed["marks"][0]["mark"]["edit"]["lineage"][-1] == chosen["proposed"]


def test_a_part_is_followed_when_it_is_renamed_or_its_leaves_have_changed(tangled):
    split = next(row for row in tangled.rows if row["proposed"] == "Family46_B")
    inner = next(row for row in tangled.rows if ";Family46_B;" in row["proposed_lineage"])
    inner = inner | {"decision": "accept"}
    renamed = split | {"proposed": "Novus", "proposed_lineage": "Order31;Novus"}
    grown = split | {"id": "split-0123456789ab", "members": split["members"] + "; t99"}
    *followed, lost = tangled.load(
        [inner, renamed], [inner, grown], [inner], [inner, grown | {"members": "t99"}]
    )
    assert all(loaded["marks"][0]["mark"]["edit"] is None for loaded in followed)
    assert "Order31;Novus;" in followed[0]["saved"]
    (typed,) = tangled.load([inner | {"proposed_lineage": "Order31;Family40_Q;Genus49_B"}])
    assert "not clear which part" in typed["unread"][0]["cause"]
    assert "no part like “Family46_B”" in lost["unread"][0]["cause"]


def test_a_species_follows_the_name_of_its_genus_without_an_edit(tmp_path):
    newick = joined(clade("Poa", 7), clade("Zea", 5), clade("Rosa", 5), clade("Poa", 4, first=8))
    newick = joined(newick, clade("Malus", 5), clade("Zizia", 5))
    genera = {leaf: leaf.rstrip("0123456789") for leaf in re.findall(r"[A-Z]\w+", newick)}
    (tmp_path / "in.nwk").write_text(f"{newick};")
    lines = [{"name": leaf, "genus": one, "species": f"{one} alba"} for leaf, one in genera.items()]
    own = Desk(tmp_path, tmp_path / "in.nwk", save(tmp_path / "in.tsv", lines), strong=True)
    genus = next(row for row in own.rows if row["proposed"] == "Poa_A")
    (loaded,) = own.load([genus | {"proposed": "Novus"}])
    (again,) = own.load(loaded["saved"].encode())
    assert "Novus;Novus alba" in loaded["saved"]
    assert marks_of(again) == marks_of(loaded)


def test_hostile_headings_and_huge_cells_stay_text(hostile):
    notes = {"__proto__": "a", "constructor": '"' * 200_000, "<img src=x>": "'" * 200_000}
    huge = hostile.row("move", proposed_lineage=";" * 20_000 + "x" + " ;" * 20_000)
    rows = [hostile.row("relabel", members="7", decision="x") | notes, huge]
    (loaded,) = hostile.load([*rows, hostile.row("merge", decision="<b>" * 10_000)])
    assert list(marks_of(loaded).values()) == [{"decision": "accept", "edit": None, "notes": notes}]
    assert [len(one["cause"]) < 120 for one in loaded["unread"]] == [True, True]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_saved_table_comes_back_from_libreoffice(hostile, tmp_path):
    notes = ["=1+1", 'é "x", y; z', "two\nlines", "'@a"]
    guarded = ["'=1+1", *notes[1:3], "''@a"]
    rows = zip(hostile.rows, guarded, strict=True)
    (before,) = hostile.load([row | {"decision": "accept", "note": note} for row, note in rows])
    assert [mark["notes"]["note"] for mark in marks_of(before).values()] == notes
    (tmp_path / "saved.csv").write_text(before["saved"], "utf-8")
    office = ["soffice", "--headless", f"-env:UserInstallation={(tmp_path / 'user').as_uri()}"]
    # The numbers are the delimiter, the quote and the encoding: tab or comma, ", and UTF-8.
    for words in (
        ["--infilter=CSV:9,34,76", "--convert-to", "ods", "saved.csv"],
        [
            "--convert-to",
            "csv:Text - txt - csv (StarCalc):44,34,76",
            "--outdir",
            "back",
            "saved.ods",
        ],
    ):
        subprocess.run(
            [*office, *words], cwd=tmp_path, check=True, capture_output=True, timeout=120
        )
    back = (tmp_path / "back/saved.csv").read_bytes()
    assert b",7," in back, "the leaf 007 has become a number"
    (after,) = hostile.load(back)
    assert (marks_of(after), after["unread"]) == (marks_of(before), [])
    expected = hostile.exported(before["saved"].encode())
    assert {"007", "=1+1;x"} <= expected.keys()
    assert hostile.exported(back) == expected
    assert hostile.exported((tmp_path / "saved.ods").read_bytes()).keys() == expected.keys()


@pytest.mark.parametrize("name", ["Aa; sensu lato", "g__Aa"])
def test_the_semicolon_or_the_prefix_in_the_name_of_a_part_is_no_edit(tmp_path, name):
    inputs = inputs_with(tmp_path, lambda *own: (*own[:2], own[2].replace("Aa", name)))
    desk = Desk(tmp_path, *inputs, strong=True, literal=True)
    loaded = desk.load([desk.row("split", decision="accept")])[0]
    assert [one["mark"] for one in loaded["marks"]] == [
        {"decision": "accept", "edit": None, "notes": {}}
    ]
