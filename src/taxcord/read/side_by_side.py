"""Reading on a second thread, with messages and errors in the order that one thread gives."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from taxcord.model.messages import Held, progress, quietly, release

ResultT = TypeVar("ResultT")


def start(work: Callable[[], ResultT]) -> Callable[[], ResultT]:
    """Begin `work`. The function returned waits for it, shows its messages and gives its outcome.

    If that is never called, because an earlier step has failed, the program need not wait.
    """
    outcome: Future[ResultT] = Future()
    held: Held = []

    def run() -> None:
        try:
            with quietly(held):
                result = work()
            progress("")
            outcome.set_result(result)
        except BaseException as error:
            outcome.set_exception(error)

    def finish() -> ResultT:
        outcome.exception()
        release(held)
        return outcome.result()

    threading.Thread(target=run, name="taxcord-read", daemon=True).start()
    return finish
