import pytest

from taxcord.model.support import read_supports
from taxcord.read.trees import parse_tree
from taxcord.read.trees.detect import split_trees
from taxcord.write.trees.newick import format_newick
from tests.support.data import SHARED, needs_shared


@needs_shared
@pytest.mark.parametrize(
    ("path", "trees", "leaves", "supports"),
    [
        ("bats_treebase/bats.nex", 1, 658, "the inner labels"),
        ("globalpatterns_500/GP_tree_rand_short.newick.gz", 1, 500, "the inner labels"),
        ("graftm_K00399/KO:K00399.gpkg.refpkg/rerooted.tree", 1, 120, "the inner labels"),
        ("gtdb_r95_ar122/ar122_r95.tree", 1, 1672, "the inner labels"),
        ("mammals_supertree/Bininda-emonds_2007_mammals.nex.gz", 3, 4510, None),
        ("nexus_mesquite_fish/Westneat_Lundberg_BigFishTree.nex", 17, 847, None),
        ("nhx_compara/compra.nhx", 1, 399, "the B= comments"),
        ("phyloxml_amphibians/amphi_frost.xml", 1, 359, None),
        ("phyloxml_bcl2/rio_Bcl-2_e1_20_mafft_05_40_fme.xml", 1, 367, "the inner labels"),
        ("wol_collapsed_gtdb/tree.qza", 1, 10575, None),
    ],
)
def test_trees_open_as_published(path, trees, leaves, supports):
    entries = split_trees((SHARED / "formats" / path).read_bytes(), "t")
    tree = entries[0].parse().tree
    assert (len(entries), len(set(tree.leaf_names))) == (trees, leaves)
    assert getattr(read_supports(tree), "place", None) == supports
    assert list(parse_tree(format_newick(tree), "t").tree.labels) == list(tree.labels)
