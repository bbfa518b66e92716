"""Independent steps side by side. Only NumPy and loops that release the GIL gain by it."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

from taxcord.model.messages import progress

ItemT = TypeVar("ItemT")
ResultT = TypeVar("ResultT")
OtherT = TypeVar("OtherT")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_on_threads(
    function: Callable[[ItemT], ResultT], items: Iterable[ItemT], threads: int
) -> list[ResultT]:
    """Like `map`. Of several failures, that of the earliest item is raised."""
    items = list(items)
    if threads <= 1 or len(items) <= 1:
        return [function(item) for item in items]

    def run(item: ItemT) -> ResultT:
        try:
            return function(item)
        finally:
            progress("")  # Or an idle thread's last step would still be shown.

    pool = ThreadPoolExecutor(min(threads, len(items)), "taxcord")
    try:
        # `batch` collects each tree's messages through a context variable.
        futures = [pool.submit(copy_context().run, run, item) for item in items]
        return [future.result() for future in futures]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def side_by_side(
    one: Callable[[], ResultT], other: Callable[[], OtherT], threads: int
) -> tuple[ResultT, OtherT]:
    results: list[Any] = map_on_threads(lambda work: work(), (one, other), threads)
    return results[0], results[1]
