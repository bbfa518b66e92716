"""How results look in a notebook, and as frames."""

import html
import random
import re

import pytest

import taxcord
from taxcord.api import report
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE

NAMES = (
    "load",
    "inspect",
    "check",
    "root",
    "relabel",
    "revise",
    "prune",
    "decorate",
    "export",
    "batch",
)
MARKUP = "<b>&"
REVIEWED = EXAMPLE_TREE.with_name("reviewed.tsv")


@pytest.fixture(scope="module")
def data():
    """300 leaves with many wrong labels, and markup in every name."""
    rng, names = random.Random(1), [f"{MARKUP}{n}" for n in range(300)]
    parts = [f"'{name}':1" for name in names]
    while len(parts) > 1:
        parts = [f"({','.join(parts[n : n + 2])}):1" for n in range(0, len(parts), 2)]
    genera = [rng.randrange(19) if n % 7 == 0 else n // 16 for n in range(300)]
    taxa = {name: {"genus": f"{MARKUP}G{genus}"} for name, genus in zip(names, genera, strict=True)}
    return taxcord.load(f"{parts[0]};", taxa)


def rows_in(page):
    body = re.search("<tbody>(.*?)</tbody>", page, re.S)[1]
    cells = (re.findall("<t[dh].*?>(.*?)</t[dh]>", row, re.S) for row in body.split("</tr>")[:-1])
    return [list(map(html.unescape, row)) for row in cells]


def result_of(name, data):
    if name == "export":
        return taxcord.export(data, changes=taxcord.relabel(data), accept=0)
    return getattr(taxcord, name)(data)


@pytest.mark.parametrize("name", NAMES)
def test_a_result_has_a_short_repr_a_table_and_a_frame(name, data):
    result = result_of(name, data)
    assert repr(result).startswith(f"{name.title()}Result(")
    assert len(repr(result)) < 700
    page = result._repr_html_()
    shown = rows_in(page)
    assert 0 < len(shown) <= 10
    assert MARKUP not in page
    assert len(result.to_frame()) > 0


def test_a_table_says_how_many_rows_it_leaves_out(data):
    found = taxcord.relabel(data)
    page = found._repr_html_()
    assert [row[0] for row in rows_in(page)] == [one.leaf for one in found.suspects[:10]]
    assert f"10 of {len(found.suspects)} rows" in page


def test_an_export_shows_its_lineages_from_where_they_differ():
    exported = taxcord.export(EXAMPLE_TREE, EXAMPLE_TAXONOMY, changes=REVIEWED)
    assert rows_in(exported._repr_html_())[2] == [
        *("S_pyogenes_3", "relabel", "genus"),
        *("Streptococcus;Streptococcus pyogenes", "Lactococcus"),
    ]


def test_a_repr_counts_what_it_leaves_out(data):
    rank = taxcord.check(data)["genus"]
    assert f"cut=({', '.join(map(repr, rank.cut[:3]))}, ... {len(rank.cut) - 3} more)" in repr(rank)
    assert repr(taxcord.check(data)) == "CheckResult(leaves=300, ranks=<1 RankResult>)"


def test_showing_a_check_proposes_nothing(data, monkeypatch):
    monkeypatch.delattr(report, "propose_revisions")
    assert "<iframe" in taxcord.check(data)._repr_html_()


def test_the_frames_of_load_and_inspect():
    table = {"a": "Poaceae;Poa", "b": "Poaceae;Poa", "c": "Poaceae"}
    data = taxcord.load("(a,b,c);", table, rank_names="family,genus")
    assert data.to_frame().fillna("").to_dict("list") == {
        "name": ["a", "b", "c"],
        "family": ["Poaceae"] * 3,
        "genus": ["Poa", "Poa", ""],
    }
    found = taxcord.inspect(data)
    assert found.to_frame().values.tolist() == [["family", 1, 3, "Poaceae"], ["genus", 1, 2, "Poa"]]
    assert list(found.to_frame("faults").columns) == ["kind", "rank", "names", "leaves", "text"]
