"""What every command shares: messages and progress on stderr, and exit statuses."""

import logging
import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING

import click

from taxcord import InputError, UsageError

if TYPE_CHECKING:
    from rich.status import Status

_SECONDS_BEFORE_PROGRESS = 1.0
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Exit(IntEnum):
    BAD_INPUT = 1
    BAD_USAGE = 2
    LIMIT_REACHED = 3
    DISCORD = 4
    INTERRUPTED = 130


def printable(text: str) -> str:
    """Text from a user's file, with the characters that would steer a terminal spelled out."""
    return _CONTROL_CHARACTERS.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def emit(result: str | bytes) -> None:
    """Write a result to stdout, as UTF-8 whatever the locale."""
    end_progress()
    try:
        click.echo(result.encode() if isinstance(result, str) else result, nl=False)
    except BrokenPipeError:
        raise  # The reader has had enough, and click ends quietly.
    except OSError as error:
        # What is still buffered would fail once more when Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"cannot be written: {error.strerror}", "standard output") from error


def tell(message: str) -> None:
    """Write a line to stderr."""
    logging.getLogger("taxcord").info(message)


def end_progress() -> None:
    """Take the progress line off the terminal."""
    for handler in logging.getLogger("taxcord").handlers:
        if isinstance(handler, _Messages):
            handler.end_progress()


class _Messages(logging.Handler):
    """Notes and warnings as lines; on a terminal, progress as a spinner once a run grows long."""

    def __init__(self) -> None:
        super().__init__()
        self._step = "reading"
        self._status: Status | None = None
        self._ended = False
        self._timer = threading.Timer(_SECONDS_BEFORE_PROGRESS, self._start_progress)
        self._timer.daemon = True
        self._guard = threading.RLock()
        if sys.stderr and sys.stderr.isatty():
            self._timer.start()

    def emit(self, record: logging.LogRecord) -> None:
        message = printable(record.getMessage())
        if record.levelno >= logging.WARNING:
            message = f"warning: {message}"
        with self._guard:
            if record.levelno == logging.DEBUG:
                self._step = message
                self._show_step()
            elif self._status:
                self._status.console.out(message, highlight=False)
            else:
                click.echo(message, err=True)

    def _start_progress(self) -> None:
        from rich.console import Console

        with self._guard:
            if not self._ended:
                self._status = Console(stderr=True).status("")
                self._show_step()
                self._status.start()

    def _show_step(self) -> None:
        if self._status:
            from rich.text import Text

            self._status.update(Text(self._step))

    def end_progress(self) -> None:
        with self._guard:
            self._ended = True
            self._timer.cancel()
            if self._status:
                self._status.stop()
                self._status = None


@contextmanager
def reporting() -> Iterator[None]:
    """Show the library's messages, and turn its errors into one line and an exit status."""
    logger, messages = logging.getLogger("taxcord"), _Messages()
    level = logger.level
    logger.addHandler(messages)
    logger.setLevel(logging.DEBUG)
    try:
        try:
            yield
        finally:
            messages.end_progress()
            logger.removeHandler(messages)
            logger.setLevel(level)
    except (InputError, UsageError) as error:
        click.echo(f"error: {printable(str(error))}", err=True)
        sys.exit(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.BAD_USAGE)
    except MemoryError:
        click.echo("error: this input needs more memory than is free", err=True)
        sys.exit(Exit.BAD_INPUT)
    except KeyboardInterrupt:
        click.echo("interrupted", err=True)
        # Scratch files are gone by now, and a normal exit would wait for a solver's thread.
        os._exit(Exit.INTERRUPTED)
