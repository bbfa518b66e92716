"""Finding the row that belongs to each leaf. A leaf's key is its name, or a part of that."""

from taxcord.read.matching.advice import no_match, report_matches
from taxcord.read.matching.fields import likely_rows, match_fields
from taxcord.read.matching.keys import Keys, extract_keys

__all__ = ["Keys", "extract_keys", "likely_rows", "match_fields", "no_match", "report_matches"]
