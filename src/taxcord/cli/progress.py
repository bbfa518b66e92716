"""The library's messages on stderr, with word of what a long run is doing."""

import logging
import sys
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from taxcord.api.outputs import printable

if TYPE_CHECKING:
    from rich.status import Status

_SECONDS_BEFORE_SPINNER = 1.0
_SECONDS_BETWEEN_LOG_LINES = 10.0
_MOST_LINES_SKIPPED = 5  # while there is nothing new to say, a log gets a line a minute


def say(line: str) -> None:
    """Write to stderr. A run does not fail because nobody is listening."""
    with suppress(OSError):
        click.echo(printable(line), err=True)


class Messages(logging.Handler):
    """Notes and warnings are lines. Progress is a spinner on a terminal, and lines in a log."""

    def __init__(self) -> None:
        super().__init__()
        self._caller = threading.current_thread()
        self._steps = {self._caller: "reading"}  # the latest of each thread
        self._start = time.monotonic()
        self._status: Status | None = None
        self._ended = threading.Event()
        self._guard = threading.RLock()
        watch = self._spin if sys.stderr and sys.stderr.isatty() else self._log
        with suppress(RuntimeError):  # where no thread can be had, the work matters more
            threading.Thread(target=watch, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno >= logging.WARNING:
            message = f"warning: {message}"
        with self._guard:
            if record.levelno == logging.DEBUG:
                self._steps[threading.current_thread()] = message
            elif self._status:
                self._status.console.out(printable(message), highlight=False)
            else:
                say(message)

    def end_progress(self) -> None:
        with self._guard:
            self._ended.set()
            if self._status:
                self._status.stop()
                self._status = None

    def _under_way(self) -> str:
        """While other threads work, the caller's only waits for them."""
        self._steps = {thread: step for thread, step in self._steps.items() if thread.is_alive()}
        others = [step for thread, step in self._steps.items() if thread is not self._caller]
        return "; ".join(dict.fromkeys(filter(None, others))) or self._steps[self._caller]

    def _log(self) -> None:
        said, skipped = "", 0
        while not self._ended.wait(_SECONDS_BETWEEN_LOG_LINES):
            with self._guard:
                step, skipped = self._under_way(), skipped + 1
                if (step != said or skipped > _MOST_LINES_SKIPPED) and not self._ended.is_set():
                    say(f"after {time.monotonic() - self._start:,.0f} s: {step}")
                    said, skipped = step, 0

    def _spin(self) -> None:
        if self._ended.wait(_SECONDS_BEFORE_SPINNER):
            return
        from rich.console import Console
        from rich.text import Text

        while True:
            with self._guard:
                if self._ended.is_set():
                    return
                seconds = time.monotonic() - self._start
                text = Text(printable(f"{self._under_way()} [{seconds:,.0f} s]"))
                if self._status is None:
                    self._status = Console(stderr=True).status(text)
                    self._status.start()
                self._status.update(text)
            self._ended.wait(0.2)
