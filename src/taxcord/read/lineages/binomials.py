"""The genus and species in a tip name such as `Bacillus_subtilis_168` or `AB1.1|Poa_annua`."""

import re
from functools import lru_cache
from typing import NamedTuple

from taxcord.model.rank_names import CANDIDATUS
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.columns.agreement import beats_chance
from taxcord.read.lineages.open_names import LATIN, open_end, species_end
from taxcord.read.lineages.ranks import rank_of_cells, sample_of
from taxcord.read.options import ReadOptions

_TEMPLATE = r"""
    [\s_'"?†×\[]* %(leading_sign)s (?P<doubted_genus> (?:cf|aff%(near)s)\.?[\s_]+ )?
    (?P<genus> (?:Candidatus[\s_]+|Ca\.[\s_]*|Ca[\s_]+)? [A-Z][a-zë]+ %(hyphen)s
        (?: _ %(no_sign)s [A-Z]{1,2} (?=[\s_]+[a-z]) )? )  # GTDB's Bacillus_A
    [\]'"]*
    (?: [\s_]+ (?:\([A-Z][a-z]+\)[\s_]+)?
        (?: (?P<doubt> cf|aff|nr ) \.?[\s_]+ | [x×][\s_]+ %(sign)s )?
        (?P<epithet> sp\d{6,} | [a-z] (?:-?[a-zë])+ (?:_[A-Z]{1,2}$)? ) (?![a-z\d])
    | (?![^\W_]) )
"""
_GUESSES = {
    "near": "|nr",
    "hyphen": r"(?: -[a-z]+ (?=[\s_]+[a-z×X]|$) )?",  # Pseudo-nitzschia
    # The signs of hybrids: X_Triticosecale, Mentha_X_piperita, and the multiplication sign
    "leading_sign": r"(?: [xX][\s_]+ | x(?=[A-Z]) )?",
    "no_sign": r"(?! X[\s_]+(?!sp\d) )",
    "sign": r"| X[\s_]+ | ×",
}
_BINOMIAL = re.compile(_TEMPLATE % _GUESSES, re.VERBOSE)
_LITERAL = re.compile(_TEMPLATE % dict.fromkeys(_GUESSES, ""), re.VERBOSE)
# Group 1 ends a code. After a word, the next may as well be a host or a place.
_FIELD_START = re.compile(
    r"(?:(\d[A-Z_]*[\s_]|^[A-Z_]{2,}[\s_]|\|)|[\W_])[\s_]*(?=[A-Z\[×][a-zA-Z])"
)
# Group 1 makes it the name of a gene: Homo sapiens poliovirus receptor.
_VIRUS = re.compile(
    r"(?:[\s_-]+[^\s_]+){0,3}?[\s_-]+(?:[a-z]*vir(?:us|oid)|(?:[a-z]*[^r]o)?phage)(?![a-z])"
    r"([\s_](?!\w*type|str|isolate|clone|seg)[a-z]{4})?"
)
_HIGHER_TAXON = re.compile(r"(?<=[a-z])(?:aceae|ales|idae|inae)(?![a-z])")
_LATIN_ENDING = re.compile(r".{2,}(?:[aeo]|us|um|[aeioy]s|[aeiy]x|ops|er|oc|(?<!ti)on)(?:_[A-Z]+)?")
_MORE_WORDS = re.compile(r"[a-z×?]")
_WORDS = re.compile(r"[^\s_|,;]*(?:[\s_][^\s_|,;]+)?")  # the rest of one, and the next
_MARKED = re.compile(r" (?:subsp|ssp|var|f|forma)[. ]+(?:sp[. ]+)?[a-z-]+")

_EPITHET_ENDINGS = ("a", "ae", "i", "is", "us", "um", "ens", "ans")
_NO_EPITHETS = ("sp", "spp", "cf", "aff", "indet")
_NO_SPECIES = ("gen", "strain", "str", "isolate", "clone", "endosymbiont", "symbiont", "hybrid")
# After these words, the first one names a higher taxon, a host or a place.
_NO_ORGANISM = re.compile(
    r"(?:proteo|cyano|actino)?bacterium|archaeon|eukaryote|fungus|(?:meta)?genome|sample|sediment"
    r"|soil|water|bin|contig|protein|gene|sequence"
)
_OWN_SAMPLE = re.compile(
    r"(?i)bin|sample|isolate|strain|clone|contig|scaffold|seq(?:uence)?|z?otu|asv|[ms]ag|node|read"
    r"|cluster|query|specimen|voucher|culture|colony|patient|site|station|plot|lake|soil|tip|leaf"
    r"|taxon|species|genome|gene|outgroup|ref(?:erence)?|un(?:known|cultured|identified)"
)


class _Name(NamedTuple):
    first: str = ""  # the word in the place of the genus
    genus: str = ""
    species: str = ""
    has_epithet: bool = False  # be it only `sp.`
    start: int = 0
    rest: str = ""
    in_full: str = ""  # an open name or a trinomial


def genus_of(name: str) -> str:
    """Empty if the name holds nothing like a genus."""
    return _parse(name).genus


def binomial_of(name: str) -> str:
    """Empty if the name holds no species, or an open name (cf., complex, a hybrid formula)."""
    return _parse(name).species


def organism_of(name: str) -> str:
    """The binomial or, in full, the open name or trinomial."""
    return _parse(name).in_full or _parse(name).species


def leading_taxon(name: str) -> str:
    """The genus, or the family of `Bacillaceae bacterium`."""
    return _parse(name).first


def around_binomial(name: str) -> tuple[str, str]:
    """What stands before it and after it. Without one, that is all before it."""
    own = _parse(name)
    return (name[: own.start], own.rest) if own.genus or own.has_epithet else (name, "")


def ranks_of_binomials(
    names: Texts, options: ReadOptions, *, must_look_latin: bool = False, are_tips: bool = False
) -> list[Rank]:
    """The genus, and the species too if any has several leaves. None unless many are binomials.

    Open names and trinomials come in full, to be settled and reported like those of a table.
    """
    literal = options.literal and not must_look_latin
    parse = _parse_literally if literal else _parse
    sample = [parse(name) for name in sample_of(names)]
    named = [own for own in sample if own.has_epithet]
    is_plain = 2 * sum(not own.start for own in named) > len(sample) and not must_look_latin
    # Own samples may outnumber the references, but then these must be beyond doubt.
    latin = sum(
        bool(_LATIN_ENDING.fullmatch(own.genus)) or own.species.endswith(_EPITHET_ENDINGS)
        for own in named
    )
    is_latin = 10 * len(named) >= len(sample) and 3 * latin >= 2 * max(len(named), 2)
    if not is_plain and (literal or not is_latin):
        return []
    parsed = [parse(name) for name in names]
    if are_tips and not literal and not _start_with_genera(parsed):
        return []
    attested = {own.genus for own in parsed if literal or own.has_epithet or _stands_alone(own)}
    genus = rank_of_cells("genus", Texts.of(own.genus * (own.genus in attested) for own in parsed))
    species = rank_of_cells("species", Texts.of(own.species for own in parsed))
    repeats = bool((species.sizes() > 1).any())
    if (repeats or not options.rank_names) and any(own.in_full for own in parsed):
        cells = ((own.in_full or own.species) * (repeats or not own.species) for own in parsed)
        species = rank_of_cells("species", Texts.of(cells))
        return [genus, species] if len(species.taxon_names) else [genus]
    return [genus, species] if repeats else [genus]


def _start_with_genera(tips: list[_Name]) -> bool:
    """Not `Human_actin` and `Mouse_actin`, whose second word follows the tree for the first."""
    named = [own for own in tips if own.species]
    if 2 * sum(map(_is_latin, sample := named[:: len(named) // 200 + 1])) >= len(sample):
        return True
    firsts, seconds = (
        Texts.of(own.species.rpartition(" ")[part] for own in named).factorize()[0]
        for part in (0, 2)
    )
    return beats_chance(firsts) or not beats_chance(seconds)


def _is_latin(name: _Name) -> bool:
    epithet = name.species.rpartition(" ")[2]
    return bool(_LATIN_ENDING.fullmatch(name.genus) and (not epithet or LATIN.search(epithet)))


def _stands_alone(name: _Name) -> bool:
    """Without an epithet anywhere, `Carex` and `Nostoc_PCC7120` are genera, but not `Bay_12`."""
    return bool(_LATIN_ENDING.fullmatch(name.genus)) and not re.match(r"[\W_]*\d", name.rest)


@lru_cache(maxsize=16)  # callers ask for one part after another
def _parse(name: str) -> _Name:
    own = _parse_at(name, 0)
    for start in () if own.has_epithet else _FIELD_START.finditer(name):
        later = _parse_at(name, start.end())
        if later.has_epithet and (
            start[1] or _is_latin(later) or _HIGHER_TAXON.search(name, 0, start.end())
        ):
            return later
    return own


def _parse_at(name: str, start: int) -> _Name:
    match = _BINOMIAL.match(name, start)
    if not match or _OWN_SAMPLE.fullmatch(match["genus"]):
        return _Name()
    own, epithet = _name_in(match), match["epithet"]
    virus = ("vir" in name or "phage" in name) and _VIRUS.match(name, match.end("genus"))
    if virus and not (virus[1] and virus.start(1) > match.end() and _is_latin(own)):
        return _Name()  # the first word is its host, or a disease
    if _NO_ORGANISM.fullmatch(epithet or "") or _HIGHER_TAXON.search(own.genus):
        return _Name(own.genus)
    own = own._replace(species="") if epithet in _NO_SPECIES else own
    return own if own.species and not _MORE_WORDS.search(own.rest) else _qualified(own, match)


def _qualified(own: _Name, match: re.Match[str]) -> _Name:
    """With what the words around the binomial say of it. Any others may follow them."""
    words = match.string[match.end("genus") :].partition("|")[0]
    text = own.genus + re.sub(r"[\s_]+", " ", words.lstrip("]'\""))
    if match["doubted_genus"]:
        doubt = match["doubted_genus"].replace("_", " ")
        return _Name(has_epithet=own.has_epithet, in_full=doubt + _up_to(text, len(own.genus)))
    spaced = text.replace("_", " ")
    if end := open_end(spaced):
        return own._replace(species="", has_epithet=True, in_full=_up_to(text, end))
    if own.species and (end := species_end(spaced)):
        marked, last = _MARKED.match(text, end), text[end:]
        if marked or (last[1:].isalpha() and last.endswith(_EPITHET_ENDINGS)):
            full = own.species + (marked[0] if marked else last)
            return own._replace(in_full=full) if species_end(full.replace("_", " ")) else own
    return own


def _up_to(text: str, end: int) -> str:
    match = _WORDS.match(text, end)
    return text[: match.end() if match else end]


def _parse_literally(name: str) -> _Name:
    match = _LITERAL.match(name)
    return _name_in(match) if match else _Name()


def _name_in(match: re.Match[str]) -> _Name:
    genus, epithet = match["genus"], match["epithet"]
    if genus.startswith("Ca"):
        genus = CANDIDATUS.sub(lambda word: word[0].strip("_ ") + " ", genus)
    is_unsure = match["doubt"] or match["doubted_genus"] or not epithet or epithet in _NO_EPITHETS
    species = "" if is_unsure else f"{genus} {epithet}"
    return _Name(genus, genus, species, bool(epithet), match.pos, match.string[match.end() :])
