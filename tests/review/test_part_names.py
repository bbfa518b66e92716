"""The name of a part comes back from a reviewed table as it was written."""

import io

import pytest

import taxcord
from tests.review.tables import exported, marked, rows_of, text_of
from tests.revision import cases
from tests.revision.cases import clade, joined

NEWICK = joined(
    clade("Aa", 20), clade("Ab", 12), clade("Ac", 12), clade("Aa", 8, 40), clade("Ad", 12)
)


def inputs_with(folder, name_of):
    rows = cases.rows_of(NEWICK)
    return cases.save(folder, NEWICK, {leaf: name_of(*lineage) for leaf, lineage in rows.items()})


@pytest.mark.parametrize("name", ["Aa; sensu lato", "g__Aa"])
def test_a_part_keeps_the_semicolon_or_the_prefix_of_its_taxon(tmp_path, name):
    inputs = inputs_with(tmp_path, lambda *own: (*own[:2], own[2].replace("Aa", name)))
    rows = rows_of(taxcord.revise(*inputs, strong=True, literal=True).to_tsv())
    changed = exported(inputs, marked(rows, "accept"), literal=True)
    assert set(changed.values()) == {f"Life;Aaceae;{name}_A"}


def test_a_species_follows_the_new_name_of_its_genus_only_once(tmp_path):
    inputs = inputs_with(tmp_path, lambda _, family, genus: (family, genus, f"{genus} alba"))
    inputs[1].write_text(
        inputs[1].read_text().replace("order\tfamily\tgenus", "family\tgenus\tspecies")
    )
    table = text_of(rows_of(taxcord.revise(*inputs, strong=True).to_tsv()))
    edited = io.StringIO(table.replace("Aa_A", "Aa_A_1"))
    later = taxcord.revise(*inputs, strong=True, decisions=edited)
    assert {one.proposed for one in later.revisions} == {"Aa_A_1", "Aa_A_1 alba"}
