"""The examples in the manual run, and print what the manual shows."""

import csv
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.command import BIN, run
from tests.support.data import PROJECT, SHARED, needs_shared

PAGES = [*PROJECT.glob("*.md"), *sorted(PROJECT.glob("docs/*.md"))]
TUTORIAL = PROJECT / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def pattern(shown):
    """`...` stands for any lines, or within a line for any text. Spacing may differ."""
    parts = []
    for line in shown.splitlines():
        words = ".*".join(re.escape(part) for part in " ".join(line.split()).split("..."))
        parts.append(r"(?:.*\n)*" if line.strip() == "..." else words + r"\n")
    return "".join(parts)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page != TUTORIAL and BLOCK.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    follow(page, tmp_path)


@needs_shared
def test_the_tutorial(tmp_path):
    """The download is a copy here, and the review takes the decisions from the page's table."""
    package = tmp_path / "mcrA.refpkg"
    shutil.copytree(SHARED / "formats" / "graftm_mcrA_small" / package.name, package)
    shown = re.findall(r"^\| (\w+) \| `(\w+)` \| (\w+) \|", TUTORIAL.read_text("utf-8"), re.M)
    decisions = {(action, subject): decision for action, subject, decision in shown}
    run("root", package, "-o", tmp_path / "reviewed.refpkg", check=True)
    table = run("revise", tmp_path / "reviewed.refpkg").stdout.splitlines()
    rows = list(csv.DictReader(table, delimiter="\t"))
    with (tmp_path / "decisions.tsv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter="\t")
        writer.writeheader()
        for row in rows:
            decision = decisions.pop((row["action"], row["members"] or row["taxon"]))
            writer.writerow(row | {"decision": decision})
    assert not decisions
    follow(TUTORIAL, tmp_path)


def follow(page, folder):
    options = {
        "cwd": folder,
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
