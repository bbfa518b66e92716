"""Names that differ by a slip of typing, such as Methanocaldoccaceae and Methanocaldococcaceae.

Real names can be as close (Micrococcus, Macrococcus), so a pair is a hint and no proof.

Pairs are found by symmetric deletion: two names that differ in one place become equal once that
place is deleted from both. Rolling hashes make each deletion cost one step, so the time grows with
the number of letters and not with the number of pairs.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

_Hashes = NDArray[np.uint64]

_SHORTEST_WORD = 6  # shorter names often differ by a letter on purpose: Mus and Sus
_LONG_WORD = 14  # from here on, two missing letters are seldom another name
_PREFIX = 4  # letters at the start, where they often are: Aero-, Altero-
_LONGEST_NAME = 200
_LONGEST_GAP = 3
_BASE = 0x9E3779B97F4A7C15  # any large odd number
_MARKS = re.compile(r"[\u0300-\u036f.'\"]")
_BLANKS = re.compile(r"[\s_-]+")
_CODES = re.compile(r"[A-Z]{2,}|(?<=[a-z])[A-Z]\b")  # FamilyXI, gattii_VGII, CladeA
_GENDER = re.compile(r"(?<= )([a-z]{3,}?)(?:us|um|a|is|e|ii|i)$")
_WORD = re.compile(rf"(?<!\S)[^\W\d]{{{_SHORTEST_WORD - 1},}}(?!\S)")


def find_slips(names: Iterable[str]) -> list[tuple[int, int]]:
    """The positions of each two names for which `is_slip` holds, in order."""
    names = list(names)
    alike: dict[str, list[int]] = defaultdict(list)
    for position, name in enumerate(names):
        alike[_folded(name)].append(position)
    by_stem: dict[str, list[str]] = defaultdict(list)
    for folded in alike:
        by_stem[_GENDER.sub(r"\1", folded)].append(folded)
    worded = [name for name in alike if len(name) <= _LONGEST_NAME and _WORD.search(name)]
    close = {*_one_place_apart(worded), *(p for g in by_stem.values() for p in combinations(g, 2))}
    pairs = {pair for group in alike.values() for pair in combinations(group, 2)}
    pairs |= {(min(a, b), max(a, b)) for x, y in close for a in alike[x] for b in alike[y]}
    return sorted(pair for pair in pairs if is_slip(names[pair[0]], names[pair[1]]))


def is_slip(one: str, other: str) -> bool:
    """Whether two names differ only in case, accents and punctuation, or else in one place.

    That is the ending of an epithet (albus, alba) or, within a long word, one letter, two swapped
    letters or a dropped syllable. Codes (UBA1234, JACQPR) and GTDB's suffixes are told apart.
    """
    short, long = sorted((_folded(one), _folded(other)), key=len)
    if one == other or not short:
        return False
    if short != long and _CODES.sub("", one) == _CODES.sub("", other):
        return False
    if _GENDER.sub(r"\1", short) == _GENDER.sub(r"\1", long):
        return True
    start = shared_start(short, long)
    tail = shared_start(short[start:][::-1], long[start:][::-1])
    few, many = short[start : len(short) - tail], long[start : len(long) - tail]
    word = long[long.rfind(" ", 0, start) + 1 : start] + long[start:].partition(" ")[0]
    is_plain_word = (word + few + many).isalpha() and word.upper() not in f"{one} {other}"
    if not is_plain_word or len(word) < _SHORTEST_WORD or len(long) > _LONGEST_NAME:
        return False
    if few and len(many) == 1 and long[start - 1 : start] in ("", " "):  # Beta-, Zeta-
        return False
    if len(many) == 1 or (len(many) == 2 and many == few[::-1]):
        return True
    if few or len(many) > _LONGEST_GAP or not _WORD.search(short):
        return False
    is_doubled = many * 2 in long[max(0, start - len(many)) : start + len(many)]
    return is_doubled or (len(many) == 2 and len(word) >= _LONG_WORD and start >= _PREFIX)


def shared_start(one: str, other: str) -> int:
    """How many letters two names have in common at their start."""
    both = zip(one, other, strict=False)
    return next((n for n, (a, b) in enumerate(both) if a != b), min(len(one), len(other)))


def _folded(name: str) -> str:
    return _BLANKS.sub(" ", _MARKS.sub("", normalize("NFKD", name).casefold())).strip()


def _one_place_apart(names: list[str]) -> Iterator[tuple[str, str]]:
    by_length: dict[int, list[str]] = defaultdict(list)
    for name in names:
        by_length[len(name)].append(name)
    wholes: dict[int, _Hashes] = {}
    for length, group in sorted(by_length.items()):
        letters = np.array(group).view(np.uint32).reshape(-1, length).T
        powers = np.array([pow(_BASE, n, 1 << 64) for n in range(length)], np.uint64)[::-1]
        # prefixes[i] = sum of letter[j] * BASE ** (i - 1 - j) over j < i, modulo 2 ** 64
        prefixes = np.zeros((length + 1, len(group)), np.uint64)
        for place in range(length):
            prefixes[place + 1] = prefixes[place] * np.uint64(_BASE) + letters[place]
        whole = wholes[length] = prefixes[length].copy()
        for place in range(length):
            rows = np.flatnonzero(letters[place] >= ord("a"))  # digits are never slips
            here, own = letters[place, rows].astype(np.uint64), whole[rows]
            blanked = own - here * powers[place]
            for row, other in _equal_pairs(blanked, blanked):
                if row < other:
                    yield group[rows[row]], group[rows[other]]
            changed = []
            if place + 1 < length:
                step = letters[place + 1, rows] - here
                changed.append((own + step * powers[place] - step * powers[place + 1], length))
            for end in range(place + 1, min(place + _LONGEST_GAP, length) + 1):
                gap = prefixes[place, rows] - prefixes[end, rows]
                changed.append((own + gap * powers[end - 1], length - (end - place)))
            for hashes, size in changed:
                for row, other in _equal_pairs(hashes, wholes[size]) if size in wholes else ():
                    if group[rows[row]] != by_length[size][other]:
                        yield group[rows[row]], by_length[size][other]


def _equal_pairs(these: _Hashes, those: _Hashes) -> Iterator[tuple[int, int]]:
    """The positions of equal hashes. One that equals only itself is left out."""
    merged = np.sort(these if these is those else np.concatenate([these, those]))
    shared = merged[1:][merged[1:] == merged[:-1]]
    if not len(shared):
        return
    holders: dict[int, list[int]] = defaultdict(list)
    for position in _among(those, shared):
        holders[int(those[position])].append(position)
    for position in _among(these, shared):
        yield from ((position, other) for other in holders[int(these[position])])


def _among(hashes: _Hashes, ordered: _Hashes) -> list[int]:
    """By bisection, since `isin` overflows on such numbers in NumPy 2.0."""
    nearest = ordered.take(np.searchsorted(ordered, hashes), mode="clip")
    return list(np.flatnonzero(nearest == hashes).tolist())
