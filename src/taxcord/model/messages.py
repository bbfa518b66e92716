"""What the library tells its user, through the `taxcord` logger, and the wording it shares."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice

logger = logging.getLogger("taxcord")

_IS_QUIET = ContextVar("is_quiet", default=False)
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def warn(message: str) -> None:
    """Report something that may be wrong with the input."""
    if not _IS_QUIET.get():
        logger.warning(message)


def note(message: str) -> None:
    """Report what was found or assumed."""
    if not _IS_QUIET.get():
        logger.info(message)


@contextmanager
def quietly() -> Iterator[None]:
    """Without notes and warnings, for a step that would repeat them."""
    token = _IS_QUIET.set(True)
    try:
        yield
    finally:
        _IS_QUIET.reset(token)


def progress(message: str) -> None:
    """Name this thread's step and how far it is; an empty message says that the thread is done.

    The command shows the latest of each thread during long runs, so it may come often.
    """
    logger.debug(message)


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
