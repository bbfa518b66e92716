"""The compiled loops behind `Texts`."""

import numpy as np

from taxcord.model.arrays import Floats, Ints, Offsets

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython

_MULTIPLIER = 0x9E3779B97F4A7C15  # 2 ** 64 over the golden ratio, as in Fibonacci hashing
_ALL_BITS = 0xFFFFFFFFFFFFFFFF
_BLOCK = 1 << 16  # strings added between two looks at how full the hash table is


def decode_all(data: bytes, starts: Offsets, ends: Offsets) -> list[str]:
    return [data[starts[i] : ends[i]].decode("utf-8") for i in range(len(starts))]


def append_bytes(data: bytes, starts: Offsets, ends: Offsets, count: int, keys: Offsets) -> None:
    """Shift the first bytes of each string into its key, in 9 bits each, with 0 past its end."""
    with cython.nogil:
        for i in range(len(keys)):
            key = keys[i]
            for position in range(starts[i], starts[i] + count):
                key = key << 9 | (data[position] + 1 if position < ends[i] else 0)
            keys[i] = key


def parse_numbers(data: bytes, starts: Offsets, ends: Offsets, values: Floats) -> None:
    missing, text, unusual = float("nan"), data, 0
    with cython.nogil:
        for i in range(len(starts)):
            values[i] = _parse_plain(text, starts[i], ends[i], missing)
            unusual += values[i] < 0
    for i in range(len(starts) if unusual else 0):
        if values[i] < 0:
            values[i] = _parse_unusual(data[starts[i] : ends[i]])


def _parse_plain(data: bytes, start: int, end: int, missing: float) -> float:
    """Up to 15 plain digits, which divide exactly as float() would round them; or else -1."""
    if start == end or (65 <= data[start] <= 122 and data[start] not in b"Ii"):
        return missing  # of all words only `inf` is a number
    digits, mantissa, divisor, after_point = 0, 0.0, 1.0, False
    for position in range(start, end):
        byte = data[position]
        if 48 <= byte <= 57 and digits < 15:
            mantissa = mantissa * 10 + (byte - 48)
            digits += 1
            if after_point:
                divisor *= 10
        elif byte == 46 and not after_point:
            after_point = True
        else:
            return -1
    return mantissa / divisor if digits else -1


def _parse_unusual(text: bytes) -> float:
    if b"_" not in text:  # float() reads 1_000
        try:
            return float(text)
        except ValueError:
            pass
    return float("nan")


def _word(data: bytes, at: int) -> int:
    """Eight bytes as a number. C compilers make one load of this."""
    b0, b1, b2, b3 = data[at], data[at + 1], data[at + 2], data[at + 3]
    b4, b5, b6, b7 = data[at + 4], data[at + 5], data[at + 6], data[at + 7]
    return b0 | b1 << 8 | b2 << 16 | b3 << 24 | b4 << 32 | b5 << 40 | b6 << 48 | b7 << 56


def _hash(data: bytes, start: int, end: int) -> int:
    """31 bits, by multiplying and folding, a word at a time."""
    value = 1
    while end - start >= 8:
        value = ((value ^ _word(data, start)) * _MULTIPLIER) & _ALL_BITS
        value ^= value >> 32
        start += 8
    tail = 0
    for position in range(start, end):
        tail = tail << 8 | data[position]
    value = ((value ^ tail) * _MULTIPLIER) & _ALL_BITS
    return (((value ^ value >> 32) * _MULTIPLIER) & _ALL_BITS) >> 33


def _same(one: bytes, one_start: int, one_end: int, data: bytes, start: int, end: int) -> bool:
    shift = one_start - start
    if one_end - shift != end:
        return False
    while end - start >= 8 and _word(one, end - 8 + shift) == _word(data, end - 8):
        end -= 8
    while end > start and one[end - 1 + shift] == data[end - 1]:
        end -= 1
    return end == start


class TextIndex:
    """A hash table over strings of one buffer, which numbers them as they first appear."""

    def __init__(self, data: bytes, capacity: int, distinct: int = 0) -> None:
        """`capacity` strings may be added, of which `distinct` are expected to differ."""
        self.buffer = data
        self.data = self.buffer
        self.codes: Ints = np.empty(capacity, np.int32)  # by string
        self.firsts: Ints = np.empty(capacity, np.int32)  # by code, as are the spans
        self.spans: Offsets = np.empty((capacity, 2), np.int64)
        self.added, self.count = 0, 0
        # A slot holds a string's hash in its upper half and its code + 1 in its lower.
        self.slots: Offsets = np.zeros(2 << distinct.bit_length(), np.int64)

    def add(self, starts: Offsets, ends: Offsets) -> None:
        codes, firsts, ahead = self.codes, self.firsts, np.zeros(128, np.int64)
        for first in range(0, len(starts), _BLOCK):
            stop = min(first + _BLOCK, len(starts))
            self._make_room(self.count + stop - first)
            with cython.nogil:
                for i in range(first, stop):
                    if i % 64 == 0:
                        self._look_ahead(self.data, starts, ends, i, ahead)
                    digest = ahead[i % 64]
                    if digest < 0:
                        codes[self.added] = codes[self.added - 1]
                    else:
                        slot = self._slot(digest, self.data, starts[i], ends[i])
                        if not self.slots[slot]:
                            firsts[self.count] = self.added
                            self.spans[self.count, 0] = starts[i]
                            self.spans[self.count, 1] = ends[i]
                            self.count += 1
                            self.slots[slot] = (digest << 32) | self.count
                        codes[self.added] = (self.slots[slot] & 0x7FFFFFFF) - 1
                    self.added += 1

    def look_up(self, data: bytes, starts: Offsets, ends: Offsets, found: Ints) -> None:
        """The code of each string, or -1."""
        ahead = np.zeros(128, np.int64)
        with cython.nogil:
            for i in range(len(starts)):
                if i % 64 == 0:
                    self._look_ahead(data, starts, ends, i, ahead)
                digest = ahead[i % 64]
                if digest < 0:
                    found[i] = found[i - 1]
                else:
                    slot = self._slot(digest, data, starts[i], ends[i])
                    found[i] = (self.slots[slot] & 0x7FFFFFFF) - 1

    def _look_ahead(
        self, data: bytes, starts: Offsets, ends: Offsets, first: int, ahead: Offsets
    ) -> None:
        """Hash the next 64 strings, with -1 for one that repeats the string before it.

        Then read their slots in a loop of its own, so that the waits for memory overlap.
        """
        count, mask = min(64, len(starts) - first), len(self.slots) - 1
        for i in range(first, first + count):
            start, end = starts[i], ends[i]
            if i and _same(data, starts[i - 1], ends[i - 1], data, start, end):
                ahead[i - first] = -1
            else:
                ahead[i - first] = _hash(data, start, end)
        for i in range(count):
            ahead[64 + i] = self.slots[ahead[i] & mask]

    def _slot(self, digest: int, data: bytes, start: int, end: int) -> int:
        """The slot that holds this string, or the free one where it belongs."""
        mask = len(self.slots) - 1
        slot = digest & mask
        while self.slots[slot]:
            entry = self.slots[slot]
            if entry >> 32 == digest:
                code = (entry & 0x7FFFFFFF) - 1
                if _same(self.data, self.spans[code, 0], self.spans[code, 1], data, start, end):
                    break
            slot = (slot + 1) & mask
        return slot

    def _make_room(self, count: int) -> None:
        """Keep the table at most half full."""
        old, size = self.slots, len(self.slots)
        if 2 * count <= size:
            return
        while 2 * count > size:
            size *= 4
        self.slots = np.zeros(size, np.int64)
        with cython.nogil:
            for i in range(len(old)):
                if old[i]:
                    slot = (old[i] >> 32) & (size - 1)
                    while self.slots[slot]:
                        slot = (slot + 1) & (size - 1)
                    self.slots[slot] = old[i]
