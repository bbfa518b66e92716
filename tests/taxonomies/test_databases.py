"""Taxonomies as reference databases and classifiers publish them."""

import gzip
import io
import json
import os
import sys
import tracemalloc
import zipfile

import pytest

from taxcord import InputError
from taxcord.read.load import load

FAMILIES = ["Bacillaceae", "Bacillaceae", "Listeriaceae", "Listeriaceae"]
GENERA = ["Bacillus", "Priestia", "Listeria", "Listeria"]
ROWS = list(zip("abcd", FAMILIES, GENERA, strict=True))
TOP = "Bacillota;Bacilli;Bacillales"


def lines(form):
    return "".join(form.format(n=n, f=f, g=g) + "\n" for n, f, g in ROWS)


def family_and_genus(ranks):
    found = dict(ranks)
    return [[name.removesuffix("_7") for name in found[rank]] for rank in ("family", "genus")]


HEADERS = {
    "SILVA": "{n} Bacteria;" + TOP + ";{f};{g};{g} alba K12",
    "GTDB": "{n}~NZ_1.1 d__Bacteria;f__{f};g__{g};s__{g} alba [location=1..9] [ssu_len=9]",
    "UNITE": "{g}_sp|UDB1|{n}|reps|k__Fungi;f__{f};g__{g};s__{g}_sp",
    "UNITE and INSD": "{n}|k__Fungi;f__{f};g__{g}|SH1.10FU",
    "PR2": "{n}|18S_rRNA|nucleus||Eukaryota|TSAR|Alveolata|Dino|Cla|Ord|{f}|{g}|{g}_alba",
    "RDP": '{n} uncultured; K1\tLineage=Root;rootrank;"{f}";family;{g};genus',
    "RDP training set": "{n}|S1\tRoot;Bacteria;" + TOP + ";{f};{g}",
    "SINTAX": "{n};tax=d:Bacteria,f:{f},g:{g};",
    "MIDORI": "{n}###root_1;Eukaryota_2759;P_1;C_2;order_{f}_7;{f}_7;{g}_7;{g} alba_8",
    "MIDORI, raw": "{n} root_1;superkingdom_Eukaryota_2;clade_X_3;family_{f}_7;genus_{g}_7",
    "BOLD": "{n}|COI-5P|Costa Rica|Animalia,P,C,O,{f},None,None,{g},{g} alba,None",
    "BOLD, any kingdom": "{n}|COI-5P|Peru|Kin,Phy,Cla,Ord,{f},None,{g},{g} alba,None",
    "mothur": "{n}\t93.5\tBacteria;" + TOP + ";{f};{g};",
    "Greengenes": "{n} AB1.1 a clone k__Bacteria; f__{f}; g__{g}; otu_1",
}


@pytest.mark.parametrize("header", HEADERS.values(), ids=HEADERS)
def test_fasta_headers(read, header):
    assert family_and_genus(read(lines(f">{header}\nACGT"))) == [FAMILIES, GENERA]


@pytest.mark.parametrize(
    "header",
    [
        "{n} {g} alba strain K 16S ribosomal RNA, partial sequence",
        "{n} Cytochrome oxidase [{g} alba]",
        "sp|{n}|X_Y Cytochrome oxidase OS={g} alba OX=1 GN=c",
        "{n}|{g} alba|COI-5P",
    ],
)
def test_fasta_headers_that_only_name_the_species(read, header):
    assert read(lines(f">{header}\nACGT"))[0] == ("genus", GENERA)


def test_silva_names_the_organism_after_a_short_lineage(read):
    text = lines(f">{HEADERS['SILVA']}\nACGT").replace(";Bacillaceae;Priestia;Priestia", ";Aus")
    assert family_and_genus(read(text))[0] == ["Bacillaceae", "", *FAMILIES[2:]]


def test_headers_that_are_only_lineages_match_nothing(read):
    with pytest.raises(InputError, match="hold lineages, but no ids"):
        read(lines(">Bacteria;{f};{g};\nA"))


def test_a_tree_built_from_whole_headers(read):
    tree = "(" + ",".join(f"{n}_tax_f_{f}_g_{g}_" for n, f, g in ROWS) + ");"
    assert family_and_genus(read(lines(">{n};tax=f:{f},g:{g};\nA"), tree)) == [FAMILIES, GENERA]


def test_sequences_cost_no_memory(read):
    sequence = "ACGT" * 2_000_000
    stored = gzip.compress(lines(f">{HEADERS['SINTAX']}\n{sequence}").encode(), 1)
    read(lines(f">{HEADERS['SINTAX']}\nA"))  # imports are not to be counted
    tracemalloc.start()
    try:
        assert family_and_genus(read(stored)) == [FAMILIES, GENERA]
        assert tracemalloc.get_traced_memory()[1] < len(sequence)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", [f">{HEADERS['SINTAX']}\nA", "{n}\tf__{f};g__{g}"])
def test_a_pipe_is_read_once(monkeypatch, form):
    reading, writing = os.pipe()
    os.write(writing, gzip.compress(lines(form).encode()))
    os.close(writing)
    with open(reading) as pipe:  # noqa: PTH123
        monkeypatch.setattr(sys, "stdin", pipe)
        assert load("((a,b),(c,d));", "-").taxonomy.lineage(3)[-1] == "Listeria"


def rdp(n, f, g):
    extra = "Bacillidae\tsubclass\t0.9\t" * (n < "c")
    return f'{n}\t-\tRoot\trootrank\t1.0\t{extra}"{f}"\tfamily\t1.0\t{g}\tgenus\t0.8\n'


CAT = "# bin\tclassification\treason\tlineage\tlineage scores\t"
CAT_ROW = "{n}\ttaxid assigned\tbased on 9/9 ORFs\t1;131567;2\t1.00;1.00;0.90\t"
TABLES = {
    "RDP": "".join(rdp(*row) for row in ROWS),
    "pairs": lines("{n}\tRoot;rootrank;{f};family;{g};genus;unclassified_{g}"),
    "pairs in capitals": lines("{n}\t{f};Family;{g};Genus"),
    "IDTAXA": lines("{n}\tRoot [rootrank, 99%]; {f} [family, 90%]; {g} [genus, 80.5%]"),
    "pairs with confidences": lines("{n}\t{f};family;1.0;{g};genus;0.9"),
    "CAT": CAT + "family\tgenus\n" + lines(CAT_ROW + "{f}: 0.90\t{g}*: 0.80"),
    "CAT with all names": CAT
    + "full lineage names\nz\tno taxid assigned\tno ORFs found\n"
    + lines(CAT_ROW + "root (no rank): 1.00\t{f} (family): 0.90\t{g} (genus): 0.80"),
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_classifier_tables(read, text):
    assert family_and_genus(read(text)) == [FAMILIES, GENERA]


def test_cat_without_names_needs_a_taxdump(read):
    with pytest.raises(InputError, match="'lineage' holds taxids: give --taxdump"):
        read(CAT.rstrip() + "\n" + lines(CAT_ROW.rstrip()))


@pytest.mark.parametrize("join", [list, "; ".join])
def test_biom_1(read, join):
    rows = [{"id": n, "metadata": {"taxonomy": join([f"f__{f}", f"g__{g}"])}} for n, f, g in ROWS]
    content = {"rows": [*rows, {"id": "z", "metadata": None}], "columns": []}
    assert family_and_genus(read(json.dumps(content))) == [FAMILIES, GENERA]
    with pytest.raises(InputError, match="BIOM table without a taxonomy"):
        read(json.dumps({"rows": [{"id": "a", "metadata": None}], "columns": []}))


def test_biom_2(read, monkeypatch):
    h5py, saved = pytest.importorskip("h5py"), io.BytesIO()
    with h5py.File(saved, "w") as content:
        content["observation/ids"] = list("abcd")
        content["observation/metadata/taxonomy"] = [[f"f__{f}", f"g__{g}", ""] for _, f, g in ROWS]
    assert family_and_genus(read(saved.getvalue())) == [FAMILIES, GENERA]
    with pytest.raises(InputError, match="damaged HDF5"):
        read(saved.getvalue()[:900])
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"pip install 'taxcord\[biom\]'"):
        read(saved.getvalue())


TAXA = [
    ("1", "", "life", "no rank"),
    ("2", "1", "Poaceae", "family"),
    ("3", "2", "Poa", "genus"),
    ("4", "3", "Poa annua", "species"),
    ("5", "1", "Cyperaceae", "family"),
    ("6", "5", "Carex", "genus"),
    ("7", "6", "Carex nigra", "species"),
]
OPEN_TREE = "".join(
    "\t|\t".join(row) + "\t|\t\n" for row in [("uid", "parent_uid", "name", "rank"), *TAXA]
)
GBIF = (
    "taxonID\tparentNameUsageID\tacceptedNameUsageID\tscientificName\tscientificNameAuthorship\t"
    "taxonRank\n"
    + "".join(f"{n}\t{up}\t\t{name} L.\tL.\t{rank.upper()}\n" for n, up, name, rank in TAXA)
    + "8\t3\t7\tPoa nigra Sm.\tSm.\tSPECIES\n9\t6\t7\tPoa annua Sm.\tSm.\tSPECIES\n"
)
PLANTS = [
    ("family", ["Poaceae", "Cyperaceae"]),
    ("genus", ["Poa", "Carex"]),
    ("species", ["Poa annua", "Carex nigra"]),
]


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        (OPEN_TREE, "(ott4,Carex_nigra_ott7);"),
        (OPEN_TREE, "(Poa_annua,Carex_nigra_K1);"),
        (GBIF, "(4,7);"),
        (GBIF.replace("\t3\t", "\t3.0\t"), "(4,7);"),  # as pandas saves it
        (GBIF, "(Poa_annua,Poa_nigra);"),  # an accepted name, and a synonym
    ],
)
def test_taxa_with_parent_ids(read, text, tree):
    assert read(text, tree) == PLANTS


def test_parent_ids_in_an_archive_and_as_the_taxdump(read, write, tmp_path):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("meta.xml", "<archive/>")
        archive.writestr("Taxon.tsv", GBIF)
    assert read(saved.getvalue(), "(4,7);") == PLANTS
    write("ott/taxonomy.tsv", OPEN_TREE)
    assert read(tmp_path / "ott", "(4,7);") == PLANTS
    assert read("a,4\nb,7\n", "(a,b);", taxdump="ott") == PLANTS


def test_parents_by_name_without_ranks(read):
    text = "name,parent\nF,\nG,F\nH,F\na,G\nb,H\n"
    assert read(text, "(a,b);") == [("level_1", ["F", "F"]), ("level_2", ["G", "H"])]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,2,a,genus\n2,1,b,family\n", "runs in a circle"),
        ("1,,x,\n2,1,a,\n2,1,b,\n", "line 4.*twice"),
    ],
)
def test_broken_parent_ids(read, rows, cause):
    with pytest.raises(InputError, match=cause):
        read("id,parent_id,name,rank\n" + rows)


def test_a_bar_inside_a_name_of_a_taxdump(read, write):
    write("d/nodes.dmp", "1\t|\t1\t|\tno rank\t|\n2\t|\t1\t|\tspecies\t|\n")
    write("d/names.dmp", "2\t|\tVirus A|B\t|\t\t|\tscientific name\t|\n")
    assert read("a,2\n", "(a,b);", taxdump="d") == [("species", ["Virus A|B", ""])]


@pytest.mark.parametrize(
    "name",
    [
        *("no support", "#VALUE!", "#NAME?", "missing: control sample", "not applicable", "No_hit"),
        *("Bacillus sp. (in: firmicutes)", "Bacillaceae", "Bacillaceae_XX", "f__Bacillaceae", "0"),
        "Corvus sp._30426",
        *("Family_Bacillaceae", "Bacillaceae Family", "Bacillaceae (family)", "Bacillaceae_NA"),
    ],
)
def test_no_taxon(read, name):
    taxonomy = f"name,family,genus\na,Bacillaceae,{name}\nb,Bacillaceae,Bacillus\n"
    assert read(taxonomy, "(a,b);")[1] == ("genus", ["", "Bacillus"])


@pytest.mark.parametrize(
    "lineages",
    [
        ["o__UBA184;f__UBA184;g__UBA184", "o__UBA184;f__UBA184;g__Other1"],
        ["p__Actinobacteria;c__Actinobacteria", "p__Actinobacteria;c__Coriobacteriia"],
        ["p__Thermotogae;c__Thermotogae (class)", "p__Thermotogae;c__Other1"],
        ["f__Blautia;g__Blautia;s__Blautia alba", "f__Blautia;g__Other1;s__Other1 a"],
        ["f__Bacillaceae;g__Bacillus_X", "f__Bacillaceae;g__Bacillus (in: firmicutes)"],
    ],
)
def test_names_that_only_look_like_fillers(read, lineages):
    taxonomy = dict(zip("ab", lineages, strict=True))
    assert read(taxonomy, "(a,b);") == read(taxonomy, "(a,b);", literal=True)


def test_a_name_handed_down_several_ranks(read):
    taxonomy = {"a": "c__Clostridia;o__Clostridia;f__Clostridia", "b": "c__Clostridia;o__O;f__F"}
    assert read(taxonomy, "(a,b);")[1:] == [("order", ["", "O"]), ("family", ["", "F"])]
    assert read(taxonomy, "(a,b);", real_names="*")[2] == ("family", ["Clostridia", "F"])
