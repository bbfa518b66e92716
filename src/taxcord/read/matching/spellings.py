"""The ways in which a name changes between a table and a tree. Each step finds a row, or -1."""

import re
import string
import unicodedata
from collections.abc import Collection
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.rank_names import CANDIDATUS
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import packed, spaced

_KEPT = f"{string.ascii_letters}{string.digits}\n".encode()
_TO_UNDERSCORES = bytes(byte if byte in _KEPT else ord("_") for byte in range(256))
_TO_SOME_UNDERSCORES = bytes(byte if byte in _KEPT + b".-" else ord("_") for byte in range(256))
_UNDERSCORES = re.compile(rb"__+")
_MARK = re.compile(r"[^A-Za-z0-9_ ]")
_FILE_ENDINGS = re.compile(
    rb"\.(?:(?:fa|fas|fasta|fna|faa|ffn|fsa|fastq|fq|gb|gbk|gbff|gff3?|embl|ab1|contigs|scaffolds"
    rb"|gz|bz2|xz|zst)(?:\.|(?=\n)))+(?=\n)",
    re.I,
)
# GTDB's prefix, and the rest of the name of a file from NCBI: RS_GCF_000005845.2_ASM584v2_genomic
_ASSEMBLY = re.compile(rb"\n(?:RS_|GB_)?(GC[AF]_\d{9})(?:(?:\.\d+)?_.*(?:genomic|protein)(?=\n))?")
# What MAFFT puts before a sequence that it has turned, and USEARCH's ;size=3;
_NOTES = re.compile(rb"(?<=\n)_R_|(?:;\w+=[^;\n]*)+;?(?=\n)")
# Not the start of SILVA's AB123456.1.1480, nor the number in bin.12.
_VERSION = re.compile(rb"([A-Z]_?\d{5,})\.\d{1,3}(?!\d|\.\d)")
# Darwin Core's `Poa annua L.` and `Homo sapiens Linnaeus, 1758`. A strain has digits or no marks.
_AUTHORS = re.compile(
    rb"(\n[A-Z][a-z]+ [a-z-]{3,}) (?=[(A-Z].*[.,&)])[^\d\n]+(?:, [12]\d{3}\)?)?(?=\n)"
)

# A batch looks up every tree in the same names.
_respelled: WeakKeyDictionary[Texts, dict[bool, Texts]] = WeakKeyDictionary()


class NameIndex:
    """The same steps for keys that come one by one, so that no key knows of the others."""

    def __init__(self, names: Collection[str]) -> None:
        self._names, self._by_form = names, cache(self._index)

    def find(self, keys: list[str]) -> tuple[str, str] | None:
        """The first of the keys that can only mean one name, and that name."""
        if exact := [key for key in keys if key in self._names]:
            return exact[0], exact[0]
        lines = "\n".join(["", *keys, ""]).encode()
        for bare in (False, True):
            forms = _without_marks(_bare(lines) if bare else lines).split(b"\n")[1:-1]
            for key, name in zip(keys, map(self._by_form(bare).get, forms), strict=True):
                if name and _keeps_marks(*map(bare_name if bare else str, (key, name))):
                    return key, name
        return None

    def _index(self, bare: bool) -> dict[bytes, str]:
        forms = _without_marks(as_lines(Texts.of(self._names), bare)).split(b"\n")[1:-1]
        index: dict[bytes, str] = {}
        for form, name in zip(forms, self._names, strict=True):
            index[form] = "" if form in index or not form else name
        return index


def match_across_spaces(distinct_keys: Texts, names: Texts) -> Ints:
    """With spaces and underscores alike, where only one key and one name could be meant."""
    return _sole_rows(_loosened(distinct_keys), _loosened(names), names)


def match_respelled(distinct_keys: Texts, names: Texts, free: Flags, *, bare: bool) -> Ints:
    """Across the punctuation that tree builders turn into `_`, where only one name could be meant.

    With `bare`, across what `bare_name` takes away too. Then several keys may share a row.
    """
    stems = split_lines(as_lines(distinct_keys, bare))
    codes, firsts = stems.factorize()
    keys = split_lines(_without_marks(as_lines(stems.take(firsts))))
    # A look at a few free rows may spare the rest.
    if names not in _respelled and 2 * np.count_nonzero(free) < len(names):
        hits = split_lines(_without_marks(as_lines(names.take(free), bare))).codes_in(keys.index())
        if (hits < 0).all():
            return np.full(len(distinct_keys), -1, np.int32)
    known = _respelled.setdefault(names, {})
    if bare not in known:
        known[bare] = split_lines(_without_marks(as_lines(names, bare)))
    rows = _sole_rows(keys, known[bare], names)[codes]
    found = where((rows >= 0) & free[rows])
    sides = [as_lines(side, bare) for side in (distinct_keys.take(found), names.take(rows[found]))]
    rows[~free[rows]] = -1
    if all(side.translate(None, _KEPT + b"_ ") for side in sides):
        pairs = zip(*(side.decode().split("\n")[1:-1] for side in sides), strict=True)
        rows[found[[not _keeps_marks(*pair) for pair in pairs]]] = -1
    return rows


def _keeps_marks(one: str, other: str) -> bool:
    """Marks get lost, but not swapped: `K+` is not `K-`, nor `Müller` `Möller`."""
    these, those = set(_MARK.findall(one)), set(_MARK.findall(other))
    return these <= those or those <= these


def usual_respellings(names: Texts, respelled: bool) -> Texts:
    """What a few names most often become on a tree: all in one spelling, then all in the next."""
    lines = as_lines(names, bare=False)
    spellings = [lines.replace(b"_", b" "), lines.replace(b" ", b"_")]
    if respelled:
        spellings += [lines.translate(_TO_UNDERSCORES), lines.translate(_TO_SOME_UNDERSCORES)]
        spellings.append(_bare(lines))
    return split_lines(b"\n" + b"".join(spelling[1:] for spelling in spellings))


def bare_name(name: str) -> str:
    """Without its version, file ending, authors, or a program's notes."""
    return _bare(f"\n{name}\n".encode()).decode().strip("\n")


def _sole_rows(keys: Texts, loose: Texts, names: Texts) -> Ints:
    index = keys.index()
    code_of_row = loose.codes_in(index)
    candidates = where((code_of_row >= 0) & loose.filled)
    candidates = candidates[names.take(candidates).factorize()[1]]
    rows = np.full(index.count, -1, np.int32)
    rows[code_of_row[candidates]] = candidates
    rows[np.bincount(code_of_row[candidates], minlength=index.count) > 1] = -1
    rows[np.bincount(index.codes) > 1] = -1
    return rows[index.codes]


def _loosened(names: Texts) -> Texts:
    names = spaced(names)
    signs = b"\n'", b"\n ", b" \n", b"\nCa."
    if names.data.isascii() and not any(sign in names.data for sign in signs):
        return names
    # Accents may be composed or not, and names copied from a tree may still be in its quotes.
    plain = (unicodedata.normalize("NFKC", name).strip("' ") for name in names)
    return Texts.of(CANDIDATUS.sub("Candidatus ", name) for name in plain)


def _without_marks(lines: bytes) -> bytes:
    lines = lines.translate(_TO_UNDERSCORES)
    return _UNDERSCORES.sub(b"_", lines).replace(b"_\n", b"\n") if b"_" in lines else lines


def as_lines(names: Texts, bare: bool = False) -> bytes:
    """Each name between two line feeds, so that one search serves them all."""
    lines = packed(names).data
    if np.count_nonzero(np.frombuffer(lines, np.uint8) == 10) > len(names) + 1:
        lines = packed(Texts.of(name.replace("\n", " ") for name in names)).data
    return _bare(lines) if bare else lines


def _bare(lines: bytes) -> bytes:
    if b"=" in lines or b"\n_R_" in lines:
        lines = _NOTES.sub(b"", lines)
    if b"." in lines:
        lines = _FILE_ENDINGS.sub(b"", lines)
    if b" " in lines:
        lines = _AUTHORS.sub(rb"\1", lines)
    if b"_" in lines:
        lines = _ASSEMBLY.sub(rb"\n\1", lines)
    return _VERSION.sub(rb"\1", lines) if b"." in lines else lines


def split_lines(lines: bytes) -> Texts:
    breaks = np.flatnonzero(np.frombuffer(lines, np.uint8) == 10)
    return Texts(lines, breaks[:-1] + 1, breaks[1:])
