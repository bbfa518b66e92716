"""The time and memory that the recursion may use."""

import sys
import time

MOST_BYTES = 2_000_000_000

# Estimates for 64-bit CPython. Counting, unlike asking the system, stops at the same question on
# every run, whatever else the process holds.
_BYTES_PER_RECORD = 400  # a subtree or an answer
_BYTES_PER_COLOR = 90  # in a record
_BYTES_PER_OPEN_QUESTION = 2000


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

    def spend(self, colors: int, open_questions: int = 0) -> None:
        """Account for one more record that lists so many colors."""
        self.check_time()
        self._spent += _BYTES_PER_RECORD + _BYTES_PER_COLOR * colors
        if self._spent + _BYTES_PER_OPEN_QUESTION * open_questions > self._limit:
            raise Exhausted(f"its memory limit of {self._limit / 1e6:,.0f} MB")


def _memory_limit() -> int:
    """MOST_BYTES, or a third of what `ulimit` allows the process if that is less."""
    if sys.platform == "win32":
        return MOST_BYTES
    import resource

    allowed = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min([MOST_BYTES, *(size // 3 for size in allowed if size != resource.RLIM_INFINITY)])
