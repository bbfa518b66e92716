"""Finding what a FASTA header stands for, one header at a time."""

import re
from functools import cached_property
from typing import Generic, TypeVar

from taxcord.model.texts import Texts
from taxcord.read.fasta.headers import split_header
from taxcord.read.matching import extract_keys

ValueT = TypeVar("ValueT")


class HeaderIndex(Generic[ValueT]):
    """Values by name. The whole header is tried first, then its parts, then `--leaf-pattern`."""

    def __init__(self, values: dict[str, ValueT], pattern: re.Pattern[str] | None) -> None:
        self._values, self._pattern = values, pattern
        values.pop("", None)

    def find(self, header: str) -> tuple[str, ValueT | None]:
        """The sequence's own name, and the value that belongs to it, if any."""
        for name in (header, *header.split(None, 1)[:1]):
            if name in self._values:
                return name, self._values[name]
        parts = split_header(header)
        own, spellings = parts.id or header, parts.spellings()
        if self._pattern:
            spellings.append(extract_keys(Texts.of([own]), self._pattern)[0])
        for name in spellings:
            value = self._values.get(name, self._loose.get(name.replace(" ", "_")))
            if value is not None:
                return max(name, parts.id, key=len), value
        return own, None

    @cached_property
    def _loose(self) -> dict[str, ValueT | None]:
        """Spaces and underscores are alike where that leaves no doubt."""
        values: dict[str, ValueT | None] = {}
        for name, value in self._values.items():
            loose = name.replace(" ", "_")
            values[loose] = value if values.get(loose, value) == value else None
        return values
