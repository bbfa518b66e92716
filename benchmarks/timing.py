"""Time whole commands, and print the results as Markdown."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

TAXCORD = Path(sys.executable).with_name("taxcord")
_LIMIT_REACHED = 3
# A child's peak memory starts at its parent's, so a small process has to do the starting.
_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as report:
    print(time.perf_counter() - started, usage.ru_maxrss, file=report)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True, order=True)
class Run:
    seconds: float  # by the clock on the wall
    megabytes: int  # at the peak
    output: bytes


def measure(*command: object, repeats: int = 3) -> Run:
    """The fastest of several runs."""
    return min(_run(list(map(str, command))) for _ in range(repeats))


def _run(command: list[str]) -> Run:
    with tempfile.NamedTemporaryFile("r") as report:
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, report.name]
        done = subprocess.run([*launcher, *command], capture_output=True)
        if done.returncode not in (os.EX_OK, _LIMIT_REACHED):
            raise click.ClickException(f"{' '.join(command)}: {done.stderr.decode()}")
        seconds, peak = report.read().split()
    peak_bytes = int(peak) * (1 if sys.platform == "darwin" else 1024)
    return Run(float(seconds), round(peak_bytes / 1e6), done.stdout)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Each row as soon as it is measured."""
    click.echo(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        click.echo(f"| {' | '.join(cells)} |")
