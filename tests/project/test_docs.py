"""The examples in the manual run, and print what the manual shows."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.command import BIN
from tests.support.data import PROJECT

PAGES = [*PROJECT.glob("*.md"), *sorted(PROJECT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def pattern(shown):
    """`...` stands for any lines, or within a line for any text. Spacing may differ."""
    parts = []
    for line in shown.splitlines():
        words = ".*".join(re.escape(part) for part in " ".join(line.split()).split("..."))
        parts.append(r"(?:.*\n)*" if line.strip() == "..." else words + r"\n")
    return "".join(parts)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples(page, tmp_path):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    options = {
        "cwd": tmp_path,
        "env": os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"},
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "encoding": "utf-8",
    }
    for kind, block in BLOCK.findall(page.read_text("utf-8")):
        if kind == "python":
            done = subprocess.run([sys.executable, "-c", block], **options)
            assert done.returncode == 0, done.stdout
            continue
        for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            printed = subprocess.run(command, shell=True, **options).stdout
            tidy = "".join(" ".join(line.split()) + "\n" for line in printed.splitlines())
            assert re.fullmatch(pattern(shown), tidy), f"$ {command}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
