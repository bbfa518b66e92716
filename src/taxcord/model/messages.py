"""What the library tells its user, through the `taxcord` logger, and the wording it shares."""

import logging
from collections.abc import Iterable
from itertools import islice

logger = logging.getLogger("taxcord")


def warn(message: str) -> None:
    """Report something that may be wrong with the input."""
    logger.warning(message)


def note(message: str) -> None:
    """Report what was found or assumed."""
    logger.info(message)


def progress(message: str) -> None:
    """Name the step under way. The command shows it on a terminal during long runs."""
    logger.debug(message)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """`1 leaf`, `1,200 leaves`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def examples(names: Iterable[str], total: int, most: int = 5) -> str:
    """`'a', 'b' and 7 more`, from the first few of `total` names."""
    shown = [repr(name) for name in islice(names, most)]
    rest = total - len(shown)
    return ", ".join(shown) + (f" and {rest:,} more" if rest > 0 else "")
