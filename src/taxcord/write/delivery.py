"""Outputs wait in scratch folders until all are written, and then move into place together."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from taxcord.model.messages import warn
from taxcord.write.destinations import missing_folders, real_path, reporting_failure
from taxcord.write.scratch import scratch_in

Move = tuple[Path, Path]  # from, to

_current: ContextVar["Delivery | None"] = ContextVar("delivery", default=None)


class Delivery:
    def __init__(self, scratches: ExitStack) -> None:
        self._scratches = scratches
        self.files: list[Move] = []  # each from a staging folder of its own, perhaps over a file
        self.moves: list[Move] = []  # each to a name that is free by then
        self.warnings: list[str] = []  # of what the moves do

    def stage_in(self, folder: Path) -> Path:
        """An empty, hidden folder. What is replaced can wait beside it, in case it must go back."""
        new = self._scratches.enter_context(scratch_in(folder)) / "new"
        new.mkdir()
        return new

    def finish(self) -> None:
        if len(self.files) == 1 and not self.moves:  # then its name need never be vacant
            ((new, target),) = self.files
            with reporting_failure(target):
                new.replace(target)
        else:
            old = [(target, new.parent.with_name("old")) for new, target in self.files]
            _move_all([*(move for move in old if move[0].exists()), *self.files, *self.moves])
        for warning in self.warnings:
            warn(warning)


@contextmanager
def together() -> Iterator[Delivery]:
    """All files and folders that the block writes appear at its end, or else nothing changes.

    Inside another such block, they wait for the end of that one.
    """
    if delivery := _current.get():
        yield delivery
        return
    with ExitStack() as scratches:
        token = _current.set(delivery := Delivery(scratches))
        try:
            yield delivery
        finally:
            _current.reset(token)
        delivery.finish()


def is_awaited(path: Path) -> bool:
    """Whether a file that is written already will get this name."""
    delivery = _current.get()
    return bool(delivery and any(real_path(path) == target for _, target in delivery.files))


def _move_all(moves: list[Move]) -> None:
    """Make every move, or else undo those that were made. A scratch name is the deeper one."""
    made: list[Path] = []
    begun: list[Move] = []
    try:
        for source, destination in moves:
            with reporting_failure(min(source, destination, key=lambda end: len(end.parts))):
                made[:0] = missing_folders(destination)
                destination.parent.mkdir(parents=True, exist_ok=True)
                begun.append((source, destination))  # first, as a signal can come at any point
                source.rename(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.rename(source)
        for folder in made:
            with suppress(OSError):
                folder.rmdir()
        raise
