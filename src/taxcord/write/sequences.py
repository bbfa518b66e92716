"""FASTA, written one record at a time."""

from collections.abc import Iterable
from typing import IO

from taxcord.model.messages import progress

_RECORDS_PER_REPORT = 10_000


def write_fasta(stream: IO[bytes], records: Iterable[tuple[str, bytes]]) -> int:
    """Write each header (without its `>`) and its lines, and return how many there were."""
    count = 0
    for count, (header, lines) in enumerate(records, 1):
        stream.write(b">%s\n%s" % (header.encode(), lines))
        if count % _RECORDS_PER_REPORT == 0:
            progress(f"writing sequences ({count:,} so far)")
    return count
