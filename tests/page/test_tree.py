"""The tree in the report, as a user meets it."""

import random
import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.page.steps import ROWS, choose_rank, column, labels, search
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

SVG_TEXT = "{http://www.w3.org/2000/svg}text"


def texts_of(picture):
    return [text.text for text in ElementTree.fromstring(picture).iter(SVG_TEXT)]


def ladder_report(taxa, name="tree"):
    """The leaves t0, t1 and so on branch off one path in turn."""
    nested = "t0"
    for leaf in range(1, len(taxa)):
        nested = [nested, f"t{leaf}"]
    return report_of(discord_of(tree_from_nested(nested, lambda: "1"), {"genus": taxa}, name))


def random_report(seed):
    """Families of three genera, with stray leaves, unlabeled ones, and runs of those."""
    rng = random.Random(seed)
    tree = tree_from_nested(random_nested(rng, 400, widest=5, one_child_share=0.1))
    genera = [rng.choice([leaf // 30] * 10 + [None, leaf % 7]) for leaf in range(400)]
    for start in rng.sample(range(380), 3):
        genera[start : start + 20] = [None] * 20
    families = ["" if genus is None else f"F{genus // 3}" for genus in genera]
    names = ["" if genus is None or rng.random() < 0.1 else f"G{genus}" for genus in genera]
    return report_of(discord_of(tree, {"family": families, "genus": names}))


@pytest.mark.firefox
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


@pytest.mark.firefox
def test_a_deep_tree_zooms_pans_and_keeps_its_overview_short(visit):
    page = visit(report_of(ladder_discord(20_000, taxon_size=5000, stray_every=5000)))
    assert {"t5005", "t10005", "t15005"} <= set(labels(page))
    page.click("#show-all")
    brackets = {"G0", "G3 · 99%", "G0 · 1 cut"}
    assert brackets <= set(labels(page))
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
    assert brackets <= set(labels(page))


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


EVERY_VIEW = """
  const { ranks, tree } = await load("model.js");
  const { proposals } = await load("proposals.js");
  const { Folding } = await load("tree/folding.js");
  const { Layout } = await load("tree/layout.js");
  const { Parts } = await load("tree/parts.js");
  const { isDominated, runsOf } = await load("tree/runs.js");
  const range = (first, end) => Array.from({ length: end - first }, (_, at) => first + at);
  const all = range(0, tree.leafNames.length);
  function describe(folding, parts, chosen) {
    const layout = new Layout(folding);
    const { rows } = layout;
    const runs = [
      ...runsOf(rows, (row) => row.status < 2 && isDominated(row), 3),
      ...runsOf(rows, (row) => row.status >= 2, 3),
    ];
    return {
      chosen,
      rows: rows.map((row) => ({
        ...layout.textOf(row),
        leaves: row.nodes.flatMap((node) => range(...tree.leafRange(node))),
        share: row.leadCount / row.size,
      })),
      runs: runs.map((run) => ({
        ...run,
        ...layout.describeRun(run),
        name: layout.rank.taxonNames[run.taxon],
      })),
      bands: parts?.bands(layout).filter((band) => band.chief) ?? [],
    };
  }
  const ofParts = (parts, chosen) => describe(parts.folding, parts, chosen);
  return ranks.map((shown) => ({
    taxa: all.map((leaf) => shown.taxonOf(leaf)),
    statuses: [...shown.status],
    views: [
      describe(Folding.ofConflicts(shown)),
      describe(Folding.ofAllLeaves(shown)),
      ...proposals.map((one) => ofParts(Parts.ofProposal(shown, one), one.leaves)),
      ...ranks.flatMap((rank) => rank.taxonNames.map((_, taxon) => {
        const leaves = all.filter((leaf) => rank.colors[leaf] === taxon);
        return ofParts(Parts.ofTaxon(rank, taxon, shown), leaves);
      })),
    ],
  }));
"""


def number_in(pattern, text):
    found = re.search(pattern.replace("#", r"(\d+)"), text)
    return int(found[1]) if found else 0


def check_folded_row(row, taxa, statuses):
    leaves = row["leaves"]
    sizes = Counter(taxa[leaf] for leaf in leaves)
    unlabeled = sizes.pop("", 0)
    if not sizes:
        assert (row["name"], number_in("^# lea", row["remark"])) == ("unlabeled", unlabeled)
        return
    assert sizes[row["name"]] == max(sizes.values())
    assert row["share"] == sizes[row["name"]] / len(leaves)
    assert number_in("# tax", row["others"]) == len(sizes) - 1
    assert number_in("^# lea", row["remark"]) == sizes.total()
    assert number_in("# unlabeled", row["remark"]) == unlabeled
    cut = sum(statuses[leaf] >= 2 for leaf in leaves)
    assert number_in("# cut", row["remark"]) in ((0, cut) if cut == len(leaves) else (cut,))


def check_bracket(run, leaves, taxa, statuses):
    own = [leaf for leaf in leaves if taxa[leaf] == run["name"]]
    if run["count"].endswith("cut"):
        cut = [statuses[leaf] for leaf in own if statuses[leaf] >= 2]
        assert (number_in("# cut", run["count"]), run["status"]) == (len(cut), min(cut))
    else:
        assert len(own) >= 0.75 * len(leaves)
        assert bool(run["count"]) == (len(own) < len(leaves))
        assert abs((number_in("#%", run["count"]) or 100) - 100 * len(own) / len(leaves)) < 1


@needs_node
@pytest.mark.parametrize("seed", [1, 2])
def test_rows_brackets_and_bands_say_what_plain_counts_say(seed):
    said = []
    for rank in run_in_node(EVERY_VIEW, random_report(seed)):
        facts = rank["taxa"], rank["statuses"]
        for view in rank["views"]:
            rows = view["rows"]

            def leaves_in(span, rows=rows):
                some = rows[span["low"] : span["high"] + 1]
                return [leaf for row in some for leaf in row["leaves"]]

            for row in rows:
                if not row["name"].startswith("t"):
                    check_folded_row(row, *facts)
                    said.append(row["others"] + row["remark"])
            for run in view["runs"]:
                check_bracket(run, leaves_in(run), *facts)
                said.append(run["count"])
            assert bool(view["bands"]) == ("chosen" in view)
            for band in view["bands"]:
                leaves = leaves_in(band)
                chosen = len(set(leaves) & set(view["chosen"]))
                whole = chosen == len(leaves)
                assert band.get("count") == (None if whole else f"{chosen} of {len(leaves)}: ")
                said.append(band.get("count", ""))
    for kind in ("taxa", "cut) + ", "clades", "%", " of "):
        assert any(kind in text for text in said), kind


@needs_node
def test_a_proposal_with_few_or_no_leaves_drawn_can_be_shown_at_any_rank():
    script = """
      const { ranks } = await load("model.js");
      const { proposals } = await load("proposals.js");
      const { Layout } = await load("tree/layout.js");
      const { Parts } = await load("tree/parts.js");
      const shaded = (rank, proposal) => {
        const parts = Parts.ofProposal(rank, proposal);
        return parts.bands(new Layout(parts.folding)).reduce((sum, band) => {
          return sum + (band.chief ? band.members : 0);
        }, 0);
      };
      return [1, 0].map((drawn) => {
        for (const proposal of proposals) proposal.leaves = proposal.leaves.slice(0, drawn);
        return [...new Set(ranks.flatMap((rank) => proposals.map((one) => shaded(rank, one))))];
      });
    """
    assert run_in_node(script, random_report(1)) == [[1], [0]]


@pytest.mark.firefox
def test_a_folded_row_counts_its_unlabeled_leaves_apart_wherever_it_is_told(visit, download):
    names = [f"t{leaf}" for leaf in range(70)]
    tree = tree_from_nested([names[:6], names[6:]])
    page = visit(report_of(discord_of(tree, {"genus": ["B"] * 6 + ["A"] * 4 + [""] * 60})))
    remark = "4 leaves + 60 unlabeled"
    assert labels(page) == ["B", "6 leaves", "A", remark]
    assert remark in texts_of(download(page, "#save"))
    page.get_by_text(remark).hover()
    assert page.get_attribute("#viewport", "title") == f"A · {remark}"
    page.focus("#viewport")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#announcer")).to_have_text(f"A · {remark}")
    strip = page.locator("#tree .strip path").evaluate_all("all => all.map(one => one.outerHTML)")
    assert {"1", "9"} == set(re.findall(r"h([\d.]+)V", "".join(strip)))


def test_a_bracket_does_not_span_what_lies_between_the_leaves_of_its_taxon(visit):
    page = visit(ladder_report(["A"] * 100 + [""] * 800 + ["A"] * 100))
    page.click("#show-all")
    assert labels(page) == ["A", "A"]
    heights = page.locator("#tree .bracket").evaluate_all("all => all.map(a => a.getBBox().height)")
    assert max(heights) < 0.11 * page.locator("#viewport").bounding_box()["height"]


@pytest.mark.firefox
def test_the_saved_picture_has_every_row_in_full_whatever_the_zoom(visit, download):
    taxon, name = "Candidatus " + "Long" * 30, "a long name " * 20 + "W" * 200
    page = visit(ladder_report([taxon] * 100 + ["B"] * 20 + [taxon] + ["B"] * 79, name))
    page.click("#show-all")
    page.check("#lengths")
    picture = download(page, "#save")
    page.click("#zoom-in")
    page.press("#viewport", "Shift+ArrowRight")
    assert download(page, "#save") == picture
    texts = texts_of(picture)
    assert {f"t{leaf}" for leaf in range(200)} <= set(texts)
    assert texts.count(taxon) == 101
    title = "".join(texts[: texts.index("All leaves")])
    assert title.replace(" ", "") == f"{name}:genus".replace(" ", "")
    key, scale = texts[texts.index("All leaves") + 1 :][:2]
    assert key.startswith("forced")
    assert float(scale) > 0

    boxes = visit(f"<!doctype html>{picture.decode()}").evaluate(
        "[...document.querySelectorAll('svg:not(svg svg), text')]"
        ".map(one => one.getBoundingClientRect().toJSON())"
    )
    frame = boxes.pop(0)
    assert all(box["right"] <= frame["right"] and box["bottom"] <= frame["bottom"] for box in boxes)
    assert min(box["height"] for box in boxes) >= 11


def test_a_saved_proposal_has_its_caption_and_is_xml_whatever_the_names_hold(visit, download):
    odd = "B\x01<&\uffff"
    page = visit(ladder_report(["A"] * 12 + [odd] * 10 + ["A"] + [odd] * 10))
    page.click("#proposals-tab")
    page.click("#proposals tbody tr")
    assert {"→ B\\x01<&\\uffff", "the rest"} <= set(texts_of(download(page, "#save")))


def test_names_stay_text_on_the_page_and_in_the_saved_view(visit, download):
    page = visit(report_of(awkward_discord()), width=1500)
    page.click(ROWS)
    assert column(page, "leaf") == [MARKUP]
    search(page, "<img")
    search(page, "=1+1")
    expect(page.locator("#detail h2")).to_have_text("=1+1")
    assert page.locator("img").count() == 0
    page.click("#show-all")
    texts = texts_of(download(page, "#save"))
    assert set(texts) >= set(AWKWARD_NAMES)
    assert f"{MARKUP}: ../{MARKUP}" in " ".join(texts)


@pytest.mark.firefox
@pytest.mark.parametrize("leaves", [30, 300])
def test_the_chosen_leaf_stays_in_view_when_the_tree_gets_less_room(visit, leaves):
    page = visit(ladder_report(["A"] * leaves))
    page.click("#show-all")
    search(page, "t1")
    page.eval_on_selector("#viewport", "box => { box.style.flex = '0 0 150px'; }")
    expect(page.locator("#tree")).to_have_attribute("height", "150")
    expect(page.locator("#tree").get_by_text("t1", exact=True)).to_be_in_viewport(ratio=1)


@pytest.mark.firefox
def test_the_tree_scrolls_only_itself_and_leaves_the_browser_its_shortcuts(visit):
    page = visit(ladder_report(["A"] * 300))
    page.click("#show-all")
    page.evaluate("""() => {
      window.taken = [];
      for (const type of ["keydown", "wheel"]) {
        const note = (event) => event.defaultPrevented && taken.push(event.key ?? type);
        addEventListener(type, note, { passive: true });
      }
    }""")
    for modifier in ("altKey", "ctrlKey", "metaKey"):
        for key in ("ArrowDown", "+", "End"):
            page.dispatch_event("#viewport", "keydown", {"key": key, modifier: True})
    assert page.evaluate("taken") == []
    keys = ["PageDown", "PageUp", "Home", "End", " "]
    for key in keys:
        page.press("#viewport", key)
    page.dispatch_event("#viewport", "wheel", {"deltaY": 50})  # with nowhere to go
    page.click("#viewport")
    page.dispatch_event("#viewport", "wheel", {"deltaY": 50})
    assert page.evaluate("taken") == [*keys, "wheel"]
    page.press("#viewport", "End")
    expect(page.locator("#tree").get_by_text("t0", exact=True)).to_be_visible()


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
