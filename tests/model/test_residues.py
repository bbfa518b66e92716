import pytest

from taxcord.model.residues import reverse_complement


@pytest.mark.parametrize(
    ("sequence", "turned"),
    [
        ("AACGT", "ACGTT"),
        ("AAcgu", "acgUU"),
        ("AUT", "AAT"),
        ("RYKMBVDHSWN", "NWSDHBVKMRY"),
        ("..a-C?", "?G-t.."),
        ("", ""),
    ],
)
def test_the_other_strand(sequence, turned):
    assert reverse_complement(sequence) == turned
