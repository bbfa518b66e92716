"""Finding what a FASTA header stands for, one header at a time."""

import re
from functools import cached_property
from typing import Generic, TypeVar

from taxcord.model.texts import Texts
from taxcord.read.fasta.headers import split_header
from taxcord.read.matching import extract_keys
from taxcord.read.matching.spellings import NameIndex

ValueT = TypeVar("ValueT")


class HeaderIndex(Generic[ValueT]):
    """Values by name. A header goes by the same names here as in a taxonomy that is FASTA."""

    def __init__(self, values: dict[str, ValueT], pattern: re.Pattern[str] | None) -> None:
        self._values, self._pattern = values, pattern
        values.pop("", None)

    def find(self, header: str) -> tuple[str, ValueT | None]:
        """The sequence's own name, and the value that belongs to it, if any."""
        for name in (header, *header.split(None, 1)[:1]):
            if name in self._values:
                return name, self._values[name]
        parts = split_header(header)
        own, spellings = parts.id or header, [*parts.spellings().values()]
        if self._pattern:
            spellings.append(extract_keys(Texts.of([own]), self._pattern)[0])
        if found := self._names.find([*dict.fromkeys(filter(None, spellings))]):
            return max(parts.id, found[0], key=len), self._values[found[1]]
        return own, None

    @cached_property
    def _names(self) -> NameIndex:
        return NameIndex(self._values)
