"""Many strings as spans of one UTF-8 buffer, so that a million names need no million objects."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import SupportsIndex

import numpy as np

from taxcord.model import text_loops
from taxcord.model.arrays import Flags, Floats, Indices, Ints, Offsets, look_up


@dataclass(frozen=True, eq=False)
class Texts:
    """String i is `data[starts[i]:ends[i]]`. Spans may overlap and come in any order."""

    data: bytes
    starts: Offsets
    ends: Offsets

    @classmethod
    def of(cls, strings: Iterable[str]) -> "Texts":
        encoded = [string.encode() for string in strings]
        sizes = np.fromiter(map(len, encoded), np.int64, len(encoded))
        ends = np.cumsum(sizes)
        return cls(b"".join(encoded), ends - sizes, ends)

    @classmethod
    def blank(cls, count: int) -> "Texts":
        # Untouched zeros cost no memory.
        zeros = np.zeros(count, np.int64)
        return cls(b"", zeros, zeros)

    @classmethod
    def concatenate(cls, parts: Sequence["Texts"]) -> "Texts":
        buffers = {id(part.data): part.data for part in parts}
        shift = dict(zip(buffers, np.cumsum([0, *map(len, buffers.values())]), strict=False))
        return cls(
            b"".join(buffers.values()),
            np.concatenate([part.starts + shift[id(part.data)] for part in parts]),
            np.concatenate([part.ends + shift[id(part.data)] for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: SupportsIndex) -> str:
        position = index.__index__()
        return self.data[self.starts[position] : self.ends[position]].decode()

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), 4096):
            yield from self.take(np.arange(start, min(start + 4096, len(self)))).tolist()

    @property
    def filled(self) -> Flags:
        """Which strings are not empty."""
        return self.ends > self.starts

    def tolist(self) -> list[str]:
        return text_loops.decode_all(self.data, self.starts, self.ends) if len(self) else []

    def take(self, selection: Indices | Flags) -> "Texts":
        if not self.data:
            return Texts.blank(len(self.starts[selection]))
        # Converted once, where NumPy would do it for the starts and again for the ends.
        if isinstance(selection, np.ndarray) and selection.dtype == np.int32:
            selection = selection.astype(np.intp)
        elif isinstance(selection, np.ndarray) and selection.dtype == np.bool_:
            selection = selection.nonzero()[0]
        return Texts(self.data, self.starts[selection], self.ends[selection])

    def replace(self, positions: Indices, strings: Iterable[str]) -> "Texts":
        """A copy with `strings` at `positions`."""
        added = Texts.of(strings)
        starts, ends = self.starts.copy(), self.ends.copy()
        starts[positions] = added.starts + len(self.data)
        ends[positions] = added.ends + len(self.data)
        return Texts(self.data + added.data, starts, ends)

    def numbers(self) -> Floats:
        """Each string as a number, NaN where it is empty or no number."""
        values = np.empty(len(self), np.float64)
        text_loops.parse_numbers(self.data, self.starts, self.ends, values)
        return values

    def factorize(self) -> tuple[Ints, Ints]:
        """Number the distinct strings as they appear: each string's code, and each code's first
        position."""
        index = self.index()
        return index.codes, index.firsts[: index.count].copy()

    def sorted_order(self) -> Ints:
        """The positions of the strings in alphabetical order, by a radix sort from the front."""
        order, offset = np.arange(len(self)), 0
        places, keys = order.copy(), np.zeros(len(self), np.int64)  # of those that are still tied
        while len(places):
            tied, width = order[places], (63 - int(keys[-1]).bit_length()) // 9
            starts = self.starts[tied] + offset
            text_loops.append_bytes(self.data, starts, self.ends[tied], width, keys)
            by_key = keys.argsort(kind="stable")
            order[places], keys = tied[by_key], keys[by_key]
            repeats = np.append(False, (keys[1:] == keys[:-1]) & (keys[1:] & 511 > 0))
            still = np.flatnonzero(repeats | np.roll(repeats, -1))
            places, keys, offset = places[still], np.cumsum(~repeats[still]), offset + width
        return order.astype(np.int32)

    def find(self, wanted: "Texts") -> Ints:
        """The first position here of each wanted string, or -1."""
        index = self.index()
        return look_up(index.firsts[: index.count], wanted.codes_in(index))

    def index(self, *, mostly_distinct: bool = False) -> text_loops.TextIndex:
        index = text_loops.TextIndex(self.data, len(self), len(self) if mostly_distinct else 0)
        index.add(self.starts, self.ends)
        return index

    def codes_in(self, index: text_loops.TextIndex) -> Ints:
        """The code that the index gives each string, or -1."""
        codes = np.empty(len(self), np.int32)
        index.look_up(self.data, self.starts, self.ends, codes)
        return codes
