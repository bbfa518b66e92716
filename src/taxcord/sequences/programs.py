"""Finding outside programs, and running them so that none outlives the run."""

import os
import re
import shutil
import signal
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from pathlib import Path
from queue import SimpleQueue

from taxcord.model.errors import InputError
from taxcord.model.messages import progress
from taxcord.model.processes import kill_group, own_group, wait_for

_LINES_SHOWN = 8
_VERSION = re.compile(r"(?i)(?:\bv|version |FastTree )(\d+(?:\.\d+)+)")
_SURE_ENOUGH = 0.02  # of the work, before its pace says anything of the rest


@dataclass(frozen=True)
class Program:
    name: str
    version: str
    command: tuple[str, ...]

    def run(
        self,
        arguments: Sequence[str],
        folder: Path,
        listen: Callable[[str], None] | None = None,
        cores: int | None = None,
    ) -> bytes:
        """Its standard output. `listen` gets each line of its standard error as it comes.

        With `cores` it is held to so many, where the system can do that.
        """
        last, printed = deque[str](maxlen=_LINES_SHOWN), folder / "stdout"
        try:
            with printed.open("wb") as stdout:
                child = subprocess.Popen(
                    [*self.command, *arguments],
                    cwd=folder,
                    # Threads that spin while they wait make a busy machine many times slower.
                    env=os.environ
                    | {"TMPDIR": str(folder.absolute()), "OMP_WAIT_POLICY": "passive"},
                    stdin=subprocess.DEVNULL,
                    stdout=stdout,
                    stderr=subprocess.PIPE,
                    errors="replace",
                    **own_group(),
                )
        except OSError as error:
            raise InputError(f"{self.name} could not be started: {error}") from error
        with child:
            try:
                if cores:
                    _confine(child.pid, cores)
                for line in filter(None, map(str.strip, _lines_of(child))):
                    last.append(line)
                    if listen:
                        listen(line)
                status = child.wait()
            finally:
                kill_group(child)
        if status:
            said = last or printed.read_text(errors="replace").splitlines()[-_LINES_SHOWN:]
            raise self.failure(_ending(status), said)
        return printed.read_bytes()

    def failure(self, what: str, said: Iterable[str] = ()) -> InputError:
        quoted = "".join(f"\n  {line}" for line in said)
        return InputError(f"{self.name} {self.version} {what}{quoted and f'. It said:{quoted}'}")


def on_path(name: str, files: Sequence[str], version_flag: str) -> Program | None:
    """The first of these files on the PATH."""
    if (path := next(filter(None, map(shutil.which, files)), None)) is None:
        return None
    command = (str(Path(path).absolute()),)
    found = _VERSION.search(ask(command, version_flag))
    return Program(name, found[1] if found else "(version unknown)", command)


def ask(command: Sequence[str], flag: str) -> str:
    """All that a program prints for a flag such as --version."""
    try:
        done = subprocess.run(
            [*command, flag], input="", capture_output=True, errors="replace", timeout=20
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return done.stdout + done.stderr


def installed(package: str) -> metadata.Distribution | None:
    """A Python package, found without importing it."""
    try:
        return metadata.distribution(package)
    except metadata.PackageNotFoundError:
        return None


class Countdown:
    """Tells how far a step is, and from its pace so far how long it will take."""

    def __init__(self, step: str) -> None:
        self._step, self._start, self._share = step, time.monotonic(), _SURE_ENOUGH
        progress(step)

    def reach(self, share: float) -> None:
        if share > self._share:  # a program may go back to an earlier stage
            self._share = share
            left = (time.monotonic() - self._start) * (1 - share) / share
            span = f"{left / 60:,.0f} min" if left > 90 else f"{max(5, 5 * round(left / 5))} s"
            progress(f"{self._step} ({share:.0%}, about {span} left)")


def _confine(process: int, cores: int) -> None:
    if hasattr(os, "sched_setaffinity"):
        usable = sorted(os.sched_getaffinity(0))
        first = process % len(usable)  # so that runs side by side do not all take the same
        with suppress(OSError):
            os.sched_setaffinity(process, (usable[first:] + usable[:first])[:cores])


def _lines_of(child: "subprocess.Popen[str]") -> Iterator[str]:
    """Its standard error until it ends. A thread waits for it, so that this one hears Ctrl-C."""
    lines: SimpleQueue[str | None] = SimpleQueue()

    def read() -> None:
        try:
            for line in child.stderr or ():
                lines.put(line)
            child.wait()
        except ValueError:
            pass  # the run was stopped, and has closed the pipe
        finally:
            lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    return iter(partial(wait_for, lines), None)


def _ending(status: int) -> str:
    if status > 0:
        return f"failed with status {status}"
    hint = ", as happens when memory runs out" if -status == 9 else ""
    return f"was stopped by signal {-status} ({signal.strsignal(-status)}){hint}"
