"""The genus and species in a tip name such as `Bacillus_subtilis_168` or `AB1.1|Poa_annua`."""

import re
from functools import lru_cache
from typing import NamedTuple

from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import rank_of_cells, sample_of

_BINOMIAL = re.compile(
    r"""
    [\s_'"?†×\[]* (?: [xX][\s_]+ | x(?=[A-Z]) )? (?P<doubted_genus> (?:cf|aff)\.?[\s_]+ )?
    (?P<genus> (?:Candidatus[\s_]+|Ca\.[\s_]*)? [A-Z][a-zë]+
        (?: -[a-z]+ (?=[\s_]+[a-z×]|$) )?                              # Pseudo-nitzschia
        (?: _(?!X[\s_]+(?!sp\d))[A-Z]{1,2} (?=[\s_]+[a-z]) )? )        # GTDB's Bacillus_A
    [\]'"]*
    (?: [\s_]+ (?:\([A-Z][a-z]+\)[\s_]+)?
        (?: (?P<doubt> cf|aff|nr ) \.?[\s_]+ | [xX][\s_]+ | ×[\s_]* )?
        (?P<epithet> sp\d{6,} | [a-z][a-zë-]+ (?:_[A-Z]{1,2}$)? ) (?![a-z\d])
    | (?![^\W_]) )
    """,
    re.VERBOSE,
)
_AFTER_ACCESSION = re.compile(r"(?:\d[A-Z_]*[\s_]|\|)[\s_]*(?=[A-Z\[×][a-zA-Z])")
_HYBRID_FORMULA = re.compile(r"[\s_]+[xX×][\s_]+(?:[A-Z][a-z.]+[\s_]+)?[a-z]{3}")
_HIGHER_TAXON = re.compile(r".+(?:aceae|ales|idae|inae)")
_LATIN_ENDING = re.compile(r".{2,}(?:[aeo]|us|um|[aeioy]s|[aeiy]x|ops|er|oc|(?<!ti)on)(?:_[A-Z]+)?")

_NO_EPITHETS = frozenset(
    [
        "sp",
        "spp",
        "cf",
        "aff",
        "indet",
        "gen",
        "strain",
        "str",
        "isolate",
        "clone",
        "endosymbiont",
        "symbiont",
        "hybrid",
    ]
)
# After these words, the first one names a higher taxon, a host or a place.
_NO_ORGANISMS = frozenset(
    [
        "bacterium",
        "archaeon",
        "proteobacterium",
        "cyanobacterium",
        "actinobacterium",
        "eukaryote",
        "fungus",
        "phage",
        "virus",
        "metagenome",
        "sample",
        "sediment",
        "soil",
        "water",
        "bin",
        "contig",
        "protein",
        "gene",
        "sequence",
        "genome",
    ]
)
_OWN_SAMPLES = frozenset(
    [
        "bin",
        "sample",
        "isolate",
        "strain",
        "clone",
        "contig",
        "scaffold",
        "seq",
        "sequence",
        "otu",
        "zotu",
        "asv",
        "mag",
        "sag",
        "node",
        "read",
        "cluster",
        "query",
        "specimen",
        "voucher",
        "culture",
        "colony",
        "patient",
        "site",
        "station",
        "plot",
        "lake",
        "soil",
        "tip",
        "leaf",
        "taxon",
        "species",
        "genome",
        "gene",
        "outgroup",
        "ref",
        "reference",
        "unknown",
        "uncultured",
        "unidentified",
    ]
)


class _Name(NamedTuple):
    first: str = ""  # the word in the place of the genus
    genus: str = ""
    species: str = ""
    has_epithet: bool = False  # be it only `sp.`
    rest: str = ""


def genus_of(name: str) -> str:
    """Empty if the name holds nothing like a genus."""
    return _parse(name).genus


def binomial_of(name: str) -> str:
    """Empty if the name holds no species, or only compares to one (cf., aff.)."""
    return _parse(name).species


def leading_taxon(name: str) -> str:
    """The genus, or the family of `Bacillaceae bacterium`."""
    return _parse(name).first


def ranks_of_binomials(names: Texts, *, must_look_latin: bool = False) -> list[Rank]:
    """The genus, and the species too if any has several leaves. None unless many are binomials."""
    sample = sample_of(names)
    parsed = [_parse(name) for name in sample]
    named = [own for own in parsed if own.has_epithet]
    latin = sum(bool(_LATIN_ENDING.fullmatch(own.genus)) for own in named)
    leading = sum(
        name.startswith(own.genus)
        for name, own in zip(sample, parsed, strict=True)
        if own.has_epithet
    )
    # Own samples may outnumber the references, but then these must be beyond doubt.
    is_plain = 2 * leading > len(sample) and not must_look_latin
    if not is_plain and (10 * len(named) < len(sample) or 3 * latin < 2 * max(len(named), 2)):
        return []
    parsed = [_parse(name) for name in names]
    attested = {own.genus for own in parsed if own.has_epithet}
    genera = (own.genus if own.genus in attested or _stands_alone(own) else "" for own in parsed)
    genus = rank_of_cells("genus", Texts.of(genera))
    species = rank_of_cells("species", Texts.of(own.species for own in parsed))
    return [genus, species] if (species.sizes() > 1).any() else [genus]


def _stands_alone(name: _Name) -> bool:
    """Without an epithet anywhere, `Carex` and `Nostoc_PCC7120` are genera, but not `Bay_12`."""
    return bool(_LATIN_ENDING.fullmatch(name.genus)) and not re.match(r"[\W_]*\d", name.rest)


@lru_cache(maxsize=16)  # callers ask for one part after another
def _parse(name: str) -> _Name:
    own = _parse_at(name, 0)
    if not own.has_epithet:
        later = (_parse_at(name, found.end()) for found in _AFTER_ACCESSION.finditer(name))
        return next((found for found in later if found.has_epithet), own)
    return own


def _parse_at(name: str, start: int) -> _Name:
    match = _BINOMIAL.match(name, start)
    if not match or match["genus"].lower() in _OWN_SAMPLES:
        return _Name()
    genus, epithet, rest = match["genus"], match["epithet"], name[match.end() :]
    if genus.startswith("Ca"):
        genus = re.sub(r"^(Candidatus|Ca\.)[\s_]*", r"\1 ", genus)
    if epithet in _NO_ORGANISMS or _HIGHER_TAXON.fullmatch(genus):
        return _Name("" if epithet in ("phage", "virus") else genus)
    is_unsure = match["doubt"] or match["doubted_genus"] or _HYBRID_FORMULA.match(rest)
    species = "" if is_unsure or not epithet or epithet in _NO_EPITHETS else f"{genus} {epithet}"
    return _Name(genus, genus, species, bool(epithet), rest)
