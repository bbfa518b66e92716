"""The order of the suspects, and that the corrected table holds every proposal."""

import taxcord
from tests.guards.cases import read_table
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE


def test_unlabeled_leaves_come_last_however_sure_their_proposal():
    result = taxcord.relabel(EXAMPLE_TREE, EXAMPLE_TAXONOMY, min_confidence=0, unlabeled=True)
    kinds = [suspect.kind == "unlabeled" for suspect in result.suspects]
    assert kinds == sorted(kinds)
    labeled = [one.confidence for one in result.suspects if one.kind != "unlabeled"]
    assert labeled == sorted(labeled, reverse=True)
    assert result.suspects[len(labeled)].confidence > labeled[-1]


def test_a_leaf_that_had_no_row_gets_one_in_the_corrected_table(tmp_path):
    lines = EXAMPLE_TAXONOMY.read_text().splitlines(keepends=True)
    table = tmp_path / "taxonomy.tsv"
    table.write_text("".join(line for line in lines if not line.startswith("B_cereus_1")))
    taxcord.relabel(EXAMPLE_TREE, table, unlabeled=True).write_corrected(tmp_path / "new.tsv")
    genera = {row["name"]: row["genus"] for row in read_table(tmp_path / "new.tsv")}
    assert (len(genera), genera.get("B_cereus_1")) == (42, "Bacillus")
