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
    *("* sp. (in: *)", "* bacterium (in: *)", "bacterium", "archaeon"),
    # What classifiers write
    *("no support", "not classified", "no hit", "no hits", "no-hit", "no match", "no assignment"),
    *("no taxonomy", "no identification", "not identified", "not determined", "unresolved"),
    *("unmatched", "unplaced", "unspecified", "unnamed", "uncertain", "ambiguous", "dropped"),
    *("un *", "uc *", "* uc", "unc *", "uncl *", "uncl. *", "* uncl", "unk *", "* unk"),
    *("undef", "*-undef", "no rank", "norank", "norank *", "* norank"),
    # INSDC's words for a missing value
    *("missing", "missing:*", "missing data", "not applicable", "not collected", "not provided"),
    *("restricted access", "not recorded", "not specified", "not found"),
    # Spreadsheets, in any language, and databases
    *("#*!", "#*?", "#NA", "#NV", "#N/D", "#N/B", "#GETTING DATA", "Err:5*", "(blank)", "(null)"),
    *("\\N", "n.a.", "n.a", "n.d.", "n/d", "no data", "??", "???", "---"),
)
# The numbered groups of Bergey's Manual, such as Family XIII, are definite for all their name.
_REAL_NAMES = ("* family * incertae sedis", "* order * incertae sedis")
_SP_WITH_TAXID = re.compile(rb" sp\._\d+(?=\n)")  # MIDORI's `Corvus sp._30426`
_FOLDING = bytes(range(256)).lower().replace(b"_", b" ")


def part_placeholders(
    rank: Rank, added: Sequence[str], real: Sequence[str]
) -> tuple[Rank, Rank | None]:
    """The rank without its placeholders, and if it has any, the rank with nothing else."""
    rank = replace(rank, taxon_names=packed(rank.taxon_names))
    names = _folded(rank.taxon_names)
    flags = _matches(names, PLACEHOLDERS)
    numbered = [match.end() for match in _SP_WITH_TAXID.finditer(rank.taxon_names.data)]
    flags[np.searchsorted(names.ends, numbered)] = True
    if flags.any():
        flags &= ~_matches(names, _REAL_NAMES)
    flags = (flags | _matches(names, added)) & ~_matches(names, real)
    return keep_taxa(rank, ~flags), keep_taxa(rank, flags) if flags.any() else None


def without_placeholders(rank: Rank, added: Sequence[str] = ()) -> Rank:
    return part_placeholders(rank, added, ())[0]


def matching_patterns(names: Texts, patterns: Sequence[str]) -> Flags:
    return _matches(_folded(packed(names)), patterns)


def _folded(names: Texts) -> Texts:
    return replace(names, data=names.data.translate(_FOLDING))


def _matches(names: Texts, patterns: Sequence[str]) -> Flags:
    """Search the buffer of all names once for each pattern, which beats a search for each name."""
    flags = np.zeros(len(names), np.bool_)
    folded = [pattern.encode().translate(_FOLDING).strip() for pattern in patterns]
    if b"*" in folded:
        return ~flags
    if whole := [pattern.decode() for pattern in folded if b"*" not in pattern]:
        flags |= names.codes_in(Texts.of(whole).index()) >= 0
    if not (wild := [pattern for pattern in folded if b"*" in pattern]):
        return flags
    # Most patterns fail on a letter that no name has, or on how the names start and end.
    absent = {byte for byte in set(b"".join(wild)) - {ord("*")} if byte not in names.data}
    letters = np.frombuffer(names.data, np.uint8)
    firsts, lasts = letters[names.starts].tobytes(), letters[names.ends - 1].tobytes()
    for pattern in wild:
        start = b"" if pattern.startswith(b"*") else b"\n"
        end = b"" if pattern.endswith(b"*") else b"(?=\n)"
        if absent & set(pattern) or (start and pattern[0] not in firsts):
            continue
        if (not end or pattern[-1] in lasts) and max(pattern.split(b"*"), key=len) in names.data:
            body = b".*".join(map(re.escape, pattern.strip(b"*").split(b"*")))
            places = [match.end() for match in re.finditer(start + body + end, names.data)]
            flags[np.searchsorted(names.ends, places)] = True
    return flags
