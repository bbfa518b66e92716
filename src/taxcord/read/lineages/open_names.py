"""Names that say less than a species (`Poa cf. annua`), or more (`Poa annua subsp. exilis`).

The patterns see spaces for underscores. Case counts, since `Bacillus_X` and `coli_F` are GTDB's.
A name may lack its genus, as it does in a column of epithets.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.rank_names import place_of, standard_rank
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.placeholders import matching_patterns
from taxcord.read.lineages.ranks import keep_taxa, packed, sample_of, spread

_END = r"(?: \. | (?![\w-]) )"
_DOUBT = rf"(?: (?: cfr? | c\.f | aff | nr | near | gr ) {_END} | (?: Cf | Aff | Nr ) \. )"
_GENUS = r"""(?: (?: Candidatus[ ] | Ca\.[ ]? )? [\['"×]? [A-Z]\S* (?: [ ][A-Z]{1,2} )?
    (?: [ ]\([A-Z][a-z]+\) )? [ ]+ (?: [x×][ ] | × )? )"""
_EPITHET = r"""(?! (?: spp? | aff | cfr | near | gen | sensu | species | complex | group | hybrid
    | strain | str | isolate | clone | voucher | ssp | subsp | var | nov | taxon ) \b )
    [a-zë][a-zë-]{2,}"""
_AUTHORS = r"(?: [ ] (?: [A-Z(][^\s\d]* | \d{4}\)? | & | et | ex | f\. ) ){0,8}?"
_BELOW = rf"""(?: (?: (?:notho)?subsp | subspecies | ssp | (?:sub|notho|con)?var | variety | forma
    | morph | [bcp]v | (?:bio|culti|patho|sero)var ) {_END} | fo? [. ]+ (?= sp\b | {_EPITHET} ) )"""
_SP = rf"(?: (?: (?:gen|n|nov) [. ]+ )* (?: spp? {_END} | Sp\. | sp(?:[A-Z]|\d{{1,3}})\b ) )"
_AGGREGATE = rf"""(?: (?: species[ -] )?
    (?: complex | (?:sub)?group | grp | agg | aggr | aggregate )
    {_END} (?! [ ]genomosp | [ ]I+[ ]intron ) | s[. ]* l(?:at)? {_END} | sensu[ ]lato )"""

_DOUBTED = rf"(?: {_DOUBT} | \? ) [ ]* [A-Z] | [A-Z][a-z]+ [ ]? (?: \? | [ ]{_DOUBT} ) $"
_OPEN = rf"""{_DOUBTED} |
    {_GENUS}? (?: \(? (?: {_DOUBT} | {_SP} | \? | hybrid\b ) | {_AGGREGATE} $
    | {_EPITHET} (?: [ ]? \? | [ ]? / [ ]? {_GENUS}? {_EPITHET} | [ ] \(? (?:cf|aff) [.)]* $
        | [ ] (?! n[. ] | sp[. ]+ n(?:ov)?\b ) {_SP}
        | (?: [ ][a-z]+(?:[ais]|um) | {_AUTHORS} (?= [ ] \(? (?: agg | s[.el ] ) ) )? [ -] \(?
            (?: {_AGGREGATE} | hybrid\b )
        | (?: [ ]{_BELOW} )? (?: [ ]?{_EPITHET} )? {_AUTHORS} (?: [ ][xX][ ] | [ ]?×[ ]? )
            {_GENUS}? (?: {_EPITHET} | {_SP} | {_DOUBT} ) ) )"""
_TRINOMIAL = rf"""
    (?P<species> {_GENUS}? {_EPITHET} {_AUTHORS} ) (?: [ ]{_EPITHET} )? [ ] {_BELOW}
    | (?P<binomial> {_GENUS} {_EPITHET} ) [ ] (?: {_DOUBT} [ ]? )? {_EPITHET}
        (?= $ | [ ][A-Z(] )"""
# On first use, as most runs need none.
_compiled: Callable[[str], re.Pattern[str]] = cache(partial(re.compile, flags=re.VERBOSE))
# After these words, the first ones name a host, a disease or a group.
_OTHER_ORGANISM = re.compile(
    r" [a-z-]*(?:virus|viroid|phage|satellite|biont|plasma|bacterium|archaeon|archaeote|parasite)\b"
)
# Where a hyphen was turned into an underscore, these begin an epithet: Microcystis_flos_aquae.
_HALF_EPITHETS = tuple(
    f" {word}"
    for word in ("flos", "nigro", "novae", "novi", "sancti", "bursa", "uva", "crus", "filix")
)
LATIN = re.compile(r"(?<=\w\w)(?:[aiox]|[aeinouy]s|um|[aeo]r|on|(?:al|ar|ens|il|str)e)(?= |$)")
BINOMIAL = re.compile(r"[A-Z][a-z]+[ _][a-z]+(?:a|ae|i|is|us|um|ens|ans)(?![a-z])")
_NUMBERED = re.compile(r" sp\d+$")
_GTDB = re.compile(rb"sp(?:\d{6}|(?<=\d[ _]sp)\d)")  # its early releases have `UBA1234 sp1`

# Only names that fit one of these need a closer look.
_DOUBT_SIGNS = ("cf*", "c.f*", "aff*", "nr*", "near *", "gr *", "gr.*", "*?*", "* cf*", "* aff.")
_SIGNS = (
    *("* * *", "*.*", "*?*", "*/*", "*×*", "cf *", "aff *", "nr *", "sp*", "* cf", "* aff"),
    *("* agg", "* sl", "*hybrid*", "*complex", "*group"),
)


def open_end(name: str) -> int:
    """Where the words end that make a name an open one; 0 if it is none."""
    match = _compiled(_OPEN).match(name)
    return match.end() if match and not _OTHER_ORGANISM.search(match[0]) else 0


def species_end(name: str) -> int:
    """Where the species ends in a trinomial; 0 if the name is none."""
    if not (match := _compiled(_TRINOMIAL).match(name)) or _OTHER_ORGANISM.search(name):
        return 0
    if match["species"]:
        return match.end("species") * (match["species"].count("(") == match["species"].count(")"))
    is_latin = len(LATIN.findall(match[0])) > 1  # unlike the Western lowland gorilla
    return match.end("binomial") * (is_latin and not match["binomial"].endswith(_HALF_EPITHETS))


def species_place(ranks: Sequence[Rank]) -> int:
    """The rank of that name, or a last one that has no usual name and holds binomials, or -1."""
    standard = [standard_rank(rank.name) for rank in ranks]
    if "species" in standard:
        return standard.index("species")
    sample = sample_of(ranks[-1].taxon_names) if standard and standard[-1] is None else []
    return len(ranks) - 1 if 3 * sum(map(bool, map(BINOMIAL.match, sample))) > len(sample) else -1


def part_open_names(rank: Rank, real: Sequence[str], is_species: bool) -> tuple[Rank, Rank | None]:
    """The rank without its open names, and if it has any, the rank with nothing else."""
    flags = np.zeros(len(rank.taxon_names), np.bool_)
    if is_species:
        is_gtdb = bool(_GTDB.search(packed(rank.taxon_names).data))
        colors, names = _candidates(rank, _SIGNS if is_gtdb else (*_SIGNS, "* sp*"), real)
        flags[colors] = [not (is_gtdb and _NUMBERED.search(n)) and open_end(n) for n in names]
    elif (place_of(rank.name) or 0) < (place_of("species") or 0):
        colors, names = _candidates(rank, _DOUBT_SIGNS, real)
        flags[colors] = [bool(_compiled(_DOUBTED).match(name)) for name in names]
    return keep_taxa(rank, ~flags), keep_taxa(rank, flags) if flags.any() else None


def join_trinomials(rank: Rank, real: Sequence[str]) -> tuple[Rank, Rank | None]:
    """The rank with each trinomial in its species, and if it has any, the rank with only those."""
    colors, names = _candidates(rank, ("* * *",), real)
    ends = np.array([species_end(name) for name in names], np.int32)
    if not len(colors := colors[ends > 0]):
        return rank, None
    flags = np.zeros(len(rank.taxon_names), np.bool_)
    flags[colors] = True
    pairs = zip(rank.taxon_names.take(colors), ends[ends > 0].tolist(), strict=True)
    short = Texts.of(name[:end] for name, end in pairs)
    renamed = packed(rank.taxon_names.replace(colors, short))
    # Other taxa keep their ids and stay apart, as they may be homonyms.
    order, joined = np.append(where(~flags), colors), np.arange(len(flags), dtype=np.int32)
    joined[colors] = order[renamed.take(order).find(short)]
    whole = spread(replace(rank, colors=joined, taxon_names=renamed), rank.colors)
    return keep_taxa(whole, joined == np.arange(len(flags))), keep_taxa(rank, flags)


def _candidates(rank: Rank, signs: Sequence[str], real: Sequence[str]) -> tuple[Ints, list[str]]:
    colors = where(matching_patterns(rank.taxon_names, signs))
    if real and len(colors):
        colors = colors[~matching_patterns(rank.taxon_names.take(colors), real)]
    return colors, [name.replace("_", " ") for name in rank.taxon_names.take(colors)]
