"""What every command shares: results on stdout, messages on stderr, and exit statuses."""

import errno
import logging
import os
import re
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

from taxcord import InputError, UsageError
from taxcord.api.outputs import is_closed_pipe, printable, together
from taxcord.cli.progress import Messages, say

OUT_OF_MEMORY = "this input needs more memory than is free"
# Under a limit on memory, loading a library or starting a thread fails in words of its own.
_NO_ROOM = re.compile("failed to map segment|can't start new thread|bad_alloc|allocate memory")


class Exit(IntEnum):
    BAD_INPUT = 1
    BAD_USAGE = 2
    LIMIT_REACHED = 3
    DISCORD = 4
    INTERRUPTED = 130


def emit(result: str | bytes) -> None:
    """Write all of a result to stdout, as UTF-8 whatever the locale.

    A terminal gets it without the characters that would steer it.
    """
    end_progress()
    data = result.encode(errors="surrogateescape") if isinstance(result, str) else result
    try:
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        if sys.stdout.isatty():
            data = printable(data.decode(errors="replace")).encode()
        _write_all(data)
    except OSError as error:
        if is_closed_pipe(error):  # for this, click ends quietly
            raise BrokenPipeError(errno.EPIPE, error.strerror) from error
        raise InputError(f"cannot be written: {error.strerror}", "standard output") from error


@contextmanager
def delivering() -> Iterator[None]:
    """The block's files appear only if all are written, and what it emits too, or is unwanted."""
    closed = None
    with together():
        try:
            yield
        except BrokenPipeError as error:
            closed = error
    if closed:
        raise closed


def _write_all(data: bytes) -> None:
    """Past Python's buffer, which would fail once more at exit. A write may take only a part."""
    sys.stdout.flush()
    stream = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer)
    rest = memoryview(data)
    while rest:
        written = stream.write(rest)
        if written is None:  # a full pipe that was set not to block
            select.select([], [stream], [])
        rest = rest[written or 0 :]
    stream.flush()


def tell(message: str) -> None:
    """Write a line to stderr."""
    logging.getLogger("taxcord").info(message)


def end_progress() -> None:
    """Take the progress line off the terminal."""
    for handler in logging.getLogger("taxcord").handlers:
        if isinstance(handler, Messages):
            handler.end_progress()


def is_out_of_memory(error: Exception) -> bool:
    return isinstance(error, MemoryError) or bool(_NO_ROOM.search(str(error)))


@contextmanager
def reporting() -> Iterator[None]:
    """Show the library's messages, and turn its errors into one line and an exit status."""
    logger, messages = logging.getLogger("taxcord"), Messages()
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
        say(f"error: {error}")
        sys.exit(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.BAD_USAGE)
    except KeyboardInterrupt:
        say("interrupted")
        # Scratch files are gone by now, and a normal exit would wait for a solver's thread.
        os._exit(Exit.INTERRUPTED)
    except (MemoryError, ImportError, RuntimeError, OSError) as error:
        if not is_out_of_memory(error):
            raise
        say(f"error: {OUT_OF_MEMORY}; one --rank at a time, or --threads 1, needs less")
        sys.exit(Exit.BAD_INPUT)
