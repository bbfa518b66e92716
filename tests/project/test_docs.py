"""The examples in the manual run and print what it shows, and it names every flag."""

import csv
import os
import re
import shutil
import subprocess
import sys

import click
import pytest

from taxcord.cli.main import COMMANDS, cli
from tests.support.command import BIN, run
from tests.support.data import PROJECT, SHARED, needs_shared

DOCS = PROJECT / "docs"
PAGES = [*PROJECT.glob("*.md"), *sorted(DOCS.glob("*.md"))]
PUBLISHED = "\n## 3. Try a published package\n"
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
    [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    follow(page.read_text("utf-8").partition(PUBLISHED)[0], tmp_path)


@needs_shared
def test_the_step_on_a_published_package(tmp_path):
    """The download is a copy here."""
    package = tmp_path / "mcrA.refpkg"
    shutil.copytree(SHARED / "formats" / "graftm_mcrA_small" / package.name, package)
    _, step = (DOCS / "tutorial-rppr.md").read_text("utf-8").split(PUBLISHED)
    follow(step, tmp_path)
    proposals = csv.DictReader(run("revise", package).stdout.splitlines(), delimiter="\t")
    assert [row["action"] for row in proposals if row["reason"] == "spelling"] == ["merge"] * 3


def test_the_tutorial_shows_the_decisions_that_it_exports():
    page = (DOCS / "tutorial-database.md").read_text("utf-8")
    shown = re.findall(r"^\| `(\w+)` \| [^|]+ \| (\w+) \|", page, re.MULTILINE)
    table = (PROJECT / "examples" / "decisions.tsv").read_text("utf-8").splitlines()
    saved = csv.DictReader(table, delimiter="\t")
    assert shown == [(row["members"], row["decision"]) for row in saved]


def follow(text, folder):
    """Every command must succeed. An example of a failure ends in `; echo $?`."""
    options = {
        "cwd": folder,
        "env": os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"},
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "encoding": "utf-8",
    }
    for kind, block in BLOCK.findall(text):
        if kind == "python":
            done = subprocess.run([sys.executable, "-c", block], **options)
            assert done.returncode == 0, done.stdout
            continue
        for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            done = subprocess.run(["bash", "-o", "pipefail", "-c", command], **options)
            tidy = "".join(" ".join(line.split()) + "\n" for line in done.stdout.splitlines())
            assert done.returncode == 0, f"$ {command}\n{done.stdout}"
            assert re.fullmatch(pattern(shown), tidy), f"$ {command}\n{done.stdout}"


def flags_named_in(*pages):
    text = "".join((DOCS / page).read_text("utf-8") for page in pages)
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_on_the_page_of_its_command_or_the_shared_one(name):
    named = flags_named_in(f"{name}.md", "options.md")
    command = cli.get_command(click.Context(cli), name)
    flags = [one.opts for one in command.params if isinstance(one, click.Option) and not one.hidden]
    assert flags
    assert [spellings for spellings in flags if named.isdisjoint(spellings)] == []


@pytest.mark.parametrize("subcommand", ["", "convexify", "reroot", "info", "convex_taxids"])
def test_every_flag_of_rppr_is_on_its_page(subcommand):
    text = run(*subcommand.split(), "--help", program="taxcord-rppr").stdout
    flags = set(re.findall(r"^  (?:-help, )?(-[\w-]+)", text, re.MULTILINE))
    assert flags
    assert flags <= flags_named_in("rppr.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
