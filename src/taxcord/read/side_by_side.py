"""Reading on a second thread, with messages and errors in the order that one thread gives."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from taxcord.model.messages import logger, progress

ResultT = TypeVar("ResultT")

_held: ContextVar[list[logging.LogRecord] | None] = ContextVar("held", default=None)


def start(work: Callable[[], ResultT]) -> Callable[[], ResultT]:
    """Begin `work`. The function returned waits for it, shows its messages and gives its outcome.

    If that is never called, because an earlier step has failed, the program need not wait.
    """
    outcome: Future[ResultT] = Future()
    records: list[logging.LogRecord] = []

    def run() -> None:
        try:
            with holding_messages(records):
                result = work()
            progress("")
            outcome.set_result(result)
        except BaseException as error:
            outcome.set_exception(error)

    def finish() -> ResultT:
        outcome.exception()
        release(records)
        return outcome.result()

    threading.Thread(target=run, name="taxcord-read", daemon=True).start()
    return finish


@contextmanager
def holding_messages(records: list[logging.LogRecord]) -> Iterator[None]:
    """Put this thread's notes and warnings in `records`, and do not show them."""
    logger.addFilter(_is_shown)
    token = _held.set(records)
    try:
        yield
    finally:
        _held.reset(token)


def release(records: list[logging.LogRecord]) -> None:
    while records:
        logger.handle(records.pop(0))


def _is_shown(record: logging.LogRecord) -> bool:
    records = _held.get()
    if records is None or record.levelno <= logging.DEBUG:
        return True
    records.append(record)
    return False
