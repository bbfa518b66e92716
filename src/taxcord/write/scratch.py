"""A hidden place to write in, which is removed however the run ends, short of SIGKILL."""

import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from taxcord.write.destinations import missing_folders

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """Yield a new folder within `folder`, which is made if need be and stays only if it is used."""
    scratch = folder / f".{secrets.token_hex(4)}.part"
    made = missing_folders(scratch)

    def remove() -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        for empty in made:
            with suppress(OSError):
                empty.rmdir()

    with _unwinding_on_signals():
        try:
            scratch.mkdir(parents=True)
            yield scratch
        finally:
            try:
                remove()
            except (KeyboardInterrupt, SystemExit):
                remove()
                raise


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """Let the block clean up before a signal ends the process, as it would have done at once.

    Python handles signals between its own instructions only, so a handler for the whole run would
    keep `kill` waiting for the solver. A handler that the calling program has set is left alone.
    """
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise SystemExit(128 + number)

    may_handle = threading.current_thread() is threading.main_thread()
    taken = [n for n in _ENDING_SIGNALS if may_handle and signal.getsignal(n) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
