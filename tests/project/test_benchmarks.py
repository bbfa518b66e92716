"""The benchmarks' commands exist, and their means weigh the data as the manual says."""

import re
from importlib import import_module
from pathlib import Path

import click
import numpy as np
import pytest

from benchmarks.revisions import tables
from benchmarks.revisions.sets import Revised, write_lineages
from benchmarks.rooting.cases import Case
from benchmarks.rooting.report import headline
from tests.support.data import PROJECT

PAGES = [PROJECT / "README.md", *(PROJECT / "docs").glob("*.md")]
CITED = re.compile(r"python\s+-m\s+benchmarks\.(\w+)(?:\s+([a-z][a-z-]+)\s+DATA)?")
LISTED = re.findall(
    r"\.md\)[^|]*\| `(\w+)(?: ([a-z][a-z-]+))?[^`]*` \|",
    (PROJECT / "benchmarks" / "README.md").read_text("utf-8"),
)


def test_every_benchmark_that_the_manual_cites_is_listed():
    cited = {one for page in PAGES for one in CITED.findall(page.read_text("utf-8"))}
    assert cited
    assert cited <= set(LISTED)


@pytest.mark.parametrize(("module", "subcommand"), LISTED)
def test_every_listed_benchmark_can_be_loaded(module, subcommand):
    is_package = (PROJECT / "benchmarks" / module).is_dir()
    main = import_module(f"benchmarks.{module}{'.__main__' * is_package}").main
    if subcommand:
        assert subcommand in main.commands
    else:
        assert not isinstance(main, click.Group)


def test_a_tree_with_many_rooting_trials_counts_once():
    def trial(source, edges_off):
        rivals = {"MinVar": 0, "MAD": 1, "paper": 1 - edges_off}
        case = Case(source, 0, "clade", True, {}, np.array([edges_off, 1 - edges_off]), rivals)
        return case, np.array([0.9, 0.1])

    scored = [*[trial("easy", 0)] * 9, trial("hard", 1)]
    assert headline("all", scored).endswith("root 50%, MinVar 100%, MAD 0%, paper 50%")


def test_a_large_revision_counts_once_in_the_mean(tmp_path, capsys):
    def revised(name, moved):
        earlier = {f"s{n}": ("A",) for n in range(3 * moved)}
        later = earlier | {f"s{n}": ("B",) for n in range(moved)}
        files = tmp_path / f"{name}-earlier.tsv", tmp_path / f"{name}-later.tsv"
        for file, lineages in zip(files, (earlier, later), strict=True):
            write_lineages(file, ["genus"], lineages)
        return Revised(name, name, Path(), *files)

    large, small = revised("large", 9), revised("small", 1)
    tables.print_scores({large: {"method": large.truth}, small: {"method": small.given}})
    printed = capsys.readouterr().out
    assert "| pooled | 10 | 0.95 (1.00, 0.90) |" in printed
    assert printed.endswith("Mean F1 of 2 sets: method 0.50\n")
