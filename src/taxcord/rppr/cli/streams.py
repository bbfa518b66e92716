"""rppr's use of stdout and stderr.

taxtastic probes for rppr with streams that cannot be written. Python would retry buffered text at
exit and complain, so these functions write straight to the descriptors, as UTF-8 in any locale.
"""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from taxcord import InputError
from taxcord.model.messages import printable
from taxcord.write.destinations import is_closed_pipe

STDOUT, STDERR = 1, 2


def say(text: str, stream: int = STDOUT) -> None:
    """Write a message, which nobody need be listening to."""
    with suppress(OSError):
        _write(stream, printable(text) + "\n")


def show_progress(line: str) -> None:
    if not click.get_current_context().find_root().params["quiet"]:
        say(line)


def show_result(text: str) -> None:
    try:
        _write(STDOUT, printable(text) if os.isatty(STDOUT) else text)
    except OSError as error:
        if not is_closed_pipe(error):
            raise InputError(f"cannot be written: {error.strerror}", "standard output") from error


@contextmanager
def showing_warnings(shown: bool) -> Iterator[None]:
    """Pass the library's warnings to stderr. Its notes have no counterpart in rppr."""
    logger, handler = logging.getLogger("taxcord"), _Warnings(logging.WARNING)
    handler.addFilter(lambda _: shown)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"warning: {record.getMessage()}", STDERR)


def _write(stream: int, text: str) -> None:
    data = memoryview(text.encode(errors="surrogateescape"))
    while data:
        data = data[os.write(stream, data) :]
