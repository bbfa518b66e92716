import pytest

from taxcord.model.suffixes import PartNames, in_genus, letters


def test_letters_run_like_the_columns_of_a_spreadsheet():
    assert list(map(letters, [1, 26, 27, 52, 53, 702, 703])) == [
        "A",
        "Z",
        "AA",
        "AZ",
        "BA",
        "ZZ",
        "AAA",
    ]


def test_no_name_is_in_use_or_given_twice():
    names = PartNames(["Bacillus", "Bacillus_A", "Bacillus_C", "Clade_I"])
    asked = ["Bacillus", "Bacillus_A", "Bacillus", "Clade_I"]
    assert list(map(names.further, asked)) == [
        "Bacillus_B",
        "Bacillus_D",
        "Bacillus_E",
        "Clade_I_A",
    ]


def test_a_species_has_its_suffix_on_the_genus_if_that_tells_it_apart():
    names = PartNames(["Bacillus cereus"])
    genera = ["Bacillus", "Bacillus_A", "Bacillus_A"]
    assert [names.further_species("Bacillus cereus", "Bacillus", genus) for genus in genera] == [
        "Bacillus cereus_A",
        "Bacillus_A cereus",
        "Bacillus_A cereus_A",
    ]


@pytest.mark.parametrize("species", ["cereus", "Bacillusia alba", "Bacillus", "[Bacillus] sp."])
def test_a_name_that_does_not_repeat_its_genus_stays(species):
    assert in_genus(species, "Bacillus", "Bacillus_A") == species
