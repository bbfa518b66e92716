"""What `decorate` writes, as other programs read it."""

import csv
import html
import io
import json
import shutil
import subprocess

import dendropy
import pytest
from Bio import Phylo

import taxcord
from taxcord.read.load import load
from tests.support.build import needs_compiled
from tests.support.data import SHARED, needs_shared

TREE = "(((a1:1,(a2:2,b4:1)70:1)95:1,u:4)80/90:2,((b1:1,b2:3):1,(b3:2,c1:1e-1)old:2)100:1);"
ROWS = [
    *((leaf, "Af", "Ag") for leaf in ("a1", "a2")),
    *((leaf, "Bf", "Bg") for leaf in ("b1", "b2", "b4")),
    ("b3", "Bf", "Cg"),
    ("c1", "Bf", "Cg"),
    ("u", "", ""),
]
DECORATED = (
    "(((a1:1,(a2:2,b4:1)70:1)'95:f__Af; g__Ag':1,u:4)'90|label=80/90':2,"
    "((b1:1,b2:3)'g__Bg':1,(b3:2,c1:1e-1)'g__Cg|label=old':2)'100:f__Bf':1);\n"
)
FORMATS = ("newick", "nexus", "phyloxml", "itol")

LEAVES = ["O'Hara: 1", "x;y", "a_b-c", "<b>&é", "=1+1"]
FAMILY, GENUS = "Fam: d'Or; <i>", 'Gen (x), "y"'
LABEL = f"f__{FAMILY}; g__{GENUS}"


@pytest.fixture
def awkward():
    a, b, c, d, e = ("'" + leaf.replace("'", "''") + "'" for leaf in LEAVES)
    newick = f"(({a}:1,{b}:2)95:0.5,({c}:1,({d}:3,{e}:1)60:2):4);"
    taxa = [(FAMILY, GENUS)] * 2 + [("F", "G")] * 3
    rows = {leaf: {"family": f, "genus": g} for leaf, (f, g) in zip(LEAVES, taxa, strict=True)}
    return taxcord.decorate(newick, rows, literal=True)


AWKWARD_BRANCHES = {
    frozenset(LEAVES[2:]): ("f__F; g__G", 4),
    frozenset(LEAVES[3:]): ("60", 2),
}


def test_the_tree_table_and_lineages(command, inputs, tmp_path):
    table, lineages = tmp_path / "taxa.tsv", tmp_path / "lineages.tsv"
    done = command("decorate", *inputs(TREE, ROWS), "--table", table, "--lineages", lineages)
    assert (done.exit_code, done.stdout) == (0, DECORATED)
    assert "warning" not in done.stderr
    rows = list(csv.reader(io.StringIO(table.read_text()), delimiter="\t"))
    assert ["|".join(row) for row in rows[:3]] == [
        "rank|taxon|standing|size|inside|intruders|outliers|precision|recall|f_measure|unlabeled"
        "|placed|part_of",
        "family|Af|paraphyletic|2|2|b4||0.6667|1.0|0.8|0|node|",
        "family|Bf|polyphyletic|5|4||b4|1.0|0.8|0.8889|0|node|",
    ]
    assert lineages.read_text().splitlines()[2:4] == ["b4\tf__Af; g__Ag", "u\tf__; g__"]


def test_an_unlabeled_leaf_inside_a_clade_gets_its_lineage(inputs):
    rows = [row for row in ROWS if row[0] != "b2"]
    result = taxcord.decorate(*inputs(TREE, rows))
    assert result.lineages["b2"] == ("Bf", "")
    assert [(one.unlabeled, one.placed) for one in result.taxa if one.taxon[0] == "B"] == [
        (1, "node"),
        (0, "leaf"),
    ]


def test_decorating_again_replaces_the_names(inputs):
    assert taxcord.decorate(DECORATED).newick == DECORATED
    renamed = [(leaf, family.upper(), genus) for leaf, family, genus in ROWS]
    newick = taxcord.decorate(*inputs(DECORATED, renamed), ranks=["family"]).newick
    assert "'95:f__AF'" in newick
    assert ")'|label=old':2" in newick
    assert "g__" not in newick


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_reads_back_as_a_taxonomy(awkward, format, tmp_path):
    awkward.write(tmp_path / "out", format)
    taxonomy = load(tmp_path / "out", literal=True).taxonomy
    found = {leaf: taxonomy.lineage(row) for row, leaf in enumerate(taxonomy.row_names)}
    assert found == awkward.lineages


def test_the_tables_keep_awkward_names_as_text(awkward, tmp_path):
    awkward.write_lineages(tmp_path / "lineages.tsv")
    with (tmp_path / "lineages.tsv").open(encoding="utf-8") as table:
        rows = list(csv.reader(table, delimiter="\t"))
    assert (rows[0], rows[-1][0]) == ([LEAVES[0], LABEL], "'=1+1")
    taxa = [row[1] for row in csv.reader(io.StringIO(awkward.to_tsv()), delimiter="\t")]
    assert taxa[1:] == list(awkward.to_frame().taxon) == ["F", FAMILY, "G", GENUS]


def test_ranks_without_a_letter_read_back():
    rows = {leaf: {"Subfamily": leaf[0].upper(), "genus": leaf[0] + "g"} for leaf in ("a1", "a2")}
    result = taxcord.decorate("((a1,a2),b);", rows)
    assert result.newick == "((a1,a2)'subfamily__A; g__ag',b);\n"
    assert load(result.newick).taxonomy.lineage(0) == ("A", "ag")


@pytest.mark.parametrize("schema", ["newick", "nexus"])
def test_dendropy_reads_the_same_branches(awkward, schema):
    tree = dendropy.Tree.get(data=awkward.to_text(schema), schema=schema)
    found = {
        frozenset(leaf.taxon.label for leaf in node.leaf_iter()): (node.label, node.edge_length)
        for node in tree.internal_nodes(exclude_seed_node=True)
    }
    label = LABEL.replace(": d'Or;", "%3A d'Or%3B") if schema == "newick" else LABEL
    assert found == AWKWARD_BRANCHES | {frozenset(LEAVES[:2]): (f"95:{label}", 0.5)}


def test_ete_reads_the_same_branches(inputs):
    ete3 = pytest.importorskip("ete3")
    rows = [(leaf, family and f"{family}: x; y", genus) for leaf, family, genus in ROWS]
    newick = taxcord.decorate(*inputs(TREE, rows), literal=True).newick
    tree = ete3.Tree(newick, format=1, quoted_node_names=True)
    node = tree.get_common_ancestor("a1", "a2")
    assert (node.name, node.dist, len(node)) == ("95:f__Af%3A x%3B y; g__Ag", 1, 3)


def test_biopython_reads_the_phyloxml(awkward):
    tree = Phylo.read(io.StringIO(awkward.to_text("phyloxml")), "phyloxml")
    first = tree.root.clades[0]
    assert [leaf.name for leaf in tree.get_terminals()] == LEAVES
    assert (first.name, first.branch_length, first.confidence.value) == (LABEL, 0.5, 95)
    taxa = [(one.rank, one.scientific_name) for one in first.taxonomies]
    assert taxa == [("family", FAMILY), ("genus", GENUS)]


@needs_shared
@needs_compiled
def test_the_phyloxml_follows_the_schema(inputs):
    import xmlschema

    schema = next((SHARED / "formats" / "phyloxml_schema").glob("*.xsd"))
    xmlschema.validate(taxcord.decorate(*inputs(TREE, ROWS)).to_text("phyloxml"), str(schema))


@needs_compiled
@pytest.mark.skipif(not shutil.which("figtree"), reason="FigTree is not on PATH")
def test_figtree_shows_the_labels(awkward, tmp_path):
    awkward.write(tmp_path / "in.nex")
    command = ["figtree", "-graphic", "SVG", tmp_path / "in.nex", tmp_path / "out.svg"]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    picture = html.unescape((tmp_path / "out.svg").read_text(encoding="utf-8"))
    assert [
        text for text in (f"95:{LABEL}", "f__F; g__G", *LEAVES[:3]) if text not in picture
    ] == []


def test_a_label_that_figtree_saved_hides_no_taxon(inputs):
    text = taxcord.decorate(*inputs("((a1,a2)[&label=95],u);", ROWS)).to_text("nexus")
    assert "'f__Af; g__Ag'[&support=95]" in text


def test_itol_gets_supports_in_brackets_wherever_they_stood(inputs):
    for newick in ("((a1,a2)95:1,u);", "((a1,a2)[&posterior=95]:1,u);"):
        text = taxcord.decorate(*inputs(newick, ROWS)).to_text("itol")
        assert text == "((a1,a2)f__Af|g__Ag:1[95],u);\n"


@pytest.mark.parametrize(
    ("name", "flags", "mark"),
    [
        ("a.NEX", [], "#NEXUS"),
        ("a.xml", [], "<phyloxml"),
        ("a.itol.nwk", [], "[95]"),
        ("a.xml", ["--format", "newick"], DECORATED),
    ],
)
def test_the_flag_or_else_the_ending_chooses_the_format(
    command, inputs, tmp_path, name, flags, mark
):
    done = command("decorate", *inputs(TREE, ROWS), "-o", tmp_path / name, *flags)
    assert done.stdout == ""
    assert mark in (tmp_path / name).read_text()


def test_tips_show_their_own_label_and_stay_unique(inputs):
    rows = [("a", "F", "G"), ("b", "F", "G"), ("c", "F", "H")]
    result = taxcord.decorate(*inputs("((a,'a G'),(b,c));", rows), tips="Genus")
    assert load(result.newick).tree.leaf_names.tolist() == ["a G #2", "a G", "b G", "c H"]


def test_collapse_keeps_distances_and_higher_names(inputs):
    result = taxcord.decorate(*inputs(TREE, ROWS), collapse="genus")
    assert result.newick == "('g__Ag (2)':4,('g__Bg (3)':2,'g__Cg (2)':2.1)'100:f__Bf':1);\n"


def test_collapse_loses_no_taxon(inputs):
    rows = [*((f"a{n}", "F", "A") for n in range(4)), ("b", "F", "B"), ("c", "Lone", "")]
    result = taxcord.decorate(*inputs("((((a0,a1),b),(a2,a3)),c);", rows), collapse="genus")
    assert [one.placed for one in result.taxa if one.taxon == "B"] == ["nowhere"]
    assert result.newick == "(('g__B (1)','g__A (4)')'f__F','f__Lone (1)');\n"


def test_each_part_is_a_tip_and_a_row(inputs):
    rows = [(f"{genus}{n}", "F", genus.upper()) for genus in "ab" for n in range(5)]
    files = inputs("(((a0,a1,a2),(b0,b1,b2,b3,b4)),(a3,a4));", rows)
    result = taxcord.decorate(*files, collapse="genus", tips="family", split_cost=1.5)
    assert result.newick == "(('g__A (3) F','g__B (5) F'),'g__A_A (2) F')'f__F';\n"
    parts = [(one.taxon, one.size, one.part_of) for one in result.taxa[1:3]]
    assert parts == [("A", 3, ""), ("A_A", 2, "A")]


def test_an_arbitrary_root_is_a_warning(command, inputs):
    done = command("decorate", *inputs("((a1,a2),(b1,b2),u);", ROWS), "--json")
    assert "warning: where the names go depends on the root" in done.stderr
    assert json.loads(done.stdout)["taxa"][0]["f_measure"] == 1


@pytest.mark.parametrize(
    "flags",
    [
        ["--tips", "tribe"],
        ["--collapse", "family", "--tips", "genus"],
        ["--table", "-"],
        ["--lineages", "-"],
        ["--json", "--format", "nexus"],
        ["--split-cost", "0"],
    ],
)
def test_bad_usage(command, inputs, flags):
    done = command("decorate", *inputs(TREE, ROWS), *flags)
    assert (done.exit_code, done.stdout) == (2, "")


def test_a_name_that_holds_a_prefix_stays_one_taxon_in_the_lineages(tmp_path):
    taxa = {leaf: {"family": "F", "genus": "Al; g__pha" if leaf < "c" else "B"} for leaf in "abcd"}
    taxcord.decorate("((a,b),(c,d));", taxa).write_lineages(tmp_path / "lineages.tsv")
    assert (tmp_path / "lineages.tsv").read_text().startswith("a\tf__F; g__Al%3B g__pha\n")
