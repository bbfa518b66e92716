"""Run the installed commands as a user does."""

import subprocess
import sys
from pathlib import Path

BIN = Path(sys.executable).parent


def run(*arguments, program="taxcord", **options):
    """The finished process, with its output as text. No run may end in a traceback."""
    command = [BIN / program, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done
