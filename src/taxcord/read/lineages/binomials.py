"""The genus and species in a tip name such as `Bacillus_subtilis_168`."""

import re

_BINOMIAL = re.compile(
    r"""
    [\s_'"?†×\[]* (?P<doubted_genus> (?:cf|aff)\.?[\s_]+ )?
    (?P<genus> (?:Candidatus[\s_]+|Ca\.[\s_]*)? [A-Z][a-zë]+ (?:_[A-Z]{1,2}(?=[\s_]+[a-z]))? )
    [\]'"]*
    (?: [\s_]+ (?:\([A-Z][a-z]+\)[\s_]+)?
        (?: (?P<doubt> cf|aff|nr ) \.?[\s_]+ | [x×][\s_]+ )?
        (?P<epithet> sp\d{6,} | [a-z][a-zë-]+ (?:_[A-Z]{1,2}$)? ) (?![a-z\d])
    | (?![^\W_]) )
    """,
    re.VERBOSE,
)
_NO_EPITHETS = ("sp", "spp", "cf", "aff", "indet")


def is_binomial(name: str) -> bool:
    """Whether a name begins with a genus and an epithet, be it only `sp.`."""
    match = _BINOMIAL.match(name)
    return bool(match and match["epithet"])


def genus_of(name: str) -> str:
    """Empty if the name does not begin like a genus."""
    match = _BINOMIAL.match(name)
    return re.sub(r"^(Candidatus|Ca\.)[\s_]*", r"\1 ", match["genus"]) if match else ""


def binomial_of(name: str) -> str:
    """Empty if the name does not begin like a species, or only compares to one (cf., aff.)."""
    match = _BINOMIAL.match(name)
    if not match or not match["epithet"] or match["epithet"] in _NO_EPITHETS:
        return ""
    if match["doubt"] or match["doubted_genus"]:
        return ""
    return f"{genus_of(name)} {match['epithet']}"
