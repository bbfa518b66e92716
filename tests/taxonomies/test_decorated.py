"""Trees that `decorate` wrote."""

import pytest

from taxcord.read.load import load


def lineages(tree):
    taxonomy = load(tree).taxonomy
    return [taxonomy.lineage(row) for row in range(len(taxonomy.row_names))]


@pytest.mark.parametrize(
    ("label", "expected"), [("o__2; suborder__85006", ("2", "85006")), ("node__12; o__2", ("2",))]
)
def test_a_number_is_a_taxon_only_after_a_rank(label, expected):
    assert lineages(f"((a,b)'{label}',c);")[0] == expected


def test_phyloxml_keeps_other_ranks_and_implies_no_genus():
    taxon = "<taxonomy><scientific_name>{}</scientific_name><rank>{}</rank></taxonomy>".format
    tree = (
        "<phyloxml><phylogeny><clade><name>g__Bacillus_A; species_group__X</name>"
        f"{taxon('Bacillus_A', 'genus')}{taxon('X', 'other')}"
        f"<clade><name>a</name>{taxon('Bacillus cereus', 'species')}</clade>"
        "<clade><name>b</name></clade></clade></phylogeny></phyloxml>"
    )
    assert lineages(tree)[0] == ("Bacillus_A", "X", "Bacillus cereus")
