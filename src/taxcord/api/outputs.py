"""What the command needs of the library in order to deliver results. It loads no NumPy."""

import os
from pathlib import Path

from taxcord.model.errors import UsageError
from taxcord.model.messages import printable
from taxcord.model.paths import StrPath
from taxcord.write.delivery import together
from taxcord.write.destinations import (
    check_file,
    check_folder,
    is_closed_pipe,
    is_stream,
    real_path,
)

__all__ = [
    "check_figure",
    "check_file",
    "check_folder",
    "is_closed_pipe",
    "is_stream",
    "printable",
    "real_path",
    "together",
    "writes_package",
]


def check_figure(path: StrPath) -> None:
    from taxcord.write import figure

    figure.require_matplotlib()
    figure.format_of(path)


def writes_package(tree: StrPath, output: StrPath) -> bool:
    """Whether the output of a command that passes packages on may be one."""
    from taxcord.read.package import is_package

    if is_package(tree):
        return True
    if Path(output).suffix.lower() in (".refpkg", ".zip") and os.path.lexists(tree):
        raise UsageError(f"{output}: only a reference package can be written as a package")
    return False
