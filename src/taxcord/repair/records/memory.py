"""Keep a million leaves within 1.3 GB."""

import ctypes
import sys

_LARGE = 500_000  # leaves; below this the memory at stake is not worth any time


def affordable_threads(threads: int, leaves: int) -> int:
    """Each thread holds the tables of a level, which take up to 150 MB at a million leaves."""
    return min(threads, max(2, 4 * _LARGE // leaves))


def release_freed(size: int) -> None:
    """glibc keeps what each thread has freed for that thread: 200 MB at a million leaves.

    `size` counts the leaves or the units that the step works on.
    """
    if size >= _LARGE and sys.platform == "linux":
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None)  # musl has none, and needs none
        if trim:
            trim(0)
