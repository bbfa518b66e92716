"""Ranks that are known only by their position."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from taxcord.model.arrays import look_up
from taxcord.model.messages import examples, note, warn
from taxcord.model.rank_names import DOMAINS, KINGDOMS, SEVEN_RANKS, TOPS
from taxcord.model.taxonomy import Rank
from taxcord.read.lineages.open_names import BINOMIAL
from taxcord.read.lineages.placeholders import without_placeholders
from taxcord.read.lineages.ranks import mostly, packed, rank_of_cells

_Endings = Mapping[str, tuple[bytes, ...]]

_TAXID = re.compile(r"_\d+$")  # MIDORI's Eukaryota_2759
_EPITHET = re.compile(r"[ _](?!unclassified|incertae)[a-z]{2}")
_ENDINGS = {"order": (b"ales",), "family": (b"aceae", b"idae")}
ALL_ENDINGS = _ENDINGS | {"order": (b"ales", b"formes"), "subfamily": (b"inae", b"oideae")}


def name_levels(ranks: list[Rank], file: str, *, literal: bool = False) -> list[Rank]:
    """Give levels the usual names, as far as the first name or the endings of names show them."""
    by_top, by_ending = _names_from_top(ranks), names_from_endings(ranks)
    if any(by_top.get(level) != name for level, name in by_ending.items()):
        above = {level: name for level, name in by_top.items() if name not in SEVEN_RANKS[1:]}
        family = next((level for level, name in by_ending.items() if name == "family"), None)
        below = {}
        if family is not None and family + 1 < len(ranks) <= family + 3:
            below = dict(enumerate(_names_below_family(ranks[family + 1]), family + 1))
        by_top = above | below | by_ending
    if not literal:
        by_top = _names_of_known_layout(ranks) or _with_species(ranks, by_top)
    ranks = [replace(rank, name=by_top.get(level, rank.name)) for level, rank in enumerate(ranks)]
    if len(ranks) > 1:
        names = ", ".join(rank.name for rank in ranks[:8]) + (", ..." if len(ranks) > 8 else "")
        note(f"{file} does not name its ranks; calling them {names} (--rank-names sets others)")
    return ranks


def _names_below_family(first: Rank) -> list[str]:
    if "subfamily" in names_from_endings([first], ALL_ENDINGS).values():
        return ["subfamily", "genus"]
    return ["species"] if mostly(BINOMIAL.match, first.taxon_names) else ["genus", "species"]


def _names_of_known_layout(ranks: list[Rank]) -> dict[int, str]:
    """Databases with more than seven levels, known by their first taxa and their species."""
    if len(ranks) < 8 or (species := _species_level(ranks)) is None or species < 7:
        return {}
    middle = ""
    if _mostly_among(ranks[0], KINGDOMS):  # BOLD
        middle = "kingdom phylum class order family subfamily" + " tribe" * (species - 7)
    elif _mostly_among(ranks[0], DOMAINS) and _mostly_among(ranks[1], KINGDOMS):
        middle = "domain kingdom phylum class order family"
    elif _mostly_among(ranks[0], ["eukaryota"]) and species == len(ranks) - 1:  # PR2
        middle = f"domain supergroup division {'subdivision' * (species - 7)} class order family"
    names = [*middle.split(), "genus", "species", "subspecies"]
    endings = names_from_endings(ranks).items()
    fits = names.index("species") == species < 9 and all(
        names[n : n + 1] == [r] for n, r in endings
    )
    return dict(enumerate(names)) if fits else {}


def _with_species(ranks: list[Rank], names: dict[int, str]) -> dict[int, str]:
    if "species" in names.values() or (level := _species_level(ranks)) is None:
        return names
    if names.get(level - 1, "genus") != "genus" or level in names:
        return names
    return {n: name for n, name in names.items() if name != "genus"} | {
        level - 1: "genus",
        level: "species",
    }


def _species_level(ranks: list[Rank]) -> int | None:
    """The first level whose names are mostly the name above them and an epithet."""
    for level, (upper, rank) in enumerate(pairwise(ranks), 1):
        rows = np.flatnonzero((rank.colors >= 0) & (upper.colors >= 0))
        pairs = [
            (_TAXID.sub("", upper.taxon_of(n)), rank.taxon_of(n))
            for n in rows[:: len(rows) // 100 + 1]
        ]
        pairs = [(genus, name) for genus, name in pairs if name != "None"]
        found = sum(
            name.startswith(genus) and bool(_EPITHET.match(name, len(genus)))
            for genus, name in pairs
        )
        if 2 * found > len(pairs):
            return level
    return None


def _names_from_top(ranks: list[Rank]) -> dict[int, str]:
    names = ["root"] if ranks and _mostly_among(ranks[0], TOPS) else []
    rest = ranks[len(names) :]
    deeper = len(rest) > 7 and np.mean(rest[7].colors >= 0) > 0.2
    for name, taxa in (("domain", DOMAINS), ("kingdom", KINGDOMS)):
        if rest and _mostly_among(rest[0], taxa):
            names += [name] if deeper else [name, *SEVEN_RANKS[1:]]
    return dict(enumerate(names))


def names_from_endings(ranks: list[Rank], known: _Endings = _ENDINGS) -> dict[int, str]:
    """The ranks at which just one level has mostly names that end as theirs do."""
    buffers, names = [packed(rank.taxon_names).data for rank in ranks], {}
    for name, endings in known.items():
        levels = [
            level
            for level, buffer in enumerate(buffers)
            if 2 * sum(buffer.count(end + b"\n") for end in endings) > len(ranks[level].taxon_names)
        ]
        if len(levels) == 1:
            names[levels[0]] = name
    return names


def _mostly_among(rank: Rank, names: Sequence[str]) -> bool:
    rank = without_placeholders(rank)
    sizes = rank.sizes()
    common = np.argsort(-sizes)[:10]
    among = [_TAXID.sub("", name.lower()) in names for name in rank.taxon_names.take(common)]
    return bool(2 * sizes[common][among].sum() > sizes.sum())


def warn_of_shifts(ranks: Sequence[Rank], file: str) -> None:
    """Lineages that skip a rank and leave no gap put names of one rank at several positions."""
    if shifted := _stray_endings(ranks) or _moved_names(ranks):
        warn(
            f"{file}: ranks go by position, but some lineages seem to skip or add one, as at "
            f"{examples(shifted, len(shifted), 3)}; mark each missing rank with an empty name, "
            "or use prefixes such as g__"
        )


def _stray_endings(ranks: Sequence[Rank]) -> list[str]:
    """Names of orders and families that stand elsewhere than most of their kind."""
    buffers = [packed(rank.taxon_names).data for rank in ranks]
    strays: list[bytes] = []
    is_botanical = any(b"aceae\n" in buffer for buffer in buffers)  # then -idae are subclasses
    for ending in (b"ales", b"formes", b"aceae", b"viridae" if is_botanical else b"idae"):
        counts = [buffer.count(ending + b"\n") for buffer in buffers]
        usual = max(range(len(counts)), key=lambda level: (counts[level], level), default=0)
        for level, buffer in enumerate(buffers):
            if level != usual and counts[level]:
                strays += re.findall(rb"\n([A-Z][a-z]+%s)(?=\n)" % ending, buffer)
    return [name.decode() for name in strays]


def _moved_names(ranks: Sequence[Rank]) -> list[str]:
    """Names at two positions, other than one below itself."""
    found: list[str] = []
    for upper, lower in pairwise(ranks):
        above = upper.taxon_names.find(lower.taxon_names)
        same = look_up(above, lower.colors)
        moved = np.unique(lower.colors[(same >= 0) & (same != upper.colors)])
        names = without_placeholders(rank_of_cells("", lower.taxon_names.take(moved)))
        found += [name for name in names.taxon_names if len(name) > 3 and name.istitle()]
    return found
