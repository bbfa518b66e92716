"""No command deletes or overwrites a file that it cannot show that it wrote."""

import shutil
from pathlib import Path

import pytest

from tests.support.data import PROJECT

EXAMPLE = "tree.nwk", "taxonomy.tsv"
SEQUENCES = "--sequences", "sequences.fasta"
# Each command that writes a folder: with all the files that it can write, and with the fewest.
RUNS = {
    "check": ((*EXAMPLE, "--split-cost", 1), (*EXAMPLE, "--no-ties", "--rank", "domain")),
    "prune": ((*EXAMPLE, *SEQUENCES), EXAMPLE),
    "export": ((*EXAMPLE, *SEQUENCES), (*EXAMPLE, "--format", "dada2")),
    "batch": (("replicates.nwk", "--taxonomy", "taxonomy.tsv"),) * 2,
    "root": (("small.refpkg",),) * 2,
}


@pytest.fixture(autouse=True)
def beside_the_inputs(tmp_path, monkeypatch):
    inputs = PROJECT / "tests" / "release" / "v0.2.0" / "inputs"
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "in"))


def files_in(folder):
    files = (path for path in Path(folder).rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder) for path in files if path.name != "checkpoint"}


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.parametrize("ran_before", [False, True])
def test_files_that_a_person_made_or_edited_survive(command, name, ran_before):
    most, fewest = RUNS[name]
    command(name, *most, "-o", "most")
    command(name, *fewest, "-o", "fewest")
    if ran_before:
        command(name, *most, "-o", "d")
    for file in files_in("most"):
        ("d" / file).parent.mkdir(parents=True, exist_ok=True)
        ("d" / file).write_text(f"my {file}")
    for _ in range(2):
        assert command(name, *fewest, "-o", "d").exit_code == 0
    for file in files_in("most"):
        folder = "d/set-aside" if file in files_in("fewest") else "d"
        assert (folder / file).read_text() == f"my {file}"
    assert not Path("d/set-aside-2").exists()


@pytest.mark.parametrize("name", RUNS)
def test_what_an_earlier_run_wrote_gives_way(command, name):
    most, fewest = RUNS[name]
    command(name, *most, "-o", "d")
    Path("d").rename("moved")
    done = command(name, *fewest, "-o", "moved")
    command(name, *fewest, "-o", "fewest")
    assert files_in("moved") == files_in("fewest")
    assert "did not write" not in done.stderr


def test_the_messages_name_the_files(command):
    Path("d/set-aside").mkdir(parents=True)
    shutil.copy("sequences.fasta", "d")
    Path("d/tree.nwk").symlink_to(Path("awkward.nwk").resolve())
    Path("d/.taxcord-files.json").write_text("[1]")
    done = command("prune", *EXAMPLE, "-o", "d")
    assert "d also holds 'sequences.fasta', which this run did not write" in done.stderr
    assert "to d/set-aside-2: 'tree.nwk', '.taxcord-files.json'" in done.stderr
    assert Path("d/set-aside-2/tree.nwk").is_symlink()
