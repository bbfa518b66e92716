"""The compiled loops behind `Texts`."""

import numpy as np

from taxcord.model.arrays import Floats, Ints, Offsets


def decode_all(data: bytes, starts: Offsets, ends: Offsets) -> list[str]:
    return [data[starts[i] : ends[i]].decode("utf-8") for i in range(len(starts))]


def parse_numbers(data: bytes, starts: Offsets, ends: Offsets, values: Floats) -> None:
    missing = float("nan")
    for i in range(len(starts)):
        start, end = starts[i], ends[i]
        # Up to 15 plain digits divide exactly as float() would round them.
        digits, mantissa, divisor, after_point, plain = 0, 0.0, 1.0, False, end - start <= 16
        position = start
        while plain and position < end:
            byte = data[position]
            if 48 <= byte <= 57:
                mantissa = mantissa * 10 + (byte - 48)
                digits += 1
                if after_point:
                    divisor *= 10
            elif byte == 46 and not after_point:
                after_point = True
            else:
                plain = False
            position += 1
        if start == end:
            values[i] = missing
        elif plain and 0 < digits <= 15:
            values[i] = mantissa / divisor
        else:
            values[i] = _parse_unusual(data[start:end])


def _parse_unusual(text: bytes) -> float:
    if b"_" not in text:  # float() reads 1_000
        try:
            return float(text)
        except ValueError:
            pass
    return float("nan")


def _hash(data: bytes, start: int, end: int) -> int:
    value = 0x011C9DC5
    for position in range(start, end):
        value = ((value ^ data[position]) * 0x01000193) & 0x7FFFFFFF
    return value ^ (value >> 15)


def _same(one: bytes, one_start: int, one_end: int, data: bytes, start: int, end: int) -> bool:
    shift = one_start - start
    if one_end - shift != end:
        return False
    while end > start and one[end - 1 + shift] == data[end - 1]:
        end -= 1
    return end == start


class TextIndex:
    """A hash table over the strings of a buffer, which numbers them as they first appear."""

    def __init__(self, data: bytes, starts: Offsets, ends: Offsets) -> None:
        self.data, self.starts, self.ends = data, starts, ends
        self.codes: Ints = np.empty(len(starts), np.int32)
        self.firsts: Ints = np.empty(len(starts), np.int32)
        self.count = 0
        # A slot holds a string's hash in its upper half and its position + 1 in its lower.
        self.slots: Offsets = np.zeros(1024, np.int64)
        self.digests: Offsets = np.zeros(128, np.int64)
        self._fill(self.codes, self.firsts)

    def _fill(self, codes: Ints, firsts: Ints) -> None:
        for i in range(len(codes)):
            if i % 64 == 0:
                self._look_ahead(self.data, self.starts, self.ends, i)
            digest = self.digests[i % 64]
            if digest < 0:
                codes[i] = codes[i - 1]
                continue
            slot = self._slot(digest, self.data, self.starts[i], self.ends[i])
            if self.slots[slot]:
                codes[i] = codes[(self.slots[slot] & 0x7FFFFFFF) - 1]
                continue
            self.slots[slot] = (digest << 32) | (i + 1)
            codes[i] = self.count
            firsts[self.count] = i
            self.count += 1
            if 2 * self.count > len(self.slots):
                self._grow()

    def look_up(self, data: bytes, starts: Offsets, ends: Offsets, positions: Ints) -> None:
        for i in range(len(starts)):
            if i % 64 == 0:
                self._look_ahead(data, starts, ends, i)
            digest = self.digests[i % 64]
            if digest < 0:
                positions[i] = positions[i - 1]
            else:
                slot = self._slot(digest, data, starts[i], ends[i])
                positions[i] = (self.slots[slot] & 0x7FFFFFFF) - 1

    def _look_ahead(self, data: bytes, starts: Offsets, ends: Offsets, first: int) -> None:
        """Hash the next 64 strings, with -1 for one that repeats the string before it.

        Then read their slots in a loop of its own, so that the waits for memory overlap.
        """
        count, mask = min(64, len(starts) - first), len(self.slots) - 1
        for i in range(first, first + count):
            start, end = starts[i], ends[i]
            if i and _same(data, starts[i - 1], ends[i - 1], data, start, end):
                self.digests[i - first] = -1
            else:
                self.digests[i - first] = _hash(data, start, end)
        for i in range(count):
            self.digests[64 + i] = self.slots[self.digests[i] & mask]

    def _slot(self, digest: int, data: bytes, start: int, end: int) -> int:
        """The slot that holds this string, or the free one where it belongs."""
        mask = len(self.slots) - 1
        slot = digest & mask
        while self.slots[slot]:
            entry = self.slots[slot]
            if entry >> 32 == digest:
                other = (entry & 0x7FFFFFFF) - 1
                if _same(self.data, self.starts[other], self.ends[other], data, start, end):
                    break
            slot = (slot + 1) & mask
        return slot

    def _grow(self) -> None:
        old = self.slots
        self.slots = np.zeros(4 * len(old), np.int64)
        mask = len(self.slots) - 1
        for i in range(len(old)):
            if old[i]:
                slot = (old[i] >> 32) & mask
                while self.slots[slot]:
                    slot = (slot + 1) & mask
                self.slots[slot] = old[i]
