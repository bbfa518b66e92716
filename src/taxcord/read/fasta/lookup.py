"""Finding what a FASTA header stands for, one header at a time."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Generic, TypeVar

from taxcord.model.paths import StrPath
from taxcord.model.texts import Texts
from taxcord.read.fasta.headers import split_header
from taxcord.read.fasta.records import read_records
from taxcord.read.matching import extract_keys
from taxcord.read.matching.spellings import NameIndex

ValueT = TypeVar("ValueT")


class HeaderIndex(Generic[ValueT]):
    """Values by name. A header goes by the same names here as in a taxonomy that is FASTA.

    A name that one of the `headers` has as its own serves no other. They are read only if needed.
    """

    def __init__(
        self, values: dict[str, ValueT], pattern: re.Pattern[str] | None, headers: Iterable[str]
    ) -> None:
        values.pop("", None)
        self._values, self._pattern, self._headers = values, pattern, headers
        self._names = NameIndex(values)

    def find(self, header: str) -> tuple[str, ValueT | None]:
        """The sequence's own name, and the value that belongs to it, if any."""
        for name in (header, *header.split(None, 1)[:1]):
            if name in self._values:
                return name, self._values[name]
        parts = split_header(header)
        own = parts.id or header
        key = extract_keys(Texts.of([own]), self._pattern)[0] if self._pattern else ""
        spellings = dict.fromkeys(filter(None, [*parts.spellings().values(), key]))
        found = self._names.find([*spellings])
        if found and (found[1] in (own, key) or found[1] not in self._taken):
            return max(parts.id, found[0], key=len), self._values[found[1]]
        return own, None

    @cached_property
    def _taken(self) -> set[str]:
        return {name for one in self._headers if (name := split_header(one).id) in self._values}


def headers_in(path: StrPath, encoding: str | None) -> Iterator[str]:
    """None of a pipe, which can be read only once."""
    if Path(path).is_file():
        yield from (record.header for record in read_records(path, encoding))
