"""What is said of a table of parent ids that has gaps, homonyms or a rank within itself."""

import pytest

from taxcord.read.load import load

TAXA = """id,parent,name,rank
1,,Root,no rank
2,1,Aus,genus
3,1,Bus,genus
4,2,a,species
5,3,b,species
"""


@pytest.mark.parametrize(
    ("rows", "warning", "genus_of_c"),
    [
        ("6,98,c,species\n7,99,d,species\n", "2 taxa, whose lineages stop there: 'c', 'd'", ""),
        ("6,2,c,species\n7,3,c,species\n", "several taxa are called 'c'", ""),
        ("6,2,Cus,genus\n7,6,c,species\n", "two taxa of rank 'genus'; taking the higher", "Aus"),
    ],
)
def test_a_doubtful_lineage_is_warned_of(write, caplog, rows, warning, genus_of_c):
    genus, _ = load("(a,b,c);", write("taxa.csv", TAXA + rows)).taxonomy.ranks
    assert [genus.taxon_of(leaf) for leaf in range(3)] == ["Aus", "Bus", genus_of_c]
    assert warning in caplog.text
