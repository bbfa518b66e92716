"""What leaves are looked up by."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.text_loops import TextIndex
from taxcord.model.texts import Texts
from taxcord.read.lineages.binomials import binomial_of, genus_of
from taxcord.read.matching.spellings import match_across_spaces, match_respelled, usual_respellings


@dataclass(frozen=True, eq=False)
class Keys:
    """Leaves may share a key, and an empty key finds nothing."""

    texts: Texts
    respelled: bool = False  # whether to match across punctuation, versions and file endings

    @cached_property
    def _index(self) -> TextIndex:
        return self.texts.index(mostly_distinct=True)

    @cached_property
    def _genera(self) -> "Keys":
        return Keys(Texts.of(map(genus_of, self.texts)))

    @cached_property
    def _species(self) -> "Keys":
        return Keys(Texts.of(map(binomial_of, self.texts)))

    def repeated(self) -> Texts:
        """The keys that several leaves have."""
        if self._index.count == len(self.texts):
            return Texts.blank(0)
        firsts = self._index.firsts[: self._index.count]
        repeated = self.texts.take(firsts[np.bincount(self._index.codes) > 1])
        return repeated.take(repeated.filled)

    def rows_in(self, names: Texts, loosely: bool = True) -> Ints:
        """The first row of each key, or -1.

        Names match exactly, or else in another spelling where that leaves no doubt.
        """
        index, filled = self._index, names.filled
        codes = names.codes_in(index)
        codes[~filled] = -1
        rows = np.full(index.count + 1, -1, np.int32)
        rows[codes[::-1]] = np.arange(len(names) - 1, -1, -1, dtype=np.int32)  # the first stays
        rows, free = rows[:-1], filled & (codes < 0)
        if loosely and free.any() and len(lost := where(rows < 0)):
            unused = where(free)
            found = match_across_spaces(self.texts.take(index.firsts[lost]), names.take(unused))
            rows[lost] = look_up(unused, found)
            for bare in (False, True) if self.respelled else ():
                free[rows[lost][rows[lost] >= 0]] = False
                if len(lost := lost[rows[lost] < 0]) and free.any():
                    keys = self.texts.take(index.firsts[lost])
                    rows[lost] = match_respelled(keys, names, free, bare=bare)
        return rows if index.count == len(self.texts) else rows[index.codes]

    def rows_by(self, rank: str | None, names: Texts) -> Ints:
        """Like `rows_in`, but failing that by the "genus" or "species" that a key begins with."""
        rows = self.rows_in(names)
        if rank is None:
            return rows
        shortened = self._genera if rank == "genus" else self._species
        return np.where(rows >= 0, rows, shortened.rows_in(names))

    def count_in(self, names: Texts) -> int:
        """The number of rows that some leaf finds."""
        return count_found(self.rows_in(names), len(names))

    def count_held(self, names: Texts) -> int:
        """How many of a few names are keys: as they are or, if none is, in a usual respelling."""
        held = (names.codes_in(self._index) >= 0) & names.filled
        if not held.any():
            spellings = usual_respellings(names, self.respelled).codes_in(self._index)
            held = (spellings >= 0).reshape(-1, len(names) or 1).any(axis=0) & names.filled
        return int(np.count_nonzero(held))

    def are_just(self, names: Texts) -> bool:
        """Whether the keys are these names in some order, each of them once."""
        count = len(self.texts)
        return len(names) == count == count_found(names.codes_in(self._index), count)

    def positions_of(self, names: Texts) -> Ints:
        """The first position among the keys of each name, or -1."""
        return look_up(self._index.firsts[: self._index.count], names.codes_in(self._index))


def count_found(rows: Ints, row_count: int) -> int:
    """The number of distinct rows, other than -1."""
    found = np.zeros(row_count + 1, np.bool_)
    found[rows] = True
    return int(np.count_nonzero(found[:-1]))


def extract_keys(names: Texts, pattern: re.Pattern[str]) -> Texts:
    """The first group that took part in the match, or the whole match, or else the whole name."""

    def key(name: str) -> str:
        match = pattern.search(name)
        return next(filter(None, match.groups()), match[0]) if match else name

    return Texts.of(map(key, names))
