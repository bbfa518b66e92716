import pytest

from taxcord import InputError

TREE = "(a,b);"
EXPECTED = [
    ("domain", ["Bacteria", "Bacteria"]),
    ("phylum", ["Bacillota", "Chlamydiota"]),
    ("class", ["Bacilli", ""]),
]

DIALECTS = {
    "GTDB": "a\td__Bacteria;p__Bacillota;c__Bacilli\nb\td__Bacteria;p__Chlamydiota;c__\n",
    "Greengenes": "a\td__Bacteria; p__Bacillota; c__Bacilli\nb\td__Bacteria; p__Chlamydiota\n",
    "MetaPhlAn": "a\td__Bacteria|p__Bacillota|c__Bacilli\nb\td__Bacteria|p__Chlamydiota\n",
    "SILVA": "a\tBacteria;Bacillota;Bacilli;\nb\tBacteria;Chlamydiota;uncultured;\n",
    "SILVA 132": "a\tD_0__Bacteria;D_1__Bacillota;D_2__Bacilli\nb\tD_0__Bacteria;D_1__Chlamydiota",
    "SINTAX": "a\td:Bacteria(1.0),p:Bacillota(0.9),c:Bacilli\nb\td:Bacteria,p:Chlamydiota\n",
    "mothur": "OTU\tSize\tTaxonomy\n"
    'a\t9\tBacteria(100);"Bacillota"(99);Bacilli(87.5);\n'
    "b\t3\tBacteria(100);Chlamydiota(80);Chlamydiota_unclassified(80);\n",
    "QIIME 1": "# OTU table\n#OTU ID\tS1\tConsensus Lineage\n"
    "a\t1\td__Bacteria;p__Bacillota;c__Bacilli\nb\t0\td__Bacteria;p__Chlamydiota;__\n",
    "commas": "a,Bacteria;Bacillota;Bacilli\nb,Bacteria;Chlamydiota\n",
    "a space": "a d__Bacteria; p__Bacillota; c__Bacilli\nb d__Bacteria; p__Chlamydiota\n",
    "semicolons only": "a;d__Bacteria;p__Bacillota;c__Bacilli\nb;d__Bacteria;p__Chlamydiota\n",
    "a description": "a\tx | 1\tBacteria;Bacillota;Bacilli\nb\ty | 2\tBacteria;Chlamydiota\n",
    "a lost prefix": "a\td__Bacteria;p__Bacillota;c__Bacilli\nb\td__Bacteria;Chlamydiota\n",
    "unranked groups": "a\td__Bacteria;x__T;x__U;p__Bacillota;c__Bacilli\n"
    "b\tRoot;d__Bacteria;x__PVC;p__Chlamydiota\n",
}


@pytest.mark.parametrize("content", DIALECTS.values(), ids=DIALECTS)
def test_dialects(read, content):
    assert read(content, tree=TREE) == EXPECTED


@pytest.mark.parametrize("dialect", ["GTDB", "SILVA"])
def test_an_unassigned_first_row_is_no_header(read, dialect):
    assert read("z\tUnassigned\n" + DIALECTS[dialect], tree=TREE) == EXPECTED


def test_prefixes_decide_when_a_rank_is_skipped(read):
    assert read("a\td__B;g__G\nb\td__B;q__Q;f__F;g__H\n", tree=TREE) == [
        ("domain", ["B", "B"]),
        ("q", ["", "Q"]),
        ("family", ["", "F"]),
        ("genus", ["G", "H"]),
    ]


@pytest.mark.parametrize(
    ("lineage", "names"),
    [
        ("Bacillaceae;Bacillus", "family genus"),
        ("Bacteria;Bacillaceae;Bacillus;Bacillus cereus", "domain family genus species"),
        ("Root;Fungi;Ascomycota", "root kingdom phylum"),
        ("Mammalia;Carnivora;Felidae;Felis", "level_1 level_2 family genus"),
        ("Bacteria;Bacillota;Bacilli;Bacillales;Bacillaceae", "domain phylum class order family"),
    ],
)
def test_levels_are_named_as_far_as_their_taxa_show(read, lineage, names):
    assert [name for name, _ in read({"a": lineage})] == names.split()


def test_levels_without_names(read, caplog):
    content = "a\tGroup;Bacillus\nb\tGroup;Priestia\n"
    assert [name for name, _ in read(content, tree=TREE)] == ["level_1", "level_2"]
    assert "--rank-names" in caplog.text
    assert [name for name, _ in read(content, tree=TREE, rank_names="f,g")] == ["f", "g"]
    with pytest.raises(InputError, match="gives 1 name, but there are 2 ranks"):
        read(content, tree=TREE, rank_names="genus")


@pytest.mark.parametrize(
    "content",
    [
        "a\tBacteria;Bacilli;Bacillales\nb\tBacteria;Nostocales\nc\tBacteria;Gamma;Vibrionales\n",
        "a\tBacteria;Bacillota;Bacilli\nb\tBacteria;Bacilli\n",
    ],
)
def test_skipped_positions_are_reported(read, caplog, content):
    read(content)
    assert "seem to skip or add one" in caplog.text


def test_a_name_below_itself_is_no_shift(read, caplog):
    read("a\tBacteria;Chlamydiae;Chlamydiae\nb\tBacteria;Chlamydiae;Other\n", tree=TREE)
    assert "seem to skip" not in caplog.text


def test_several_lineage_columns_are_listed(read):
    content = "id,gtdb_taxonomy,ncbi_taxonomy\na,f__F;g__G,f__F;g__N\nb,f__F;g__H,f__F;g__N\n"
    with pytest.raises(InputError, match="--column from 'gtdb_taxonomy', 'ncbi_taxonomy'"):
        read(content, tree=TREE)
    assert read(content, tree=TREE, column="ncbi_taxonomy")[1] == ("genus", ["N", "N"])
    with pytest.raises(InputError, match="has no column 'silva' for --column; it has 'id'"):
        read(content, tree=TREE, column="silva")


def test_literal_lineages_keep_their_placeholders(read):
    ranks = read("a\tf__F;g__uncultured\nb\tf__F;g__\n", tree=TREE, literal=True)
    assert ranks == [("family", ["F", "F"]), ("genus", ["uncultured", ""])]


def test_one_rank_twice_is_refused(read):
    with pytest.raises(InputError, match="both 'G' and 'H' as its genus"):
        read("a\tf__F;g__G;g__H\n")
