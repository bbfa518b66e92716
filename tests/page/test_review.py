"""A review in the page, by one person or two, from the first mark to `export`."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

import taxcord
from tests.page.steps import PROPOSALS, choose_proposal, choose_rank, chosen_row, marks, press
from tests.review.tables import marked, rows_of, save, text_of
from tests.support.data import PROJECT
from tests.support.sequences import messy
from tests.support.sequences import save as save_sequences
from tests.support.viewing import MARKUP

TANGLED = [
    PROJECT / "tests/release/v0.2.0/inputs" / name for name in ("tangled.nwk", "tangled.tsv")
]
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def report_in(folder, files=TANGLED, **options):
    taxcord.check(*files, **{"strong": True} | options).write(folder / "check")
    return (folder / "check" / "report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def tangled(tmp_path_factory):
    return report_in(tmp_path_factory.mktemp("tangled"))


@pytest.fixture(scope="module")
def rows():
    return rows_of(taxcord.revise(*TANGLED, strong=True).to_tsv())


@pytest.fixture
def saved(download):
    return lambda page: rows_of(download(page, "#save-decisions").decode())


def exported(rows):
    return taxcord.export(*TANGLED, changes=io.StringIO(text_of(rows)))


def decided(rows):
    return {row["id"]: row["decision"] for row in rows if row["decision"]}


def load(page, name, text, encoding="utf-8"):
    file = {"name": name, "mimeType": "", "buffer": text.encode(encoding)}
    page.set_input_files("#table-file", file)


@pytest.mark.firefox
def test_marks_survive_a_reload_and_a_new_run(visit, saved, tangled, tmp_path):
    page = visit(tangled)
    choose_proposal(page)
    press(page, "a", "d", "k", "ArrowUp", "u", "n", *"why", "Enter")
    press(page, "n", "End", *" not", "Escape", "u", "ArrowDown", "n", *"oops", "Enter", "Control+z")
    expect(page.locator("#note")).to_have_value("")
    page.locator(PROPOSALS).nth(1).get_by_text("drop").click()
    page.locator(PROPOSALS).nth(3).get_by_text("keep").click()
    page.reload()
    assert marks(page)[:5] == ["accept", "", "", "keep", ""]
    page.click("#mark-all [value=accept]")
    before = saved(page)
    assert [row["note"] for row in before[:4]] == ["", "", "why not", ""]
    after = saved(visit(report_in(tmp_path, strong=False)))
    both = {row["id"] for row in after} & set(decided(before))
    assert set() < set(decided(after)) == both < {row["id"] for row in after}


def test_marks_do_not_pass_to_other_data_with_the_same_proposal(visit, saved, tangled, tmp_path):
    renamed = [tmp_path / one.name for one in TANGLED]
    for old, new in zip(TANGLED, renamed, strict=True):
        new.write_text(re.sub(r"\bt(\d)", r"t_\1", old.read_text()))
    page = visit(tangled)
    choose_proposal(page, "mergeFamily0")
    press(page, "d")
    ours = decided(saved(page))
    choose_proposal(visit(report_in(tmp_path, renamed)), "mergeFamily0")
    assert not any(marks(page))
    press(page, "k")
    assert decided(saved(page)) == dict.fromkeys(ours, "keep")
    assert decided(saved(visit(tangled))) == ours


def test_marks_as_the_first_format_stores_them_are_read(visit, saved, tangled, rows):
    page = visit(tangled)
    records = {
        rows[0]["id"]: '[{"decision":"drop","size":21,"witnesses":["gone","t63"]}]',
        rows[2]["id"]: '[{"decision":"keep","notes":{"note":"why"},"source":"b.tsv","size":5}]',
    }
    for id, record in records.items():
        page.evaluate("pair => localStorage.setItem(...pair)", [f"taxcord-mark-1 {id}", record])
    page.reload()
    found = [(row["decision"], row["note"]) for row in saved(page)[:3]]
    assert found == [("drop", ""), ("", ""), ("keep", "why")]


def test_two_tabs_of_one_report_keep_each_others_marks(visit, tangled):
    page = visit(tangled)
    other = page.context.new_page()
    other.goto(page.url)
    for tab, row in ((page, "mergeFamily0"), (other, "mergeFamily31")):
        choose_proposal(tab, row)
        press(tab, "k")
    for tab in (page, other):
        expect(tab.locator("#tally")).to_contain_text("2 keep")
    other.click("#undo")
    expect(page.locator("#tally")).to_contain_text("1 keep")


def test_all_that_a_filter_shows_are_marked_at_once_and_that_is_undone(visit, saved, tangled, rows):
    page = visit(tangled)
    choose_proposal(page, "t32")
    press(page, "k")
    page.select_option("#filter-action", "relabel")
    page.fill("#filter-least", "0.9")
    page.fill("#filter-taxon", "order31")
    press(page, "Enter")
    page.click("#mark-all [value=accept]")
    expect(page.locator("#last-step")).to_contain_text("of which 1 had another mark")
    wanted = [
        row
        for row in rows
        if row["action"] == "relabel" and float(row["confidence"]) >= 0.9
        if "Order31" in (row[key].split(";")[0] for key in ("current_lineage", "proposed_lineage"))
    ]
    assert decided(saved(page)) == decided(marked(wanted, "accept"))
    assert len(wanted) > 1
    press(page, "Control+z")
    assert list(decided(saved(page)).values()) == ["keep"]
    page.click("#undo")
    expect(page.locator("#tally")).to_contain_text("0 of")
    expect(page.locator("#undo")).to_be_disabled()

    page.click("#filter-clear")
    page.fill("#filter-taxon", "Species50")  # a lower taxon than most of these rows are about
    press(page, "Enter")
    expect(page.locator(PROPOSALS, has_text="Family46_B")).to_have_count(1)
    page.select_option("#filter-rank", "species")
    expect(page.locator(PROPOSALS, has_text="Family46_B")).to_have_count(0)


def test_accept_takes_a_proposal_at_the_confidence_that_is_shown(visit, tangled, rows):
    page = visit(tangled)
    page.click("#proposals-tab")
    shown = map(float, page.locator(f"{PROPOSALS} td.confidence").all_text_contents())
    gaps = [float(row["confidence"]) - one for row, one in zip(rows, shown, strict=True)]
    assert min(gaps) >= 0 and 0.005 < max(gaps) < 0.01


@pytest.mark.firefox
def test_edits_and_notes_reach_export_as_the_page_foretold(visit, saved, tangled):
    page = visit(tangled)
    choose_proposal(page, "Family46_B")
    press(page, "e")
    page.keyboard.type("A;B")
    expect(page.locator("#editor-fault")).to_contain_text("semicolon")
    expect(page.locator("#editor-accept")).to_be_disabled()
    page.fill("#editor-name", "Novaceae")
    press(page, "Enter")
    expect(chosen_row(page)).to_contain_text("Novaceae")
    page.fill("#note", f"=see {MARKUP}")
    page.locator(PROPOSALS, has_text="Genus49_B").get_by_text("accept").click()
    expect(page.locator("#detail")).to_contain_text("Novaceae › Genus49_B")
    choose_proposal(page, "t32")
    page.click("#edit")
    page.fill("#editor-place", "genus62")
    press(page, "Enter")
    expect(page.locator("#editor-then")).to_have_text("Order46 › Family46 › Genus62")
    page.click("#editor-accept")

    result = exported(saved(page))
    log = result.to_frame().set_index("name")
    assert log["new"]["t32"] == "Order46;Family46;Genus62"
    assert log["new"]["t18"].startswith("Order31;Novaceae;Genus49_B")
    assert log["note"]["t18"] == f"=see {MARKUP}"
    lost = sum(map(len, result.lost_taxa.values()))
    words = f"{log['on_tree'].sum()} leaves changed, 0 dropped · 2 taxa made, {lost} lost"
    expect(page.locator("#outcome")).to_contain_text(words)
    page.click("#outcome")
    expect(page.locator("#forecast")).to_contain_text("family: Novaceae")


def test_every_contradiction_is_shown_and_leads_to_its_rows(visit, saved, tangled):
    page = visit(tangled)
    for row, key in (("mergeFamily0", "d"), ("t9", "a"), ("t17", "k")):
        choose_proposal(page, row)
        press(page, key)
    expect(page.locator("#contradictions")).to_contain_text("2 contradictions")
    with pytest.raises(taxcord.InputError, match="So do 1 more pair"):
        exported(saved(page))
    page.select_option("#filter-status", "refused")
    assert marks(page) == ["drop", "accept", "keep"]
    page.click("#contradictions")
    page.locator("#forecast .link", has_text="t17").click()
    expect(page.locator("#detail")).to_contain_text("Contradicts the drop of mergeFamily0")
    page.locator("#detail .link").click()
    press(page, "u")
    expect(page.locator("#contradictions")).to_be_hidden()
    assert exported(saved(page)).changed == ("t9",)


@pytest.mark.firefox
def test_a_colleagues_table_is_merged_and_disagreements_are_settled(visit, saved, tangled, rows):
    page = visit(tangled)
    choose_proposal(page)
    press(page, "n", *"mine", "Enter", "a", "a", "a", "k")
    words = ["keep", "accept", "keep", "", "keep"]
    theirs = [row | {"decision": word} for row, word in zip(rows, words, strict=False)]
    theirs[0] |= {"note": "hers", MARKUP: MARKUP}
    theirs.append(rows[9] | {"id": "relabel-0123456789ab", "members": MARKUP, "decision": "keep"})
    load(page, "<b>hers.tsv", text_of(theirs))
    expect(page.locator("#loaded li")).to_contain_text(
        ["1 taken", "1 the same", "2 diff", "Line 7"]
    )
    page.click("#loaded-disputes")
    page.reload()
    assert marks(page) == ["accept", "accept"]
    choose_proposal(page)
    expect(page.locator("#note")).to_have_value("mine | hers")
    expect(page.locator("#detail")).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0
    page.get_by_role("button", name="<b>hers.tsv: keep").click()
    expect(page.locator("#disputes")).to_have_text("1 disagreement")
    page.click("#settle-all [value=theirs]")
    expect(page.locator("#tally")).to_contain_text("1 accept · 4 keep")
    page.click("#undo")
    page.click("#settle-all [value=ours]")
    expect(page.locator("#disputes")).to_be_hidden()
    final = [row["decision"] for row in saved(page)[:6]]
    assert final == ["keep", "accept", "accept", "keep", "keep", ""]


def test_a_dropped_table_is_loaded_in_one_step_and_another_file_is_refused(visit, tangled, rows):
    page = visit(tangled)
    choose_proposal(page, "Family46_B")
    choose_rank(page, "family")
    edited = [row | {"proposed": row["proposed"].replace("Family46_B", "Nova")} for row in rows]
    page.evaluate(DROP, ["all.tsv", text_of(marked(edited, "keep"))])
    expect(page.locator("#tree")).to_contain_text("→ Nova")
    expect(page.locator("#tally")).to_contain_text(f"{len(rows)} keep")
    press(page, "Escape", "Control+z")
    load(page, "tree.nwk", "(a,b);")
    expect(page.locator("#loaded")).to_contain_text("Nothing was loaded")
    expect(page.locator("#tally")).to_contain_text("0 of")


def test_carried_decisions_show_as_such_and_meet_those_of_the_browser(
    visit, saved, tangled, rows, tmp_path
):
    choose_proposal(page := visit(tangled))
    press(page, "a", "k")
    earlier = [row | {"why": f'{n}, "because"'} for n, row in enumerate(marked(rows, "accept"))]
    visit(report_in(tmp_path, decisions=save(tmp_path / "earlier.tsv", earlier)))
    assert "nothing" not in page.inner_text("#outcome"), "not even before it is worked out"
    expect(page.locator("#tally")).to_contain_text(f"{len(rows)} carried over")
    expect(page.locator(PROPOSALS).nth(1)).to_contain_text("other: keep")
    expect(page.locator("#disputes")).to_have_text("1 disagreement")
    choose_proposal(page)
    expect(page.locator("#detail")).to_contain_text("accept, carried over by --decisions")
    press(page, "u")
    page.reload()
    page.select_option("#filter-status", "carried")
    expect(page.locator(PROPOSALS)).to_have_count(len(rows) - 1)
    assert saved(page) == [*marked(earlier[:1], ""), *earlier[1:]]


def test_saved_decisions_go_through_export(visit, download, inputs, command, tmp_path):
    """Four genera each have a part inside another, under names that a table has to guard."""
    genera = ["=A()", '@B "x"', f"C{MARKUP}", "D é"]
    rows = []

    def clade(prefix, size, genus):
        rows.extend((f"-{prefix}{number}", "F", genus) for number in range(size))
        return "(" * (size - 1) + f"-{prefix}0" + "".join(f",-{prefix}{n})" for n in range(1, size))

    clades = []
    for letter, size, genus in zip("abcd", (7, 6, 5, 4), genera, strict=True):
        first, second, third = (clade(f"{letter}{half}", 9, f"Host{letter}") for half in "hij")
        clades += [f"((({clade(letter, size, genus)},{first}),{second}),{third})"]
        clades += [clade(f"{letter}m", 12, genus)]
    files = inputs("((({0},{3}),({2},{5})),(({4},{7}),({6},{1})));".format(*clades), rows)
    assert command("check", *files, "-o", tmp_path / "out").exit_code == 0
    page = visit((tmp_path / "out" / "report.html").read_text("utf-8"))
    choose_proposal(page)
    page.keyboard.type("adk")
    (table := tmp_path / "saved.tsv").write_bytes(download(page, "#save-decisions"))

    saved = list(csv.reader(table.read_text("utf-8").splitlines(), delimiter="\t"))
    printed = list(csv.reader(taxcord.revise(*files).to_tsv().splitlines(), delimiter="\t"))
    assert [[*row[:-2], row[-1]] for row in saved] == [[*row[:-2], row[-1]] for row in printed]
    assert [row[-2] for row in saved if row[4]] == ["decision", "accept", "drop", "keep", ""]
    assert not [cell for row in saved for cell in row if cell.startswith(("=", "-", "@"))]

    done = command("export", *files, "--changes", table, "-o", tmp_path / "curated")
    assert done.exit_code == 0, done.output
    with (tmp_path / "curated" / "taxonomy.tsv").open(encoding="utf-8", newline="") as file:
        _, *curated = ([cell.lstrip("'") for cell in row] for row in csv.reader(file, "excel-tab"))
    expected = {name: genus for name, _, genus in rows if name[:-1] != "-b"}
    expected |= {f"-a{number}": saved[1][3].lstrip("'") for number in range(7)}
    assert {name: genus for name, _, genus in curated} == expected
    assert expected["-a0"] != expected["-am0"]


def test_records_off_the_tree_are_listed_marked_and_dropped(visit, saved, tmp_path):
    sequences, lineages = messy()
    sequences["<i>junk</i>"] = sequences.pop("junk")
    taxcord.curate(*save_sequences(tmp_path, sequences, lineages)).write(work := tmp_path / "work")
    page = visit((work / "report.html").read_text("utf-8"))
    page.click("#summary .toggle")
    page.click("#screened summary")
    expect(page.locator("#screened tr", has_text="not of this marker")).to_contain_text("<i>junk")
    page.click("#shared summary")
    expect(page.locator("#shared tr", has_text="Zea alba")).to_contain_text("copy")
    press(page, "Escape")
    choose_proposal(page, "Zea_alba_3")
    expect(page.locator("#detail")).to_contain_text("Rosa nigra (1 record, original)")
    press(page, "k")
    page.locator(f"{PROPOSALS} b", has_text="<i>junk</i>").click()
    expect(page.locator("#detail")).to_contain_text("is unlike the other sequences")
    page.keyboard.press("a")
    table = io.StringIO(text_of(saved(page)))
    assert taxcord.export(work, changes=table).dropped == ("<i>junk</i>",)


def test_decisions_typed_as_notes_are_refused_by_page_and_export(visit, saved, tangled):
    choose_proposal(page := visit(tangled))
    press(page, "n", *"keep", "Enter")
    expect(page.locator("#contradictions")).to_be_visible()
    with pytest.raises(taxcord.InputError, match="holds decisions"):
        exported(saved(page))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_guessed_encoding_is_told(visit, tangled, rows, encoding):
    text = text_of([rows[0] | {"note": "ask Zoé first"}])
    load(page := visit(tangled), "hers.tsv", text, encoding)
    expect(page.locator("#loaded")).to_contain_text("1 with only a note")
    told = "Windows-1252, which gives “Zoé” in line 2" in page.inner_text("#loaded")
    assert told == (encoding == "cp1252")
