"""The letters of sequences."""

GAPS = b"-.~"
GTR_PAIRS = ("ac", "ag", "at", "cg", "ct", "gt")  # of bases, each with a rate of substitution
UNKNOWNS = b"?*!"  # no data, a stop, and MACSE's frameshift
_NO_BASES = b"EFIJLOPQXZ" + UNKNOWNS
_AS_DNA = bytes.maketrans(b"U" + _NO_BASES, b"T" + b"N" * len(_NO_BASES))
_LEAST_SHARE_OF_BASES = 0.75  # of a protein, a quarter is A, C, G and T
_CODES, _PAIRED = "ACGTURYKMBVDH", "TGCAAYRMKVBHD"  # S, W and N pair with themselves
_DNA, _RNA = (
    str.maketrans(_CODES + _CODES.lower(), paired + paired.lower())
    for paired in (_PAIRED, _PAIRED.replace("T", "U"))
)


def reverse_complement(sequence: str) -> str:
    """The other strand. Case and gaps stay, and RNA, which has U and no T, stays RNA."""
    is_rna = ("U" in sequence or "u" in sequence) and not ("T" in sequence or "t" in sequence)
    return sequence.translate(_RNA if is_rna else _DNA)[::-1]


def is_protein(capitals: bytes) -> bool:
    """An X, an inosine or a stray letter among bases makes none."""
    known = capitals.translate(None, b"NX" + UNKNOWNS + GAPS)
    others = known.translate(None, b"ACGTU")
    has_few_bases = len(others) > (1 - _LEAST_SHARE_OF_BASES) * len(known)
    return has_few_bases and bool(others.translate(None, b"RYSWKMBDHVI"))


def as_dna(capitals: bytes) -> bytes:
    """With T for U and N for what is no IUPAC base. A protein stays as it is."""
    return capitals if is_protein(capitals) else capitals.translate(_AS_DNA)
