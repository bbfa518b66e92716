"""Lineages inside the names of leaves."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from taxcord.model.errors import InputError
from taxcord.model.rank_names import FIRST_NAME, HIGHER_TAXON
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages import strings
from taxcord.read.lineages.ranks import sample_of
from taxcord.read.options import ReadOptions

_FIRST_PREFIX = re.compile(r"(?<![A-Za-z0-9])(?:[a-z]{1,2}__|D_0__|[dk]:).*")
_JOINED_PREFIX = re.compile(r"[_ ]+(?=[kpcofgst]__)")
_ACCESSION = re.compile(r"^[^;]*\||^[^\s;_]*\d[^\s;]*[\s_;]+(?=[A-Za-z]+[; ])")
_BETWEEN_BARS = re.compile(rf"(?<![^|]){FIRST_NAME}\|.+\|.+")
_TAXON = re.compile(r"[A-Z][A-Za-z]{2}[^.]*|[A-Z].* sp\..*|.*_sp\.")


def lineages_in_names(names: Texts, file: str, options: ReadOptions) -> list[Rank]:
    sample = sample_of(names)
    nested = None if options.literal else _nested_fields(sample)
    for lineage_in in filter(None, (_prefixed_lineage, _bare_lineage, nested)):
        cut = [*filter(None, map(lineage_in, sample))]
        separator = strings.separator_of(cut, expected=lineage_in is nested)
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


def _nested_fields(sample: list[str]) -> Callable[[str], str] | None:
    """How to cut out a run of fields between bars that nest, and of which one ends as taxa do.

    The host, country and year in `AB1|Cow|Norway|2020` do neither.
    """
    rows = [name.split("|") for name in sample if name.count("|") > 1]
    width = max(Counter(map(len, rows)).most_common(1) or [(0, 0)])[0]
    columns = [[row[n] for row in rows if len(row) >= width] for n in range(width)]
    runs = [[0]]
    for n, (upper, lower) in enumerate(pairwise(columns), 1):
        nests = len(set(zip(upper, lower, strict=True))) <= 1.1 * len(set(lower))
        if nests and _mostly(_TAXON.fullmatch, upper) and _mostly(_TAXON.fullmatch, lower):
            runs[-1].append(n)
        else:
            runs.append([n])
    run = max(runs, key=len)
    if len(run) < 3 or not (
        len(run) > 4 or any(_mostly(HIGHER_TAXON.search, columns[n]) for n in run)
    ):
        return None
    stop = None if run[-1] == width - 1 else run[-1] + 1
    return lambda name: ";".join(name.split("|")[run[0] : stop]) if "|" in name else ""


def _mostly(test: Callable[[str], object], names: list[str]) -> bool:
    return 2 * sum(map(bool, map(test, names))) > len(names)
