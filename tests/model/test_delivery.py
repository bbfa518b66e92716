"""Output is whole, or the status says that it is not; and long runs say what they are doing."""

import io
import json
import os
import resource
import signal
import subprocess
import sys
import threading
from pathlib import Path

import click
import pytest

import taxcord
from taxcord import InputError
from taxcord.cli import console, paths, progress
from taxcord.cli.main import COMMANDS, cli
from taxcord.cli.outputs import CHECK_FOLDER
from taxcord.model import messages
from taxcord.write.files import staged_folder, write_file
from taxcord.write.json_text import format_json
from tests.support.command import BIN
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE

OUTPUT_FLAGS = [
    (name, option.opts[0])
    for name in COMMANDS
    for option in cli.get_command(None, name).params
    if isinstance(option.type, click.Path) and not option.type.allow_dash
]


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(("name", "flag"), OUTPUT_FLAGS)
def test_every_output_is_checked_before_anything_is_read(command, tmp_path, name, flag):
    (tmp_path / "loop.svg").symlink_to("loop.svg")
    (tmp_path / "tree.svg").write_text("no tree")
    (tmp_path / "locked.svg").touch(0o444)
    before = contents(tmp_path)
    for output, status, cause in [
        ("loop.svg", 1, "symbolic links"),
        ("new/" + "n" * 300 + ".svg", 1, "too long"),
        ("tree.svg/out.svg", 1, "Not a directory"),
        ("tree.svg", 1, "where a folder is needed|is an input"),
        ("locked.svg", 1, "where a folder is needed|is read-only"),
        ("out.qza", 2, "QIIME 2 artifact|must end in .svg"),
    ]:
        done = command(name, tmp_path / "tree.svg", flag, tmp_path / output)
        assert done.exit_code == status
        assert any(words in done.stderr for words in cause.split("|")), done.stderr
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_a_folder_without_permission(command, tmp_path):
    (tmp_path / "locked").mkdir(0o555)
    done = command("batch", "absent.nwk", "-o", tmp_path / "locked" / "out")
    assert "out: cannot be written: Permission denied" in done.stderr


def test_the_files_of_check_are_known_beforehand(tmp_path):
    taxcord.check(EXAMPLE_TREE, EXAMPLE_TAXONOMY).write(tmp_path)
    known = {file for name in CHECK_FOLDER.names for file in tmp_path.glob(name)}
    assert known == set(filter(Path.is_file, tmp_path.rglob("[!.]*")))


def test_the_library_refuses_an_artifact_and_a_read_only_file(tmp_path):
    with pytest.raises(taxcord.UsageError, match="qiime tools import"):
        write_file(tmp_path / "c.qza", "text")
    (tmp_path / "a").touch(0o444)
    with pytest.raises(InputError, match="is read-only"), staged_folder(tmp_path) as new:
        (new / "a").write_text("new")
    assert contents(tmp_path) == {tmp_path / "a": b""}


@pytest.mark.parametrize("failing", range(8))
def test_a_folder_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch, failing):
    with staged_folder(tmp_path) as earlier:
        for name in ("a", "stale"):
            (earlier / name).write_text("old")
    for name in ("b", "mine"):
        (tmp_path / name).write_text("old")
    before, rename, calls = contents(tmp_path), Path.rename, iter(range(100))

    def fail_once(source, destination):
        if next(calls) == failing:
            raise OSError(5, "it broke")
        return rename(source, destination)

    monkeypatch.setattr(Path, "rename", fail_once)
    with pytest.raises(InputError, match="it broke"), staged_folder(tmp_path, (), ["st*"]) as new:
        (new / "sub").mkdir()
        for name in ("a", "b", "sub/c"):
            (new / name).write_text("new")
    assert contents(tmp_path) == before


def python(script, *arguments, **options):
    return subprocess.run([sys.executable, "-c", script, *arguments], check=False, **options)


def test_sigterm_leaves_nothing_behind(tmp_path):
    script = """
import signal, sys
from taxcord.write.files import staged_folder
with staged_folder(sys.argv[1]) as new:
    (new / "a").touch()
    signal.raise_signal(signal.SIGTERM)
"""
    assert python(script, tmp_path / "deep" / "out").returncode == -signal.SIGTERM
    assert not contents(tmp_path)


def test_standard_input_is_an_input_and_standard_output_is_appended_to(tmp_path):
    script = """
import sys
from taxcord.write.files import write_file
write_file("/dev/stdout", "second")
write_file(sys.argv[1], "new")
"""
    read, written = tmp_path / "in", tmp_path / "out"
    read.write_text("old"), written.write_text("first ")
    with read.open() as stdin, written.open("a") as stdout:
        done = python(script, read, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE)
    assert b"is an input" in done.stderr
    assert (read.read_text(), written.read_text()) == ("old", "first second")


def test_a_result_that_is_cut_short_is_an_error(tmp_path):
    with (tmp_path / "out").open("w") as stdout:
        done = subprocess.run(
            [BIN / "taxcord", "root", EXAMPLE_TREE, EXAMPLE_TAXONOMY],
            stdout=stdout,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)),
            check=False,
        )
    assert done.returncode == 1
    assert done.stderr.endswith(b"standard output: cannot be written: File too large\n")


def test_no_name_steers_a_terminal(monkeypatch):
    name, (screen, terminal) = "a\x1b[2J\x9b", os.openpty()
    with os.fdopen(terminal, "w") as stdout:
        monkeypatch.setattr(sys, "stdout", stdout)
        console.emit(name)
        assert os.read(screen, 100) == rb"a\x1b[2J\x9b"
        write_file(os.ttyname(terminal), name)
        assert os.read(screen, 100) == rb"a\x1b[2J\x9b"
    os.close(screen)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO()))
    console.emit(name)
    assert sys.stdout.buffer.getvalue() == name.encode()
    text = format_json({"name": name})
    assert (text.isascii(), json.loads(text)["name"]) == (True, name)


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_running_out_of_memory_is_one_line(capsys, error):
    with pytest.raises(SystemExit, match="1"), console.reporting():
        raise error
    assert capsys.readouterr().err.startswith("error: this input needs more memory")


def test_a_log_hears_of_the_step_of_each_thread(monkeypatch):
    lines, heard, finish = [], threading.Event(), threading.Event()

    def hear(line):
        lines.append(line)
        if line.endswith(" s: solving genus (1 of 2); solving family"):
            heard.set()

    def work(step, begun):
        messages.progress(step)
        begun.set()
        finish.wait()

    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LOG_LINES", 0.001)
    monkeypatch.setattr(progress, "say", hear)
    with console.reporting():
        for step in ("solving genus (1 of 2)", "", "solving family"):
            threading.Thread(target=work, args=(step, begun := threading.Event())).start()
            begun.wait()
        was_heard = heard.wait(30)
        finish.set()
    assert was_heard, lines


def test_where_the_shell_expands_no_wildcards_trees_alone_are(command, monkeypatch, tmp_path):
    monkeypatch.setattr(paths, "_SHELL_EXPANDS", False)
    monkeypatch.chdir(tmp_path)
    for name in ("b.nwk", "a.nwk"):
        Path(name).write_text("(x,y,z);")
    Path("in.tsv").write_text("name\tgenus\nx\ta.nwk\ny\ta.new\nz\tB\n")
    done = command("batch", "*.nwk", "--taxonomy", "in.tsv", "--placeholder", "a.*", "--json")
    assert [tree["file"] for tree in json.loads(done.stdout)["trees"]] == ["a.nwk", "b.nwk"]
    assert "took 2 labels for placeholders" in done.stderr
    assert command("root", "a*.nwk", "in.tsv").exit_code == 0
    assert "*.nwk fits 2 files" in command("root", "*.nwk", "in.tsv").stderr
