import os

import pytest

import taxcord
from taxcord.project.batches import run as running
from tests.support.command import run


@pytest.fixture
def checked(monkeypatch):
    """The entries that were really checked."""
    entries, check_entry = [], running.check_entry

    def counting(job, entry):
        entries.append(entry)
        return check_entry(job, entry)

    monkeypatch.setattr(running, "check_entry", counting)
    return entries


@pytest.fixture
def resume(tmp_path, replicates, taxonomy, checked):
    """Run the batch, hold it to a fresh one, and give the number of trees it had to check."""

    def resume(**options):
        options = {"trees": replicates, "taxonomy": taxonomy, "ties": False} | options
        fresh = taxcord.batch(**options)
        checked.clear()
        assert taxcord.batch(**options, checkpoint=tmp_path / "saved") == fresh
        return len(checked)

    return resume


def test_an_interrupted_run_resumes(resume, tmp_path, replicates, taxonomy, monkeypatch):
    with monkeypatch.context() as patch:
        check_entry = running.check_entry

        def interrupting(job, entry):
            if entry.first_line == 5:
                raise KeyboardInterrupt
            return check_entry(job, entry)

        patch.setattr(running, "check_entry", interrupting)
        with pytest.raises(KeyboardInterrupt):
            taxcord.batch(replicates, taxonomy, ties=False, checkpoint=tmp_path / "saved")
    assert (resume(), resume()) == (2, 0)


def test_only_changed_trees_are_checked_again(resume, replicates, newicks):
    resume()
    replicates.write_text("".join(["(t1,t2,t3);\n", *newicks[:0:-1], "(broken;\n"]))
    assert (resume(), resume()) == (2, 1)


def test_a_changed_translation_is_a_changed_tree(resume, replicates):
    for names in ("1 t1, 2 t2, 3 t3, 4 t4", "1 t1, 2 t3, 3 t2, 4 t4"):
        replicates.write_text(f"#NEXUS begin trees; translate {names}; tree t = ((1,2),(3,4));")
        assert (resume(), resume()) == (1, 0)


def test_changed_files_are_noticed_whatever_their_size_and_date(resume, tmp_path, taxonomy):
    weights = tmp_path / "weights"
    weights.write_text("t1,3\nt2,2\n")
    assert (resume(weights=weights), resume(weights=weights)) == (6, 0)
    for path, old, new in ((weights, "3", "4"), (taxonomy, "t1\tF1\tG1", "t1\tF1\tG3")):
        before = path.stat()
        path.write_text(path.read_text().replace(old, new))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        assert resume(weights=weights) == 6


@pytest.mark.parametrize(
    "change",
    [
        {"strong": True},
        {"polytomies": "hard"},
        {"ties": True},
        {"time_limit": 1000},
        {"ranks": "genus"},
        {"min_support": 50},
        {"placeholders": "G1"},
        {"leaf_pattern": r"t\d"},
        {"taxonomy": {"t1": "g__A", "t2": "g__B"}},
    ],
    ids=lambda change: next(iter(change)),
)
def test_changed_options_reuse_nothing(resume, replicates, newicks, change):
    replicates.write_text(newicks[0])
    assert (resume(), resume(**change), resume(**change)) == (1, 1, 0)


def test_another_version_reuses_nothing(resume, monkeypatch):
    resume()
    monkeypatch.setattr(taxcord, "__version__", "99")
    assert resume() == 6


def test_damaged_lines_are_checked_again(resume, tmp_path):
    resume()
    saved = tmp_path / "saved"
    saved.write_bytes(saved.read_bytes().replace(b'"leaves":7', b'"leaves":8')[:-20])
    assert (resume(), resume()) == (2, 0)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("my notes\n", "not a checkpoint"),
        ("taxcord batch checkpoint, version 2\n", "another version"),
    ],
)
def test_other_files_are_left_alone(resume, tmp_path, content, cause):
    (tmp_path / "saved").write_text(content)
    with pytest.raises(taxcord.InputError, match=cause):
        resume()
    assert (tmp_path / "saved").read_text() == content


def test_a_new_process_resumes(tmp_path, replicates, taxonomy):
    arguments = ("batch", replicates, "--taxonomy", taxonomy, "-o", tmp_path / "out")
    first = run(*arguments, "--jobs", 2, env=os.environ | {"PYTHONHASHSEED": "1"})
    second = run(*arguments, env=os.environ | {"PYTHONHASHSEED": "2"})
    assert (first.returncode, second.returncode, first.stdout) == (0, 0, second.stdout)
    assert "took 6 of 6 trees from" in second.stderr
