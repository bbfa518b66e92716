"""Names for the further parts of a taxon, as GTDB gives them: Clostridium_A, _B, ..., _Z, _AA."""

import re
from collections.abc import Iterable
from string import ascii_uppercase

_SUFFIX = re.compile(r"(?<=.)_[A-Z]{1,2}$")
_ANY_SUFFIX = re.compile(r"(?<=.)_[A-Z]{1,2}(?![^ _])")


def letters(number: int) -> str:
    """A for 1, Z for 26, AA for 27, like the columns of a spreadsheet."""
    text = ""
    while number:
        number, last = divmod(number - 1, len(ascii_uppercase))
        text = ascii_uppercase[last] + text
    return text


def without_suffixes(name: str) -> str:
    """`Bacillus cereus` for `Bacillus_A cereus_B`."""
    return _ANY_SUFFIX.sub("", name)


def in_genus(species: str, genus: str, part: str) -> str:
    """`Bacillus cereus` in the part `Bacillus_A` of its genus is `Bacillus_A cereus`.

    A name that does not begin with that of its genus stays as it is.
    """
    rest = species.removeprefix(genus)
    is_binomial = genus and rest != species and len(rest) > 1 and rest[0] in " _"
    return part + rest if is_binomial else species


class PartNames:
    """Hands out names that are not in use, and none twice."""

    def __init__(self, in_use: Iterable[str]) -> None:
        self._in_use = set(in_use)
        self._counts: dict[str, int] = {}

    def further(self, name: str) -> str:
        """The name for one more part. That of a species has its suffix on the epithet.

        A part of `Clostridium_A` is `Clostridium_B` if there is a `Clostridium`. Without one, the
        ending may be no suffix at all, so a part of `Clade_I` is `Clade_I_A`.
        """
        stem = _SUFFIX.sub("", name)
        if stem not in self._in_use:
            stem = name
        while True:
            self._counts[stem] = self._counts.get(stem, 0) + 1
            if self.claim(part := f"{stem}_{letters(self._counts[stem])}"):
                return part

    def further_species(self, species: str, genus: str, genus_part: str) -> str:
        """For a part that lies in `genus_part`. A suffix on the genus is enough to tell it."""
        name = in_genus(species, genus, genus_part)
        return name if name != species and self.claim(name) else self.further(name)

    def claim(self, name: str) -> bool:
        """Take a name, if it is free."""
        is_free = name not in self._in_use
        self._in_use.add(name)
        return is_free
