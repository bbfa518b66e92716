"""What `make demo` runs."""

import re

from tests.support.command import run
from tests.support.data import PROJECT


def test_the_demo_warns_of_nothing(tmp_path):
    command = re.search(
        r"^demo:.*\n\t\S+taxcord (.*) -o ", (PROJECT / "Makefile").read_text(), re.M
    )
    name, *files = command[1].split()
    done = run(name, *(PROJECT / file for file in files), "-o", tmp_path / "demo", check=True)
    assert "warning" not in done.stderr
    assert (tmp_path / "demo" / "report.html").exists()
