"""What shows, in its heading or its cells, that a column holds no taxa."""

import re

import numpy as np

from taxcord.model.rank_names import is_rank, words_of
from taxcord.read.lineages.ranks import mostly, mostly_numbers, sample_of
from taxcord.read.tables.table import Table

CONFIDENCES = "holds confidences"
REMARKS = "holds remarks"
PLACES = "names places"
SOMETHING_ELSE = "describes something else"

_WORDS = {
    SOMETHING_ELSE: "host hosts vector prey predator substrate habitat common vernacular english",
    PLACES: """continent country region state province county city location locality site
        geo geography geographic biogeographic ecozone""",
    REMARKS: """note notes remark remarks comment comments description date accession source author
        authors authority authorship citation url reason method status submitter lab
        collector recorded identified""",
}
_REASONS = {word: reason for reason, words in _WORDS.items() for word in words.split()}
_SCORES = re.compile(
    r"conf|confidences?|consensus|scores?|support|boot|bootstraps?|prob|probability|evalue|identity"
)
_NUMBERS = re.compile(r"[\d.;,% ]*")
_SEQUENCE = re.compile(r"(?i:[acgtun.-]{20,})|[A-Z*.-]{40,}|[a-z*.-]{40,}")
_NO_RANK_WORDS = frozenset(("id", "ids", "key", "code", "name", "names", "rank", "type", "number"))


def why_no_taxa(table: Table, column: int) -> str | None:
    heading = table.headings[column]
    if is_rank(heading):
        return None
    if table.counts_rows(column):
        return "numbers the rows"
    if _holds_confidences(table, column):
        return CONFIDENCES
    if mostly(_SEQUENCE.fullmatch, table.sample(column)):
        return "holds sequences"
    found = {_REASONS.get(word) for word in words_of(heading)}
    return next((reason for reason in _WORDS if reason in found), None)


def may_be_unknown_rank(heading: str) -> bool:
    return not _NO_RANK_WORDS & set(words_of(heading))


def names_places(heading: str) -> bool:
    return any(_REASONS.get(word) == PLACES for word in words_of(heading))


def _holds_confidences(table: Table, column: int) -> bool:
    sample = table.sample(column)
    if any(map(_SCORES.fullmatch, words_of(table.headings[column]))):
        return mostly_numbers(sample) or all(map(_NUMBERS.fullmatch, sample_of(sample, 20)))
    values = sample.numbers()[sample.filled]
    is_alone = len(table.headings) == 2
    return not is_alone and bool(((values >= 0) & (values <= 1)).all() and np.any(values % 1))
