"""The executor behind `jobs`: each of its threads drives a Python process of its own.

`ProcessPoolExecutor` does not fit: it runs the caller's script again in each worker, loses all
tasks when one worker is killed for lack of memory, and cannot be stopped in the middle of a task.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, ParamSpec, TypeVar, cast

from taxcord.model.processes import own_group

_Parameters = ParamSpec("_Parameters")
_Value = TypeVar("_Value")
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class Processes(ThreadPoolExecutor):
    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._by_thread: dict[int, subprocess.Popen[bytes]] = {}
        self._guard = threading.Lock()
        self._stopped = False

    def submit(
        self,
        function: Callable[_Parameters, _Value],
        /,
        *arguments: _Parameters.args,
        **options: _Parameters.kwargs,
    ) -> Future[_Value]:
        return super().submit(self._call, (function, arguments, options))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Stop at once, whatever is running."""
        with self._guard:
            self._stopped = True
            for process in self._by_thread.values():
                process.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        while self._by_thread:
            _close(self._by_thread.popitem()[1])

    def _call(self, call: object) -> Any:
        process = self._own_process()
        requests, answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        try:
            pickle.dump(call, requests)
            requests.flush()
            failed, value = pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._guard:
                del self._by_thread[threading.get_ident()]
            raise ChildProcessError(
                f"its process ended with status {_close(process)}, perhaps for lack of memory"
            ) from None
        if failed:
            raise RuntimeError(value)
        return value

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._guard:
            if self._stopped:
                raise RuntimeError("the batch was stopped")
            if threading.get_ident() not in self._by_thread:
                self._by_thread[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                    **own_group(),
                )
            return self._by_thread[threading.get_ident()]


def _close(process: subprocess.Popen[bytes]) -> int:
    with suppress(OSError), process:
        process.kill()
    return process.wait()


def serve() -> None:
    """A worker's life: answer calls until the caller is gone."""
    gc.set_threshold(200_000)  # as in the command: collecting often would find next to nothing
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # stray prints must not pass for answers
    calls: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        function, arguments, options = calls.get()
        try:
            answer = False, function(*arguments, **options)
        except Exception as error:
            answer = True, repr(error)
        try:
            pickle.dump(answer, answers)
            answers.flush()
        except OSError:
            os._exit(0)


def _listen(calls: SimpleQueue[Any]) -> None:
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
