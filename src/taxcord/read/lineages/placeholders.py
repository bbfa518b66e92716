"""Names that stand where a taxon is not known, and are no taxon."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Flags
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import keep_taxa, packed

# Case is ignored, an underscore is a space, and * is any text.
PLACEHOLDERS = (
    *("NA", "N/A", "#N/A", "<NA>", "NaN", "null", "none", "-", "--", "–", "—", "?", "."),
    *("*uncultured*", "*unclassified*", "*unidentified*", "*unassigned*", "*unknown*"),
    *("*incertae sedis*", "*metagenome", "*environmental sample*", "* noname"),
    *("no blast hit", "ambiguous taxa", "not assigned", "not available"),
    "other",  # QIIME 1's, where an assignment stops
    *("undetermined", "undefined", "indet.", "* indet", "* indet."),
    *("* ph", "* cl", "* or", "* fa", "* ge"),  # mothur's SILVA fills gaps with `Parent_ge`
    *("sp", "sp.", "spp.", "* sp", "* sp.", "* spp", "* spp.", "* bacterium", "* archaeon"),
)
# The numbered groups of Bergey's Manual, such as Family XIII, are definite for all their name.
_REAL_NAMES = ("* family * incertae sedis", "* order * incertae sedis")


def part_placeholders(
    rank: Rank, added: Sequence[str], real: Sequence[str]
) -> tuple[Rank, Rank | None]:
    """The rank without its placeholders, and if it has any, the rank with nothing else."""
    rank = replace(rank, taxon_names=packed(rank.taxon_names))
    names = replace(rank.taxon_names, data=rank.taxon_names.data.lower().replace(b"_", b" "))
    flags = _matches(names, PLACEHOLDERS)
    if flags.any():
        flags &= ~_matches(names, _REAL_NAMES)
    flags = (flags | _matches(names, added)) & ~_matches(names, real)
    return keep_taxa(rank, ~flags), keep_taxa(rank, flags) if flags.any() else None


def _matches(names: Texts, patterns: Sequence[str]) -> Flags:
    """Search the buffer of all names once for each pattern, which beats a search for each name."""
    flags = np.zeros(len(names), np.bool_)
    folded = [pattern.encode().lower().replace(b"_", b" ").strip() for pattern in patterns]
    if b"*" in folded:
        return ~flags
    if whole := [pattern.decode() for pattern in folded if b"*" not in pattern]:
        flags |= Texts.of(whole).find(names) >= 0
    for pattern in folded:
        if b"*" in pattern and max(pattern.split(b"*"), key=len) in names.data:
            body = b".*".join(map(re.escape, pattern.strip(b"*").split(b"*")))
            start = b"" if pattern.startswith(b"*") else b"\n"
            end = b"" if pattern.endswith(b"*") else b"(?=\n)"
            places = [match.end() for match in re.finditer(start + body + end, names.data)]
            flags[np.searchsorted(names.ends, places)] = True
    return flags
