"""What the report says without its script."""

import io
import json
import random
import re
from dataclasses import replace

import pytest

import taxcord
from taxcord.api import report as analyses
from taxcord.write import report
from taxcord.write.scene import scene
from tests.review.tables import marked, rows_of, text_of
from tests.support.data import PROJECT
from tests.support.node import data_of
from tests.support.trees import random_nested, tree_from_nested
from tests.support.viewing import (
    MARKUP,
    awkward_discord,
    broken_discord,
    discord_of,
    example_discord,
    notebook_of,
    report_of,
)

QUARTET = [["a1", "b1"], ["a2", "b2"]]


def words(page):
    page = re.sub(r"<(script|style)\b.*?</\1>|<iframe.*?</iframe>", "", page, flags=re.DOTALL)
    return " ".join(re.sub("<[^>]*>", " ", page).split())


@pytest.mark.parametrize(
    ("ranks", "headline"),
    [
        ({"genus": "AABB"}, "The tree of 4 leaves agrees with the taxonomy at rank genus"),
        ({"a": "AAAA", "b": "AABB"}, "The tree of 4 leaves agrees with the taxonomy at both ranks"),
        ({"a": "AAAA", "b": "ABAB"}, "1 of 4 leaves disagrees with the taxonomy at rank b"),
        (
            {"a": "AAAA", "b": "ABAB", "c": "ABAB"},
            "Tree and taxonomy disagree at 2 of 3 ranks: 1 of 4 leaves is cut at one rank or more",
        ),
    ],
)
def test_the_headline(ranks, headline):
    assert headline in words(report_of(discord_of(tree_from_nested(QUARTET), ranks)))


def test_the_summary_tells_forced_from_tied_only_if_ties_were_sought():
    assert "Cut 3 leaves from 3 taxa 7.3% proven smallest; 2 forced, and 1 of 2 tied" in words(
        report_of(example_discord())
    )
    assert "forced" not in words(report_of(example_discord(ties=False)))


def test_the_headline_leads_with_splits_only_where_they_explain_most():
    text = words(report_of(broken_discord()))
    lead = "Most of the discord is whole clades: 1 split of a taxon would spare all 7 leaves cut"
    assert text.index(lead) < text.index("7 of 55 leaves disagree")
    assert "or make 1 split and cut none" in text
    assert "whole clades" not in words(report_of(example_discord()))


def test_a_rank_that_needs_a_split_and_no_cut_does_not_agree():
    text = words(report_of(broken_discord(split_cost=2.5)))
    assert "disagree at rank genus: with 1 split, no leaf is cut" in text
    assert "Make 1 split proven cheapest" in text
    assert "Agrees" not in text


def test_the_page_says_when_proposals_are_left_out_or_cut_short(monkeypatch):
    assert not re.search("taxcord revise|gene transfer", words(report_of(example_discord())))
    with monkeypatch.context() as patch:
        patch.setattr(analyses, "_MOST_WORK", 0)
        patch.setattr(analyses, "_WORK_PER_LEAF", 0)
        rng = random.Random(1)
        tree = tree_from_nested(random_nested(rng, 120))
        tangled = discord_of(tree, {"genus": rng.choices("ABCDEFGH", k=120)})
        text = words(report_of(tangled))
        assert "proposals was cut short" in text
        assert "gene transfer" in text
    monkeypatch.setattr(analyses, "_MOST_CUT", 2)
    text = words(report_of(example_discord()))
    assert "proposes no changes, because more than 2 leaves are cut" in text
    assert "Save decisions" not in text


def test_an_excerpt_has_every_proposal_and_its_earlier_decision(monkeypatch, tmp_path):
    monkeypatch.setattr(scene, "MOST_LEAVES", 10)
    inputs = [PROJECT / f"tests/release/v0.2.0/inputs/revise.{end}" for end in ("nwk", "tsv")]
    rows = marked(rows_of(taxcord.revise(*inputs).to_tsv()), "keep")
    taxcord.check(*inputs, decisions=io.StringIO(text_of(rows))).write(tmp_path)
    data = json.loads(data_of((tmp_path / "report.html").read_text("utf-8")))
    assert len(data["leafNames"]) == 5
    assert [
        (one["id"], str(one["size"]), one["carried"]["decision"])
        for one in data["review"]["proposals"]
    ] == [(row["id"], row["leaves"], "keep") for row in rows]


def test_an_unproven_cut_is_never_called_smallest():
    discord = discord_of(tree_from_nested(QUARTET), {"genus": "ABAB"}, ties=False)
    (solved,) = discord.ranks
    doubtful = replace(solved.subcoloring, optimal=False, upper_bound=4)
    page = report_of(replace(discord, ranks=(replace(solved, subcoloring=doubtful),)))
    assert "not proven: the smallest cut has at least 0" in words(page)
    assert "though fewer may do" in page
    assert "proven smallest" not in page


def test_markup_in_names_is_escaped():
    for page in (report_of(awkward_discord()), notebook_of(awkward_discord())):
        assert "<img" not in page
        assert MARKUP not in page
        assert "onerror=alert(1)&gt;" in page


def test_a_notebook_holds_only_the_summary_of_a_large_tree(monkeypatch):
    assert "<iframe" in notebook_of(example_discord())
    monkeypatch.setattr(report, "_MOST_LEAVES_IN_NOTEBOOK", 10)
    cell = notebook_of(example_discord())
    assert "<iframe" not in cell
    assert "Cut 3 leaves" in words(cell)
