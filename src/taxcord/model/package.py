"""A taxtastic reference package, as far as other layers need to know it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MANIFEST = "CONTENTS.json"


@dataclass(frozen=True, eq=False)
class Package:
    path: Path  # the folder or zip file
    manifest: Mapping[str, Any]  # CONTENTS.json, as published
    files: Mapping[str, str]  # file names by role, with `tree_file` under `tree`
    read: Callable[[str], bytes]  # the stored bytes of a file, by its name
    decompress: Callable[[bytes, str], bytes]  # stored bytes, and their file's name for errors
