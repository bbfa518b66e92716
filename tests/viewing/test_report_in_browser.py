"""The report as a user meets it. Every test also fails on an error, a dialog or a request."""

import random
import shutil
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

from taxcord.api.report import notebook_of, report_of
from taxcord.write.scene import scene
from taxcord.write.scene.palette import RED
from tests.support.trees import random_nested, tree_from_nested
from tests.support.viewing import (
    AWKWARD_NAMES,
    MARKUP,
    awkward_discord,
    discord_of,
    example_discord,
    ladder_discord,
)

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
ROWS = "#conflicts tbody tr"

pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="there is no Chromium on PATH to open the report"
)


@pytest.fixture(scope="module")
def tab():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        page, faults = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda r: r.is_navigation_request() or faults.append(r.url))
        yield page, faults
        browser.close()


@pytest.fixture
def visit(tab, tmp_path):
    page, faults = tab
    faults.clear()

    def open_page(content, width=1300):
        path = tmp_path / "report.html"
        path.write_text(content, encoding="utf-8")
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield open_page
    assert faults == []


@pytest.fixture(scope="module")
def example():
    return report_of(example_discord())


def labels(page):
    return page.locator("#tree text").all_text_contents()


def column(page, key):
    return page.locator(f"{ROWS} td.{key}").all_text_contents()


def choose_rank(page, rank):
    page.locator("#ranks").get_by_role("button", name=rank).click()


def search(page, query):
    page.fill("#search", query)
    page.keyboard.press("Enter")


def saved_texts(page):
    with page.expect_download() as download:
        page.click("#save")
    picture = ElementTree.parse(download.value.path())
    return [text.text for text in picture.iter("{http://www.w3.org/2000/svg}text")]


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
    expect(page.locator("#detail")).to_contain_text("ProposedEscherichia")
    choose_rank(page, "family")
    expect(page.locator("#detail")).to_contain_text("ProposedEnterobacteriaceae")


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


def test_clades_unfold_and_fold_by_pointer_and_keys(visit, example):
    page = visit(example)
    choose_rank(page, "genus")
    page.locator("#tree").get_by_text("Vibrio", exact=True).click()
    assert "V_cholerae_1" in labels(page)
    page.click("#show-all")
    page.focus("#viewport")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    first = labels(page)[0]
    expect(page.locator("#detail h2")).to_have_text(first)
    page.keyboard.press("Backspace")
    assert first not in labels(page)


def test_a_deep_tree_zooms_pans_and_keeps_its_overview_short(visit):
    page = visit(report_of(ladder_discord(20_000, taxon_size=5000, stray_every=5000)))
    assert {"t5005", "t10005", "t15005"} <= set(labels(page))
    page.click("#show-all")
    assert {"G0", "G3"} <= set(labels(page))
    page.click("#viewport")
    before = labels(page)
    assert before[0].startswith("t")
    page.mouse.down()
    page.mouse.move(300, 100, steps=4)
    page.mouse.up()
    expect(page.locator("#tree text").first).not_to_have_text(before[0])
    page.click("#zoom-in")
    assert len(labels(page)) < len(before)
    page.click("#zoom-fit")
    assert {"G0", "G3"} <= set(labels(page))


def test_every_view_accounts_for_each_leaf_once(visit):
    rng = random.Random(1)
    tree = tree_from_nested(random_nested(rng, 400, widest=5, one_child_share=0.1))
    taxa = [rng.choice([f"G{leaf // 40}"] * 8 + ["", f"G{leaf % 7}"]) for leaf in range(400)]
    page = visit(report_of(discord_of(tree, {"genus": taxa})))
    checked = page.evaluate("""() => {
      const [rank] = ranks;
      const overview = Folding.ofConflicts(rank);
      const foldings = [
        overview,
        Folding.ofAllLeaves(rank),
        ...rank.taxonNames.map((_, taxon) => Folding.aroundTaxon(rank, taxon)),
        ...tree.leafNames.map((_, leaf) => Folding.aroundLeaf(rank, leaf, rank.mainClade(0))),
      ];
      const complete = foldings.map((folding) => {
        const seen = new Uint8Array(tree.leafNames.length);
        for (const node of new Layout(folding).rows.flatMap((row) => row.nodes)) {
          const [first, last] = tree.leafRange(node);
          for (let leaf = first; leaf < last; leaf++) seen[leaf]++;
        }
        return seen.every((count, leaf) => count == tree.holds(folding.top, tree.leafNodes[leaf]));
      });
      const layout = new Layout(overview);
      const marked = [...rank.conflicts.values()].map(
        ({ leaf, status }) => layout.rowOf(tree.leafNodes[leaf]).status === status,
      );
      return { complete, marked };
    }""")
    assert checked["complete"] == [True] * 412
    assert len(checked["marked"]) > 20
    assert all(checked["marked"])


def test_names_stay_text_on_the_page_and_in_the_saved_view(visit):
    page = visit(report_of(awkward_discord()), width=1500)
    page.click(ROWS)
    assert column(page, "leaf") == [MARKUP]
    search(page, "<img")
    search(page, "=1+1")
    expect(page.locator("#detail h2")).to_have_text("=1+1")
    assert page.locator("img").count() == 0
    page.click("#show-all")
    assert set(saved_texts(page)) >= {*AWKWARD_NAMES[1:], f"{MARKUP}: ../{MARKUP}"}


@pytest.mark.parametrize("nested", ["a", ["a", "b"]])
def test_the_smallest_trees_open(visit, nested):
    tree = tree_from_nested(nested, lambda: "1")
    page = visit(report_of(discord_of(tree, {"genus": "A" * len(tree.leaves)})))
    search(page, "a")
    page.click("#show-all")
    assert "a" in labels(page)


def test_branch_lengths_come_with_a_scale_and_own_up_to_shortening(visit, example):
    page = visit(example)
    assert "shortened" not in page.text_content("#legend")
    page.check("#lengths")
    assert float(labels(page)[-1]) > 0
    assert "shortened" in page.text_content("#legend")


def test_a_narrow_window_needs_no_sideways_scrolling(visit, example):
    page = visit(example, width=380)
    page.click(ROWS)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert "S_mitis_3" in labels(page)


def test_an_excerpt_says_so_and_its_table_grows_on_request(visit, monkeypatch):
    monkeypatch.setattr(scene, "MOST_LEAVES", 2000)
    page = visit(report_of(ladder_discord(3000, stray_every=10)))
    expect(page.locator("main > .notice")).to_contain_text("1,000 of 3,000 leaves")
    expect(page.locator(ROWS)).to_have_count(200)
    page.click("#more")
    expect(page.locator(ROWS)).to_have_count(290)


def test_the_notebook_view_works_inside_its_frame(visit):
    frame = visit(notebook_of(example_discord())).frame_locator("iframe")
    frame.locator(ROWS).click()
    expect(frame.locator("#detail h2")).to_have_text("S_mitis_3")
