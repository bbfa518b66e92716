"""The paths on a command line: outputs are checked before the work, and wildcards expanded.

An output flag takes one of the types here in place of `click.Path`. `subcommand` does the rest.
"""

import glob
import os
import sys
from pathlib import Path
from typing import Any

import click

from taxcord import UsageError
from taxcord.api import outputs

# The readers check paths themselves, so that a missing file is bad input and not bad usage.
INPUT_PATH = click.Path(readable=False, allow_dash=True)

_SHELL_EXPANDS = sys.platform != "win32"


class _Output(click.Path):
    """With `or_package`, the output may be a reference package if the tree came in one."""

    def __init__(self, *, or_package: bool = False) -> None:
        super().__init__(readable=False)
        self.or_package = or_package
        self.name = "file"  # for --help

    def check(self, path: str, inputs: list[str], as_package: bool) -> None:
        raise NotImplementedError


class OutputFile(_Output):
    """A file, or `-` for standard output."""

    def check(self, path: str, inputs: list[str], as_package: bool) -> None:
        if as_package and os.path.isdir(path) and not _is_zip(path):  # noqa: PTH112
            outputs.check_folder(path, inputs)
        elif path != "-":
            outputs.check_file(path, inputs)


class OutputFolder(_Output):
    """A folder for the files with these names, which may hold `*`."""

    def __init__(self, *names: str, or_package: bool = False) -> None:
        super().__init__(or_package=or_package)
        self.name, self.names = "dir", names

    def check(self, path: str, inputs: list[str], as_package: bool) -> None:
        if as_package and _is_zip(path):
            outputs.check_file(path, inputs)
        else:
            outputs.check_folder(path, inputs, () if as_package else self.names)


class OutputFigure(_Output):
    def check(self, path: str, inputs: list[str], as_package: bool) -> None:
        outputs.check_figure(path)
        outputs.check_file(path, inputs)


def _is_zip(path: str) -> bool:
    return Path(path).suffix.lower() == ".zip"


def check_outputs(parameters: list[click.Parameter], values: dict[str, Any]) -> None:
    given = [
        (parameter, path)
        for parameter in parameters
        if isinstance(parameter.type, click.Path)
        for value in [values.get(parameter.name or "")]
        for path in (value if isinstance(value, tuple) else [value])
        if path is not None
    ]
    read = [(one.name, path) for one, path in given if not isinstance(one.type, _Output)]
    flags: dict[Path, str] = {}
    for parameter, path in given:
        if isinstance(parameter.type, _Output):
            # `-o` may name a table of decisions, since they are carried over into it.
            spared = "decisions" if parameter.name == "output" else ""
            inputs = [file for name, file in read if file != "-" and name != spared]
            as_package = parameter.type.or_package and outputs.writes_package(values["tree"], path)
            parameter.type.check(path, inputs, as_package)
            flag = parameter.opts[0]
            if path != "-" and not outputs.is_stream(path):
                other = flags.setdefault(outputs.real_path(path), flag)
                if other != flag:
                    raise UsageError(f"{flag} needs a file of its own, but {other} names it too")


def expand_trees(values: dict[str, Any]) -> None:
    """Click would expand every argument, and so also `--placeholder 'un*'`."""
    if _SHELL_EXPANDS:
        return
    if "trees" in values:
        values["trees"] = tuple(file for word in values["trees"] for file in _expand(word))
    elif values.get("tree"):
        first, *others = _expand(values["tree"])
        if others:
            cause = f"{values['tree']} fits {len(others) + 1:,} files"
            raise UsageError(f"{cause}; name one, or check them all with `taxcord batch`")
        values["tree"] = first


def _expand(word: str) -> list[str]:
    """A word that fits nothing stays, for the reader to report."""
    return [word] if os.path.lexists(word) else sorted(glob.glob(word)) or [word]  # noqa: PTH207
