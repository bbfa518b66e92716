"""A table of 0.2 still fits when a column that it did not know is now read as a rank."""

import pytest

import taxcord

TREE = "(((a1,a2),(a3,a4)),(((b1,b2),(b3,b4)),((c1,c2),(c3,c4))));"
LINEAGES = {"a": "Plantae,Poa,Grasses", "b": "Plantae,Carex,Sedges", "c": "Plantae,Juncus,Rushes"}
RELABEL = "leaf\trank\tcurrent\tproposed\tcurrent_lineage\tproposed_lineage\tdecision\n"
REVISE = "action\trank\ttaxon\tproposed\tcurrent_lineage\tproposed_lineage\tmembers\tdecision\n"


@pytest.fixture
def exported(tmp_path):
    def exported(changes):
        rows = [f"{key}{n},{lineage}" for key, lineage in LINEAGES.items() for n in range(1, 5)]
        (tmp_path / "t.csv").write_text("\n".join(["name,kingdom,genus,Broad group", *rows]))
        (tmp_path / "c.tsv").write_text(changes)
        taxcord.export(TREE, tmp_path / "t.csv", changes=tmp_path / "c.tsv").write(tmp_path / "out")
        (table,) = (tmp_path / "out").glob("taxonomy.*")
        return dict(
            line.split(",", 1) for line in table.read_text().replace("\t", ",").splitlines()
        )

    return exported


def test_a_leaf_gets_the_added_rank_of_its_new_genus(exported):
    found = exported(RELABEL + "a1\tgenus\tPoa\tCarex\tPlantae;Poa\tPlantae;Carex\taccept\n")
    assert (found["a1"], found["a2"]) == (LINEAGES["b"], LINEAGES["a"])


def test_a_new_part_keeps_it_and_a_merged_taxon_changes_it(exported):
    found = exported(
        REVISE
        + "split\tgenus\tPoa\tPoa_A\tPlantae;Poa\tPlantae;Poa_A\ta1; a2\taccept\n"
        + "merge\tgenus\tJuncus\tCarex\tPlantae;Juncus\tPlantae;Carex\t\taccept\n"
    )
    assert (found["a1"], found["c1"]) == ("Plantae,Poa_A,Grasses", LINEAGES["b"])


def test_a_row_for_other_input_is_still_stale(exported):
    rows = "a1\tgenus\tPoa\tCarex\tPlantae;Poa\tPlantae;Carex\taccept\n"
    rows += "b1\tgenus\tZea\tPoa\tPlantae;Zea\tPlantae;Poa\taccept\n"
    with pytest.raises(taxcord.InputError, match="line 3: 'b1' has the lineage"):
        exported(RELABEL + rows)


def test_its_decisions_are_carried_over(tmp_path):
    tree = "((((a1,a2),b1),(a3,a4)),(((b2,b3),b4),((c1,c2),(c3,c4))));"
    rows = [f"{key}{n},{lineage}" for key, lineage in LINEAGES.items() for n in range(1, 5)]
    (tmp_path / "t.csv").write_text("\n".join(["name,kingdom,genus,Broad group", *rows]))
    old = tmp_path / "old.tsv"
    old.write_text(RELABEL + "b1\tgenus\tCarex\tPoa\tPlantae;Carex\tPlantae;Poa\tkeep\n")
    columns = ["kingdom", "Broad group", "genus"]
    taxcord.relabel(tree, tmp_path / "t.csv", column=columns, decisions=old).write(
        tmp_path / "n.tsv"
    )
    (row,) = (line for line in (tmp_path / "n.tsv").read_text().splitlines() if line[:2] == "b1")
    assert "keep" in row.split("\t")
