"""What mothur keeps beside a reference, and uses again without seeing that it has changed."""

from pathlib import Path

from taxcord.model.errors import InputError
from taxcord.model.paths import StrPath

# Each is named after the FASTA file, the taxonomy or both, less their endings.
_CACHES = (
    "{fasta}.[0-9]*mer",
    "*.{fasta}.[0-9]*mer.*",
    "{table}.*.[0-9]*mer.*",
    "{table}.tree.sum",
    "{table}.tree.train",
)


def refuse_stale_caches(folder: StrPath, fasta: str, table: str) -> None:
    """They are not taxcord's to delete, so the files `fasta` and `table` must not be replaced."""
    patterns = (one.format(fasta=Path(fasta).stem, table=Path(table).stem) for one in _CACHES)
    if names := sorted({file.name for pattern in patterns for file in Path(folder).glob(pattern)}):
        raise InputError(
            "holds mothur's caches of an earlier reference, and mothur would go on classifying by"
            " them. Choose another folder, or delete these, which it makes again: "
            + " ".join(names),
            folder,
        )
