"""The lists, the card and the search of the report."""

import csv

from playwright.sync_api import expect

import taxcord
from taxcord.review import tables
from taxcord.write.scene import scene
from taxcord.write.scene.palette import RED
from tests.page.steps import PROPOSALS, ROWS, choose_rank, column, labels, search
from tests.review.tables import marked, rows_of, save
from tests.support.data import PROJECT
from tests.support.genes import GENERA, gene, measured
from tests.support.sequences import messy
from tests.support.sequences import save as save_sequences
from tests.support.trees import tree_from_nested
from tests.support.viewing import (
    MARKUP,
    broken_discord,
    discord_of,
    example_discord,
    ladder_discord,
    notebook_of,
    report_of,
)


def test_the_rank_switch_changes_tree_and_table(visit, example):
    page = visit(example)
    assert column(page, "leaf") == ["S_mitis_3"]
    choose_rank(page, "genus")
    red = page.locator(f'#tree text[fill="{RED}"]').all_text_contents()
    assert sorted(red) == sorted(column(page, "leaf")[:2]) == ["L_innocua_3", "S_mitis_3"]
    assert {"tied, cut", "tied, kept"} <= set(column(page, "status"))
    assert "Vibrio" in labels(page)
    assert "V_cholerae_1" not in labels(page), "an agreeing clade is folded"
    page.locator("header tbody tr").first.click()
    expect(page.locator("#detail h2")).to_have_text("No conflicts at rank domain")


def test_a_row_shows_the_leaf_its_neighbors_its_main_clade_and_the_proposal(visit, example):
    page = visit(example)
    choose_rank(page, "genus")
    page.locator(ROWS, has_text="S_mitis_3").click()
    shown = labels(page)
    assert {"S_mitis_3", "E_fergusonii_1"} <= set(shown)
    assert shown[shown.index("main clade") - 2] == "Streptococcus"
    expect(page.locator("#detail")).to_contain_text("S_mitis_3 → Escherichia fergusonii")
    assert column(page, "proposed")[0] == "Escherichia"
    choose_rank(page, "family")
    expect(page.locator("#detail")).to_contain_text("Labeled asStreptococcaceae")
    assert column(page, "proposed")[0] == "Enterobacteriaceae"


def test_the_table_sorts_both_ways_and_follows_the_keys(visit, example):
    page = visit(example)
    choose_rank(page, "genus")
    page.click("#conflicts th.taxon")
    ascending = column(page, "taxon")
    assert ascending == sorted(ascending)
    page.click("#conflicts th.taxon")
    assert column(page, "taxon") == ascending[::-1] != ascending
    page.locator(ROWS).first.press("ArrowDown")
    expect(page.locator("#detail h2")).to_have_text(column(page, "leaf")[1])


def test_search_finds_leaves_and_taxa_of_any_rank(visit, example):
    page = visit(example)
    search(page, "v cholerae 1")
    assert "V_cholerae_1" in labels(page)
    search(page, "listeria")
    expect(page.locator('#ranks [aria-pressed="true"]')).to_contain_text("genus")
    assert {"L_innocua_3", "Listeria"} <= set(labels(page))
    page.fill("#search", "zzz")
    expect(page.locator("#matches")).to_contain_text("No leaf or taxon")


def test_a_narrow_window_needs_no_sideways_scrolling(visit, example):
    page = visit(example, width=380)
    page.click(ROWS)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert "S_mitis_3" in labels(page)
    visit(report_of(broken_discord()), width=340)
    for name in ("taxa", "conflicts", "proposals"):
        page.click(f"#{name}-tab")
        assert page.locator(f"#{name}").bounding_box()["width"] <= 320
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_an_excerpt_says_so_and_its_table_grows_on_request(visit, monkeypatch):
    monkeypatch.setattr(scene, "MOST_LEAVES", 2000)
    page = visit(report_of(ladder_discord(3000, stray_every=10)))
    notices = ["1,000 of 3,000 leaves", "proposes no changes, because the tree is too large"]
    expect(page.locator("main > .notice")).to_contain_text(notices)
    expect(page.locator(ROWS)).to_have_count(200)
    page.click("#conflicts-panel .more")
    expect(page.locator(ROWS)).to_have_count(290)
    page.click("#taxa-tab")
    page.click("#taxa tbody tr")
    expect(page.locator("#detail")).to_contain_text("100 of 390 leaves kept")


def test_the_notebook_view_works_inside_its_frame(visit):
    frame = visit(notebook_of(example_discord())).frame_locator("iframe")
    frame.locator(ROWS).click()
    expect(frame.locator("#detail h2")).to_have_text("S_mitis_3")
    frame.locator("#detail .link", has_text="relabel").click()
    frame.locator("#detail").get_by_text("Accept").click()
    expect(frame.locator("#tally")).to_contain_text("1 accept")
    expect(frame.locator("#tally")).to_contain_text("cannot be stored here")


def captioned(page, caption):
    """The name and the remark of the row that has a caption."""
    shown = labels(page)
    return shown[shown.index(caption) - 2 : shown.index(caption)]


def test_a_taxon_shows_its_standing_its_proposals_and_its_parts(visit):
    page = visit(report_of(broken_discord()), width=1500)
    cells = page.locator("#taxa tbody td").all_text_contents()
    assert cells[:6] == ["A", "polyphyletic", "19", "7", "1 split", "7"]
    assert cells[6:8] + cells[12:14] == ["B", "paraphyletic", "E", "monophyletic"]
    page.click("#taxa tbody tr")
    expect(page.locator("#detail")).to_contain_text("it arises in 2 places")
    assert captioned(page, "→ A_A") == ["A", "7 leaves"]
    page.locator("#detail .link", has_text="split").click()
    assert captioned(page, "the rest") == ["A", "12 leaves"]
    expect(page.locator(PROPOSALS)).to_have_attribute("aria-current", "true")


def test_the_parts_of_a_split_cost_are_in_the_overview_and_numbered(visit):
    page = visit(report_of(broken_discord(split_cost=2.5)))
    expect(page.locator("#detail")).to_contain_text("Splitting 1 part off its taxon")
    assert "split off" in page.text_content("#legend")
    assert "7 leaves" in labels(page)
    page.click("#taxa tbody tr")
    assert captioned(page, "part 1") == ["A", "12 leaves"]
    assert captioned(page, "part 2") == ["A", "7 leaves"]


def test_an_accession_stays_on_one_line_beside_long_names(visit):
    tree = tree_from_nested([["G001774655", "G001917235"], ["G000433235", "G000431315"]])
    taxa = ["Candidatus Collierbacteria of the deep biosphere", "Thermodesulfobacteriaceae"] * 2
    page = visit(report_of(discord_of(tree, {"genus": taxa})))
    for width in (1400, 380):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator("#conflicts td.leaf div").first.bounding_box()["height"] < 20


def marks(page):
    pressed = "row => row.querySelector('[aria-pressed=true]')?.value ?? ''"
    return page.locator(PROPOSALS).evaluate_all(f"rows => rows.map({pressed})")


def list_all_proposals(page):
    page.click("#proposals-tab")
    page.check("#every-rank")


def test_marks_by_key_and_mouse_survive_a_reload_and_stay_with_their_report(visit, example):
    page = visit(example)
    list_all_proposals(page)
    page.click(f"{PROPOSALS} td")
    for key in ("a", "d", "Control+a", "k", "ArrowUp", "u"):
        page.keyboard.press(key)
    page.fill("#search", "")
    page.keyboard.type("add")
    assert marks(page) == ["accept", "drop", "", ""]
    page.locator(PROPOSALS).nth(1).get_by_text("drop").click()
    page.locator(PROPOSALS).nth(3).get_by_text("keep").click()
    page.reload()
    page.check("#every-rank")
    assert marks(page) == ["accept", "", "", "keep"]
    page.select_option("#kind", "unmarked")
    assert marks(page) == ["", ""]
    other = visit(report_of(example_discord(ties=False)))  # at the same address
    expect(other.locator("#tally")).to_have_text("0 of 4 proposals marked")
    expect(visit(example).locator("#tally")).to_contain_text("2 of 4 proposals marked")


def test_saved_decisions_go_through_export(visit, inputs, command, tmp_path, monkeypatch):
    """Four genera each have a part inside another, under names that a table has to guard."""
    monkeypatch.setattr(tables, "_MOST_IN_CELL", 16)  # so that lists continue on further rows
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
    list_all_proposals(page)
    page.click(f"{PROPOSALS} td")
    page.keyboard.type("adk")
    with page.expect_download() as download:
        page.click("#save-decisions")
    table = tmp_path / download.value.suggested_filename
    download.value.save_as(table)

    saved = list(csv.reader(table.read_text("utf-8").splitlines(), delimiter="\t"))
    printed = list(csv.reader(taxcord.revise(*files).to_tsv().splitlines(), delimiter="\t"))
    assert [[*row[:-2], row[-1]] for row in saved] == [[*row[:-2], row[-1]] for row in printed]
    assert [row[-2] for row in saved if row[4]] == ["decision", "accept", "drop", "keep", ""]
    assert len(saved) > 5
    assert not [cell for row in saved for cell in row if cell.startswith(("=", "-", "@"))]

    done = command("export", *files, "--changes", table, "-o", tmp_path / "curated")
    assert done.exit_code == 0, done.output
    with (tmp_path / "curated" / "taxonomy.tsv").open(encoding="utf-8", newline="") as file:
        _, *curated = ([cell.lstrip("'") for cell in row] for row in csv.reader(file, "excel-tab"))
    expected = {name: genus for name, _, genus in rows if name[:-1] != "-b"}
    expected |= {f"-a{number}": saved[1][3].lstrip("'") for number in range(7)}
    assert {name: genus for name, _, genus in curated} == expected
    assert expected["-a0"] != expected["-am0"]


TANGLED = [
    PROJECT / "tests/release/v0.2.0/inputs" / name for name in ("tangled.nwk", "tangled.tsv")
]


def report_of_files(folder, **options):
    taxcord.check(*TANGLED, strong=True, **options).write(folder / "check")
    return (folder / "check" / "report.html").read_text(encoding="utf-8")


def saved_table(page, path):
    with page.expect_download() as download:
        page.click("#save-decisions")
    download.value.save_as(path)
    return rows_of(path.read_text(encoding="utf-8"))


def test_carried_decisions_are_marked_and_saved_and_can_be_taken_off(visit, tmp_path):
    rows = marked(rows_of(taxcord.revise(*TANGLED, strong=True).to_tsv()), "accept")
    rows = [row | {"why": f'{number}, "because"'} for number, row in enumerate(rows)]
    page = visit(report_of_files(tmp_path, decisions=save(tmp_path / "earlier.tsv", rows)))
    expect(page.locator("#tally")).to_contain_text(f"{len(rows)} of {len(rows)} proposals marked")
    list_all_proposals(page)
    page.click(f"{PROPOSALS} td")
    page.keyboard.press("u")
    page.reload()
    assert saved_table(page, tmp_path / "saved.tsv") == [*marked(rows[:1], ""), *rows[1:]]


def test_records_off_the_tree_are_listed_marked_and_dropped(visit, tmp_path):
    sequences, lineages = messy()
    sequences["<i>junk</i>"] = sequences.pop("junk")
    taxcord.curate(*save_sequences(tmp_path, sequences, lineages)).write(work := tmp_path / "work")
    page = visit((work / "report.html").read_text("utf-8"))
    page.click("#screened summary")
    expect(page.locator("#screened tr", has_text="not of this marker")).to_contain_text("<i>junk")
    page.click("#shared summary")
    expect(page.locator("#shared tr", has_text="Zea alba")).to_contain_text("copy")
    page.click("#proposals-tab")
    page.locator(PROPOSALS, has_text="Zea_alba_3").get_by_role("button", name="keep").click()
    page.locator(f"{PROPOSALS} b", has_text="<i>junk</i>").click()
    expect(page.locator("#detail")).to_contain_text("is unlike the other sequences")
    page.keyboard.press("a")
    with page.expect_download() as download:
        page.click("#save-decisions")
    assert taxcord.export(work, changes=download.value.path()).dropped == ("<i>junk</i>",)


def test_the_lists_are_sorted_by_the_share_of_replicates(visit, tmp_path):
    both = {"a1": "C", "b1": "E"}
    replicates = gene(both) + gene({"b1": "E"}) * 3
    taxcord.check(measured(gene(both)), GENERA, replicates=replicates).write(tmp_path / "out")
    page = visit((tmp_path / "out" / "report.html").read_text())
    assert (column(page, "leaf"), column(page, "share")) == (["b1", "a1"], ["100%", "25%"])
    page.click("#conflicts th.share")
    page.locator(ROWS).first.click()
    expect(page.locator("#detail")).to_contain_text("25% show this conflict")
    page.click("#proposals-tab")
    assert page.locator(f"{PROPOSALS} td.share").all_text_contents() == ["100%", "25%"]
    page.locator(PROPOSALS).last.click()
    expect(page.locator("#detail")).to_contain_text("confidence 0.60 · in 25% of replicates")
    with page.expect_download() as saved:
        page.click("#save-decisions")
    rows = csv.DictReader(saved.value.path().read_text().splitlines(), delimiter="\t")
    assert {row["members"]: row["replicates"] for row in rows} == {"a1": "0.25", "b1": "1.0"}
