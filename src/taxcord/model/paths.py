"""What names a file."""

import os

StrPath = str | os.PathLike[str]
