"""Which files of a folder taxcord can show that it wrote, and so may replace or delete.

Each folder has a hidden list of those files with their checksums. A file that is not listed, or
has been edited since, is somebody's work.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

LIST = ".taxcord-files.json"


def checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def has_checksum(file: Path, *checksums: str | None) -> bool:
    """A link or a pipe is never what taxcord wrote."""
    return file.is_file() and not file.is_symlink() and checksum(file) in checksums


def read_list(folder: Path) -> dict[str, str] | None:
    """Checksums by relative name, or None if the list is missing or damaged."""
    try:
        files = json.loads((folder / LIST).read_bytes())["sha256"]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return files if isinstance(files, dict) else None


def format_list(files: Mapping[str, str]) -> str:
    return json.dumps({"schema_version": 1, "sha256": dict(sorted(files.items()))}, indent=1) + "\n"
