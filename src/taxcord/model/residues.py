"""The letters of sequences."""

GAPS = b"-.~"
GTR_PAIRS = ("ac", "ag", "at", "cg", "ct", "gt")  # of bases, each with a rate of substitution
_NUCLEOTIDES, _U_AS_T = b"ACGTURYSWKMBDHVN", bytes.maketrans(b"U", b"T")
_CODES, _PAIRED = "ACGTURYKMBVDH", "TGCAAYRMKVBHD"  # S, W and N pair with themselves
_DNA, _RNA = (
    str.maketrans(_CODES + _CODES.lower(), paired + paired.lower())
    for paired in (_PAIRED, _PAIRED.replace("T", "U"))
)


def reverse_complement(sequence: str) -> str:
    """The other strand. Case and gaps stay, and RNA, which has U and no T, stays RNA."""
    is_rna = ("U" in sequence or "u" in sequence) and not ("T" in sequence or "t" in sequence)
    return sequence.translate(_RNA if is_rna else _DNA)[::-1]


def is_nucleotide(capitals: bytes) -> bool:
    return not capitals.translate(None, _NUCLEOTIDES + GAPS)


def as_dna(capitals: bytes) -> bytes:
    """With T for U, except in a protein, where U is an amino acid."""
    return capitals.translate(_U_AS_T) if is_nucleotide(capitals) else capitals
