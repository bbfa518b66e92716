"""The report fits the window, keeps the user's place, and can be worked by keys."""

import pytest
from playwright.sync_api import expect

from tests.page.steps import (
    PROPOSALS,
    ROWS,
    choose_proposal,
    choose_rank,
    chosen_row,
    marks,
    press,
    search,
)
from tests.support.viewing import broken_discord, ladder_discord, report_of

SCROLLS = "[document.documentElement].some((e) => e.scrollHeight > innerHeight)"


def in_tree(page, name):
    return page.locator("#tree").get_by_text(name, exact=True)


@pytest.mark.firefox
@pytest.mark.parametrize("size", [(1280, 720), (1366, 650)])
def test_the_workspace_fits_a_laptop_with_all_its_columns(visit, example, size):
    page = visit(example, *size)
    search(page, "S_pyogenes_3")
    expect(in_tree(page, "S_pyogenes_3")).to_be_in_viewport(ratio=1)
    page.click("#show-all")
    in_tree(page, "L_lactis_1").click()
    choose_rank(page, "genus")
    expect(in_tree(page, "L_lactis_1")).to_be_in_viewport(ratio=1)
    expect(page.locator("#show-all")).to_have_attribute("aria-pressed", "true")
    for tab, key in (("taxa", "changes"), ("conflicts", "proposed"), ("proposals", "confidence")):
        page.click(f"#{tab}-tab")
        expect(page.locator(f"#{tab} td.{key}").first).to_be_in_viewport(ratio=1)
        expect(page.locator(f"#{tab} td:last-child").first).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#save-decisions")).to_be_in_viewport(ratio=1)
    assert not page.evaluate(SCROLLS)


def test_a_tall_window_opens_with_the_summary_above_the_workspace(visit, example):
    page = visit(example, 1500, 1100)
    search(page, "S_pyogenes_3")
    for selector in ("header table", "#legend", "#save-decisions"):
        expect(page.locator(selector)).to_be_in_viewport(ratio=0.99)
    assert not page.evaluate(SCROLLS)


def test_keys_mark_only_the_proposal_that_is_chosen_and_in_sight(visit, example):
    page = visit(example)
    choose_proposal(page)
    press(page, "Alt+d", "Control+a", "Meta+k")
    page.click("#taxa-tab")
    press(page, "a")
    page.click("#proposals-tab")
    page.select_option("#filter-action", "split")
    page.focus("#viewport")
    press(page, "d")
    page.click("#filter-clear")
    page.press("#filter-action", "k")
    page.fill("#search", "")
    page.keyboard.type("add")
    page.click("#show-help")
    press(page, "a", "Escape")
    assert marks(page) == ["", "", "", ""]

    page.locator(PROPOSALS).nth(2).get_by_text("keep").click()
    press(page, "d")
    assert marks(page) == ["", "", "drop", ""]
    page.keyboard.down("a")
    page.locator(PROPOSALS).first.locator("b").click()
    page.keyboard.down("a")  # held, so it repeats
    page.keyboard.up("a")
    assert marks(page) == ["", "", "drop", "accept"]


@pytest.mark.firefox
def test_the_chosen_row_and_the_filter_outlast_all_else(visit, example):
    page = visit(example)
    page.click("#proposals-tab")
    page.fill("#filter-least", "0.9")
    page.click("#proposals th.change")
    choose_proposal(page, "S_mitis_3")
    for step in (
        lambda: in_tree(page, "E_fergusonii_1").click(),
        lambda: press(page, "Escape"),
        lambda: choose_rank(page, "domain"),
        lambda: page.click("#show-all"),
        page.reload,
    ):
        step()
        expect(chosen_row(page)).to_contain_text("S_mitis_3")
        expect(page.locator("#proposals-tab")).to_contain_text("3 of 4")
    expect(page.locator("#filter-least")).to_have_value("0.9")
    expect(page.locator("#proposals th.change")).to_have_attribute("aria-sort", "ascending")
    expect(page.locator("#show-all")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#detail h2")).to_have_text("E_fergusonii_1")
    expect(page.locator("#verdict")).to_contain_text("S_mitis_3")


def test_the_chosen_taxon_outlasts_a_change_of_rank_and_of_tab(visit, example):
    page = visit(example)
    search(page, "listeria")
    for step in (
        lambda: choose_rank(page, "phylum"),
        lambda: press(page, "Escape"),
        page.reload,
        lambda: choose_rank(page, "genus"),
    ):
        step()
        expect(page.locator("#detail h2")).to_have_text("Listeria")
    choose_proposal(page, "S_flexneri_1")
    page.click("#taxa-tab")
    expect(chosen_row(page)).to_contain_text("Listeria")
    expect(page.locator("#detail h2")).to_have_text("Listeria")
    page.click("#detail .close")
    expect(chosen_row(page)).to_have_count(0)


def test_the_list_follows_the_choice_to_a_row_that_is_far_down(visit):
    page = visit(report_of(ladder_discord(3000, stray_every=10)))
    for name in ("t115", "t2995"):
        page.click("#taxa-tab")
        search(page, name)
        expect(chosen_row(page)).to_contain_text(name)
        expect(chosen_row(page)).to_be_in_viewport(ratio=0.95)
    page.locator("#detail .link", has_text="→").click()
    expect(chosen_row(page)).to_contain_text("→")
    expect(chosen_row(page)).to_be_in_viewport(ratio=0.95)
    assert not page.evaluate(SCROLLS)

    page.select_option("#filter-status", "unmarked")
    page.locator(PROPOSALS).nth(50).get_by_text("keep").click()
    top = page.locator(PROPOSALS).nth(51).bounding_box()["y"]
    page.locator(PROPOSALS).nth(51).get_by_text("keep").dispatch_event("click")
    assert chosen_row(page).bounding_box()["y"] == pytest.approx(top, abs=1), "though one has left"


def test_not_yet_marked_counts_down(visit, example):
    page = visit(example)
    page.click("#proposals-tab")
    page.select_option("#filter-status", "unmarked")
    choose_proposal(page)
    press(page, "a")
    assert marks(page) == ["", "", ""]
    chosen_row(page).get_by_text("keep").click()
    assert marks(page) == ["keep", "", ""], "a row does not leave from under the pointer"
    expect(page.locator("#proposals-tab")).to_contain_text("2 of 4")
    expect(page.locator("#filter-status :checked")).to_have_text("Not yet marked (2)")
    page.click("#mark-all [value=drop]")
    expect(page.locator("#tally")).to_contain_text("1 accept · 2 drop · 1 keep")


@pytest.mark.firefox
def test_the_focus_is_never_dropped_and_the_lists_are_near(visit):
    page = visit(report_of(broken_discord()))
    search(page, "A")
    expect(chosen_row(page)).to_be_focused()
    press(page, "/", "b", "Escape")
    expect(chosen_row(page)).to_be_focused()
    press(page, "/", "Tab")
    expect(page.locator("#taxa-tab")).to_be_focused()
    press(page, "ArrowRight")
    expect(page.locator("#conflicts-tab")).to_be_focused()
    press(page, "Tab", "Tab")
    expect(page.locator(ROWS).first).to_be_focused()
    press(page, "Enter")
    page.locator("#detail .link", has_text="split").press("Enter")
    expect(page.locator(PROPOSALS)).to_be_focused()
    for menu, value in (("#filter-action", "split"), ("#filter-rank", "genus")):
        page.focus(menu)
        page.select_option(menu, value)
        expect(page.locator(menu)).to_be_focused()
    for control in ("#filter-clear", "#verdict [value=keep]", "#undo"):
        page.press(control, "Enter")  # each is then disabled or replaced
        expect(page.locator(PROPOSALS)).to_be_focused()
    page.press("#proposals-tab", "ArrowRight")
    expect(page.locator("#taxa")).to_be_visible()
