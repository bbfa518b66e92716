"""The figure of a batch, and the words of its page."""

import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

from taxcord.write.figure import concordance_files
from taxcord.write.figure.batch_key import BAR_KEY, CELL_KEY
from taxcord.write.figure.concordance import draw_concordance
from taxcord.write.report.batch import format_batch_report
from tests.batch.pictured import HOSTILE, SHOWN, concordance_of, crowd, example, rank_of


def texts_of(figure):
    return {text.get_text(): text for text in figure.axes[0].texts}


def strokes_beside(figure, name, key):
    """What is painted in a name's row, as (meaning, left, right), in shares of the row."""
    y = texts_of(figure)[name].get_position()[1]
    meanings = {color: meaning for meaning, color in key}
    strokes = [
        (meanings[to_hex(color)], left, right)
        for collection in figure.axes[0].collections
        for color in collection.get_edgecolor()
        if to_hex(color) in meanings
        for (left, height), (right, _) in collection.get_paths()[0].vertices.reshape(-1, 2, 2)
        if 0 < height - y < 4
    ]
    ends = [end for _, *pair in strokes for end in pair]
    return [
        (meaning, *np.interp(pair, [min(ends), max(ends)], [0, 1]).round(3).tolist())
        for meaning, *pair in strokes
    ]


def test_bars_and_cells_show_the_counts():
    concordance = example()
    figure = draw_concordance(concordance, concordance.ranks[1])
    assert strokes_beside(figure, "Lonicera", BAR_KEY) == [
        ("monophyletic, good support", 0, 0.025),
        ("monophyletic, weak support", 0.025, 0.075),
        ("paraphyletic, weak support", 0.075, 0.15),
        ("polyphyletic, weak support", 0.15, 0.25),
        ("paraphyletic, good support", 0.25, 0.5),
        ("polyphyletic, good support", 0.5, 1),
    ]
    assert strokes_beside(figure, "tainted", CELL_KEY) == [
        ("kept", 0, 1),
        ("cut, elsewhere, weak or no support", 0, 0.25),
        ("cut, with its usual host, good support", 0.5, 0.75),
    ]
    assert {"Abelia (7)", "Abelia (31/40)", "Zabelia (2/40)", "g4"} <= set(texts_of(figure))


def test_a_crowd_keeps_to_a_page_and_says_what_it_leaves_out():
    rank = crowd(1200)
    figure = draw_concordance(concordance_of(rank), rank)
    width, height = figure.get_size_inches() * 25.4
    assert width == pytest.approx(180, abs=1) and height < 230
    words = " ".join(texts_of(figure))
    assert re.findall(r"G\d+", words) == [f"G{n}" for n in range(50)]
    assert "all 1,200 taxa, each thin bar the mean of 3. Right, the 50 " in words
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer) for text in figure.axes[0].texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_homonyms_and_ties_are_told():
    rank = rank_of("genus", {f"G{n}": [0, 0, 0, 0, 0, 2] for n in range(60)})
    rank.taxa[:2] = [replace(rank.taxa[0], parent=parent) for parent in ("Fungi", "Plantae")]
    words = " ".join(texts_of(draw_concordance(concordance_of(rank), rank)))
    assert "G0 (Fungi)" in words and "As often as the last: 10 more." in words


def test_files_repeat_and_keep_names_as_text():
    concordance = example(HOSTILE[1], HOSTILE[2], "<b>$y$")
    files = dict(concordance_files(concordance))
    assert files == dict(concordance_files(concordance))
    assert files["figure.pdf"].startswith(b"%PDF")
    texts = set(ElementTree.fromstring(files["figure.svg"]).itertext())
    assert {*SHOWN[1:], "<b>$y$", "Monophyly of each taxon at rank genus"} <= texts


def test_the_page_opens_with_its_findings():
    page = format_batch_report(example(), "in.nwk", "taxa must be clades", [("g0", "no tree")], 3)
    words = re.sub("<.*?>", "", page[page.index("<header>") : page.index("</header>")])
    for sentence in (
        "40 trees: at rank genus, 2 of 3 taxa are not monophyletic in most trees",
        "1 taxon mostly contradicted with good support. Lonicera (contradicted in 30 of 40).",
        "without good support. Abelia (contradicted in 1 of 30).",
        "misidentified. stray (with Abelia in 31 of 40).",
        "introgressed. tainted (with Zabelia in 2 of 40).",
        "1 outlying tree. g4 (40.0% cut).",
        "30 trees judged as rooted, 10 without a root",
        "Good support is 95% or more; in the 3 trees without support values",
        "g0: no tree",
        "and 2 more",
    ):
        assert sentence in words


def test_there_may_be_nothing_to_show():
    nothing = replace(concordance_of(), trees=0, worst=[], drawn=[])
    assert not list(concordance_files(nothing))
    assert "No tree could be checked" in format_batch_report(nothing, "in.nwk", "", [], 2)
    rank = rank_of("genus", {})
    texts = texts_of(draw_concordance(concordance_of(rank), rank))
    assert {"No taxon has two leaves in one tree.", "No leaf is cut in any tree."} <= set(texts)


def test_trees_without_supports_are_not_said_to_give_any():
    concordance = replace(example(), without_supports=example().trees)
    texts = texts_of(draw_concordance(concordance, concordance.ranks[1]))
    assert {"paraphyletic", "cut, elsewhere"} <= texts.keys()
    assert not any("good support" in text.lower() for text in texts)
    assert "paraphyletic, good" not in format_batch_report(concordance, "", "", [], 0)
