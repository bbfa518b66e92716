"""Finding the row that belongs to each leaf."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.text_loops import TextIndex
from taxcord.model.texts import Texts
from taxcord.read.lineages.binomials import binomial_of, genus_of
from taxcord.read.lineages.ranks import spaced

_USUAL_PATTERNS = (
    *(r"GC[AF]_\d+\.\d+", r"GC[AF]_\d+", r"^[^\s/]+", r"^[^|]+", r"[^|]+$", r"^(.+)\.\d+$"),
    *(r"^[^_]+", r"[^_]+$", r"^[^_]+_[^_]+", r"^(.+)_[^_]+$", r"^[^_]+_(.+)$", r"\d+"),
)


@dataclass(frozen=True, eq=False)
class Keys:
    """What each leaf is looked up by. Leaves may share a key, and an empty key finds nothing."""

    texts: Texts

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
        firsts = self._index.firsts[: self._index.count]
        repeated = self.texts.take(firsts[np.bincount(self._index.codes) > 1])
        return repeated.take(repeated.filled)

    def rows_in(self, names: Texts, loosely: bool = True) -> Ints:
        """The first row of each key, or -1.

        Names match exactly, or else with spaces and underscores alike where that leaves no doubt.
        """
        leaf_of_row = self.positions_of(names)
        taken = where((leaf_of_row >= 0) & names.filled)[::-1]
        firsts = self._index.firsts[: self._index.count]
        rows = np.full(len(firsts), -1, np.int32)
        rows[self._index.codes[leaf_of_row[taken]]] = taken
        if loosely and len(taken) < len(names) and len(lost := where(rows < 0)):
            free = where((leaf_of_row < 0) & names.filled)
            found = _match_loosely(self.texts.take(firsts[lost]), names.take(free))
            rows[lost[found >= 0]] = free[found[found >= 0]]
        return rows[self._index.codes]

    def rows_by(self, rank: str | None, names: Texts) -> Ints:
        """Like `rows_in`, but failing that by the "genus" or "species" that a key begins with."""
        rows = self.rows_in(names)
        if rank is None:
            return rows
        shortened = self._genera if rank == "genus" else self._species
        return np.where(rows >= 0, rows, shortened.rows_in(names))

    def count_in(self, names: Texts) -> int:
        """The number of rows that some leaf finds."""
        return int(np.count_nonzero(np.bincount(self.rows_in(names) + 1)[1:]))

    def count_held(self, names: Texts) -> int:
        """How many of a few names are keys, with spaces or underscores throughout."""
        loose = spaced(names)
        spellings = names, loose, replace(loose, data=loose.data.replace(b" ", b"_"))
        held = np.any([self.positions_of(spelling) >= 0 for spelling in spellings], axis=0)
        return int(np.count_nonzero(held & names.filled))

    def positions_of(self, names: Texts) -> Ints:
        """The first position among the keys of each name, or -1."""
        return look_up(self._index.firsts[: self._index.count], names.codes_in(self._index))


def extract_keys(names: Texts, pattern: re.Pattern[str]) -> Texts:
    """The first group that took part in the match, or the whole match, or else the whole name."""

    def key(name: str) -> str:
        match = pattern.search(name)
        return next(filter(None, match.groups()), match[0]) if match else name

    return Texts.of(map(key, names))


def _match_loosely(distinct_keys: Texts, names: Texts) -> Ints:
    keys, loose = _loosened(distinct_keys), _loosened(names)
    codes, firsts = keys.factorize()
    code_of_row = keys.take(firsts).find(loose)
    candidates = where(code_of_row >= 0)
    candidates = candidates[names.take(candidates).factorize()[1]]
    rows = np.full(len(firsts), -1, np.int32)
    rows[code_of_row[candidates]] = candidates
    rivals = np.bincount(code_of_row[candidates], minlength=len(firsts))
    rows[(rivals > 1) | (np.bincount(codes) > 1)] = -1
    return rows[codes]


def _loosened(names: Texts) -> Texts:
    names = spaced(names)
    if names.data.isascii() and not any(mark in names.data for mark in (b"\n'", b"\n ", b" \n")):
        return names
    # Accents may be composed or not, and names copied from a tree may still be in its quotes.
    return Texts.of(unicodedata.normalize("NFKC", name).strip("' ") for name in names)


def report_matches(leaves: Texts, rows: Ints, row_count: int, file: str, how: str = "") -> None:
    lost = leaves.take(rows < 0)
    unused = row_count - np.count_nonzero(np.bincount(rows + 1)[1:])
    message = f"{len(leaves) - len(lost):,} of {counted(len(leaves), 'leaf', 'leaves')}"
    message += f" matched {file}{how}"
    if unused and not how:
        message += f" ({counted(int(unused), 'row is', 'rows are')} not on the tree)"
    if len(lost):
        warn(f"{message}; left without a label: {examples(lost, len(lost))}")
    else:
        note(message)


def no_match(keys: Texts, names: Texts, file: str, advice: str = "") -> InputError:
    """The error for names that have nothing in common, with a way out if one is seen."""
    if not names.filled.any():
        advice = advice or "--name-column chooses another"
        return InputError(f"its column of leaf names is empty. {advice}", file)
    names = names.take(names.filled)
    return InputError(
        f"no name matches a leaf of the tree. The tree has {examples(keys, len(keys), 3)}; "
        f"here are {examples(names, len(names), 3)}. {advice or _advise(keys, names)}",
        file,
    )


def _advise(keys: Texts, names: Texts) -> str:
    sample = keys.take(np.arange(0, len(keys), len(keys) // 500 + 1))
    enough = min(len(sample), len(names)) / 2
    if Keys(_lowered(sample)).count_in(_lowered(names)) >= enough:
        return "They differ in upper and lower case"
    for both_sides in (False, True) if len(names) <= 100_000 else (False,):
        for pattern in map(re.compile, _USUAL_PATTERNS):
            others = extract_keys(names, pattern) if both_sides else names
            if Keys(extract_keys(sample, pattern)).count_in(others) >= enough:
                return f"Try --leaf-pattern '{pattern.pattern}'"
    return "--leaf-pattern takes the key out of a leaf name, and --name-column picks the column"


def _lowered(names: Texts) -> Texts:
    names = spaced(names)
    return replace(names, data=names.data.lower())
