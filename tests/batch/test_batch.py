import csv
import json
import logging

import pytest
from click.testing import CliRunner

import taxcord
from taxcord.cli.main import cli
from taxcord.concordance.tally import merge_orders
from tests.support.data import SHARED, needs_shared


def command(*arguments):
    return CliRunner().invoke(cli, ["batch", *map(str, arguments)], catch_exceptions=False)


def table(path):
    with path.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


@pytest.mark.parametrize("options", [{}, {"strong": True, "ranks": "genus"}, {"ties": False}])
def test_a_batch_is_check_on_each_tree(replicates, newicks, taxonomy, options):
    result = taxcord.batch(replicates, taxonomy, **options)
    checks = [taxcord.check(text, taxonomy, **options) for text in newicks]
    assert [(t.number, t.leaves, t.ranks) for t in result.trees] == [
        (number, check.leaves, check.ranks) for number, check in enumerate(checks, 1)
    ]
    expected = {}
    for rank in (found.rank for found in checks[0].ranks):
        for number in range(10):
            leaf = f"t{number}"
            counts = [
                sum(leaf in (getattr(check[rank], kind) or ()) for check in checks)
                for kind in ("cut", "forced", "tied")
            ]
            if any(counts):
                expected[leaf, rank] = [sum(check.leaves > number for check in checks), *counts]
    found = {(c.leaf, c.rank): [c.trees, c.cut, c.forced or 0, c.tied or 0] for c in result.leaves}
    assert found == expected and expected
    assert all((count.tied is None) == ("ties" in options) for count in result.leaves)


def test_without_a_taxonomy_each_tree_brings_its_own():
    rest = "Aus_alba),(Bus_alba,Bus_nigra),(Aus_nigra,Aus_rubra));"
    result = taxcord.batch(["((Bus_rubra," + rest, "((Aus_flava," + rest], ranks="genus")
    assert [(c.trees, c.tied) for c in result.leaves if c.leaf == "Bus_rubra"] == [(1, 1)]


def test_every_kind_of_input(replicates, newicks, taxonomy, caplog):
    def places(trees, **options):
        return [
            (t.file, t.number, t.title) for t in taxcord.batch(trees, taxonomy, **options).trees
        ]

    nexus = f"#NEXUS\nbegin trees; tree one = {newicks[0]} tree two = {newicks[1]} end;"
    assert places(iter([newicks[0], nexus])) == [
        ("input 1", 1, ""),
        ("input 2", 1, "one"),
        ("input 2", 2, "two"),
    ]
    assert places({"rpoB": newicks[0]}) == [("rpoB", 1, "")]
    assert places([replicates, replicates], tree_number=4) == [(str(replicates), 4, "")]
    assert "given more than once" in caplog.text
    dendropy = pytest.importorskip("dendropy")
    trees = dendropy.TreeList.get(data="".join(newicks[:2]), schema="newick")
    assert (len(places(trees)), len(places(trees[0]))) == (2, 1)


@needs_shared
def test_packages_bring_their_own_taxonomies():
    packages = [SHARED / "formats/refpkg_lactobacillus2/lactobacillus2-0.2.refpkg"]
    packages.append(SHARED / "formats/graftm_mcrA_small/mcrA.refpkg")
    result = taxcord.batch(packages, ties=False)
    assert [t.ranks for t in result.trees] == [taxcord.check(p, ties=False).ranks for p in packages]


def test_bad_trees_do_not_lose_the_others(tmp_path, newicks, taxonomy, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bad = ["((t1,'t2);\n", "(t1,t1,t2);\n", "(x,y);\n"]
    (tmp_path / "mixed.nwk").write_text("".join([newicks[0], *bad, newicks[1]]))
    done = command("missing.nwk", "mixed.nwk", "--taxonomy", "taxonomy.tsv", "-o", "out")
    assert done.exit_code == 1
    assert done.stdout.startswith("2 trees checked, 4 failed\n")
    for start in (
        "missing.nwk: no such file",
        "mixed.nwk, tree 2, line 2: this quote is never closed",
        "mixed.nwk, tree 3: 1 leaf name is used more than once",
        "mixed.nwk, tree 4: taxonomy.tsv: no name matches",
    ):
        assert f"\nerror: {start}" in done.stderr
    rows = [
        (row["number"], row["rank"], bool(row["error"]))
        for row in table(tmp_path / "out/trees.tsv")
    ]
    assert rows == [
        ("", "", True),
        *[("1", "family", False), ("1", "genus", False)],
        *[(number, "", True) for number in "234"],
        *[("5", "family", False), ("5", "genus", False)],
    ]


def test_the_outputs(tmp_path):
    (tmp_path / "t").write_text("((=b,a1),a2,(b1,b2));\n" * 2 + "((a1,a2),=b,(b1,b2));\n")
    (tmp_path / "g").write_text("name,genus\na1,A\na2,A\nb1,B\nb2,B\n=b,B\n")
    (tmp_path / "w").write_text("a1,5\na2,5\n")
    given = [tmp_path / "t", "--taxonomy", tmp_path / "g", "--weights", tmp_path / "w"]
    done = command(*given, "-o", tmp_path / "out")
    assert (done.exit_code, done.stdout) == (
        0,
        "3 trees checked\n\n"
        "rank   trees  agree  proven  median cut  largest cut\n"
        "genus      3      1       3           1            1\n\n"
        "genus: most often not monophyletic\n"
        "  A  no clade in 2 of 3 trees: contradicted 2, undecided 0, supported 1\n"
        "     monophyletic 1, paraphyletic 2, polyphyletic 0, convex 1\n"
        "     broken by B (2)\n"
        "  B  no clade in 2 of 3 trees: contradicted 2, undecided 0, supported 1\n"
        "     monophyletic 1, paraphyletic 2, polyphyletic 0, convex 1\n"
        "     broken by A (2)\n\n"
        "genus: most often cut\n"
        "  =b  cut in 2 of 3 trees  forced in 2  with A in 2\n\n"
        "genus: mostly with one other taxon: misidentified, or wrongly classified\n"
        "  =b  with A in 2 of 3 trees, and with B in 1\n\n"
        "Taxa were judged without a root, so a taxon counts as monophyletic if some root would"
        " make it so.\n"
        "3 trees have no support values, so every branch there counts as supported.\n",
    )
    assert (tmp_path / "out/leaves.tsv").read_text() == (
        "leaf\trank\ttrees\tcut\tshare\tforced\ttied\tlies_with\tlies_with_trees\ttaxon\tat_home"
        "\tpattern\tsupported_with\tsupported_trees\tsupported_in\n"
        "'=b\tgenus\t3\t2\t0.6667\t2\t0\tA\t2\tB\t1\tmisidentified\t\t0\t\n"
    )
    assert (tmp_path / "out/taxa.tsv").read_text().splitlines()[:2] == [
        "rank\ttaxon\ttrees\tmonophyletic\tparaphyletic\tpolyphyletic\tconvex\tsupported"
        "\tcontradicted\tundecided\tunresolved\tunrooted\tclan\tbroken_by\tparent",
        "genus\tA\t3\t1\t2\t0\t1\t1\t2\t0\t0\t3\t1\tB (2)\t",
    ]
    rows = table(tmp_path / "out/trees.tsv")
    assert [(row["cut"], float(row["kept"]), row["optimal"]) for row in rows] == [
        ("1", 12, "yes"),
        ("1", 12, "yes"),
        ("0", 13, "yes"),
    ]
    done = command(*given, "-o", tmp_path / "out", "--json", "--fail-on-discord")
    summary = json.loads(done.stdout)
    assert done.exit_code == 4 and done.stdout == (tmp_path / "out/summary.json").read_text()
    assert (summary["schema_version"], summary["weighted"]) == (1, True)
    assert [tree["ranks"][0]["cut"] for tree in summary["trees"]] == [["=b"], ["=b"], []]


def test_frames(replicates, taxonomy):
    pytest.importorskip("pandas")
    result = taxcord.batch(replicates, taxonomy, ties=False)
    assert result.to_frame()["cut"].sum() == result.to_frame("leaves")["cut"].sum() > 0


def test_a_message_about_many_trees_is_shown_once(taxonomy, caplog):
    caplog.set_level(logging.INFO)
    result = taxcord.batch("(t1,t2,stranger);\n" * 3, taxonomy)
    shown = [message for message in caplog.messages if "stranger" in message]
    assert shown == [f"input 1, tree 1 and 2 others: {result.trees[2].warnings[0]}"]


def test_progress(replicates, taxonomy, caplog):
    caplog.set_level(logging.DEBUG)
    taxcord.batch(replicates, taxonomy, ties=False)
    steps = [message for message in caplog.messages if message.startswith(("checked", "solving"))]
    assert steps == [f"checked {count} of 6 trees" for count in range(1, 7)]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--rank", "tribe"], "no rank 'tribe'"),
        (["--tree-number", "0"], "numbered from 1"),
        (["--jobs", "2", "--dask", "x"], "either --jobs or --dask"),
        (["-", "--weights", "-"], "only one input can be standard input"),
    ],
)
def test_bad_usage(replicates, taxonomy, flags, cause):
    done = command(replicates, "--taxonomy", taxonomy, *flags)
    assert done.exit_code == 2 and cause in done.stderr


def test_ranks_keep_their_order_when_trees_lack_some():
    orders = [("order", "species"), ("order", "genus", "species"), ("class", "order"), ()]
    assert merge_orders(orders) == ["class", "order", "genus", "species"]


def test_a_file_name_that_is_no_text(tmp_path, newicks, taxonomy):
    taxcord.batch({"caf\udce9.nwk": newicks[0]}, taxonomy).write(tmp_path / "out")
    assert table(tmp_path / "out" / "trees.tsv")[0]["file"] == "caf\\xe9.nwk"


def test_an_error_of_many_trees_is_shown_once(replicates, taxonomy):
    done = command(replicates, "--taxonomy", taxonomy, "--column", "x")
    assert (done.exit_code, done.stderr.count("error:")) == (1, 1)
    assert "tree 1 and 5 more" in done.stderr


def test_the_summary_in_a_notebook():
    taxa = {"a1": "A", "a2": "A", "a3": "A", "<b>": "B", "b1": "B", "b2": "B"}
    page = taxcord.batch("(((a1,<b>),(a2,a3)),(b1,b2));", taxa)._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page
