"""A name is a row of fields: `AB123.1_Poa_annua/1-900` holds the names `AB123.1` and `Poa annua`.

Fields are parted by anything but letters and digits. A leaf and a row match if the name of one is
a run of the other's fields, or if they share a field that no other name has.
"""

import re
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.texts import Texts
from taxcord.read.matching.keys import Keys
from taxcord.read.matching.spellings import as_lines, split_lines

_Pairs = tuple[Ints, Ints]

_MARKS = rb"[^0-9A-Za-z\x80-\xff\n]+"
_LETTER, _DIGIT = rb"[A-Za-z\x80-\xff]", rb"\d"
_ACCESSION = rb"[A-Za-z]\d{5}|\d{6}"
_LONGEST_RUN = 20
_ENOUGH = 0.98  # then the other ways are not worth their time


class _Fields:
    def __init__(self, names: Texts, marks: bytes = _MARKS) -> None:
        lines = re.sub(marks, b"_", as_lines(names)).replace(b"\n_", b"\n").replace(b"_\n", b"\n")
        self.names = split_lines(lines)
        self.fields = split_lines(lines.replace(b"_", b"\n"))

    @cached_property
    def owners(self) -> Ints:
        return np.searchsorted(self.names.ends, self.fields.ends).astype(np.int32)

    def holding(self, inner: "_Fields", sign: bytes) -> _Pairs:
        """Each name with each inner one that is a part of it, unless a longer one covers that."""
        fitting = _with_sign(inner.names, sign)
        index, owners = inner.names.take(fitting).index(), self.owners
        sole = np.where(np.bincount(index.codes) > 1, -1, fitting[index.firsts[: index.count]])
        sizes, covered = np.bincount(owners), np.zeros(len(owners), np.bool_)
        pairs = [(owners[:0], owners[:0])]
        for size in range(min(np.bincount(inner.owners).max(), _LONGEST_RUN), 0, -1):
            starts = where(owners[size - 1 :] == owners[: max(0, len(owners) - size + 1)])
            is_covered = covered[starts] & covered[starts + size - 1]
            starts = starts[(sizes[owners[starts]] > size) & ~is_covered]
            spans = self.fields.starts[starts], self.fields.ends[starts + size - 1]
            codes = Texts(self.names.data, *spans).codes_in(index)
            starts = starts[codes >= 0]
            covered[starts[:, None] + np.arange(size)] = True
            pairs.append((owners[starts], sole[codes[codes >= 0]]))
        outers, inners = map(np.concatenate, zip(*pairs, strict=True))
        return outers[inners >= 0], inners[inners >= 0]

    def sharing(self, other: "_Fields", sign: bytes) -> _Pairs:
        """Each name with each other one that has a field of it, which no third name has."""
        own, others = (side._unique(sign) for side in (self, other))
        found = other.fields.take(others).find(self.fields.take(own))
        return self.owners[own[found >= 0]], other.owners[others[found[found >= 0]]]

    def _unique(self, sign: bytes) -> Ints:
        fitting = _with_sign(self.fields, sign)
        codes, firsts = self.fields.take(fitting).factorize()
        owners = self.owners[fitting]
        return fitting[np.delete(firsts, codes[owners != owners[firsts[codes]]])]


def likely_rows(leaves: Keys, rank: str | None, names: Texts) -> Ints:
    """The rows of the leaves, as far as the names alone tell."""
    rows = leaves.rows_by(rank, names)
    return rows if rank else np.maximum(rows, match_fields(leaves.texts, names, rows))


def match_fields(
    keys: Texts, names: Texts, rows: Ints, confirms: Callable[[Ints], bool] | None = None
) -> Ints:
    """For the keys that have no row yet, one of the other rows, or -1.

    A way to match counts if it serves half of those keys or rows, as a few may match by chance.
    Short numbers may all do so, and count only if the caller `confirms` the rows.
    """
    best = np.full(len(keys), -1, np.int32)
    if not len(lost := where((rows < 0) & keys.filled)) or not len(free := _free(names, rows)):
        return best
    possible = min(len(lost), len(free))
    most = (possible - 1) // 2
    for (own, others), is_sure in _ways(keys.take(lost), names.take(free), len(keys)):
        if not (is_sure or confirms):
            break
        found = np.full(len(keys), -1, np.int32)
        found[lost[own]] = free[others]
        found[lost[own[found[lost[own]] != free[others]]]] = -1
        count = int(np.count_nonzero(found >= 0))
        if count > most and (is_sure or (confirms and confirms(found))):
            best, most = found, count
            if most >= _ENOUGH * possible:
                break
    return best


def _free(names: Texts, rows: Ints) -> Ints:
    """The first row of each name that no key has."""
    is_free = np.append(names.filled, False)
    is_free[rows] = False
    index = names.take(free := where(is_free)).index()
    taken = names.take(rows[rows >= 0]).codes_in(index) if len(free) else free
    return free[np.delete(index.firsts[: index.count], taken[taken >= 0])]


def _ways(keys: Texts, names: Texts, leaf_count: int) -> Iterator[tuple[_Pairs, bool]]:
    """Pairs of a key and a name, and whether they are beyond chance; the surest first.

    Where most leaves have a row of their own, a row with a longer name is another organism's.
    """
    leaves, rows = _Fields(keys), _Fields(names)
    yield leaves.holding(rows, _LETTER), True
    if 2 * len(keys) > leaf_count:
        yield rows.holding(leaves, _LETTER)[::-1], True
        yield leaves.sharing(rows, _ACCESSION), True
        yield leaves.holding(rows, _DIGIT), False
        yield leaves.sharing(rows, _DIGIT), False
        yield _Fields(keys, rb"[^\d\n]+").sharing(_Fields(names, rb"[^\d\n]+"), _DIGIT), False


def _with_sign(lines: Texts, sign: bytes) -> Ints:
    """The positions of the lines in which the pattern is found."""
    ends = [match.end() for match in re.finditer(rb"(?:%s).*" % sign, lines.data)]
    return np.searchsorted(lines.ends, ends).astype(np.int32)
