"""The words that head the columns of a table."""

import re
from functools import lru_cache

from taxcord.read.taxonomies.rank_names import decorated_rank, is_rank, plain, standard_rank

NAME_HEADING = re.compile(
    r"((leaf|tip|seq|sequence|feature|otu|asv|sample|genome|user|strain|taxon|isolate)_?)?"
    r"(names?|id|labels?|accession|genome|leaf|tips?|otu|asv|sequence|sample|isolate)"
)
LINEAGE_HEADING = re.compile(r"(\w+_?)?(taxonomy|lineage|classification|taxpath)\w*|taxon|tax")
TAXID_HEADING = re.compile(r"(\w+_)?(ncbi)?tax(on|onomy|onomic)?_?ids?|ncbi(_id)?")
WEIGHT_HEADING = re.compile(r"weights?")
_OTHER_HEADING = re.compile(r"colou?r|group|confidence")


@lru_cache(maxsize=4096)  # a batch asks about the same cells for each tree
def is_heading(cell: str) -> bool:
    patterns = (NAME_HEADING, LINEAGE_HEADING, TAXID_HEADING, WEIGHT_HEADING, _OTHER_HEADING)
    return len(cell) < 60 and (is_rank(cell) or any(p.fullmatch(plain(cell)) for p in patterns))


def rank_of_heading(heading: str) -> str | None:
    """The well-known rank in a heading, plain or decorated."""
    decorated = decorated_rank(heading)
    return standard_rank(heading) or (decorated[0] if decorated else None)
