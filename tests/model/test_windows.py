"""What differs on Windows, with mocks. None of this shows how Windows itself behaves."""

import errno
import subprocess
import sys
from queue import Empty
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from taxcord import InputError
from taxcord.cli import console
from taxcord.model import processes
from taxcord.project.batches.processes import Processes
from taxcord.rppr.cli import streams
from taxcord.sequences.programs import Program
from taxcord.write import destinations

WINDOWS, NEW_GROUP = SimpleNamespace(platform="win32"), 0x200


@pytest.fixture
def started(monkeypatch):
    """The command and options of each child. It runs without the flags, and taskkill not at all."""
    calls, real = [], subprocess.Popen

    def start(command, **options):
        calls.append((command, options.copy()))
        options.pop("creationflags", None)
        return real(["true"] if command[0] == "taskkill" else command, **options)

    monkeypatch.setattr(processes, "sys", WINDOWS)
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", NEW_GROUP, raising=False)
    monkeypatch.setattr(subprocess, "Popen", start)
    return calls


def test_a_worker_is_out_of_reach_of_ctrl_c(started):
    with Processes(1) as pool:
        assert pool.submit(abs, -1).result() == 1
    assert started[0][1]["creationflags"] == NEW_GROUP


def test_a_program_is_out_of_reach_and_is_stopped_with_its_children(started, tmp_path):
    script = "import os, sys, time; print(os.getpid(), file=sys.stderr); time.sleep(100)"
    listen = Mock(side_effect=KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        Program("slow", "1", (sys.executable, "-c", script)).run([], tmp_path, listen)
    assert started[0][1]["creationflags"] == NEW_GROUP
    assert started[1][0] == ["taskkill", "/F", "/T", "/PID", listen.call_args.args[0]]


def test_no_wait_is_endless_since_ctrl_c_is_heard_only_between_them():
    queue = Mock(**{"get.side_effect": [Empty, "item"]})
    assert processes.wait_for(queue) == "item"
    assert all(call.kwargs["timeout"] < 1 for call in queue.get.call_args_list)


def test_einval_is_a_closed_pipe_only_there(monkeypatch):
    failure = Mock(side_effect=OSError(errno.EINVAL, "Invalid argument"))
    monkeypatch.setattr(console, "_write_all", failure)
    monkeypatch.setattr(streams, "_write", failure)
    for show in (console.emit, streams.show_result):
        with pytest.raises(InputError, match="Invalid argument"):
            show("text")
    monkeypatch.setattr(destinations, "sys", WINDOWS)
    streams.show_result("text")
    with pytest.raises(BrokenPipeError) as raised:
        console.emit("text")
    assert raised.value.errno == errno.EPIPE  # which is what click looks at
