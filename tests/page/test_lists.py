"""The lists, the card and the search of the report."""

import pytest
from playwright.sync_api import expect

import taxcord
from taxcord.write.scene import scene
from taxcord.write.scene.palette import RED
from tests.page.steps import PROPOSALS, ROWS, choose_rank, column, labels, search
from tests.review.tables import rows_of
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE
from tests.support.genes import GENERA, gene, measured
from tests.support.node import needs_node, run_in_node
from tests.support.trees import tree_from_nested
from tests.support.viewing import (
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
    page.click("#summary .toggle")
    page.locator("header tbody tr").first.click()
    expect(page.locator("header table")).to_be_hidden()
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
    expect(page.locator("#search-box .matches")).to_contain_text("No leaf or taxon")


def test_a_narrow_window_needs_no_sideways_scrolling(visit, example):
    page = visit(example, width=380)
    page.click(ROWS)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert "S_mitis_3" in labels(page)
    visit(report_of(broken_discord()), width=340)
    for name in ("taxa", "conflicts", "proposals"):
        page.click(f"#{name}-tab")
        assert page.locator(f"#{name}").bounding_box()["width"] <= 340
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_an_excerpt_says_so_and_its_table_grows_on_request(visit, download, monkeypatch):
    monkeypatch.setattr(scene, "MOST_LEAVES", 2000)
    page = visit(report_of(ladder_discord(3000, stray_every=10)))
    expect(page.locator("main > .notice")).to_contain_text("1,000 of 3,000 leaves")
    expect(page.locator(ROWS)).to_have_count(200)
    page.click("#conflicts-panel .more")
    expect(page.locator(ROWS)).to_have_count(290)
    expect(page.locator(ROWS).nth(200)).to_be_focused()
    page.click("#taxa-tab")
    page.click("#taxa tbody tr")
    expect(page.locator("#detail")).to_contain_text("100 of 390 leaves kept")
    assert b"1,000 of" in download(page, "#save")
    page.click("#proposals-tab")
    page.click("#mark-all [value=accept]")
    expect(page.locator("#outcome")).to_contain_text("290 leaves changed")


@pytest.mark.firefox
def test_the_notebook_view_works_inside_its_frame(visit):
    frame = visit(notebook_of(example_discord())).frame_locator("iframe")
    frame.locator(ROWS).click()
    expect(frame.locator("#detail h2")).to_have_text("S_mitis_3")


@pytest.mark.firefox
def test_a_curation_can_be_reviewed_in_a_notebook(visit):
    fasta = EXAMPLE_TREE.with_name("sequences.fasta")
    curated = taxcord.curate(fasta, EXAMPLE_TAXONOMY, tree=EXAMPLE_TREE)
    frame = visit(curated._repr_html_()).frame_locator("iframe")
    frame.get_by_role("tab", name="Proposals").click()
    frame.locator("#proposals tbody tr").first.click()
    frame.locator("#verdict").get_by_text("accept").click()
    expect(frame.locator("#tally")).to_contain_text("1 accept")
    expect(frame.get_by_text("cannot be stored here")).to_be_visible()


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


def test_the_lists_are_sorted_by_the_share_of_replicates(visit, download, tmp_path):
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
    expect(page.locator("#detail")).to_contain_text("confidence 0.59 · in 25% of replicates")
    rows = rows_of(download(page, "#save-decisions").decode())
    assert {row["members"]: row["replicates"] for row in rows} == {"a1": "0.25", "b1": "1.0"}


def matches(page):
    return page.locator("#search-matches li").all_inner_texts()


def test_search_takes_names_as_printed_and_reaches_every_match(visit):
    names = [f"t{number}" for number in range(130)]
    taxa = ["Candidatus Parcubacteria"] * 65 + ["Two  spaces"] * 65
    page = visit(report_of(discord_of(tree_from_nested([names[:65], names[65:]]), {"genus": taxa})))
    assert "Ca. Parcubacteria" in labels(page)
    for query, name in (("Ca. Parcubacteria", taxa[0]), ("Two spaces", "Two spaces")):
        search(page, query)
        expect(page.locator("#detail h2")).to_have_text(name)
    page.fill("#search", "t")
    expect(page.locator("#search-box .matches > small")).to_have_text("132 matches")
    for _ in range(13):
        page.keyboard.press("PageDown")
    chosen = page.locator("#search-matches [aria-selected]")
    expect(chosen).to_be_in_viewport()
    name = chosen.locator("span").inner_text()
    assert (len(matches(page)), name) == (132, "t129")
    page.keyboard.press("Enter")
    expect(page.locator("#detail h2")).to_have_text(name)


def test_taxa_of_one_name_are_told_apart_by_their_parents(visit, inputs, tmp_path):
    families = dict(zip("abcdef", ["Flies"] * 3 + ["Germs"] * 3, strict=True))
    genera = dict(zip("abcdef", ["Bosea", "Bosea", "Musca", "Bosea", "Bosea", "Zea"], strict=True))
    files = inputs("(((a,b),c),((d,e),f));", [(one, families[one], genera[one]) for one in genera])
    taxcord.check(*files).write(tmp_path / "out")
    page = visit((tmp_path / "out" / "report.html").read_text())
    page.fill("#search", "bosea")
    assert sorted(matches(page)) == [
        f"Bosea\ngenus in {one}, 2 leaves" for one in ("Flies", "Germs")
    ]
    page.locator("#search-matches li", has_text="Germs").click()
    page.reload()
    expect(page.locator("#taxa [aria-current=true]")).to_contain_text("Bosea in Germs")
    assert {"d", "e"} <= set(labels(page))


@needs_node
def test_a_move_opens_at_the_rank_of_its_new_parent(visit, inputs, tmp_path):
    """The genus M lies deep in the family G, and is whole."""

    def clade(letter, size):
        return "(" * (size - 1) + f"{letter}0" + "".join(f",{letter}{n})" for n in range(1, size))

    sizes = {"a": 12, "b": 9, "c": 9, "d": 9, "e": 9, "m": 5}
    newick = "(({a},{b}),((({m},{c}),{d}),{e}));".format(
        **{k: clade(k, n) for k, n in sizes.items()}
    )
    rows = [
        (f"{letter}{n}", "F" if letter in "abm" else "G", letter.upper())
        for letter, size in sizes.items()
        for n in range(size)
    ]
    taxcord.check(*inputs(newick, rows)).write(tmp_path / "out")
    page = visit(report := (tmp_path / "out" / "report.html").read_text())
    choose_rank(page, "genus")
    page.click("#proposals-tab")
    page.locator(PROPOSALS, has_text="moveM").click()
    expect(page.locator("#ranks [aria-pressed=true]")).to_contain_text("family")
    assert {"→ G", "G"} <= set(labels(page))
    with_more_cuts_at_genus = """
      const { FORCED, KEPT, ranks: [family, genus] } = await load("model.js");
      const { proposals } = await load("proposals.js");
      family.status.fill(KEPT);
      genus.status.fill(FORCED);
      return proposals.find((one) => one.action === "move").bestRank(genus).name;
    """
    assert run_in_node(with_more_cuts_at_genus, report) == "family"
