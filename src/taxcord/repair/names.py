"""The names of parts, where a person has given some of them or has refused others."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from taxcord.model.suffixes import PartNames, in_genus, without_suffixes
from taxcord.repair.change import Change


class NamesAndParts:
    """Contains some names, and any that their parts could be given."""

    def __init__(self, names: Iterable[str]) -> None:
        self._stems = set(map(without_suffixes, names))

    def __contains__(self, name: object) -> bool:
        return bool(self._stems) and without_suffixes(str(name)) in self._stems


def name_parts(
    splits: Iterable[Change], given: Mapping[str, str], in_use: Iterable[str]
) -> dict[str, str]:
    """The name of each split's part, by id. Names in `given` stand, and others where they are free.

    `Bacillus_A cereus` is named after the part of its genus. It follows that name, and becomes
    `Bacillus cereus_A` if the genus is not among the splits.
    """
    namer, names = PartNames([*in_use, *given.values()]), dict[str, str]()
    for split in sorted(splits, key=lambda one: (one.depth, len(one.name), one.name, one.id)):
        name = given.get(split.id, split.name)
        is_free = split.id in given
        for part in split.parts:
            genus, new = split.proposed[part.depth], names.get(part.split, "")
            # `Bacillus_A_1 cereus` begins with `Bacillus_A` too, but has followed already.
            has_followed = len(new) >= len(genus) and in_genus(name, new, "") != name
            if not has_followed and (renamed := in_genus(name, genus, new)) != name:
                name, is_free = renamed if new else "", False
        if not (is_free or (name and namer.claim(name))):
            name = namer.further(split.current[split.depth])
        names[split.id] = name
    return names


def renamed(change: Change, names: Mapping[str, str]) -> Change:
    """The same change, with these names for its own part and those that it refers to."""
    lineage = list(change.proposed)
    for part in change.parts:
        lineage[part.depth] = names.get(part.split, lineage[part.depth])
    if change.action == "split":
        lineage[change.depth] = names.get(change.id, change.name)
    return replace(change, proposed=tuple(lineage))
