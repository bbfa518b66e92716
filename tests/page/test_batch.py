"""The page of a batch in use. Every test also fails on an error, a dialog or a request."""

import pytest

from taxcord.write.report.batch import format_batch_report
from tests.batch.pictured import HOSTILE, SHOWN, concordance_of, crowd, example


@pytest.fixture
def show(visit):
    def open_page(concordance, word="in.nwk"):
        return visit(format_batch_report(concordance, word, word, [(word, word)], 1))

    return open_page


def rows(page):
    return page.locator("#panel tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    )


def point_at(page, row, column):
    canvas = page.locator("canvas").nth(row)
    canvas.hover(position={"x": canvas.bounding_box()["width"] * (column + 0.5) / 4, "y": 5})
    return page.inner_text("#tip").splitlines()


def test_the_lists_have_the_counts_of_the_chosen_rank(show):
    page = show(example())
    assert rows(page)[0] == ["Lonicera", "", "40", "1", "9", "30", "Abelia 7"]
    part = page.get_by_title("paraphyletic, good support: 10 of 40")
    whole = page.locator(".stack").first.bounding_box()["width"]
    assert part.bounding_box()["width"] == pytest.approx(whole / 4, abs=1)
    page.get_by_role("tab", name="Stray samples").click()
    tainted = ["tainted", "Lonicera", "40", "9", "–", "Abelia 5", "contaminated"]
    assert rows(page)[1] == [*tainted, "Zabelia in g3, g9"]
    page.get_by_role("button", name="species").click()
    assert page.inner_text(".empty") == "No leaf is cut at this rank."
    page.get_by_role("tab", name="Trees").click()
    assert rows(page)[0] == ["g4 outlier", "without a root", "50", "20", "40.0%", ""]


def test_pointing_at_the_map_tells_sample_gene_and_host(show):
    page = show(example())
    page.get_by_role("tab", name="Samples by genes").click()
    assert point_at(page, 1, 2) == ["tainted", "in g3", "cut, lies with Zabelia, good support"]
    assert point_at(page, 1, 0)[2] == "cut, lies with Abelia, weak or no support"
    assert point_at(page, 0, 1) == ["stray", "in g2", "absent"]
    assert point_at(page, 0, 3)[1:] == ["in g4 (outlier)", "cut, lies with no one taxon"]


def test_sorting_and_searching_reach_rows_not_yet_shown(show):
    page = show(concordance_of(crowd(1200)))
    page.click(".more")
    assert len(rows(page)) == 200
    page.get_by_text("Supported", exact=True).click()
    assert rows(page)[0][0] == "G1199"
    page.fill("#search", "g77")
    assert [row[0] for row in rows(page)] == [*(f"G77{n}" for n in range(9, -1, -1)), "G77"]


def test_names_stay_text(show):
    page = show(example(*HOSTILE), HOSTILE[0])
    assert page.inner_text(".source") == f"taxcord {SHOWN[0]}"
    assert rows(page)[1][0] == SHOWN[0]
    page.get_by_role("tab", name="Samples by genes").click()
    place = f"cut, lies with {SHOWN[0]}, weak or no support"
    assert point_at(page, 0, 2) == [SHOWN[1], f"in {SHOWN[2]}", place]
    assert not page.locator("img").count()
