"""A command writes all of its files or none, and keeps what was there."""

import errno
from itertools import count
from pathlib import Path

import pytest

import taxcord
from taxcord.cli import console
from taxcord.write.files import together, unused_name, write_file
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE

# A table that cannot be read, but may hold decisions, is copied before it is replaced.
EARLIER = ("a", "b", "out/removed.tsv", "out/proposals.tsv")
DECORATE = "decorate -o a --table b --lineages new/c"


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()
    for name in EARLIER:
        Path(name).write_text("I would accept this")
    return lambda words: command(*words.split(), EXAMPLE_TREE, EXAMPLE_TAXONOMY)


def fill_disk(monkeypatch, method, is_full):
    real = getattr(Path, method)

    def attempt(path, *arguments, **options):
        if is_full(path):
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, attempt)


@pytest.mark.parametrize(
    ("words", "last"),
    [
        (DECORATE, "b"),
        ("relabel -o a --corrected b", "a"),
        ("revise -o a --corrected b", "a"),
        ("prune -o out", "lineages.tsv"),
    ],
)
def test_a_full_disk_changes_nothing(run, monkeypatch, words, last):
    before = contents()
    fill_disk(monkeypatch, "open", lambda path: path.parts[-2:] == ("new", last))
    done = run(words)
    assert (done.exit_code, "No space left" in done.stderr) == (1, True)
    assert contents() == before


def test_curate_copies_no_table_that_it_then_fails_to_replace(run, monkeypatch):
    sequences = EXAMPLE_TREE.with_name("sequences.fasta")
    result, before = taxcord.curate(sequences, EXAMPLE_TAXONOMY, tree=EXAMPLE_TREE), contents()
    fill_disk(monkeypatch, "open", lambda path: path.name == "leaves.tsv")
    with pytest.raises(taxcord.InputError, match="No space left"):
        result.write("out")
    assert contents() == before


@pytest.mark.parametrize("failing", range(5))
def test_a_move_that_fails_undoes_the_others(run, monkeypatch, failing):
    before, calls = contents(), count()
    fill_disk(monkeypatch, "rename", lambda _: next(calls) == failing)
    done = run(DECORATE)
    assert (done.exit_code, ".part" in done.stderr) == (1, False)
    assert contents() == before


@pytest.mark.parametrize(("number", "is_written"), [(errno.ENOSPC, False), (errno.EPIPE, True)])
def test_standard_output_counts_unless_nobody_wants_it(run, monkeypatch, number, is_written):
    def fail(_):
        raise OSError(number, "it failed")

    monkeypatch.setattr(console, "_write_all", fail)
    assert run("decorate --table b").exit_code == 1
    assert Path("b").read_text().startswith("rank") == is_written


def test_a_name_is_taken_while_its_file_waits(tmp_path):
    with together():
        for text in "xy":
            write_file(unused_name(tmp_path / "a.tsv"), text)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "a.tsv": "x",
        "a-2.tsv": "y",
    }
