"""`taxcord check` as a process: streams, exit statuses and files."""

import json
import os
import signal
import subprocess
import sys

import pytest

from benchmarks.simulate import scramble
from tests.support.build import COMPILED
from tests.support.command import BIN, run
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE

EXAMPLE = (EXAMPLE_TREE, EXAMPLE_TAXONOMY)


def test_without_an_output_folder_nothing_is_written(tmp_path):
    done = run("check", *EXAMPLE, "--json", cwd=tmp_path)
    assert done.returncode == 0
    assert json.loads(done.stdout)["leaves"] == 42
    assert done.stderr.startswith("42 of 42 leaves matched")
    assert not list(tmp_path.iterdir())


def test_output_folder(tmp_path):
    done = run("check", *EXAMPLE, "--json", "-o", tmp_path / "new" / "out")
    assert (tmp_path / "new/out/summary.json").read_text() == done.stdout
    assert {path.name for path in (tmp_path / "new/out").iterdir()} == {
        *("summary.json", "leaves.tsv", "ties.tsv", "taxa.tsv"),
        *(
            "discord.xml",
            "report.html",
            "figtree.nex",
            "itol",
            "project.json",
            ".taxcord-files.json",
        ),
    }


@pytest.mark.parametrize(("rank", "status"), [("domain", 0), ("genus", 4)])
def test_fail_on_discord(rank, status):
    assert run("check", *EXAMPLE, "--rank", rank, "--fail-on-discord").returncode == status


def test_bad_input_names_file_line_and_cause(tmp_path):
    (tmp_path / "t.nwk").write_text("((a,b),\n(c,d:x));")
    done = run("check", "t.nwk", EXAMPLE_TAXONOMY, "-o", "out", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("error: t.nwk, line 2: ")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("flags", [["--rank", "tribe"], ["--time-limit", "-1"], ["--nonsense"]])
def test_bad_usage(flags):
    assert run("check", *EXAMPLE, *flags).returncode == 2


def test_an_input_in_the_output_folder_is_not_replaced(tmp_path):
    (tmp_path / "taxa.tsv").write_bytes(EXAMPLE_TAXONOMY.read_bytes())
    done = run("check", EXAMPLE_TREE, "taxa.tsv", "-o", ".", cwd=tmp_path)
    assert done.returncode == 1
    assert [path.name for path in tmp_path.iterdir()] == ["taxa.tsv"]
    assert (tmp_path / "taxa.tsv").read_bytes() == EXAMPLE_TAXONOMY.read_bytes()


def test_a_time_limit_gives_a_valid_cut_and_status_3(tmp_path):
    done = run("check", *scramble(tmp_path, 300, 20), "--time-limit", "0", "--json")
    (rank,) = json.loads(done.stdout)["ranks"]
    assert done.returncode == 3
    assert not rank["optimal"]
    assert rank["labeled"] - len(rank["cut"]) == rank["kept"] < rank["upper_bound"]
    assert "not proven minimal" in done.stderr


def test_every_run_gives_the_same_cut(tmp_path):
    files = scramble(tmp_path, 80, 12)
    first, second = (
        run("check", *files, env=os.environ | {"PYTHONHASHSEED": seed}).stdout for seed in "12"
    )
    assert "genus: cut" in first
    assert first == second


def test_names_cannot_steer_the_terminal(tmp_path):
    (tmp_path / "t.nwk").write_text("((a1,(a2,'b\x1b[2J')),(a3,(b1,(b2,b3))));")
    names = ["a1", "a2", "a3", "b1", "b2", "b3", "b\x1b[2J"]
    (tmp_path / "t.csv").write_text("".join(f"{name},{name[0]}\n" for name in names))
    done = run("check", "t.nwk", "t.csv", cwd=tmp_path)
    assert r"b\x1b[2J" in done.stdout
    assert "\x1b" not in done.stdout + done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_and_ctrl_c_stops_highs(tmp_path):
    import pty

    screen, terminal = pty.openpty()
    command = [BIN / "taxcord", "check", *scramble(tmp_path, 20_000, 200), "--method", "ilp"]
    with subprocess.Popen(
        command,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"solving genus") < 15:  # The spinner redraws 12 times a second.
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
    assert b"Traceback" not in os.read(screen, 65536)
    os.close(screen)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize(
    ("redirection", "status", "shown"),
    [(">/dev/full", 1, "standard output: cannot be written"), ("2>&-", 0, "genus: cut 3 leaves")],
)
def test_streams_that_cannot_be_written(redirection, status, shown):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", BIN / "taxcord", "check", *EXAMPLE]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == status
    assert shown in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


def test_version_tells_the_build():
    assert ("(compiled)" if COMPILED else "(uncompiled") in run("--version").stdout


def test_shell_completion():
    request = {"_TAXCORD_COMPLETE": "bash_complete", "COMP_WORDS": "taxcord check --str"}
    assert run(env=os.environ | request | {"COMP_CWORD": "2"}).stdout == "plain,--strong\n"
