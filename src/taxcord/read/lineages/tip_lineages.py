"""Lineages inside the names of leaves."""

import re

from taxcord.model.errors import InputError
from taxcord.model.rank_names import FIRST_NAME
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages import strings
from taxcord.read.lineages.ranks import sample_of
from taxcord.read.options import ReadOptions

_FIRST_PREFIX = re.compile(r"(?<![A-Za-z0-9])(?:[a-z]{1,2}__|D_0__|[dk]:).*")
_ABUNDANCE = re.compile(r";size=\d+")
_JOINED_PREFIX = re.compile(r"[_ ]+(?=[kpcofgst]__)")
_ACCESSION = re.compile(r"^[^;]*\||^[^\s;_]*\d[^\s;]*[\s_;]+(?=[A-Za-z]+[; ])")
_BETWEEN_BARS = re.compile(rf"(?<![^|]){FIRST_NAME}\|.+\|.+")


def lineages_in_names(names: Texts, file: str, options: ReadOptions) -> list[Rank]:
    if b"size=" in names.data:
        names = Texts.of(_ABUNDANCE.sub("", name) for name in names)
    sample = sample_of(names)
    for lineage_in in (_prefixed_lineage, _bare_lineage):
        cut = [*filter(None, map(lineage_in, sample))]
        separator = strings.separator_of(cut)
        if separator and 3 * len(cut) >= len(sample):
            found = strings.parse_lineages(
                Texts.of(map(lineage_in, names)), separator, file, options
            )
            for cause in found.faults.values():
                raise InputError(cause, file)
            return [written.rank for written in found.ranks]
    return []


def _prefixed_lineage(name: str) -> str:
    match = _FIRST_PREFIX.search(name)
    if not match:
        return ""
    lineage = match[0].rstrip(";")
    if re.search("; *[a-z]+__", lineage):
        return lineage.partition("|")[0]
    # Programs that forbid semicolons in names put underscores in their place.
    return lineage if re.search("[;|,]", lineage) else _JOINED_PREFIX.sub(";", lineage)


def _bare_lineage(name: str) -> str:
    if name.count(";") > 1:
        return _ACCESSION.sub("", name)
    # Bars also part the fields of FASTA headers, so it takes a well-known first name.
    match = _BETWEEN_BARS.search(name)
    return match[0] if match else ""
