"""What happens when an outside program is missing, fails, hangs or is shown awkward names."""

import os
import signal
import subprocess
import sys
import time

import pytest

import taxcord
from taxcord import InputError, UsageError
from taxcord.sequences import align, infer, leaves, programs
from tests.support.command import BIN
from tests.support.sequences import marker, rows_of, save

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Put a shell script on the PATH under a program's name."""

    def install(name, script):
        (tmp_path / "bin").mkdir(exist_ok=True)
        file = tmp_path / "bin" / name
        file.write_text(f'#!/bin/sh\n[ $# = 1 ] && echo "version 1.2" && exit\n{script}\n')
        file.chmod(0o755)
        monkeypatch.setenv("PATH", f"{file.parent}{os.pathsep}{os.environ['PATH']}")

    return install


@pytest.fixture
def files(tmp_path):
    return save(tmp_path, marker()[0])


def without_wheels(monkeypatch):
    for module in (align, infer):
        monkeypatch.setattr(module, "installed", lambda _: None)


def test_without_programs_it_says_what_to_install(files, monkeypatch, stand_in):
    without_wheels(monkeypatch)
    stand_in("other", "")
    monkeypatch.setenv("PATH", str(files[0].with_name("bin")))
    with pytest.raises(UsageError, match=r"tree builder: run pip install .*\[curate\].*FastTree"):
        taxcord.curate(*files)
    with pytest.raises(UsageError, match="iqtree was not found"):
        taxcord.curate(*files, tree_builder="iqtree")
    stand_in("FastTree", "")
    with pytest.raises(UsageError, match=r"an aligner: .*MAFFT"):
        taxcord.curate(*files)


@pytest.mark.parametrize(
    ("name", "script", "message"),
    [
        (
            "FastTree",
            "echo out of cheese >&2; exit 3",
            r"FastTree 1.2 .*status 3.*\n  out of cheese",
        ),
        ("FastTree", "echo on stdout; exit 1", "on stdout"),
        ("FastTree", "kill -9 $$", "signal 9 .* memory"),
        ("FastTree", "echo '(0,1,2);'", "other sequences"),
        ("FastTree", "true", "gave no tree"),
        ("mafft", "printf '>0\\nACGT\\n'", "MAFFT 1.2 did not give an alignment"),
    ],
)
def test_a_failure_is_told_in_the_programs_words(files, stand_in, command, name, script, message):
    stand_in(name, script)
    stand_in("FastTree" if name == "mafft" else "mafft", "for last; do :; done; cat $last")
    work = files[0].with_name("work")
    with pytest.raises(InputError, match=message):
        taxcord.curate(*files, aligner="mafft", tree_builder="fasttree", cache=work)
    kept = [file.name for file in work.rglob("*")]
    assert kept == ([] if name == "mafft" else ["alignment.step"])


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="the system has no such limit")
def test_a_program_is_held_to_its_cores(tmp_path):
    script = "until [ -e go ]; do echo waiting >&2; sleep 0.01; done; nproc"
    program = programs.Program("sh", "1", ("sh", "-c", script))
    assert program.run([], tmp_path, lambda _: (tmp_path / "go").touch(), cores=1) == b"1\n"


def is_running(process):
    listed = subprocess.run(["ps", "-o", "stat=", "-p", process], capture_output=True, text=True)
    return listed.stdout.strip()[:1] not in ("", "Z")


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_child_and_the_next_run_goes_on(files, stand_in, command, sent):
    started, work = files[0].with_name("started"), files[0].with_name("work")
    stand_in("FastTree", f"trap '' INT TERM; sleep 100 & echo $$ $! > {started}; wait")
    words = ["curate", *files, "-o", work]
    running = subprocess.Popen(
        [BIN / "taxcord", *words, "--tree-builder", "fasttree"],
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not (started.exists() and started.read_text()):
        assert running.poll() is None
        time.sleep(0.05)
    running.send_signal(sent)
    assert running.wait(50) == (130 if sent == signal.SIGINT else -sent)
    assert not any(map(is_running, started.read_text().split()))
    assert [file.name for file in work.rglob("*")] == [".steps", "alignment.step"]
    assert "taking the alignment" in command(*words).stderr


def test_names_reach_no_program_and_stay_text(tmp_path, monkeypatch):
    names = ["$(touch${IFS}x)", "=1+1", "a'b(c):d,e", "<b>é</b>", "-rf", "7", "0"]
    sequences, seen, run = marker()[0], [], programs.Program.run
    for name, old in zip(names, list(sequences), strict=False):
        sequences[name] = sequences.pop(old)

    def spy(self, arguments, folder, *others, **options):
        lines = (folder / "input.fasta").read_text().split()
        seen.append([line[1:] for line in lines if line.startswith(">")])
        return run(self, arguments, folder, *others, **options)

    monkeypatch.setattr(programs.Program, "run", spy)
    taxcord.curate(*save(tmp_path, sequences)).write(work := tmp_path / "work")
    assert seen == [list(map(str, range(24)))] * 2
    assert "'=1+1" in {row["name"] for row in rows_of(work / "records.tsv")}
    taxcord.export(work).write(tmp_path / "release")
    ids = [{"=1+1": "_1+1", "-rf": "_rf"}.get(name, name) for name in names]  # as in the table
    assert all(f">{name}\n" in (tmp_path / "release/reference.fasta").read_text() for name in ids)
    assert taxcord.check(work / "tree.nwk", tmp_path / "in.tsv")["genus"].labeled == 24


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MOST_DISTINCT", 23, "24 distinct sequences, and the limit is 23"),
        ("MOST_USUAL_LENGTH", 399, "median length is 400"),
        ("MOST_LENGTH", 399, r"line \d+: '\w+' has 400 residues"),
    ],
)
def test_limits_are_told_before_a_program_runs(files, monkeypatch, limit, value, message):
    monkeypatch.setattr(programs.Program, "run", None)
    monkeypatch.setattr(leaves, limit, value)
    with pytest.raises(InputError, match=message):
        taxcord.curate(*files)


@pytest.mark.parametrize(("copies", "told"), [(1, "3 sequences"), (2, "3 usable distinct")])
def test_too_few_sequences(tmp_path, command, copies, told):
    three = list(marker()[0].values())[:3] * copies
    files = save(tmp_path, {f"r{number}": own for number, own in enumerate(three)})
    done = command("curate", *files, "-o", tmp_path / "work")
    assert (done.exit_code, (tmp_path / "work").exists()) == (1, False)
    assert told in done.stderr


def test_the_time_left_follows_fasttrees_progress(monkeypatch, caplog):
    lines = [
        "Joined    100 of  11900",
        "Joined   9000 of  11900",
        "SPR round   1 of   2, 20001 of 23804 nodes",
        "ME NNI round 19 of 54, 11901 splits",
        "SPR round   2 of   2, 101 of 23804 nodes",
        "ML NNI round 1 of 27, 101 of 11901 splits",
        "ML Lengths 101 of 11901 splits",
        "Optimizing GTR model, step 7 of 12",
        "ML NNI round 3 of 27, 101 of 11901 splits",
        "ML split tests for   9000 of  11900 internal splits",
    ]
    clock = iter([0, *[600] * len(lines)])
    monkeypatch.setattr(programs.time, "monotonic", lambda: next(clock))
    with caplog.at_level("DEBUG", "taxcord"):
        countdown = programs.Countdown("tree")
        for line in lines:
            countdown.reach(infer.share_done(f"  1.00 seconds: {line}"))
    shares = [int(message.partition("(")[2].partition("%")[0]) for message in caplog.messages[1:]]
    assert shares == sorted(set(shares))
    assert len(shares) >= 7
    assert caplog.messages[-1].endswith(" s left)")
