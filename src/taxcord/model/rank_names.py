"""What is known of ranks: their names, their prefixes and their order."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

SEVEN_RANKS = ("domain", "phylum", "class", "order", "family", "genus", "species")

TOPS = ("root", "cellular organisms")
DOMAINS = ("bacteria", "archaea", "eukaryota", "eukarya", "viruses")
KINGDOMS = (
    *("fungi", "animalia", "metazoa", "plantae", "viridiplantae"),
    *("chromista", "protozoa", "protista"),
)
FIRST_NAME = f"(?i:{'|'.join((*TOPS, *DOMAINS, *KINGDOMS))})"  # of a lineage, as a pattern

CANDIDATUS = re.compile(r"^(?:Candidatus[ _]+|Ca\.[ _]*|Ca[ _]+)(?=[A-Z])")
HIGHER_TAXON = re.compile(
    r"(?:aceae|ales|idae|inae|formes|phyta|phyceae|mycota|mycetes|bacteria|icutes|viricetes)$"
)

_ORDER = """
    root cellular_root acellular_root empire domain superkingdom realm subrealm supergroup kingdom
    subkingdom infrakingdom superphylum superdivision division phylum subdivision subphylum
    infraphylum parvphylum gigaclass megaclass superclass class subclass infraclass subterclass
    parvclass supercohort cohort subcohort magnorder superorder grandorder mirorder order suborder
    infraorder parvorder superfamily epifamily family subfamily supertribe tribe subtribe genus
    subgenus section subsection series subseries species_group species_subgroup species subspecies
    variety varietas subvariety form forma strain
"""
_PLACES = {name: place for place, name in enumerate(_ORDER.split())}

_SYNONYMS = {
    **{"regnum": "kingdom", "phyla": "phylum", "classis": "class", "ordo": "order"},
    **{"familia": "family", "families": "family", "tribus": "tribe", "genera": "genus"},
    "specific_epithet": "species",
}

# These mean other things as often, and their place differs between botany and zoology.
LOOSE_RANKS = frozenset(("division", "section", "subsection", "series", "form", "strain"))

# Ranks whose names are also those of places, study groups and so on.
HOMOGRAPHS = LOOSE_RANKS - {"form", "strain"} | {"subdivision", "realm", "cohort"}
# Ranks that authors put at different heights.
_MOVABLE = HOMOGRAPHS | {
    *("superdivision", "subseries", "supercohort", "subcohort", "supergroup", "empire", "subrealm")
}

_DARWIN_CORE = {"specificepithet": "species", "infraspecificepithet": "subspecies"}

UNRANKED = frozenset(
    ("", "no_rank", "norank", "no_rank_terminal", "clade", "unranked", "other", "unknown")
)

_PREFIXES = {
    **{rank[0]: rank for rank in SEVEN_RANKS},
    **{"r": "root", "sk": "superkingdom", "k": "kingdom", "t": "strain"},
}

_UNPLACED = re.compile(
    r"(below_)+\w+|(sub|super|nextstrain_)?clade(\d*|_membership)|(rank|level|taxon|tax|ta)_?\d+|l\d"
)


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading in lower case, with one underscore between its words."""
    return "_".join(re.findall(r"[^\W_]+", heading.lower()))


def words_of(heading: str) -> list[str]:
    """In lower case. A capital starts a new word, as in `hostGenus`."""
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).split("_")


def darwin_core_rank(heading: str) -> str | None:
    """The rank of `specificEpithet` or `dwc:infraspecificEpithet`."""
    return _DARWIN_CORE.get(plain(heading).replace("_", "").removeprefix("dwc"))


def standard_rank(heading: str) -> str | None:
    """The well-known rank that a heading names."""
    name = plain(heading)
    if name.replace("_", "") in _PLACES:
        return name.replace("_", "")
    return name if name in _PLACES else _SYNONYMS.get(name)


def is_rank(heading: str) -> bool:
    """Whether a heading names a rank, be it only `level_3` or `below_order`."""
    return bool(standard_rank(heading) or _UNPLACED.fullmatch(plain(heading)))


def decorated_rank(heading: str) -> tuple[str, str] | None:
    """The rank in a heading such as `gtdb_genus` or `Genus.1.2`, and what surrounds it."""
    words = words_of(heading)
    found = [word for word in words if word in _PLACES and word not in LOOSE_RANKS]
    if len(found) != 1:
        return None
    return found[0], " ".join("*" if word == found[0] else word for word in words)


def rank_of_prefix(prefix: str) -> str:
    """The rank of `g` or `sk`. Other prefixes stand for themselves."""
    return _PREFIXES.get(prefix.lower(), prefix)


def place_of(rank: str) -> int | None:
    """A number that grows from general to specific, if the rank is well known."""
    return _PLACES.get(standard_rank(rank) or "")


def firm_place_of(rank: str) -> int | None:
    """Likewise, if all authors agree on the rank's place."""
    return None if standard_rank(rank) in _MOVABLE else place_of(rank)


def order_ranks(ranks: Sequence[str], pairs: Iterable[tuple[str, str]]) -> list[str]:
    """Sort ranks so that the first of each pair lies above the second.

    Custom decides where the pairs say nothing, or contradict each other.
    """
    above: dict[str, set[str]] = {rank: set() for rank in ranks}
    for upper, lower in pairs:
        if upper != lower:
            above[lower].add(upper)
    ordered: list[str] = []
    while above:
        free = [rank for rank, uppers in above.items() if not uppers & above.keys()]
        known = [rank for rank in above if place_of(rank) is not None]
        ordered.append(min(free or known or above, key=lambda rank: place_of(rank) or 0))
        del above[ordered[-1]]
    return ordered
