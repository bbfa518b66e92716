"""Child processes that Ctrl-C does not reach, so that their parent decides how they end."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_SECONDS_BETWEEN_LOOKS = 0.2


def own_group() -> dict[str, Any]:
    """The arguments of `Popen` for such a child. Windows ignores `start_new_session`."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def kill_group(child: "subprocess.Popen[Any]") -> None:
    """End such a child, and whatever it has started."""
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(child.pid, signal.SIGKILL)
        elif child.poll() is None:
            command = ["taskkill", "/F", "/T", "/PID", str(child.pid)]
            subprocess.run(command, capture_output=True, check=False, **own_group())
    with suppress(OSError):
        child.kill()


def wait_for(queue: SimpleQueue[_Item]) -> _Item:
    """`queue.get()`, but on Windows that would not hear Ctrl-C until an item comes."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=_SECONDS_BETWEEN_LOOKS)
