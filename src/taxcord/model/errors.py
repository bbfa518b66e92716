"""The two ways in which a caller can be at fault."""

import os

from taxcord.model.paths import StrPath


class InputError(ValueError):
    """A tree, taxonomy or other input cannot be used. The command exits with status 1."""

    def __init__(self, cause: str, file: StrPath | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = None if file is None else os.fspath(file)
        self.line = line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class UsageError(ValueError):
    """An option has an impossible value or clashes with another. The command exits with 2."""
