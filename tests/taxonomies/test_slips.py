from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.model.slips import find_slips, is_slip


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("Methanocaldoccaceae", "Methanocaldococcaceae", True),
        ("Bacilus", "Bacillus", True),
        ("Listeria", "Lisetria", True),
        ("Listeria", "Lysteria", True),
        ("Poa annua", "poa_annua.", True),
        ("Isoëtes", "Isoetes", True),
        ("Velmora alba", "Velmora albus", True),
        ("Bacillus_A", "Bacillus_B", False),
        ("Bacillus", "Bacillus_A", False),
        ("UBA1234", "UBA1235", False),
        ("JACQPR", "JACQPS", False),
        ("Betaproteobacteria", "Zetaproteobacteria", False),
        ("Aeromonadales", "Alteromonadales", False),
        ("Ruminococcus", "[Ruminococcus]", False),
        ("FamilyXI", "FamilyXII", False),
        ("Cryptococcus gattii_VGI", "Cryptococcus gattii_VGIII", False),
        ("FamilyA", "FamilyB", False),
        ("Methanobateriaceae_mrtA", "Methanobacteriaceae_mrtA", True),
        ("Mus", "Sus", False),
        ("Aerococcus", "Anaerococcus", False),
        ("Listeria", "Listeria", False),
    ],
)
def test_pairs(one, other, expected):
    assert find_slips(["Vibrio", one, other]) == ([(1, 2)] if expected else [])


@settings(max_examples=30)
@given(st.lists(st.text("ab", max_size=4), max_size=12), st.sampled_from(["", "Abab", "B ababab"]))
def test_the_search_finds_what_comparing_all_pairs_finds(middles, start):
    names = [f"{start}{middle}{end}" for middle in middles for end in ("ab", "bababa")]
    pairs = combinations(range(len(names)), 2)
    assert find_slips(names) == [(a, b) for a, b in pairs if is_slip(names[a], names[b])]
