"""Files as they were published give the taxa of their plain twins."""

import pytest

from taxcord.read.load import load
from tests.support.build import COMPILED
from tests.support.data import SHARED, corpus_optima, needs_shared

pytestmark = needs_shared

FORMATS = SHARED / "formats"
LARGE = ("wol", "metaphlan", "tipp", "graftm_rplC", "gtdb_r226", "mammals", "bats")
BY_GENUS = {"name_column": "Genus.1.2"}
FIRST_PART = {"leaf_pattern": "^[^_]+"}
WOL_TAXDUMP = {"taxdump": FORMATS / "wol_astral_ncbi" / "taxdump"}

# The last field lists ranks that differ: the twin keeps placeholders there, or joins other files.
PUBLISHED = [
    ("bats_treebase", "*.nex", "../mammals_supertree/*.csv.gz", BY_GENUS, "genus species"),
    ("globalpatterns_500", "*.newick.gz", "*.txt.gz", {}, ""),
    ("graftm_K00399", "*.refpkg", None, {}, ""),
    ("graftm_mcrA_small", "*.refpkg", None, {}, ""),
    ("graftm_rplC", "*.refpkg", None, {}, ""),
    ("gtdb_r226_ar53", "*.refpkg", None, {}, ""),
    ("gtdb_r95_ar122", "*.tree", "*.tsv.gz", {}, ""),
    ("mammals_supertree", "*.nex.gz", "*.csv.gz", BY_GENUS, "genus"),
    ("metaphlan3_species", "*.nwk.gz", None, {}, "species"),
    ("metaphlan4_sgb_gtdb", "*.nwk.gz", "*.tsv.gz", {"leaf_pattern": r"\d+"}, ""),
    ("nhx_compara", "*.nhx", None, {}, ""),
    ("phyloxml_amphibians", "*.xml", None, {}, ""),
    ("phyloxml_bcl2", "*.xml", "*.xml.gz", {}, ""),
    ("picrust2_arc_ncbi", "*.tre", "*.csv.gz", {"column": "ncbi_taxonomy"}, ""),
    ("refpkg_lactobacillus2", "*.refpkg", None, {}, ""),
    ("tipp_rpsS", "rpsS", None, {"literal": True}, ""),
    ("treesapp_AA10", "*.nwk", "*.txt", FIRST_PART, "species"),
    ("wol_1k_ncbi", "*.nwk", "*.xz", {}, "species"),
    ("wol_astral_ncbi", "*.nwk.gz", "ranks.tid.*", {}, ""),
    ("wol_astral_ncbi", "*.nwk.gz", "*.qza", {"real_names": "*"}, ""),
    ("wol_astral_ncbi", "*.nwk.gz", "taxid.map", WOL_TAXDUMP, "species"),
    ("wol_collapsed_gtdb", "tree.qza", "*.xz", {}, "species"),
]


@pytest.mark.parametrize(("name", "tree", "taxonomy", "options", "differing"), PUBLISHED)
def test_published_files(name, tree, taxonomy, options, differing):
    if not COMPILED and name.startswith(LARGE):
        pytest.skip("too slow without the compiled loops")
    paths = (pattern and next((FORMATS / name).glob(pattern)) for pattern in (tree, taxonomy))
    found = {}
    for rank in load(*paths, **options).taxonomy.ranks:
        found[rank.name] = (rank.sizes().sum(), (rank.sizes() > 0).sum())
    found.setdefault("domain", found.get("superkingdom", found.get("kingdom")))
    twin = {row["rank"]: (int(row["labeled"]), int(row["taxa"])) for row in corpus_optima()[name]}
    assert [rank for rank in twin if found.get(rank) != twin[rank]] == differing.split()
