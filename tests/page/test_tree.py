"""The tree in the report, as a user meets it."""

import random

import pytest
from playwright.sync_api import expect

from tests.page.steps import ROWS, choose_rank, column, labels, saved_texts, search
from tests.support.node import needs_node, run_in_node
from tests.support.trees import random_nested, tree_from_nested
from tests.support.viewing import (
    AWKWARD_NAMES,
    MARKUP,
    awkward_discord,
    discord_of,
    ladder_discord,
    report_of,
)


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


@needs_node
def test_every_view_accounts_for_each_leaf_once():
    rng = random.Random(1)
    tree = tree_from_nested(random_nested(rng, 400, widest=5, one_child_share=0.1))
    taxa = [rng.choice([f"G{leaf // 40}"] * 8 + ["", f"G{leaf % 7}"]) for leaf in range(400)]
    script = """
      const { ranks, tree } = await load("model.js");
      const { proposals } = await load("proposals.js");
      const { Folding } = await load("tree/folding.js");
      const { Layout } = await load("tree/layout.js");
      const { Parts } = await load("tree/parts.js");
      const [rank] = ranks;
      const overview = Folding.ofConflicts(rank);
      const foldings = [
        overview,
        Folding.ofAllLeaves(rank),
        ...rank.taxonNames.map((_, taxon) => Parts.ofTaxon(rank, taxon).folding),
        ...proposals.map((proposal) => Parts.ofProposal(rank, proposal).folding),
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
      return { complete, marked, proposed: proposals.length };
    """
    checked = run_in_node(script, report_of(discord_of(tree, {"genus": taxa})))
    assert checked["complete"] == [True] * (412 + checked["proposed"])
    assert checked["proposed"] > 5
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


@needs_node
def test_names_that_are_alike_stay_apart_when_shortened():
    names = [f"Candidatus {stem}bacteria" for stem in ("Roizman", "Yanofsky", "Yonath", "Nomura")]
    names += [f"Streptococcus pneumoniae {strain} complete genome" for strain in ("R6", "D39")]
    script = """
      const { Names } = await load("tree/names.js");
      return given.map((name) => new Names(given).fit(name, 110, 12));
    """
    shown = run_in_node(script, given=names)
    for short, telling in zip(shown, ["Roiz", "Yano", "Yona", "Nomu", "R6", "D39"], strict=True):
        assert telling in short
