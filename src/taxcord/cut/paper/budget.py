"""The time and memory that the recursion may use."""

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

MOST_BYTES = 2_000_000_000

# Estimates for 64-bit CPython. Counting, unlike asking the system, stops at the same question on
# every run, whatever else the process holds.
_BYTES_PER_RECORD = 550  # a subtree, a set of colors or an answer
_BYTES_PER_COLOR = 70
_OPEN_QUESTION_RECORDS = 5  # a question takes about this many times the room while it is open


class Exhausted(Exception):
    """The message names the limit that was reached."""


class Budget:
    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self._limit = _memory_limit()
        self._spent = 0

    def check_time(self) -> None:
        if time.monotonic() >= self._deadline:
            raise Exhausted("the time limit")

    def store(self, colors: int) -> None:
        """Account for a record that lists so many colors."""
        self._spend(_record_bytes(colors))

    def open_question(self, colors: int) -> None:
        self._spend(_OPEN_QUESTION_RECORDS * _record_bytes(colors))

    def close_question(self, colors: int) -> None:
        """All that remains of the question is its answer."""
        self._spent -= _OPEN_QUESTION_RECORDS * _record_bytes(colors) - _BYTES_PER_RECORD

    def _spend(self, size: int) -> None:
        self.check_time()
        self._spent += size
        if self._spent > self._limit:
            raise Exhausted(f"its memory limit of {self._limit / 1e6:,.0f} MB")


@contextmanager
def collector_paused() -> Iterator[None]:
    """Answers form no cycles, and searching them for some would take half the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _record_bytes(colors: int) -> int:
    return _BYTES_PER_RECORD + _BYTES_PER_COLOR * colors


def _memory_limit() -> int:
    """MOST_BYTES, or a third of what `ulimit` allows the process if that is less."""
    if sys.platform == "win32":
        return MOST_BYTES
    import resource

    allowed = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min([MOST_BYTES, *(size // 3 for size in allowed if size != resource.RLIM_INFINITY)])
