"""What `taxcord-rppr` prints and writes, against what rppr does."""

import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.rppr.conftest import TREE
from tests.support.command import BIN

UNUSED_RANK = (
    "warning: rank class not represented in the lineage of any sequence in reference package ex.\n"
)


def text(name):
    return Path(name).read_bytes().decode()


def test_convexify_a_package(rppr):
    done = rppr("convexify -c ex.refpkg --cut-seqs cut --alternates=other --timing time")
    assert done == (
        0,
        "refpkg tree has 11 leaves\n"
        "solving root\n  skipping: already convex\n"
        "solving phylum\n  skipping: already convex\n"
        "solving genus\n  badness: 1 max; 3 tot\n  solved omega: 10\n"
        "solving species\n  badness: 2 max; 4 tot\n  solved omega: 9\n",
        UNUSED_RANK,
    )
    assert text("cut") == 'genus,c3,12,Gb,3\nspecies,c3,121,"Gb, one",3\nspecies,a3,111,Ga one,3\n'
    assert text("other") == "genus,c3,Ga\nspecies,c3,Ga two\nspecies,a3,Ga two\n"
    rows = [line.split(",") for line in text("time").splitlines()]
    assert [(rank, most, len(time.split(".")[1])) for rank, most, time in rows] == [
        ("genus", "1", 6),
        ("species", "2", 6),
    ]


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        ("", "species,a3,Ga two\n"),
        ("--check-all-ranks", "species,a3,Ga two\n"),
        ("--all-alternates", "species,c3,Ga two\nspecies,a3,Ga two\n"),
        ("--all-alternates --all-alternates", "species,a3,Ga two\n"),
    ],
)
def test_alternates_of_one_rank(rppr, flags, rows):
    done = rppr(f"--quiet convexify -c=ex.refpkg --limit-rank species --alternates other {flags}")
    assert done == (0, "", "")
    assert text("other") == rows


def test_a_rank_above_the_cutoff_is_skipped_with_a_warning(rppr):
    done = rppr("convexify -c ex.refpkg --cutoff 1 --limit-rank species,genus --cut-seqs cut")
    assert done.stdout.endswith(
        "solving species\n  skipping: badness of 2 above cutoff threshold\n"
    )
    assert done.stderr.endswith("warning: --cutoff leaves out species, which is not convex\n")
    assert text("cut") == "genus,c3,12,Gb,3\n"


def clades(file):
    """Each tree's clades in preorder, as the texts of their own elements."""
    return [
        [
            " ".join(
                "red" if part.tag.endswith("color") else "/".join(part.itertext())
                for part in clade
                if not part.tag.endswith("clade")
            )
            for clade in phylogeny.findall(".//{*}clade")
        ]
        for phylogeny in ElementTree.parse(file).getroot()
    ]


def test_phyloxml(rppr):
    rppr("convexify -c ex.refpkg -t x.xml")
    declaration, body = text("x.xml").split("\n")
    assert declaration.startswith("<?xml")
    assert '<phylogeny rooted="true"><name>genus</name><clade><taxonomy><id provider="ncbi_' in body
    genus, species = clades("x.xml")
    assert species == [
        *("1/root", "0.9 0.7 10/Pa", "0.3 0.9 111/Ga one", "a1 0.1", "a2 0.2", "0.8"),
        *("b1 0.4 112/Ga two", "0.7 0.8", "b2 0.5 112/Ga two", "0.15 red"),
        *("a3 0.6 red 111/Ga one", "c3 0.65 red 121/Gb, one", "1.2 0.6 121/Gb, one"),
        *("c1 1", "c2 1.1", "1.23457 0.4 211/Gc one", "u 1.25", "1.5 0.5", "d1 1.3", "d2 1.4"),
    ]
    assert [clade for clade in genus if "red" in clade] == ["c3 0.65 red 121/Gb, one"]


@pytest.fixture
def color(rppr):
    """Convexify a tree whose leaves are colored by their first letter."""

    def call(newick, flags="", colors=None):
        names = newick.translate(str.maketrans("(),;", "    ")).split()
        Path("t.nwk").write_text(newick)
        Path("c.csv").write_text(colors or "".join(f"{name},{name[0]}\n" for name in names))
        return rppr(f"convexify --tree t.nwk --colors c.csv {flags}")

    return call


def test_convexify_a_tree(color):
    done = color("((a1,b1),(a2,b2));", "--cut-seqs cut")
    assert done == (0, "badness: 1 max; 2 tot\nsolved omega: 3\n", "")
    assert text("cut") in ("a1\n", "a2\n", "b1\n", "b2\n")


def test_labels_and_node_numbers_in_phyloxml(color):
    newick = "((a&1,b<1:2.50)95/100,((a2,b2),a3:1{77})7:1[88]);"
    colors = "a&1,A\nb<1,B\na2,A\nb2,B\na3,A\n"
    color(newick, "-t x.xml", colors)
    assert [c.replace(" red", "") for c in clades("x.xml")[0]] == [
        *("", "95/100", "a&1", "b<1 2.5", "7 1 88", "", "a2", "b2", "a3 1")
    ]
    color(newick, "-t x.xml --node-numbers", colors)
    assert [c.replace(" red", "") for c in clades("x.xml")[0]] == [
        *("", "@95/100 2", "@a&1 0", "@b<1 2.5 1", "@7 1 7", "", "@a2 3", "@b2 4", "@a3 1 77")
    ]


@pytest.mark.parametrize(
    ("newick", "flags", "omega"),
    [
        ("((a1,b1),a2,a3,b2,b3);", "", 5),
        ("((((a1,b1),a2),a3,b2),b3);", "", 5),
        ("((((a1,b1),a2),a3,b2),b3);", "--naive", 5),
        ("((((a1,b1),a2),a3,b2),b3);", "--no-early", 5),
        ("((a1,a2,a3,a4,a5,a6,a7),((b1,c1),(b2,c2)));", "", 10),
        ("(a1,(a2,b1));", "--rooted", 2),
        ("((((a1,b1),c1),a2),b2);", "--rooted", 3),
        ("((((a1,b1),c1),a2),(b2,c2));", "--rooted", 4),
        ("(((a1,b1),c1),((a2,b2),c2));", "--rooted", 3),
        ("((((a1,b1),c1),a2),b2);", "--rooted --naive", 4),
    ],
)
def test_right_answers_where_rppr_fails(color, newick, flags, omega):
    assert color(newick, flags).stdout.endswith(f"solved omega: {omega}\n")


def test_nothing_is_skipped_without_a_cutoff(color):
    left, right = (",".join(f"{letter}{n}" for letter in "abcdefghijklmnop") for n in (1, 2))
    assert color(f"(({left}),({right}));").stdout == "badness: 15 max; 30 tot\nsolved omega: 17\n"


@pytest.mark.parametrize(
    ("newick", "colors", "line"),
    [
        ("(a1,a2,b1,b2);", None, "skipped: already convex\n"),
        ("(a1,a2,b1,b2);", "a1,-\n", "skipped: already convex\n"),
        ("((a1,b1),(a2,b2));", None, "skipped: badness of 1 above cutoff threshold\n"),
    ],
)
def test_a_skipped_tree_leaves_no_stale_file(color, newick, colors, line):
    for name in ("cut", "x.xml"):
        Path(name).write_text("stale")
    assert color(newick, "--cutoff 0 --cut-seqs cut -t x.xml", colors)[:2] == (0, line)
    assert text("cut") == ""
    assert not any("red" in tree for tree in clades("x.xml"))


def test_info(rppr):
    assert rppr("info -c ex.refpkg") == (0, "ex: 11 leaves, 10 taxids\n", "")
    assert rppr("info -c ex.refpkg --taxonomic") == (
        0,
        "   rank  n_taxids  n_nonconvex  max_bad  tot_bad\n"
        "   root         1            0        0        0\n"
        " phylum         2            0        0        0\n"
        "  genus         3            2        1        3\n"
        "species         4            3        2        4\n",
        UNUSED_RANK,
    )
    assert rppr("info -c ex.refpkg --taxonomic --csv -o i --out-dir d --prefix p").stdout == ""
    assert text("d/pi").endswith("genus,3,2,1,3\nspecies,4,3,2,4\n")
    Path("ex.refpkg/x.csv").unlink()
    assert rppr("info -c ex.refpkg")[:2] == (0, "ex: 11 leaves\n")
    assert rppr("info -c ex.refpkg --taxonomic").status == 2


def test_convex_taxids(rppr):
    assert rppr("convex_taxids -c ex.refpkg").stdout == (
        "rank,tax_id,leaf_count\nroot,1,10\nphylum,10,8\nphylum,20,2\ngenus,21,2\nspecies,211,2\n"
    )
    assert rppr("convex_taxids -c ex.refpkg --no-csv").stdout.endswith(
        "species     211           2\n"
    )


def test_reroot_stays_at_the_nearer_end_of_the_bi_arrow_edge(rppr):
    """rppr goes back and forth between nodes 10 and 19."""
    done = rppr("reroot -c ex.refpkg -o out")
    assert done[:2] == (0, "rerooting at phylum\nroot found at node 19\n")
    assert text("out") == TREE


def test_reroot_keeps_lengths_and_supports(rppr, package):
    package("(((a:1,b:2)70:3,c:4)90:5,d:6,e:7);", "a,10 b,20 c,10 d,10 e,10")
    assert rppr("reroot -c ex.refpkg -o -").stdout == "rerooting at phylum\nroot found at node 2\n"
    assert text("-") == "(((d:6,e:7)90:5,c:4)70:3,a:1,b:2);\n"


def test_reroot_writes_what_pplacer_reads(rppr, package):
    messy = "[&R] ('a 1':.5[&&NHX:x=1],\r\n'it''s':+1E-3{4}[95],\"c\"[x]:1.0,'d\\\\:\\'':2);\r\n"
    strict = "(a_1:0.5,'it\\'s':0.001{4}[95],c:1.0,'d\\\\:\\'':2);\n"
    for tree in (messy, strict):
        package(tree, ["a 1,10", "it's,10", "c,10", "d\\:',10"])
        done = rppr("reroot -c ex.refpkg -o out")
        assert done[:2] == (0, "ref tree has <= 1 taxon; writing unmodified tree\n")
        assert "without a label" not in done.stderr
        assert ("dropped 2 comments" in done.stderr) == (tree is messy)
        assert text("out") == strict


@pytest.mark.parametrize(
    ("line", "status", "stream", "message"),
    [
        ("", 1, "stdout", "Usage:"),
        ("--help", 1, "stdout", "convex_taxids"),
        ("--version", 0, "stdout", "taxcord-rppr 0."),
        ("--cmds", 0, "stdout", "reroot\n"),
        ("info --help", 0, "stdout", "--taxonomic"),
        ("info", 1, "stdout", "Missing option '-c'"),
        ("info -c ex.refpkg --tax", 1, "stdout", "No such option"),
        ("info -c ex.refpkg --quiet", 1, "stdout", "No such option"),
        ("convexify --tree t", 1, "stdout", "needs -c, or both --tree and --colors"),
        ("ref_tree -c ex.refpkg", 1, "stderr", "'ref_tree' is not provided"),
        ("reclass -c ex.refpkg", 1, "stderr", "taxcord relabel"),
        ("infer", 1, "stderr", "taxcord relabel"),
        ("info -c nowhere", 2, "stderr", "error: nowhere"),
        ("convexify -c ex.refpkg --limit-rank tribe", 2, "stderr", "there is no rank 'tribe'"),
        ("reroot -c ex.refpkg", 2, "stderr", "reroot needs -o"),
        ("reroot -c ex.refpkg -o out more", 2, "stderr", "takes only flags"),
        ("reroot -c ex.refpkg -o ex.refpkg/t.nwk", 2, "stderr", "is an input"),
        ("convex_taxids -c ex.refpkg --prefix p", 2, "stderr", "need -o"),
    ],
)
def test_exit_statuses(rppr, line, status, stream, message):
    done = rppr(line)
    assert done.status == status
    assert message in getattr(done, stream)


def test_faults_in_the_input_are_named(rppr, package, color):
    assert color("(a,b);", colors="a,A\nz,B\n")[::2] == (
        2,
        "error: c.csv, line 2: leaf 'z' not found on tree\n",
    )
    package("(a,b,c);", "a,10 b,99 c,20 z,98")
    assert rppr("convexify -c ex.refpkg")[::2] == (
        2,
        "error: ex.refpkg/s.csv, line 3: the taxonomy has no tax_id '99'\n",
    )


def test_streams_that_cannot_be_written_and_an_ascii_locale(package):
    package("(é:1,b:1,(c:1,d:1):1);", "é,10 b,10 c,20 d,20")
    ascii_only = {**os.environ, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    with Path(os.devnull).open() as read_only:
        for line, status in (("", 1), ("reroot -c ex.refpkg -o out", 0)):
            command = [BIN / "taxcord-rppr", *line.split()]
            done = subprocess.run(command, stdout=read_only, stderr=read_only, env=ascii_only)
            assert done.returncode == status
    assert "é:1" in text("out")
