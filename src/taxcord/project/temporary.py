"""Files that a result writes for the next function to read."""

import os
import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path


class _Folder:
    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="taxcord-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


@dataclass(frozen=True)
class Temporary(os.PathLike[str]):
    """A path in a folder that is deleted once no such path is left."""

    _folder: _Folder
    path: Path

    @classmethod
    def named(cls, name: str) -> "Temporary":
        return cls(folder := _Folder(), folder.path / name)

    def __truediv__(self, name: str) -> "Temporary":
        return Temporary(self._folder, self.path / name)

    def __fspath__(self) -> str:
        return str(self.path)

    __str__ = __fspath__
