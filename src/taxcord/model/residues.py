"""The letters of sequences."""

_CODES, _PAIRED = "ACGTURYKMBVDH", "TGCAAYRMKVBHD"  # S, W and N pair with themselves
_DNA, _RNA = (
    str.maketrans(_CODES + _CODES.lower(), paired + paired.lower())
    for paired in (_PAIRED, _PAIRED.replace("T", "U"))
)


def reverse_complement(sequence: str) -> str:
    """The other strand. Case and gaps stay, and RNA, which has U and no T, stays RNA."""
    is_rna = ("U" in sequence or "u" in sequence) and not ("T" in sequence or "t" in sequence)
    return sequence.translate(_RNA if is_rna else _DNA)[::-1]
