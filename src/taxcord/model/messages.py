"""What the library tells its user, through the `taxcord` logger, and the wording it shares."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice

logger = logging.getLogger("taxcord")

Held = list[tuple[int, str]]  # the level and the text of each message

_HELD: ContextVar[Held | None] = ContextVar("held", default=None)
_SHOWS_PROGRESS = ContextVar("shows_progress", default=True)
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def warn(message: str) -> None:
    """Report something that may be wrong with the input."""
    _say(logging.WARNING, message)


def note(message: str) -> None:
    """Report what was found or assumed."""
    _say(logging.INFO, message)


def progress(message: str) -> None:
    """Name this thread's step and how far it is; an empty message says that the thread is done.

    The command shows the latest of each thread during long runs, so it may come often.
    """
    if _SHOWS_PROGRESS.get():
        logger.debug(message)


@contextmanager
def quietly(held: Held | None = None, *, with_progress: bool = True) -> Iterator[Held]:
    """Hold back this thread's notes and warnings, to be dropped, kept or released later."""
    held = [] if held is None else held
    tokens = _HELD.set(held), _SHOWS_PROGRESS.set(with_progress and _SHOWS_PROGRESS.get())
    try:
        yield held
    finally:
        _HELD.reset(tokens[0])
        _SHOWS_PROGRESS.reset(tokens[1])


def release(held: Held) -> None:
    while held:
        _say(*held.pop(0))


def _say(level: int, message: str) -> None:
    if (held := _HELD.get()) is None:
        logger.log(level, message)
    else:
        held.append((level, message))


def printable(text: str) -> str:
    """Text from a user's file, with the characters that would steer a terminal spelled out."""
    return _CONTROL_CHARACTERS.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """`1 leaf`, `1,200 leaves`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def examples(names: Iterable[str], total: int, most: int = 5) -> str:
    """`'a', 'b' and 7 more`, from the first few of `total` names."""
    shown = [repr(name) for name in islice(names, most)]
    rest = total - len(shown)
    return ", ".join(shown) + (f" and {rest:,} more" if rest > 0 else "")
