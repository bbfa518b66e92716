import pytest

from taxcord import InputError
from taxcord.read.lineages.binomials import binomial_of, genus_of

BOTH = [("family", ["F", "F", "E"]), ("genus", ["G", "H", ""])]


@pytest.mark.parametrize(
    "tree",
    [
        "(1|f__F|g__G,2|f__F|g__H,3|f__E|g__E_unclassified);",
        "('a f__F; g__G','b f__F; g__H','c f__E; g__');",
        "('f__F;g__G|a','f__F;g__H|b','f__E;g__|c');",
        "(a_f__F_g__G,b_f__F_g__H,c_f__E);",
        "(((a)'g__G',(b)'95.0:g__H')'100:f__F':0.1,(c)f__E);",
    ],
)
def test_lineages_in_labels(read, tree):
    assert read(tree=tree) == BOTH


def test_lineages_without_prefixes_in_leaf_names(read):
    tree = "('AB1.1.1500 Bacteria;P;C','AB2.1.1400 Bacteria;P;D');"
    assert read(tree=tree)[::2] == [("domain", ["Bacteria", "Bacteria"]), ("class", ["C", "D"])]


def test_the_nearest_decoration_counts(read):
    assert read(tree="((a,(b,c)g__H)'f__F;g__G',d);")[1] == ("genus", ["G", "H", "H", ""])


@pytest.mark.parametrize(
    ("name", "genus", "species"),
    [
        ("Poa_annua_K123", "Poa", "Poa annua"),
        ("Poa annua subsp. exilis", "Poa", "Poa annua"),
        ("Poa_sp._3", "Poa", ""),
        ("Poa_cf._annua", "Poa", ""),
        ("Mentha_x_piperita", "Mentha", "Mentha piperita"),
        ("Aedes (Stegomyia) aegypti", "Aedes", "Aedes aegypti"),
        ("Bacillus_A_cereus", "Bacillus_A", "Bacillus_A cereus"),
        (
            "Candidatus_Pelagibacter_ubique",
            "Candidatus Pelagibacter",
            "Candidatus Pelagibacter ubique",
        ),
        ("GCF_000005845", "", ""),
        ("Seq12_rpob", "", ""),
    ],
)
def test_binomials(name, genus, species):
    assert (genus_of(name), binomial_of(name)) == (genus, species)


def test_tip_names(read, caplog):
    assert read(tree="(Poa_annua,Poa_alpina,X17);") == [("genus", ["Poa", "Poa", ""])]
    assert "2 of 3 leaves labeled from Genus_species leaf names" in caplog.text
    assert read(tree="(Poa_annua_1,Poa_annua_2);")[1] == ("species", ["Poa annua", "Poa annua"])


@pytest.mark.parametrize("tree", ["(a,b);", "(Sample_1,Sample_2);", "(Clone_a1,Clone_b2);"])
def test_other_names_are_no_taxonomy(read, tree):
    with pytest.raises(InputError, match=r"holds no taxonomy.*give a TAXONOMY file"):
        read(tree=tree)


def test_a_pattern_alone_gives_taxa(read):
    assert read(tree="(1_HUMAN,2_HUMAN,x);", leaf_pattern="_(.+)") == [
        ("taxon", ["HUMAN", "HUMAN", ""])
    ]


def test_nhx(read, caplog):
    assert read(tree="(a[&&NHX:S=Poa_annua],b[&&NHX:S=Poa_alpina]);")[0] == (
        "genus",
        ["Poa", "Poa"],
    )
    assert read(tree="(a[&&NHX:T=7],b[&&NHX:GT=8]);") == [("species", ["7", ""])]
    assert "--taxdump" in caplog.text


def clade(*children, name="", **taxon):
    fields = "".join(f"<{tag}>{text}</{tag}>" for tag, text in taxon.items())
    own = (name and f"<name>{name}</name>") + (fields and f"<taxonomy>{fields}</taxonomy>")
    return f"<clade>{own}{''.join(children)}</clade>"


def phyloxml(*children):
    return f"<phyloxml><phylogeny rooted='true'>{clade(*children)}</phylogeny></phyloxml>"


SPECIES_TREE = phyloxml(
    clade(
        clade(name="a", scientific_name="Poa annua", code="POAAN"),
        clade(name="b", scientific_name="Carex nigra", rank="species"),
        scientific_name="Poaceae",
        rank="family",
    ),
    clade(clade(name="c", scientific_name="Carex"), scientific_name="Cyperaceae", rank="family"),
    clade(name="d", scientific_name="Juncaceae", rank="family"),
)


def test_phyloxml(read):
    assert read(tree=SPECIES_TREE) == [
        ("family", ["Poaceae", "Poaceae", "Cyperaceae", "Juncaceae"]),
        ("genus", ["Poa", "Carex", "", ""]),
        ("species", ["Poa annua", "Carex nigra", "", ""]),
    ]


def test_a_species_tree_as_the_taxonomy(read):
    genes = phyloxml(
        clade(name="g1", code="POAAN"), clade(name="g2", scientific_name="Carex nigra")
    )
    assert read(SPECIES_TREE, tree=genes)[1] == ("genus", ["Poa", "Carex"])
    assert read("((a,b)g__G,(c,d)g__H);", tree="(d,a);") == [("genus", ["H", "G"])]


@pytest.mark.parametrize(
    ("name", "genus"),
    [
        *((name, "Poa") for name in ("Poa_X_alba", "X_Poa_alba", "Poa_×alba", "Poa_12", "Poa")),
        *((name, "Poa") for name in ("AB1.1_Poa_alba", "gi|1|Poa_alba|x", "Bin_3_Poa_alba")),
        ("Pseudo-nitzschia_alba", "Pseudo-nitzschia"),
        ("Clostridium_X_sp000123456", "Clostridium_X"),
        ("Nostoc_PCC7120", "Nostoc"),
        *((name, "") for name in ("Bin_12", "Bay_12", "Sample_soil", "Outgroup", "Station_B4")),
        *((name, "") for name in ("Poaceae_bacterium_K1", "Poaceae_sp", "Poa_phage_T4")),
        ("Candidatus_Saccharibacteria_bacterium", ""),
    ],
)
def test_the_genus_in_a_tip_name(read, name, genus):
    assert read(tree=f"(Poa_annua,Poa_alpina,{name});")[0] == ("genus", ["Poa", "Poa", genus])


def test_binomials_after_codes(read):
    assert read(tree="(AB1_Mus_musculus,USNM_Bos_taurus);") == [("genus", ["Mus", "Bos"])]
    with pytest.raises(InputError, match="holds no taxonomy"):
        read(tree="(S1_Deep_vent,S2_Hot_spring,S3_Deep_trench);")


def test_references_among_many_own_samples(read):
    tree = "(Poa_annua,Carex_nigra,Bin_1,Bin_2,Bin_3);"
    assert read(tree=tree) == [("genus", ["Poa", "Carex", "", "", ""])]


def test_literal_tip_names_start_with_their_genus(read):
    assert read(tree="(Poa_X_alba,Poa_alba,Bin_1);", literal=True)[0][1] == ["Poa_X", "Poa", "Bin"]


def test_a_lineage_between_bars_may_start_anywhere(read):
    tree = "(A1|Poales|Poaceae|Poa|x1,A2|Poales|Poaceae|Zea|x2,A3|Poales|Juncaceae|Juncus|x3);"
    assert read(tree=tree)[-1] == ("genus", ["Poa", "Zea", "Juncus"])
    with pytest.raises(InputError, match="holds no taxonomy"):
        read(tree="(A1|Cow|Norway|Oslo,A2|Cow|Norway|Bergen);")


def test_decorations_may_hold_any_name(read):
    tree = "((a,b)'95:f__A: b; c; subfamily__O''Neil; g__B_A',"
    tree += "(c,d)'1:f__C; subfamily__7|RED=0.5')node__1;"
    assert read(tree=tree) == [
        ("family", ["A: b; c", "A: b; c", "C", "C"]),
        ("subfamily", ["O'Neil", "O'Neil", "7", "7"]),
        ("genus", ["B_A", "B_A", "", ""]),
    ]
